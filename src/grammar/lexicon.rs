//! How text divides into a grammar's terminals.

use std::collections::BTreeSet;
use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use super::pattern::{CharSet, Fragment, Pattern, char_set, set_contains};
use super::symbols::Terminal;
use crate::base::id::{IdVec, id};
use crate::base::source::Span;

id!(
    /// A set of lexical rules that are active together. Lexing starts in mode 0.
    Mode
);

/// What becomes of the text that a rule matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Effect {
    Token(Terminal),
    Skip,
    /// It is the start of whatever matches next.
    More,
    /// It is an error: a token that the grammar does not know.
    Reject,
    /// The real lexer runs code here that was not understood, so no verdict is sure.
    Unread,
    /// The input ends here, whatever follows.
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ModeChange {
    Set(Mode),
    Push(Mode),
    /// With no mode to return to, the text is an error.
    Pop,
}

/// Where a lexical rule comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Provenance {
    /// A directive, a lexer rule or a lexicon file.
    Declared,
    /// A literal in the rules, or the default white space.
    Implied,
    /// A token has no spelling, and its name stands in.
    Placeholder,
}

/// The start of a match that a rule keeps. The rest is read again.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kept {
    /// So many bytes.
    First(usize),
    /// All but so many bytes.
    AllBut(usize),
    /// As long as the characters are in this set.
    While(CharSet),
}

/// How a rule gives back the end of its match.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cut {
    pub kept: Kept,
    /// It is trailing context, and not `yyless`. After `yyless`, flex still goes by the whole match
    /// to tell whether a line starts.
    pub is_context: bool,
}

impl Cut {
    /// The part of a match that is kept. `None` if that would split a character.
    pub fn apply<'a>(&self, matched: &'a str) -> Option<&'a str> {
        let length = match &self.kept {
            Kept::First(bytes) => *bytes,
            Kept::AllBut(bytes) => matched.len().checked_sub(*bytes)?,
            Kept::While(set) => matched.find(|c| !set_contains(set, c)).unwrap_or(matched.len()),
        };
        matched.get(..length)
    }
}

/// Code whose outcome depends on the text that was matched.
pub trait Action: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Which of the rules after its own applies, counting from 1. `None` if that is not known.
    fn choose(&self, text: &str) -> Option<usize>;
}

/// Why a rule is [`Effect::Unread`].
#[derive(Debug)]
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub struct Doubt {
    pub reason: Arc<str>,
    /// Some tokens that its code may make.
    pub tokens: Vec<Terminal>,
}

#[derive(Clone, Debug)]
pub struct LexRule {
    pub pattern: Pattern,
    pub effect: Effect,
    pub mode: Mode,
    pub changes: Vec<ModeChange>,
    pub provenance: Provenance,
    pub span: Option<Span>,
    /// flex's `^`.
    pub at_line_start: bool,
    pub cut: Option<Cut>,
    /// Only on an [`Effect::Unread`] rule. A rule with the same pattern follows for each outcome.
    pub action: Option<Arc<dyn Action>>,
    /// False for a rule that only deals with stray characters, which no valid text is given.
    pub is_drawn: bool,
    pub doubt: Option<Arc<Doubt>>,
}

impl LexRule {
    pub fn new(pattern: Pattern, effect: Effect, provenance: Provenance) -> Self {
        Self {
            pattern,
            effect,
            mode: Mode::default(),
            changes: Vec::new(),
            provenance,
            span: None,
            at_line_start: false,
            cut: None,
            action: None,
            is_drawn: true,
            doubt: None,
        }
    }

    /// Whether the rule applies wherever its pattern matches, and to the whole match.
    pub fn is_plain(&self) -> bool {
        !self.at_line_start && self.cut.is_none() && self.action.is_none()
    }

    pub fn token(&self) -> Option<Terminal> {
        if let Effect::Token(token) = self.effect { Some(token) } else { None }
    }

    /// Skips one space, tab or line break, so that a token such as `'\n'` wins the tie.
    pub fn white_space() -> Self {
        let blanks = char_set([' ', '\t', '\n', '\r'].map(|c| (c, c)));
        Self::new(Pattern::Class(blanks), Effect::Skip, Provenance::Implied)
    }
}

#[derive(Clone, Debug)]
pub struct ModeInfo {
    /// Modes share a name where they are one start condition with different values in variables.
    pub name: String,
    /// Lines that name no mode apply here too, as in flex's `%s`.
    pub is_inclusive: bool,
}

/// A token that the parser gets in place of another, where certain tokens follow.
#[derive(Clone, Debug)]
pub struct StandIn {
    pub token: Terminal,
    pub replaces: Terminal,
    pub before: Vec<Terminal>,
    pub span: Span,
}

/// The tokens that line breaks and indentation make.
#[derive(Clone, Debug)]
pub struct Indentation {
    pub indent: Terminal,
    pub dedent: Terminal,
    pub newline: Terminal,
    /// Line breaks mean nothing between these tokens.
    pub openers: Vec<Terminal>,
    pub closers: Vec<Terminal>,
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub struct Lexicon {
    /// The longest match wins, and of equal ones the earlier rule. Empty text is matched only by a
    /// rule that changes the mode, where nothing else matches.
    pub rules: Vec<LexRule>,
    pub fragments: IdVec<Fragment, Pattern>,
    /// Each terminal is one character of a class, no two classes overlap, and nothing is skipped.
    pub character_level: bool,
    /// Empty where there is only the first mode.
    pub modes: IdVec<Mode, ModeInfo>,
    /// What the end of the text does in a mode, where it does more than end the input. They apply
    /// one after another until one is [`Effect::End`], and their patterns are empty.
    pub endings: Vec<LexRule>,
    pub stand_ins: Vec<StandIn>,
    pub indentation: Option<Indentation>,
    /// The code that the rules do not show, without its comments and layout.
    pub unread_code: Vec<String>,
    /// A lexicon file gives the real text, so [`Provenance::Placeholder`] rules match nothing.
    pub hides_names: bool,
    /// It is a whole flex scanner: some rule matches any text, and none matches empty text.
    pub is_scanner: bool,
}

impl Lexicon {
    /// Whether the author described real text, and not just the names of terminals.
    pub fn is_declared(&self) -> bool {
        self.character_level
            || self.hides_names
            || self.indentation.is_some()
            || self.rules.iter().any(|rule| rule.provenance == Provenance::Declared)
    }

    /// Whether the rules' patterns, effects and modes say all that there is to it.
    pub fn is_plain(&self) -> bool {
        self.rules.iter().all(LexRule::is_plain)
            && self.endings.is_empty()
            && self.stand_ins.is_empty()
            && self.indentation.is_none()
    }

    /// Whether a rule takes part in lexing.
    pub fn is_active(&self, rule: &LexRule) -> bool {
        !(self.hides_names && rule.provenance == Provenance::Placeholder)
    }

    pub fn ending(&self, mode: Mode) -> Option<&LexRule> {
        self.endings.iter().find(|ending| ending.mode == mode)
    }

    /// The modes in which a rule only ends a token that others have begun, as a closing quote does.
    pub fn inner_modes(&self) -> BTreeSet<Mode> {
        let openers = self.rules.iter().filter(|rule| rule.effect == Effect::More);
        let entered = openers.filter_map(|rule| match rule.changes.last() {
            Some(&(ModeChange::Set(mode) | ModeChange::Push(mode))) => Some(mode),
            _ => None,
        });
        entered.filter(|&mode| mode != Mode::default()).collect()
    }

    /// Whether some text of a token is matched by several rules in turn.
    pub fn is_pieced(&self, token: Terminal) -> bool {
        let inner = self.inner_modes();
        self.rules.iter().any(|rule| rule.token() == Some(token) && inner.contains(&rule.mode))
    }

    /// The tokens that real text can make.
    pub fn spelled(&self) -> BTreeSet<Terminal> {
        let mut spelled = BTreeSet::new();
        for rule in self.rules.iter().chain(&self.endings) {
            if rule.provenance != Provenance::Placeholder {
                spelled.extend(rule.token());
            }
        }
        for stand_in in &self.stand_ins {
            if spelled.contains(&stand_in.replaces) {
                spelled.insert(stand_in.token);
            }
        }
        if let Some(layout) = &self.indentation {
            spelled.extend([layout.indent, layout.dedent, layout.newline]);
        }
        spelled
    }

    /// The tokens that have only their names.
    pub fn unspelled(&self) -> Vec<Terminal> {
        let names = self.rules.iter().filter(|rule| rule.provenance == Provenance::Placeholder);
        let named: BTreeSet<_> = names.filter_map(LexRule::token).collect();
        named.difference(&self.spelled()).copied().collect()
    }
}
