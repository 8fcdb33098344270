//! Takes the culprits out of a sentence, and leaves as much of the rest as it can.

use std::ops::Range;
use std::sync::Arc;

use super::culprit::Culprit;
use super::example::{Example, LexemeKind, Site};
use super::probe::Probe;
use crate::base::choices::Plainest;
use crate::base::wording::run_together;
use crate::generate::{Sentence, Texts};
use crate::grammar::Derivation;
use crate::parser::oracle::Validity;

/// How often the edits are gone through for one text.
const MOST_PASSES: usize = 6;

/// An edit at a culprit's site, from the smallest to the largest.
#[derive(Clone, Copy)]
enum Edit {
    Character(&'static str),
    /// The plainest text of the token, or for a gap this.
    Lexeme(&'static str),
    GapBefore,
    /// The node so many levels above the token, by the nth smallest of its head's rules.
    Subtree {
        level: usize,
        nth: usize,
    },
}

const EDITS: [Edit; 17] = [
    Edit::Character("a"),
    Edit::Character("0"),
    Edit::Lexeme(" "),
    Edit::Lexeme(""),
    Edit::Character(""),
    Edit::GapBefore,
    Edit::Subtree { level: 0, nth: 0 },
    Edit::Subtree { level: 1, nth: 0 },
    Edit::Subtree { level: 0, nth: 1 },
    Edit::Subtree { level: 2, nth: 0 },
    Edit::Subtree { level: 1, nth: 1 },
    Edit::Subtree { level: 3, nth: 0 },
    Edit::Subtree { level: 4, nth: 0 },
    Edit::Subtree { level: 5, nth: 0 },
    Edit::Subtree { level: 7, nth: 0 },
    Edit::Subtree { level: 10, nth: 0 },
    Edit::Subtree { level: 14, nth: 0 },
];

/// A sentence like `example` that holds none of the culprits, if one is found. `hint` is the index
/// of the edit to try first, and becomes that of the last one that helped.
pub fn repair(
    example: &Arc<Example>,
    culprits: &[&Culprit],
    hint: &mut usize,
    texts: &mut Texts,
    probe: &mut Probe<'_>,
) -> Option<Arc<Example>> {
    let tables = probe.memory.tables.clone();
    let count = |example: &Example| -> usize {
        culprits.iter().map(|culprit| culprit.sites_in(example, &tables).count()).sum()
    };
    let mut best = example.clone();
    for _ in 0..MOST_PASSES {
        let sites: Vec<_> = culprits.iter().flat_map(|own| own.sites_in(&best, &tables)).collect();
        if sites.is_empty() {
            return texts.allows(&best.text).then_some(best);
        }
        let order = [*hint].into_iter().chain((0..EDITS.len()).filter(|at| at != hint));
        let (helped, better) = order.into_iter().find_map(|at| {
            let changes = sites.iter().filter_map(|&site| change(site, EDITS[at], texts)).collect();
            let text = apply(&best.text, changes);
            if text == best.text || texts.oracle.judge(&text) != Validity::Valid {
                return None;
            }
            let edited = probe.analyze(text.as_bytes());
            (count(&edited) < sites.len()).then_some((at, edited))
        })?;
        *hint = helped;
        best = better;
    }
    None
}

fn change(site: Site<'_>, edit: Edit, texts: &mut Texts) -> Option<(Range<usize>, String)> {
    let Site { example, lexeme, at } = site;
    Some(match (edit, lexeme.kind) {
        (Edit::Character(new), _) => (example.character_at(at), new.to_owned()),
        (Edit::Lexeme(_), LexemeKind::Token(token)) => {
            (lexeme.range.clone(), texts.speller.token(token)?.to_string())
        }
        (Edit::Lexeme(gap), _) => (lexeme.range.clone(), gap.to_owned()),
        (Edit::GapBefore, _) => (lexeme.range.start..lexeme.range.start, " ".to_owned()),
        (Edit::Subtree { level, nth }, _) => {
            let token = lexeme.token.min(example.tokens.len().checked_sub(1)?);
            let (node, _) = example.tree.as_ref()?.above(token).nth(level)?;
            let (plan, range) = (texts.plan().clone(), example.bytes_of(&node.tokens));
            let rule = plan.choices[node.head].get(nth)?.rule;
            let mut derivation = Derivation(vec![rule]);
            for child in plan.cfg[rule].nonterminals() {
                plan.smallest.derive(&plan.cfg, child, &mut derivation);
            }
            let tokens = Sentence::of(&plan.cfg, derivation).tokens;
            let mut new =
                texts.speller.spell(&tokens, crate::lexer::Style::PLAIN, &mut Plainest)?.to_owned();
            let (before, after) = (&example.text[..range.start], &example.text[range.end..]);
            let is_glued = run_together(before, &new) || run_together(&new, after);
            if is_glued && !texts.speller.gaps().is_empty() {
                new = format!(" {new} ");
            }
            (range, new)
        }
    })
}

/// A text with some changes. Of those that overlap, the outermost is made.
fn apply(text: &str, mut changes: Vec<(Range<usize>, String)>) -> String {
    changes.sort_by_key(|(range, _)| (range.start, std::cmp::Reverse(range.end)));
    changes.dedup_by_key(|(range, _)| range.clone());
    let (mut out, mut done) = (String::new(), 0);
    for (range, new) in changes {
        if range.start >= done {
            out.extend([&text[done..range.start], &new]);
            done = range.end;
        }
    }
    out + &text[done..]
}
