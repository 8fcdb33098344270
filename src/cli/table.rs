//! `sentential table`.

use std::path::PathBuf;

use super::options::ReadArgs;
use super::{Context, Status};
use crate::base::diagnostic::Result;
use crate::grammar::Cfg;
use crate::parser::Kind;
use crate::report::grid::{Format, Grid};
use crate::report::table;

/// Print a parse table
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sentential table grammars/expressions.cfg --kind slr
  sentential table grammars/declarations.cfg --kind ll1 --format markdown
  sentential table gram.y --kind lalr --summary")]
pub struct Args {
    /// The grammar, or - for standard input
    grammar: PathBuf,
    /// The kind of table
    #[arg(long, default_value = "lalr")]
    kind: Kind,
    /// Print only the numbers of rules, states and conflicts
    #[arg(long)]
    summary: bool,
    /// How to lay the table out
    #[arg(long, default_value = "text")]
    format: Layout,
    #[command(flatten)]
    read: ReadArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Layout {
    Text,
    Markdown,
    Latex,
    Csv,
}

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    let tables = args.read.load(&args.grammar, context)?;
    let cfg = tables.cfg();
    match (args.kind, context.json) {
        (Kind::Ll1, true) => {
            let ll = tables.ll()?;
            print_json(args, context, table::ll_summary_json(cfg, &ll), || {
                table::ll_rows_json(cfg, &ll)
            });
        }
        (Kind::Ll1, false) => {
            let ll = tables.ll()?;
            print(args, context, cfg, &table::ll_summary(cfg, &ll), || table::ll_grid(cfg, &ll));
        }
        (kind, true) => {
            let lr = tables.lr(kind)?;
            print_json(args, context, table::lr_summary_json(cfg, &lr), || {
                table::lr_rows_json(cfg, &lr)
            });
        }
        (kind, false) => {
            let lr = tables.lr(kind)?;
            print(args, context, cfg, &table::lr_summary(cfg, &lr), || table::lr_grid(cfg, &lr));
        }
    }
    Ok(Status::Holds)
}

fn print_json(
    args: &Args,
    context: &mut Context,
    mut summary: serde_json::Value,
    rows: impl FnOnce() -> serde_json::Value,
) {
    if !args.summary {
        summary["rows"] = rows();
    }
    context.out.json(summary);
}

fn print(
    args: &Args,
    context: &mut Context,
    cfg: &Cfg,
    summary: &str,
    grid: impl FnOnce() -> Grid,
) {
    let out = &mut context.out;
    match args.format {
        _ if args.summary => out.line(summary),
        Layout::Text => {
            let width = cfg.rule_count().to_string().len();
            cfg.rules().for_each(|(id, _)| {
                out.line(format_args!("{:>width$}  {}", id.number(), cfg.show_rule(id)))
            });
            out.line(format_args!("\n{}\n{summary}", grid().render(Format::Text)));
        }
        Layout::Markdown => out.text(grid().render(Format::Markdown)),
        Layout::Latex => out.text(grid().render(Format::Latex)),
        Layout::Csv => out.text(grid().render(Format::Csv)),
    }
}
