//! One run of the matcher over one input.

use super::memory::{Frame, Matched, Memory, State};
use super::program::Program;
use super::stack::{Entry, Input};
use super::tree::NodeId;
use crate::base::bits;
use crate::base::diagnostic::Diagnostic;
use crate::base::id::Id;
use crate::base::limits::Limit;
use crate::grammar::peg::{Entries, Operator, Recall};
use crate::grammar::{Nonterminal, RuleId, Symbol, Terminal};

/// A result is remembered if it took so many calls, where a remembered one counts once. Time stays
/// linear, and the memo is as many times smaller.
const WORTH_REMEMBERING: usize = 16;
/// A call counts as so many steps, which keeps the memory that the limit allows within reason.
const STEPS_A_CALL: usize = 4;
/// Without reading input, calls may nest once for each nonterminal, and so often more to work off
/// the stack.
const MOST_TURNS_IN_PLACE: usize = 10_000;

enum Step {
    Call(Nonterminal, State),
    Return(Option<Matched>),
}

pub struct Run<'a> {
    pub program: &'a Program,
    pub memory: &'a mut Memory,
    pub input: Input<'a>,
    pub builds_tree: bool,
    /// The last position at which something failed outside a lookahead.
    pub furthest: usize,
    /// A position, and the tokens that have failed there.
    pub watched: Option<(usize, Vec<u64>)>,
    pub has_seen_end: bool,
    open_lookaheads: usize,
    /// `POP_ALL` has failed, and nothing that pest is sure to undo has been left since.
    has_lost_entries: bool,
    steps: usize,
    work: usize,
}

type Outcome<T> = Result<T, Diagnostic>;

impl<'a> Run<'a> {
    /// The stacks of the last run stay.
    pub fn new(program: &'a Program, memory: &'a mut Memory, input: Input<'a>) -> Self {
        memory.reset(input.tokens.len());
        Self {
            program,
            memory,
            input,
            builds_tree: false,
            furthest: 0,
            watched: None,
            has_seen_end: false,
            open_lookaheads: 0,
            has_lost_entries: false,
            steps: 0,
            work: 0,
        }
    }

    /// The match of a nonterminal, if that is all of the input.
    pub fn whole(&mut self, root: Nonterminal) -> Outcome<Option<Matched>> {
        let matched = self.call(root, State::default())?;
        Ok(matched.filter(|matched| self.takes(matched.end.at, Terminal::END)))
    }

    pub fn call(&mut self, head: Nonterminal, start: State) -> Outcome<Option<Matched>> {
        let mut step = Step::Call(head, start);
        self.has_lost_entries = false;
        loop {
            step = match step {
                Step::Call(head, start) => self.enter(head, start)?,
                Step::Return(result) if self.memory.frames.is_empty() => return Ok(result),
                Step::Return(result) => self.resume(result)?,
            };
        }
    }

    /// Where one rule ends, if it matches.
    pub fn match_rule(&mut self, rule: RuleId, mut state: State) -> Outcome<Option<State>> {
        let program = self.program;
        if !program.may_start(rule, self.next(state.at)) {
            return Ok(None);
        }
        for &symbol in &program.cfg[rule].body {
            match symbol {
                Symbol::T(token) if self.takes(state.at, token) => state.at += 1,
                Symbol::T(_) => return Ok(None),
                Symbol::N(called) => match self.call(called, state)? {
                    Some(matched) => state = matched.end,
                    None => return Ok(None),
                },
            }
        }
        Ok(Some(state))
    }

    fn next(&mut self, at: usize) -> Terminal {
        let next = self.input.tokens.get(at).copied();
        self.has_seen_end |= next.is_none();
        next.unwrap_or(Terminal::END)
    }

    fn takes(&mut self, at: usize, token: Terminal) -> bool {
        let is_there = self.next(at) == token;
        if !is_there && let Some(tried) = self.fail(at) {
            bits::insert(tried, token.index());
        }
        is_there
    }

    /// Notes a failure. Gives the set for what was tried, if the position is watched.
    fn fail(&mut self, at: usize) -> Option<&mut Vec<u64>> {
        if self.open_lookaheads > 0 {
            return None;
        }
        self.furthest = self.furthest.max(at);
        self.watched.as_mut().filter(|(watched, _)| *watched == at).map(|(_, tried)| tried)
    }

    fn spend(&mut self, steps: usize) -> Outcome<()> {
        self.steps += steps;
        self.program.limits.allow(Limit::Steps, self.steps, "matching this input")
    }

    fn no_verdict(&self, head: Nonterminal, why: &str) -> Diagnostic {
        Diagnostic::error(format!("no verdict: {why}")).at(self.program.cfg[head].span.clone())
    }

    /// The node of a nonterminal whose one rule holds no other.
    fn leaf(&mut self, head: Nonterminal) -> NodeId {
        let rule = self.program.first_rule(head);
        if self.builds_tree { self.memory.forest.add(rule, &[]) } else { NodeId::default() }
    }

    fn enter(&mut self, head: Nonterminal, start: State) -> Outcome<Step> {
        self.spend(STEPS_A_CALL)?;
        self.work += 1;
        let end = match self.program.operators[head] {
            Operator::StartOfInput => (start.at == 0).then_some(start),
            Operator::EndOfInput => self.takes(start.at, Terminal::END).then_some(start),
            Operator::Drop => {
                self.memory.stacks.top(start.stack).map(|top| State { stack: top.below, ..start })
            }
            Operator::PushLiteral(source) => {
                let (entry, node) = (Entry { source, range: None }, self.leaf(source));
                Some(State { stack: self.memory.stacks.push(start.stack, entry, node), ..start })
            }
            Operator::Recall(recall) => return self.recall(head, recall, start).map(Step::Return),
            _ => return self.open(head, start),
        };
        if end.is_none() {
            self.fail(start.at);
        }
        Ok(Step::Return(end.map(|end| Matched { end, node: self.leaf(head) })))
    }

    fn open(&mut self, head: Nonterminal, start: State) -> Outcome<Step> {
        if let Some(&result) = self.memory.memo.get(&(head, start, self.open_lookaheads > 0)) {
            return Ok(Step::Return(result));
        }
        let in_place = self.memory.frames.last().filter(|below| below.start.at == start.at);
        let turns_in_place = in_place.map_or(0, |below| below.turns_in_place + 1);
        if turns_in_place as usize > self.program.operators.len() + MOST_TURNS_IN_PLACE {
            return Err(
                self.no_verdict(head, "pest goes round for ever here without reading input")
            );
        }
        let (first_child, work_before) = (self.memory.children.len(), self.work);
        let frame =
            Frame { head, alternative: 0, dot: 0, turns_in_place, start, first_child, work_before };
        self.memory.frames.push(frame);
        if let Operator::Lookahead { body, .. } = self.program.operators[head] {
            self.open_lookaheads += 1;
            return Ok(Step::Call(body, start));
        }
        self.advance(start)
    }

    fn frame(&mut self) -> &mut Frame {
        self.memory.frames.last_mut().expect("a nonterminal is being matched")
    }

    /// Gives the innermost frame the result of its call.
    fn resume(&mut self, result: Option<Matched>) -> Outcome<Step> {
        let Frame { head, start, first_child, .. } = *self.frame();
        if let Operator::Lookahead { is_positive, .. } = self.program.operators[head] {
            self.open_lookaheads -= 1;
            self.has_lost_entries = false;
            if result.is_some() == is_positive {
                return Ok(self.close(Some(start)));
            }
            self.fail(start.at);
            return Ok(self.close(None));
        }
        let Some(matched) = result else {
            self.restore_entries()?;
            self.memory.children.truncate(first_child);
            self.next_alternative();
            return self.advance(start);
        };
        if self.builds_tree {
            self.memory.children.push(matched.node);
        }
        self.frame().dot += 1;
        self.advance(matched.end)
    }

    /// pest restores the stack when a sequence fails, but not when a bare `POP_ALL` does.
    fn restore_entries(&mut self) -> Outcome<()> {
        if !self.has_lost_entries {
            return Ok(());
        }
        let (Frame { head, alternative, .. }, program) = (self.frame().clone(), self.program);
        let rules = program.cfg.alternatives(head);
        let is_sequence = program.cfg[rules[alternative as usize]].body.len() > 1
            && program.operators[head] != Operator::Greedy;
        if is_sequence {
            self.has_lost_entries = false;
        } else if alternative as usize + 1 < rules.len() {
            return Err(
                self.no_verdict(head, "`POP_ALL` fails here, and pest may not restore the stack")
            );
        }
        Ok(())
    }

    fn next_alternative(&mut self) {
        let frame = self.frame();
        frame.alternative += 1;
        frame.dot = 0;
    }

    /// Goes on with the innermost frame until it calls a nonterminal, or is done.
    fn advance(&mut self, mut state: State) -> Outcome<Step> {
        let (program, Frame { head, start, .. }) = (self.program, self.frame().clone());
        let rules = program.cfg.alternatives(head);
        'rules: while let Some(&rule) = rules.get(self.frame().alternative as usize) {
            let (body, dot) = (&program.cfg[rule].body, self.frame().dot as usize);
            self.steps += 1;
            if dot == 0 && !body.is_empty() && !program.may_start(rule, self.next(state.at)) {
                if let Some(tried) = self.fail(state.at) {
                    program.sets.add_first(body, tried);
                }
                self.next_alternative();
                continue;
            }
            for (dot, &symbol) in body.iter().enumerate().skip(dot) {
                self.steps += 1;
                match symbol {
                    Symbol::T(token) if self.takes(state.at, token) => state.at += 1,
                    Symbol::T(_) => {
                        let first_child = self.frame().first_child;
                        self.memory.children.truncate(first_child);
                        self.next_alternative();
                        state = start;
                        continue 'rules;
                    }
                    Symbol::N(called) => {
                        self.frame().dot = dot as u32;
                        return Ok(Step::Call(called, state));
                    }
                }
            }
            return Ok(self.close(Some(state)));
        }
        Ok(self.close(None))
    }

    /// Ends the innermost frame, with its alternative matched up to `end` or with a failure.
    fn close(&mut self, end: Option<State>) -> Step {
        let Frame { head, alternative, start, first_child, work_before, .. } = *self.frame();
        let (program, memory) = (self.program, &mut *self.memory);
        memory.frames.pop();
        let mut result = end.map(|end| Matched { end, node: NodeId::default() });
        if let Some(Matched { end, node }) = &mut result {
            if self.builds_tree {
                let rule = program.cfg.alternatives(head)[alternative as usize];
                *node = memory.forest.add(rule, &memory.children[first_child..]);
                memory.children.truncate(first_child);
            }
            if program.operators[head] == Operator::Push {
                let entry = Entry { source: head, range: Some(start.at..end.at) };
                end.stack = memory.stacks.push(end.stack, entry, *node);
            }
        }
        if self.work - work_before >= WORTH_REMEMBERING && !self.has_lost_entries {
            memory.memo.insert((head, start, self.open_lookaheads > 0), result);
            self.work = work_before;
        }
        Step::Return(result)
    }

    fn recall(
        &mut self,
        head: Nonterminal,
        recall: Recall,
        start: State,
    ) -> Outcome<Option<Matched>> {
        let (program, depth) = (self.program, self.memory.stacks.depth(start.stack));
        let Some(indices) = recall.entries.select(depth) else {
            if recall.entries == Entries::Top {
                return Err(self.no_verdict(head, "pest panics here, since the stack is empty"));
            }
            self.fail(start.at);
            return Ok(None);
        };
        self.spend(if recall.entries == Entries::Top { 1 } else { depth })?;
        let (tops, mut end) = (self.memory.stacks.entries(start.stack, &indices), start);
        for top in &tops {
            let length = top.entry.length(program);
            self.spend(length)?;
            let has_room = end.at + length <= self.input.tokens.len();
            self.has_seen_end |= !has_room;
            if !has_room || !top.entry.stands_at(program, &self.input, end.at) {
                self.has_lost_entries = recall == Recall { entries: Entries::All, pops: true };
                self.fail(end.at);
                return Ok(None);
            }
            end.at += length;
            if recall.pops {
                end.stack = top.below;
            }
        }
        let mut node = NodeId::default();
        if self.builds_tree {
            let texts: Vec<_> = tops.iter().map(|top| (top.entry.source, top.node)).collect();
            node = self.memory.forest.add_recall(&program.cfg, head, &texts);
        }
        Ok(Some(Matched { end, node }))
    }
}
