//! `parse --coverage`: the rules that the accepted inputs use, and those that none does.

use serde_json::json;

use crate::base::wording::{count, thousands};
use crate::cli::context::Context;
use crate::grammar::{Cfg, RuleId};
use crate::report::test::percent;
use crate::test::Coverage;

pub fn print(coverage: &Coverage, cfg: &Cfg, context: &mut Context) {
    let (rules, unused): (_, Vec<_>) =
        (coverage.share(), coverage.unused().map(|(rule, _)| rule).collect());
    let line = |rule: RuleId| cfg[rule].span.as_ref().map(|span| span.line());
    if context.json {
        let object = |&rule: &RuleId| json!({ "rule": rule.number(), "text": cfg.show_rule(rule), "line": line(rule) });
        context.out.json(json!({
            "rules": { "all": rules.all, "spellable": rules.spellable, "accepted": rules.accepted },
            "unused": unused.iter().map(object).collect::<Vec<_>>(),
        }));
        return;
    }
    if !unused.is_empty() {
        context.out.line(format_args!("\nNo accepted input uses {}:", count(unused.len(), "rule")));
    }
    for rule in unused {
        let place = line(rule).map_or(String::new(), |line| format!("line {line}: "));
        context.out.line(format_args!("  {place}{}", cfg.show_rule(rule)));
    }
    let spelled =
        if rules.spellable == rules.all { "all".to_owned() } else { thousands(rules.spellable) };
    context.out.line(format_args!(
        "\nrules: accepted inputs used {} of {} ({}); {spelled} can be spelled",
        thousands(rules.accepted),
        thousands(rules.all),
        percent(rules.accepted, rules.all),
    ));
}
