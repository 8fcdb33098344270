//! The command line: one small file a command.

mod analyze;
mod check;
mod completions;
mod context;
mod diff;
mod fuzz;
mod generate;
mod key;
mod lexicon;
mod man;
mod options;
mod output;
mod parse;
mod program;
mod progress;
mod report;
mod shrink;
mod status;
mod table;
mod test;
mod transform;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::base::diagnostic::Result;
use context::Context;
use options::LimitArgs;
use output::Output;
use status::Status;

/// Grammars and patterns are read recursively, to a depth that `--max-nesting` can raise.
const STACK: usize = 32 << 20;

/// Test and fuzz context-free grammars and their parsers.
#[derive(Parser)]
#[command(
    name = "sentential",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  sentential check grammars                       Test every parser of every grammar in a folder
  sentential table expr.cfg --kind slr            Print a parse table
  sentential test json.cfg -- ./my-parser {}      Find where a program is wrong
  sentential diff HEAD:gram.y gram.y              See whether a change altered the language
  sentential key check course/                    Check answer keys

Exit codes: 0 all holds, 1 a finding, 2 the job could not be done."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON object a line
    #[arg(long, global = true, help_heading = "Common options")]
    json: bool,
    /// The seed of every random choice: a number, or `random`
    #[arg(
        long,
        global = true,
        default_value = "0",
        value_name = "N|random",
        help_heading = "Common options"
    )]
    seed: options::Seed,
    /// Threads to use [default: all cores]
    #[arg(long, short, global = true, value_name = "N", help_heading = "Common options")]
    jobs: Option<std::num::NonZeroUsize>,
    #[command(flatten)]
    limits: LimitArgs,
}

#[derive(Subcommand)]
enum Command {
    Check(check::Args),
    Analyze(analyze::Args),
    Table(table::Args),
    Parse(parse::Args),
    Generate(generate::Args),
    Lexicon(lexicon::Args),
    Test(test::Args),
    Shrink(shrink::Args),
    Diff(diff::Args),
    Transform(transform::Args),
    Key(key::Args),
    Fuzz(fuzz::Args),
    Report(report::Args),
    Completions(completions::Args),
    Man(man::Args),
}

impl Command {
    /// Whether it prints a verdict on a grammar, and not data for another program.
    fn prints_a_verdict(&self) -> bool {
        match self {
            Self::Check(_) | Self::Analyze(_) | Self::Parse(_) | Self::Test(_) | Self::Diff(_) => {
                true
            }
            Self::Table(args) => args.is_for_reading(),
            _ => false,
        }
    }

    fn run(&self, context: &mut Context) -> Result<Status> {
        match self {
            Self::Check(args) => check::run(args, context),
            Self::Analyze(args) => analyze::run(args, context),
            Self::Table(args) => table::run(args, context),
            Self::Parse(args) => parse::run(args, context),
            Self::Generate(args) => generate::run(args, context),
            Self::Lexicon(args) => lexicon::run(args, context),
            Self::Test(args) => test::run(args, context),
            Self::Shrink(args) => shrink::run(args, context),
            Self::Fuzz(args) => fuzz::run(args, context),
            Self::Completions(args) => Ok(completions::run(args, Cli::command(), context)),
            Self::Man(args) => man::run(args, Cli::command(), context),
            Self::Report(args) => report::run(args, context),
            Self::Diff(args) => diff::run(args, context),
            Self::Transform(args) => transform::run(args, context),
            Self::Key(args) => key::run(args, context),
        }
    }
}

/// Runs the program.
pub fn main() -> ExitCode {
    if let Some(code) = fuzz::act_as_rustc_wrapper() {
        return code;
    }
    let cli = Cli::parse();
    let run = || {
        let mut context = Context {
            json: cli.json,
            seed: cli.seed.resolve(),
            limits: cli.limits.limits(),
            out: Output::new(),
        };
        let status = cli.command.run(&mut context).unwrap_or_else(|error| {
            context.out.diagnostics(error.diagnostics());
            Status::Failed
        });
        if cli.command.prints_a_verdict() && !cli.json && status != Status::Failed {
            let doubts = crate::report::doubt::lines(context.out.doubts());
            context.out.text(doubts);
        }
        context.out.finish(status)
    };
    let threads = cli.jobs.map_or(0, |jobs| jobs.get().min(256));
    let pool =
        |stack| rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(stack).build();
    // Where address space is limited, many large stacks may be refused.
    let status = match pool(STACK).or_else(|_| pool(STACK / 16)) {
        Ok(pool) => pool.install(run),
        Err(_) => run(),
    };
    ExitCode::from(status as u8)
}
