//! Saves failing inputs, and works out all that the report says of them.

use std::path::Path;

use crate::base::diagnostic::Diagnostic;
use crate::base::wording::some_of;
use crate::cli::program::rerun;
use crate::grammar::Terminal;
use crate::lexer::token_names;
use crate::parser::oracle::Oracle;
use crate::report::sentence;
use crate::report::test::Shown;
use crate::test::command::Program;
use crate::test::corpus::{Corpus, Form};
use crate::test::{Failing, Failure, Finding};

pub struct Presenter<'a> {
    pub oracle: &'a mut Oracle,
    pub program: &'a Program,
    pub corpus: &'a Corpus,
    /// Why some input could not be saved.
    pub errors: Vec<Diagnostic>,
}

impl Presenter<'_> {
    /// Saves a finding in the corpus.
    pub fn saved(&mut self, finding: &Finding) -> Shown {
        let Failing { input, validity, .. } = &finding.smallest;
        let saved = self.corpus.save(input, Form::Text, *validity);
        let path = saved.map_err(|error| self.errors.extend_from_slice(error.diagnostics())).ok();
        self.shown(finding, path.as_deref())
    }

    pub fn shown(&mut self, finding: &Finding, path: Option<&Path>) -> Shown {
        let (failing, cfg) = (finding.smallest.clone(), self.oracle.cfg().clone());
        let text = String::from_utf8_lossy(&failing.input);
        let file = path.map(|path| path.display().to_string());
        Shown {
            sentence: sentence::text_json(&token_names(&cfg, &mut self.oracle.lexer, &text), &text),
            why: (failing.failure == Failure::AcceptsInvalid)
                .then(|| why_invalid(self.oracle, &text)),
            command: rerun(self.program, &failing.input, file.as_deref()),
            file,
            cases: finding.cases,
            flaky: finding.flaky,
            failing,
        }
    }
}

/// Where and why the grammar rejects a text.
pub fn why_invalid(oracle: &mut Oracle, text: &str) -> String {
    let (lexed, cfg) = (oracle.lexer.lex(text), oracle.cfg().clone());
    let at = oracle.first_error(text, &lexed.tokens);
    let expected = oracle.expected(text, &lexed.tokens, at).unwrap_or_default();
    let label =
        |&token: &Terminal| if token == Terminal::END { "the end" } else { &cfg[token].label };
    let expected = match &expected[..] {
        [] => String::new(),
        tokens => format!("; expected {}", some_of(tokens.iter().map(label), " ", 12)),
    };
    let column = |offset: usize| text[..offset].chars().count() + 1;
    match (lexed.ranges.get(at), lexed.error) {
        (Some(range), _) => format!(
            "{} cannot stand at character {}{expected}",
            cfg[lexed.tokens[at]].label,
            column(range.start)
        ),
        (None, Some(offset)) => format!("no token matches at character {}", column(offset)),
        (None, None) => format!("it ends too early{expected}"),
    }
}
