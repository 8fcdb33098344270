//! `sentential table`.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::analyze::{ExplainArgs, explanations_json};
use super::context::Context;
use super::options::ReadArgs;
use super::status::Status;
use crate::base::diagnostic::{Error, Result};
use crate::base::wording::count;
use crate::grammar::{Cfg, Dialect};
use crate::parser::descent::{self, Language};
use crate::parser::explain::{self, Explanation};
use crate::parser::lr::Compact;
use crate::parser::{Kind, Tables, table_text};
use crate::report::grid::{Format, Grid};
use crate::report::{page, table};

/// Print a parse table and explain its conflicts; or its item sets, its automaton or a recursive-descent parser
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sentential table grammars/expressions.cfg --kind slr
  sentential table grammars/expressions.cfg --kind slr --compact --format markdown
  sentential table grammars/lalr-not-slr.cfg --kind lalr --items
  sentential table grammars/expressions.cfg --kind lr0 --format dot | dot -Tsvg > lr0.svg
  sentential table grammars/json.cfg --kind ll1 --format python > parser.py
  sentential table gram.y --kind lalr --summary")]
pub struct Args {
    /// The grammar, or - for standard input
    grammar: PathBuf,
    /// The kind of table [default: lalr; lr1 where `%define lr.type` asks for more; ll1 for a program]
    #[arg(long)]
    kind: Option<Kind>,
    /// Drop the states that only reduce (L6 takes the symbol and reduces by rule 6), and add a default column
    #[arg(long)]
    compact: bool,
    /// Print the item sets and the viable-prefix automaton, in the table's place
    #[arg(long, conflicts_with_all = ["summary", "compact"])]
    items: bool,
    /// Print only the numbers of rules, states and conflicts
    #[arg(long)]
    summary: bool,
    /// How to lay it out
    #[arg(long, default_value = "text")]
    format: Layout,
    #[command(flatten)]
    explain: ExplainArgs,
    #[command(flatten)]
    read: ReadArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Layout {
    Text,
    Markdown,
    Latex,
    Csv,
    /// The LR automaton, for Graphviz
    Dot,
    /// A recursive-descent parser in Rust
    Rust,
    /// The same in C
    C,
    /// The same in Python
    Python,
}

impl Args {
    pub fn is_for_reading(&self) -> bool {
        self.format == Layout::Text
    }
}

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    let language = match args.format {
        Layout::Rust => Some(Language::Rust),
        Layout::C => Some(Language::C),
        Layout::Python => Some(Language::Python),
        _ => None,
    };
    let mut kind = args.kind.unwrap_or(if language.is_some() { Kind::Ll1 } else { Kind::Lalr });
    if kind == Kind::Ll1 && (args.compact || args.items) {
        return Err(Error::new(
            "--compact and --items need an LR table: --kind lr0, slr, lalr or lr1",
        ));
    }
    if args.format == Layout::Dot && (kind == Kind::Ll1 || args.compact) {
        return Err(Error::new(
            "--format dot draws a whole LR automaton: use --kind lr0, slr, lalr or lr1, without --compact",
        ));
    }
    if kind != Kind::Ll1 && language.is_some() {
        return Err(Error::new(
            "a recursive-descent parser is printed from the LL(1) table: use --kind ll1",
        ));
    }
    let tables = args.read.load_context_free(&args.grammar, "a parse table", context)?;
    if args.kind.is_none() && kind == Kind::Lalr && tables.cfg().dialect() == Dialect::Ielr {
        kind = kind_for_ielr(&tables, context);
    }
    match language.map(|language| descent::print(&tables, language)).transpose()? {
        Some(program) if context.json => {
            context.out.json(json!({ "kind": kind.key(), "program": program }))
        }
        Some(program) => context.out.text(program),
        None => tabulate(args, context, &tables, kind)?,
    }
    Ok(Status::Holds)
}

/// Bison's IELR parser is the LALR one unless that has contested cells, and then acts as LR(1)'s.
fn kind_for_ielr(tables: &Tables, context: &mut Context) -> Kind {
    if tables.class(Kind::Lalr) == Some(true) {
        return Kind::Lalr;
    }
    if tables.lr(Kind::Lr1).is_ok() {
        context.out.note("`%define lr.type` asks for more than LALR, so this is the LR(1) table");
        return Kind::Lr1;
    }
    context.out.note(
        "the LR(1) table passes a limit, so this is the LALR table, whose conflicts `%define lr.type` may remove",
    );
    Kind::Lalr
}

/// The table, and below it or in its object why it has conflicts.
fn tabulate(args: &Args, context: &mut Context, tables: &Tables, kind: Kind) -> Result<()> {
    let object = match kind {
        Kind::Ll1 => predictive(args, context, tables)?,
        _ => shift_reduce(args, context, tables, kind)?,
    };
    let explains = !args.summary && (context.json || args.format == Layout::Text);
    let mut explanations: Vec<Explanation> = Vec::new();
    if explains && tables.class(kind) != Some(true) {
        match explain::explain(tables, kind, args.explain.search.steps) {
            Ok(found) => explanations.extend(Some(found).filter(|found| !found.groups.is_empty())),
            Err(limit) => {
                context.out.note(format_args!("the conflicts are not explained: {}", limit.message))
            }
        }
    }
    match object {
        Some(mut object) => {
            if explains {
                object["explanations"] = explanations_json(tables.cfg(), &explanations);
            }
            context.out.json(object);
        }
        None => args.explain.print(context, tables.cfg(), &explanations),
    }
    Ok(())
}

/// Prints the table, or with `--json` gives its object.
fn predictive(args: &Args, context: &mut Context, tables: &Tables) -> Result<Option<Value>> {
    let (cfg, ll) = (tables.cfg(), tables.ll()?);
    if context.json {
        let mut object = table::ll_summary_json(cfg, &ll);
        if !args.summary {
            object["rows"] = table::ll_rows_json(cfg, &ll);
        }
        return Ok(Some(object));
    }
    print(args, context, cfg, &table::ll_summary(cfg, &ll), || table::ll_grid(cfg, &ll));
    Ok(None)
}

fn shift_reduce(
    args: &Args,
    context: &mut Context,
    tables: &Tables,
    kind: Kind,
) -> Result<Option<Value>> {
    let (cfg, lr) = (tables.cfg(), tables.lr(kind)?);
    let compact = args.compact.then(|| Compact::new(cfg, lr.clone()));
    let items = args.items.then(|| table_text::item_sets(cfg, tables.sets(), &lr));
    if context.json {
        let mut object = table::lr_summary_json(cfg, &lr);
        if let Some(compact) = &compact {
            object["states"] = json!(compact.states().count());
        }
        for items in items.iter() {
            object["items"] = table::items_json(items);
        }
        if !args.summary {
            object["rows"] = compact.map_or_else(
                || table::lr_rows_json(cfg, &lr),
                |compact| table::compact_rows_json(cfg, &compact),
            );
        }
        return Ok(Some(object));
    }
    let summary = table::lr_summary(cfg, &lr);
    match (items, compact) {
        _ if args.format == Layout::Dot && !args.summary => {
            context.out.text(page::dot(tables, &lr))
        }
        (Some(items), _) if args.format == Layout::Text => {
            context.out.line(table::items_text(&items) + &summary)
        }
        (Some(items), _) => print(args, context, cfg, &summary, || table::items_grid(&items)),
        (_, Some(compact)) => {
            let summary =
                format!("{summary}; compacted to {}", count(compact.states().count(), "state"));
            print(args, context, cfg, &summary, || table_text::compact(cfg, &compact).into());
        }
        _ => print(args, context, cfg, &summary, || table::lr_grid(cfg, &lr)),
    }
    Ok(None)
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
        Layout::Markdown => out.text(grid().render(Format::Markdown)),
        Layout::Latex => out.text(grid().render(Format::Latex)),
        Layout::Csv => out.text(grid().render(Format::Csv)),
        _ => {
            let width = cfg.rule_count().to_string().len();
            for (id, _) in cfg.rules() {
                out.line(format_args!("{:>width$}  {}", id.number(), cfg.show_rule(id)))
            }
            out.line(format_args!("\n{}\n{summary}", grid().render(Format::Text)));
        }
    }
}
