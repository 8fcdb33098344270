//! The parser that `parse` runs, and what it makes of one input.

use std::sync::Arc;

use crate::grammar::{Cfg, Derivation, Terminal};
use crate::lexer::Lexed;
use crate::parser::lr::Compact;
use crate::parser::{Kind, TableParser, Verdict};
use crate::report::grid::Grid;
use crate::report::trace;

/// Who gives the verdict.
pub enum Judge {
    /// The resolved parser where it accepts, and else Earley or the matcher.
    Grammar,
    Earley,
    TableParser(Runner),
}

/// A table-driven parser, full or compacted.
#[derive(Clone)]
pub struct Runner {
    pub(super) machine: Arc<TableParser>,
    pub(super) compact: Option<Compact>,
}

impl Runner {
    pub(super) fn parse(&self, cfg: &Cfg, tokens: &[Terminal]) -> (Verdict, Option<Derivation>) {
        let (Some(compact), TableParser::Lr(driver, _)) = (&self.compact, &*self.machine) else {
            return self.machine.parse(cfg, tokens);
        };
        let mut applied = Vec::new();
        let verdict = compact
            .run(cfg, driver, tokens, &mut Vec::new(), |step| applied.extend(step.entry.rule()));
        (verdict, self.machine.tree(cfg, &applied))
    }

    pub(super) fn steps(&self, cfg: &Cfg, tokens: &[Terminal]) -> Grid {
        match (&self.compact, &*self.machine) {
            (Some(compact), TableParser::Lr(driver, _)) => {
                let mut rows = Vec::new();
                compact.run(cfg, driver, tokens, &mut Vec::new(), |step| {
                    rows.push(trace::compact_row(cfg, compact, tokens, &step))
                });
                trace::grid(rows)
            }
            (_, machine) => {
                let (_, steps) = machine.trace(cfg, tokens);
                trace::grid(steps.map(|step| trace::row(cfg, machine, tokens, &step)))
            }
        }
    }
}

/// What came of one input.
pub struct Outcome {
    pub(super) lexed: Lexed,
    pub(super) verdict: Verdict,
    pub(super) expected: Vec<Terminal>,
    pub(super) tree: Option<Derivation>,
    /// Whether the grammar and the resolved parser differ on it.
    pub(super) lost_by: Option<Kind>,
}
