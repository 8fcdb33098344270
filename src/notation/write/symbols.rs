//! What each terminal is, and names for the symbols that a target can read.

use rustc_hash::{FxHashMap, FxHashSet};

use super::pattern::{self, Syntax};
use super::written::Written;
use crate::base::diagnostic::Diagnostic;
use crate::base::id::IdVec;
use crate::base::wording::{count, printable, some_of};
use crate::grammar::lexicon::{Effect, LexRule, Mode, Provenance};
use crate::grammar::pattern::Pattern;
use crate::grammar::{Cfg, Nonterminal, Role, Terminal};

/// What the lexicon says of a terminal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spelling<'a> {
    /// It is this text, and is called so.
    Itself(&'a str),
    /// It has a name, and this one text.
    Alias(&'a str),
    Patterns,
    /// It has only a name.
    Unknown,
}

pub fn spellings(cfg: &Cfg) -> IdVec<Terminal, Spelling<'_>> {
    let mut spellings = IdVec::filled(Spelling::Unknown, cfg.terminal_count());
    let mut texts = FxHashSet::default();
    for rule in cfg.lexicon().rules.iter().filter(|rule| rule.provenance != Provenance::Placeholder)
    {
        let Effect::Token(token) = rule.effect else { continue };
        spellings[token] = match (&rule.pattern, spellings[token]) {
            (Pattern::Literal(text), Spelling::Unknown) if printable(text) == cfg[token].name => {
                texts.insert(text);
                Spelling::Itself(text)
            }
            // Two tokens with one text would read back as one.
            (Pattern::Literal(text), Spelling::Unknown) if !texts.insert(text) => Spelling::Unknown,
            (Pattern::Literal(text), Spelling::Unknown) => Spelling::Alias(text),
            _ => Spelling::Patterns,
        };
    }
    spellings
}

/// Gives out names, none twice.
#[derive(Default)]
pub struct Names {
    taken: FxHashSet<String>,
    repeats: FxHashMap<String, usize>,
}

impl Names {
    pub fn reserve(&mut self, name: &str) {
        self.taken.insert(name.to_owned());
    }

    pub fn claim(&mut self, wish: &str) -> String {
        let mut name = wish.to_owned();
        while !self.taken.insert(name.clone()) {
            let number = self.repeats.entry(wish.to_owned()).or_insert(1);
            *number += 1;
            name = format!("{wish}_{number}");
        }
        name
    }

    /// The start symbol and the author's own nonterminals have the first pick.
    pub fn nonterminals(
        &mut self,
        cfg: &Cfg,
        clean: impl Fn(&str) -> String,
    ) -> IdVec<Nonterminal, String> {
        let mut order: Vec<_> = cfg.nonterminals().collect();
        order.sort_by_key(|&head| (head != cfg.start(), cfg[head].role != Role::Written));
        let mut names = IdVec::filled(String::new(), cfg.nonterminal_count());
        for head in order {
            let name = &cfg[head].name;
            names[head] = self.claim(
                &name
                    .strip_prefix("$@")
                    .map_or_else(|| clean(name), |number| format!("action_{number}")),
            );
        }
        names
    }
}

/// A name of letters, digits and `_` that starts with no digit. `E'` becomes `E_tail`.
pub fn identifier(name: &str, is_letter: impl Fn(char) -> bool) -> String {
    let stem = name.trim_end_matches('\'');
    let mut clean: String = stem.chars().map(|c| if is_letter(c) { c } else { '_' }).collect();
    if clean.is_empty() || clean.starts_with(|c: char| !c.is_alphabetic() && c != '_') {
        clean.insert(0, '_');
    }
    match name.len() - stem.len() {
        0 => clean,
        1 => format!("{clean}_tail"),
        primes => format!("{clean}_tail{primes}"),
    }
}

/// The name that a token with patterns should have. A class of characters has none of its own.
pub fn token_name(cfg: &Cfg, token: Terminal) -> &str {
    if cfg.lexicon().character_level { "chars" } else { &cfg[token].name }
}

/// The lexical rules that the grammar's own rules cannot show, in a target's syntax.
pub struct Lexical {
    /// In the lexicon's order. `None` is a token that no rule uses.
    pub tokens: Vec<(Option<Terminal>, String)>,
    /// `None` if it is just white space, which every target skips unless it is told otherwise.
    pub skips: Option<Vec<String>>,
}

impl Lexical {
    /// Warns of the rules that cannot be written, and leaves them out.
    pub fn new(cfg: &Cfg, syntax: Syntax, written: &mut Written) -> Self {
        let (lexicon, spellings) = (cfg.lexicon(), spellings(cfg));
        let mut tokens = Vec::new();
        let mut skips = Vec::new();
        let mut lost = Vec::new();
        for rule in lexicon.rules.iter().filter(|rule| rule.provenance != Provenance::Placeholder) {
            let is_last = lexicon
                .rules
                .iter()
                .rfind(|rule| rule.provenance == Provenance::Declared && rule.is_drawn)
                .is_some_and(|last| std::ptr::eq(last, rule));
            let plain = rule.mode == Mode::default() && rule.changes.is_empty() && rule.is_plain();
            let text = || pattern::write(&rule.pattern, lexicon, syntax).filter(|_| plain);
            let kept = match rule.effect {
                Effect::Token(token) if spellings[token] != Spelling::Patterns => {
                    plain.then_some(())
                }
                Effect::Token(token) => text().map(|text| tokens.push((Some(token), text))),
                // A last rule for any stray character only says what holds without it.
                Effect::Reject if is_last && matches!(rule.pattern, Pattern::Class(_)) => Some(()),
                Effect::Reject | Effect::Unread if !rule.is_drawn => Some(()),
                Effect::Reject => text().map(|text| tokens.push((None, text))),
                Effect::Skip => text().map(|text| skips.push(text)),
                Effect::More | Effect::Unread | Effect::End => None,
            };
            if kept.is_none() {
                lost.push(rule);
            }
        }
        lost.extend(lexicon.endings.iter().filter(|ending| ending.effect != Effect::End));
        if let Some(first) = lost.first() {
            written.lacks_patterns = true;
            written.notes.push(loss(&lost, syntax).at(first.span.clone()));
        }
        let stand_ins = lexicon.stand_ins.iter().map(|stand_in| &stand_in.span);
        if let Some(span) = stand_ins.chain(lexicon.indentation.as_ref().map(|it| &it.span)).next()
        {
            let message =
                "`%standin` and `%indent` are not written, so the output reads other texts";
            written.lacks_patterns = true;
            written.notes.push(Diagnostic::warning(message).at(span.clone()));
        }
        let blank = pattern::write(&LexRule::white_space().pattern, lexicon, syntax);
        let is_default = skips.iter().eq(&blank) || (skips.is_empty() && !lost.is_empty());
        Self { tokens, skips: (!is_default).then_some(skips) }
    }
}

fn loss(lost: &[&LexRule], syntax: Syntax) -> Diagnostic {
    let lines = lost.iter().filter_map(|rule| Some(rule.span.as_ref()?.line().to_string()));
    let beyond = match syntax {
        Syntax::Regex => "modes, code and recursion",
        Syntax::Ebnf => "modes, code, recursion and lazy repeats",
    };
    let message = format!(
        "{} cannot be written, so the output reads other texts",
        count(lost.len(), "lexer rule")
    );
    Diagnostic::warning(message)
        .help(format!("the output has no form for {beyond}; see line {}", some_of(lines, ", ", 8)))
}
