//! `sentential report`.

mod defaults;

use std::path::{Path, PathBuf};

use serde_json::json;

use super::analyze::SearchArgs;
use super::context::Context;
use super::options::ReadArgs;
use super::status::Status;
use crate::base::budget::Budget;
use crate::base::diagnostic::{Diagnostic, Error, Result};
use crate::base::files;
use crate::base::source::Source;
use crate::base::wording::printable;
use crate::check::{self, ParserSet};
use crate::grammar::Terminal;
use crate::lexer::{Lexer, PlainTexts};
use crate::notation::load;
use crate::parser::explain::{self, Explanation};
use crate::parser::token_names::Names;
use crate::parser::{Kind, TableParser, Tables, Verdict};
use crate::report::page::{Input, Page, Run};
use crate::report::{sentence, sets};

/// Write one HTML page with a grammar's sets, tables, automaton, conflicts and a trace to step through
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sentential report grammars/expressions.cfg -o expressions.html --input 'id + id * id'
  sentential report grammars/expressions-ll1.cfg -o ll1.html --kind ll1
  sentential report gram.y -o gram.html --tokens --input 'SELECT ICONST'")]
pub struct Args {
    /// The grammar, or - for standard input
    grammar: PathBuf,
    /// The file to write, or - for standard output
    #[arg(long, short, value_name = "FILE.html")]
    output: PathBuf,
    /// A text to trace. May be repeated [default: a short sentence]
    #[arg(long, short, value_name = "TEXT", allow_hyphen_values = true)]
    input: Vec<String>,
    /// Take terminal names separated by spaces, in place of text
    #[arg(long)]
    tokens: bool,
    /// The parser to draw and trace [default: a yacc file's own, else the first of slr, lalr and lr1 with no conflict]
    #[arg(long)]
    kind: Option<Kind>,
    /// How many cases to check the parsers on
    #[arg(long, value_name = "N")]
    cases: Option<usize>,
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    read: ReadArgs,
}

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    let to_stdout = args.output == Path::new("-");
    if to_stdout && context.json {
        return Err(Error::new("the page and --json cannot both go to standard output"));
    }
    if args
        .output
        .canonicalize()
        .is_ok_and(|output| args.grammar.canonicalize().is_ok_and(|grammar| grammar == output))
    {
        return Err(Error::new("the page would replace the grammar: give -o another file"));
    }
    let tables = args.read.load_context_free(&args.grammar, "`report`", context)?;
    let (cfg, steps) = (tables.cfg(), args.search.steps);
    let machine = tables.machine(args.kind.unwrap_or_else(|| defaults::kind(&tables)))?;
    let mut inputs = Vec::new();
    for text in &args.input {
        inputs.push(given_input(&tables, &machine, text, args.tokens)?);
    }
    let explanations = explanations(&tables, machine.kind(), steps)?;
    if inputs.is_empty()
        && let Some(tokens) = defaults::sentence(&tables, &machine, &explanations, context.seed)
    {
        let text = sentence::text(cfg, &PlainTexts::new(cfg, [&tokens]), &tokens);
        let run = parse(&tables, &machine, &tokens);
        inputs.push(Input { text, tokens, texts: Vec::new(), run });
    }
    let parser_set = ParserSet::all(tables.clone());
    let jobs = rayon::current_num_threads().try_into().unwrap_or(std::num::NonZeroUsize::MIN);
    let budget = Budget { cases: args.cases, seed: context.seed, jobs, ..Budget::default() };
    let outcome = check::run(&parser_set, &check::Options { budget, ..Default::default() });
    let findings = outcome.as_ref().map_or(&[][..], |outcome| &outcome.findings);
    let name = args
        .grammar
        .file_name()
        .filter(|&name| name != "-")
        .map(|name| name.to_string_lossy().into_owned());
    let page = Page {
        name: &name.unwrap_or_else(|| load::name(&args.grammar)),
        doubts: context.out.doubts(),
        parser_set: &parser_set,
        machine: &machine,
        inputs: &inputs,
        texts: &PlainTexts::new(cfg, findings.iter().map(|finding| &finding.tokens)),
        explanations: &explanations,
        ambiguity: &explain::ambiguity(&tables, &explanations, steps),
        outcome: &outcome,
    };
    let (html, path) = (page.html(), args.output.display().to_string());
    if to_stdout {
        context.out.raw(html.as_bytes());
    } else {
        files::write(&args.output, html.as_bytes())?;
        if context.json {
            context.out.json(json!({ "output": path, "kind": machine.kind().key(), "classes": sets::classes_json(&tables) }));
        } else {
            context.out.line(format_args!("wrote {}", printable(&path)));
        }
    }
    if let Err(error) = &outcome {
        context
            .out
            .diagnostics(&[Diagnostic::warning(format!("nothing was checked: {}", error.message))]);
    }
    Ok(Status::finding_if(findings.iter().any(|finding| finding.fault.is_disagreement())))
}

/// Every conflict of the parser that is drawn, and then those that `analyze` would tell of others.
fn explanations(tables: &Tables, kind: Kind, steps: usize) -> Result<Vec<Explanation>> {
    let mut explanations = explain::overview(tables, steps);
    let at = explanations.iter().position(|explanation| explanation.machine.kind() == kind);
    let own = match at.map(|at| explanations.remove(at)) {
        Some(own) if own.count() == own.machine.conflicts() => own,
        _ => explain::explain(tables, kind, steps)?,
    };
    explanations.splice(..0, Some(own).filter(|own| !own.groups.is_empty()));
    Ok(explanations)
}

fn given_input(tables: &Tables, machine: &TableParser, text: &str, by_name: bool) -> Result<Input> {
    let cfg = tables.cfg();
    let mut lexer = Lexer::new(cfg);
    let lexed = if by_name { Names::new(cfg).lex(text, &mut lexer) } else { lexer.lex(text) };
    if let Some(at) = lexed.error {
        let width = text[at..].chars().next().map_or(0, char::len_utf8);
        let error = Diagnostic::error("no token starts here")
            .at(Source::new("--input", text).span(at..at + width));
        return Err(if by_name {
            error
        } else {
            error.help("--tokens takes the names of terminals")
        }
        .into());
    }
    let texts = lexed.ranges.iter().map(|range| text[range.clone()].to_owned()).collect();
    let run = parse(tables, machine, &lexed.tokens);
    Ok(Input { text: text.to_owned(), tokens: lexed.tokens, texts, run })
}

fn parse(tables: &Tables, machine: &TableParser, tokens: &[Terminal]) -> Run {
    const MOST_STEPS: usize = 1000;
    let (verdict, derivation) = machine.parse(tables.cfg(), tokens);
    let most = match verdict {
        // The steps of a loop are all alike.
        Verdict::Loop(_) => MOST_STEPS.min(20 * (tokens.len() + 1)),
        _ => MOST_STEPS,
    };
    let steps = machine.trace(tables.cfg(), tokens).1.take(most).collect();
    let is_lost = !verdict.accepts() && tables.earley().accepts(tokens) == Some(true);
    Run { steps, verdict, derivation, is_lost }
}
