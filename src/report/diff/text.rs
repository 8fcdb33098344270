//! A comparison for a terminal.

use std::fmt::Write;

use super::{Report, finding};
use crate::base::wording::printable;
use crate::diff::{Citation, Regrouping, Side, Spelled, Verdict, Witness};
use crate::grammar::Cfg;
use crate::report::sentence::show_text;
use crate::report::{BAD, CAUTION, GOOD, STRONG};

/// Further changes in one direction show only their text and their rules.
const MOST_IN_FULL: usize = 6;

impl Report<'_> {
    pub fn text(&self) -> String {
        let comparison = self.comparison;
        let style = match comparison.verdict {
            Verdict::Equivalent => GOOD,
            Verdict::SameUpTo | Verdict::Undecided => CAUTION,
            Verdict::Different | Verdict::Regrouped => BAD,
        };
        let mut text =
            format!("{style}{}{style:#}: {}\n", comparison.verdict.key(), printable(&self.claim()));
        text.extend(self.directions().map(|line| line + "\n"));
        let headline = text.len();
        for side in Side::BOTH {
            for (index, change) in comparison.only_in(side).enumerate() {
                if index == MOST_IN_FULL {
                    _ = writeln!(text, "\nOnly the {} grammar also accepts:", side.name());
                }
                text +=
                    &if index < MOST_IN_FULL { self.change(change) } else { self.brief(change) };
            }
        }
        text.extend(comparison.regrouping.iter().map(|regrouping| self.regrouping(regrouping)));
        let remarks = self.remarks();
        if !remarks.is_empty() && text.len() > headline {
            text.push('\n');
        }
        text.extend(remarks.iter().map(|remark| format!("{}\n", printable(remark))));
        text
    }

    fn change(&self, change: &Witness) -> String {
        let (holder, file) = (finding::holder(change), printable(self.names[change.only_in]));
        let qualities = finding::qualities(self.comparison, change);
        let mut text = format!("\nOnly the {holder} ({file}) accepts ({qualities}):\n");
        text += &sentence(self.cfgs[change.only_in], &change.sentence);
        if !change.derivation.is_empty() {
            _ = writeln!(text, "  derivation: {}", finding::derivation(change));
        }
        for reason in finding::reasons(change) {
            _ = writeln!(text, "  {reason}");
        }
        text + &self.citations(&change.citations(), "  ")
    }

    fn brief(&self, change: &Witness) -> String {
        let qualities = finding::qualities(self.comparison, change);
        let text = show_text(&change.sentence.text);
        format!(
            "  {STRONG}{text}{STRONG:#}  ({qualities})\n{}",
            self.citations(&change.citations(), "    ")
        )
    }

    fn regrouping(&self, regrouping: &Regrouping) -> String {
        let from =
            regrouping.grammars.start.as_ref().map_or(String::new(), |it| format!(" from `{it}`"));
        let mut text = format!("\nBoth accept this{from}, and group it differently:\n");
        text += &sentence(self.cfgs.old, &regrouping.sentence);
        for tree in finding::trees(regrouping) {
            _ = writeln!(text, "  {tree}");
        }
        text + &self.citations(&regrouping.citations(), "  ")
    }

    fn citations(&self, citations: &[Citation], margin: &str) -> String {
        let line = |it: &Citation| format!("{margin}{}\n", it.line(self.names[it.side]));
        citations.iter().map(line).collect()
    }
}

fn sentence(cfg: &Cfg, sentence: &Spelled) -> String {
    let mut text = format!("  {STRONG}{}{STRONG:#}\n", show_text(&sentence.text));
    if let Some(tokens) = finding::tokens(cfg, sentence) {
        _ = writeln!(text, "  tokens: {tokens}");
    }
    text
}
