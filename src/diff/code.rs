//! Compares the code that bears on the language, and that nothing here can run.
//!
//! Code is the same if it has the same words, in an alternative with the same words. In a rule it
//! then counts as one more terminal, so that a proof holds whatever the code does.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::edits::{Edits, embeds};
use super::fingerprint::{Chart, Weights};
use super::matching::Matching;
use super::normal_form::Binary;
use super::outcome::Doubt;
use super::pair::Pair;
use super::proof;
use super::side::{Both, Budget, Side};
use crate::base::choices::Rng;
use crate::base::id::Id;
use crate::base::source::Span;
use crate::base::wording::count;
use crate::grammar::ignored::{Code, CodeKind};
use crate::grammar::{Cfg, Derivation, Role, RuleId, Symbol, Terminal, TerminalInfo};

/// Without a proof, the sentences with their code are compared to this length.
const LENGTH: usize = 20;

pub struct Compared {
    pub doubts: Vec<Doubt>,
    /// For each side, whether a proof for the rules still holds with their code.
    pub keeps_proof: Both<bool>,
}

/// What tells one piece of code from another.
type Key = (CodeKind, Vec<String>);

/// `rules_agree` tells that no sentence was found that only one side's rules derive.
pub fn compare(pair: &Pair, matching: &Matching, rules_agree: bool) -> Compared {
    let mut pieces = IndexMap::<Key, Both<Vec<&Code>>>::new();
    for side in Side::BOTH {
        let names = old_names(pair, matching, side);
        for code in &pair.cfg(side).ignored().code {
            pieces.entry(key(code, &names)).or_default()[side].push(code);
        }
    }
    let mut doubts = changed(&pieces);
    let marked = Both::each(|side| with_markers(pair, side, &pieces));
    if marked.all(Option::is_none) {
        return Compared { doubts, keeps_proof: Both::each(|_| true) };
    }
    let marked = Both::each(|side| {
        let mut draft = marked[side].as_ref().unwrap_or(&pair.languages[side]).to_draft();
        while draft.terminals.len() < pair.languages[side].terminal_count() + pieces.len() {
            draft.terminals.push(TerminalInfo::named("", None));
        }
        Arc::new(draft.finish())
    });
    let matching = Matching::new(&marked);
    let mut keeps_proof = Both::each(|side| {
        matching.is_included(side) || embeds(&marked, &Edits::new(&marked, &matching, side), side)
    });
    if rules_agree && doubts.is_empty() && !keeps_proof.all(|&it| it) {
        if proof::search(&marked, &matching, &pair.limits()).is_some() {
            keeps_proof = Both::each(|_| true);
        } else if !have_same_fingerprints(&marked, pair.limits().steps) {
            let what = "the rules around a predicate or an action changed, and it may now decide on other text";
            let sides = Side::BOTH.into_iter().filter(|&side| !keeps_proof[side]);
            doubts.extend(sides.map(|side| Doubt::of(side, what.to_owned())));
        }
    }
    Compared { doubts, keeps_proof }
}

/// A predicate in one of the rules of a tree, or an action that can reject it.
pub fn condition(cfg: &Cfg, tree: &Derivation) -> Option<Span> {
    let is_action = |code: &Code| code.kind == CodeKind::Parser && !cfg.ignored().prefers_first;
    let mut conditions = cfg
        .ignored()
        .code
        .iter()
        .filter(|code| code.kind == CodeKind::Predicate || is_action(code));
    let used = conditions.find(|code| tree.iter().any(|&rule| stands_in(code, cfg, rule)))?;
    Some(used.span.clone())
}

/// Whether code stands in the alternative of a written rule, or else in its head's declaration.
fn stands_in(code: &Code, cfg: &Cfg, rule: RuleId) -> bool {
    let (head, span) = (&cfg[cfg[rule].head], cfg[rule].span.as_ref());
    let holds = |(outer, inner): (&Span, &Span)| {
        outer.range().start <= inner.range().start && inner.range().end <= outer.range().end
    };
    code.rule.as_ref() == Some(&head.name)
        && head.role == Role::Written
        && code.alternative.as_ref().zip(span).is_none_or(holds)
}

/// For the new side, what the old one calls each symbol that it has too.
fn old_names<'a>(pair: &'a Pair, matching: &Matching, side: Side) -> FxHashMap<&'a str, &'a str> {
    let mut names = FxHashMap::default();
    if side == Side::New {
        let languages = &pair.languages;
        for (new, old) in matching.partners.new.iter() {
            names.extend(old.map(|old| (&*languages.new[new].name, &*languages.old[old].name)));
        }
        for (new, old) in pair.partners.new.iter() {
            names.extend(
                old.map(|old| (&*pair.cfg(side)[new].name, &*pair.cfg(Side::Old)[old].name)),
            );
        }
    }
    names
}

fn key(code: &Code, names: &FxHashMap<&str, &str>) -> Key {
    let mut all = Vec::from_iter(code.rule.as_deref().filter(|_| code.kind == CodeKind::Lexer));
    for span in [Some(&code.span), code.alternative.as_ref()].into_iter().flatten() {
        all.extend(words(&span.source().text()[span.range()]));
    }
    // Two pieces of code in one alternative differ in how much stands before them.
    let before = code.alternative.as_ref().map_or(0, |alternative| {
        let range = alternative.range().start..code.span.range().start.min(alternative.range().end);
        words(code.span.source().text().get(range).unwrap_or("")).len()
    });
    let named = all.into_iter().map(|word| names.get(word).copied().unwrap_or(word).to_owned());
    (code.kind, named.chain([before.to_string()]).collect())
}

/// The identifiers, strings and signs of some code, without its comments.
fn words(mut code: &str) -> Vec<&str> {
    let mut words = Vec::new();
    loop {
        code = code.trim_start();
        let Some(first) = code.chars().next() else { return words };
        let comments = [("/*", "*/"), ("//", "\n")];
        if let Some((_, close)) = comments.into_iter().find(|(open, _)| code.starts_with(open)) {
            code = code[2..].split_once(close).map_or("", |(_, rest)| rest);
            continue;
        }
        let length = match first {
            '\'' | '"' => quoted_length(code).unwrap_or(1),
            _ => code.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(code.len()),
        };
        let (word, rest) = code.split_at(length.max(first.len_utf8()));
        words.push(word);
        code = rest;
    }
}

fn quoted_length(code: &str) -> Option<usize> {
    let (bytes, mut at) = (code.as_bytes(), 1);
    while *bytes.get(at).filter(|&&byte| byte != b'\n')? != bytes[0] {
        at += 1 + usize::from(bytes[at] == b'\\');
    }
    Some(at + 1)
}

/// One doubt for each kind of code that a side has and the other lacks.
fn changed(pieces: &IndexMap<Key, Both<Vec<&Code>>>) -> Vec<Doubt> {
    let mut changed = IndexMap::<CodeKind, Both<Vec<&Code>>>::new();
    for ((kind, _), both) in pieces {
        for side in Side::BOTH {
            // In a rule, it is the proof that tells whether a copy matters.
            if both[side.other()].is_empty() {
                changed.entry(*kind).or_default()[side].extend(&both[side]);
            }
        }
    }
    changed.retain(|_, both| both.any(|codes| !codes.is_empty()));
    let describe = |(kind, both): (CodeKind, Both<Vec<&Code>>)| {
        let what = match kind {
            CodeKind::Predicate => "a predicate",
            CodeKind::Parser => "parser code that can accept or reject",
            CodeKind::Merge => "a `%dprec` or `%merge`",
            CodeKind::Lexer => "code in the lexer",
        };
        let (side, how) = match (both.old.len(), both.new.len()) {
            (_, 0) => (Side::Old, "was removed"),
            (0, _) => (Side::New, "was added"),
            _ => (Side::New, "or its alternative changed"),
        };
        let span = &both[side][0].span;
        let mut place = format!("{}:{}", span.source().name(), span.line());
        if both[side].len() > 1 {
            place += &format!(" and {}", count(both[side].len() - 1, "other place"));
        }
        Doubt::of_both(format!("{what} {how} ({place})"))
    };
    changed.into_iter().map(describe).collect()
}

/// The language in which each rule with code ends in a terminal for it, if any rule has code.
fn with_markers(pair: &Pair, side: Side, pieces: &IndexMap<Key, Both<Vec<&Code>>>) -> Option<Cfg> {
    let (language, cfg) = (&pair.languages[side], pair.cfg(side));
    let mut by_rule = FxHashMap::<&str, Vec<(&Code, Terminal)>>::default();
    for (index, both) in pieces.values().enumerate() {
        let marker = Terminal::new(language.terminal_count() + index);
        for &code in both[side].iter().filter(|code| code.kind != CodeKind::Lexer) {
            let name = code.rule.as_deref();
            if let Some(name) = name {
                by_rule.entry(name).or_default().push((code, marker));
            }
        }
    }
    let mut draft = (!by_rule.is_empty()).then(|| language.to_draft())?;
    for (id, _) in language.rules() {
        let Some(written) = pair.written(side, id) else { continue };
        for &(code, marker) in by_rule.get(&*cfg[cfg[written].head].name).into_iter().flatten() {
            if stands_in(code, cfg, written) {
                draft.rules[id].body.push(Symbol::T(marker));
            }
        }
    }
    Some(draft.finish())
}

fn have_same_fingerprints(languages: &Both<Arc<Cfg>>, steps: usize) -> bool {
    let weights = Weights::random(languages.old.terminal_count(), LENGTH, &mut Rng::new(0));
    let prints = Both::try_each(|side| {
        Chart::default().fingerprints(&Binary::new(&languages[side]), &weights, &mut Budget(steps))
    });
    prints.is_some_and(|prints| prints.old == prints.new)
}
