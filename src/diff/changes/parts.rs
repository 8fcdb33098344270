//! Asks the other side whether its counterpart of a nonterminal derives some tokens.

use rustc_hash::FxHashMap;

use crate::diff::edits::Edits;
use crate::diff::matching::Matching;
use crate::diff::pair::Pair;
use crate::diff::side::Side;
use crate::grammar::{Nonterminal, NonterminalInfo, Symbol, Terminal, TerminalInfo};
use crate::parser::earley::Earley;

/// One parser serves for all, by a first token that picks the nonterminal.
pub struct Parts {
    earley: Earley,
    selectors: FxHashMap<Nonterminal, Terminal>,
}

impl Parts {
    /// For the owners of a side's edits.
    pub fn new(pair: &Pair, matching: &Matching, side: Side, edits: &Edits) -> Self {
        let mut draft = pair.languages[side.other()].to_draft();
        let start = draft.start;
        let root = draft.nonterminals.push(NonterminalInfo::named("", None));
        let mut selectors = FxHashMap::default();
        for edit in &edits.edits {
            selectors.entry(edit.owner).or_insert_with(|| {
                let is_root = edit.owner == edits.cfg.start();
                let partner = if is_root { None } else { matching.partners[side][edit.owner] };
                let selector = draft.terminals.push(TerminalInfo::named("", None));
                let body = vec![Symbol::T(selector), Symbol::N(partner.unwrap_or(start))];
                draft.rule(root, body, None);
                selector
            });
        }
        draft.start = root;
        Self { earley: Earley::new(draft.finish().language(), pair.limits()), selectors }
    }

    /// False also at the limit.
    pub fn lacks(&mut self, owner: Nonterminal, tokens: &[Terminal]) -> bool {
        self.earley.accepts(&[&[self.selectors[&owner]], tokens].concat()) == Some(false)
    }
}
