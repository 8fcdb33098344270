//! Checks answer keys, and works out what a key for a grammar should say.
//!
//! `document` reads any file format as lines and tables, `claim` finds the grammars and the claims
//! among them, and `judge` gives each claim its verdict. Imports point that way only.

mod claim;
mod document;
mod judge;
mod known;
mod line_status;
mod options;
mod text;
mod verdict;
mod words;
pub mod write;

pub use document::format::Format;
pub use document::source::SourceLine;
pub use known::{Comparison, Known, Record};
pub use line_status::{LineStatus, LineStatuses};
pub use options::Options;
pub use verdict::{AssembledGrammar, Checked, Claim, Status};

use crate::base::diagnostic::Result;
use crate::base::limits::Limit;

/// Judges every claim of a key. The name gives the format, and nothing outside is touched.
pub fn check(name: &str, bytes: &[u8], options: &Options) -> Result<Checked> {
    options.limits.allow(Limit::FileSize, bytes.len(), name)?;
    let mut notes = Vec::new();
    let document = document::read(name, bytes, &options.limits, &mut notes)?;
    let outline = claim::outline::outline(document.blocks);
    let checked = judge::judge(outline, document.conversion.as_ref(), options);
    Ok(Checked { source: document.source, notes, ..checked })
}
