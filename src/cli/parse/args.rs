//! The options of `parse`.

use std::path::PathBuf;

use crate::cli::options::ReadArgs;

/// Parse text, and show its tree, its derivations or the parser's steps
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sentential parse grammars/expressions.cfg --input 'id + id * id' --tree
  sentential parse grammars/expressions.cfg --input 'id * (id' --parser slr --trace
  sentential parse grammars/json.cfg data/*.json --coverage
  sentential parse gram.y --tokens --input 'SELECT ICONST'")]
pub struct Args {
    /// The grammar, or - for standard input
    pub(super) grammar: PathBuf,
    /// The files to parse [default: standard input]
    pub(super) files: Vec<PathBuf>,
    /// A text to parse. May be repeated
    #[arg(long, short, value_name = "TEXT", allow_hyphen_values = true)]
    pub(super) input: Vec<String>,
    /// Make each line an input, an empty line too
    #[arg(long)]
    pub(super) lines: bool,
    /// Take terminal names separated by spaces, in place of text
    #[arg(long)]
    pub(super) tokens: bool,
    /// The parser to run, its conflicts resolved [default: the verdict of the grammar itself]
    #[arg(long, value_name = "KIND|earley", value_parser = ["ll1", "lr0", "slr", "lalr", "lr1", "earley"])]
    pub(super) parser: Option<String>,
    /// Run the compacted form of an LR table [default kind: lalr]
    #[arg(long)]
    pub(super) compact: bool,
    /// Show the stack, the input and the action at each step
    #[arg(long)]
    pub(super) trace: bool,
    /// Show the parse tree
    #[arg(long)]
    pub(super) tree: bool,
    /// Show the leftmost and the rightmost derivation
    #[arg(long)]
    pub(super) derivation: bool,
    /// End with the share of the rules that the accepted inputs use, and the rules that none uses
    #[arg(long)]
    pub(super) coverage: bool,
    #[command(flatten)]
    pub(super) read: ReadArgs,
}
