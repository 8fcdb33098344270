//! The start rule, which a pest file does not name.

use super::expr::{Rules, SKIPPED};
use crate::base::diagnostic::Diagnostic;
use crate::base::graph::Graph;
use crate::base::source::Source;
use crate::grammar::Cfg;
use crate::notation::ast::start::{chosen, first_or_top, first_wide, unknown};
use crate::notation::options::Options;

/// The index of the rule that `--start` names, or else of the likeliest in the main file.
pub fn choose(
    rules: &Rules,
    main: &Source,
    options: &Options,
    notes: &mut Vec<Diagnostic>,
) -> Result<usize, Diagnostic> {
    if let Some(name) = &options.start {
        let names = rules.keys().map(String::as_str);
        return rules.get_index_of(name).ok_or_else(|| unknown(name, names));
    }
    let (mut edges, mut is_used) = (Vec::new(), vec![false; rules.len()]);
    for (user, rule) in rules.values().enumerate() {
        for used in rule.body.names().filter_map(|(name, _)| rules.get_index_of(name)) {
            edges.push((user as u32, used as u32));
            is_used[used] |= used != user;
        }
    }
    let uses = Graph::new(rules.len(), &edges);
    let is_candidate = |&rule: &usize| {
        rules[rule].span.source().name() == main.name() && !SKIPPED.contains(&&*rules[rule].name)
    };
    let candidates: Vec<_> = (0..rules.len()).filter(is_candidate).collect();
    let has = |rule: usize, anchor| rules[rule].body.names().any(|(name, _)| name == anchor);
    let preferences: [(&dyn Fn(usize) -> bool, &str); 4] = [
        (&|rule| has(rule, "SOI") && has(rule, "EOI"), "which has `SOI` and `EOI`"),
        (&|rule| has(rule, "EOI") && !is_used[rule], "which has `EOI`"),
        (&|rule| !is_used[rule], "which no other rule uses"),
        (&|_| true, "the first that leads to much of the grammar"),
    ];
    let preferred = preferences.into_iter().find_map(|(fits, why)| {
        let fitting = candidates.iter().copied().filter(|&rule| fits(rule)).collect();
        Some((first_wide(&uses, fitting)?, why))
    });
    let (start, why) = preferred.unwrap_or_else(|| {
        (candidates.first().copied().unwrap_or_else(|| first_or_top(&uses)), "the first rule")
    });
    if candidates.len() > 1 {
        notes.push(chosen(&rules[start].name, why, &rules[start].span));
    }
    Ok(start)
}

/// A note if pest's own `parse` can succeed on the start of a text.
pub fn unanchored(cfg: &Cfg) -> Option<Diagnostic> {
    let start = &cfg[cfg.start()];
    let message = format!(
        "`{}` need not end at `EOI`, but a text is valid only if all of it matches",
        start.name
    );
    let note = Diagnostic::note(message).at(start.span.clone());
    (!cfg.is_anchored()).then_some(note)
}
