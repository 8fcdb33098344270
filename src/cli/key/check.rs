//! `sentential key check`.

use std::path::PathBuf;

use rayon::prelude::*;

use super::known::KnownFile;
use super::paths::{keys_in, protect};
use crate::base::diagnostic::{Diagnostic, Error, Result};
use crate::base::wording::count;
use crate::cli::context::Context;
use crate::cli::options::ReadArgs;
use crate::cli::status::Status;
use crate::key::{self, Status as Verdict};
use crate::notation::load;
use crate::report::key as report;
use crate::report::key::File;

/// Say which lines of answer keys are wrong, and why
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sentential key check course/
  sentential key check exam.docx --report exam.html
  sentential key check slr.xlsx --grammar expressions.cfg
  sentential key check course/ --known known.json --update-known
  sentential key check course/ --known known.json --junit keys.xml

Exit codes: 1 if a claim is wrong, or was judged in --known and is no longer read; otherwise 2 if one
is unread or none was checked; otherwise 0. The findings in --known do not count.")]
pub struct Args {
    /// Keys in Markdown, LaTeX, Typst, Word, Jupyter, HTML, plain text, CSV or xlsx, folders of them, or - for standard input
    #[arg(required = true, value_name = "FILE|DIR")]
    paths: Vec<PathBuf>,
    /// The grammar of the claims that have none above them, as in a CSV file
    #[arg(long, value_name = "FILE")]
    grammar: Option<PathBuf>,
    /// Pass although some claims could not be read
    #[arg(long)]
    allow_unread: bool,
    /// Pass the findings that this file accepts, and fail on a claim that is no longer read
    #[arg(long, value_name = "FILE")]
    known: Option<PathBuf>,
    /// Record today's findings and judged claims in the file of --known
    #[arg(long, requires = "known")]
    update_known: bool,
    /// Also write the keys as one page, with each line marked and each grammar as it was read
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Also write the verdicts to this file as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// List the right claims and the known findings too
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    read: ReadArgs,
}

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    let grammar = args
        .grammar
        .as_ref()
        .map(|path| args.read.load_context_free(path, "an answer key", context))
        .transpose()?;
    let options = key::Options { grammar, limits: context.limits, seed: context.seed };
    let paths = args.keys(context)?;
    let open = |path| KnownFile::open(path, args.update_known, &options.limits);
    let known = args.known.as_deref().map(open).transpose()?;
    let check = |path: &PathBuf| {
        let name = load::name(path);
        let bytes = load::bytes(path, &options.limits);
        let outcome = bytes.and_then(|bytes| key::check(&name, &bytes, &options));
        let compared = known.as_ref().zip(outcome.as_ref().ok());
        let comparison = compared.map(|(known, checked)| known.compare(path, checked));
        File { name, outcome, comparison: comparison.unwrap_or_default() }
    };
    let files: Vec<File> = paths.par_iter().map(check).collect();
    // A folder holds notes and slides too, but a file that is named should have something to check.
    let is_named = |file: &File| args.paths.iter().any(|path| load::name(path) == file.name);
    let none_judged = !files.iter().any(File::is_judged);
    let is_silent = |file: &File| file.claims().is_empty() && (is_named(file) || none_judged);
    args.print(&files, context);
    if let Some(path) = &args.junit {
        crate::base::files::write(
            path,
            report::junit(&files, args.allow_unread, is_silent)?.as_bytes(),
        )?;
    }
    if let Some(path) = &args.report {
        crate::base::files::write(path, report::html(&files).as_bytes())?;
    }
    let has_nothing = files.is_empty() || files.iter().any(is_silent);
    match known {
        Some(known) if args.update_known => update(known, &paths, &files, has_nothing, context),
        _ => conclude(args, &files, has_nothing, context),
    }
}

impl Args {
    fn keys(&self, context: &mut Context) -> Result<Vec<PathBuf>> {
        let (mut keys, mut notes) = (Vec::new(), Vec::new());
        for path in &self.paths {
            keys.append(&mut keys_in(path, &mut notes)?);
        }
        context.out.diagnostics(&notes);
        for (flag, output) in [("--report", &self.report), ("--junit", &self.junit)] {
            let Some(output) = output else { continue };
            protect(flag, output, keys.iter().chain(&self.grammar).chain(&self.known))?;
        }
        Ok(keys)
    }

    fn print(&self, files: &[File], context: &mut Context) {
        for file in files {
            let notes = file.outcome.as_ref().map_or_else(Error::diagnostics, |own| &own.notes);
            context.out.diagnostics(notes);
            if context.json {
                context.out.json(report::json(file));
            } else if file.outcome.is_ok() {
                context.out.text(report::text(file, self.all));
            }
        }
        if files.len() > 1 || self.paths.iter().any(|path| path.is_dir()) {
            let summary = report::summary(files);
            if context.json {
                context.out.note(anstream::adapter::strip_str(summary.trim_end()));
            } else {
                context.out.text(summary);
            }
        }
    }
}

fn nothing_checked() -> Error {
    Diagnostic::error("nothing was checked where no claim was found")
        .help("a claim is a set, an item set, a parse table, a class, a derivation or a trace, below its grammar")
        .into()
}

fn warn_if_all_unread(files: &[File], context: &mut Context) {
    if !files.iter().any(File::is_judged) {
        let warning = Diagnostic::warning("nothing was checked: every claim is unread");
        context.out.diagnostics(&[warning]);
    }
}

fn update(
    mut known: KnownFile<'_>,
    paths: &[PathBuf],
    files: &[File],
    has_nothing: bool,
    context: &mut Context,
) -> Result<Status> {
    for (path, file) in paths.iter().zip(files) {
        let Ok(checked) = &file.outcome else {
            return Err(Error::new(format!(
                "nothing was recorded, as {} cannot be read",
                file.name
            )));
        };
        known.record(path, checked);
    }
    if has_nothing {
        return Err(nothing_checked());
    }
    known.save()?;
    let total = |verdict| files.iter().map(|file| file.count(verdict)).sum::<usize>();
    let findings = count(total(Verdict::Wrong) + total(Verdict::Unread), "finding");
    context.out.note(format!("recorded the judged claims, and accepted {findings}"));
    warn_if_all_unread(files, context);
    Ok(Status::Holds)
}

fn conclude(
    args: &Args,
    files: &[File],
    has_nothing: bool,
    context: &mut Context,
) -> Result<Status> {
    let gone = files.iter().map(|file| file.comparison.gone).sum();
    if gone > 0 {
        let note = Diagnostic::note(format!("{} no longer found", count(gone, "known finding")));
        context.out.diagnostics(&[note.help("--update-known forgets what is gone")]);
    }
    let new = |verdict| files.iter().map(|file| file.count_new(verdict)).sum::<usize>();
    if new(Verdict::Wrong) > 0 || files.iter().any(|file| !file.comparison.lost.is_empty()) {
        return Ok(Status::Finding);
    }
    if files.iter().any(|file| file.outcome.is_err()) {
        return Ok(Status::Failed);
    }
    if new(Verdict::Unread) > 0 && !args.allow_unread {
        let unread = count(new(Verdict::Unread), "claim");
        return Err(Diagnostic::error(format!("{unread} could not be read"))
            .help("put `<!-- sentential: skip -->` above each, or accept them with --known or --allow-unread")
            .into());
    }
    if has_nothing {
        return Err(nothing_checked());
    }
    warn_if_all_unread(files, context);
    Ok(Status::Holds)
}
