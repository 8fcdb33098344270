//! The verdict on ambiguity.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::conflict::{choices, tree_lines};
use super::contrast::whole;
use crate::base::wording::count;
use crate::grammar::Cfg;
use crate::parser::TableParser;
use crate::parser::explain::{Ambiguity, Ambiguous, Finding, Proof};
use crate::report::sentence::show_text;
use crate::report::{BAD, CAUTION, GOOD};

/// Trees with more nodes are shown only where they differ.
const MOST_NODES: usize = 60;

fn proof(proof: Proof) -> &'static str {
    match proof {
        Proof::Lr1 => "the grammar is LR(1)",
        Proof::ReducedLr1 => "the rules that make sentences are LR(1)",
        Proof::Precedence => "precedence leaves no conflict, so it settles every ambiguity",
        Proof::Search => "the search followed every conflict to its end",
    }
}

/// What a finding comes to: `word: sentence grounds`.
pub struct Summary {
    pub word: &'static str,
    pub sentence: Option<String>,
    pub grounds: String,
}

/// Each finding with its summary.
pub fn summaries<'a>(cfg: &Cfg, ambiguity: &'a Ambiguity) -> Vec<(&'a Finding, Summary)> {
    let unsettled =
        ambiguity.unsettled.iter().map(|finding| (finding, summary(cfg, finding, true)));
    [(&ambiguity.any, summary(cfg, &ambiguity.any, false))].into_iter().chain(unsettled).collect()
}

/// With `unsettled`, only the ambiguities that precedence leaves count.
fn summary(cfg: &Cfg, finding: &Finding, unsettled: bool) -> Summary {
    let trees = if unsettled { "two trees that precedence leaves open" } else { "two trees" };
    let up_to = |least: usize| format!("no sentence of up to {} has", count(least - 1, "token"));
    let (word, grounds) = match finding {
        Finding::Ambiguous { witness, least, .. } => {
            let bound = match *least {
                least if least >= witness.tokens.len() => "no shorter sentence has".to_owned(),
                0 | 1 => "a shorter sentence may have too".to_owned(),
                least => up_to(least),
            };
            (if unsettled { "Not settled" } else { "Ambiguous" }, format!("has {trees} ({bound})"))
        }
        Finding::None(why) => {
            (if unsettled { "Settled" } else { "Unambiguous" }, proof(*why).to_owned())
        }
        Finding::NoneBelow(0) => ("Undecided", "the search ruled out no length".to_owned()),
        Finding::NoneBelow(least) => {
            ("Undecided", format!("{} {trees}, and a longer one may", up_to(*least)))
        }
    };
    let sentence = finding.witness().map(|witness| match witness.tokens[..] {
        [] => show_text(""),
        _ => show_text(&cfg.show_tokens(&witness.tokens)),
    });
    Summary { word, sentence, grounds }
}

pub fn ambiguity_text(cfg: &Cfg, ambiguity: &Ambiguity) -> String {
    let (machine, mut out) = (&ambiguity.machine, String::new());
    for (finding, Summary { word, sentence, grounds }) in summaries(cfg, ambiguity) {
        let sentence = sentence.map_or(String::new(), |sentence| sentence + "  ");
        let style = match finding {
            Finding::Ambiguous { settled: false, .. } => BAD,
            Finding::None(_) => GOOD,
            _ => CAUTION,
        };
        _ = writeln!(out, "\n{style}{word}{style:#}: {sentence}{grounds}");
        match finding {
            Finding::Ambiguous { witness, fork, settled, .. } => {
                out += &trees(cfg, machine, witness);
                if let Some(fork) = fork {
                    let place = format!("{} {}", machine.kind(), machine.show_cell(cfg, fork.cell));
                    let end = if *settled { ", which precedence settles" } else { "" };
                    _ = writeln!(out, "\n  The trees part in {place}{end}.");
                }
            }
            Finding::NoneBelow(_) => out += "  --search-steps lets the search run longer.\n",
            Finding::None(_) => {}
        }
    }
    out
}

fn trees(cfg: &Cfg, machine: &TableParser, witness: &Ambiguous) -> String {
    let Some(trees) = whole(cfg, &witness.trees, MOST_NODES) else {
        let [first, second] = tree_lines(cfg, machine, witness);
        return format!("\n  Where they differ:\n  {first}\n  {second}\n");
    };
    let captions = choices(machine.kind(), witness.fork(cfg, machine));
    let [left, right] =
        [0, 1].map(|side| format!("({})\n{}", captions[side], trees[side].outline(cfg, &[])));
    let [width, other] =
        [&left, &right].map(|tree| tree.lines().map(str::width).max().unwrap_or(0));
    if width + other > 94 {
        return format!("\n{left}\n{right}")
            .lines()
            .map(|line| format!("  {line}").trim_end().to_owned() + "\n")
            .collect();
    }
    let rows = left.lines().count().max(right.lines().count());
    let [left, right] = [&left, &right].map(|tree| tree.lines().chain(std::iter::repeat("")));
    let row = |(left, right): (&str, &str)| {
        format!("  {left}{}{right}", " ".repeat(width + 4 - left.width())).trim_end().to_owned()
            + "\n"
    };
    format!("\n{}", left.zip(right).take(rows).map(row).collect::<String>())
}
