//! Warnings about a grammar that reads, but is probably not what its author meant.

use rustc_hash::FxHashMap;

use super::cfg::Cfg;
use super::symbols::{Nonterminal, Role};
use crate::base::diagnostic::Diagnostic;
use crate::base::wording::some_of;

/// Nonterminals that derive no string of terminals, or that no sentence holds.
pub fn useless(cfg: &Cfg) -> Vec<Diagnostic> {
    let productive = cfg.productive();
    let reached = cfg.reachable(|_| true);
    let useful = cfg.useful();
    let start = &cfg[cfg.start()].label;
    let warn = |symbol: Nonterminal| {
        let name = &cfg[symbol].label;
        let warning = if !productive[symbol] {
            let effect = if symbol == cfg.start() {
                "the language is empty"
            } else {
                "its rules are useless"
            };
            Diagnostic::warning(format!("`{name}` derives no string of terminals, so {effect}"))
                .help("it needs an alternative that ends the recursion")
        } else if !reached[symbol] {
            Diagnostic::warning(format!(
                "`{name}` is unreachable from `{start}`, so its rules are useless"
            ))
        } else if productive[cfg.start()] {
            Diagnostic::warning(format!("`{name}` is used only by useless rules"))
        } else {
            return None;
        };
        Some(warning.at(cfg[symbol].span.clone()))
    };
    cfg.nonterminals()
        .filter(|&symbol| !useful[symbol] && cfg[symbol].role == Role::Written)
        .filter_map(warn)
        .collect()
}

/// Nonterminals that derive themselves.
pub fn cycles(cfg: &Cfg) -> Vec<Diagnostic> {
    let productive = cfg.productive();
    let warn = |group: Vec<Nonterminal>| {
        let written: Vec<_> =
            group.into_iter().filter(|&symbol| cfg[symbol].role == Role::Written).collect();
        let (&first, others) = written.split_first()?;
        let others =
            some_of(others.iter().map(|&other| format!("`{}`", cfg[other].label)), ", ", 5);
        let through = if others.is_empty() { others } else { format!(" through {others}") };
        let effect = if productive[first] {
            ", so whatever it derives has endlessly many trees"
        } else {
            ""
        };
        let message = format!("cycle: `{}` derives itself{through}{effect}", cfg[first].label);
        Some(Diagnostic::warning(message).at(cfg[first].span.clone()))
    };
    cfg.cycles().into_iter().filter_map(warn).collect()
}

/// Rules that stand twice.
pub fn duplicates(cfg: &Cfg) -> Vec<Diagnostic> {
    let mut seen = FxHashMap::with_capacity_and_hasher(cfg.rule_count(), Default::default());
    let mut warnings = Vec::new();
    for (id, rule) in cfg.rules().filter(|(_, rule)| cfg[rule.head].role == Role::Written) {
        let first = *seen.entry((rule.head, &rule.body)).or_insert(id);
        if first != id {
            let line = cfg[first]
                .span
                .as_ref()
                .map_or(String::new(), |span| format!(" on line {}", span.line()));
            let message = format!("duplicate rule: `{}` already stands{line}", cfg.show_rule(id));
            warnings.push(Diagnostic::warning(message).at(rule.span.clone()));
        }
    }
    warnings
}

/// The one of `names` that `word` is most likely a slip for.
pub fn nearest<'a>(word: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let length = word.chars().count();
    let allowed = match length {
        0..4 => 0,
        4..9 => 1,
        _ => 2,
    };
    let word = word.to_lowercase();
    let close = names.into_iter().filter(|name| name.chars().count().abs_diff(length) <= allowed);
    let scored = close.map(|name| (strsim::osa_distance(&word, &name.to_lowercase()), name));
    scored.filter(|&(distance, _)| distance <= allowed).min().map(|(_, name)| name)
}
