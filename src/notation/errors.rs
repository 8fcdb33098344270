//! The errors that every reader words alike: no rules, no such start symbol, and a missing feature.

use crate::base::diagnostic::{Diagnostic, Error, Result};
use crate::base::source::Source;
use crate::grammar::{Draft, Nonterminal, Role, lint};

/// The written nonterminal that `--start` or `%start` names.
pub fn find_start(draft: &Draft, name: &str) -> Result<Nonterminal, Diagnostic> {
    let written = draft.nonterminals.iter().filter(|(_, info)| info.role == Role::Written);
    let found = written
        .clone()
        .find(|(_, info)| info.label == name)
        .or_else(|| written.clone().find(|(_, info)| info.name == name));
    found.map(|(id, _)| id).ok_or_else(|| {
        let error = Diagnostic::error(format!("no rule defines the start symbol `{name}`"));
        match lint::nearest(name, written.map(|(_, info)| info.name.as_str())) {
            Some(near) => error.help(format!("did you mean `{near}`?")),
            None => error,
        }
    })
}

pub fn no_rules(source: &Source, example: &str) -> Error {
    Diagnostic::error(format!("{} has no rules", source.name()))
        .help(format!("a rule looks like `{example}`"))
        .into()
}

/// For a file of a parser generator whose reader was not compiled. The feature has its name.
#[cfg(not(all(feature = "lalrpop", feature = "grmtools", feature = "pest")))]
pub fn without_feature(source: &Source, generator: &str) -> Error {
    let (name, feature) = (source.name(), generator.to_lowercase());
    Diagnostic::error(format!("{name} is a {generator} file, which needs the feature `{feature}`"))
        .help(format!("add `features = [\"{feature}\"]` to the dependency on sentential"))
        .into()
}
