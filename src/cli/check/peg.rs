//! Checks one parsing expression grammar: replays its corpus, and runs the cases.

use std::path::Path;
use std::sync::Arc;

use super::args::{Args, Deny};
use crate::base::budget::Budget;
use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::wording::count;
use crate::check::peg;
use crate::cli::context::Context;
use crate::cli::status::Status;
use crate::lexer::{Speller, token_names};
use crate::notation::load;
use crate::parser::Tables;
use crate::parser::oracle::{Oracle, Validity};
use crate::parser::peg::Matcher;
use crate::report::check::{CheckedPeg, Misfiled};
use crate::test::corpus::Corpus;

pub fn check(
    args: &Args,
    context: &mut Context,
    path: &Path,
    (tables, matcher): (Arc<Tables>, Matcher),
    budget: Budget,
) -> Result<(Status, CheckedPeg)> {
    let (name, cfg) = (load::name(path), tables.cfg().clone());
    if !args.parser.is_empty() {
        cfg.require_context_free("--parser")?;
    }
    if args.deny.contains(&Deny::Conflicts) {
        cfg.require_context_free("--deny conflicts")?;
    }
    let outcome = peg::run(&tables, matcher, budget).map_err(|error| Diagnostic {
        message: format!("nothing was checked: {}", error.message),
        ..error
    })?;
    let mut speller = Speller::new(&cfg);
    let plainest = |token| speller.token(token).map_or(String::new(), |text| text.to_string());
    let mut checked = CheckedPeg {
        command: args.parse_command(path),
        characters: cfg.parts().terminals.ids().map(plainest).collect(),
        denies_lost: args.deny.contains(&Deny::Lost),
        misfiled: Vec::new(),
        replayed: 0,
        name,
        cfg,
        outcome,
    };
    if budget.shard.owns(0) {
        replay(&mut checked, Oracle::new(tables), &Corpus::new(&args.run.corpus, path), context)?;
    }
    if let Some((why, cases)) = &checked.outcome.undecided {
        let message = format!("{} did not count: {}", count(*cases, "case"), why.message);
        let warning = Diagnostic::warning(message).at(why.span.clone());
        context.out.diagnostics(&[Diagnostic { help: why.help.clone(), ..warning }]);
    }
    if checked.ran() == 0 {
        let message = format!("nothing was checked: no case of {} ran", checked.name);
        context.out.diagnostics(&[Diagnostic::error(message)]);
        return Ok((Status::Failed, checked));
    }
    Ok((Status::finding_if(checked.fails()), checked))
}

fn replay(
    checked: &mut CheckedPeg,
    mut oracle: Oracle,
    corpus: &Corpus,
    context: &Context,
) -> Result<()> {
    for entry in corpus.load(&context.limits)? {
        let validity = oracle.judge_bytes(&entry.bytes);
        match validity {
            Validity::Valid => checked.outcome.valid += 1,
            Validity::Invalid => checked.outcome.invalid += 1,
            Validity::Unsure => continue,
        }
        checked.replayed += 1;
        if ![validity, Validity::Unsure].contains(&entry.expected) {
            let text = String::from_utf8_lossy(&entry.bytes).into_owned();
            let path = entry.path;
            let form = entry.form;
            let expected = entry.expected;
            let tokens = token_names(&checked.cfg, &mut oracle.lexer, &text);
            checked.misfiled.push(Misfiled { path, text, tokens, form, expected });
        }
    }
    Ok(())
}
