//! The doubts about how a grammar was read, as they stand beside a verdict.

use super::CAUTION;
use crate::base::diagnostic::Diagnostic;
use crate::base::wording::printable;

/// The rest are only counted. Each has had its warning.
const MOST_SHOWN: usize = 5;

pub fn lines(doubts: &[Diagnostic]) -> String {
    let mut shown: Vec<_> = doubts.iter().take(MOST_SHOWN).map(placed).collect();
    if doubts.len() > MOST_SHOWN {
        shown.push(format!("{} more, among the warnings", doubts.len() - MOST_SHOWN));
    }
    shown.iter().map(|doubt| format!("{CAUTION}in doubt{CAUTION:#}: {doubt}\n")).collect()
}

/// A doubt with its file and line.
pub fn placed(doubt: &Diagnostic) -> String {
    let place = doubt.file().zip(doubt.line()).map(|(file, line)| format!("{file}:{line}: "));
    printable(&(place.unwrap_or_default() + doubt.message())).into_owned()
}
