//! Holds every parser to the oracle on one input.
//!
//! A run that meets no contested cell has to agree with Earley in everything. One that does may
//! reject a sentence, but only by leaving its derivation at a cell that also holds the right action.

use super::parser_set::{CheckedTable, ParserId, ParserSet};
use crate::base::bits;
use crate::base::id::Id;
use crate::grammar::{Cfg, Derivation, Event, RuleId, Terminal};
use crate::parser::earley::Earley;
use crate::parser::lr::State;
use crate::parser::{Action, Cell, Observer, TableParser, Verdict};

/// The contested cell at which a parser leaves a sentence's derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cause {
    pub cell: Cell,
    /// The action that the sentence needs there, where that is known.
    pub needed: Option<Action>,
}

/// What a parser did wrong on an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Fault {
    AcceptsInvalid,
    /// It rejects a sentence, and no conflict explains that.
    RejectsValid,
    WrongTree,
    WrongPosition,
    /// It settles a conflict against the conventions.
    WrongResolution,
    /// It rejects a sentence because of how a conflict was settled.
    Lost(Cause),
    /// It rejects a sentence at a cell that `%nonassoc` made an error.
    Intended(Cell),
}

impl Fault {
    /// Whether the parser is broken, and not just built from a grammar outside its class.
    pub fn is_disagreement(self) -> bool {
        !matches!(self, Self::Lost(_) | Self::Intended(_))
    }
}

/// Watches one run.
struct CellRecorder<'a> {
    terminals: usize,
    contested: &'a [u64],
    consulted: &'a mut [u64],
    applied: &'a mut Vec<RuleId>,
    met_contest: bool,
}

impl Observer for CellRecorder<'_> {
    #[inline]
    fn consult(&mut self, cell: Cell, _: usize) {
        let bit = cell.row as usize * self.terminals + cell.lookahead.index();
        bits::insert(self.consulted, bit);
        self.met_contest |= bits::contains(self.contested, bit);
    }

    #[inline]
    fn apply(&mut self, rule: RuleId) {
        self.applied.push(rule);
    }
}

/// The tree that the parsers are held to, in the written rules.
#[derive(Default)]
struct Reference {
    preorder: Derivation,
    postorder: Vec<RuleId>,
}

/// One thread's parsers, and what they have covered.
pub struct Judge<'a> {
    parser_set: &'a ParserSet,
    pub earley: Earley,
    /// Earley on the grammar as written, to tell how far a table may read into dead rules.
    as_written: Option<Earley>,
    /// A bit for each cell of each checked table, and for each rule of the language.
    pub(super) consulted: Vec<Vec<u64>>,
    pub(super) rules_used: Vec<u64>,
    /// The faults of the last input.
    pub faults: Vec<(ParserId, Fault)>,
    earley_tree: Derivation,
    reference: Reference,
    applied: Vec<RuleId>,
    stack: Vec<u32>,
    states: Vec<State>,
    path: Vec<(Cell, usize)>,
}

impl<'a> Judge<'a> {
    pub fn new(parser_set: &'a ParserSet) -> Self {
        let (faults, earley_tree, reference, applied, stack, states, path) = Default::default();
        Self {
            earley: parser_set.tables.earley(),
            as_written: None,
            consulted: parser_set
                .checked_tables
                .iter()
                .map(|checked_table| vec![0; checked_table.contested.len()])
                .collect(),
            rules_used: vec![0; bits::words_for(parser_set.tables.language().rule_count())],
            parser_set,
            faults,
            earley_tree,
            reference,
            applied,
            stack,
            states,
            path,
        }
    }

    /// Runs every parser and gives Earley's verdict, or `None` at its limit.
    ///
    /// `derivation` is the one that made the tokens, in the rules of the language.
    pub fn judge(
        &mut self,
        tokens: &[Terminal],
        derivation: Option<&Derivation>,
    ) -> Option<Verdict> {
        self.faults.clear();
        let truth = self.consult_earley(tokens, derivation)?;
        if !self.faults.is_empty() {
            return Some(truth);
        }
        let (parser_set, cfg) = (self.parser_set, &**self.parser_set.tables.cfg());
        for (at, checked_table) in parser_set.checked_tables.iter().enumerate() {
            self.applied.clear();
            let (terminals, contested) = (cfg.terminal_count(), &checked_table.contested[..]);
            let mut watch = CellRecorder {
                terminals,
                contested,
                consulted: &mut self.consulted[at],
                applied: &mut self.applied,
                met_contest: false,
            };
            let verdict = checked_table.machine.run(tokens, &mut self.stack, &mut watch);
            let met_contest = watch.met_contest;
            if let Some(fault) = self.fault(checked_table, tokens, truth, verdict, met_contest) {
                self.faults.push((ParserId::Table(checked_table.machine.kind()), fault));
            }
            if let (Some((compact, _)), TableParser::Lr(driver, table)) =
                (parser_set.compact.as_ref().filter(|&&(_, of)| of == at), &*checked_table.machine)
            {
                let (mut full, mut same_tree) = (self.applied.iter(), true);
                let own = compact.run(cfg, driver, tokens, &mut self.states, |step| {
                    same_tree &= step.entry.rule().is_none_or(|rule| full.next() == Some(&rule));
                });
                let fault = differ(own, verdict)
                    .or((own.accepts() && !same_tree).then_some(Fault::WrongTree));
                let excused = parser_set.has_dead_rules
                    && fault == Some(Fault::WrongPosition)
                    && own.position() >= truth.position();
                self.faults.extend(
                    fault
                        .filter(|_| !excused)
                        .map(|fault| (ParserId::Compact(table.kind()), fault)),
                );
            }
        }
        if let Some(machine) = &parser_set.transformed {
            let fault = differ(machine.run(tokens, &mut self.stack, &mut ()), truth);
            self.faults.extend(fault.map(|fault| (ParserId::Transformed, fault)));
        }
        Some(truth)
    }

    /// Holds Earley to the derivation, and sets the reference tree.
    fn consult_earley(
        &mut self,
        tokens: &[Terminal],
        derivation: Option<&Derivation>,
    ) -> Option<Verdict> {
        let (cfg, language) = (self.parser_set.tables.cfg(), self.parser_set.tables.language());
        let truth = self.earley.parse_into(tokens, &mut self.earley_tree).ok()?;
        if !truth.accepts() {
            self.faults.extend(derivation.map(|_| (ParserId::Earley, Fault::RejectsValid)));
            return Some(truth);
        }
        if derivation != Some(&self.earley_tree)
            && ((derivation.is_some() && self.parser_set.unambiguous)
                || !self.earley_tree.derives(language, tokens))
        {
            self.faults.push((ParserId::Earley, Fault::WrongTree));
        }
        let Reference { preorder, postorder } = &mut self.reference;
        preorder.clear();
        for &rule in derivation.unwrap_or(&self.earley_tree).iter() {
            bits::insert(&mut self.rules_used, rule.index());
            preorder.push(language[rule].origin);
        }
        preorder.reductions_into(cfg, postorder);
        Some(truth)
    }

    fn fault(
        &mut self,
        checked_table: &CheckedTable,
        tokens: &[Terminal],
        truth: Verdict,
        verdict: Verdict,
        met_contest: bool,
    ) -> Option<Fault> {
        let (machine, cfg) = (&*checked_table.machine, self.parser_set.tables.cfg());
        if !checked_table.misresolved.is_empty()
            && machine
                .path(tokens)
                .1
                .iter()
                .any(|(cell, _)| checked_table.misresolved.contains(cell))
        {
            return Some(Fault::WrongResolution);
        }
        match (truth.position(), verdict.position()) {
            (None, None) => {
                let reference = if matches!(machine, TableParser::Ll(_)) {
                    &self.reference.preorder
                } else {
                    &self.reference.postorder
                };
                let may_differ =
                    !self.parser_set.unambiguous && (met_contest || self.parser_set.has_dead_rules);
                let sound = self.applied == *reference
                    || (may_differ
                        && machine
                            .tree(cfg, &self.applied)
                            .is_some_and(|tree| tree.derives(cfg, tokens)));
                (!sound).then_some(Fault::WrongTree)
            }
            (None, Some(_)) => {
                Some(self.explain_loss(machine, tokens).unwrap_or(Fault::RejectsValid))
            }
            (Some(_), None) => Some(Fault::AcceptsInvalid),
            (Some(right), Some(own)) => {
                // In a cyclic grammar, LR(0) can go round on a token that no action contests.
                let may_loop = checked_table.has_contests || self.parser_set.has_dead_rules;
                let sound = match own.cmp(&right) {
                    _ if verdict == Verdict::Loop(own) && !may_loop => false,
                    std::cmp::Ordering::Equal => true,
                    std::cmp::Ordering::Less => met_contest,
                    std::cmp::Ordering::Greater => {
                        self.parser_set.has_dead_rules && self.is_viable_as_written(&tokens[..own])
                    }
                };
                (!sound).then_some(Fault::WrongPosition)
            }
        }
    }

    fn is_viable_as_written(&mut self, prefix: &[Terminal]) -> bool {
        let tables = &self.parser_set.tables;
        let earley = self
            .as_written
            .get_or_insert_with(|| Earley::new(tables.cfg().clone(), *tables.limits()));
        earley
            .recognize(prefix)
            .ok()
            .and_then(Verdict::position)
            .is_none_or(|position| position == prefix.len())
    }

    /// Finds the contest to blame for a sentence that was rejected, if there is one.
    fn explain_loss(&mut self, machine: &TableParser, tokens: &[Terminal]) -> Option<Fault> {
        self.path.clear();
        let verdict = machine.run(tokens, &mut self.stack, &mut self.path);
        let cells = || self.path.iter().map(|&(cell, _)| cell);
        let needs = needed_steps(self.parser_set.tables.cfg(), machine, &self.reference.preorder);
        let needs = needs.into_iter().chain([DerivationStep::Accept]);
        let cause =
            match cells().zip(needs).find(|&(cell, need)| !need.is_met_by(machine.chosen(cell))) {
                Some((cell, need)) => Cause {
                    cell,
                    needed: Some(
                        machine.rivals(cell)?.into_iter().find(|&rival| need.is_met_by(rival))?,
                    ),
                },
                // A loop can be noticed while the derivation still goes the same way.
                None if matches!(verdict, Verdict::Loop(_)) => Cause {
                    cell: cells().rfind(|&cell| machine.rivals(cell).is_some())?,
                    needed: None,
                },
                None => return None,
            };
        Some(
            cells()
                .next_back()
                .filter(|&last| machine.is_forbidden(last))
                .map_or(Fault::Lost(cause), Fault::Intended),
        )
    }

    /// What each parser makes of some tokens. Earley comes last.
    pub fn verdicts(&mut self, tokens: &[Terminal]) -> Vec<(ParserId, Verdict)> {
        let parser_set = self.parser_set;
        let mut verdicts: Vec<_> = parser_set
            .checked_tables
            .iter()
            .map(|checked_table| {
                (
                    ParserId::Table(checked_table.machine.kind()),
                    checked_table.machine.verdict(tokens),
                )
            })
            .collect();
        if let Some((compact, at)) = &parser_set.compact
            && let TableParser::Lr(driver, table) = &*parser_set.checked_tables[*at].machine
        {
            verdicts.push((
                ParserId::Compact(table.kind()),
                compact.run(parser_set.tables.cfg(), driver, tokens, &mut self.states, |_| {}),
            ));
        }
        verdicts.extend(
            parser_set
                .transformed
                .iter()
                .map(|machine| (ParserId::Transformed, machine.verdict(tokens))),
        );
        verdicts.extend(self.earley.recognize(tokens).map(|verdict| (ParserId::Earley, verdict)));
        verdicts
    }
}

fn differ(own: Verdict, right: Verdict) -> Option<Fault> {
    match (own.position(), right.position()) {
        (None, Some(_)) => Some(Fault::AcceptsInvalid),
        (Some(_), None) => Some(Fault::RejectsValid),
        (own, right) => (own != right).then_some(Fault::WrongPosition),
    }
}

/// A step that a derivation asks of a parser.
#[derive(Clone, Copy)]
enum DerivationStep {
    Shift,
    Apply(RuleId),
    Accept,
}

impl DerivationStep {
    fn is_met_by(self, action: Action) -> bool {
        match (self, action) {
            (Self::Apply(needed), Action::Apply(rule) | Action::Accept(Some(rule))) => {
                needed == rule
            }
            (Self::Shift, Action::Shift(_)) | (Self::Accept, Action::Accept(None)) => true,
            _ => false,
        }
    }
}

/// One need for each cell that a parser consults as it follows a derivation.
fn needed_steps(cfg: &Cfg, machine: &TableParser, derivation: &Derivation) -> Vec<DerivationStep> {
    if matches!(machine, TableParser::Ll(_)) {
        return derivation.iter().copied().map(DerivationStep::Apply).collect();
    }
    let mut needs = Vec::with_capacity(2 * derivation.len());
    derivation.walk(cfg, |event| match event {
        Event::Enter(_) => {}
        Event::Leaf(_) => needs.push(DerivationStep::Shift),
        Event::Leave(rule) => needs.push(DerivationStep::Apply(rule)),
    });
    needs
}
