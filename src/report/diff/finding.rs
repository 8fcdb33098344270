//! The words for one change, and for a regrouped sentence.

use crate::base::wording::{count, printable};
use crate::diff::{Cause, Comparison, Regrouping, Side, Spelled, Witness, cut};
use crate::grammar::{Cfg, Derivation, Role};
use crate::report::sentence::names;
use crate::report::tree::Tree;

/// A tree is cut at this many characters.
const MOST_SHOWN: usize = 600;
/// A longer tree shows only its groups.
const MOST_IN_FULL: usize = 90;

pub fn unit(comparison: &Comparison, number: usize) -> String {
    count(number, if comparison.in_characters { "character" } else { "token" })
}

/// ParserId accepts a witness: `old grammar` or `new parser`.
pub fn holder(witness: &Witness) -> String {
    let what = if witness.cause == Cause::Parser { "parser" } else { "grammar" };
    format!("{} {what}", witness.only_in.name())
}

/// What there is to know of a witness's text: `2 tokens, the shortest`.
pub fn qualities(comparison: &Comparison, witness: &Witness) -> String {
    let mut qualities = vec![unit(comparison, comparison.size(&witness.sentence))];
    if witness.shortest {
        qualities.push("the shortest".to_owned());
    }
    if witness.sentence.has_names {
        qualities.push("with token names".to_owned());
    }
    qualities.extend(witness.grammars.start.iter().map(|start| format!("from `{start}`")));
    qualities.join(", ")
}

/// The names of a sentence's tokens, unless its text shows them.
pub fn tokens(cfg: &Cfg, sentence: &Spelled) -> Option<String> {
    let names = names(cfg, sentence.tokens.iter().copied()).join(" ");
    (names != sentence.text && !cfg.lexicon().character_level).then(|| cut(&names, MOST_SHOWN))
}

/// Why the other side rejects a witness, and what it rests on, as sentences.
pub fn reasons(witness: &Witness) -> Vec<String> {
    let (other, refusal) = (witness.only_in.other().name(), printable(&witness.refusal));
    let mut reasons = vec![match witness.cause {
        Cause::Parser => {
            format!("The {other} rules derive it, but the {other} parser rejects it: {refusal}.")
        }
        Cause::Rules | Cause::Tokens => format!("The {other} grammar rejects it: {refusal}."),
    }];
    if let Some(code) = &witness.condition {
        let (file, line) = (printable(code.source().name()), code.line());
        reasons.push(format!("The code at {file}:{line} is taken to let it pass."));
    }
    reasons
}

pub fn derivation(witness: &Witness) -> String {
    let cfg = &witness.grammars.cfgs[witness.only_in];
    let full = Tree::new(cfg, &witness.derivation).inline(cfg, false);
    if full.chars().count() <= MOST_IN_FULL { full } else { groups(cfg, &witness.derivation) }
}

/// `old tree: …` and `new tree: …`.
pub fn trees(regrouping: &Regrouping) -> [String; 2] {
    Side::BOTH.map(|side| {
        let tree = groups(&regrouping.grammars.cfgs[side], &regrouping.trees[side]);
        format!("{} tree: {tree}", side.name())
    })
}

/// A tree with only the nodes that group several tokens, and the innermost of those that coincide.
fn groups(cfg: &Cfg, derivation: &Derivation) -> String {
    let (tokens, mut nodes) = (derivation.tokens(cfg), derivation.nodes(cfg));
    nodes.retain(|node| node.tokens.len() > 1 && cfg[cfg[node.rule].head].role == Role::Written);
    nodes.reverse();
    nodes.dedup_by_key(|node| node.tokens.clone());
    let mut words: Vec<_> = tokens.iter().map(|&token| cfg[token].label.clone()).collect();
    for node in nodes {
        words[node.tokens.start].insert_str(0, &format!("[{} ", cfg[cfg[node.rule].head].label));
        words[node.tokens.end - 1].push(']');
    }
    if words.is_empty() { "ε".to_owned() } else { cut(&words.join(" "), MOST_SHOWN) }
}
