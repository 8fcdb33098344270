//! `sentential transform`.

use std::path::PathBuf;
use std::sync::Arc;

use serde_json::json;

use super::context::Context;
use super::options::ReadArgs;
use super::status::Status;
use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::source::Source;
use crate::base::wording::{count, some_of};
use crate::diff::{self, Cause, Comparison, Scope};
use crate::grammar::Cfg;
use crate::notation::write::{self, Target, Written};
use crate::notation::{self};
use crate::parser::{Kind, Tables};
use crate::report::sentence::show_text;
use crate::transform::{self, Step};

/// Rewrite a grammar without changing its language, or write it in another notation
#[derive(clap::Args)]
#[command(after_help = "\
The output is read back and compared with the input, as `diff` does, before it is printed.

Examples:
  sentential transform grammars/expressions.cfg --ll1
  sentential transform grammars/indirect-left-recursion.cfg --remove-left-recursion
  sentential transform grammars/calculator.cfg --to yacc")]
pub struct Args {
    /// The grammar, or - for standard input
    grammar: PathBuf,
    /// Remove direct, indirect and hidden left recursion
    #[arg(long)]
    remove_left_recursion: bool,
    /// Let alternatives that start alike share their start
    #[arg(long)]
    left_factor: bool,
    /// Remove the rules that no sentence uses
    #[arg(long)]
    remove_useless: bool,
    /// Remove empty rules, but for one at the start if ε is a sentence
    #[arg(long)]
    remove_empty: bool,
    /// Remove rules of the form A -> B
    #[arg(long)]
    remove_units: bool,
    /// Do what it takes to make the grammar LL(1), and say which conflicts remain (exit 1)
    #[arg(long)]
    ll1: bool,
    /// The notation of the output
    #[arg(long, value_name = "NOTATION", default_value = "textbook")]
    to: Target,
    #[command(flatten)]
    read: ReadArgs,
}

/// The conflicts that are described one by one.
const MOST_CONFLICTS: usize = 10;

impl Args {
    fn steps(&self) -> impl Iterator<Item = Step> {
        let asked = [
            (self.remove_left_recursion, Step::RemoveLeftRecursion),
            (self.remove_empty, Step::RemoveEmpty),
            (self.remove_units, Step::RemoveUnits),
            (self.left_factor, Step::LeftFactor),
            (self.ll1, Step::Ll1),
            (self.remove_useless, Step::RemoveUseless),
        ];
        asked.into_iter().filter_map(|(wanted, step)| wanted.then_some(step))
    }
}

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    let input = args.read.load_context_free(&args.grammar, "`transform`", context)?;
    let mut cfg = args.steps().try_fold(Cfg::clone(input.cfg()), |cfg, step| {
        transform::apply(&cfg, step, &context.limits)
    })?;
    let drops_expect = input.cfg().ignored().expected.is_some() && args.steps().next().is_some();
    if drops_expect {
        let mut draft = cfg.to_draft();
        draft.ignored.expected = None;
        cfg = draft.finish();
    }
    let mut written = write::write(&cfg, args.to);
    let output = read_back(&written, args.to, context)?;
    let keeps_precedence = output.cfg().has_precedence();
    let scope = match written.lacks_patterns {
        true => Scope::Rules,
        false if keeps_precedence => Scope::Behaviour,
        false => Scope::Text,
    };
    let comparison = diff::compare(
        &without_code(&input),
        &output,
        &diff::Options { scope, seed: context.seed, ..Default::default() },
    )?;
    let mut notes = std::mem::take(&mut written.notes);
    if input.cfg().has_precedence() && !cfg.has_precedence() {
        let warning =
            Diagnostic::warning("precedence is left out: it spoke of the rules as they were");
        notes.push(
            warning
                .help("the sentences are the same, but a parser may group operators differently"),
        );
    }
    if drops_expect && args.to == Target::Yacc {
        notes.push(Diagnostic::note("`%expect` is left out: it spoke of the rules as they were"));
    }
    if (args.remove_empty || args.remove_units) && (args.left_factor || args.ll1) {
        notes
            .push(Diagnostic::note("factoring comes last, and may bring empty or unit rules back"));
    }
    notes.push(judge(&comparison)?);
    let conflicts = if args.ll1 { conflicts(&output, &mut notes)? } else { 0 };
    if context.json {
        context.out.json(json!({
            "grammar": written.text,
            "verdict": comparison.verdict.key(),
            "length": comparison.length,
            "ll1_conflicts": args.ll1.then_some(conflicts),
        }));
    } else {
        context.out.raw(written.text.as_bytes());
    }
    context.out.diagnostics(&notes);
    Ok(Status::finding_if(conflicts > 0))
}

/// No target keeps code or further start symbols, so the output is not held to them.
fn without_code(input: &Tables) -> Arc<Tables> {
    let mut draft = input.cfg().to_draft();
    draft.ignored.code.clear();
    draft.ignored.starts = None;
    Arc::new(Tables::new(draft.finish(), *input.limits()))
}

fn read_back(written: &Written, target: Target, context: &Context) -> Result<Arc<Tables>> {
    let options = notation::Options {
        notation: Some(target.notation()),
        start: None,
        lexicons: written
            .lexicon
            .iter()
            .map(|text| Source::new("<lexicon>", text.as_str()))
            .collect(),
        limits: context.limits,
    };
    let loaded = notation::read(&Source::new("<output>", written.text.as_str()), &options)?;
    Ok(Arc::new(Tables::new(loaded.cfg, context.limits)))
}

/// What the comparison of the input with the output means. Another language is never printed.
fn judge(comparison: &Comparison) -> Result<Diagnostic, Diagnostic> {
    if let Some(witness) = comparison.witnesses.first() {
        let side = if witness.only_in == diff::Side::Old { "input" } else { "output" };
        let only = format!("only the {side} accepts {}", show_text(&witness.sentence.text));
        return match witness.cause {
            Cause::Rules => Err(Diagnostic::error(format!(
                "this grammar cannot be written faithfully: {only}"
            ))
            .help("two of its symbols may have one name in this notation; try another with --to")),
            Cause::Tokens => Ok(Diagnostic::warning(format!(
                "the rules are kept, but the output's lexer reads some text differently: {only}"
            ))),
            Cause::Parser => Ok(Diagnostic::warning(format!(
                "the rules are kept, but not all of their precedence: {only}"
            ))),
        };
    }
    if let Some(regrouping) = &comparison.regrouping {
        let text = show_text(&regrouping.sentence.text);
        return Ok(Diagnostic::warning(format!(
            "the rules are kept, but the output groups this differently: {text}"
        )));
    }
    if let Some(doubt) = comparison.doubts.first() {
        let what = &doubt.what;
        return Ok(Diagnostic::warning(format!(
            "the output may accept other texts than the input: {what}"
        )));
    }
    let unit = if comparison.in_characters { "character" } else { "token" };
    Ok(Diagnostic::note(match comparison.proof {
        Some(_) => "the output is proved to have the same language".to_owned(),
        None => format!(
            "the output has the same sentences up to {}",
            count(comparison.length.unwrap_or(0), unit)
        ),
    }))
}

/// Describes the LL(1) conflicts that remain, and counts them.
fn conflicts(tables: &Tables, notes: &mut Vec<Diagnostic>) -> Result<usize> {
    let (cfg, machine) = (tables.cfg(), tables.machine(Kind::Ll1)?);
    let cells = machine.contested();
    if cells.is_empty() {
        notes.push(Diagnostic::note("the output is LL(1)"));
        return Ok(0);
    }
    let warning = Diagnostic::warning(format!(
        "the output is not LL(1): it still has {}",
        count(cells.len(), "conflict")
    ));
    notes.push(
        warning.help("the grammar may be ambiguous, or its language may have no LL(1) grammar"),
    );
    for &cell in cells.iter().take(MOST_CONFLICTS) {
        let rivals = machine.rivals(cell).unwrap_or_default();
        let rules =
            some_of(rivals.iter().map(|&action| machine.show_action(cfg, action)), "  and  ", 4);
        notes.push(Diagnostic::note(format!("{} holds  {rules}", machine.show_cell(cfg, cell))));
    }
    Ok(cells.len())
}
