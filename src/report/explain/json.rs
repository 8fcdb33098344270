//! Conflicts and ambiguity in JSON.

use serde_json::{Value, json};

use super::advice;
use super::conflict::{items, line_of, verb};
use crate::grammar::{Cfg, Derivation, Nonterminal, RuleId, Terminal};
use crate::lexer::PlainTexts;
use crate::parser::explain::{
    Ambiguity, Ambiguous, Cause, Conflict, Explanation, Finding, Group, Proof,
};
use crate::parser::{Cell, Kind, TableParser};
use crate::report::sentence;
use crate::report::tree::Tree;

struct Writer<'a> {
    cfg: &'a Cfg,
    machine: &'a TableParser,
    texts: &'a PlainTexts,
}

fn cause_key(cause: Cause) -> &'static str {
    match cause {
        Cause::Ambiguity => "ambiguity",
        Cause::LeftRecursion => "left-recursion",
        Cause::CommonPrefix => "common-prefix",
        Cause::Lookahead => "lookahead",
        Cause::Method(_) => "method",
        Cause::NoSentence => "no-sentence",
        Cause::Unexamined => "unexamined",
    }
}

/// An object for each group.
pub fn explanations(cfg: &Cfg, explanations: &[Explanation], texts: &PlainTexts) -> Value {
    let mut objects = Vec::new();
    for Explanation { machine, groups } in explanations {
        let writer = Writer { cfg, machine, texts };
        objects.extend(groups.iter().map(|group| writer.group(group)));
    }
    objects.into()
}

/// Adds `ambiguous` and `ambiguity` to an object.
pub fn add_ambiguity(object: &mut Value, cfg: &Cfg, ambiguity: &Ambiguity, texts: &PlainTexts) {
    let writer = Writer { cfg, machine: &ambiguity.machine, texts };
    let mut any = writer.finding(&ambiguity.any);
    any["unsettled"] = json!(ambiguity.unsettled.as_ref().map(|finding| writer.finding(finding)));
    object["ambiguous"] = any["sentence"].clone();
    object["ambiguity"] = any;
}

impl Writer<'_> {
    fn sentence(&self, tokens: &[Terminal]) -> Value {
        sentence::json(self.cfg, self.texts, tokens)
    }

    fn cell(&self, cell: Cell) -> Value {
        let lookahead = &self.cfg[cell.lookahead].name;
        match self.machine.kind() {
            Kind::Ll1 => {
                json!({ "nonterminal": self.cfg[Nonterminal(cell.row)].name, "lookahead": lookahead })
            }
            _ => json!({ "state": cell.row, "lookahead": lookahead }),
        }
    }

    fn group(&self, group: &Group) -> Value {
        let (kind, first) = (self.machine.kind(), group.first());
        json!({
            "kind": kind.key(),
            "cause": cause_key(first.cause),
            "shape": first.shape.map(cause_key),
            "enough": if let Cause::Method(enough) = first.cause { Some(enough.key()) } else { None },
            "fix": advice::fix(self.cfg, kind, group),
            "count": group.count(kind),
            "conflicts": group.conflicts.iter().map(|conflict| self.conflict(conflict)).collect::<Value>(),
        })
    }

    fn conflict(&self, conflict: &Conflict) -> Value {
        let mut object = self.cell(conflict.cell);
        object["input"] = json!(conflict.input.as_ref().map(|input| {
            let mut object = self.sentence(&input.tokens);
            object["shortest"] = input.shortest.into();
            object["as_resolved"] = input.as_resolved.into();
            object
        }));
        object["actions"] =
            (0..conflict.actions.len()).map(|at| self.action(conflict, at)).collect();
        object["ambiguous"] =
            json!(conflict.ambiguous.as_ref().map(|found| self.sentence(&found.tokens)));
        if let Some(ambiguous) = &conflict.ambiguous {
            object["derivations"] = derivations(ambiguous);
        }
        object["ambiguity_ruled_out"] = conflict.least.is_none().into();
        object
    }

    fn action(&self, conflict: &Conflict, at: usize) -> Value {
        let cfg = self.cfg;
        let action = conflict.actions[at];
        let example = conflict.examples[at].as_ref();
        let rule = |(rule, text): (Option<RuleId>, String)| json!({ "rule": rule.map(RuleId::number), "line": line_of(cfg, rule), "text": text });
        json!({
            "action": verb(self.machine.kind(), action),
            "chosen": self.machine.chosen(conflict.cell) == action,
            "rules": items(cfg, self.machine, action).into_iter().map(rule).collect::<Value>(),
            "sentence": example.map(|example| self.sentence(&example.tokens)),
            "position": example.map(|example| example.position),
            "impossible": conflict.impossible[at],
        })
    }

    fn finding(&self, finding: &Finding) -> Value {
        match finding {
            Finding::Ambiguous { witness, fork, settled, least } => json!({
                "verdict": "ambiguous",
                "sentence": self.sentence(&witness.tokens),
                "shortest": *least >= witness.tokens.len(),
                "searched": least.checked_sub(1),
                "settled": settled,
                "cell": fork.map(|fork| self.cell(fork.cell)),
                "derivations": derivations(witness),
                "trees": witness.trees.each_ref().map(|tree| Tree::new(self.cfg, tree).json(self.cfg, &[])),
            }),
            Finding::None(proof) => json!({
                "verdict": "unambiguous",
                "sentence": null,
                "proof": match proof {
                    Proof::Lr1 | Proof::ReducedLr1 => "lr1",
                    Proof::Precedence => "precedence",
                    Proof::Search => "search",
                },
            }),
            Finding::NoneBelow(least) => {
                json!({ "verdict": "undecided", "sentence": null, "searched": least.checked_sub(1) })
            }
        }
    }
}

/// The numbers of the rules of both leftmost derivations.
fn derivations(ambiguous: &Ambiguous) -> Value {
    let numbers = |tree: &Derivation| tree.iter().map(|rule| rule.number()).collect::<Value>();
    ambiguous.trees.iter().map(numbers).collect()
}
