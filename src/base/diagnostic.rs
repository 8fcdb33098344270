//! Errors, warnings and notes, each with its place.

use std::fmt;

use super::source::Span;
use super::wording::printable;

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// How something was read or done.
    Note,
    /// A likely mistake.
    Warning,
    /// The job could not be done.
    Error,
}

/// What a reader could not be sure of, where a file makes sense in two ways.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Doubt {
    /// Where one symbol ends and the next begins.
    Symbols,
    /// Whether a name without rules is a terminal.
    Undefined,
    /// Whether something stands for the empty string.
    Empty,
    /// Where one alternative or rule ends and the next begins.
    Bar,
    /// Whether marks are terminals or belong to a richer notation: repeats, groups, classes, ranges.
    Notation,
    /// Whether a comment or a closing mark is a part of its rule.
    Remark,
    /// Whether white space is skipped.
    WhiteSpace,
}

/// One message: what is wrong, where, and what to do.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub(crate) severity: Severity,
    pub(crate) message: String,
    pub(crate) span: Option<Span>,
    pub(crate) help: Option<String>,
    /// Set on a warning that the file may be meant otherwise than it was read.
    pub(crate) doubt: Option<Doubt>,
}

impl Diagnostic {
    fn new(severity: Severity, message: impl Into<String>) -> Self {
        Self { severity, message: message.into(), span: None, help: None, doubt: None }
    }

    pub(crate) fn error(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, message)
    }

    pub(crate) fn warning(message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, message)
    }

    /// A warning that every verdict on the grammar rests on a guess.
    pub(crate) fn doubt(doubt: Doubt, message: impl Into<String>) -> Self {
        Self { doubt: Some(doubt), ..Self::warning(message) }
    }

    pub(crate) fn note(message: impl Into<String>) -> Self {
        Self::new(Severity::Note, message)
    }

    pub(crate) fn at(mut self, span: impl Into<Option<Span>>) -> Self {
        self.span = span.into();
        self
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// How much this matters.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// What is wrong. The wording may change between releases.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The name of the file that this is about.
    pub fn file(&self) -> Option<&str> {
        self.span.as_ref().map(|span| span.source().name())
    }

    /// The line that this is about, from 1.
    pub fn line(&self) -> Option<usize> {
        self.span.as_ref().map(Span::line)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(span) = &self.span {
            write!(f, "{span}: ")?;
        }
        f.write_str(&printable(&self.message))?;
        self.help.iter().try_for_each(|help| write!(f, " ({})", printable(help)))
    }
}

/// Why a job could not be done: one diagnostic or several.
#[derive(Clone)]
pub struct Error(Vec<Diagnostic>);

pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Diagnostic::error(message).into()
    }

    /// Moves the errors among `diagnostics` into an `Err`, if there are any.
    pub(crate) fn take(diagnostics: &mut Vec<Diagnostic>) -> Result<()> {
        let mut errors: Vec<_> =
            diagnostics.extract_if(.., |d| d.severity == Severity::Error).collect();
        errors.sort_by_key(|error| error.span.as_ref().map(|span| span.range().start));
        if errors.is_empty() { Ok(()) } else { Err(Self(errors)) }
    }

    /// The errors, at least one.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(vec![diagnostic])
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.iter().map(Diagnostic::to_string).collect::<Vec<_>>().join("\n"))
    }
}

/// The same as `Display`, so that `unwrap` and `?` in `main` print something readable.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
