//! `sentential test`.

use std::path::PathBuf;

use super::options::{ReadArgs, RunArgs};
use super::program::{ProgramArgs, rerun};
use super::progress::Progress;
use super::{Context, Status};
use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::words::count;
use crate::corpus::{Corpus, Form};
use crate::generate::{Texts, Unspelled};
use crate::notation::load;
use crate::oracle::Validity;
use crate::report::sentence::show_text;
use crate::report::test::{Saved, Tested};
use crate::test::command::{Command, Program};
use crate::test::{Campaign, Counts, Options, Stop};

/// Find the smallest inputs on which a program disagrees with a grammar
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sentential test grammars/json.cfg -- python3 -m json.tool
  sentential test gram.y --lexicon scan.l --reject-pattern 'syntax error' -- ./compiler {}
  sentential test grammars/json.cfg --batch --cases 200000 --shard 1/4 -- ./server

Exit 0 is accept, another exit is reject, a signal is a crash, and a time-out is a hang.
Findings are saved under corpus/<grammar>/, and replayed first the next time.")]
pub struct Args {
    /// The grammar, or - for standard input
    grammar: PathBuf,
    /// Run only one kind of case
    #[arg(long)]
    only: Option<Only>,
    /// The most tokens in a case, which bounds its nesting too [default: 500 more than twice the shortest]
    #[arg(long, value_name = "N")]
    max_length: Option<usize>,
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

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    let (program, budget) = (args.program.program("txt")?, args.run.budget(context, 1));
    let mut texts = texts(args, context)?;
    let corpus = Corpus::new(&args.run.corpus, &args.grammar);
    let saved: Vec<_> = corpus
        .load(&context.limits)?
        .into_iter()
        .filter(|entry| entry.form == Form::Text)
        .map(|entry| entry.bytes)
        .collect();
    let only = args
        .only
        .map(|only| if matches!(only, Only::Valid) { Validity::Valid } else { Validity::Invalid });
    let (name, mut command) =
        (load::name(&args.grammar), Command::new(program.clone(), budget.jobs)?);
    let mut campaign = Campaign::new(&mut texts, &mut command);
    let stop = {
        let progress = Progress::new(&name);
        campaign.run(&Options {
            budget,
            only,
            corpus: &saved,
            progress: Some(&|done, total| progress.show(done, total)),
        })
    };
    let (counts, findings) = (campaign.counts, campaign.findings);
    let (stop, mut trouble) = match stop {
        Ok(Stop::RejectsEverything(input, response)) => {
            return Err(rejects_everything(&program, counts, &input, response.message()).into());
        }
        Ok(stop) => (Some(stop), Vec::new()),
        Err(error) if findings.is_empty() => return Err(error),
        Err(error) => (None, error.diagnostics().to_vec()),
    };
    if let Some(error) = nothing_checked(counts).filter(|_| findings.is_empty()) {
        return Err(error.into());
    }
    let save = |finding: &crate::test::Finding| {
        let path = corpus
            .save(&finding.input, Form::Text, finding.validity)
            .map_err(|error| trouble.extend_from_slice(error.diagnostics()))
            .ok()?;
        let file = path.display().to_string();
        Some(Saved { command: rerun(&program, &file), file })
    };
    let tested =
        Tested { saved: findings.iter().map(save).collect(), name, counts, findings, stop };
    if context.json {
        context.out.json(tested.json(&mut texts.oracle));
    } else {
        context.out.text(tested.text(&mut texts.oracle));
    }
    context.out.diagnostics(&[advice(&program, counts), trouble.clone()].concat());
    Ok(if trouble.is_empty() {
        Status::finding_if(!tested.findings.is_empty())
    } else {
        Status::Failed
    })
}

fn texts(args: &Args, context: &mut Context) -> Result<Texts> {
    let (tables, mut notes) = (args.read.load(&args.grammar, context)?, Vec::new());
    let lexicon = tables.cfg().lexicon();
    if !lexicon.is_declared() && !lexicon.unspelled().is_empty() {
        let names = crate::base::words::some_of(
            lexicon.unspelled().iter().map(|&token| &tables.cfg()[token].name),
            " ",
            20,
        );
        notes.push(
            Diagnostic::warning(format!("these tokens are spelled by their names: {names}"))
                .help("give their real text with --lexicon"),
        );
    }
    let texts = Texts::new(tables, Unspelled::Avoid, &mut notes);
    context.out.diagnostics(&notes);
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

fn rejects_everything(program: &Program, counts: Counts, input: &[u8], said: &str) -> Diagnostic {
    let (input, said) = (
        show_text(&String::from_utf8_lossy(input)),
        show_text(said.lines().next_back().unwrap_or("nothing")),
    );
    let message = format!(
        "the command rejects everything: it accepted none of {}. On `{input}` it said: {said}",
        count(counts.valid, "sentence")
    );
    let way = if program.takes_file() {
        "leave out {} if it reads standard input"
    } else {
        "add {} if it takes a file"
    };
    Diagnostic::error(message).help(format!("see that it exits 0 on a valid input; {way}"))
}

fn nothing_checked(counts: Counts) -> Option<Diagnostic> {
    if counts.valid + counts.invalid == 0 {
        return Some(Diagnostic::error("nothing was checked: no case ran"));
    }
    let silent = counts.accepted == 0 && counts.rejected == 0;
    let deaf = counts.invalid > 0 && counts.rejected == 0;
    let what = if silent {
        "nothing was checked: the command accepted nothing, and"
    } else {
        "no invalid case was checked:"
    };
    (silent || deaf).then(|| {
        Diagnostic::error(format!("{what} none of its errors was a syntax error"))
            .help("see that --reject-pattern matches what it prints for one")
    })
}

fn advice(program: &Program, counts: Counts) -> Vec<Diagnostic> {
    let lax = counts.invalid > 20
        && counts.rejected == 0
        && counts.other_errors == 0
        && counts.accepted > counts.valid;
    let notes = [
        (counts.panics > 0).then(|| {
            Diagnostic::warning(format!(
                "{} looked like a Rust panic, whose exit code counts as a rejection",
                count(counts.panics, "run")
            ))
            .help("build with panic = \"abort\" to have them reported as crashes")
        }),
        (counts.slow > 0).then(|| {
            Diagnostic::note(format!(
                "{} timed out once, and not again",
                count(counts.slow, "case")
            ))
            .help("raise --timeout")
        }),
        lax.then(|| {
            Diagnostic::note("the command accepted everything")
                .help("see that it reads its input, and exits non-zero on an error")
        }),
        (program.batch && counts.accepted + counts.rejected + counts.other_errors == 0).then(
            || {
                Diagnostic::note("the command never answered").help(
                    "it has to print `accept` or `reject` on one line for each input, and flush",
                )
            },
        ),
    ];
    notes.into_iter().flatten().collect()
}
