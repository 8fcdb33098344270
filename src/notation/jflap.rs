//! JFLAP's `.jff` grammars: each capital letter is a variable, and each other character a terminal.

use roxmltree::{Document, Node};
use rustc_hash::FxHashMap;

use super::errors::{find_start, no_rules};
use super::options::Options;
use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::limits::{Limit, Limits};
use crate::base::source::{Source, Span};
use crate::base::xml::too_deep;
use crate::grammar::lexicon::{Effect, LexRule, Provenance};
use crate::grammar::pattern::Pattern;
use crate::grammar::{Draft, NonterminalInfo, Symbol, TerminalInfo};

struct Production {
    left: char,
    right: String,
    span: Span,
}

pub(super) fn read(
    source: &Source,
    options: &Options,
    notes: &mut Vec<Diagnostic>,
) -> Result<Draft> {
    let productions = productions(source, &options.limits)?;
    if productions.is_empty() {
        return Err(no_rules(source, "<production><left>S</left><right>aSb</right></production>"));
    }
    let (mut draft, mut symbols) = (Draft::default(), FxHashMap::default());
    for Production { left, span, .. } in &productions {
        symbols.entry(*left).or_insert_with(|| declare(&mut draft, *left, span));
    }
    for Production { left, right, span } in &productions {
        let body = right
            .chars()
            .map(|c| *symbols.entry(c).or_insert_with(|| declare(&mut draft, c, span)))
            .collect();
        if let Symbol::N(head) = symbols[left] {
            draft.rule(head, body, Some(span.clone()));
        }
    }
    let spaced =
        productions.iter().find(|production| production.right.contains(char::is_whitespace));
    draft.lexicon.character_level = spaced.is_some();
    match spaced {
        Some(production) => notes.push(
            Diagnostic::warning("a space is a terminal here, as it is in JFLAP")
                .at(production.span.clone()),
        ),
        None => draft.lexicon.rules.push(LexRule::white_space()),
    }
    if let Some(name) = &options.start {
        draft.start = find_start(&draft, name)?;
    }
    Ok(draft)
}

/// Whether this is one of JFLAP's other files: an automaton, a regular expression or the like.
#[cfg(feature = "cli")]
pub(super) fn is_other_structure(source: &Source) -> bool {
    let kind = source.text().split_once("<type>").and_then(|(_, rest)| rest.split_once('<'));
    kind.is_some_and(|(kind, _)| kind.trim() != "grammar")
}

fn declare(draft: &mut Draft, c: char, span: &Span) -> Symbol {
    let (name, span) = (c.to_string(), Some(span.clone()));
    if c.is_uppercase() {
        return Symbol::N(draft.nonterminals.push(NonterminalInfo::named(&name, span)));
    }
    let plain = !c.is_whitespace() && !"|$'\"ελ".contains(c);
    let token = draft.terminals.push(if plain {
        TerminalInfo::named(&name, span)
    } else {
        TerminalInfo::quoted(&name, span)
    });
    draft.lexicon.rules.push(LexRule::new(
        Pattern::Literal(name),
        Effect::Token(token),
        Provenance::Implied,
    ));
    Symbol::T(token)
}

fn productions(source: &Source, limits: &Limits) -> Result<Vec<Production>, Diagnostic> {
    let document = parse(source, limits)?;
    let root = document.root_element();
    let opening = |node: Node<'_, '_>| {
        source.span(node.range().start..node.range().start + 1 + node.tag_name().name().len())
    };
    match child(root, "type") {
        Some(kind) if text(Some(kind)).trim() == "grammar" => {}
        Some(kind) => {
            let error = Diagnostic::error(format!(
                "this JFLAP file holds a `{}`, and not a grammar",
                text(Some(kind))
            ));
            return Err(error
                .at(source.span(kind.range()))
                .help("JFLAP's Convert menu makes a grammar of an automaton"));
        }
        None => {
            let error =
                Diagnostic::error("this is not a JFLAP grammar: it has no `<type>grammar</type>`");
            return Err(error.at(opening(root)).help("the files of JFLAP 7 and before are read"));
        }
    }
    let mut productions = Vec::new();
    for node in root.descendants().filter(|node| node.has_tag_name("production")) {
        let (left, right) = (text(child(node, "left")), text(child(node, "right")));
        let place =
            |side| child(node, side).map_or(opening(node), |side| source.span(side.range()));
        match left.trim().parse::<char>() {
            Ok(left) if left.is_uppercase() => {
                let right =
                    if matches!(right.as_str(), "λ" | "ε") { String::new() } else { right };
                productions.push(Production { left, right, span: place("right") });
            }
            _ if left.is_empty() && right.is_empty() => {}
            _ => {
                let error = Diagnostic::error(format!(
                    "the grammar is not context-free: `{left}` is not one variable"
                ));
                return Err(error
                    .at(place("left"))
                    .help("in JFLAP a variable is one capital letter"));
            }
        }
    }
    Ok(productions)
}

fn child<'a, 'b>(node: Node<'a, 'b>, name: &str) -> Option<Node<'a, 'b>> {
    node.children().find(|child| child.has_tag_name(name))
}

fn text(node: Option<Node<'_, '_>>) -> String {
    node.iter()
        .flat_map(Node::children)
        .filter(Node::is_text)
        .filter_map(|text| text.text())
        .collect()
}

fn parse<'a>(source: &'a Source, limits: &Limits) -> Result<Document<'a>, Diagnostic> {
    if let Some(tag) = too_deep(source.text(), limits.nesting) {
        return Err(limits.refusal(Limit::Nesting, "this element").at(source.span(tag)));
    }
    Document::parse(source.text()).map_err(|error| {
        let (row, column) = (error.pos().row as usize, error.pos().col as usize);
        let (offset, line) = source.lines().nth(row.saturating_sub(1)).unwrap_or((0, ""));
        let at =
            offset + line.chars().take(column.saturating_sub(1)).map(char::len_utf8).sum::<usize>();
        Diagnostic::error(format!("this is not well-formed XML: {error}"))
            .at(source.span(at..at + 1))
    })
}
