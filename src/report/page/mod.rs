//! One self-contained HTML page about a grammar, and the automaton in DOT.
//!
//! Every name and text from the grammar passes through [`text`]. The page's script reads only
//! numbers from attributes, and moves nodes that are already there.

mod automaton;
mod checks;
mod conflicts;
mod diagram;
mod dot;
mod grammar;
mod html;
mod layout;
mod parser;
mod table;
mod trace;
mod tree;

pub use dot::dot;
pub use html::text;
pub use trace::{Input, Run};

use super::explain::{Summary, summaries};
use crate::base::diagnostic::Diagnostic;
use crate::base::wording::count;
use crate::check::{Outcome, ParserSet};
use crate::lexer::PlainTexts;
use crate::parser::explain::{Ambiguity, Explanation, Finding};
use crate::parser::{Kind, TableParser, Tables};

/// The page may load nothing, whatever should slip into it.
pub(super) const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

pub struct Page<'a> {
    pub name: &'a str,
    /// The warnings that the grammar may be meant otherwise than it was read.
    pub doubts: &'a [Diagnostic],
    pub parser_set: &'a ParserSet,
    /// The parser that is drawn and traced.
    pub machine: &'a TableParser,
    pub inputs: &'a [Input],
    /// The texts of the findings.
    pub texts: &'a PlainTexts,
    pub explanations: &'a [Explanation],
    /// An `Err` says why the job could not be done.
    pub ambiguity: &'a Result<Ambiguity, Diagnostic>,
    pub outcome: &'a Result<Outcome, Diagnostic>,
}

fn grounds(summary: &Summary) -> String {
    let sentence =
        summary.sentence.iter().map(|sentence| format!("<code>{}</code> ", text(sentence)));
    format!("{}{}.", sentence.collect::<String>(), text(&summary.grounds))
}

impl Page<'_> {
    fn tables(&self) -> &Tables {
        &self.parser_set.tables
    }

    pub fn html(&self) -> String {
        let sections = [
            ("grammar", "Grammar and sets", self.grammar()),
            ("parser", &format!("{} parser", self.machine.kind()), self.parser()),
            ("tables", "Other tables", self.other_tables()),
            ("conflicts", "Conflicts and ambiguity", self.conflicts()),
            ("findings", "Findings", self.findings()),
            ("coverage", "Coverage by rule", self.coverage()),
        ];
        let (mut links, mut main) = (String::new(), String::new());
        for (id, title, body) in sections.iter().filter(|(.., body)| !body.is_empty()) {
            links += &format!("<a href=\"#{id}\">{title}</a>");
            main += &format!("<section id=\"{id}\">\n<h2>{title}</h2>\n{body}</section>\n");
        }
        format!(
            include_str!("page.html"),
            policy = POLICY,
            name = text(self.name),
            style = include_str!("page.css"),
            script = include_str!("page.js"),
            version = env!("CARGO_PKG_VERSION"),
            sizes = self.sizes(),
            verdict = self.verdict(),
            classes = Kind::ALL.map(|kind| self.class(kind)).concat(),
            links = links,
            main = main,
        )
    }

    fn sizes(&self) -> String {
        let cfg = self.tables().cfg();
        let sizes = [
            (cfg.rule_count(), "rule"),
            (cfg.nonterminal_count(), "nonterminal"),
            (cfg.alphabet().count(), "terminal"),
        ];
        sizes.map(|(number, noun)| count(number, noun)).join(" · ")
    }

    fn verdict(&self) -> String {
        let line = |tone: &str, summary: &Summary| {
            format!(
                "<p class=\"verdict {tone}\"><strong>{}:</strong> {}</p>\n",
                summary.word,
                grounds(summary)
            )
        };
        let plain = |(tone, word, grounds)| line(tone, &Summary { word, sentence: None, grounds });
        let found = |(finding, summary): &(&Finding, Summary)| match finding {
            Finding::None(_) => line("good", summary),
            Finding::Ambiguous { settled: false, .. } => line("bad", summary),
            _ => line("caution", summary),
        };
        let ambiguity = match self.ambiguity {
            Ok(ambiguity) => summaries(self.tables().cfg(), ambiguity).iter().map(found).collect(),
            Err(limit) => plain(("caution", "Undecided", limit.message.clone())),
        };
        let in_doubt = |doubt| plain(("caution", "In doubt", super::doubt::placed(doubt)));
        ambiguity
            + &plain(self.check_verdict())
            + &String::from_iter(self.doubts.iter().map(in_doubt))
    }

    fn class(&self, kind: Kind) -> String {
        let (tone, answer) = match self.tables().class(kind) {
            Some(true) => ("good", "✓ yes"),
            Some(false) => ("bad", "✗ no"),
            None => ("caution", "unknown"),
        };
        let detail = self.parser_set.machine(kind).map_or("past the limit".to_owned(), |machine| {
            let states = match machine {
                TableParser::Lr(_, table) => {
                    format!("{}, ", count(table.automaton().state_count(), "state"))
                }
                TableParser::Ll(_) => String::new(),
            };
            match machine.conflicts() {
                0 if machine.contested().is_empty() => format!("{states}no conflicts"),
                0 => format!("{states}settled by precedence"),
                conflicts => format!("{states}{}", count(conflicts, "conflict")),
            }
        });
        format!(
            "<li class=\"{tone}\"><b>{kind}</b> <strong>{answer}</strong><small>{detail}</small></li>\n"
        )
    }
}
