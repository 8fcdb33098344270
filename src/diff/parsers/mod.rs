//! Compares the resolved parsers of two grammars: the sentences that they take, and their trees.
//!
//! Tables that move in step settle it. Otherwise both parsers run on sentences that reach each
//! contested cell by each of its actions, since only there can a parser part from its grammar.

mod aim;
mod antlr;
mod grouping;
mod lockstep;
mod ordered;
mod refusal;
mod trial;

use std::sync::Arc;

use super::comparison::Comparison;
use super::matching::Matching;
use super::options::{Options, Scope};
use super::outcome::{Doubt, Parsers};
use super::pair::Pair;
use super::resolved;
use super::side::{Both, Side};
use crate::base::diagnostic::Result;
use crate::grammar::{Cfg, Dialect};
use crate::notation::Notation;
use crate::parser::TableParser;
use trial::Trial;

/// What is proved. Each side's value speaks of the sentences that its parser accepts.
pub struct Proved {
    /// The other parser accepts those that its rules derive.
    pub keeps_derived: Both<bool>,
    /// The other parser accepts them all.
    pub keeps_all: Both<bool>,
    pub has_same_trees: bool,
}

impl Proved {
    /// Where the rules say all that is asked.
    pub fn by_rules() -> Self {
        Self {
            keeps_derived: Both::each(|_| true),
            keeps_all: Both::default(),
            has_same_trees: true,
        }
    }
}

/// Adds what it finds.
pub fn compare(
    pair: &mut Pair,
    matching: &Matching,
    options: &Options,
    out: &mut Comparison,
) -> Result<Proved> {
    let cfgs = Both::each(|side| pair.cfg(side).clone());
    let every_tree = options.scope == Scope::Trees;
    let is_wanted = pair.is_resolved || every_tree || cfgs.any(|cfg| cfg.has_precedence());
    if !is_wanted || pair.languages.any(|cfg| cfg.rule_count() == 0) {
        return Ok(Proved::by_rules());
    }
    if cfgs.old.lexicon().character_level != cfgs.new.lexicon().character_level {
        out.notes.push("trees of tokens cannot be compared with trees of characters".into());
        return Ok(Proved { has_same_trees: !every_tree, ..Proved::by_rules() });
    }
    if cfgs.all(|cfg| cfg.ignored().prefers_first) {
        if !every_tree {
            let has_same_trees = antlr::compare_operators(pair, matching, options.seed, out)?;
            return Ok(Proved { has_same_trees, ..Proved::by_rules() });
        }
        if antlr::has_same_order(pair, matching) {
            out.parsers = Parsers::Identical;
            return Ok(Proved::by_rules());
        }
    }
    let machines = match (resolved::machine(&pair.tables.old), resolved::machine(&pair.tables.new))
    {
        (Ok(old), Ok(new)) => Both { old, new },
        (Err(limit), _) | (_, Err(limit)) => {
            out.doubts.push(Doubt::of_both(format!("the parsers were not compared: {limit}")));
            return Ok(Proved::by_rules());
        }
    };
    let is_contested = Both::each(|side| !machines[side].contested().is_empty());
    if let Some(side) = silent_side(&cfgs, matching, is_contested).filter(|_| !every_tree) {
        let name = side.name();
        out.notes.push(format!(
            "the {name} grammar has conflicts and no precedence, so grouping was not compared"
        ));
        return Ok(Proved::by_rules());
    }
    if is_contested.all(|&it| !it) && !every_tree {
        out.parsers = Parsers::ConflictFree;
        return Ok(Proved::by_rules());
    }
    compare_machines(pair, matching, machines, options, out)
}

fn compare_machines(
    pair: &mut Pair,
    matching: &Matching,
    machines: Both<Arc<TableParser>>,
    options: &Options,
    out: &mut Comparison,
) -> Result<Proved> {
    let (is_resolved, every_tree) = (pair.is_resolved, options.scope == Scope::Trees);
    // ANTLR settles a conflict by the order of alternatives, which the table does not follow.
    let is_unlike_table = |&side: &Side| {
        every_tree && pair.cfg(side).ignored().prefers_first && machines[side].conflicts() > 0
    };
    let trusts_tables = !Side::BOTH.iter().any(is_unlike_table);
    if trusts_tables && lockstep::holds(pair, &machines, None) {
        out.parsers = Parsers::Identical;
        return Ok(Proved { keeps_all: Both::each(|_| is_resolved), ..Proved::by_rules() });
    }
    let loses_nothing = Both::each(|side| {
        let mut cells = machines[side].contested().into_iter();
        !cells.any(|cell| is_resolved || machines[side].is_forbidden(cell))
    });
    let keeps_all = Both::each(|side| {
        is_resolved && !out.has_changes(side) && lockstep::holds(pair, &machines, Some(side))
    });
    let is_whole = Trial { pair, matching, machines, every_tree }.run(options.seed, out)?;
    Ok(Proved {
        keeps_derived: Both::each(|side| loses_nothing[side.other()] || is_whole[side]),
        keeps_all,
        has_same_trees: is_whole.any(|&it| it),
    })
}

/// A grammar with conflicts and no precedence says nothing about how they are to be settled, unless
/// taking the precedence out was all the change.
fn silent_side(
    cfgs: &Both<Arc<Cfg>>,
    matching: &Matching,
    is_contested: Both<bool>,
) -> Option<Side> {
    let notations = Both::try_each(|side| notation(&cfgs[side]));
    let only_precedence = matching.is_none() && notations.is_none_or(|both| both.old == both.new);
    let is_silent = |&side: &Side| {
        is_contested[side] && cfgs[side].dialect() == Dialect::Plain && !cfgs[side].has_precedence()
    };
    Side::BOTH.into_iter().find(is_silent).filter(|_| !only_precedence)
}

fn notation(cfg: &Cfg) -> Option<Notation> {
    Notation::of_path(cfg[cfg.start()].span.as_ref()?.source().name().as_ref())
}
