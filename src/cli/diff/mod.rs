//! `sentential diff`.

mod revision;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::options::ReadArgs;
use super::{Context, Status};
use crate::base::diagnostic::{Error, Result};
use crate::diff::{self, Both, Scope, Side, Verdict};
use crate::notation::{self, load};
use crate::parser::Tables;
use crate::report::diff::Report;

/// See whether a change to a grammar changed its language
#[derive(clap::Args)]
#[command(after_help = "\
Verdicts:
  equivalent   proved (exit 0)
  same-up-to   no difference among all sentences up to a length, or in the samples beyond (exit 0)
  different    a sentence that only one side accepts (exit 1)
  regrouped    the same sentences, but one has another tree (exit 1)

Examples:
  sentential diff grammars/expressions.cfg grammars/expressions-ll1.cfg
  sentential diff origin/main:src/gram.y src/gram.y
  sentential diff HEAD:gram.y gram.y --old-lexicon HEAD:scan.l --lexicon scan.l")]
pub struct Args {
    /// The grammar before the change: a file, REV:path for one in git, or - for standard input
    old: PathBuf,
    /// The grammar after it, in any notation
    new: PathBuf,
    /// Without a proof, compare every sentence of up to so many tokens
    #[arg(long, value_name = "N", default_value_t = diff::Options::default().max_length)]
    max_length: usize,
    /// Compare how the rules group tokens too, and not only what precedence decides
    #[arg(long)]
    trees: bool,
    /// Compare only the rules' languages: no token patterns, parsers or trees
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
    let comparison = diff::compare(&old, &new, &options)?;
    let names = Both::each(|side| load::name(paths[side]));
    let report = Report {
        comparison: &comparison,
        cfgs: Both { old: old.cfg(), new: new.cfg() },
        names: Both::each(|side| names[side].as_str()),
    };
    if context.json {
        context.out.json(report.json());
    } else {
        context.out.text(report.text());
    }
    Ok(Status::finding_if(matches!(comparison.verdict, Verdict::Different | Verdict::Regrouped)))
}

impl Args {
    fn load(&self, side: Side, context: &mut Context) -> Result<Arc<Tables>> {
        let (is_old, limits, mut notes) = (side == Side::Old, context.limits, Vec::new());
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
        context.out.diagnostics(&[notes, loaded.notes].concat());
        Ok(Arc::new(Tables::new(loaded.cfg, limits)))
    }
}
