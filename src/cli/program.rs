//! The options that name a program to test.

use std::ffi::OsString;
use std::time::Duration;

use regex::Regex;

use super::options::duration;
use crate::base::diagnostic::{Diagnostic, Result};
use crate::report::sentence::{is_invisible, shell_word};
use crate::test::command::Program;

#[derive(clap::Args)]
#[command(next_help_heading = "Running the command")]
pub struct ProgramArgs {
    /// Keep one process alive: send it a length line and the input, and read `accept`, `reject`, `error` or `fail`
    #[arg(long)]
    batch: bool,
    /// How long one input may take before it counts as a hang
    #[arg(long, value_name = "T", default_value = "5s", value_parser = duration)]
    timeout: Duration,
    /// A failing exit is a rejection only if the output matches this; else it is some other error
    #[arg(long, value_name = "RE")]
    reject_pattern: Option<Regex>,
    /// Output that makes an exit a crash, beside signals and the faults that runtimes report
    #[arg(long, value_name = "RE")]
    crash_pattern: Option<Regex>,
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
            crash_pattern: self.crash_pattern.clone(),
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

/// The longest input that is written out in a command.
const LONGEST_TYPED: usize = 60;

/// The shell command that runs a program on an input, which `file` holds too.
pub fn rerun(program: &Program, input: &[u8], file: Option<&str>) -> Option<String> {
    let command = |file: &str| {
        let word = |word: &OsString| shell_word(&word.to_string_lossy().replace("{}", file));
        program.words.iter().map(word).collect::<Vec<_>>().join(" ")
    };
    if program.takes_file() && !program.batch {
        return file.map(command);
    }
    let command = command("{}");
    if input.len() <= LONGEST_TYPED {
        let length = if program.batch { format!("{}\n", input.len()) } else { String::new() };
        return Some(format!("{} | {command}", printf(&[length.as_bytes(), input].concat())));
    }
    let file = shell_word(file?);
    Some(if program.batch {
        format!("(echo {}; cat {file}) | {command}", input.len())
    } else {
        format!("{command} < {file}")
    })
}

/// A POSIX `printf` command that writes exactly these bytes.
fn printf(bytes: &[u8]) -> String {
    let octal = |bytes: &[u8]| bytes.iter().map(|byte| format!("\\{byte:03o}")).collect::<String>();
    let mut format = String::new();
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                '\n' | '\r' | '\t' | '\\' => format.extend(c.escape_default()),
                '%' => format += "%%",
                '\'' => format += "\\047",
                _ if is_invisible(c) => format += &octal(c.to_string().as_bytes()),
                _ => format.push(c),
            }
        }
        format += &octal(chunk.invalid());
    }
    format!("printf {}'{format}'", if format.starts_with('-') { "-- " } else { "" })
}
