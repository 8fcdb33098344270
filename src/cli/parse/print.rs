//! What `parse` prints of one input.

use serde_json::json;

use super::args::Args;
use super::input::Input;
use super::runner::{Outcome, Runner};
use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::source::Span;
use crate::base::wording::{count, printable, some_of};
use crate::cli::context::Context;
use crate::grammar::{Cfg, Order, Terminal};
use crate::parser::Verdict;
use crate::report::grid::Format;
use crate::report::sentence::{names, show_text};
use crate::report::tree::Tree;
use crate::report::{BAD, GOOD, trace};

/// A trace or a derivation has a line for each step, and each line holds the whole input.
const MOST_TOKENS_TRACED: usize = 2000;

pub fn print(
    args: &Args,
    context: &mut Context,
    cfg: &Cfg,
    traced: Option<&Runner>,
    input: &Input,
    outcome: &Outcome,
) -> Result<()> {
    let (out, tokens) = (&mut context.out, &outcome.lexed.tokens);
    let steps = outcome.tree.as_ref().map_or(0, |tree| tree.len() / 20);
    if (args.trace || args.derivation) && tokens.len().max(steps) > MOST_TOKENS_TRACED {
        let message = format!(
            "{} is too long for a trace or a derivation: the limit is {}",
            input.label,
            count(MOST_TOKENS_TRACED, "token")
        );
        return Err(Diagnostic::error(message).help("--tree has no such limit").into());
    }
    let texts = || {
        outcome.lexed.ranges.iter().map(|range| &input.text()[range.clone()]).collect::<Vec<_>>()
    };
    let steps = traced.map(|runner| runner.steps(cfg, tokens));
    let tree = outcome.tree.as_ref().filter(|_| args.tree).map(|tree| Tree::new(cfg, tree));
    let forms = outcome.tree.as_ref().filter(|_| args.derivation).map(|tree| {
        [Order::Leftmost, Order::Rightmost].map(|order| trace::forms(cfg, tree, order))
    });
    let place = outcome.verdict.position().map(|position| place(input, outcome, position));
    if context.json {
        let mut object = json!({ "input": input.label, "accepted": outcome.verdict.accepts() });
        if let Some(place) = &place {
            object["position"] = json!(outcome.verdict.position());
            object["expected"] = json!(names(cfg, outcome.expected.iter().copied()));
            object["offset"] = json!(place.range().start - input.range.start);
            object["line"] = json!(place.line());
            object["column"] = json!(place.column());
            object["message"] = json!(message(args, cfg, input, outcome, place));
        }
        let extras = [
            ("lost_by", outcome.lost_by.map(|kind| json!(kind.key()))),
            ("trace", steps.as_ref().map(trace::json)),
            ("tree", tree.map(|tree| tree.json(cfg, &texts()))),
            (
                "derivation",
                forms.map(
                    |[leftmost, rightmost]| json!({ "leftmost": leftmost, "rightmost": rightmost }),
                ),
            ),
        ];
        for (key, value) in extras.into_iter().filter_map(|(key, value)| Some((key, value?))) {
            object[key] = value;
        }
        out.json(object);
        return Ok(());
    }
    if let Some(steps) = steps {
        out.line(steps.render(Format::Text));
    }
    if let Some(tree) = tree {
        out.line(tree.outline(cfg, &texts()));
    }
    for (title, forms) in ["Leftmost", "Rightmost"].into_iter().zip(forms.into_iter().flatten()) {
        out.line(format_args!("{title} derivation:\n    {}\n", forms.join("\n  ⇒ ")));
    }
    let alone = args.input.len() == 1 && args.files.is_empty() && !args.lines;
    let label = match input.label.as_str() {
        _ if alone => String::new(),
        "--input" => format!("{}: ", show_text(input.text())),
        label => format!("{}: ", printable(label)),
    };
    match &place {
        None => out.line(format_args!("{label}{GOOD}accepted{GOOD:#}")),
        Some(place) => {
            out.line(format_args!(
                "{label}{BAD}rejected{BAD:#} at {}:{}: {}",
                place.line(),
                place.column(),
                message(args, cfg, input, outcome, place)
            ));
            out.text(excerpt(place));
        }
    }
    match outcome.lost_by {
        Some(kind) if place.is_some() => out.note(format_args!(
            "this is a sentence of the grammar: the resolved {kind} parser loses it"
        )),
        Some(kind) => out.note(format_args!(
            "the resolved {kind} parser rejects this sentence; see --parser {}",
            kind.key()
        )),
        None => {}
    }
    Ok(())
}

/// The token at which the error stands, or the text that is no token, or the end.
fn place(input: &Input, outcome: &Outcome, position: usize) -> Span {
    let text = input.text();
    let range = match (outcome.lexed.ranges.get(position), outcome.lexed.error) {
        (Some(range), _) => range.clone(),
        (None, Some(at)) => at..at + text[at..].chars().next().map_or(0, char::len_utf8),
        (None, None) => outcome.lexed.ranges.last().map_or(0..0, |last| last.end..last.end),
    };
    input.source.span(input.range.start + range.start..input.range.start + range.end)
}

fn message(args: &Args, cfg: &Cfg, input: &Input, outcome: &Outcome, place: &Span) -> String {
    let rest = &input.source.text()[place.range().start..input.range.end];
    let found = match (
        outcome.verdict,
        outcome.verdict.position().and_then(|position| outcome.lexed.tokens.get(position)),
    ) {
        (Verdict::Loop(_), _) => {
            return "the resolved parser goes round for ever here without reading input".to_owned();
        }
        (_, Some(&token)) => format!("unexpected {}", cfg[token].label),
        _ if outcome.lexed.error.is_none() => "unexpected end of input".to_owned(),
        _ if outcome.lexed.error == input.broken => {
            "the input is not UTF-8 from here on".to_owned()
        }
        _ if args.tokens => format!(
            "`{}` is not a terminal",
            printable(rest.split_whitespace().next().unwrap_or(""))
        ),
        _ => format!("no token starts with {:?}", rest.chars().next().unwrap_or_default()),
    };
    let label = |&token: &Terminal| {
        if token == Terminal::END { "the end of input" } else { &cfg[token].label }
    };
    match &outcome.expected[..] {
        [] => found,
        [only] => format!("{found}; expected {}", label(only)),
        several => format!(
            "{found}; expected one of: {}",
            some_of(several.iter().map(|&token| &cfg[token].label), " ", 30)
        ),
    }
}

/// The line of an error, cut to fit, with a mark under the place.
fn excerpt(place: &Span) -> String {
    let text = place.source().text();
    let line = place.line_range();
    let range = place.range();
    let before: Vec<char> = text[line.start..range.start].chars().rev().take(60).collect();
    let before =
        printable(&before.into_iter().rev().collect::<String>().replace('\t', " ")).into_owned();
    let after: String = text[range.start..line.end].trim_end().chars().take(30).collect();
    format!(
        "  {before}{}\n  {}^\n",
        printable(&after),
        " ".repeat(unicode_width::UnicodeWidthStr::width(&*before))
    )
}
