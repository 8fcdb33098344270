//! The causes of conflicts in words.

use crate::grammar::Cfg;
use crate::parser::Kind;
use crate::parser::explain::{Cause, Conflict};

fn cause_name(cause: Cause, kind: Kind) -> String {
    match cause {
        Cause::Ambiguity => "ambiguity".to_owned(),
        Cause::LeftRecursion => "left recursion".to_owned(),
        Cause::CommonPrefix => "common prefix".to_owned(),
        Cause::Lookahead => "more lookahead needed".to_owned(),
        Cause::Method(enough) => format!("a weakness of {kind} ({enough} would do)"),
        Cause::NoSentence => "outside the language".to_owned(),
        Cause::Unexamined => "not examined".to_owned(),
    }
}

pub fn cause(kind: Kind, conflict: &Conflict) -> String {
    let shape = conflict.shape.filter(|&shape| shape != conflict.cause);
    let names: Vec<_> =
        [conflict.cause].into_iter().chain(shape).map(|cause| cause_name(cause, kind)).collect();
    names.join(" and ") + if conflict.is_in_doubt() { ", or an ambiguity" } else { "" }
}

pub fn why(cfg: &Cfg, kind: Kind, conflict: &Conflict) -> String {
    let next = &cfg[conflict.cell.lookahead].label;
    match (conflict.cause, kind) {
        (Cause::Ambiguity, _) => {
            "One sentence has two trees that part here, so no lookahead can decide.".to_owned()
        }
        (Cause::LeftRecursion, _) => {
            "A rule can begin with its own head, so it starts as the other rules do.".to_owned()
        }
        (Cause::CommonPrefix, _) => {
            "The rules begin with the same symbol, and one token cannot tell them apart.".to_owned()
        }
        (Cause::Lookahead, _) => format!(
            "The choice depends on what comes after {next}. {}",
            match conflict.least {
                None => "No sentence has two trees that part here.".to_owned(),
                Some(0 | 1) => "An ambiguity is not ruled out.".to_owned(),
                Some(least) => format!("An ambiguity of {least} tokens or more is not ruled out."),
            }
        ),
        (Cause::Method(_), Kind::Lr0) => {
            format!("LR(0) reduces whatever comes next, and here {next} decides.")
        }
        (Cause::Method(Kind::Lalr), _) => {
            format!("SLR(1) reduces on all of FOLLOW, but in this state {next} cannot follow.")
        }
        (Cause::Method(_), _) => {
            "The input before the conflict decides, but this state stands for several such inputs."
                .to_owned()
        }
        (Cause::NoSentence, _) => {
            "The actions compete only through a useless rule or the error token.".to_owned()
        }
        (Cause::Unexamined, _) => {
            "The search ended before it found the cause. --search-steps lets it run longer."
                .to_owned()
        }
    }
}
