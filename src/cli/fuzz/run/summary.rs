//! What `fuzz run` prints at its end.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::findings::Found;
use crate::base::diagnostic::{Diagnostic, Error};
use crate::base::wording::{count, printable, thousands};
use crate::cli::context::Context;
use crate::cli::fuzz::paths::shown;
use crate::cli::status::Status;
use crate::cli::test::why_invalid;
use crate::fuzz::protocol::PANICKED;
use crate::lexer::token_names;
use crate::parser::oracle::Oracle;
use crate::report::sentence::{self, shell_word};
use crate::report::test::Shown;
use crate::report::{BAD, CAUTION, GOOD};
use crate::test::{Failure, Response};

pub struct Summary<'a> {
    pub target: &'a str,
    pub build_flags: Vec<String>,
    pub saved: Vec<(Found, PathBuf)>,
    pub seconds: u64,
    /// The differences that were known before.
    pub known: usize,
    /// Their folder, if the findings were added to it.
    pub record_in: Option<&'a Path>,
    pub cut_short: Option<String>,
    pub is_settled: bool,
    pub slow: usize,
    pub errors: Vec<Error>,
}

impl Summary<'_> {
    pub fn print(&self, oracle: &mut Oracle, context: &mut Context) -> Status {
        let findings: Vec<_> =
            self.saved.iter().map(|(own, path)| self.shown(own, path, oracle)).collect();
        if context.json {
            context.out.json(json!({
                "target": self.target,
                "findings": findings.iter().map(Shown::json).collect::<Vec<_>>(),
                "known": self.known,
                "recorded": self.recorded(),
                "seconds": self.seconds,
                "cut_short": self.cut_short,
            }));
        } else {
            context.out.line("");
            for finding in &findings {
                context.out.text(finding.text());
            }
            context.out.line(self.verdict());
        }
        context.out.diagnostics(&self.notes());
        if self.errors.is_empty() { Status::finding_if(self.failed() > 0) } else { Status::Failed }
    }

    fn recorded(&self) -> usize {
        self.saved.iter().filter(|(own, _)| self.record_in.is_some() && !own.is_flaky).count()
    }

    fn failed(&self) -> usize {
        self.saved.len() - self.recorded()
    }

    fn shown(&self, found: &Found, path: &Path, oracle: &mut Oracle) -> Shown {
        let (mut failing, file) = (found.failing.clone(), shown(path));
        if let Response::Crash(message) = &mut failing.response {
            *message = crash_report(message);
        }
        let text = String::from_utf8_lossy(&failing.input).into_owned();
        let is_recorded = self.record_in.is_some() && !found.is_flaky;
        Shown {
            sentence: sentence::text_json(
                &token_names(&oracle.cfg().clone(), &mut oracle.lexer, &text),
                &text,
            ),
            why: (failing.failure == Failure::AcceptsInvalid).then(|| why_invalid(oracle, &text)),
            command: (!is_recorded).then(|| self.rerun(&file)),
            file: Some(file),
            cases: usize::from(found.is_flaky),
            flaky: found.is_flaky,
            failing,
        }
    }

    fn rerun(&self, file: &str) -> String {
        let flags: Vec<_> = self.build_flags.iter().map(|flag| shell_word(flag)).collect();
        format!("cargo fuzz run {} {} {}", flags.join(" "), self.target, shell_word(file))
    }

    fn verdict(&self) -> String {
        let cut_short = self.cut_short.as_ref().map_or(String::new(), |why| format!("; {why}"));
        let time = format!("in {} s of fuzzing", thousands(self.seconds as usize));
        let known = match self.known + self.recorded() {
            0 => String::new(),
            all => format!("; {} passed over", count(all, "known difference")),
        };
        if self.failed() > 0 {
            return format!(
                "{BAD}FAILED{BAD:#}: {} {time}{known}{cut_short}",
                count(self.failed(), "finding")
            );
        }
        if let Some(folder) = self.record_in {
            let new = count(self.recorded(), "new difference");
            let all = thousands(self.known + self.recorded());
            return format!(
                "{GOOD}recorded{GOOD:#}: {new} {time}; {} holds {all}{cut_short}",
                printable(&shown(folder))
            );
        }
        let (style, word) =
            if self.errors.is_empty() { (GOOD, "ok") } else { (CAUTION, "incomplete") };
        format!("{style}{word}{style:#}: no finding {time}{known}{cut_short}")
    }

    fn notes(&self) -> Vec<Diagnostic> {
        let mut notes = Vec::new();
        if self.slow > 0 {
            let inputs = count(self.slow, "input");
            notes.push(Diagnostic::note(format!(
                "{inputs} passed the time-out, and did not when run again"
            )));
        }
        if !self.is_settled {
            let warning = Diagnostic::warning(
                "the last round still found new differences, so later runs may too",
            );
            notes.push(warning.help("run --update-known again, keep such texts out with %avoid, or write a target with --crashes-only"));
        }
        notes.extend(self.errors.iter().flat_map(|error| error.diagnostics()).cloned());
        notes
    }
}

/// What a target said as it crashed, less what is no news.
fn crash_report(output: &str) -> String {
    let is_news = |line: &&str| {
        !line.starts_with("WARNING: Failed to find function")
            && *line != format!("exit code {PANICKED}")
    };
    match output.lines().filter(is_news).collect::<Vec<_>>()[..] {
        [only] if only.contains("SIGSEGV") => {
            format!("{only}, which in safe Rust is a stack overflow")
        }
        ref lines => lines.join("\n"),
    }
}
