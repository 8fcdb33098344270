//! Conflicts and ambiguity in words.

mod advice;
mod ambiguity;
mod cause;
mod conflict;
mod contrast;
pub mod json;

use std::fmt::Write;

use indexmap::IndexMap;

pub use ambiguity::{Summary, ambiguity_text, summaries};
pub use conflict::{ConflictText, heading};
pub use contrast::drawable;

use super::{CAUTION, STRONG};
use crate::base::wording::{count, printable, thousands};
use crate::grammar::Cfg;
use crate::parser::explain::Explanation;

/// The groups that are told in full, and those that get at least a line.
const MOST_TOLD: usize = 5;
const MOST_LISTED: usize = 60;

fn lines(account: &ConflictText) -> String {
    let line = |(label, text): &(&str, String)| format!("   {label:<8} {}\n", printable(text));
    format!("   {}\n{}", account.why, account.lines.iter().map(line).collect::<String>())
}

/// A line for each cause, with the number of its conflicts.
fn tally(Explanation { machine, groups }: &Explanation) -> String {
    let mut counts = IndexMap::<_, usize>::new();
    for group in groups {
        *counts.entry(cause::cause(machine.kind(), group.first())).or_default() +=
            group.count(machine.kind());
    }
    counts.iter().map(|(cause, &number)| format!("{:>7}  {cause}\n", thousands(number))).collect()
}

/// One conflict of each of the first groups, or with `all` every conflict.
pub fn text(cfg: &Cfg, explanation: &Explanation, all: bool) -> String {
    let Explanation { machine, groups } = explanation;
    let mut out = format!("{STRONG}{}{STRONG:#}\n", heading(explanation));
    if groups.len() > MOST_TOLD {
        out += &tally(explanation);
    }
    let listed = if all { groups.len() } else { MOST_LISTED };
    for (at, group) in groups.iter().enumerate().take(listed) {
        let account = ConflictText::of_group(cfg, machine, group);
        let gap = if all || at <= MOST_TOLD { "\n" } else { "" };
        _ = writeln!(
            out,
            "{gap}{}. {CAUTION}{}{CAUTION:#}: {}",
            at + 1,
            account.cause,
            account.place
        );
        if all || at < MOST_TOLD {
            out += &lines(&account);
        }
        for (within, conflict) in group.conflicts.iter().enumerate().skip(1).filter(|_| all) {
            let account = ConflictText::of(cfg, machine, conflict);
            _ = write!(out, "\n{}.{}. {}\n{}", at + 1, within + 1, account.place, lines(&account));
        }
    }
    if groups.len() > listed {
        _ = writeln!(out, "… and {}", count(groups.len() - listed, "more group"));
    }
    if !all && groups.len() > MOST_TOLD {
        out += "\n--all-conflicts explains every one in full\n";
    }
    out
}
