//! Terminal names separated by spaces, as `parse --tokens` and `.tokens` files give them.

use rustc_hash::FxHashMap;

use crate::grammar::{Cfg, Terminal};
use crate::lexer::{Lexed, Lexer};
use crate::notation::literal;

/// The terminals by name, alias and label.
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
        self.terminals.get(&*crate::base::wording::printable(name)).copied().or_else(|| {
            let lexed = lexer.lex(name);
            lexed
                .tokens
                .first()
                .copied()
                .filter(|_| self.cfg.lexicon().character_level && name.chars().count() == 1)
        })
    }

    /// Stops at the first word that names no terminal.
    pub fn lex(&self, text: &str, lexer: &mut Lexer) -> Lexed {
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
