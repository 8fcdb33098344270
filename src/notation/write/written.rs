//! A written grammar, and the layout of its rules in any notation.

use crate::base::diagnostic::Diagnostic;
use crate::grammar::{Cfg, Rule};

#[derive(Debug, Default)]
pub struct Written {
    pub text: String,
    /// The `%token` and `%skip` lines that the text holds only as a comment.
    pub lexicon: Option<String>,
    /// Whether some token's pattern had to be left out.
    pub lacks_patterns: bool,
    /// What the target cannot say.
    pub notes: Vec<Diagnostic>,
}

/// The rules in their order, which settles conflicts, in runs that have one head.
pub fn runs(cfg: &Cfg) -> Vec<Vec<&Rule>> {
    let rules: Vec<_> = cfg.rules().map(|(_, rule)| rule).collect();
    rules.chunk_by(|a, b| a.head == b.head).map(<[_]>::to_vec).collect()
}

/// `head arrow a | b`, on one line if that is short, and else with each bar under the arrow's end.
pub fn layout(head: &str, arrow: &str, alternatives: &[String]) -> String {
    const WIDTH: usize = 80;
    let line = format!("{head} {arrow} {}\n", alternatives.join(" | "));
    if line.chars().count() <= WIDTH {
        return line;
    }
    let bar = format!("\n{}| ", " ".repeat(head.chars().count() + arrow.len()));
    format!("{head} {arrow} {}\n", alternatives.join(&bar))
}
