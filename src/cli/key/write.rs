//! `sentential key write`.

use std::path::PathBuf;

use crate::base::diagnostic::{Error, Result};
use crate::cli::context::Context;
use crate::cli::options::ReadArgs;
use crate::cli::status::Status;
use crate::key;
use crate::lexer::Lexer;
use crate::parser::token_names::Names;
use crate::report::grid::Format;
use crate::report::key as report;

/// Print a worked key for a grammar: sets, item sets, tables, classes, derivations and traces
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sentential key write grammars/expressions.cfg --input 'id + id * id' > key.md
  sentential key write grammars/prefix.cfg --format latex > key.tex")]
pub struct Args {
    /// The grammar, or - for standard input
    grammar: PathBuf,
    /// A text to derive and trace, or the names of its tokens. May be repeated
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    input: Vec<String>,
    /// The format of the key
    #[arg(long, default_value = "markdown")]
    format: Layout,
    #[command(flatten)]
    read: ReadArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Layout {
    Markdown,
    Latex,
}

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    let tables = args.read.load_context_free(&args.grammar, "an answer key", context)?;
    let (mut lexer, names) = (Lexer::new(tables.cfg()), Names::new(tables.cfg()));
    let mut tokens = |text: &String| {
        let lexed = lexer.lex(text);
        match (lexed.error, names.lex(text, &mut lexer)) {
            (None, _) => Ok(lexed.tokens),
            (_, named) if named.error.is_none() => Ok(named.tokens),
            (Some(at), _) => Err(Error::new(format!(
                "in the input `{text}`, no token starts at `{}`",
                &text[at..]
            ))),
        }
    };
    let inputs = args.input.iter().map(&mut tokens).collect::<Result<Vec<_>>>()?;
    let format = if args.format == Layout::Latex { Format::Latex } else { Format::Markdown };
    let title = args
        .grammar
        .file_name()
        .filter(|name| *name != "-")
        .map_or("the grammar below".into(), |name| name.to_string_lossy());
    let worked = key::write::WorkedKey::new(&tables, &inputs)?;
    context.out.diagnostics(&worked.notes);
    let key = report::worked_key(&title, &worked, format)?;
    if context.json {
        context.out.json(serde_json::json!({ "key": key }));
    } else {
        context.out.raw(key.as_bytes());
    }
    Ok(Status::Holds)
}
