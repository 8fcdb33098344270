//! The options of `check`.

use std::path::{Path, PathBuf};

use crate::cli::options::{ReadArgs, RunArgs};
use crate::parser::Kind;
use crate::report::sentence::shell_word;

/// Run every parser of a grammar against its derivations and an Earley parser
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sentential check grammars
  sentential check grammars/lr1-not-lalr.cfg --parser lalr --deny lost
  sentential check gram.y --parser lalr --deny conflicts --time 30s
  sentential check grammars/json.cfg --cases 1000000 --shard 2/4 --json

A sentence that a table with conflicts rejects is lost, and so is one that pest's order or greed
rules out. That is reported, and fails the check only with --deny lost.
Failures are saved under corpus/<grammar>/, and replayed first the next time.")]
pub struct Args {
    /// Grammars, folders of them, or - for standard input
    #[arg(required = true, value_name = "GRAMMAR|DIR")]
    pub(super) grammars: Vec<PathBuf>,
    /// Run just this parser beside Earley. May be repeated [default: all]
    #[arg(long, value_name = "KIND", value_delimiter = ',')]
    pub(super) parser: Vec<Kind>,
    /// Fail on this too. May be repeated
    #[arg(long, value_delimiter = ',')]
    pub(super) deny: Vec<Deny>,
    /// Show every finding of every grammar
    #[arg(long, short)]
    pub(super) verbose: bool,
    #[command(flatten)]
    pub(super) run: RunArgs,
    #[command(flatten)]
    pub(super) read: ReadArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Deny {
    /// A conflict that precedence leaves, or another number of them than `%expect` gives
    Conflicts,
    /// A sentence that a resolved table rejects, other than through %nonassoc, or that pest's order or greed loses
    Lost,
}

impl Args {
    /// `sentential parse GRAMMAR`, with the options that it was read with.
    pub(super) fn parse_command(&self, path: &Path) -> String {
        format!(
            "sentential parse {}{}",
            shell_word(&path.display().to_string()),
            self.read.as_flags()
        )
    }
}
