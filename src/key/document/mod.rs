//! Every file format as the same three things: lines, tables and our own comments.

pub mod aligned;
pub mod block;
mod diagram;
pub mod format;
pub mod html;
pub mod inline;
pub mod latex;
pub mod markdown;
mod notebook;
mod package;
pub mod pdf_text;
pub mod source;
pub mod spreadsheet;
pub mod tex;
#[cfg(feature = "typst")]
mod typst;
mod word;

use std::path::Path;

use crate::base::decode;
use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::limits::Limits;
use crate::key::text::pattern;
use block::Block;
use format::Format;
use package::Package;
use pdf_text::Conversion;
use source::Source;

#[derive(Default)]
pub struct Document {
    pub blocks: Vec<Block>,
    pub source: Source,
    /// For text that came out of a PDF.
    pub conversion: Option<Conversion>,
}

/// What the first bytes say, else what the name says.
fn format_of(name: &str, bytes: &[u8]) -> Result<Format, Diagnostic> {
    let path = Path::new(name);
    // `exercise-4.2` has no extension.
    let is_word = |end: &std::ffi::OsStr| end.to_string_lossy().starts_with(char::is_alphabetic);
    match Format::of(path) {
        _ if bytes.starts_with(b"%PDF-") => Ok(Format::Pdf),
        // RTF, and the Office formats of before 2007, in which protected files still come.
        _ if bytes.starts_with(b"{\\rtf") || bytes.starts_with(b"\xd0\xcf\x11\xe0") => {
            Ok(Format::Foreign)
        }
        Some(format) => Ok(format),
        None if !path.extension().is_some_and(is_word) => Ok(Format::Text),
        None => Err(Diagnostic::error(format!("{name} is of a kind of file that has no reader"))
            .help(format!("if it is plain text, check it with `sentential key check - < {name}`"))),
    }
}

pub fn read(
    name: &str,
    bytes: &[u8],
    limits: &Limits,
    notes: &mut Vec<Diagnostic>,
) -> Result<Document> {
    let format = format_of(name, bytes)?;
    if let Some(advice) = format.conversion() {
        let error = Diagnostic::error(format!("{name} is in a format that cannot be read"));
        return Err(error.help(advice).into());
    }
    let mut document = Document::default();
    let blocks = &mut document.blocks;
    if bytes.starts_with(package::SIGNATURE) || matches!(format, Format::Word | Format::Workbook) {
        document.source = read_package(name, bytes, limits, blocks)?;
        return Ok(document);
    }
    let file = decode::document(name, bytes, notes)?;
    let text = file.text();
    match format_of_text(format, text) {
        Format::Notebook => {
            document.source = notebook::read(name, text, blocks)?;
            return Ok(document);
        }
        Format::Separated => spreadsheet::separated(text, blocks),
        Format::Latex => latex::document(text, markdown::verbatim, blocks),
        #[cfg(feature = "typst")]
        Format::Typst => typst::read(&file, limits, blocks)?,
        #[cfg(not(feature = "typst"))]
        Format::Typst => {
            let error = Diagnostic::error(format!("{name} is Typst, which this build cannot read"));
            return Err(error.help("install with the feature `typst`").into());
        }
        Format::Text if pdf_text::is_converted(text) => {
            let (mended, conversion) = pdf_text::mend(text);
            markdown::read(&mended, blocks);
            document.conversion = Some(conversion);
        }
        _ => markdown::read(text, blocks),
    }
    document.source = Source::of_text(text);
    Ok(document)
}

/// The markup of a text whose name does not give it, as on standard input.
fn format_of_text(named: Format, text: &str) -> Format {
    if named != Format::Text {
        named
    } else if text.trim_start().starts_with('{') && text.contains("\"nbformat\"") {
        Format::Notebook
    } else if text.contains("\\begin{document}") || text.contains("\\begin{tabular") {
        Format::Latex
    } else if pattern!(r#"(?m)^#(?:set \w+\(|show[ :].*[:.(]|import "|table\()"#).is_match(text) {
        Format::Typst
    } else {
        Format::Text
    }
}

fn read_package(
    name: &str,
    bytes: &[u8],
    limits: &Limits,
    blocks: &mut Vec<Block>,
) -> Result<Source> {
    let mut package = Package::open(name, bytes, limits)?;
    if let Some(main_part) = word::main_part(&package) {
        return word::read(name, &mut package, &main_part, limits, blocks);
    }
    // The reader of workbooks unpacks whatever it is given, so the size is measured first.
    for path in package.paths() {
        package.part(&path)?;
    }
    spreadsheet::workbook(name, bytes, blocks)
}
