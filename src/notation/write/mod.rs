//! Grammars as text, in the textbook notation, yacc and W3C EBNF.

mod ebnf;
mod pattern;
mod precedence;
mod steering;
mod symbols;
mod textbook;
mod written;
mod yacc;

pub use written::Written;

use crate::base::diagnostic::Diagnostic;
use crate::grammar::lexicon::Lexicon;
use crate::grammar::pattern::Pattern;
use crate::grammar::{Cfg, Dialect, Symbol, Terminal};

/// A notation that can be written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Target {
    /// `E -> E + T | T`
    #[default]
    #[cfg_attr(feature = "cli", value(alias = "bnf", alias = "cfg"))]
    Textbook,
    /// A Bison file without actions
    #[cfg_attr(feature = "cli", value(alias = "bison", alias = "y"))]
    Yacc,
    /// The W3C's EBNF
    #[cfg_attr(feature = "cli", value(aliases = ["w3c", "ebnf-w3c", "w3c-ebnf"]))]
    Ebnf,
}

impl Target {
    pub fn notation(self) -> super::Notation {
        match self {
            Self::Textbook => super::Notation::Textbook,
            Self::Yacc => super::Notation::Yacc,
            Self::Ebnf => super::Notation::Ebnf,
        }
    }
}

pub fn write(cfg: &Cfg, target: Target) -> Written {
    let mut notes = Vec::new();
    let cfg = writable(cfg, target, &mut notes);
    let mut written = match target {
        Target::Textbook => textbook::write(&cfg),
        Target::Yacc => yacc::write(&cfg),
        Target::Ebnf => ebnf::write(&cfg),
    };
    if target != Target::Textbook {
        notes.extend(steering::left_out(&cfg));
    }
    written.notes.splice(..0, notes);
    written
}

/// The grammar without what no reader would take as it is meant.
fn writable(cfg: &Cfg, target: Target, notes: &mut Vec<Diagnostic>) -> Cfg {
    let holding =
        |token: Terminal| cfg.rules().find(|(_, rule)| rule.body.contains(&Symbol::T(token)));
    let stays_yacc = target == Target::Yacc && cfg.dialect() != Dialect::Plain;
    let recovery = cfg.error_token().and_then(holding).filter(|_| !stays_yacc);
    if let Some((_, rule)) = recovery {
        let note = Diagnostic::note("the rules with `error` are left out: they add no sentence");
        notes.push(note.at(rule.span.clone()));
    }
    // A name without rules would read as a terminal.
    let is_whole = cfg.nonterminals().all(|head| !cfg.alternatives(head).is_empty());
    if is_whole && recovery.is_none() && (stays_yacc || holding(Terminal::END).is_none()) {
        return cfg.clone();
    }
    let language = cfg.language();
    let mut draft = language.to_draft();
    draft.retain_nonterminals(|head| !language.alternatives(head).is_empty());
    if draft.rules.is_empty() {
        notes.push(Diagnostic::warning(
            "the language is empty, so the grammar is one rule that never ends",
        ));
        let body = cfg.alphabet().take(1).map(Symbol::T).chain([Symbol::N(draft.start)]).collect();
        draft.augmented = false;
        draft.rule(draft.start, body, None);
    }
    draft.finish()
}

/// A pattern in the syntax of `%token` lines. `None` if that cannot say it.
pub fn regex(pattern: &Pattern, lexicon: &Lexicon) -> Option<String> {
    pattern::write(pattern, lexicon, pattern::Syntax::Regex)
}
