//! The options that name a program to test.

use std::ffi::OsString;
use std::time::Duration;

use regex::Regex;

use super::options::duration;
use crate::base::diagnostic::{Diagnostic, Result};
use crate::report::sentence::shell_word;
use crate::test::command::Program;

#[derive(clap::Args)]
#[command(next_help_heading = "Running the command")]
pub struct ProgramArgs {
    /// Keep one process alive: send it a length line and the input, and read `accept` or `reject`
    #[arg(long)]
    batch: bool,
    /// How long one input may take before it counts as a hang
    #[arg(long, value_name = "T", default_value = "5s", value_parser = duration)]
    timeout: Duration,
    /// A failing exit is a rejection only if the output matches this; else it is some other error
    #[arg(long, value_name = "RE")]
    reject_pattern: Option<Regex>,
    /// The extension of the file that {} stands for
    #[arg(long, value_name = "EXT")]
    extension: Option<String>,
    /// The program and its arguments. {} stands for a file with the input; without it the input goes to stdin
    #[arg(last = true, required = true, value_name = "COMMAND", help_heading = "Arguments")]
    command: Vec<OsString>,
}

impl ProgramArgs {
    pub fn program(&self, default_extension: &str) -> Result<Program> {
        let extension =
            self.extension.as_deref().unwrap_or(default_extension).trim_start_matches('.');
        let file_name = format!("input.{}", extension.replace(['/', '\\'], "")).into();
        let program = Program {
            words: self.command.clone(),
            timeout: self.timeout,
            reject_pattern: self.reject_pattern.clone(),
            batch: self.batch,
            file_name,
        };
        if program.batch && self.command.iter().any(|word| word == "{}") {
            return Err(Diagnostic::error("with --batch the inputs go to standard input")
                .help("leave out the {}")
                .into());
        }
        Ok(program)
    }
}

/// The shell command that runs a program on a saved input.
pub fn rerun(program: &Program, file: &str) -> String {
    let word = |word: &OsString| {
        shell_word(&if program.batch {
            word.to_string_lossy().into_owned()
        } else {
            word.to_string_lossy().replace("{}", file)
        })
    };
    let (words, file) =
        (program.words.iter().map(word).collect::<Vec<_>>().join(" "), shell_word(file));
    match (program.batch, program.takes_file()) {
        (true, _) => format!("(wc -c < {file}; cat {file}) | {words}"),
        (false, true) => words,
        (false, false) => format!("{words} < {file}"),
    }
}
