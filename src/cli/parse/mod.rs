//! `sentential parse`.

mod args;
mod coverage;
mod input;
mod print;
mod runner;

use std::path::Path;

pub use args::Args;

use super::context::Context;
use super::status::Status;
use crate::base::diagnostic::{Diagnostic, Error, Result};
use crate::grammar::Dialect;
use crate::grammar::regroup::regroup;
use crate::lexer::Lexed;
use crate::parser::lr::Compact;
use crate::parser::oracle::{Oracle, authors_parser};
use crate::parser::token_names::Names;
use crate::parser::{Kind, Tables, Verdict};
use crate::test::Coverage;
use input::Input;
use runner::{Judge, Outcome, Runner};

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    let stdin = Path::new("-");
    let files = if args.files.is_empty() && args.input.is_empty() {
        vec![stdin.to_owned()]
    } else {
        args.files.clone()
    };
    if args.grammar == stdin && files.iter().any(|file| file == stdin) {
        return Err(Diagnostic::error(
            "the grammar and the input cannot both come from standard input",
        )
        .help("give the text with --input")
        .into());
    }
    let tables = args.read.load(&args.grammar, context)?;
    let judge = judge(args, &tables)?;
    let traced = match &judge {
        _ if !args.trace => None,
        Judge::TableParser(runner) => Some(runner.clone()),
        _ => {
            let needs_more =
                tables.class(Kind::Lalr) == Some(false) && tables.class(Kind::Lr1) == Some(true);
            Some(Runner {
                machine: tables.machine(if needs_more { Kind::Lr1 } else { Kind::Lalr })?,
                compact: None,
            })
        }
    };
    let mut oracle = Oracle::new(tables.clone());
    let names = args.tokens.then(|| Names::new(tables.cfg()));
    let texts = args.input.iter().map(|text| Ok(("--input".to_owned(), text.clone().into_bytes())));
    let (limits, decoding) = (context.limits, input::Decoding::of(&mut oracle, args.tokens));
    let mut coverage = args.coverage.then(|| Coverage::of_texts(&tables));
    let (mut status, mut seen) = (Status::Holds, 0);
    for read in texts.chain(files.iter().map(|file| decoding.read(file, &limits))) {
        let inputs = read.map(|(name, bytes)| {
            Input::split(&name, &bytes, args.lines && !(bytes.is_empty() && name == "--input"))
        });
        let parsed = inputs.and_then(|inputs| {
            seen += inputs.len();
            inputs.iter().try_for_each(|input| {
                let lexed = input.lex(&mut oracle.lexer, names.as_ref());
                let outcome =
                    parse(&mut oracle, &judge, input, lexed, args.tree || args.derivation)?;
                status = status.max(Status::finding_if(!outcome.verdict.accepts()));
                if let Some(coverage) = coverage.as_mut().filter(|_| outcome.verdict.accepts()) {
                    coverage.accept(
                        &oracle
                            .parse_as_author(input.text(), &outcome.lexed.tokens)?
                            .unwrap_or_default(),
                    );
                }
                print::print(args, context, tables.cfg(), traced.as_ref(), input, &outcome)
            })
        });
        if let Err(error) = parsed {
            context.out.diagnostics(error.diagnostics());
            status = Status::Failed;
        }
    }
    if seen == 0 && status == Status::Holds {
        return Err(Error::new("nothing was parsed: the input has no lines"));
    }
    if let Some(coverage) = &coverage {
        coverage::print(coverage, tables.cfg(), context);
    }
    Ok(status)
}

fn judge(args: &Args, tables: &Tables) -> Result<Judge> {
    let flags = [
        ("--parser", args.parser.is_some()),
        ("--compact", args.compact),
        ("--trace", args.trace),
        ("--tokens", args.tokens),
    ];
    for (flag, _) in flags.into_iter().filter(|&(_, is_given)| is_given) {
        tables.cfg().require_context_free(flag)?;
    }
    let name = args.parser.as_deref().or(args.compact.then_some("lalr"));
    match name.map(|name| Kind::ALL.into_iter().find(|kind| kind.key() == name)) {
        Some(None | Some(Kind::Ll1)) if args.compact => {
            Err(Error::new("--compact needs an LR parser: lr0, slr, lalr or lr1"))
        }
        Some(Some(kind)) => {
            let compact = if args.compact {
                Some(Compact::new(tables.cfg(), tables.lr(kind)?))
            } else {
                None
            };
            Ok(Judge::TableParser(Runner { machine: tables.machine(kind)?, compact }))
        }
        Some(None) if args.trace => Err(Error::new(
            "--trace shows the steps of a table-driven parser, and Earley's is none",
        )),
        Some(None) => Ok(Judge::Earley),
        None => Ok(Judge::Grammar),
    }
}

fn parse(
    oracle: &mut Oracle,
    judge: &Judge,
    input: &Input,
    lexed: Lexed,
    with_tree: bool,
) -> Result<Outcome> {
    let tables = oracle.tables().clone();
    let text = input.text();
    let tokens = &lexed.tokens;
    let (mut verdict, tree) = match judge {
        Judge::Grammar
            if !with_tree
                && authors_parser(&tables)
                    .is_some_and(|machine| machine.verdict(tokens).accepts()) =>
        {
            (Verdict::Accept, None)
        }
        Judge::Grammar | Judge::Earley if !with_tree => (oracle.recognize(text, tokens)?, None),
        Judge::Grammar => {
            let (verdict, tree) = oracle.parse(text, tokens)?;
            (verdict, tree.map(|tree| regroup(tables.cfg(), &tree)))
        }
        Judge::Earley => oracle.parse_without_tables(text, tokens)?,
        Judge::TableParser(runner) => runner.parse(tables.cfg(), tokens),
    };
    if let Some(at) =
        lexed.error.filter(|_| verdict.position().is_none_or(|position| position == tokens.len()))
    {
        // A flex scanner takes any bytes, and we follow it only through UTF-8.
        if lexed.unsure || (input.broken.is_some() && tables.cfg().lexicon().is_scanner) {
            let place = input.source.span(input.range.start + at..input.range.start + at + 1);
            return Err(Diagnostic::error(
                "no verdict: what the real lexer does here is not known",
            )
            .at(place)
            .into());
        }
        verdict = Verdict::Reject(tokens.len());
    }
    let (mut expected, mut lost_by) = (Vec::new(), None);
    match (judge, verdict.position()) {
        (Judge::TableParser(Runner { machine, .. }), Some(position)) => {
            // A table may read on into rules that make no sentence. The first error is before that.
            match oracle.earley.recognize(tokens).ok().map(Verdict::position) {
                Some(Some(first))
                    if first <= position
                        && tables.language().rule_count() != tables.cfg().rule_count() =>
                {
                    verdict = Verdict::Reject(first);
                    expected = oracle.earley.expected(&tokens[..first])?;
                }
                own => {
                    expected = machine.expected(tables.cfg(), &tokens[..position]);
                    lost_by = (own == Some(None) && lexed.error.is_none()).then(|| machine.kind());
                }
            }
        }
        (_, Some(position)) => expected = oracle.expected(text, tokens, position)?,
        (Judge::Grammar, None)
            if matches!(tables.cfg().dialect(), Dialect::Yacc | Dialect::Ielr)
                || tables.cfg().has_precedence() =>
        {
            lost_by = authors_parser(&tables)
                .filter(|machine| !machine.verdict(tokens).accepts())
                .map(|machine| machine.kind());
        }
        _ => {}
    }
    Ok(Outcome { tree: tree.filter(|_| verdict.accepts()), lexed, verdict, expected, lost_by })
}
