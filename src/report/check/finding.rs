//! Findings for people: the input, the cause, what each parser did, and how to see it again.

use std::fmt::Write;

use indexmap::IndexMap;

use super::checked::{Checked, Detail, Misfiled};
use crate::base::wording::{count, printable};
use crate::check::{Expectation, Fault, Finding, ParserId, ParserSet};
use crate::grammar::{Cfg, Terminal};
use crate::parser::oracle::Validity;
use crate::parser::{Action, Kind, TableParser, Verdict};
use crate::report::sentence::{self, shell_word, show_text};
use crate::report::{BAD, CAUTION, STRONG};
use crate::test::corpus::Form;

pub(super) fn all(checked: &Checked, detail: Detail) -> String {
    let (cfg, findings) = (checked.parser_set.tables.cfg(), &checked.outcome.findings);
    let (mut out, mut hidden) = (String::new(), 0);
    for file in &checked.misfiled {
        out += &misfiled(&checked.command, file);
    }
    // The parser that an author would build matters most: the strongest that is not canonical.
    let main = checked
        .parser_set
        .checked_tables
        .iter()
        .map(|checked_table| checked_table.machine.kind())
        .max_by_key(|&kind| (kind != Kind::Lr1, kind));
    for (at, finding) in findings.iter().enumerate() {
        let alike = |other: &&Finding| {
            std::mem::discriminant(&other.fault) == std::mem::discriminant(&finding.fault)
        };
        let rank =
            findings[..at].iter().filter(alike).filter(|other| other.who == finding.who).count();
        let is_main = main.is_some_and(|main| finding.who == ParserId::Table(main));
        let by_main = |other: &Finding| main.is_some_and(|main| other.who == ParserId::Table(main));
        // An input that is shown for one parser names all the others that fail on it.
        let told = findings
            .iter()
            .enumerate()
            .filter(|(_, other)| alike(other) && other.tokens == finding.tokens)
            .any(|(before, other)| !is_main && (before < at || by_main(other)));
        let shown = match finding.fault {
            _ if detail == Detail::Everything => true,
            Fault::Lost(_) => rank < if is_main { 2 } else { 1 } && !told,
            Fault::Intended(_) => rank == 0 && is_main,
            _ => true,
        };
        if shown {
            out += &one(checked, at);
        }
        hidden += usize::from(!shown && !told);
    }
    if hidden > 0 {
        _ = writeln!(out, "--verbose shows {}\n", count(hidden, "further finding"));
    }
    for (kind, example) in &checked.conflicts {
        let conflicts = checked.parser_set.machine(*kind).map_or(0, TableParser::conflicts);
        _ = writeln!(out, "{BAD}conflicts{BAD:#}: {kind} has {}", count(conflicts, "conflict"));
        if let Some(Expectation { expected, found }) =
            Expectation::of(&checked.parser_set.tables, *kind)
        {
            _ = writeln!(out, "  found   {found}\n  %expect {expected}");
        }
        if let Some(tokens) = example {
            _ = writeln!(
                out,
                "  met on  {}",
                show_text(&sentence::text(cfg, &checked.texts, tokens))
            );
            _ = writeln!(out, "  see     {}", command(checked, ParserId::Table(*kind), tokens));
        }
        out.push('\n');
    }
    out
}

pub fn misfiled(command: &str, file: &Misfiled) -> String {
    let (does, folder) = if file.expected == Validity::Valid {
        ("rejects", "accept")
    } else {
        ("accepts", "reject")
    };
    let path = file.path.display().to_string();
    let tokens = if file.form == Form::Tokens { " --tokens" } else { "" };
    format!(
        "{BAD}disagreement{BAD:#}: the grammar {does} {}, which the corpus says it should {folder}\n  input   {}\n  see     {}{tokens} {}\n  fix     if the grammar is right, move or delete that file\n\n",
        printable(&path),
        show_text(&file.text),
        command,
        shell_word(&path),
    )
}

fn one(checked: &Checked, at: usize) -> String {
    let (cfg, finding) = (checked.parser_set.tables.cfg(), &checked.outcome.findings[at]);
    let (word, what) = match finding.fault {
        Fault::Lost(_) => ("lost", "rejects"),
        Fault::Intended(_) => ("on purpose (%nonassoc)", "rejects"),
        Fault::AcceptsInvalid => ("disagreement", "accepts the non-sentence"),
        Fault::RejectsValid => ("disagreement", "rejects the sentence"),
        Fault::WrongTree => ("disagreement", "builds a wrong tree for"),
        Fault::WrongPosition => ("disagreement", "misplaces the error in"),
        Fault::WrongResolution => ("disagreement", "settles a conflict wrongly on"),
    };
    let style = if checked.is_failure(finding.fault) { BAD } else { CAUTION };
    let text = show_text(&sentence::text(cfg, &checked.texts, &finding.tokens));
    let mut out =
        format!("{style}{word}{style:#}: {} {what}  {STRONG}{text}{STRONG:#}\n", finding.who);
    if let Some(cause) = explain(&checked.parser_set, finding) {
        _ = writeln!(out, "  cause   {cause}");
    }
    for line in verdicts(cfg, finding) {
        _ = writeln!(out, "          {line}");
    }
    _ = writeln!(out, "  see     {}", command(checked, finding.who, &finding.tokens));
    if let Some(path) = &checked.saved[at] {
        _ = writeln!(out, "  saved   {}", printable(&path.display().to_string()));
    }
    out + "\n"
}

/// The cell that loses a sentence, and what stands in it.
pub fn explain(parser_set: &ParserSet, finding: &Finding) -> Option<String> {
    let ParserId::Table(kind) = finding.who else { return None };
    let (cfg, machine) = (parser_set.tables.cfg(), parser_set.machine(kind)?);
    let show = |action: Action| match action {
        Action::Apply(rule) => format!(
            "{}{}",
            machine.show_action(cfg, action),
            cfg[rule]
                .span
                .iter()
                .map(|span| format!(" (line {})", span.line()))
                .collect::<String>()
        ),
        Action::Shift(_) => "shift".to_owned(),
        _ => machine.show_action(cfg, action),
    };
    match finding.fault {
        Fault::Lost(cause) => {
            let by = if machine.is_conflict(cause.cell) { "takes" } else { "by precedence takes" };
            let needed =
                cause.needed.map_or(String::new(), |needed| format!(", not {}", show(needed)));
            Some(format!(
                "{} {by} {}{needed}",
                machine.show_cell(cfg, cause.cell),
                show(machine.chosen(cause.cell))
            ))
        }
        Fault::Intended(cell) => {
            Some(format!("%nonassoc makes {} an error", machine.show_cell(cfg, cell)))
        }
        _ => None,
    }
}

/// One line for each verdict, with the parsers that gave it.
pub fn verdicts(cfg: &Cfg, finding: &Finding) -> Vec<String> {
    let mut groups = IndexMap::<Verdict, Vec<String>>::new();
    for (who, verdict) in finding.verdicts.iter() {
        groups.entry(*verdict).or_default().push(who.to_string());
    }
    let place = |at: usize| {
        finding.tokens.get(at).map_or("the end".to_owned(), |&token| {
            format!("token {} ({})", at + 1, cfg[token].label)
        })
    };
    let line = |(verdict, parsers): (Verdict, Vec<String>)| match verdict {
        Verdict::Accept => format!("accepted by {}", parsers.join(", ")),
        Verdict::Reject(at) => format!("rejected at {} by {}", place(at), parsers.join(", ")),
        Verdict::Loop(at) => format!("endless loop at {} in {}", place(at), parsers.join(", ")),
    };
    groups.into_iter().map(line).collect()
}

/// The command that shows one parser on some tokens.
pub(super) fn command(checked: &Checked, who: ParserId, tokens: &[Terminal]) -> String {
    let cfg = checked.parser_set.tables.cfg();
    let input = match checked.texts.get(tokens) {
        Some(text) => format!("--input {}", shell_word(text)),
        None => format!("--tokens --input {}", shell_word(&cfg.show_tokens(tokens))),
    };
    let start = &checked.command;
    match who {
        ParserId::Earley => format!("{start} --parser earley --tree {input}"),
        ParserId::Table(kind) => format!("{start} --parser {} --trace {input}", kind.key()),
        ParserId::Compact(kind) => {
            format!("{start} --parser {} --compact --trace {input}", kind.key())
        }
        ParserId::Transformed => format!(
            "{} --ll1 | sentential parse - --parser ll1 --trace {input}",
            start.replacen("parse", "transform", 1)
        ),
    }
}
