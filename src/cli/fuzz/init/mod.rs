//! `sentential fuzz init`.

mod call;
mod derive;
mod exports;
mod items;
mod library;
mod manifest;
mod owner;
mod plan;
mod project;
mod target;
mod workspace;

use std::path::{Path, PathBuf};

use serde_json::json;

use super::paths::shown;
use crate::base::choices::stable_hash;
use crate::base::diagnostic::{Diagnostic, Error, Result};
use crate::base::files;
use crate::base::wording::{count, printable};
use crate::cli::context::Context;
use crate::cli::options::ReadArgs;
use crate::cli::status::Status;
use crate::generate::{Texts, Unspelled};
use crate::report::sentence::shell_word;
use manifest::{Manifest, Needs};
use plan::Plan;
use project::Project;

/// Write a differential fuzz target, a covering seed corpus and a dictionary under fuzz/
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sentential fuzz init src/grammar.lalrpop
  sentential fuzz init json.cfg --call my_crate::parse
  sentential fuzz init Lua.g4 --call full_moon::parse --crashes-only
  sentential fuzz init src/gram.y --lexicon src/scan.l --call my_crate::sql::parse --library ../sentential

Run it inside your crate. It adds to an existing fuzz/, and overwrites nothing.")]
pub struct Args {
    /// The grammar. The target reads it each time it starts
    grammar: PathBuf,
    /// The parser: any public fn(&str) -> Result<_, _> [default: for pest, LALRPOP and grmtools, found in the crate]
    #[arg(long, value_name = "PATH")]
    call: Option<String>,
    /// Only call the parser, which may then return anything, and do not hold it to the grammar
    #[arg(long)]
    crashes_only: bool,
    /// Where the sentential crate is [default: where this binary was built from]
    #[arg(long, value_name = "DIR|GIT_URL")]
    library: Option<String>,
    #[command(flatten)]
    read: ReadArgs,
}

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    if args.grammar == Path::new("-") {
        return Err(Error::new(
            "a fuzz target reads its grammar from a file, so standard input will not do",
        ));
    }
    let plan = Plan::new(&args.grammar, &args.read, args.call.as_deref(), context)?;
    let mut notes = Vec::new();
    let mut texts =
        Texts::new(plan.read.load(&args.grammar, context)?, Unspelled::Avoid, &mut notes)?;
    context.out.grammar_notes(&notes);

    // Everything is worked out before anything is written, so that an error leaves nothing behind.
    let Plan { read, project, call, feature, runtime } = plan;
    let name = target::name(&args.grammar);
    let source = target::source(&args.grammar, &read, &project, &call, args.crashes_only)?;
    let needs = Needs { library: args.library.as_deref(), feature, runtime };
    let manifest = Manifest::new(&project, &name, &needs)?;
    let (fuzz, file) = (&project.fuzz, project.fuzz.join(format!("fuzz_targets/{name}.rs")));
    if std::fs::read(&file).is_ok_and(|present| present != source.as_bytes()) {
        let message = format!("{} exists already, and nothing was changed", shown(&file));
        return Err(Diagnostic::error(message)
            .help("remove it, or give the grammar another name")
            .into());
    }
    let is_own_workspace = manifest.document.contains_key("workspace");
    let root_manifest =
        if is_own_workspace { project.workspace.manifest_without(fuzz)? } else { None };
    let (dictionary, corpus) = (fuzz.join(format!("{name}.dict")), fuzz.join("corpus").join(&name));
    let seeds = target::seeds(&mut texts, context.seed);

    let mut report = Vec::new();
    if args.call.is_none() {
        report.push(format!("the target calls {}; --call names another function", call.path()));
    }
    if let Some(text) = root_manifest {
        let path = project.workspace.root.join("Cargo.toml");
        files::write(&path, text.as_bytes())?;
        report.push(format!("excluded {} from the workspace in {}", shown(fuzz), shown(&path)));
    }
    for (path, content) in [
        (&file, source),
        (&dictionary, target::dictionary(&mut texts)),
        (&fuzz.join(".gitignore"), "target\nartifacts\ncoverage\n".to_owned()),
    ] {
        let done = if files::create(path, content.as_bytes())? { "wrote" } else { "kept " };
        report.push(format!("{done} {}", shown(path)));
    }
    for seed in &seeds {
        let path = corpus.join(format!("{:016x}.txt", stable_hash(seed.as_bytes())));
        if !path.exists() {
            files::write(&path, seed.as_bytes())?;
        }
    }
    report.push(format!("wrote {} to {}", count(seeds.len(), "seed"), shown(&corpus)));
    files::write(&fuzz.join("Cargo.toml"), manifest.document.to_string().as_bytes())?;
    report.push(format!("added the target to {}", shown(&fuzz.join("Cargo.toml"))));
    if let Some(old) = &manifest.raised {
        report.push(format!(
            "raised its requirement on libfuzzer-sys, since {old} allows releases that are too old"
        ));
    }
    context.out.diagnostics(&paths_of_one_machine(args, &project, &manifest));

    let command =
        format!("cargo fuzz run -s none {name} -- -dict={}", shell_word(&shown(&dictionary)));
    if context.json {
        context.out.json(json!({
            "target": name,
            "call": call.path(),
            "file": shown(&file),
            "dictionary": shown(&dictionary),
            "corpus": shown(&corpus),
            "seeds": seeds.len(),
            "command": command,
        }));
        return Ok(Status::Holds);
    }
    for line in &report {
        context.out.line(printable(line));
    }
    context.out.line(format_args!("\nNext (after `cargo install cargo-fuzz`):\n  {command}"));
    context.out.line(format_args!(
        "Or faster, and with each finding shrunk:\n  sentential fuzz run {name}"
    ));
    if !args.crashes_only {
        context.out.line(format_args!(
            "Most parsers differ from their grammar somewhere. To record where, and go on:\n  sentential fuzz run {name} --update-known"
        ));
    }
    Ok(Status::Holds)
}

/// Warnings for what the target needs and another checkout would lack.
fn paths_of_one_machine(args: &Args, project: &Project, manifest: &Manifest) -> Vec<Diagnostic> {
    let is_outside = |path: &Path| path.canonicalize().is_ok_and(|path| !project.holds(&path));
    let mut warnings = Vec::new();
    if let Some(folder) = manifest.library_folder()
        && (Path::new(folder).is_absolute() || is_outside(&project.fuzz.join(folder)))
    {
        let message =
            format!("fuzz/Cargo.toml depends on {folder}, a path that only this machine has");
        let help = "before you commit it, give `sentential` a git URL there, as --library URL does";
        warnings.push(Diagnostic::warning(message).help(help));
    }
    for file in
        [&args.grammar].into_iter().chain(&args.read.lexicon).filter(|file| is_outside(file))
    {
        let message =
            format!("the target reads {}, which lies outside the project", file.display());
        warnings.push(Diagnostic::warning(message).help("copy it in before you commit the target"));
    }
    warnings
}
