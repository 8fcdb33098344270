//! How long `diff` takes on refactored copies of a grammar.

use std::time::Instant;

use crate::binary::{objects, sentential};
use crate::grammar::{Grammar, Rule};

/// The best of five runs.
fn time(what: &str, old: &Grammar, new: &Grammar) {
    let (old, new) = (old.save("timed-old.y"), new.save("timed-new.y"));
    let run = |_| {
        let clock = Instant::now();
        let output = sentential(&["diff", "--json"], &[&old, &new]);
        (clock.elapsed(), objects(&output).remove(0))
    };
    let (best, result) = (0..5).map(run).min_by_key(|run| run.0).expect("five runs");
    println!(
        "  {what}: {best:.0?}, {} by {} ({})",
        result["verdict"], result["method"], result["length"]
    );
}

pub fn time_refactorings(grammar: &Grammar) {
    let mut renamed = grammar.clone();
    for rule in &mut renamed.rules {
        let is_inner = |word: &String| !grammar.declarations.contains(&format!("%start {word}\n"));
        for word in rule.body.iter_mut().chain([&mut rule.head]) {
            if is_inner(word) && grammar.rules.iter().any(|rule| rule.head == *word) {
                word.push_str("_renamed");
            }
        }
    }
    time("nonterminals renamed", grammar, &renamed);
    let mut split = grammar.clone();
    for at in (0..grammar.rules.len()).filter(|&at| grammar.rules[at].body.len() > 5).step_by(10) {
        let head = format!("whole_{at}");
        let body = std::mem::replace(&mut split.rules[at].body, vec![head.clone()]);
        split.rules.push(Rule { head, body, ..grammar.rules[at].clone() });
        split.rules[at].suffix.clear();
    }
    time("long rules given names", grammar, &split);
    // The recursion is cut at another place, which no proof here follows in a large grammar.
    let nested = ["pp AA pp AA", "pp BB pp BB", "pp CC"];
    let shifted = [
        "pp AA qq",
        "pp BB rr",
        "pp CC",
        "qq AA qq AA",
        "qq BB rr AA",
        "qq CC AA",
        "rr AA qq BB",
        "rr BB rr BB",
        "rr CC BB",
    ];
    time("and no proof", &grammar.with_rules(&nested), &split.with_rules(&shifted));
}
