//! `sentential analyze`.

use std::path::PathBuf;

use super::options::ReadArgs;
use super::{Context, Status};
use crate::base::diagnostic::Result;
use crate::base::words::{count, some_of};
use crate::parser::{Kind, Lookahead, Tables};
use crate::report::grid::Format;
use crate::report::{STRONG, sets, table};

/// Show a grammar's sets (nullable, FIRST, FOLLOW, PREDICT) and the classes that it is in
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sentential analyze grammars/expressions.cfg
  echo 'S -> aSb | ab' | sentential analyze -
  sentential analyze gram.y --json")]
pub struct Args {
    /// The grammar, or - for standard input
    grammar: PathBuf,
    /// Show the sets even for a large grammar
    #[arg(long)]
    sets: bool,
    #[command(flatten)]
    read: ReadArgs,
}

/// With more rules than this, the sets would bury the rest.
const MOST_RULES_SHOWN: usize = 150;

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    let tables = args.read.load(&args.grammar, context)?;
    let (cfg, out) = (tables.cfg(), &mut context.out);
    if context.json {
        out.json(sets::json(&tables));
        return Ok(Status::Holds);
    }
    let sizes = [
        (cfg.rule_count(), "rule"),
        (cfg.nonterminal_count(), "nonterminal"),
        (cfg.alphabet().count(), "terminal"),
    ];
    out.line(format_args!(
        "{}; the start symbol is {}\n",
        sizes.map(|(number, noun)| count(number, noun)).join(", "),
        cfg[cfg.start()].label
    ));
    if args.sets || cfg.rule_count() <= MOST_RULES_SHOWN {
        out.line(sets::grid(cfg, tables.sets()).render(Format::Text));
        out.line(sets::predict_grid(cfg, tables.sets()).render(Format::Text));
    } else {
        out.note("the sets of a grammar this large are shown with --sets");
    }
    for kind in Kind::ALL {
        let answer =
            tables.class(kind).map_or("unknown", |member| if member { "yes" } else { "no" });
        out.line(
            format!("{STRONG}{kind:<8}{STRONG:#} {answer:<4} {}", detail(&tables, kind)).trim_end(),
        );
    }
    out.line(format_args!(
        "{STRONG}LL(k){STRONG:#}    {}",
        match tables.least_lookahead() {
            Lookahead::Least(k) => format!("yes  LL({k}) is the least"),
            Lookahead::MoreThanThree => "no   for k up to 3".to_owned(),
            Lookahead::Unknown => "unknown: the test for k up to 3 reached its limit".to_owned(),
        }
    ));
    let recursive: Vec<_> = cfg
        .left_recursive()
        .concat()
        .into_iter()
        .filter(|&symbol| cfg[symbol].role == crate::grammar::Role::Written)
        .collect();
    if !recursive.is_empty() {
        out.line(format_args!(
            "\nLeft-recursive: {}",
            some_of(recursive.iter().map(|&symbol| &cfg[symbol].label), ", ", 12)
        ));
    }
    Ok(Status::Holds)
}

fn detail(tables: &Tables, kind: Kind) -> String {
    let detail = match kind {
        Kind::Ll1 => tables.ll().map(|table| match table.conflicts().len() {
            0 => "no conflicts".to_owned(),
            conflicts => count(conflicts, "conflict"),
        }),
        _ => tables.lr(kind).map(|table| {
            format!(
                "{}, {}",
                count(table.automaton().state_count(), "state"),
                table::lr_conflicts(&table)
            )
        }),
    };
    detail.unwrap_or_else(|limit| limit.to_string())
}
