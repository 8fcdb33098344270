//! Every file format as the same three things: lines, tables and our own comments.

mod aligned;
mod html;
mod inline;
mod latex;
mod markdown;
mod sheet;
mod tex;

use std::path::Path;

use crate::base::decode;
use crate::base::diagnostic::{Diagnostic, Result};

/// The extensions of the files that a folder is searched for.
pub const EXTENSIONS: [&str; 12] =
    ["md", "markdown", "rmd", "qmd", "tex", "ltx", "txt", "html", "htm", "csv", "tsv", "xlsx"];

/// The extensions of documents that may be keys, and for which there is no reader.
pub const UNREADABLE: [&str; 9] =
    ["docx", "doc", "odt", "rtf", "pdf", "xls", "ods", "pptx", "ipynb"];

pub const CONVERT: &str = "save it as Markdown, text, CSV or .xlsx; `pandoc -t gfm` converts most";

pub fn has_extension(path: &Path, among: &[&str]) -> bool {
    path.extension().is_some_and(|own| among.iter().any(|known| own.eq_ignore_ascii_case(known)))
}

/// A table may have this many cells, those that spans and padding add included.
const MOST_CELLS: usize = 4_000_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    Text,
    Heading,
    Caption,
    /// In a block of code, which a blank line does not end.
    Code,
}

/// A line without its markup. An empty one parts paragraphs.
#[derive(Clone, Debug, Default)]
pub struct Line {
    pub number: usize,
    pub text: String,
    /// The stretches that were set as code or maths.
    pub spans: Vec<String>,
    pub role: Role,
}

impl Line {
    pub fn new(number: usize, text: impl Into<String>) -> Self {
        Self { number, text: text.into(), ..Self::default() }
    }
}

/// A line break inside a cell is `\n`.
#[derive(Clone, Debug, Default)]
pub struct Cell {
    pub line: usize,
    pub text: String,
}

/// At least one row, all of one length, and none of them empty.
#[derive(Clone, Debug)]
pub struct Table {
    pub rows: Vec<Vec<Cell>>,
}

impl Table {
    pub fn line(&self) -> usize {
        self.rows[0][0].line
    }

    pub fn width(&self) -> usize {
        self.rows[0].len()
    }

    pub fn cells(&self) -> impl Iterator<Item = &Cell> {
        self.rows.iter().flatten()
    }

    pub fn transposed(&self) -> Self {
        let column = |at: usize| self.rows.iter().map(|row| row[at].clone()).collect();
        Self { rows: (0..self.width()).map(column).collect() }
    }
}

#[derive(Clone, Debug)]
pub enum Block {
    Line(Line),
    Table(Table),
    /// What follows `sentential:` in a comment.
    Comment(Line),
    /// Something that holds claims and cannot be read, and why.
    Opaque(Line),
}

pub fn read(name: &str, bytes: &[u8], notes: &mut Vec<Diagnostic>) -> Result<Vec<Block>> {
    if has_extension(Path::new(name), &UNREADABLE) {
        let error = Diagnostic::error(format!("{name} is in a format that cannot be read"));
        return Err(error.help(CONVERT).into());
    }
    if bytes.starts_with(b"PK\x03\x04") {
        return sheet::workbook(name, bytes);
    }
    let source = decode::document(name, bytes, notes)?;
    let text = source.text();
    let extension = Path::new(name).extension().map(|end| end.to_string_lossy().to_lowercase());
    let mut blocks = Vec::new();
    match extension.as_deref() {
        Some("csv" | "tsv") => sheet::separated(text, &mut blocks),
        Some("tex" | "ltx" | "latex") => latex::document(text, &mut blocks),
        Some("md" | "markdown") => markdown::read(text, &mut blocks),
        _ if text.contains("\\begin{document}") || text.contains("\\begin{tabular") => {
            latex::document(text, &mut blocks);
        }
        _ => markdown::read(text, &mut blocks),
    }
    Ok(blocks)
}

/// The words of a comment that is meant for us.
fn comment(number: usize, text: &str) -> Option<Block> {
    let text = super::text::tidy(text);
    let (name, words) = text.split_once(':')?;
    let ours = name.trim().eq_ignore_ascii_case("sentential");
    ours.then(|| Block::Comment(Line::new(number, words.trim())))
}

/// Adds a table, without its empty rows and margins. Titles above its header become lines.
fn push_table(mut rows: Vec<Vec<Cell>>, blocks: &mut Vec<Block>) {
    let filled = |row: &[Cell]| row.iter().filter(|cell| !cell.text.is_empty()).count();
    rows.retain(|row| filled(row) > 0);
    let is_title = |row: &[Cell]| {
        let mut texts = row.iter().map(|cell| &cell.text).filter(|text| !text.is_empty());
        let first = texts.next();
        texts.all(|text| Some(text) == first) && first.is_some_and(|text| text.chars().count() > 3)
    };
    let titles = rows.iter().take_while(|row| is_title(row)).count();
    for row in rows.drain(..titles) {
        for cell in row.iter().filter(|cell| !cell.text.is_empty()).take(1) {
            blocks.extend(cell.text.lines().map(|text| Block::Line(Line::new(cell.line, text))));
        }
    }
    let used = || {
        rows.iter().flat_map(|row| {
            row.iter().enumerate().filter(|(_, cell)| !cell.text.is_empty()).map(|(at, _)| at)
        })
    };
    let Some((first, last)) = used().min().zip(used().max()) else { return };
    if rows.len().saturating_mul(last + 1) > MOST_CELLS {
        let reason = "this table has more than 4,000,000 cells";
        return blocks.push(Block::Opaque(Line::new(rows[0][0].line, reason)));
    }
    for row in &mut rows {
        let line = row[row.len() - 1].line;
        row.resize(last + 1, Cell { line, text: String::new() });
        row.drain(..first);
    }
    blocks.push(Block::Table(Table { rows }));
}
