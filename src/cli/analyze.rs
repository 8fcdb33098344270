//! `sentential analyze`.

use std::path::PathBuf;

use super::context::Context;
use super::options::ReadArgs;
use super::status::Status;
use crate::base::diagnostic::Result;
use crate::base::wording::{count, some_of};
use crate::grammar::Cfg;
use crate::lexer::PlainTexts;
use crate::parser::explain::{self, Explanation};
use crate::parser::{Kind, Lookahead, Tables};
use crate::report::grid::Format;
use crate::report::{self, STRONG, sets, table};

/// Show a grammar's sets (nullable, FIRST, FOLLOW, PREDICT), its classes, and why it has conflicts
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sentential analyze grammars/expressions.cfg
  sentential analyze grammars/dangling-else.cfg --ambiguity
  echo 'S -> aSb | ab' | sentential analyze -
  sentential analyze gram.y --json")]
pub struct Args {
    /// The grammar, or - for standard input
    grammar: PathBuf,
    /// Show the sets even for a large grammar
    #[arg(long)]
    sets: bool,
    /// Look for a shortest sentence with two trees, and exit with 1 if there is one
    #[arg(long)]
    ambiguity: bool,
    #[command(flatten)]
    explain: ExplainArgs,
    #[command(flatten)]
    read: ReadArgs,
}

/// How much to say of conflicts.
#[derive(clap::Args)]
pub struct ExplainArgs {
    /// Explain every conflict, and not one of each group
    #[arg(long)]
    all_conflicts: bool,
    #[command(flatten)]
    pub search: SearchArgs,
}

#[derive(clap::Args)]
pub struct SearchArgs {
    /// Steps for the examples of one table's conflicts, and for one search for ambiguity
    #[arg(long = "search-steps", value_name = "N", default_value_t = explain::DEFAULT_STEPS)]
    pub steps: usize,
}

impl ExplainArgs {
    pub(super) fn print(&self, context: &mut Context, cfg: &Cfg, explanations: &[Explanation]) {
        for explanation in explanations {
            let text = report::explain::text(cfg, explanation, self.all_conflicts);
            context.out.text(format_args!("\n{text}"));
        }
    }
}

pub fn explanations_json(cfg: &Cfg, explanations: &[Explanation]) -> serde_json::Value {
    let texts = PlainTexts::new(cfg, explanations.iter().flat_map(Explanation::sentences));
    report::explain::json::explanations(cfg, explanations, &texts)
}

/// With more rules than this, the sets would bury the rest.
const MOST_RULES_SHOWN: usize = 150;

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    let tables = args.read.load_context_free(&args.grammar, "`analyze`", context)?;
    let (cfg, steps) = (tables.cfg(), args.explain.search.steps);
    let explanations = explain::overview(&tables, steps);
    let mut object = context.json.then(|| sets::json(&tables));
    if let Some(object) = &mut object {
        object["explanations"] = explanations_json(cfg, &explanations);
    } else {
        describe(args, context, &tables);
        args.explain.print(context, cfg, &explanations);
    }
    let mut status = Status::Holds;
    if args.ambiguity {
        let ambiguity = explain::ambiguity(&tables, &explanations, steps)?;
        status = Status::finding_if(ambiguity.any.witness().is_some());
        match &mut object {
            Some(object) => {
                let texts = PlainTexts::new(cfg, ambiguity.sentences());
                report::explain::json::add_ambiguity(object, cfg, &ambiguity, &texts);
            }
            None => context.out.text(report::explain::ambiguity_text(cfg, &ambiguity)),
        }
    }
    if let Some(object) = object {
        context.out.json(object);
    }
    Ok(status)
}

/// The sets and the classes.
fn describe(args: &Args, context: &mut Context, tables: &Tables) {
    let (cfg, out) = (tables.cfg(), &mut context.out);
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
            format!("{STRONG}{kind:<8}{STRONG:#} {answer:<4} {}", detail(tables, kind)).trim_end(),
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
