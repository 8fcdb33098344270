//! What the claims below a grammar show of its terminals.

use indexmap::IndexSet;

use super::overlay::only_repeats;
use crate::grammar::Cfg;
use crate::key::claim::outline::part::{Body, Part};
use crate::key::claim::outline::rule_block::RuleBlock;
use crate::key::words;

/// How far below a grammar its terminals are looked for.
const MOST_PARTS: usize = 500;

#[derive(Default)]
pub struct TerminalHints {
    pub columns: IndexSet<String>,
    members: IndexSet<String>,
}

impl TerminalHints {
    /// From the parts up to the next grammar.
    pub fn new(block: &RuleBlock, below: &[Part]) -> Self {
        let mut hints = Self::default();
        hints.columns.extend(block.symbols.iter().cloned());
        let is_own =
            |part: &&Part| !matches!(part, Part::Grammar(other) if !only_repeats(other, block));
        for part in below.iter().take(MOST_PARTS).take_while(is_own) {
            let Part::Claims(group) = part else { continue };
            match &group.body {
                Body::Table(table, true) => {
                    let marked = table
                        .rows
                        .iter()
                        .take(3)
                        .find(|row| row.iter().any(|cell| words::END.is(&cell.text)));
                    hints.columns.extend(
                        marked
                            .unwrap_or(&table.rows[0])
                            .iter()
                            .skip(1)
                            .map(|cell| cell.text.clone()),
                    );
                }
                Body::Sets(stated) => {
                    let sets = stated.iter().map(|stated| {
                        if stated.of.is_some() {
                            &stated.text
                        } else {
                            stated.text.rsplit('=').next().unwrap_or("")
                        }
                    });
                    let members =
                        sets.flat_map(|set| set.trim().trim_matches(['{', '}']).split([',', ' ']));
                    hints.members.extend(members.map(str::to_owned));
                }
                _ => {}
            }
        }
        let bodies: String =
            block.alternatives.iter().map(|rule| format!("{}\n", rule.body)).collect();
        let heads: IndexSet<_> =
            block.alternatives.iter().map(|rule| rule.head.trim_matches(['<', '>'])).collect();
        let is_terminal = |name: &String| {
            !name.is_empty()
                && !name.contains([' ', '\'', '"', '\n', '<', '\\'])
                && !heads.contains(name.as_str())
                && (!words::END.is(name) || words::END_KEYWORD.is(name))
                && !words::EMPTY.is(name)
                && bodies.contains(name.as_str())
        };
        hints.columns.retain(is_terminal);
        hints.members.retain(|name| {
            is_terminal(name) && name.chars().all(|c| c.is_alphanumeric() || c == '_')
        });
        hints
    }

    pub fn all(&self) -> impl Iterator<Item = &String> {
        self.columns.union(&self.members)
    }

    /// How many terminals a reading lacks, and how many it has that no table shows.
    pub fn misfit(&self, cfg: &Cfg) -> usize {
        let names: IndexSet<_> = cfg.alphabet().map(|token| &cfg[token].name).collect();
        let lacking = self.all().filter(|name| !names.contains(name)).count();
        let unseen = names
            .iter()
            .filter(|&&name| !self.columns.is_empty() && !self.columns.contains(name))
            .count();
        if lacking == 0 { 0 } else { lacking + unseen }
    }
}
