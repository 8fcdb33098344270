//! The signs that a block of rules was not read as its author meant it.

use rustc_hash::FxHashSet;

use super::terminal_hints::TerminalHints;
use crate::grammar::Cfg;
use crate::key::claim::outline::rule_block::RuleBlock;
use crate::key::text::{is_letter_name, pattern, quote};
use crate::key::words;

/// Why no claim can be called wrong by a grammar, in words that follow "the grammar at line N".
pub fn sign(block: &RuleBlock, hints: &TerminalHints, cfg: &Cfg) -> Option<String> {
    if block.exact {
        return None;
    }
    // A terminal that the claims use is one that the author meant.
    let names = cfg.alphabet().map(|token| cfg[token].label.as_str());
    let mut unseen = names.filter(|&name| !hints.all().any(|hint| hint == name));
    unseen.find_map(|name| in_terminal(name, block, cfg)).or_else(|| in_bodies(block, cfg))
}

fn in_terminal(name: &str, block: &RuleBlock, cfg: &Cfg) -> Option<String> {
    let is_quoted = |name: &str| {
        let closed = [format!("{name}\""), format!("{name}'")];
        block.alternatives.iter().any(|rule| closed.iter().any(|own| rule.body.contains(own)))
    };
    let is_prose = || {
        name.len() > 2
            && name.starts_with(char::is_lowercase)
            && [words::SYMBOLS, words::ANY_OF, words::THE].iter().any(|list| list.is(name))
            && !is_quoted(name)
    };
    match name {
        "…" | "'…'" => Some("has an ellipsis".to_owned()),
        "→" | "'→'" if !is_quoted("→") => Some("has an arrow inside a rule".to_owned()),
        "{" | "[" | "*" | "?" | "+" if block.is_ebnf => Some("seems to be in EBNF".to_owned()),
        _ if is_lexeme_name(name) => None,
        _ if is_prose() => {
            Some(format!("seems to have words among its symbols, such as {}", quote(name)))
        }
        _ if is_like_a_nonterminal(name, cfg) && !is_quoted(&format!("\"{name}")) => {
            Some(format!("has no rule for {}", quote(name)))
        }
        _ => None,
    }
}

/// Whether a name is that of a kind of token, which grammars leave to the lexer: `<identifier>`.
fn is_lexeme_name(name: &str) -> bool {
    let name = name.trim_matches(['<', '>']);
    [words::IDENTIFIER, words::NUMBER, words::LITERAL].iter().any(|kind| kind.is(name))
}

/// Whether a terminal is spelled as the nonterminals are.
fn is_like_a_nonterminal(name: &str, cfg: &Cfg) -> bool {
    let heads = || cfg.nonterminals().map(|symbol| cfg[symbol].label.as_str());
    if is_letter_name(name) {
        // `A | B | C` may be the letters of a name.
        let capitals = cfg.alphabet().filter(|&token| is_letter_name(&cfg[token].label)).count();
        return heads().all(is_letter_name) || (capitals < 3 && heads().any(is_letter_name));
    }
    name.len() > 2 && name.starts_with('<') && name.ends_with('>')
}

fn in_bodies(block: &RuleBlock, cfg: &Cfg) -> Option<String> {
    let is_empty_word = |name: &&str| name.len() > 5 && words::EMPTY.is(name);
    if let Some(name) = cfg.alphabet().map(|token| cfg[token].name.as_str()).find(is_empty_word) {
        return Some(format!("has {} among other symbols", quote(name)));
    }
    let has_terminal = |name: &str| cfg.alphabet().any(|token| cfg[token].name == name);
    for rule in &block.alternatives {
        let repeat = pattern!(r"<[^<>]+>([*+])(?:$|\s*[\]})])").captures(&rule.body);
        if repeat.is_some_and(|found| has_terminal(&found[1])) {
            return Some("seems to be in EBNF".to_owned());
        }
        for word in pattern!(r"\p{Ll}{5,}").find_iter(&rule.body).map(|word| word.as_str()) {
            let letters: FxHashSet<_> = word.chars().map(String::from).collect();
            let is_spelled =
                letters.len() > 4 && !word.as_bytes().is_sorted() && !has_terminal(word);
            if is_spelled
                && letters.iter().all(|letter| has_terminal(letter))
                && cfg.nonterminals().all(|symbol| !cfg[symbol].name.contains(word))
            {
                return Some(format!(
                    "seems to have words among its symbols, such as {}",
                    quote(word)
                ));
            }
        }
    }
    let mut seen = FxHashSet::default();
    let (twice, _) = cfg.rules().find(|(_, rule)| !seen.insert((rule.head, &rule.body)))?;
    Some(format!("has the rule {} twice", cfg.show_rule(twice)))
}
