//! The inputs of `parse`, as tokens.

use std::ops::Range;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8};

use crate::base::decode;
use crate::base::diagnostic::Result;
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::lexer::{Lexed, Lexer};
use crate::notation::load;
use crate::parser::oracle::Oracle;
use crate::parser::token_names::Names;

/// How the bytes of an input become text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Decoding {
    /// The input only names tokens, and is decoded as any document is.
    Document,
    /// It is real text, in UTF-8 unless a byte order mark says otherwise.
    Marked,
    /// The same, but a sentence can start with U+FEFF or the parser is pest's, which is given it. So
    /// in UTF-8 it is part of the text.
    Verbatim,
}

impl Decoding {
    pub fn of(oracle: &mut Oracle, names: bool) -> Self {
        if names || !oracle.cfg().lexicon().is_declared() {
            return Self::Document;
        }
        if oracle.matcher.is_some() {
            return Self::Verbatim;
        }
        let mark = oracle.lexer.lex("\u{feff}");
        let viable = oracle
            .earley
            .recognize(&mark.tokens)
            .is_ok_and(|verdict| verdict.position().is_none_or(|at| at == mark.tokens.len()));
        if mark.error.is_none() && viable { Self::Verbatim } else { Self::Marked }
    }

    /// A file's name and bytes.
    pub fn read(self, path: &Path, limits: &Limits) -> Result<(String, Vec<u8>)> {
        let (name, bytes) = (load::name(path), load::bytes(path, limits)?);
        let unix = |text: String| if text.contains('\n') { text } else { text.replace('\r', "\n") };
        let decoded = match (self, Encoding::for_bom(&bytes)) {
            (Self::Document, _) => decode::text(&name, &bytes, &mut Vec::new()).ok().map(unix),
            (_, Some((encoding, mark))) if self == Self::Marked || encoding != UTF_8 => encoding
                .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
                .map(String::from),
            _ => None,
        };
        Ok((name, decoded.map_or(bytes, String::into_bytes)))
    }
}

/// One input: a file, a line of one, or `--input`.
pub struct Input {
    pub source: Source,
    pub range: Range<usize>,
    /// The name to print before the verdict.
    pub label: String,
    /// Where the bytes stopped being UTF-8, if they did.
    pub broken: Option<usize>,
}

impl Input {
    pub fn text(&self) -> &str {
        &self.source.text()[self.range.clone()]
    }

    /// The inputs in some bytes, which are taken as they are.
    pub fn split(name: &str, bytes: &[u8], lines: bool) -> Vec<Self> {
        let source = Source::new(name, String::from_utf8_lossy(bytes));
        let broken =
            |bytes: &[u8]| std::str::from_utf8(bytes).err().map(|error| error.valid_up_to());
        if !lines {
            return vec![Self {
                range: 0..source.text().len(),
                source,
                label: name.to_owned(),
                broken: broken(bytes),
            }];
        }
        let line = |(number, ((start, text), bytes)): (usize, ((usize, &str), &[u8]))| Self {
            source: source.clone(),
            range: start..start + text.strip_suffix('\r').unwrap_or(text).len(),
            label: format!("{name}:{}", number + 1),
            broken: broken(bytes),
        };
        source
            .lines()
            .zip(bytes.split_inclusive(|&byte| byte == b'\n'))
            .enumerate()
            .map(line)
            .collect()
    }

    pub fn lex(&self, lexer: &mut Lexer, names: Option<&Names<'_>>) -> Lexed {
        let text = &self.text()[..self.broken.unwrap_or(self.range.len())];
        let mut lexed = match names {
            Some(names) => names.lex(text, lexer),
            None => lexer.lex(text),
        };
        lexed.error = lexed.error.or(self.broken);
        lexed
    }
}
