//! Nullable, FIRST, FOLLOW, PREDICT and the classes.

use serde_json::{Map, Value, json};

use super::grid::Grid;
use super::sentence::names;
use crate::grammar::{Cfg, Nonterminal, Role, Sets, Terminal, terminals_in};
use crate::parser::{Kind, Lookahead, Tables};

/// `{a, b, ε}`.
pub fn show_set(cfg: &Cfg, set: &[u64], with_empty: bool) -> String {
    let label =
        |token: Terminal| if cfg[token].label == "," { "','" } else { cfg[token].label.as_str() };
    format!(
        "{{{}}}",
        terminals_in(set)
            .map(label)
            .chain(with_empty.then_some("ε"))
            .collect::<Vec<_>>()
            .join(", ")
    )
}

fn written(cfg: &Cfg) -> impl Iterator<Item = Nonterminal> + '_ {
    cfg.nonterminals().filter(|&symbol| cfg[symbol].role == Role::Written)
}

pub fn grid(cfg: &Cfg, sets: &Sets) -> Grid {
    let row = |symbol: Nonterminal| {
        let nullable = sets.is_nullable(symbol);
        let first = show_set(cfg, sets.first(symbol), nullable);
        let follow = show_set(cfg, sets.follow(symbol), false);
        vec![
            cfg[symbol].label.clone(),
            if nullable { "yes" } else { "no" }.to_owned(),
            first,
            follow,
        ]
    };
    Grid { rows: written(cfg).map(row).collect(), ..Grid::new(["", "nullable", "FIRST", "FOLLOW"]) }
}

pub fn predict_grid(cfg: &Cfg, sets: &Sets) -> Grid {
    let rows = cfg.rules().map(|(id, _)| {
        vec![
            id.number().to_string(),
            cfg.show_rule(id),
            show_set(cfg, &sets.predict(cfg, id), false),
        ]
    });
    Grid { rows: rows.collect(), ..Grid::new(["", "rule", "PREDICT"]) }
}

pub fn classes_json(tables: &Tables) -> Value {
    Kind::ALL.into_iter().map(|kind| (kind.key(), tables.class(kind))).collect()
}

/// The fields of `analyze --json`.
pub fn json(tables: &Tables) -> Value {
    let (cfg, sets) = (tables.cfg(), tables.sets());
    let by_name = |set: for<'s> fn(&'s Sets, Nonterminal) -> &'s [u64]| -> Map<String, Value> {
        written(cfg)
            .map(|symbol| {
                (cfg[symbol].name.clone(), json!(names(cfg, terminals_in(set(sets, symbol)))))
            })
            .collect()
    };
    let predict = cfg.rules().map(|(id, _)| json!({ "rule": id.number(), "text": cfg.show_rule(id), "set": names(cfg, terminals_in(&sets.predict(cfg, id))) }));
    json!({
        "rules": cfg.rule_count(),
        "start": cfg[cfg.start()].name,
        "terminals": names(cfg, cfg.alphabet()),
        "nonterminals": written(cfg).map(|symbol| &cfg[symbol].name).collect::<Vec<_>>(),
        "nullable": written(cfg).filter(|&symbol| sets.is_nullable(symbol)).map(|symbol| &cfg[symbol].name).collect::<Vec<_>>(),
        "first": by_name(Sets::first),
        "follow": by_name(Sets::follow),
        "predict": predict.collect::<Vec<_>>(),
        "classes": classes_json(tables),
        "ll_k": match tables.least_lookahead() {
            Lookahead::Least(k) => json!(k),
            Lookahead::MoreThanThree => json!(false),
            Lookahead::Unknown => Value::Null,
        },
    })
}
