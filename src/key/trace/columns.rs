//! The columns of a trace, and its rows as far as they can be read without a parser.

use super::said::Said;
use crate::grammar::{Symbol, Terminal};
use crate::key::document::{Cell, Table};
use crate::key::subject::Subject;
use crate::key::text::enclosed;
use crate::key::words::{self, Words};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Stack,
    States,
    Input,
    Matched,
    Action,
    Goto,
    Rule,
    /// The nonterminal that a reduction has just made.
    Made,
    Other,
}

fn role(text: &str) -> Role {
    let aside = Words(
        "top|topo|tope|sommet|value*|valor*|semantic*|attribut*|comment*|coment*|note*|remark*|栈顶|语义|说明",
    );
    let roles = [
        (words::MATCHED, Role::Matched),
        (words::ACTION, Role::Action),
        (words::INPUT, Role::Input),
        (words::STACK, Role::Stack),
        (words::STATE, Role::States),
        (words::SYMBOLS, Role::Stack),
        (words::GOTO, Role::Goto),
        (words::RULE, Role::Rule),
        (Words("vn"), Role::Made),
    ];
    let has_side =
        Words("left|right|izquierda|derecha|esquerda|direita|gauche|droite|links|rechts|左|右")
            .occur_in(text);
    if text.chars().count() > 48
        || (aside.occur_in(text) && !has_side && !words::ACTION.occur_in(text))
    {
        return Role::Other;
    }
    roles.into_iter().find(|(words, _)| words.occur_in(text)).map_or(Role::Other, |(_, role)| role)
}

/// The role of each column, if the table is a trace.
pub fn header(table: &Table) -> Option<Vec<Role>> {
    let header = table.rows.first().filter(|row| row.len() <= 10 && table.rows.len() > 1)?;
    let roles: Vec<_> = header.iter().map(|cell| role(&cell.text)).collect();
    let has = |role| roles.contains(&role);
    let stacked = header
        .iter()
        .zip(&roles)
        .any(|(cell, &role)| role == Role::Stack && words::STACK.occur_in(&cell.text));
    let spans =
        header.windows(2).any(|pair| pair[0].text == pair[1].text && !pair[0].text.is_empty());
    let acts = has(Role::Action) || has(Role::Rule);
    let is_trace = (stacked && (has(Role::Input) || acts))
        || (has(Role::Input)
            && acts
            && (has(Role::States) || has(Role::Stack) || has(Role::Matched)));
    (is_trace && !spans).then_some(roles)
}

pub struct Row<'a> {
    pub stacks: Vec<&'a Cell>,
    /// The cell, with its tokens unless it holds something else.
    pub input: Option<(&'a Cell, Option<Vec<Terminal>>)>,
    pub matched: Option<&'a Cell>,
    pub made: Option<&'a Cell>,
    pub action: Cell,
    /// The action as a predictive parser would mean it, and as an LR parser would.
    pub said: [Said; 2],
    /// Whether an ellipsis stands above it.
    pub after_gap: bool,
}

impl Row<'_> {
    pub fn line(&self) -> usize {
        self.stacks.first().map_or(self.action.line, |cell| cell.line)
    }

    pub fn tokens(&self) -> Option<&[Terminal]> {
        self.input.as_ref()?.1.as_deref()
    }
}

/// A text with `id` for each name and `num` for each number that is no terminal itself.
fn as_tokens(text: &str, subject: &Subject) -> String {
    let class = |names: &'static str| {
        names.split(' ').find(|name| matches!(subject.symbol(name), Some(Symbol::T(_))))
    };
    let token = |found: &regex::Captures<'_>| {
        let name = class("id ID ident identifier");
        let own = if found[0].starts_with(char::is_numeric) {
            class("num NUM number int INT digit n i").or(name)
        } else {
            name
        };
        format!(" {} ", own.filter(|_| subject.symbols(&found[0]).is_none()).unwrap_or(&found[0]))
    };
    crate::key::text::pattern!(r"\d+|\pL\w*").replace_all(text, token).into_owned()
}

/// The tokens of the input that is left, however it is set out.
pub fn tokens(text: &str, subject: &Subject) -> Option<Vec<Terminal>> {
    let listed = || {
        subject.symbols(
            &enclosed(text, &[('[', ']'), ('"', '"'), ('\'', '\'')])
                .unwrap_or(text)
                .replace(", ", " "),
        )
    };
    let marked = || subject.symbols(text.rsplit(['•', '|', '↑', '▸']).next()?);
    let mut symbols = subject
        .symbols(text)
        .or_else(listed)
        .or_else(marked)
        .or_else(|| subject.symbols(&as_tokens(text, subject)))
        .or_else(|| words::BLANK.is(text).then(Vec::new))?;
    let end = Symbol::T(Terminal::END);
    if symbols.first() == Some(&end) && symbols.last() != Some(&end) {
        symbols.reverse();
    }
    symbols.into_iter().filter(|&symbol| symbol != end).map(Symbol::terminal).collect()
}

pub fn rows<'a>(table: &'a Table, roles: &[Role], subject: &Subject) -> Vec<Row<'a>> {
    let columns =
        |wanted: &'static [Role]| (0..roles.len()).filter(move |&at| wanted.contains(&roles[at]));
    let body = &table.rows[1..];
    let inputs: Vec<_> = columns(&[Role::Input]).collect();
    let input = inputs
        .iter()
        .copied()
        .max_by_key(|&at| body.iter().map(|row| row[at].text.len()).sum::<usize>());
    // A column for the lookahead may hold a token that the rest of the input then lacks.
    let apart = |&at: &usize| {
        Some(at) != input
            && input.is_some_and(|rest| {
                body.iter().filter(|row| row[rest].text.starts_with(&row[at].text)).count() * 2
                    < body.len()
            })
    };
    let lookahead = inputs.iter().copied().find(apart);
    let (mut rows, mut after_gap) = (Vec::new(), false);
    for cells in body {
        if cells.iter().filter(|cell| !cell.text.is_empty()).take(2).any(|cell| cell.text == "…")
        {
            after_gap = true;
            continue;
        }
        let filled =
            |wanted| columns(wanted).map(|at| &cells[at]).filter(|cell| !cell.text.is_empty());
        let mut texts: Vec<_> = filled(&[Role::Action])
            .chain(filled(&[Role::Rule]))
            .map(|cell| cell.text.clone())
            .collect();
        texts.extend(
            filled(&[Role::Goto])
                .filter(|cell| !words::BLANK.is(&cell.text))
                .map(|cell| format!("goto {}", cell.text)),
        );
        let line =
            columns(&[Role::Action, Role::Rule]).next().map_or(cells[0].line, |at| cells[at].line);
        let action = Cell { line, text: texts.join("; ") };
        let read = |at: usize| {
            (
                &cells[at],
                tokens(
                    format!("{} {}", lookahead.map_or("", |at| &cells[at].text), cells[at].text)
                        .trim(),
                    subject,
                ),
            )
        };
        rows.push(Row {
            stacks: columns(&[Role::Stack, Role::States]).map(|at| &cells[at]).collect(),
            input: input.filter(|&at| !cells[at].text.is_empty() || lookahead.is_some()).map(read),
            matched: filled(&[Role::Matched]).next(),
            made: filled(&[Role::Made]).next(),
            said: [true, false].map(|predictive| Said::read(&action.text, predictive, subject)),
            action,
            after_gap: std::mem::take(&mut after_gap),
        });
    }
    rows
}
