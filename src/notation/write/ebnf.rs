//! Writes the EBNF of the XML specification, with `@terminals` and `@pass` for a lexer.

use indexmap::IndexMap;

use super::pattern::{self, Syntax, ebnf_text};
use super::symbols::{Lexical, Names, Spelling, identifier, spellings};
use super::written::{Written, layout};
use crate::base::diagnostic::Diagnostic;
use crate::base::id::IdVec;
use crate::grammar::lexicon::{Effect, LexRule};
use crate::grammar::pattern::CharSet;
use crate::grammar::{Cfg, Nonterminal, Symbol, Terminal};

fn clean(name: &str) -> String {
    let hyphenated = name.split('-').all(|part| !part.is_empty());
    identifier(name, |c| c.is_alphanumeric() || (c == '-' && hyphenated))
}

pub fn write(cfg: &Cfg) -> Written {
    let (mut written, mut names) = (Written::default(), Names::default());
    if cfg.has_precedence() {
        written.notes.push(Diagnostic::warning(
            "EBNF has no precedence, so the output does not say how operators group",
        ));
    }
    let spellings = spellings(cfg);
    let words = terminal_words(cfg, &spellings, &mut names);
    let heads = names.nonterminals(cfg, clean);
    let mut text = String::new();
    for head in
        [cfg.start()].into_iter().chain(cfg.nonterminals().filter(|&head| head != cfg.start()))
    {
        let bodies = cfg.alternatives(head).iter().map(|&rule| &cfg[rule].body);
        let mut alternatives: Vec<_> = bodies
            .clone()
            .filter(|body| !body.is_empty())
            .map(|body| sequence(cfg, body, &spellings, &words, &heads))
            .collect();
        if alternatives.len() < bodies.len() {
            match &mut alternatives[..] {
                [] => alternatives.push("''".to_owned()),
                all => {
                    all[0].insert_str(0, "( ");
                    all[all.len() - 1] += " )?";
                }
            }
        }
        text += &layout(&heads[head], "::=", &alternatives);
    }
    if !cfg.lexicon().character_level {
        text += &lexicon(cfg, &spellings, &words, &mut names, &mut written);
    }
    Written { text, ..written }
}

/// A body. Where terminals are characters, neighbours share a string.
fn sequence(
    cfg: &Cfg,
    body: &[Symbol],
    spellings: &IdVec<Terminal, Spelling<'_>>,
    words: &IdVec<Terminal, String>,
    heads: &IdVec<Nonterminal, String>,
) -> String {
    let character = |symbol: &Symbol| match spellings[symbol.terminal()?] {
        Spelling::Itself(text) | Spelling::Alias(text) if cfg.lexicon().character_level => {
            Some(text)
        }
        _ => None,
    };
    let word =
        |run: &[Symbol]| match (run.iter().map(character).collect::<Option<String>>(), run[0]) {
            (Some(text), _) => ebnf_text(&text).join(" "),
            (None, Symbol::T(token)) => words[token].clone(),
            (None, Symbol::N(used)) => heads[used].clone(),
        };
    Vec::from_iter(body.chunk_by(|a, b| character(a).and(character(b)).is_some()).map(word))
        .join(" ")
}

/// The one string or code point that is a token's text, if there is such a thing.
fn literal(spelling: Spelling<'_>) -> Option<String> {
    let (Spelling::Itself(text) | Spelling::Alias(text)) = spelling else { return None };
    <[String; 1]>::try_from(ebnf_text(text)).ok().map(|[only]| only)
}

fn terminal_words(
    cfg: &Cfg,
    spellings: &IdVec<Terminal, Spelling<'_>>,
    names: &mut Names,
) -> IdVec<Terminal, String> {
    let mut words = IdVec::filled(String::new(), cfg.terminal_count());
    if cfg.lexicon().character_level {
        for rule in &cfg.lexicon().rules {
            if let Effect::Token(token) = rule.effect {
                words[token] =
                    pattern::write(&rule.pattern, cfg.lexicon(), Syntax::Ebnf).unwrap_or_default();
            }
        }
        return words;
    }
    for token in cfg.alphabet() {
        let name = &cfg[token].name;
        words[token] = match literal(spellings[token]) {
            Some(literal) => literal,
            None if spellings[token] == Spelling::Unknown && clean(name) != *name => {
                ebnf_text(name).join(" ")
            }
            None => names.claim(&clean(name)),
        };
    }
    words
}

/// The rules of the tokens, and what is skipped between them.
fn lexicon(
    cfg: &Cfg,
    spellings: &IdVec<Terminal, Spelling<'_>>,
    words: &IdVec<Terminal, String>,
    names: &mut Names,
    written: &mut Written,
) -> String {
    let Lexical { tokens, skips } = Lexical::new(cfg, Syntax::Ebnf, written);
    let mut rules = IndexMap::<Terminal, Vec<String>>::new();
    for (token, &spelling) in spellings.iter().filter(|&(_, &spelling)| literal(spelling).is_none())
    {
        if let Spelling::Itself(text) | Spelling::Alias(text) = spelling {
            rules.insert(token, vec![ebnf_text(text).join(" ")]);
        }
    }
    for (token, pattern) in tokens {
        if let Some(token) = token {
            rules.entry(token).or_default().push(pattern.clone());
        }
    }
    let gaps = match skips {
        Some(skips) if skips.is_empty() => vec![pattern::class(&CharSet::empty(), Syntax::Ebnf)],
        Some(skips) => skips,
        None => Vec::from_iter(pattern::write(
            &LexRule::white_space().pattern,
            cfg.lexicon(),
            Syntax::Ebnf,
        )),
    };
    let gaps = gaps.join(" | ");
    if rules.is_empty() {
        // A comment says it as well, and leaves the file fit for any tool that reads EBNF.
        return format!("\n{} ::= {gaps} /* ws: definition */\n", names.claim("WhiteSpace"));
    }
    let rules: String =
        rules.iter().map(|(&token, patterns)| layout(&words[token], "::=", patterns)).collect();
    format!("\n@terminals\n{rules}@pass {gaps}\n")
}
