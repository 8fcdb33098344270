//! `sentential diff`.

mod revision;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::context::Context;
use super::options::ReadArgs;
use super::status::Status;
use crate::base::diagnostic::{Error, Result};
use crate::diff::{self, Both, Comparison, Rename, Scope, Side};
use crate::notation::{self, load};
use crate::parser::Tables;
use crate::report::diff::Report;

/// See whether a change to a grammar changed its language
#[derive(clap::Args)]
#[command(after_help = "\
Verdicts:
  equivalent   proved (exit 0)
  same-up-to   no difference among all sentences up to a length, or in the samples beyond (exit 0)
  different    each text that only one side accepts, for each separate change (exit 1)
  regrouped    the same sentences, but one has another tree (exit 1)
  undecided    something that bears on the language changed, and could not be compared (exit 2)

Examples:
  sentential diff grammars/expressions.cfg grammars/expressions-ll1.cfg
  sentential diff origin/main:src/gram.y src/gram.y
  sentential diff v1.0:Query.g4 Query.g4 --allow gains --format markdown
  sentential diff HEAD:gram.y gram.y --old-lexicon HEAD:scan.l --lexicon scan.l")]
pub struct Args {
    /// The grammar before the change: a file, REV:path for one in git, or - for standard input
    old: PathBuf,
    /// The grammar after it, in any notation
    new: PathBuf,
    /// Let this kind of change pass
    #[arg(long, value_name = "KIND")]
    allow: Option<Allowed>,
    /// Take two tokens for one. May be repeated
    #[arg(long, value_name = "OLD=NEW", value_parser = rename)]
    rename: Vec<Rename>,
    /// How to print the report
    #[arg(long, default_value = "text", conflicts_with = "json")]
    format: Layout,
    /// Without a proof, compare every sentence of up to so many tokens
    #[arg(long, value_name = "N", default_value_t = diff::Options::default().max_length)]
    max_length: usize,
    /// Compare how the rules group tokens too, and not only what precedence decides
    #[arg(long)]
    trees: bool,
    /// Compare only the rules' languages: no token patterns, code, parsers or trees
    #[arg(long, conflicts_with = "trees")]
    rules_only: bool,
    #[command(flatten)]
    read: ReadArgs,
    /// The old grammar's start rule, where it is not that of --start
    #[arg(long, value_name = "RULE")]
    old_start: Option<String>,
    /// The old grammar's lexicon, where it is not that of --lexicon. May be repeated
    #[arg(long, value_name = "FILE")]
    old_lexicon: Vec<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Allowed {
    /// Fail only if the new grammar loses or regroups something
    Gains,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Layout {
    Text,
    /// A comment for a pull request
    #[value(alias = "md")]
    Markdown,
}

/// A name may hold `=` inside quotes, as `'=='=EQ` does.
fn rename(value: &str) -> Result<Rename, &'static str> {
    let quote = value.chars().next().filter(|c| ['\'', '"'].contains(c));
    let from = quote.and_then(|quote| Some(value[1..].find(quote)? + 1)).unwrap_or(0);
    match value[from..].find('=').map(|at| (&value[..from + at], &value[from + at + 1..])) {
        Some((old, new)) if !old.is_empty() && !new.is_empty() => {
            Ok(Both { old: old.to_owned(), new: new.to_owned() })
        }
        _ => Err("give the token's old name and its new one, as in REF=REF_P"),
    }
}

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    let paths = Both { old: &args.old, new: &args.new };
    if paths.all(|path| *path == Path::new("-")) {
        return Err(Error::new("only one of the grammars can come from standard input"));
    }
    let (old, new) = (args.load(Side::Old, context)?, args.load(Side::New, context)?);
    let scope = match (args.rules_only, args.trees) {
        (true, _) => Scope::Rules,
        (_, true) => Scope::Trees,
        _ => Scope::Behaviour,
    };
    let options = diff::Options { max_length: args.max_length, scope, seed: context.seed };
    let comparison = diff::compare_renamed(&old, &new, &args.rename, &options)?;
    let names = Both::each(|side| load::name(paths[side]));
    let report = Report {
        comparison: &comparison,
        cfgs: Both { old: old.cfg(), new: new.cfg() },
        names: Both::each(|side| names[side].as_str()),
    };
    if context.json {
        context.out.json(report.json());
    } else if args.format == Layout::Markdown {
        context.out.text(report.markdown());
    } else {
        context.out.text(report.text());
    }
    Ok(status(&comparison, args.allow))
}

fn status(comparison: &Comparison, allowed: Option<Allowed>) -> Status {
    let sides = if allowed == Some(Allowed::Gains) { &[Side::Old][..] } else { &Side::BOTH };
    if comparison.regrouping.is_some() || sides.iter().any(|&side| comparison.has_changes(side)) {
        Status::Finding
    } else if sides.iter().any(|&side| comparison.has_doubts(side)) {
        Status::Failed
    } else {
        Status::Holds
    }
}

impl Args {
    fn load(&self, side: Side, context: &mut Context) -> Result<Arc<Tables>> {
        let is_old = side == Side::Old;
        let limits = context.limits;
        let mut notes = Vec::new();
        let lexicons = if is_old && !self.old_lexicon.is_empty() {
            &self.old_lexicon
        } else {
            &self.read.lexicon
        };
        let options = notation::Options {
            notation: self.read.notation,
            start: self.old_start.clone().filter(|_| is_old).or_else(|| self.read.start.clone()),
            lexicons: lexicons
                .iter()
                .map(|path| revision::source(path, &limits, &mut notes))
                .collect::<Result<_>>()?,
            limits,
        };
        let source =
            revision::source(if is_old { &self.old } else { &self.new }, &limits, &mut notes)?;
        let loaded = notation::read_among(&source, &options, &revision::SameRevision)?;
        context.out.grammar_notes(&[notes, loaded.notes].concat());
        Ok(Arc::new(Tables::new(loaded.cfg, limits)))
    }
}
