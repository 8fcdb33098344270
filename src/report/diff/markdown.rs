//! A comparison as a comment for a pull request.

use std::fmt::Write;

use super::{Report, finding};
use crate::base::wording::{count, printable};
use crate::diff::{Citation, Side, Witness};
use crate::report::sentence::show_text;

/// Further changes in one direction are folded away.
const MOST_UNFOLDED: usize = 6;
/// The bytes for one direction. GitHub refuses a comment of more than 65,536 characters.
const MOST_BYTES: usize = 28_000;

impl Report<'_> {
    pub fn markdown(&self) -> String {
        let comparison = self.comparison;
        let (file, verdict) = (code(self.names.new), comparison.verdict.key());
        let mut text = format!("### {file}: {verdict}\n\n{}\n", prose(&capitalized(&self.claim())));
        text.extend(self.directions().map(|line| line + "\n"));
        for (side, title) in [(Side::Old, "Losses"), (Side::New, "Gains")] {
            let changes: Vec<_> = comparison.only_in(side).collect();
            if !changes.is_empty() {
                _ = write!(text, "\n#### {title}\n{}", self.list(&changes));
            }
        }
        if let Some(regrouping) = &comparison.regrouping {
            let sentence = code(&show_text(&regrouping.sentence.text));
            _ = writeln!(
                text,
                "\n#### Regrouped\n\nBoth accept {sentence}, and group it differently."
            );
            text += &block("text", &finding::trees(regrouping), "");
            text += &self.citation_block(&regrouping.citations(), "");
        }
        let remarks = self.remarks();
        if !remarks.is_empty() {
            text += "\n#### Notes\n\n";
            text.extend(remarks.iter().map(|remark| format!("- {}\n", prose(remark))));
        }
        text
    }

    fn list(&self, changes: &[&Witness]) -> String {
        let mut text = String::new();
        for (index, change) in changes.iter().enumerate() {
            let rest = changes.len() - index;
            if text.len() > MOST_BYTES {
                _ = writeln!(
                    text,
                    "\nThis comment has no room for {}.",
                    count(rest, "more change")
                );
                break;
            }
            if index == MOST_UNFOLDED {
                _ = writeln!(text, "\n<details><summary>{rest} more</summary>");
            }
            let number = format!("{}. ", index + 1);
            let sentence = code(&show_text(&change.sentence.text));
            let qualities = prose(&finding::qualities(self.comparison, change));
            let reasons = prose(&finding::reasons(change).join(" "));
            _ = writeln!(text, "\n{number}{sentence} ({qualities}). {reasons}");
            text += &self.citation_block(&change.citations(), &" ".repeat(number.len()));
        }
        if text.contains("\n<details>") {
            text += "\n</details>\n";
        }
        text
    }

    fn citation_block(&self, citations: &[Citation], margin: &str) -> String {
        let line = |it: &Citation| it.line(self.names[it.side]);
        block("diff", &Vec::from_iter(citations.iter().map(line)), margin)
    }
}

fn capitalized(claim: &str) -> String {
    let mut letters = claim.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect()
}

/// More backticks than any run of them in a text, and at least so many.
fn fence(text: &str, least: usize) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}

fn code(text: &str) -> String {
    let (fence, text) = (fence(text, 1), printable(text));
    let padding = if text.contains('`') { " " } else { "" };
    format!("{fence}{padding}{text}{padding}{fence}")
}

fn block(language: &str, lines: &[String], margin: &str) -> String {
    if lines.is_empty() {
        return String::new();
    }
    let fence = fence(&lines.join(" "), 3);
    let body: String = lines.iter().map(|line| format!("{margin}{line}\n")).collect();
    format!("\n{margin}{fence}{language}\n{body}{margin}{fence}\n")
}

/// A message in which a grammar's symbols are not taken for markup.
fn prose(message: &str) -> String {
    let mut text = String::new();
    for c in printable(message).chars() {
        if "\\`*_[]<>~&$|#@".contains(c) {
            text.push('\\');
        }
        text.push(c);
    }
    text
}
