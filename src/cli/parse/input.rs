//! The inputs of `parse`, as tokens.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::base::source::Source;
use crate::grammar::{Cfg, Terminal};
use crate::lexer::{Lexed, Lexer};
use crate::notation::literal;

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

/// The terminals by name, alias and label, for `--tokens`.
pub struct Names<'a> {
    cfg: &'a Cfg,
    terminals: FxHashMap<&'a str, Terminal>,
}

impl<'a> Names<'a> {
    pub fn new(cfg: &'a Cfg) -> Self {
        let aliases =
            cfg.alphabet().filter_map(|token| Some((cfg[token].alias.as_deref()?, token)));
        let names = cfg.alphabet().map(|token| (cfg[token].name.as_str(), token));
        let labels = cfg.alphabet().map(|token| (cfg[token].label.as_str(), token));
        Self { cfg, terminals: aliases.chain(names).chain(labels).collect() }
    }

    fn find(&self, name: &str, lexer: &mut Lexer) -> Option<Terminal> {
        self.terminals.get(&*crate::base::words::printable(name)).copied().or_else(|| {
            let lexed = lexer.lex(name);
            lexed
                .tokens
                .first()
                .copied()
                .filter(|_| self.cfg.lexicon().character_level && name.chars().count() == 1)
        })
    }

    fn lex(&self, text: &str, lexer: &mut Lexer) -> Lexed {
        let (mut lexed, mut rest) = (Lexed::default(), text.trim_start());
        while let Some(word) = rest.split_whitespace().next() {
            let start = text.len() - rest.len();
            let quoted = |lexer: &mut Lexer| {
                let (content, length) = literal::quoted(rest)?;
                Some((
                    self.terminals
                        .get(&rest[..length])
                        .copied()
                        .or_else(|| self.find(&content, lexer))?,
                    length,
                ))
            };
            match self.find(word, lexer).map(|token| (token, word.len())).or_else(|| quoted(lexer))
            {
                Some((token, length)) => {
                    lexed.tokens.push(token);
                    lexed.ranges.push(start..start + length);
                    rest = rest[length..].trim_start();
                }
                // People end an input with the end marker, as they do on a board.
                None if rest.trim_end() == "$" => break,
                None => return Lexed { error: Some(start), ..lexed },
            }
        }
        lexed
    }
}
