//! The rules and the sets.

use super::Page;
use super::html::{aside, scroller, text};
use crate::base::wording::{some_of, thousands};
use crate::grammar::{Nonterminal, Role, RuleId, Symbol, terminals_in};
use crate::report::sets::show_set;

/// The rules and nonterminals listed, and the members shown of a large set.
pub(super) const MOST_ROWS: usize = 5000;
const MOST_MEMBERS: usize = 24;

impl Page<'_> {
    pub(super) fn grammar(&self) -> String {
        let cfg = self.tables().cfg();
        let rules: String = cfg.rules().take(MOST_ROWS).map(|(id, _)| self.rule_row(id)).collect();
        let written = cfg.nonterminals().filter(|&symbol| cfg[symbol].role == Role::Written);
        let sets: String = written.take(MOST_ROWS).map(|symbol| self.set_row(symbol)).collect();
        let head = |names: &[&str]| {
            names.iter().map(|name| format!("<th scope=\"col\">{name}</th>")).collect::<String>()
        };
        let table = |class, names, rows| {
            format!(
                "<table class=\"list {class}\"><thead><tr>{}</tr></thead><tbody>\n{rows}</tbody></table>",
                head(names)
            )
        };
        let cut = format!("Only the first {} rules are listed.", thousands(MOST_ROWS));
        format!(
            "<div class=\"columns\">{}{}</div>{}",
            scroller("Rules", &table("rules", &["no.", "rule", "line"], rules)),
            scroller("Sets", &table("sets", &["symbol", "nullable", "FIRST", "FOLLOW"], sets)),
            if cfg.rule_count() > MOST_ROWS { aside(&cut) } else { String::new() },
        )
    }

    /// A rule with its terminals set off.
    pub(super) fn rule(&self, rule: RuleId) -> String {
        let cfg = self.tables().cfg();
        let symbol = |symbol| match symbol {
            Symbol::T(_) => format!("<b>{}</b>", text(cfg.label(symbol))),
            Symbol::N(_) => text(cfg.label(symbol)),
        };
        let body: Vec<_> = cfg.written_body(rule).map(symbol).collect();
        let body = if body.is_empty() { "ε".to_owned() } else { body.join(" ") };
        format!("<code class=\"rule\">{} → {body}</code>", text(&cfg[cfg[rule].head].label))
    }

    fn rule_row(&self, rule: RuleId) -> String {
        let line = self.tables().cfg()[rule]
            .span
            .as_ref()
            .map_or(String::new(), |span| span.line().to_string());
        let number = rule.number();
        format!(
            "<tr id=\"rule-{number}\"><th scope=\"row\">{number}</th><td>{}</td><td>{line}</td></tr>\n",
            self.rule(rule)
        )
    }

    fn set_row(&self, symbol: Nonterminal) -> String {
        let (cfg, sets) = (self.tables().cfg(), self.tables().sets());
        let nullable = sets.is_nullable(symbol);
        let set = |set: &[u64], with_empty: bool| {
            if terminals_in(set).count() <= MOST_MEMBERS {
                return text(&show_set(cfg, set, with_empty));
            }
            let members = terminals_in(set).map(|token| &*cfg[token].label);
            text(&format!(
                "{{{}}}",
                some_of(
                    with_empty.then_some("ε").into_iter().chain(members),
                    ", ",
                    MOST_MEMBERS / 4
                )
            ))
        };
        format!(
            "<tr><th scope=\"row\"><code>{}</code></th><td>{}</td><td><code>{}</code></td><td><code>{}</code></td></tr>\n",
            text(&cfg[symbol].label),
            if nullable { "yes" } else { "no" },
            set(sets.first(symbol), nullable),
            set(sets.follow(symbol), false),
        )
    }
}
