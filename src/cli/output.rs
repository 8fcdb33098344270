//! Standard output and standard error.

use std::fmt::Display;
use std::io::{BufWriter, ErrorKind, IsTerminal, Stdout, Write};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use anstream::{AutoStream, ColorChoice};
use serde_json::{Map, Value, json};

use super::status::Status;
use crate::base::diagnostic::{Diagnostic, Severity};
use crate::base::wording::{is_unprintable, printable, thousands};

/// Of the diagnostics given at once, only so many are shown.
const MOST_SHOWN: usize = 30;

/// Results go to standard output. A write that fails is remembered, and later ones are dropped.
pub struct Output {
    stdout: BufWriter<Stdout>,
    on_terminal: bool,
    colour: bool,
    failure: Option<std::io::Error>,
    /// The warnings about the grammars at hand, once one has been read.
    warnings: Option<Vec<Value>>,
    /// Those that put a reading in doubt, for every grammar of the run.
    doubts: Vec<Diagnostic>,
}

impl Output {
    pub fn new() -> Self {
        let stdout = std::io::stdout();
        let colour = stdout.is_terminal() && AutoStream::choice(&stdout) != ColorChoice::Never;
        Self {
            on_terminal: stdout.is_terminal(),
            stdout: BufWriter::with_capacity(1 << 16, stdout),
            colour,
            failure: None,
            warnings: None,
            doubts: Vec::new(),
        }
    }

    /// Writes bytes exactly as they are.
    pub fn raw(&mut self, bytes: &[u8]) {
        if self.failure.is_none() {
            self.failure = self.stdout.write_all(bytes).err();
        }
    }

    /// Writes a parser's input: exactly to a file or a pipe, and on a terminal with a line break
    /// after it and its control characters as escapes.
    pub fn input(&mut self, bytes: &[u8]) {
        if self.on_terminal {
            for line in String::from_utf8_lossy(bytes).split('\n') {
                self.line(printable(line));
            }
        } else {
            self.raw(bytes);
        }
    }

    /// The same, with a line break after it everywhere.
    pub fn input_line(&mut self, bytes: &[u8]) {
        self.input(bytes);
        if !self.on_terminal {
            self.raw(b"\n");
        }
    }

    /// Writes a report, whose styles are dropped unless it goes to a terminal.
    pub fn text(&mut self, text: impl Display) {
        let text = text.to_string();
        if self.colour || !text.contains('\x1b') {
            self.raw(text.as_bytes());
        } else {
            for part in anstream::adapter::strip_str(&text) {
                self.raw(part.as_bytes());
            }
        }
    }

    pub fn line(&mut self, text: impl Display) {
        self.text(format_args!("{text}\n"));
    }

    /// Prints what a reader has to say of a grammar, and keeps the warnings for [`Self::json`].
    pub fn grammar_notes(&mut self, notes: &[Diagnostic]) {
        self.diagnostics(notes);
        let warnings = notes.iter().filter(|note| note.severity == Severity::Warning);
        let object = |note: &Diagnostic| json!({ "message": note.message, "line": note.line() });
        self.warnings.get_or_insert_default().extend(warnings.map(object));
        self.doubts.extend(notes.iter().filter(|note| note.doubt.is_some()).cloned());
    }

    /// The warnings that a grammar may be meant otherwise than it was read.
    pub fn doubts(&self) -> &[Diagnostic] {
        &self.doubts
    }

    /// Drops the warnings kept so far, before a grammar that has nothing to do with the last.
    pub fn forget_grammar(&mut self) {
        self.warnings = None;
    }

    /// Writes an object on one line, between `"format": 1` and the grammar's `warnings`.
    pub fn json(&mut self, object: Value) {
        let mut fields = Map::from_iter([("format".to_owned(), Value::from(1))]);
        if let Value::Object(own) = object {
            fields.extend(own);
        }
        if let Some(warnings) = &self.warnings {
            fields.entry("warnings").or_insert_with(|| warnings.clone().into());
        }
        self.bare_json(&Value::Object(fields));
    }

    pub fn bare_json(&mut self, value: &Value) {
        let mut text = value.to_string();
        // JSON escapes only the first 32 controls. Others would act on a terminal, or end a line.
        if text.contains(is_unprintable) {
            text =
                text.chars()
                    .map(|c| {
                        if is_unprintable(c) {
                            format!("\\u{:04x}", c as u32)
                        } else {
                            c.to_string()
                        }
                    })
                    .collect();
        }
        text.push('\n');
        self.raw(text.as_bytes());
    }

    /// Whether nobody reads any more, so that a long job may as well stop.
    pub fn is_closed(&self) -> bool {
        self.failure.is_some()
    }

    pub fn flush(&mut self) {
        if self.failure.is_none() {
            self.failure = self.stdout.flush().err();
        }
    }

    /// Writes a line to standard error.
    pub fn note(&mut self, text: impl Display) {
        self.diagnostics(&[Diagnostic::note(text.to_string())]);
    }

    /// Writes diagnostics to standard error, each with its source line.
    pub fn diagnostics(&mut self, diagnostics: &[Diagnostic]) {
        if diagnostics.is_empty() {
            return;
        }
        self.flush();
        let stderr = std::io::stderr();
        let colour = stderr.is_terminal() && AutoStream::choice(&stderr) != ColorChoice::Never;
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        let mut text: String = diagnostics
            .iter()
            .take(MOST_SHOWN)
            .map(|diagnostic| render(&renderer, diagnostic) + "\n")
            .collect();
        if diagnostics.len() > MOST_SHOWN {
            text += &format!("… and {} more\n", thousands(diagnostics.len() - MOST_SHOWN));
        }
        // There is nowhere left to report that standard error failed.
        _ = stderr.lock().write_all(text.as_bytes());
    }

    /// A closed pipe is no failure, but a full disk is.
    pub fn finish(mut self, status: Status) -> Status {
        self.flush();
        match self.failure.as_ref().filter(|error| error.kind() != ErrorKind::BrokenPipe) {
            Some(error) => {
                let message = format!("cannot write the output: {error}");
                self.diagnostics(&[Diagnostic::error(message)]);
                Status::Failed
            }
            None => status,
        }
    }
}

fn render(renderer: &Renderer, diagnostic: &Diagnostic) -> String {
    let level = match diagnostic.severity {
        Severity::Note => Level::NOTE,
        Severity::Warning => Level::WARNING,
        Severity::Error => Level::ERROR,
    };
    let mut group = Group::with_title(level.primary_title(printable(&diagnostic.message)));
    if let (None, Some(help)) = (&diagnostic.span, &diagnostic.help) {
        return format!("{}\n  = help: {}", renderer.render(&[group]), printable(help));
    }
    if let Some(span) = &diagnostic.span {
        let text = span.source().text();
        let line = span.line_range();
        let range = span.range();
        let clean = |part: &str| {
            part.chars()
                .map(|c| {
                    if c == '\t' {
                        ' '
                    } else if is_unprintable(c) {
                        '\u{fffd}'
                    } else {
                        c
                    }
                })
                .collect::<String>()
        };
        let before = clean(&text[line.start..range.start]);
        let inside = clean(&text[range.start..range.end.min(line.end)]);
        let after: String =
            text[range.end.min(line.end)..line.end].trim_end().chars().take(200).collect();
        let inside: String = inside.chars().take(200).collect();
        let marked = before.len()..before.len() + inside.len();
        let snippet =
            Snippet::source(before + &inside + &clean(&after) + " ").line_start(span.line());
        group = group.element(
            snippet
                .path(printable(span.source().name()))
                .annotation(AnnotationKind::Primary.span(marked)),
        );
    }
    if let Some(help) = &diagnostic.help {
        group = group.element(Level::HELP.message(printable(help)));
    }
    renderer.render(&[group])
}
