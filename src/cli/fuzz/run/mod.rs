//! `sentential fuzz run`.

mod build;
mod findings;
mod fuzzer;
mod replay;
mod rounds;
mod summary;
pub mod wrapper;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use tempfile::TempDir;

use super::paths::{crate_root, shown};
use crate::api::Grammar;
use crate::api::fuzz::description;
use crate::base::diagnostic::{Diagnostic, Error, Result};
use crate::base::files;
use crate::cli::context::Context;
use crate::cli::options::duration;
use crate::cli::status::Status;
use crate::fuzz::protocol::{Recording, Task};
use crate::test::DEFAULT_MOST_FINDINGS;
use crate::test::known::{self, Known};
use build::{BuildArgs, Built};
use findings::{Findings, Found};
use fuzzer::{Flags, Fuzzer, Limit};
use replay::Replay;
use rounds::Rounds;
use summary::Summary;

/// Build a target with `cargo fuzz`, run it, and print each finding shrunk
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sentential fuzz run json
  sentential fuzz run json -- -max_total_time=600 -max_len=100000
  sentential fuzz run json --update-known

With -max_total_time it goes on past its findings. Without a limit it ends at the first, or at Ctrl-C.
The corpus is fuzz/corpus/TARGET, and findings are saved in fuzz/artifacts/TARGET.")]
pub struct Args {
    /// A target that `fuzz init` wrote, or another that uses `fuzz_grammar!`
    target: String,
    /// Run until nothing new turns up, and record every finding as a difference that is meant
    #[arg(long)]
    update_known: bool,
    /// How many findings are shrunk before the next one ends the run
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MOST_FINDINGS, conflicts_with = "update_known")]
    max_findings: usize,
    /// How long one input may take before it counts as a hang
    #[arg(long, value_name = "T", default_value = "5s", value_parser = duration)]
    timeout: Duration,
    /// Arguments for libFuzzer
    #[arg(last = true, value_name = "LIBFUZZER_ARGS")]
    libfuzzer: Vec<String>,
    #[command(flatten)]
    build: BuildArgs,
}

fn create_folder(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder)
        .map_err(|error| Error::new(format!("cannot create {}: {error}", folder.display())))
}

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    let mut flags = Flags::parse(&args.libfuzzer)?;
    flags.seed = flags.seed.or((context.seed != 0).then_some(context.seed));
    let limit = Limit { time: flags.total_time, runs: flags.runs };
    let fuzz = crate_root()?.join("fuzz");
    let Built { program, flags: build_flags } = args.build.build(&fuzz, &args.target)?;

    let [corpus, artifacts] = ["corpus", "artifacts"].map(|own| fuzz.join(own).join(&args.target));
    create_folder(&corpus)?;
    let mut scratch = scratch_folder(&artifacts)?;
    let recording = Recording {
        folder: shown(scratch.path()).into(),
        timeout: flags.timeout.unwrap_or(args.timeout),
        most_findings: if args.update_known { usize::MAX } else { args.max_findings },
    };
    let (grammar, known_folder) = describe(&program, &recording.folder, context)?;
    context.out.grammar_notes(grammar.warnings());
    let known = known::load(&known_folder, &context.limits)?;

    fuzzer::catch_interrupts();
    let mut replay = Replay::new(&program, recording.timeout, grammar.texts()?.clone())?;
    replay.check_accepts_something()?;
    let dictionary = fuzz.join(format!("{}.dict", args.target));
    let fuzzer = Fuzzer { program, corpus, dictionary, flags, recording, starts: 0 };
    for folder in [fuzzer.artifacts(), fuzzer.recording.findings(), fuzzer.recording.probes()] {
        create_folder(&folder)?;
    }
    let findings = Findings::new(artifacts.clone(), context.limits);
    let mut rounds = Rounds { fuzzer, replay, findings, deaths: 0, has_ended_early: false };

    scratch.disable_cleanup(true);
    let started = Instant::now();
    let ended =
        if args.update_known { rounds.update(limit) } else { rounds.fuzz(limit).map(|()| true) };
    let (seconds, cut_short) = (started.elapsed().as_secs(), rounds.cut_short());
    let Rounds { fuzzer, mut replay, mut findings, has_ended_early, .. } = rounds;
    let found = findings.finish(&fuzzer.recording.findings(), &known, &mut replay)?;
    let ended = if has_ended_early && found.is_empty() {
        ended.and(Err(ended_for_nothing()))
    } else {
        ended
    };
    let record_in = args.update_known.then_some(&*known_folder);
    let saved = save(found, &artifacts, record_in, &known)?;
    scratch.disable_cleanup(false);

    let summary = Summary {
        target: &args.target,
        build_flags,
        saved,
        seconds,
        known: known.len(),
        record_in,
        cut_short,
        is_settled: !matches!(ended, Ok(false)),
        slow: findings.slow,
        errors: ended.err().into_iter().chain(findings.trouble).collect(),
    };
    Ok(summary.print(&mut replay.texts.oracle, context))
}

fn ended_for_nothing() -> Error {
    Diagnostic::error("the fuzzer ended early, on an input that is known or did not fail again")
        .help("with `-- -max_total_time=N` it is started again")
        .into()
}

/// It lies among the artifacts, so that the user comes upon the findings even of a run that is killed.
fn scratch_folder(artifacts: &Path) -> Result<TempDir> {
    create_folder(artifacts)?;
    let folder = tempfile::Builder::new().prefix("running-").tempdir_in(artifacts);
    folder.map_err(|error| Error::new(format!("cannot write to {}: {error}", shown(artifacts))))
}

/// Writes each finding to the artifacts, or if it happens every time, to the known differences.
fn save(
    found: Vec<Found>,
    artifacts: &Path,
    record_in: Option<&Path>,
    known: &[Known],
) -> Result<Vec<(Found, PathBuf)>> {
    let (mut saved, mut recorded) = (Vec::new(), known.to_vec());
    for own in found {
        let file = own.as_file(record_in.filter(|_| !own.is_flaky).unwrap_or(artifacts));
        files::create(&file.path, &file.input)?;
        saved.push((own, file.path.clone()));
        recorded.push(file);
    }
    if let Some(folder) = record_in.filter(|_| !saved.is_empty()) {
        let neighbours = known::neighbours_file(&recorded);
        files::write(&folder.with_file_name(known::NEIGHBOURS), neighbours.as_bytes())?;
    }
    Ok(saved)
}

/// Asks a target for its grammar, and for the folder of its known differences.
fn describe(program: &Path, folder: &Path, context: &Context) -> Result<(Grammar, PathBuf)> {
    // Any other target takes the task for nothing, and must not start to fuzz.
    let mut command = Command::new(program);
    command.arg(Task::Describe(folder.to_owned()).argument()).arg("-help=1");
    let output = command
        .output()
        .map_err(|error| Error::new(format!("cannot run {}: {error}", shown(program))))?;
    if !output.status.success() {
        let said = String::from_utf8_lossy(&output.stderr);
        let said = said.trim().trim_start_matches("error: ");
        return Err(Error::new(format!("the target does not start: {said}")));
    }
    description::read(folder, context.limits)?.ok_or_else(|| {
        Diagnostic::error("the target does not use `sentential::fuzz_grammar!`, or that of an older release")
            .help("run it with plain `cargo fuzz run`, or update the library with `cargo update sentential` in fuzz/")
            .into()
    })
}
