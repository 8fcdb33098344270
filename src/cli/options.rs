//! The options that several commands share.

use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;
use std::time::{Duration, Instant};

use clap::builder::PossibleValue;

use super::context::Context;
use super::output::Output;
use crate::base::budget::{Budget, Shard};
use crate::base::diagnostic::Result;
use crate::base::limits::Limits;
use crate::notation::{self, Notation, load};
use crate::parser::{Kind, Tables};

/// How to read a grammar.
#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Reading the grammar")]
pub struct ReadArgs {
    /// The grammar's notation [default: from the extension, else from the content]
    #[arg(long)]
    pub notation: Option<Notation>,
    /// The start rule [default: the one that the file names, else its first]
    #[arg(long, value_name = "RULE")]
    pub start: Option<String>,
    /// Spellings for the tokens: a flex file, a keyword table, or lines such as `%token` and `%avoid`. For pest, a further file of the grammar. May be repeated
    #[arg(long, value_name = "FILE")]
    pub lexicon: Vec<PathBuf>,
}

impl ReadArgs {
    pub fn options(&self, context: &mut Context) -> Result<notation::Options> {
        let mut notes = Vec::new();
        let lexicons = self
            .lexicon
            .iter()
            .map(|path| load::source(path, &context.limits, &mut notes))
            .collect::<Result<_>>()?;
        context.out.diagnostics(&notes);
        Ok(notation::Options {
            notation: self.notation,
            start: self.start.clone(),
            lexicons,
            limits: context.limits,
        })
    }

    /// Reads a grammar, and prints its warnings.
    pub fn load(&self, path: &Path, context: &mut Context) -> Result<Arc<Tables>> {
        let loaded = notation::read_file(path, &self.options(context)?)?;
        context.out.forget_grammar();
        context.out.grammar_notes(&loaded.notes);
        Ok(Arc::new(Tables::new(loaded.cfg, context.limits)))
    }

    /// The same for a job that has no meaning for a parsing expression grammar.
    pub fn load_context_free(
        &self,
        path: &Path,
        job: &str,
        context: &mut Context,
    ) -> Result<Arc<Tables>> {
        let tables = self.load(path, context)?;
        tables.cfg().require_context_free(job)?;
        Ok(tables)
    }

    /// These options again, for a command line that a report suggests. It starts with a space.
    pub fn as_flags(&self) -> String {
        let notation =
            self.notation.and_then(|notation| clap::ValueEnum::to_possible_value(&notation));
        let notation = notation.map(|value| ("notation", value.get_name().to_owned()));
        let lexicons = self.lexicon.iter().map(|path| ("lexicon", path.display().to_string()));
        let flags = notation
            .into_iter()
            .chain(self.start.clone().map(|start| ("start", start)))
            .chain(lexicons);
        flags
            .map(|(flag, value)| {
                format!(" --{flag} {}", crate::report::sentence::shell_word(&value))
            })
            .collect()
    }
}

/// How long to run, and where saved cases live.
#[derive(clap::Args)]
pub struct RunArgs {
    /// How many cases to run, beside those of the corpus
    #[arg(long, value_name = "N")]
    cases: Option<usize>,
    /// Run for this long, as in 30s or 5m. The result then depends on the machine
    #[arg(long, value_name = "T", value_parser = duration)]
    time: Option<Duration>,
    /// Run only the Ith of N parts that do not overlap, counting from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// The folder of saved cases, with a folder in it for each grammar
    #[arg(long, value_name = "DIR", default_value = "corpus")]
    pub corpus: PathBuf,
}

impl RunArgs {
    /// The budget of one of several `runs` in a row, which share the time.
    pub fn budget(&self, context: &Context, runs: usize) -> Budget {
        Budget {
            cases: self.cases,
            deadline: self.time.and_then(|time| Instant::now().checked_add(time / runs as u32)),
            shard: self.shard.unwrap_or(Shard::WHOLE),
            seed: context.seed,
            jobs: rayon::current_num_threads().try_into().unwrap_or(std::num::NonZeroUsize::MIN),
        }
    }
}

/// `30s`, `200ms`, `5m`, or a number of seconds.
pub fn duration(text: &str) -> Result<Duration, String> {
    let seconds = text
        .trim_end_matches('s')
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let parsed =
        seconds.or_else(|| humantime::parse_duration(text).ok()).filter(|time| !time.is_zero());
    parsed.ok_or_else(|| "expected a time such as 200ms, 30s or 5m".to_owned())
}

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitArgs {
    /// Bytes in one file
    #[arg(long, global = true, hide_short_help = true, value_name = "N", default_value_t = Limits::default().file_size)]
    max_file_size: usize,
    /// Rules in a grammar
    #[arg(long, global = true, hide_short_help = true, value_name = "N", default_value_t = Limits::default().rules)]
    max_rules: usize,
    /// Depth of groups inside one rule or pattern (at most 10000)
    #[arg(long, global = true, hide_short_help = true, value_name = "N", default_value_t = Limits::default().nesting as i64, value_parser = clap::value_parser!(i64).range(1..=10_000))]
    max_nesting: i64,
    /// A counted repeat
    #[arg(long, global = true, hide_short_help = true, value_name = "N", default_value_t = Limits::default().repeat)]
    max_repeat: usize,
    /// States of an LR automaton [default: 200000, and 20000 for canonical LR(1)]
    #[arg(long, global = true, hide_short_help = true, value_name = "N")]
    max_states: Option<usize>,
    /// Nodes in the tree of a shortest sentence
    #[arg(long, global = true, hide_short_help = true, value_name = "N", default_value_t = Limits::default().sentence)]
    max_sentence: usize,
    /// Steps of one Earley parse, or of one count of sentences
    #[arg(long, global = true, hide_short_help = true, value_name = "N", default_value_t = Limits::default().steps)]
    max_steps: usize,
}

impl LimitArgs {
    pub fn limits(&self) -> Limits {
        Limits {
            file_size: self.max_file_size,
            rules: self.max_rules,
            nesting: self.max_nesting as usize,
            repeat: self.max_repeat,
            states: self.max_states.unwrap_or(Limits::default().states),
            lr1_states: self.max_states.unwrap_or(Limits::default().lr1_states),
            sentence: self.max_sentence,
            steps: self.max_steps,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Seed {
    Fixed(u64),
    Random,
}

impl Seed {
    /// A random seed is printed, so that the run can be repeated.
    pub fn resolve(self) -> u64 {
        match self {
            Self::Fixed(seed) => seed,
            Self::Random => {
                let seed = RandomState::new().hash_one(0) >> 16;
                Output::new().note(format_args!("repeat this run with --seed {seed}"));
                seed
            }
        }
    }
}

impl FromStr for Seed {
    type Err = &'static str;
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text == "random" {
            Ok(Self::Random)
        } else {
            text.parse().map(Self::Fixed).map_err(|_| "expected a whole number, or `random`")
        }
    }
}

impl clap::ValueEnum for Kind {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.key()))
    }
}
