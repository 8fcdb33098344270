//! What `test` says when a run shows too little, or the program seems to be set up wrongly.

use crate::base::diagnostic::Diagnostic;
use crate::base::wording::{count, thousands};
use crate::grammar::Cfg;
use crate::report::sentence::show_text;
use crate::report::test::percent;
use crate::test::command::Program;
use crate::test::{Counts, Failure, Outcome, RuleShare, Shortfall};

pub fn rejects_everything(
    program: &Program,
    counts: &Counts,
    input: &[u8],
    said: &str,
) -> Diagnostic {
    let input = show_text(&String::from_utf8_lossy(input));
    let said = show_text(said.lines().next_back().unwrap_or("nothing"));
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

pub fn nothing_checked(counts: &Counts) -> Option<Diagnostic> {
    if counts.cases() == 0 {
        return Some(Diagnostic::error("nothing was checked: no case ran"));
    }
    let silent = counts.accepted == 0 && counts.rejected == 0;
    let deaf = counts.invalid > 0 && counts.rejected == 0 && counts.other_errors > 0;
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

pub fn too_few_rules(rules: &RuleShare, floor: Option<f64>) -> Option<Diagnostic> {
    let of_all = |part: usize| {
        format!(
            "{} of {} ({})",
            thousands(part),
            count(rules.all, "rule"),
            percent(part, rules.all)
        )
    };
    Some(match rules.shortfall(floor)? {
        Shortfall::MostlyUnspelled => {
            Diagnostic::error(format!("too little was checked: only {} can be spelled", of_all(rules.spellable)))
                .help("`sentential lexicon` lists the tokens to give with --lexicon; --min-rules sets another floor")
        }
        Shortfall::UnderFloor(floor) => Diagnostic::error(format!(
            "too little was checked: accepted cases used {}, and --min-rules asks for {floor}%",
            of_all(rules.accepted)
        )),
    })
}

pub fn notes(program: &Program, cfg: &Cfg, outcome: &Outcome) -> Vec<Diagnostic> {
    let (counts, mut notes) = (&outcome.counts, Vec::new());
    if counts.slow > 0 {
        let message = format!("{} timed out once, and not again", count(counts.slow, "case"));
        notes.push(Diagnostic::note(message).help("raise --timeout"));
    }
    let never_refused = counts.rejected + counts.other_errors == 0;
    if counts.invalid > 20 && never_refused && counts.accepted > counts.valid {
        let help = "see that it reads its input, and exits non-zero on an error";
        notes.push(Diagnostic::note("the command accepted everything").help(help));
    }
    if program.batch && never_refused && counts.accepted == 0 {
        let help = "it has to print `accept` or `reject` on one line for each input, and flush";
        notes.push(Diagnostic::note("the command never answered").help(help));
    }
    let is_lax = outcome.findings.iter().any(|own| own.smallest.failure == Failure::AcceptsInvalid);
    if is_lax && cfg.error_token().is_some() {
        let message =
            "the grammar has `error` rules, and `yyparse` returns 0 after it has recovered";
        notes.push(
            Diagnostic::note(message)
                .help("see that the program fails whenever `yyerror` was called"),
        );
    }
    notes
}
