//! The places where one side's rules allow a step that the other's do not.
//!
//! The right sides of a changed nonterminal are walked in step, as automata over symbols. An edit
//! is a symbol, or the end, that only this side allows after a start that both have. So two changes
//! to one alternative are two edits. A sentence that only this side has must use one of them, and
//! if there is none, this side's rules embed in the other's.

mod counterpart;
mod expand;

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::alphabet::is_token;
use super::matching::Matching;
use super::proof::Automaton;
use super::side::{Both, Side};
use crate::base::id::IdVec;
use crate::grammar::{Cfg, Draft, Nonterminal, NonterminalInfo, Role, RuleId, Symbol};
use counterpart::{Counterpart, labelled};
use expand::Expander;

/// The pairs of states for one nonterminal. Past them, every step counts as an edit.
const MOST_STATES: usize = 4_000;

#[derive(Clone, Copy)]
pub struct Edit {
    /// In [`Edits::cfg`]. Its head stands for the start that both sides have, and its body is the
    /// symbol and then the rest, or is empty.
    pub rule: RuleId,
    /// The changed nonterminal, or the start symbol of [`Edits::cfg`].
    pub owner: Nonterminal,
}

pub struct Edits {
    /// The side's language, in which each changed nonterminal has a rule for each step.
    pub cfg: Cfg,
    /// Those that stand in a sentence.
    pub edits: Vec<Edit>,
    /// For each rule that is no step, the same rule of the shared language.
    pub origins: IdVec<RuleId, Option<RuleId>>,
}

impl Edits {
    pub fn new(languages: &Both<Arc<Cfg>>, matching: &Matching, side: Side) -> Self {
        let (language, other) = (&*languages[side], side.other());
        let mut expanders = Both::each(|side| {
            let is_kept = |head: Nonterminal| {
                let is_written =
                    |side: Side, head: Nonterminal| languages[side][head].role == Role::Written;
                let partner = matching.partners[side][head];
                is_written(side, head) && partner.is_some_and(|it| is_written(side.other(), it))
            };
            Expander::new(&languages[side], languages[side].nonterminals().map(is_kept).collect())
        });
        let mut partners = IdVec::filled(None, language.nonterminal_count());
        for &rule in &matching.rules[side] {
            partners[language[rule].head] = matching.partners[side][language[rule].head];
        }
        let mut writer = Writer {
            draft: Draft { rules: IdVec::default(), ..language.to_draft() },
            labels: &matching.labels[side],
            rival: Counterpart::new(&languages[other], &matching.labels[other]),
            edits: Vec::new(),
        };
        let mut origins = IdVec::default();
        for (id, rule) in language.rules().filter(|(_, rule)| partners[rule.head].is_none()) {
            writer.draft.rule(rule.head, rule.body.clone(), None);
            origins.push(Some(id));
        }
        for (head, &partner) in partners.iter().filter(|(_, partner)| partner.is_some()) {
            let own = expanders[side].expand(Some(head));
            writer.add_steps(head, &own, &expanders[other].expand(partner));
        }
        writer.draft.start = writer.nonterminal();
        if language.rule_count() > 0 {
            let roots = Both::each(|side| expanders[side].expand(None));
            writer.add_steps(writer.draft.start, &roots[side], &roots[other]);
        }
        let Writer { draft, mut edits, .. } = writer;
        let cfg = draft.finish();
        while origins.len() < cfg.rule_count() {
            origins.push(None);
        }
        let is_reached = cfg.reachable(|_| true);
        edits.retain(|edit| is_reached[cfg[edit.rule].head]);
        Self { cfg, edits, origins }
    }
}

/// Whether the other side is proved to have every sentence of this one. `edits` are the side's.
pub fn embeds(languages: &Both<Arc<Cfg>>, edits: &Edits, side: Side) -> bool {
    // A token that has lost some of its texts may get them back wherever it is used.
    if !edits.edits.iter().any(|edit| is_token(&edits.cfg[edit.owner])) {
        return edits.edits.is_empty();
    }
    let inlined = Both::each(|side| {
        let mut draft = languages[side].to_draft();
        let start = draft.start;
        for info in draft.nonterminals.values_mut().filter(|info| is_token(info)) {
            *info =
                NonterminalInfo { role: Role::Helper(start), ..NonterminalInfo::named("", None) };
        }
        Arc::new(draft.finish())
    });
    Edits::new(&inlined, &Matching::new(&inlined), side).edits.is_empty()
}

struct Writer<'a> {
    draft: Draft,
    labels: &'a IdVec<Nonterminal, Nonterminal>,
    rival: Counterpart<'a>,
    edits: Vec<Edit>,
}

impl Writer<'_> {
    fn nonterminal(&mut self) -> Nonterminal {
        self.draft.nonterminals.push(NonterminalInfo::named("", None))
    }

    /// Writes the product of two right sides as rules. Each state is the own automaton's with the
    /// set of the other's, which is empty after an edit.
    fn add_steps(&mut self, owner: Nonterminal, own: &Automaton, other: &Automaton) {
        let first = (0, self.rival.close(other, vec![0]));
        let mut states = IndexSet::<_, FxBuildHasher>::from_iter([first]);
        let mut heads = vec![self.nonterminal()];
        self.draft.rule(owner, vec![Symbol::N(heads[0])], None);
        for at in 0.. {
            let Some((state, rivals)) = states.get_index(at).cloned() else { break };
            let edges = &own.0[state].edges;
            let symbols: Vec<_> = edges.iter().map(|edge| labelled(self.labels, edge.0)).collect();
            let moves = self.rival.moves(other, &rivals, &symbols);
            if own.0[state].accepts {
                let rule = self.draft.rule(heads[at], Vec::new(), None);
                if !rivals.is_empty() && !rivals.iter().any(|&rival| other.0[rival].accepts) {
                    self.edits.push(Edit { rule, owner });
                }
            }
            for (&(symbol, to), mut next) in edges.iter().zip(moves) {
                if states.len() > MOST_STATES {
                    next.clear();
                }
                let is_edit = next.is_empty() && !rivals.is_empty();
                let (number, is_new) = states.insert_full((to, next));
                if is_new {
                    heads.push(self.nonterminal());
                }
                let rule = self.draft.rule(heads[at], vec![symbol, Symbol::N(heads[number])], None);
                if is_edit {
                    self.edits.push(Edit { rule, owner });
                }
            }
        }
    }
}
