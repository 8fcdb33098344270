//! The derivation of a text, to hold a parser's own syntax tree to.

use std::fmt;
use std::ops::Range;

use super::grammar::Grammar;
use crate::grammar::{Cfg, Derivation, Dialect, Event, Role, RuleId, Symbol, Terminal};
use crate::parser::oracle::{Oracle, Validity, authors_parser};

/// The derivation of a valid text, in the rules as they were written.
///
/// ```
/// let grammar: sentential::Grammar = "E -> E - E | n \n %left - \n %token n /[0-9]+/".parse()?;
/// let tree = grammar.tree("7 - 2 - 1").unwrap();
/// let parts: Vec<_> = tree.root().children().map(|node| (node.name(), node.text())).collect();
/// assert_eq!(parts, [("E", "7 - 2"), ("-", "-"), ("E", "1")]);
/// assert!(tree.is_settled());
/// # Ok::<(), sentential::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Tree {
    grammar: Grammar,
    text: String,
    /// In preorder.
    nodes: Vec<Stored>,
    is_settled: bool,
}

#[derive(Clone, Debug)]
struct Stored {
    symbol: Symbol,
    range: Range<usize>,
    /// The index just after its last descendant.
    end: usize,
}

/// A rule or a token in a [`Tree`].
#[derive(Clone, Copy)]
pub struct Node<'a> {
    tree: &'a Tree,
    index: usize,
}

impl Grammar {
    /// The derivation of a text, grouped as the grammar's precedence says. `None` unless the text
    /// is [valid](Validity::Valid).
    pub fn tree(&self, text: &str) -> Option<Tree> {
        self.with_oracle(|oracle| {
            let lexed = oracle.lexer.lex(text);
            if oracle.judge_lexed(text, &lexed) != Validity::Valid {
                return None;
            }
            let derivation = oracle.parse(text, &lexed.tokens).ok()?.1?;
            Some(Tree {
                grammar: self.clone(),
                text: text.to_owned(),
                nodes: nodes(oracle.cfg(), &derivation, &lexed.ranges),
                is_settled: is_settled(oracle, &lexed.tokens),
            })
        })
    }
}

/// A yacc file's tree is that of its resolved parser, and a pest file's that of its matcher. Any
/// other is the only one if the parser meets no conflict on its way.
fn is_settled(oracle: &Oracle, tokens: &[Terminal]) -> bool {
    let Some(machine) = authors_parser(oracle.tables()) else { return oracle.matcher.is_some() };
    let (verdict, path) = machine.path(tokens);
    let resolves_conflicts = matches!(oracle.cfg().dialect(), Dialect::Yacc | Dialect::Ielr);
    verdict.accepts()
        && (resolves_conflicts || !path.iter().any(|&(cell, _)| machine.is_conflict(cell)))
}

fn nodes(cfg: &Cfg, derivation: &Derivation, tokens: &[Range<usize>]) -> Vec<Stored> {
    let is_shown =
        |rule: RuleId| cfg[cfg[rule].head].role == Role::Written || cfg[rule].head == cfg.start();
    let (mut nodes, mut next_token) = (Vec::<Stored>::new(), 0);
    // Each open node, with the index of its first token.
    let mut open: Vec<(usize, usize)> = Vec::new();
    derivation.walk(cfg, |event| match event {
        Event::Enter(rule) if is_shown(rule) => {
            open.push((nodes.len(), next_token));
            nodes.push(Stored { symbol: Symbol::N(cfg[rule].head), range: 0..0, end: 0 });
        }
        Event::Leaf(token) if token != Terminal::END => {
            let range = tokens[next_token].clone();
            nodes.push(Stored { symbol: Symbol::T(token), range, end: nodes.len() + 1 });
            next_token += 1;
        }
        Event::Leave(rule) if is_shown(rule) => {
            let Some((index, first_token)) = open.pop() else { return };
            let end = tokens[..next_token].last().map_or(0, |last| last.end);
            let start = tokens[first_token..next_token].first().map_or(end, |first| first.start);
            nodes[index].end = nodes.len();
            nodes[index].range = start..end;
            // The empty nodes before its first token move up to that, so as to lie within it.
            for empty in nodes[index + 1..].iter_mut().take_while(|own| own.range.start < start) {
                empty.range = start..start;
            }
        }
        _ => {}
    });
    nodes
}

impl Tree {
    /// The node of the start rule.
    pub fn root(&self) -> Node<'_> {
        Node { tree: self, index: 0 }
    }

    /// Every node, each before its children. Unlike recursion, this serves for any depth.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = Node<'_>> + DoubleEndedIterator {
        (0..self.nodes.len()).map(|index| Node { tree: self, index })
    }

    /// Whether the grammar and its precedence are sure to allow no other tree. If not, a parser that
    /// groups the text otherwise may be right too.
    pub fn is_settled(&self) -> bool {
        self.is_settled
    }
}

impl<'a> Node<'a> {
    fn stored(self) -> &'a Stored {
        &self.tree.nodes[self.index]
    }

    /// The name of the rule or the token. That of a quoted token is its content.
    pub fn name(self) -> &'a str {
        let cfg = self.tree.grammar.tables().cfg();
        match self.stored().symbol {
            Symbol::T(token) => &cfg[token].name,
            Symbol::N(rule) => &cfg[rule].name,
        }
    }

    /// Whether it is a token, and not a rule.
    pub fn is_token(self) -> bool {
        self.stored().symbol.terminal().is_some()
    }

    /// Its bytes, from its first token to its last. Those of a rule without tokens are an empty range.
    pub fn range(self) -> Range<usize> {
        self.stored().range.clone()
    }

    /// The text of [`range`](Self::range).
    pub fn text(self) -> &'a str {
        &self.tree.text[self.range()]
    }

    /// Its parts, in order. What a group, an option or a repeat matched stands directly among them.
    pub fn children(self) -> impl Iterator<Item = Node<'a>> {
        let child = move |index| (index < self.stored().end).then_some(Node { index, ..self });
        std::iter::successors(child(self.index + 1), move |last| child(last.stored().end))
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at {:?}: {:?}", self.name(), self.range(), self.text())
    }
}
