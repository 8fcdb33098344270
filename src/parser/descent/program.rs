//! A recursive-descent parser, apart from the language that it is printed in.

use crate::base::diagnostic::Diagnostic;
use crate::base::id::{Id, IdVec};
use crate::grammar::lexicon::Effect;
use crate::grammar::{Cfg, Nonterminal, Symbol, Terminal, terminals_in};
use crate::lexer::Lexer;
use crate::parser::tables::Tables;

/// A grammar in the terms that every language needs.
pub struct Program {
    /// Each token's constant, and its name in messages. The first is the end.
    pub(super) tokens: Vec<(String, String)>,
    /// The first is the start symbol's.
    pub(super) functions: Vec<Function>,
    /// For each state of the lexer, the constant for what a match that ends there is.
    matches: Vec<String>,
    /// A state, the first and last code point of a range, and the next state.
    pub(super) edges: Vec<(usize, u32, u32, usize)>,
}

pub struct Function {
    pub(super) name: String,
    pub(super) branches: Vec<Branch>,
    pub(super) expected: String,
}

pub struct Branch {
    /// The rule, safe inside a line comment.
    pub(super) rule: String,
    pub(super) lookaheads: Vec<String>,
    pub(super) steps: Vec<Step>,
}

pub enum Step {
    Expect(String),
    Call(String),
}

impl Program {
    pub(super) fn new(tables: &Tables) -> Result<Self, Diagnostic> {
        let (cfg, mut taken) = (tables.cfg(), rustc_hash::FxHashSet::default());
        let mut unique = |name: String| {
            std::iter::successors(Some(name), |name| Some(format!("{name}_")))
                .find(|name| taken.insert(name.clone()))
                .unwrap_or_default()
        };
        let constant = |token: Terminal| {
            if token == Terminal::END {
                "T_END".to_owned()
            } else {
                format!("T_{}", identifier(&cfg[token].name, token.index()).to_uppercase())
            }
        };
        let constants: IdVec<Terminal, String> =
            (0..cfg.terminal_count()).map(|at| unique(constant(Terminal::new(at)))).collect();
        let names: IdVec<Nonterminal, String> = cfg
            .nonterminals()
            .map(|symbol| {
                unique(format!("parse_{}", identifier(&cfg[symbol].name, symbol.index())))
            })
            .collect();
        let label = |token: Terminal| {
            if token == Terminal::END { "the end".to_owned() } else { cfg[token].label.clone() }
        };
        let function = |head: Nonterminal| {
            let predicted = cfg.alternatives(head).iter().map(|&rule| {
                (rule, terminals_in(&tables.sets().predict(cfg, rule)).collect::<Vec<_>>())
            });
            let predicted: Vec<_> = predicted.filter(|(_, on)| !on.is_empty()).collect();
            let step = |symbol: &Symbol| match *symbol {
                Symbol::T(token) => Step::Expect(constants[token].clone()),
                Symbol::N(used) => Step::Call(names[used].clone()),
            };
            let branches = predicted.iter().map(|(rule, on)| Branch {
                rule: comment(cfg, *rule),
                lookaheads: on.iter().map(|&token| constants[token].clone()).collect(),
                steps: cfg[*rule].body.iter().map(step).collect(),
            });
            let expected = predicted
                .iter()
                .flat_map(|(_, on)| on)
                .map(|&token| label(token))
                .collect::<Vec<_>>()
                .join(" or ");
            Function { name: names[head].clone(), branches: branches.collect(), expected }
        };
        let states = Lexer::new(cfg).export().ok_or_else(|| Diagnostic::error("these tokens cannot be printed as one table: they use modes, nest, or are too many"))?;
        let matched = |effect| match effect {
            Some(Effect::Token(token)) => constants[token].clone(),
            Some(Effect::Skip) => "SKIP".to_owned(),
            Some(_) => "BAD".to_owned(),
            None => "NONE".to_owned(),
        };
        let edges = states.iter().enumerate().flat_map(|(from, state)| {
            state.edges.iter().map(move |&(first, last, to)| (from, first.into(), last.into(), to))
        });
        Ok(Self {
            tokens: constants
                .iter()
                .map(|(token, constant)| (constant.clone(), label(token)))
                .collect(),
            functions: [cfg.start()]
                .into_iter()
                .chain(cfg.nonterminals().filter(|&symbol| symbol != cfg.start()))
                .map(function)
                .collect(),
            matches: states.iter().map(|state| matched(state.effect)).collect(),
            edges: edges.collect(),
        })
    }

    /// Fills the `@NAME@` marks of a template in one pass, so that no symbol's name is taken for one.
    /// A language's own `parts` come before those that all share.
    pub(super) fn fill(&self, template: &str, parts: &[(&str, String)]) -> String {
        let common = [
            ("START", self.functions[0].name.clone()),
            ("NAMES", wrapped(self.tokens.iter().map(|(_, name)| quoted(name)), 8)),
            ("MATCHES", wrapped(self.matches.iter().cloned(), 8)),
            ("EDGES", wrapped(self.edges.iter().map(|edge| format!("{edge:?}")), 4)),
        ];
        let value = |mark: &str| {
            parts
                .iter()
                .chain(&common)
                .find(|(name, _)| *name == mark)
                .map_or("", |(_, value)| value)
        };
        template
            .split('@')
            .enumerate()
            .map(|(at, text)| if at % 2 == 0 { text } else { value(text) })
            .collect()
    }
}

/// A rule on one line that no language takes for more than a comment.
fn comment(cfg: &Cfg, rule: crate::grammar::RuleId) -> String {
    // In C a final backslash, or the trigraph for one, joins the next line on.
    let text = crate::base::wording::printable(&cfg.show_rule(rule)).replace("??", "? ?");
    if text.ends_with('\\') { text + " ." } else { text }
}

/// A symbol's name in ASCII letters and digits.
fn identifier(name: &str, index: usize) -> String {
    const WORDS: &str = "+plus -minus *star /slash (lparen )rparen [lbracket ]rbracket {lbrace }rbrace ,comma ;semicolon :colon .dot =equals <less >greater !bang ?query &and |bar ^caret %percent 'prime \"quote #hash";
    let lettered = name.contains(|c: char| c.is_ascii_alphanumeric());
    let spell = |c: char| match WORDS.split(' ').find_map(|word| word.strip_prefix(c)) {
        _ if c.is_ascii_alphanumeric() => c.to_string(),
        Some(word) if !lettered || c == '\'' => format!("_{word}"),
        _ => "_".to_owned(),
    };
    let spelled: String = name.chars().take(40).map(spell).collect();
    match spelled.trim_matches('_') {
        "" => index.to_string(),
        trimmed => trimmed.to_owned(),
    }
}

/// A string literal that Rust, C and Python all read alike.
pub fn quoted(text: &str) -> String {
    format!(
        "\"{}\"",
        crate::base::wording::printable(text)
            .replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace("??", "? ?")
    )
}

/// Items joined by commas, some to a line.
pub fn wrapped(items: impl Iterator<Item = String>, each_line: usize) -> String {
    items
        .collect::<Vec<_>>()
        .chunks(each_line)
        .map(|line| format!("    {},\n", line.join(", ")))
        .collect()
}
