//! Writes the `%prefer`, `%avoid` and `%weight` lines.

use super::pattern::{self, Syntax};
use crate::base::diagnostic::Diagnostic;
use crate::base::id::IdVec;
use crate::base::wording::count;
use crate::grammar::pattern::Pattern;
use crate::grammar::steered::Steered;
use crate::grammar::steering::{Steer, SymbolName};
use crate::grammar::{Cfg, Nonterminal, Terminal};

/// The lines with the symbols under these names. `notes` gets those that cannot be written.
pub fn lines(
    cfg: &Cfg,
    words: &IdVec<Terminal, String>,
    heads: &IdVec<Nonterminal, String>,
    notes: &mut Vec<Diagnostic>,
) -> String {
    let word = |name: &SymbolName| match name.resolve(cfg.parts()).ok()? {
        Steered::Token(token) => Some(&words[token]),
        Steered::Rule(head) => Some(&heads[head]),
        Steered::Skipped(_) => None,
    };
    let regex = |pattern: &Pattern| pattern::write(pattern, cfg.lexicon(), Syntax::Regex);
    let line = |steer: &Steer| {
        Some(match steer {
            Steer::Prefer(name, pattern) => {
                format!("%prefer {} /{}/\n", word(name)?, regex(pattern)?)
            }
            Steer::Avoid(name) => format!("%avoid {}\n", word(name)?),
            Steer::AvoidText(pattern) => format!("%avoid /{}/\n", regex(pattern)?),
            Steer::Weight(name, weight) => format!("%weight {} {weight}\n", word(name)?),
        })
    };
    let mut text = String::new();
    for steer in &cfg.parts().steering {
        match line(steer) {
            Some(line) => text += &line,
            None => {
                let warning = Diagnostic::warning(
                    "a steering line is left out: the output lacks what it names",
                );
                notes.push(warning.at(steer.symbol().map(|name| name.span.clone())));
            }
        }
    }
    text
}

/// For a notation that has no such lines.
pub fn left_out(cfg: &Cfg) -> Option<Diagnostic> {
    let steering = &cfg.parts().steering;
    let message = format!("the output has no place for {}", count(steering.len(), "steering line"));
    let place = steering.first()?.symbol().map(|name| name.span.clone());
    let help = "put `%prefer`, `%avoid` and `%weight` in a file, and name it with --lexicon";
    Some(Diagnostic::warning(message).at(place).help(help))
}
