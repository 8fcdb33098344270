//! `sentential test`.

mod advice;
mod findings;

use std::path::PathBuf;

pub(super) use findings::why_invalid;

use super::context::Context;
use super::options::{ReadArgs, RunArgs};
use super::program::ProgramArgs;
use super::progress::Progress;
use super::status::Status;
use crate::base::diagnostic::{Diagnostic, Error, Result};
use crate::base::files;
use crate::base::wording::count;
use crate::generate::{Texts, Unspelled};
use crate::notation::load;
use crate::parser::oracle::Validity;
use crate::report::test::{KnownFile, Tested, Updated};
use crate::test::command::{self, Program};
use crate::test::corpus::{Corpus, Form};
use crate::test::known::{self, Known};
use crate::test::{
    Campaign, DEFAULT_MOST_FINDINGS, Finding, Options, Outcome, Stop, Subject, update_known,
};
use findings::Presenter;

/// Find the smallest inputs on which a program disagrees with a grammar
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sentential test grammars/json.cfg -- python3 -m json.tool
  sentential test gram.y --lexicon scan.l --reject-pattern 'syntax error' -- ./compiler {}
  sentential test grammars/json.cfg --batch --cases 200000 --shard 1/4 -- ./server
  sentential test grammars/json.cfg --update-known -- ./parser

Exit 0 is accept, and another exit is reject. A signal, a sanitizer's report or a runtime's own fault
is a crash, and a time-out is a hang. Findings are saved under corpus/<grammar>/, and replayed first
the next time. Those that are meant belong in corpus/<grammar>/known/.")]
pub struct Args {
    /// The grammar, or - for standard input
    grammar: PathBuf,
    /// Run only one kind of case
    #[arg(long)]
    only: Option<Only>,
    /// The most tokens in a case, which bounds its nesting too [default: 500 more than twice the shortest]
    #[arg(long, value_name = "N")]
    max_length: Option<usize>,
    /// Run until nothing new turns up, and record every finding as a difference that is meant
    #[arg(long)]
    update_known: bool,
    /// How many findings are shrunk and shown. The run still does all its cases
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MOST_FINDINGS)]
    max_findings: usize,
    /// Exit 2 unless accepted cases use this share of the rules [default: half must have a spelling]
    #[arg(long, value_name = "PERCENT", value_parser = percentage)]
    min_rules: Option<f64>,
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten)]
    program: ProgramArgs,
    #[command(flatten)]
    read: ReadArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Only {
    Valid,
    Invalid,
}

fn percentage(text: &str) -> Result<f64, &'static str> {
    let number = text.trim_end_matches('%').parse().ok();
    number.filter(|number| (0.0..=100.0).contains(number)).ok_or("expected a number from 0 to 100")
}

/// What a run needs beside its options.
struct Job<'a> {
    args: &'a Args,
    name: String,
    program: Program,
    corpus: Corpus,
    texts: Texts,
    subject: Box<dyn Subject>,
}

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    let (program, budget) = (args.program.program("txt")?, args.run.budget(context, 1));
    let mut job = Job {
        args,
        name: load::name(&args.grammar),
        texts: texts(args, context)?,
        corpus: Corpus::new(&args.run.corpus, &args.grammar),
        subject: command::subject(&program, budget.jobs)?,
        program,
    };
    let entries = job.corpus.load(&context.limits)?.into_iter();
    let saved: Vec<_> =
        entries.filter(|entry| entry.form == Form::Text).map(|entry| entry.bytes).collect();
    let known = known::load(&job.corpus.known_folder(), &context.limits)?;
    let progress = Progress::new(&job.name);
    let options = Options {
        budget,
        only: args.only.map(|only| match only {
            Only::Valid => Validity::Valid,
            Only::Invalid => Validity::Invalid,
        }),
        most_findings: args.max_findings,
        corpus: &saved,
        known: &known,
        progress: Some(&|done, total| progress.show(done, total)),
    };
    if args.update_known {
        job.update(options, &progress, context)
    } else {
        job.check(options, &progress, context)
    }
}

impl Job<'_> {
    fn check(
        &mut self,
        options: Options<'_>,
        progress: &Progress,
        context: &mut Context,
    ) -> Result<Status> {
        let outcome = Campaign::new(&mut self.texts, &mut *self.subject, options).run();
        progress.clear();
        let mut errors = self.errors(&outcome)?;
        let mut presenter = self.presenter();
        let findings = outcome.findings.iter().map(|finding| presenter.saved(finding)).collect();
        let unshrunk = outcome.unexplained_kept.iter().cloned();
        let unshrunk = unshrunk.map(|smallest| Finding {
            smallest,
            cases: 1,
            flaky: false,
            neighbours: Vec::new(),
        });
        let unexplained = unshrunk.map(|finding| presenter.saved(&finding)).collect();
        errors.extend(presenter.errors);
        let tested =
            Tested { findings, unexplained, ..self.tested(&outcome, options.known, &errors) };
        Ok(self.print(&tested, &errors, context).max(Status::finding_if(outcome.has_failed())))
    }

    fn update(
        &mut self,
        options: Options<'_>,
        progress: &Progress,
        context: &mut Context,
    ) -> Result<Status> {
        let folder = self.corpus.known_folder();
        let neighbours = folder.with_file_name(known::NEIGHBOURS);
        let mut save = |all: &[Known]| {
            for known in all {
                files::create(&known.path, &known.input)?;
            }
            if all.is_empty() && !neighbours.exists() {
                return Ok(());
            }
            files::write(&neighbours, known::neighbours_file(all).as_bytes())
        };
        let update =
            update_known(&mut self.texts, &mut *self.subject, options, &folder, &mut save)?;
        progress.clear();
        let mut errors = self.errors(&update.first)?;
        if let Some(Stop::Trouble(error)) = update.last.as_ref().map(|last| &last.stop) {
            errors.extend_from_slice(error.diagnostics());
        }
        for (known, _) in
            options.known.iter().zip(&update.first.known).filter(|(_, cases)| cases.is_none())
        {
            self.retire(known)?;
        }
        let mut presenter = self.presenter();
        let findings = update
            .added
            .iter()
            .map(|(known, own)| presenter.shown(own, Some(&known.path)))
            .collect();
        let updated = Updated {
            folder: folder.display().to_string(),
            runs: update.runs,
            cases: update.cases,
        };
        let tested = Tested {
            findings,
            updated: Some(updated),
            ..self.tested(&update.first, options.known, &errors)
        };
        let status = self.print(&tested, &errors, context);
        if !update.is_settled && errors.is_empty() {
            let warning = Diagnostic::warning(
                "the last runs still had failures that are not known, so later runs may too",
            );
            context.out.diagnostics(&[
                warning.help("run --update-known again, or keep such texts out with %avoid")
            ]);
        }
        Ok(status)
    }

    /// Makes an ordinary case of a known difference that no longer happens.
    fn retire(&mut self, known: &Known) -> Result<()> {
        self.corpus.save(&known.input, Form::Text, self.texts.oracle.judge_bytes(&known.input))?;
        let cannot = |error| Error::new(format!("cannot remove {}: {error}", known.path.display()));
        std::fs::remove_file(&known.path).map_err(cannot)
    }

    /// Why the job was not done in full. An `Err` means that there is nothing to report at all.
    fn errors(&self, outcome: &Outcome) -> Result<Vec<Diagnostic>> {
        let mut errors = Vec::new();
        match &outcome.stop {
            Stop::RejectsEverything(input, response) => {
                let counts = &outcome.counts;
                return Err(advice::rejects_everything(
                    &self.program,
                    counts,
                    input,
                    response.message(),
                )
                .into());
            }
            Stop::Trouble(error) if !outcome.has_failed() || self.subject.has_broken_protocol() => {
                return Err(error.clone());
            }
            Stop::Trouble(error) => errors.extend_from_slice(error.diagnostics()),
            Stop::Budget | Stop::Exhausted => {}
        }
        if let Some(error) =
            advice::nothing_checked(&outcome.counts).filter(|_| !outcome.has_failed())
        {
            return Err(error.into());
        }
        errors.extend(advice::too_few_rules(&outcome.rules, self.args.min_rules));
        Ok(errors)
    }

    fn presenter(&mut self) -> Presenter<'_> {
        Presenter {
            oracle: &mut self.texts.oracle,
            program: &self.program,
            corpus: &self.corpus,
            errors: Vec::new(),
        }
    }

    /// A report without its findings.
    fn tested<'a>(
        &'a self,
        outcome: &'a Outcome,
        known: &[Known],
        errors: &[Diagnostic],
    ) -> Tested<'a> {
        let file = |(known, &cases): (&Known, &Option<usize>)| KnownFile {
            file: known.path.display().to_string(),
            text: String::from_utf8_lossy(&known.input).into_owned(),
            cases,
        };
        Tested {
            name: &self.name,
            outcome,
            findings: Vec::new(),
            unexplained: Vec::new(),
            known: known.iter().zip(&outcome.known).map(file).collect(),
            is_incomplete: !errors.is_empty(),
            updated: None,
        }
    }

    fn print(&self, tested: &Tested<'_>, errors: &[Diagnostic], context: &mut Context) -> Status {
        if context.json {
            context.out.json(tested.json());
        } else {
            context.out.text(tested.text());
        }
        context.out.diagnostics(&advice::notes(
            &self.program,
            self.texts.oracle.cfg(),
            tested.outcome,
        ));
        context.out.diagnostics(errors);
        if errors.is_empty() { Status::Holds } else { Status::Failed }
    }
}

fn texts(args: &Args, context: &mut Context) -> Result<Texts> {
    let (tables, mut notes) = (args.read.load(&args.grammar, context)?, Vec::new());
    let texts = Texts::new(tables, Unspelled::Avoid, &mut notes);
    context.out.grammar_notes(&notes);
    let mut texts = texts?;
    texts.most = args.max_length.unwrap_or(texts.most);
    if texts.most < texts.plan().shortest_length() {
        return Err(Diagnostic::error(format!(
            "no sentence is that short: the shortest has {}",
            count(texts.plan().shortest_length(), "token")
        ))
        .into());
    }
    Ok(texts)
}
