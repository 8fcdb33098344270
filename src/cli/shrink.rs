//! `sentential shrink`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use serde_json::json;

use super::context::Context;
use super::options::ReadArgs;
use super::program::ProgramArgs;
use super::status::Status;
use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::files;
use crate::base::wording::count;
use crate::generate::{Texts, Unspelled};
use crate::lexer::token_names;
use crate::notation::load;
use crate::parser::oracle::Validity;
use crate::report::sentence;
use crate::test::{Failure, Response, Subject, command, gist, reduce};

/// Reduce a file on which a program fails, keeping the same kind of failure
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sentential shrink grammars/json.cfg crash.json -- ./my-parser {}
  sentential shrink gram.y big.sql --lexicon scan.l --out small.sql -- ./server --check

The file need not be valid. A crash stays the same crash, a rejected sentence stays a sentence, and
an accepted non-sentence stays invalid. An error that --reject-pattern does not match keeps its message.")]
pub struct Args {
    /// The grammar
    grammar: PathBuf,
    /// The failing input, or - for standard input. It is left as it is
    file: PathBuf,
    /// Write the result to this file, byte for byte
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
    /// The most runs of the command
    #[arg(long, value_name = "N", default_value = "10000")]
    runs: usize,
    #[command(flatten)]
    program: ProgramArgs,
    #[command(flatten)]
    read: ReadArgs,
}

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    let program = args
        .program
        .program(args.file.extension().and_then(|extension| extension.to_str()).unwrap_or("txt"))?;
    let mut texts =
        Texts::new(args.read.load(&args.grammar, context)?, Unspelled::Avoid, &mut Vec::new())?;
    let (input, name) = (load::bytes(&args.file, &context.limits)?, load::name(&args.file));
    let mut command = command::subject(&program, NonZeroUsize::MIN)?;
    let first = command.run(&input)?;
    let shortest = crate::generate::shortest(texts.plan(), 8, 0..=usize::MAX).unwrap_or_default();
    let controls: Vec<_> = shortest
        .iter()
        .filter_map(|tokens| texts.speller.plain(tokens).map(str::to_owned))
        .filter(|text| text.as_bytes() != input)
        .collect();
    let validity = texts.oracle.judge_bytes(&input);
    let failure = first.failure(validity);
    let said = gist(&first, &input);
    let same = |response: &Response, input: &[u8]| {
        let is_alike = match failure {
            Some(_) => response.failure(validity) == failure,
            None => std::mem::discriminant(response) == std::mem::discriminant(&first),
        };
        // A rejection's message changes with what stands around the fault, and is not held fixed.
        let may_differ = matches!(failure, Some(Failure::RejectsValid | Failure::AcceptsInvalid));
        is_alike && (may_differ || gist(response, input) == said)
    };
    if failure.is_none() && !is_abnormal(&first, &mut *command, &mut texts)? {
        let does = if first == Response::Accept {
            "accepts it"
        } else {
            "rejects it, as the grammar does"
        };
        return Err(Diagnostic::error(format!("{name} does not fail: the command {does}")).help("to shrink an error that is no syntax error, tell the two apart with --reject-pattern").into());
    }
    if failure == Some(Failure::RejectsValid)
        && !controls.is_empty()
        && rejects_all(&mut *command, &controls)?
    {
        return Err(Diagnostic::error(
            "the command rejects everything, the shortest sentences too",
        )
        .help("see that it exits 0 on a valid input")
        .into());
    }
    let needed =
        failure.filter(|own| !matches!(own, Failure::Crash | Failure::Hang)).map(|_| validity);
    let reduced = reduce(&input, needed, args.runs, &same, &mut texts, &mut *command)?;
    command.check_in_step()?;
    let (shrunk, response) = reduced.unwrap_or_else(|| (input.clone(), first.clone()));
    if let Some(path) = &args.out {
        files::write(path, &shrunk)?;
    }
    let kind = failure.map_or("error".to_owned(), |failure| failure.to_string());
    let text = String::from_utf8_lossy(&shrunk);
    if context.json {
        let valid = std::str::from_utf8(&shrunk)
            .is_ok_and(|text| texts.oracle.judge(text) == Validity::Valid);
        let sentence = sentence::text_json(
            &token_names(&texts.oracle.cfg().clone(), &mut texts.oracle.lexer, &text),
            &text,
        );
        context.out.json(json!({ "kind": kind, "sentence": sentence, "valid": valid, "output": response.message() }));
    } else if args.out.is_none() {
        context.out.input(&shrunk);
    }
    context.out.note(format_args!(
        "{kind}: {} shrunk to {}",
        count(input.len(), "byte"),
        shrunk.len()
    ));
    Ok(Status::Holds)
}

fn rejects_all(command: &mut dyn Subject, texts: &[String]) -> Result<bool> {
    for text in texts {
        if !matches!(command.run(text.as_bytes())?, Response::Reject(_)) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether a response that the grammar has no quarrel with is still a failure worth shrinking.
///
/// A panic or an exception ends in an exit code, as a rejection does. They are told apart by what
/// the program makes of a plainly invalid input.
fn is_abnormal(response: &Response, command: &mut dyn Subject, texts: &mut Texts) -> Result<bool> {
    let Response::Reject(output) = response else { return Ok(*response != Response::Accept) };
    let plainly_invalid = if texts.oracle.judge("") == Validity::Invalid { "" } else { "\u{1}" };
    let control = command.run(plainly_invalid.as_bytes())?;
    let heading = |output: &str| {
        output.lines().next_back().and_then(|line| line.split(':').next()).map(str::to_owned)
    };
    let named = output.starts_with("Traceback") || output.starts_with("exit code");
    Ok(output.contains("panicked at")
        || control == Response::Accept
        || (named && heading(output) != heading(control.message())))
}
