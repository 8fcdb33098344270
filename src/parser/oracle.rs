//! What a grammar says of a text: the lexer and the Earley parser together.

use std::sync::Arc;

use super::action::{Cell, Observer, Verdict};
use super::earley::Earley;
use super::kind::Kind;
use super::table_parser::TableParser;
use super::tables::Tables;
use crate::base::diagnostic::Diagnostic;
use crate::grammar::{Associativity, Cfg, Derivation, Dialect, Terminal};
use crate::lexer::{Lexed, Lexer};

/// What a parser for the grammar has to do with a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Validity {
    /// It is a sentence.
    Valid,
    /// It does not lex, or the Earley parser rejects it.
    Invalid,
    /// Either answer may be right: precedence or a yacc file's resolved conflicts lose the
    /// sentence, a lexer rule that was not understood matches, or a limit was reached.
    Unsure,
}

/// Keeps the last cell that a parser looked at.
struct LastCell(Option<Cell>);

impl Observer for LastCell {
    fn consult(&mut self, cell: Cell, _: usize) {
        self.0 = Some(cell);
    }
}

/// Judges texts. It caches as it goes, so each thread takes a clone.
#[derive(Clone)]
pub struct Oracle {
    tables: Arc<Tables>,
    pub earley: Earley,
    pub lexer: Lexer,
    /// The resolved parser, if the sentences that it loses may be lost on purpose.
    resolved: Option<Arc<TableParser>>,
    /// Whether that holds for all of them, as in a yacc file, and not just under `%nonassoc`.
    is_authors: bool,
    lexed: Lexed,
    stack: Vec<u32>,
}

impl Oracle {
    pub fn new(tables: Arc<Tables>) -> Self {
        let cfg = tables.cfg();
        let forbids = cfg.columns().any(|token| {
            cfg[token].precedence.is_some_and(|p| p.associativity == Associativity::Forbidden)
        });
        let is_authors = match cfg.dialect() {
            Dialect::Yacc | Dialect::Ielr => true,
            // A GLR parser follows every conflict, but for those that precedence settles.
            Dialect::Glr => cfg.has_precedence(),
            Dialect::Plain => false,
        };
        let resolved = (forbids || is_authors).then(|| authors_parser(&tables)).flatten();
        Self {
            earley: tables.earley(),
            lexer: Lexer::new(cfg),
            resolved,
            is_authors,
            lexed: Lexed::default(),
            stack: Vec::new(),
            tables,
        }
    }

    pub fn tables(&self) -> &Arc<Tables> {
        &self.tables
    }

    pub fn cfg(&self) -> &Arc<Cfg> {
        self.tables.cfg()
    }

    pub fn judge(&mut self, text: &str) -> Validity {
        let mut lexed = std::mem::take(&mut self.lexed);
        self.lexer.lex_into(text, &mut lexed);
        let validity = self.judge_lexed(&lexed);
        self.lexed = lexed;
        validity
    }

    /// Whether bytes that are not UTF-8 are wrong depends on an encoding, which no grammar gives.
    pub fn judge_bytes(&mut self, input: &[u8]) -> Validity {
        std::str::from_utf8(input).map_or(Validity::Unsure, |text| self.judge(text))
    }

    pub fn judge_lexed(&mut self, lexed: &Lexed) -> Validity {
        match lexed.error {
            Some(_) if lexed.unsure => Validity::Unsure,
            Some(_) => Validity::Invalid,
            None => self.judge_tokens(&lexed.tokens),
        }
    }

    fn judge_tokens(&mut self, tokens: &[Terminal]) -> Validity {
        match self.earley.accepts(tokens) {
            Some(true) if !self.is_lost(tokens) => Validity::Valid,
            Some(false) => Validity::Invalid,
            _ => Validity::Unsure,
        }
    }

    /// The index of the first token that no sentence has there, or else the number of tokens.
    pub fn first_error(&mut self, tokens: &[Terminal]) -> usize {
        self.earley.recognize(tokens).ok().and_then(Verdict::position).unwrap_or(tokens.len())
    }

    /// Whether the parser that the grammar's author builds rejects a sentence: a yacc file's own
    /// parser for any reason, and another where `%nonassoc` made a cell an error.
    pub fn is_lost(&mut self, tokens: &[Terminal]) -> bool {
        let Some(machine) = &self.resolved else { return false };
        let mut last = LastCell(None);
        !machine.run(tokens, &mut self.stack, &mut last).accepts()
            && (self.is_authors || last.0.is_some_and(|cell| machine.is_forbidden(cell)))
    }

    /// The verdict of the language, and a tree in the written rules: that of the resolved parser
    /// where it accepts, so that precedence counts, and else one of Earley's.
    pub fn parse(
        &mut self,
        tokens: &[Terminal],
    ) -> Result<(Verdict, Option<Derivation>), Diagnostic> {
        if let Some((verdict, Some(tree))) =
            authors_parser(&self.tables).map(|machine| machine.parse(self.cfg(), tokens))
        {
            return Ok((verdict, Some(tree)));
        }
        self.parse_with_earley(tokens)
    }

    /// The tree of a sentence in the written rules, by the resolved parser only where the author
    /// is known to build that.
    pub fn parse_as_author(
        &mut self,
        tokens: &[Terminal],
    ) -> Result<Option<Derivation>, Diagnostic> {
        match self.resolved.as_ref().and_then(|machine| machine.parse(self.cfg(), tokens).1) {
            Some(tree) => Ok(Some(tree)),
            None => Ok(self.parse_with_earley(tokens)?.1),
        }
    }

    pub fn parse_with_earley(
        &mut self,
        tokens: &[Terminal],
    ) -> Result<(Verdict, Option<Derivation>), Diagnostic> {
        let mut tree = Derivation::default();
        let verdict = self.earley.parse_into(tokens, &mut tree)?;
        Ok((verdict, verdict.accepts().then(|| tree.as_written(self.tables.language()))))
    }
}

/// The resolved parser that a parser generator would build, unless it passes a limit.
pub fn authors_parser(tables: &Tables) -> Option<Arc<TableParser>> {
    let (cfg, lalr) = (tables.cfg(), tables.machine(Kind::Lalr).ok()?);
    // Where nothing had to be resolved, the far larger canonical parser does just the same.
    let may_differ = lalr.conflicts() > 0 || cfg.has_precedence();
    if cfg.dialect() == Dialect::Ielr && may_differ {
        return tables.machine(Kind::Lr1).ok();
    }
    Some(lalr)
}
