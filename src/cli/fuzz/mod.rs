//! `sentential fuzz init`.

mod manifest;
mod target;

use std::path::{Path, PathBuf};

use serde_json::json;

use super::options::ReadArgs;
use super::{Context, Status};
use crate::base::choices::stable_hash;
use crate::base::diagnostic::{Diagnostic, Error, Result};
use crate::base::words::{count, printable};
use crate::files;
use crate::generate::{Texts, Unspelled};
use crate::report::sentence::shell_word;
use manifest::Project;

/// Set up `cargo fuzz` for a parser written in Rust
#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Init(Init),
}

/// Write a differential fuzz target, a covering seed corpus and a dictionary under fuzz/
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sentential fuzz init json.cfg --call my_crate::parse
  sentential fuzz init src/gram.y --lexicon src/scan.l --call my_crate::sql::parse --library ../sentential

Run it inside your crate. It adds to an existing fuzz/, and overwrites nothing.")]
struct Init {
    /// The grammar. The target reads it each time it starts
    grammar: PathBuf,
    /// The parser: any public fn(&str) -> Result<_, _>
    #[arg(long, value_name = "PATH")]
    call: String,
    /// Where the sentential crate is [default: where this binary was built from]
    #[arg(long, value_name = "DIR|GIT_URL")]
    library: Option<String>,
    #[command(flatten)]
    read: ReadArgs,
}

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    let Command::Init(args) = &args.command;
    if args.grammar == Path::new("-") {
        return Err(Error::new(
            "a fuzz target reads its grammar from a file, so standard input will not do",
        ));
    }
    let mut notes = Vec::new();
    let mut texts =
        Texts::new(args.read.load(&args.grammar, context)?, Unspelled::Avoid, &mut notes)?;
    context.out.diagnostics(&notes);
    // Everything is worked out before anything is written, so that an error leaves nothing behind.
    let (project, name) = (Project::find(&args.call)?, target::name(&args.grammar));
    let source = target::source(&args.grammar, &args.read, &project)?;
    let manifest = project.fuzz_manifest(&name, args.library.as_deref())?;
    let (fuzz, path) = (&project.fuzz, project.fuzz.join(format!("fuzz_targets/{name}.rs")));
    if std::fs::read(&path).is_ok_and(|present| present != source.as_bytes()) {
        let message = format!("{} exists already, and nothing was changed", shown(&path));
        return Err(Diagnostic::error(message)
            .help("remove it, or give the grammar another name")
            .into());
    }
    let (dictionary, corpus, seeds) = (
        fuzz.join(format!("{name}.dict")),
        fuzz.join("corpus").join(&name),
        target::seeds(&mut texts, context.seed),
    );
    let mut report = Vec::new();
    for (path, content) in [
        (&path, source),
        (&dictionary, target::dictionary(&mut texts)),
        (&fuzz.join(".gitignore"), "target\nartifacts\ncoverage\n".to_owned()),
    ] {
        report.push(format!(
            "{} {}",
            if files::create(path, content.as_bytes())? { "wrote" } else { "kept " },
            shown(path)
        ));
    }
    for seed in &seeds {
        let path = corpus.join(format!("{:016x}.txt", stable_hash(seed.as_bytes())));
        if !path.exists() {
            files::write(&path, seed.as_bytes())?;
        }
    }
    report.push(format!("wrote {} to {}", count(seeds.len(), "seed"), shown(&corpus)));
    files::write(&fuzz.join("Cargo.toml"), manifest.as_bytes())?;
    report.push(format!("added the target to {}", shown(&fuzz.join("Cargo.toml"))));
    if args.library.is_none() && manifest.contains(env!("CARGO_MANIFEST_DIR")) {
        let note = Diagnostic::note("the target needs the folder that this binary was built from");
        let help =
            "for other machines, give `sentential` a git URL in fuzz/Cargo.toml, as --library does";
        context.out.diagnostics(&[note.help(help)]);
    }
    let command =
        format!("cargo fuzz run -s none {name} -- -dict={}", shell_word(&shown(&dictionary)));
    if context.json {
        context.out.json(json!({ "target": name, "file": shown(&path), "dictionary": shown(&dictionary), "corpus": shown(&corpus), "seeds": seeds.len(), "command": command }));
    } else {
        report.iter().for_each(|line| context.out.line(printable(line)));
        context.out.line(format_args!("\nNext (after `cargo install cargo-fuzz`):\n  {command}\nThen shrink what it finds:\n  cargo fuzz tmin -s none {name} ARTIFACT"));
        context.out.line("On nightly, leave out `-s none` to run with AddressSanitizer.");
    }
    Ok(Status::Holds)
}

/// A path as seen from here.
fn shown(path: &Path) -> String {
    std::env::current_dir()
        .and_then(|here| here.canonicalize())
        .map_or(path.display().to_string(), |here| manifest::relative(&here, path))
}
