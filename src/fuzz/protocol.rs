//! What `sentential fuzz run` and a target tell each other: a task on the command line, and files
//! in a folder of that run. libFuzzer ignores arguments that start with two dashes.

use std::path::{Path, PathBuf};
use std::time::Duration;

const PREFIX: &str = "--sentential=";
/// The exit code of [`Task::Answer`] after a panic, as for any Rust program.
pub const PANICKED: i32 = 101;
/// What it prints when the parser rejects the text. A closure may also give no verdict at all.
pub const REJECTED: &str = "sentential: the parser rejects it";

/// What a target is started for, if not to fuzz as it does under plain `cargo fuzz`.
#[derive(Debug, PartialEq, Eq)]
pub enum Task {
    /// Write down where the grammar and its known differences are, and end.
    Describe(PathBuf),
    /// Run the text on standard input, and exit 0 if the parser accepts it.
    Answer,
    /// The same on a stack larger than the usual one. What overflows that overflows the usual one
    /// for sure, though a process's stack differs a little from run to run.
    AnswerOnLargerStack,
    /// Fuzz, and record each finding instead of stopping at it.
    Record(Recording),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Recording {
    pub folder: PathBuf,
    /// How long the parser may take for one text.
    pub timeout: Duration,
    pub most_findings: usize,
}

impl Task {
    #[cfg(feature = "cli")]
    pub fn argument(&self) -> String {
        match self {
            Self::Describe(folder) => format!("{PREFIX}describe,{}", folder.display()),
            Self::Answer => format!("{PREFIX}answer"),
            Self::AnswerOnLargerStack => format!("{PREFIX}answer-on-larger-stack"),
            Self::Record(Recording { folder, timeout, most_findings }) => {
                format!(
                    "{PREFIX}record,{},{most_findings},{}",
                    timeout.as_millis(),
                    folder.display()
                )
            }
        }
    }

    pub fn of_this_process() -> Option<Self> {
        std::env::args_os().find_map(|argument| Self::parse(argument.to_str()?))
    }

    fn parse(argument: &str) -> Option<Self> {
        let task = argument.strip_prefix(PREFIX)?;
        match task.split_once(',').unwrap_or((task, "")) {
            ("describe", folder) => Some(Self::Describe(folder.into())),
            ("answer", _) => Some(Self::Answer),
            ("answer-on-larger-stack", _) => Some(Self::AnswerOnLargerStack),
            ("record", rest) => {
                let mut fields = rest.splitn(3, ',');
                let timeout = Duration::from_millis(fields.next()?.parse().ok()?);
                let most_findings = fields.next()?.parse().ok()?;
                Some(Self::Record(Recording {
                    folder: fields.next()?.into(),
                    timeout,
                    most_findings,
                }))
            }
            _ => None,
        }
    }
}

impl Recording {
    /// The findings so far, in the form of known differences. A restarted target reads them as such.
    pub fn findings(&self) -> PathBuf {
        self.folder.join("findings")
    }

    /// While a target sorts a failure, the text that it is trying stands in a file here. libFuzzer
    /// would put a crash on that text down to its own input.
    pub fn probes(&self) -> PathBuf {
        self.folder.join("probes")
    }
}

/// Writes a file whole or not at all, though the process may be killed at any time.
pub fn write_whole(path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    let staged = path.with_file_name(format!(".{}", std::process::id()));
    std::fs::write(&staged, bytes)?;
    std::fs::rename(staged, path)
}
