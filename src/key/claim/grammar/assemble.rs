//! Makes grammars of the rules that a key holds, in each way in which they may be meant.

use std::sync::Arc;

use indexmap::IndexSet;

use super::misreading;
use super::symbols::{Grammar, Numbering};
use super::terminal_hints::TerminalHints;
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::key::claim::outline::rule_block::{Alternative, RuleBlock};
use crate::key::text::pattern;
use crate::key::words;
use crate::notation;
use crate::notation::Notation;
use crate::parser::Tables;

/// Words that stand for ε in some keys, and are terminals in others.
const MAYBE_EMPTY: [&str; 15] =
    ["e", "î", "£", "?", "#", "&", "@", "^", "€", "ξ", "Λ", "null", "nil", "∅", "E"];

/// The readings of a grammar, the likelier first, or why there is none.
pub fn grammars(
    block: &RuleBlock,
    hints: &TerminalHints,
    limits: Limits,
) -> Result<Vec<Grammar>, String> {
    let barred = with_bars_for_slashes(block);
    let block = barred.as_ref().unwrap_or(block);
    let is_alone = |word: &str| {
        let bodies = || block.alternatives.iter().map(|rule| rule.body.as_str());
        let inside = |body: &str| {
            body != word
                && body
                    .split(|c: char| {
                        c.is_whitespace() || c.is_uppercase() && word != "E" || "()".contains(c)
                    })
                    .any(|part| part == word || (part.len() < 4 && part.contains(word)))
        };
        bodies().any(|body| body == word)
            && !bodies().any(inside)
            && block.alternatives.iter().all(|rule| rule.head != word)
    };
    let doubtful = MAYBE_EMPTY
        .into_iter()
        .find(|word| !block.exact && is_alone(word) && !hints.columns.contains(*word));
    let mut empties = vec![None];
    if let Some(word) = doubtful {
        let likely = !hints.columns.is_empty()
            || word == "E"
            || !word.starts_with(|c: char| c.is_ascii_alphabetic());
        empties.insert(usize::from(!likely), Some(word));
    }
    let read = |empty| grammar(block, hints, empty, limits);
    let mut readings = empties.into_iter().map(read).collect::<Result<Vec<_>, _>>();
    if let Some(is_likelier) = ebnf_likelihood(block, hints) {
        let directives = [&block.directives[..], &["%ebnf".to_owned()]].concat();
        let stated = RuleBlock { directives, is_ebnf: false, ..block.clone() };
        match (&mut readings, grammar(&stated, hints, None, limits)) {
            (Ok(readings), Ok(ebnf)) if !is_likelier => readings.push(ebnf),
            (_, Ok(ebnf)) => readings = Ok(vec![ebnf]),
            (_, Err(_)) => {}
        }
    }
    readings
}

/// The rules with `/` between alternatives, where a rule such as `A → a A / ε` shows that it is that.
fn with_bars_for_slashes(block: &RuleBlock) -> Option<RuleBlock> {
    let has_empty_part = |rule: &Alternative| {
        rule.body.contains('/') && rule.body.split('/').any(|part| words::EMPTY.is(part))
    };
    let rules = &block.alternatives;
    if block.exact || rules.iter().any(|rule| rule.continues) || !rules.iter().any(has_empty_part) {
        return None;
    }
    let mut alternatives = Vec::new();
    for rule in rules {
        // A slash at the start of an alternative is a terminal.
        for (at, body) in pattern!(r"\s*(/?[^/]+)/?").captures_iter(&rule.body).enumerate() {
            let (body, number) = (body[1].trim().to_owned(), rule.number.filter(|_| at == 0));
            alternatives.push(Alternative { body, number, continues: at > 0, ..rule.clone() });
        }
    }
    Some(RuleBlock { alternatives, ..block.clone() })
}

/// Whether the rules can only be in EBNF, if they may be. They can be nothing else where the author
/// quotes the marks that are terminals, and leaves EBNF's own bare.
fn ebnf_likelihood(block: &RuleBlock, hints: &TerminalHints) -> Option<bool> {
    let bodies: String = block.alternatives.iter().map(|rule| format!("{} ", rule.body)).collect();
    let quoted = pattern!(r#""[^"]+"|(?:^|\B)'[^' ]+'|<[^<>\s][^<>]*>"#);
    let bare = quoted.replace_all(&bodies, "x");
    let quotes_marks = pattern!(r#"["'][^\w\s"']+["']"#).is_match(&bodies)
        && !bare.contains([',', ';', '=', '/', '<', '>']);
    let has_column = ["{", "["].iter().any(|mark| hints.columns.contains(*mark));
    let may_repeat = pattern!(r"\{.*\}|\[.*\]|\)[*?]").is_match(&bare) && !has_column;
    let has_operator = bare.contains(['(', '[', '{', '*', '+', '?']);
    (!block.exact && has_operator && (quotes_marks || may_repeat)).then_some(quotes_marks)
}

fn grammar(
    block: &RuleBlock,
    hints: &TerminalHints,
    empty: Option<&str>,
    limits: Limits,
) -> Result<Grammar, String> {
    let rules = text(block, empty);
    let is_head = |start: &&String| block.alternatives.iter().any(|rule| rule.head == **start);
    let options = notation::Options {
        notation: Some(Notation::Textbook),
        start: block.start.as_ref().filter(is_head).cloned(),
        limits,
        ..Default::default()
    };
    let read = |directives: &str| {
        let source = Source::new(
            "the grammar",
            format!("{directives}\n{}\n{rules}", block.directives.join("\n")),
        );
        notation::read(&source, &options)
            .map(|loaded| loaded.cfg)
            .map_err(|error| error.diagnostics()[0].message().to_owned())
    };
    let mut cfg = read(if block.exact { "%symbols spaced" } else { "" })?;
    if !block.exact && hints.misfit(&cfg) > 0 {
        let names: Vec<_> = hints
            .all()
            .filter(|name| Some(name.as_str()) != empty)
            .map(|name| format!("'{name}'"))
            .collect();
        let declared = format!("%terminals {}", names.join(" "));
        let others = [
            declared.clone(),
            format!("{declared}\n%symbols compact"),
            "%symbols spaced".to_owned(),
        ];
        for other in others.iter().filter_map(|directives| read(directives).ok()) {
            if hints.misfit(&other) < hints.misfit(&cfg) {
                cfg = other;
            }
        }
    }
    let doubt = misreading::sign(block, hints, &cfg);
    let numbering =
        numbering(&block.alternatives).filter(|numbers| numbers.0.len() == cfg.rule_count());
    let mut grammar = Grammar::new(Some(block.line), Arc::new(Tables::new(cfg, limits)), numbering);
    grammar.doubt = doubt;
    grammar.empty_word = empty.map(str::to_owned);
    Ok(grammar)
}

/// The rules in the textbook notation.
fn text(block: &RuleBlock, empty: Option<&str>) -> String {
    let rules = &block.alternatives;
    let marker = pattern!(r#"(?:#|⊣|⊥|\$\$|§+|[<"']?(?:EOF|eof)[>"']?)$"#)
        .find(&rules[0].body)
        .filter(|marker| {
            !block.exact
                && marker.start() > 0
                && rules[1..].iter().all(|rule| !rule.body.contains(marker.as_str()))
        });
    let mut text = String::new();
    for (at, rule) in rules.iter().enumerate() {
        let body = match marker {
            Some(marker) if at == 0 => format!("{} $", &rule.body[..marker.start()]),
            _ if !block.exact
                && (Some(rule.body.as_str()) == empty || words::EMPTY.is(&rule.body)) =>
            {
                "ε".to_owned()
            }
            _ => rule.body.clone(),
        };
        text += &if rule.continues && at > 0 {
            format!(" | {body}")
        } else {
            format!("\n{} → {body}", rule.head)
        };
    }
    text
}

/// The author's numbers, where each rule has its own. An added first rule may have none.
fn numbering(rules: &[Alternative]) -> Option<Numbering> {
    let numbers = rules
        .iter()
        .enumerate()
        .map(|(at, rule)| rule.number.or((at == 0 && rules.len() > 1).then_some(0)));
    let numbers: Vec<_> = numbers.collect::<Option<_>>()?;
    (numbers.iter().collect::<IndexSet<_>>().len() == numbers.len()).then_some(Numbering(numbers))
}
