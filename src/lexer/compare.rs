//! Tells whether two lexicons differ in ways that a walk through their automata does not show.

use crate::grammar::lexicon::{Effect, LexRule, Provenance};
use crate::grammar::{Cfg, Terminal};

/// What differs between two lexers, beyond the patterns, effects and modes of their rules.
pub fn uncompared(old: &Cfg, new: &Cfg) -> Option<&'static str> {
    let (before, after) = (old.lexicon(), new.lexicon());
    // Which rule wins may depend on any other, so beside such a rule all have to be the same.
    let is_intricate = |rule: &LexRule| rule.at_line_start || rule.cut.is_some();
    let has_intricate = before.rules.iter().chain(&after.rules).any(is_intricate);
    let same_rules =
        || before.fragments == after.fragments && same(old, &before.rules, new, &after.rules);
    if before.unread_code != after.unread_code {
        Some("scanner code that was not understood")
    } else if has_intricate && !same_rules() {
        Some("scanner rules beside some with `^`, trailing context or `yyless`")
    } else if !same(old, &before.endings, new, &after.endings) {
        Some("the scanner's `<<EOF>>` rules")
    } else if stand_ins(old) != stand_ins(new) {
        Some("the `%standin` lines")
    } else if indentation(old) != indentation(new) {
        Some("the `%indent` and `%brackets` lines")
    } else {
        None
    }
}

fn same(old: &Cfg, before: &[LexRule], new: &Cfg, after: &[LexRule]) -> bool {
    let is_real = |rule: &&LexRule| rule.provenance != Provenance::Placeholder;
    let before: Vec<_> = before.iter().filter(is_real).collect();
    let after: Vec<_> = after.iter().filter(is_real).collect();
    let same_rule = |(a, b): (&&LexRule, &&LexRule)| {
        let same_effect = match (a.effect, b.effect) {
            (Effect::Token(a), Effect::Token(b)) => old[a].label == new[b].label,
            (a, b) => a == b,
        };
        same_effect
            && (&a.pattern, a.mode, &a.changes) == (&b.pattern, b.mode, &b.changes)
            && (a.at_line_start, &a.cut) == (b.at_line_start, &b.cut)
    };
    before.len() == after.len() && before.iter().zip(&after).all(same_rule)
}

fn sorted_labels<'a>(cfg: &'a Cfg, tokens: &[Terminal]) -> Vec<&'a str> {
    let mut labels: Vec<_> = tokens.iter().map(|&token| cfg[token].label.as_str()).collect();
    labels.sort_unstable();
    labels
}

fn stand_ins(cfg: &Cfg) -> Vec<(&str, &str, Vec<&str>)> {
    let label = |token: Terminal| cfg[token].label.as_str();
    let lines = cfg.lexicon().stand_ins.iter();
    lines.map(|it| (label(it.token), label(it.replaces), sorted_labels(cfg, &it.before))).collect()
}

fn indentation(cfg: &Cfg) -> Option<[Vec<&str>; 3]> {
    let layout = cfg.lexicon().indentation.as_ref()?;
    let made = [layout.indent, layout.dedent, layout.newline].map(|it| cfg[it].label.as_str());
    Some([made.to_vec(), sorted_labels(cfg, &layout.openers), sorted_labels(cfg, &layout.closers)])
}
