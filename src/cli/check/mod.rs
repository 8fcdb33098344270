//! `sentential check`.

mod args;
mod grammar;
mod peg;

use std::path::{Path, PathBuf};

use walkdir::WalkDir;

pub use args::Args;

use super::context::Context;
use super::status::Status;
use crate::base::diagnostic::{Diagnostic, Error, Result};
use crate::base::wording::{count, printable};
use crate::notation::{Notation, load};
use crate::report::check::Detail;
use crate::report::grid::Format;
use crate::report::{BAD, GOOD, check as report};

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    let mut paths = Vec::new();
    for path in &args.grammars {
        paths.extend(grammars_in(path, &args.run.corpus, context)?);
    }
    let detail = match paths.len() {
        _ if args.verbose => Detail::Everything,
        1 => Detail::Summary,
        _ => Detail::Failures,
    };
    let (mut statuses, mut overview) = (Vec::new(), report::overview());
    for path in &paths {
        context.out.forget_grammar();
        let (status, row) =
            check_one(args, context, path, paths.len(), detail).unwrap_or_else(|error| {
                context.out.diagnostics(error.diagnostics());
                (Status::Failed, Vec::new())
            });
        statuses.push(status);
        let unchecked = || report::overview_row(&load::name(path), None);
        overview.rows.push(if status == Status::Failed { unchecked() } else { row });
        context.out.flush();
    }
    let having = |status| statuses.iter().filter(|&&own| own == status).count();
    if paths.len() > 1 && !context.json {
        context.out.line(overview.render(Format::Text));
        context.out.line(match (having(Status::Finding), having(Status::Failed)) {
            (0, 0) => format!(
                "{GOOD}ok{GOOD:#}: no parser disagrees on {}; check one alone for its details",
                count(paths.len(), "grammar")
            ),
            (failed, unchecked) => format!(
                "{BAD}FAILED{BAD:#}: {} ok, {failed} with findings, {unchecked} not checked",
                having(Status::Holds)
            ),
        });
    }
    Ok(statuses.into_iter().max().unwrap_or(Status::Failed))
}

/// Checks one of so many grammars, prints the result, and gives its row of the overview.
fn check_one(
    args: &Args,
    context: &mut Context,
    path: &Path,
    runs: usize,
    detail: Detail,
) -> Result<(Status, Vec<String>)> {
    let budget = args.run.budget(context, runs);
    let tables = args.read.load(path, context)?;
    if let Some(matcher) = tables.matcher() {
        let (status, checked) = peg::check(args, context, path, (tables, matcher), budget)?;
        if context.json {
            context.out.json(checked.json())
        } else {
            context.out.text(checked.text(detail))
        }
        return Ok((status, checked.overview_row()));
    }
    let (status, checked) = grammar::check(args, context, path, tables, budget)?;
    if context.json {
        context.out.json(checked.json())
    } else {
        context.out.text(checked.text(detail))
    }
    Ok((status, report::overview_row(&checked.name, Some(&checked))))
}

/// A file itself, or the grammars in a folder and below it.
fn grammars_in(path: &Path, corpus: &Path, context: &mut Context) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let corpus = corpus.canonicalize().ok();
    let wanted = |entry: &walkdir::DirEntry| {
        let passed_over = entry.file_name().to_string_lossy().starts_with('.')
            || (entry.file_type().is_dir()
                && (entry.file_name() == "corpus" || entry.path().canonicalize().ok() == corpus));
        entry.depth() == 0 || !passed_over
    };
    let mut found = Vec::new();
    for entry in WalkDir::new(path).sort_by_file_name().into_iter().filter_entry(wanted) {
        let file = entry
            .map_err(|error| Error::new(format!("cannot read the folder: {error}")))?
            .into_path();
        if file.is_file() && Notation::of_path(&file).is_some() && is_whole_grammar(&file, context)
        {
            found.push(file);
        }
    }
    if found.is_empty() {
        let error = Diagnostic::error(format!(
            "nothing was checked: {} holds no grammar",
            printable(&path.display().to_string())
        ));
        return Err(error
            .help("a grammar's name ends in .cfg, .bnf, .txt, .y, .yy, .abnf, .ebnf, .g4, .jff, .lalrpop or .pest")
            .into());
    }
    Ok(found)
}

/// A folder's `.txt` files are mostly prose. A file that cannot be read stays, to be reported.
fn is_whole_grammar(path: &Path, context: &mut Context) -> bool {
    let Ok(source) = load::source(path, &context.limits, &mut Vec::new()) else { return true };
    let prose = path.extension().is_some_and(|ext| ext == "txt")
        && !crate::notation::textbook::has_arrow(source.text())
        && !source.text().contains('|');
    if prose {
        context.out.note(format_args!("{} has no rules, and was passed over", source.name()));
    }
    !prose && !crate::notation::is_part(&source)
}
