//! Checks one grammar: replays its corpus, runs the cases, and saves what fails.

use std::path::Path;
use std::sync::Arc;

use super::args::{Args, Deny};
use crate::base::budget::Budget;
use crate::base::diagnostic::{Diagnostic, Error, Result};
use crate::base::wording::count;
use crate::check::{self, Expectation, Fault, ParserId, ParserSet};
use crate::cli::context::Context;
use crate::cli::progress::Progress;
use crate::cli::status::Status;
use crate::grammar::Terminal;
use crate::lexer::{self, Lexed, PlainTexts, Speller};
use crate::notation::load;
use crate::parser::Tables;
use crate::parser::oracle::{Oracle, Validity};
use crate::parser::token_names::Names;
use crate::report::check::{Checked, Misfiled};
use crate::test::corpus::{Corpus, Form};

pub fn check(
    args: &Args,
    context: &mut Context,
    path: &Path,
    tables: Arc<Tables>,
    budget: Budget,
) -> Result<(Status, Checked)> {
    let name = load::name(path);
    let parser_set = if args.parser.is_empty() {
        ParserSet::all(tables)
    } else {
        ParserSet::of(tables, &args.parser)
    };
    let skipped = |(kind, limit): &(_, Diagnostic)| Diagnostic {
        help: limit.help.clone(),
        ..Diagnostic::note(format!("{name}: {kind} is skipped: {}", limit.message))
    };
    context.out.diagnostics(&parser_set.skipped.iter().map(skipped).collect::<Vec<_>>());
    if parser_set.checked_tables.is_empty() {
        return Err(Error::new(format!("nothing was checked: every parser of {name} was skipped")));
    }
    let corpus = Corpus::new(&args.run.corpus, path);
    let replay = replay(&parser_set, &corpus, context)?;
    let outcome = {
        let progress = Progress::new(&name);
        let options = check::Options {
            budget,
            corpus: &replay.cases,
            progress: Some(&|done, total| progress.show(done, total)),
        };
        check::run(&parser_set, &options).map_err(|error| Diagnostic {
            message: format!("nothing was checked: {}", error.message),
            ..error
        })?
    };
    let mut checked = Checked {
        command: args.parse_command(path),
        denies_lost: args.deny.contains(&Deny::Lost),
        denies_conflicts: args.deny.contains(&Deny::Conflicts),
        conflicts: Vec::new(),
        texts: PlainTexts::default(),
        misfiled: replay.misfiled,
        unlexed: if budget.shard.owns(0) { replay.unlexed } else { 0 },
        saved: vec![None; outcome.findings.len()],
        name,
        parser_set,
        outcome,
    };
    if checked.denies_conflicts {
        let conflicted = checked
            .parser_set
            .checked_tables
            .iter()
            .map(|checked_table| &checked_table.machine)
            .filter(|machine| match Expectation::of(&checked.parser_set.tables, machine.kind()) {
                Some(expectation) => !expectation.is_met(),
                None => machine.conflicts() > 0,
            });
        checked.conflicts = conflicted
            .map(|machine| {
                (
                    machine.kind(),
                    check::conflict_example(&checked.parser_set, &checked.outcome, machine),
                )
            })
            .collect();
    }
    let findings = checked.outcome.findings.iter().map(|finding| &finding.tokens);
    let examples = checked.conflicts.iter().filter_map(|(_, example)| example.as_ref());
    checked.texts = PlainTexts::new(checked.parser_set.tables.cfg(), findings.chain(examples));
    let mut trouble: Vec<Diagnostic> =
        save(&mut checked, &corpus).err().map_or(Vec::new(), |error| error.diagnostics().to_vec());
    if checked.ran() == 0 {
        trouble.push(Diagnostic::error(format!(
            "nothing was checked: no case of {} ran",
            checked.name
        )));
    } else if !args.deny.is_empty()
        && !args.parser.is_empty()
        && !checked.parser_set.skipped.is_empty()
    {
        trouble.push(Diagnostic::error("--deny cannot be answered for a parser that was skipped"));
    }
    if checked.outcome.undecided > 0 {
        let message = format!(
            "{} passed the limit of the Earley parser, and did not count",
            count(checked.outcome.undecided, "case")
        );
        context
            .out
            .diagnostics(&[Diagnostic::warning(message).help("raise the limit with --max-steps")]);
    }
    context.out.diagnostics(&trouble);
    Ok((
        if trouble.is_empty() { Status::finding_if(checked.fails()) } else { Status::Failed },
        checked,
    ))
}

#[derive(Default)]
struct Replay {
    cases: Vec<Vec<Terminal>>,
    misfiled: Vec<Misfiled>,
    /// Files that do not lex, which are invalid before any parser sees them.
    unlexed: usize,
}

fn replay(parser_set: &ParserSet, corpus: &Corpus, context: &mut Context) -> Result<Replay> {
    let (entries, mut replay) = (corpus.load(&context.limits)?, Replay::default());
    if entries.is_empty() {
        return Ok(replay);
    }
    let mut oracle = Oracle::new(parser_set.tables.clone());
    let names = Names::new(parser_set.tables.cfg());
    for entry in entries {
        let lexed = match (std::str::from_utf8(&entry.bytes), entry.form) {
            (Ok(text), Form::Text) => oracle.lexer.lex(text),
            (Ok(text), Form::Tokens) => names.lex(text, &mut oracle.lexer),
            (Err(_), _) => Lexed { error: Some(0), ..Lexed::default() },
        };
        let validity = oracle.judge_lexed(&String::from_utf8_lossy(&entry.bytes), &lexed);
        if matches!(
            (entry.expected, validity),
            (Validity::Valid, Validity::Invalid) | (Validity::Invalid, Validity::Valid)
        ) {
            let text = String::from_utf8_lossy(&entry.bytes).into_owned();
            replay.misfiled.push(Misfiled {
                path: entry.path,
                tokens: lexer::token_names(parser_set.tables.cfg(), &mut oracle.lexer, &text),
                text,
                form: entry.form,
                expected: entry.expected,
            });
        }
        match lexed.error {
            None => replay.cases.push(lexed.tokens),
            Some(_) => replay.unlexed += usize::from(!lexed.unsure),
        }
    }
    Ok(replay)
}

/// Saves the findings that fail the check.
fn save(checked: &mut Checked, corpus: &Corpus) -> Result<()> {
    let cfg = checked.parser_set.tables.cfg().clone();
    let mut speller = Speller::new(&cfg);
    for (at, finding) in checked.outcome.findings.iter().enumerate() {
        if checked.is_failure(finding.fault) {
            let valid = finding
                .verdicts
                .iter()
                .any(|&(who, verdict)| who == ParserId::Earley && verdict.accepts())
                || (finding.who, finding.fault) == (ParserId::Earley, Fault::RejectsValid);
            let validity = if valid { Validity::Valid } else { Validity::Invalid };
            checked.saved[at] = Some(match speller.plain(&finding.tokens) {
                Some(text) => corpus.save(text.as_bytes(), Form::Text, validity)?,
                None => corpus.save(
                    cfg.show_tokens(&finding.tokens).as_bytes(),
                    Form::Tokens,
                    validity,
                )?,
            });
        }
    }
    Ok(())
}
