//! What a grammar says of a text: the lexer and the Earley parser together, or for a parsing
//! expression grammar its matcher.

use std::sync::Arc;

use super::action::{Cell, Observer, Verdict};
use super::earley::{Earley, Forks};
use super::kind::Kind;
use super::peg::Matcher;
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
    /// It does not lex, or the Earley parser rejects it, or pest's start rule does not match all of it.
    Invalid,
    /// Either answer may be right: precedence or a yacc file's resolved conflicts lose the
    /// sentence, a lexer rule that was not understood matches, pest would panic, or a limit was
    /// reached.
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
    /// Where there is one, it alone gives verdicts and trees.
    pub matcher: Option<Matcher>,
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
        Self { resolved, is_authors, ..Self::without_tables(tables) }
    }

    /// One that builds no table, and so knows of no lost sentence.
    pub fn without_tables(tables: Arc<Tables>) -> Self {
        Self {
            earley: tables.earley(),
            matcher: tables.matcher(),
            lexer: Lexer::new(tables.cfg()),
            resolved: None,
            is_authors: false,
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
        let validity = self.judge_lexed(text, &lexed);
        self.lexed = lexed;
        validity
    }

    /// Whether bytes that are not UTF-8 are wrong depends on an encoding, which no grammar gives.
    pub fn judge_bytes(&mut self, input: &[u8]) -> Validity {
        std::str::from_utf8(input).map_or(Validity::Unsure, |text| self.judge(text))
    }

    pub fn judge_lexed(&mut self, text: &str, lexed: &Lexed) -> Validity {
        match lexed.error {
            Some(_) if lexed.unsure => Validity::Unsure,
            Some(_) => Validity::Invalid,
            None => self.judge_tokens(text, &lexed.tokens),
        }
    }

    /// The same for a text whose tokens the rules are known to derive, which mostly needs no parse.
    pub fn judge_derived(&mut self, text: &str, lexed: &Lexed) -> Validity {
        if self.matcher.is_none() && !self.is_lost(&lexed.tokens) {
            return Validity::Valid;
        }
        self.judge_lexed(text, lexed)
    }

    fn judge_tokens(&mut self, text: &str, tokens: &[Terminal]) -> Validity {
        match self.recognize(text, tokens).ok().map(Verdict::accepts) {
            Some(true) if !self.is_lost(tokens) => Validity::Valid,
            Some(false) => Validity::Invalid,
            _ => Validity::Unsure,
        }
    }

    /// The verdict of the language on the tokens of a text.
    pub fn recognize(&mut self, text: &str, tokens: &[Terminal]) -> Result<Verdict, Diagnostic> {
        match &mut self.matcher {
            Some(matcher) => matcher.recognize(Some(text), tokens),
            None => self.earley.recognize(tokens),
        }
    }

    /// The index of the token at which a text is rejected, or else the number of tokens.
    pub fn first_error(&mut self, text: &str, tokens: &[Terminal]) -> usize {
        self.recognize(text, tokens).ok().and_then(Verdict::position).unwrap_or(tokens.len())
    }

    /// The tokens that could stand at a position of a text, and `$` last if it could end there.
    pub fn expected(
        &mut self,
        text: &str,
        tokens: &[Terminal],
        position: usize,
    ) -> Result<Vec<Terminal>, Diagnostic> {
        match &mut self.matcher {
            Some(matcher) => matcher.expected(Some(text), tokens, position),
            None => self.earley.expected(&tokens[..position]),
        }
    }

    /// A tree of a sentence, in the rules of [`Tables::language`].
    pub fn tree_in_language(&mut self, text: &str, tokens: &[Terminal]) -> Option<Derivation> {
        let Some(matcher) = &mut self.matcher else { return self.earley.parse(tokens).ok()? };
        let (cfg, language) = (self.tables.cfg(), self.tables.language());
        matcher.parse(cfg.start(), Some(text), tokens).ok()??.in_language(cfg, language)
    }

    /// The forks of the sentence whose tree that last gave. A matcher has only one reading.
    pub fn forks(&self) -> Forks {
        if self.matcher.is_some() { Forks::default() } else { self.earley.forks().clone() }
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
        text: &str,
        tokens: &[Terminal],
    ) -> Result<(Verdict, Option<Derivation>), Diagnostic> {
        if let Some((verdict, Some(tree))) =
            authors_parser(&self.tables).map(|machine| machine.parse(self.cfg(), tokens))
        {
            return Ok((verdict, Some(tree)));
        }
        self.parse_without_tables(text, tokens)
    }

    /// The tree of a sentence in the written rules, by the resolved parser only where the author
    /// is known to build that.
    pub fn parse_as_author(
        &mut self,
        text: &str,
        tokens: &[Terminal],
    ) -> Result<Option<Derivation>, Diagnostic> {
        match self.resolved.as_ref().and_then(|machine| machine.parse(self.cfg(), tokens).1) {
            Some(tree) => Ok(Some(tree)),
            None => Ok(self.parse_without_tables(text, tokens)?.1),
        }
    }

    /// The verdict and the tree of Earley, or of the matcher.
    pub fn parse_without_tables(
        &mut self,
        text: &str,
        tokens: &[Terminal],
    ) -> Result<(Verdict, Option<Derivation>), Diagnostic> {
        if let Some(matcher) = &mut self.matcher {
            return match matcher.parse(self.tables.cfg().start(), Some(text), tokens)? {
                Some(tree) => Ok((Verdict::Accept, Some(tree))),
                None => Ok((matcher.recognize(Some(text), tokens)?, None)),
            };
        }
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
