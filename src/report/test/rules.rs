//! The share of a grammar's rules that some texts use.

use crate::base::wording::{some_of, thousands};
use crate::test::{RuleShare, Unused};

/// Rounded down, so that 100% means all.
pub fn percent(part: usize, all: usize) -> String {
    format!("{}%", 100 * part / all.max(1))
}

pub fn rules_line(rules: &RuleShare) -> String {
    let RuleShare { all, spellable, accepted, .. } = *rules;
    let (used, share) = (thousands(accepted), percent(accepted, all));
    let spelled = if spellable == all { "all".to_owned() } else { thousands(spellable) };
    let line = format!(
        "rules: accepted cases used {used} of {} ({share}); {spelled} can be spelled",
        thousands(all)
    );
    match rules.commonest {
        Some((reason, count)) => {
            format!("{line}; for {}, {}", thousands(count), why_unused(reason, rules))
        }
        None => line,
    }
}

pub(super) fn why_unused(reason: Unused, rules: &RuleShare) -> String {
    match reason {
        Unused::Unspelled => {
            format!("a token has no spelling ({})", some_of(&rules.unspelled, " ", 5))
        }
        Unused::Avoided => "%avoid bars every sentence".to_owned(),
        Unused::NotDrawn => "no sentence was drawn (raise --cases or --max-length)".to_owned(),
        Unused::NoText => {
            "the lexer, resolved conflicts or ordered choice lose every sentence drawn".to_owned()
        }
        Unused::NotAccepted => "the command accepted no sentence".to_owned(),
    }
}
