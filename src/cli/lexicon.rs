//! `sentential lexicon`.

use std::path::PathBuf;

use super::context::Context;
use super::options::ReadArgs;
use super::status::Status;
use crate::base::diagnostic::Result;
use crate::lexer::Spellings;
use crate::report;

/// List each token's spelling and its source, and print lines to fill in for the rest
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sentential lexicon grammars/statements.y
  sentential lexicon gram.y --lexicon scan.l --lexicon kwlist.h
  sentential lexicon gram.y --lexicon scan.l --missing > more.lex")]
pub struct Args {
    /// The grammar, or - for standard input
    grammar: PathBuf,
    /// Print only the lines to fill in
    #[arg(long)]
    missing: bool,
    #[command(flatten)]
    read: ReadArgs,
}

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    let tables = args.read.load_context_free(&args.grammar, "`lexicon`", context)?;
    let (cfg, spellings) = (tables.cfg(), Spellings::new(tables.cfg()));
    if context.json {
        context.out.json(report::lexicon::json(cfg, &spellings));
    } else if args.missing {
        context.out.text(report::lexicon::lines_to_fill(cfg, &spellings));
    } else {
        context.out.text(report::lexicon::text(cfg, &spellings));
    }
    Ok(Status::Holds)
}
