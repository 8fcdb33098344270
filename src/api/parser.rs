//! The parsers that are built from a grammar.

use std::fmt;
use std::sync::Arc;

use super::grammar::Grammar;
use crate::base::diagnostic::Error;
use crate::grammar::Terminal;
use crate::lexer::Lexed;
use crate::parser::oracle::Oracle;
use crate::parser::{Kind, Recognizer, Verdict};

/// A text as the tokens of one grammar.
#[derive(Clone, Debug)]
pub struct Tokens {
    grammar: Grammar,
    lexed: Lexed,
    text: String,
}

impl Tokens {
    /// The name of each token, as far as the text lexes.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.lexed.tokens.iter().map(|&token| self.grammar.tables().cfg()[token].name.as_str())
    }
}

enum Engine {
    Table(Recognizer),
    General(Box<Oracle>),
}

/// A recognizer, which keeps its buffers between inputs.
///
/// ```
/// use sentential::{Grammar, Kind};
///
/// let grammar: Grammar = "E -> E + n | n".parse()?;
/// let mut parser = grammar.parser(Kind::Slr)?;
/// assert!(parser.first_error(&grammar.tokens("n + n"))?.is_none());
///
/// let error = parser.first_error(&grammar.tokens("n + + n"))?.unwrap();
/// assert_eq!((error.position(), error.offset()), (2, 4));
/// assert_eq!(error.expected(), ["n"]);
/// # Ok::<(), sentential::Error>(())
/// ```
pub struct Parser {
    grammar: Grammar,
    engine: Engine,
}

impl Grammar {
    /// Splits a text by longest match. Text that does not lex is an error when it is parsed.
    pub fn tokens(&self, text: &str) -> Tokens {
        Tokens {
            grammar: self.clone(),
            lexed: self.with_oracle(|oracle| oracle.lexer.lex(text)),
            text: text.to_owned(),
        }
    }

    /// The table-driven parser of a kind. With conflicts it runs resolved, and may lose sentences.
    ///
    /// # Errors
    ///
    /// If its table passes a limit, and for a pest grammar, which has no tables.
    pub fn parser(&self, kind: Kind) -> Result<Parser, Error> {
        Ok(Parser {
            grammar: self.clone(),
            engine: Engine::Table(Recognizer::new(
                self.tables().cfg(),
                self.tables().machine(kind)?,
            )),
        })
    }

    /// The Earley parser, which accepts exactly the language. For a pest grammar, its exact matcher.
    pub fn earley(&self) -> Parser {
        let oracle = Oracle::without_tables(self.tables().clone());
        Parser { grammar: self.clone(), engine: Engine::General(Box::new(oracle)) }
    }
}

impl Parser {
    /// `None` if it accepts the tokens.
    ///
    /// # Errors
    ///
    /// If the tokens are another grammar's, or the Earley parser passes its limit.
    pub fn first_error(&mut self, tokens: &Tokens) -> Result<Option<SyntaxError>, Error> {
        if !Arc::ptr_eq(self.grammar.tables(), tokens.grammar.tables()) {
            return Err(Error::new("these tokens belong to another grammar"));
        }
        let (cfg, lexed) = (self.grammar.tables().cfg(), &tokens.lexed);
        let verdict: Verdict = match &mut self.engine {
            Engine::Table(recognizer) => recognizer.verdict(&lexed.tokens),
            Engine::General(oracle) => oracle.recognize(&tokens.text, &lexed.tokens)?,
        };
        let Some(position) = verdict.position().or(lexed.error.map(|_| lexed.tokens.len())) else {
            return Ok(None);
        };
        let expected: Vec<Terminal> = match &mut self.engine {
            Engine::Table(recognizer) => {
                recognizer.machine().expected(cfg, &lexed.tokens[..position])
            }
            Engine::General(oracle) => oracle.expected(&tokens.text, &lexed.tokens, position)?,
        };
        let offset = lexed
            .ranges
            .get(position)
            .map(|range| range.start)
            .or(lexed.error)
            .unwrap_or(tokens.text.len());
        Ok(Some(SyntaxError {
            position,
            offset,
            expected: expected.into_iter().map(|token| cfg[token].name.clone()).collect(),
        }))
    }
}

impl fmt::Debug for Parser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser").field("grammar", &self.grammar).finish_non_exhaustive()
    }
}

/// Where a parser stopped, and what it would have taken there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    position: usize,
    offset: usize,
    expected: Vec<String>,
}

impl SyntaxError {
    /// The number of tokens before the error.
    pub fn position(&self) -> usize {
        self.position
    }

    /// The number of bytes before it.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// The names of the tokens that could stand there, and `$` if the input could end.
    pub fn expected(&self) -> &[String] {
        &self.expected
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "syntax error at byte {}; expected {}", self.offset, self.expected.join(" "))
    }
}

impl std::error::Error for SyntaxError {}
