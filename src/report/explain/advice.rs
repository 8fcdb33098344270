//! The fix for a group of conflicts, where there is one.

use std::path::Path;

use indexmap::IndexSet;

use crate::base::wording::some_of;
use crate::grammar::{Cfg, Dialect, RuleId, Terminal};
use crate::notation::Notation;
use crate::parser::Kind;
use crate::parser::explain::{Cause, Group};

pub fn fix(cfg: &Cfg, kind: Kind, group: &Group) -> Option<String> {
    let conflict = group.first();
    let transform = |flag| format!("`sentential transform {flag}`");
    Some(match (conflict.cause, conflict.shape) {
        (Cause::Ambiguity, Some(shape)) => {
            let flag = if shape == Cause::LeftRecursion {
                "--remove-left-recursion"
            } else {
                "--left-factor"
            };
            format!("rewrite the rules so that one tree remains, then {}", transform(flag))
        }
        (Cause::Ambiguity, None) => (kind != Kind::Ll1)
            .then(|| precedence(cfg, group))
            .flatten()
            .unwrap_or_else(|| "rewrite the rules so that one tree remains".to_owned()),
        (Cause::LeftRecursion, _) => transform("--remove-left-recursion"),
        (Cause::CommonPrefix, _) => transform("--left-factor"),
        (Cause::Lookahead, _) if kind == Kind::Ll1 => {
            format!("{} substitutes and factors, which may be enough", transform("--ll1"))
        }
        (Cause::Lookahead, _) => {
            let uses_itself =
                |rule: &RuleId| cfg[*rule].nonterminals().any(|used| used == cfg[*rule].head);
            if conflict.rules().any(|rule| cfg.alternatives(cfg[rule].head).iter().any(uses_itself))
            {
                return None;
            }
            let heads: IndexSet<_> =
                conflict.rules().map(|rule| &cfg[cfg[rule].head].label).collect();
            format!(
                "try writing {} out where it is used, to put the choice off",
                some_of(heads, " or ", 3)
            )
        }
        (Cause::Method(Kind::Lr1), _) if cfg.dialect() != Dialect::Plain => {
            "`%define lr.type ielr`".to_owned()
        }
        (Cause::Method(enough), _) => format!("use the {enough} table: `--kind {}`", enough.key()),
        (Cause::NoSentence, _) if cfg.error_token().is_none() => transform("--remove-useless"),
        (Cause::NoSentence | Cause::Unexamined, _) => return None,
    })
}

/// Whether a rule stands in a file whose notation has precedence lines.
fn can_declare(cfg: &Cfg, rule: RuleId) -> bool {
    let notation =
        cfg[rule].span.as_ref().and_then(|span| Notation::of_path(Path::new(span.source().name())));
    !cfg.lexicon().character_level
        && matches!(notation, None | Some(Notation::Textbook | Notation::Yacc))
}

/// Precedence settles a shift against a reduction once the rule and the token both have one.
fn precedence(cfg: &Cfg, group: &Group) -> Option<String> {
    let conflicts = || group.conflicts.iter();
    let rules: IndexSet<_> = conflicts().flat_map(|conflict| conflict.rules()).collect();
    let nexts: IndexSet<_> = conflicts().map(|conflict| conflict.cell.lookahead).collect();
    let is_plain = conflicts().all(|conflict| conflict.shifts() && conflict.actions.len() == 2);
    if !is_plain || nexts.contains(&Terminal::END) || !can_declare(cfg, rules[0]) {
        return None;
    }
    let last = |&rule: &RuleId| cfg[rule].body.iter().rev().find_map(|symbol| symbol.terminal());
    let show = |tokens: &IndexSet<Terminal>| {
        some_of(tokens.iter().map(|&token| &cfg[token].label), " ", 12)
    };
    let Some(mut tokens) = rules.iter().map(last).collect::<Option<IndexSet<_>>>() else {
        return Some(format!(
            "give the rule a `%prec`, below {} to shift or above to reduce",
            show(&nexts)
        ));
    };
    let are_operators = tokens.iter().any(|token| nexts.contains(token));
    tokens.extend(nexts);
    let is_ranked = |&token: &Terminal| cfg[token].precedence.is_some();
    let unranked: IndexSet<_> = tokens.iter().copied().filter(|token| !is_ranked(token)).collect();
    let line = show(&unranked);
    Some(match (unranked.len(), are_operators) {
        (0, _) => "give the rule another `%prec`, or its level `%left` or `%right`".to_owned(),
        (some, _) if some < tokens.len() => format!("add {line} to the precedence lines"),
        (1, true) => format!("`%left {line}` groups to the left, and `%right {line}` to the right"),
        (_, true) => format!("`%left {line}`, or a line for each level, the loosest first"),
        (_, false) => format!("`%right {line}` keeps the shift, and `%left {line}` reduces"),
    })
}
