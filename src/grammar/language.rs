//! The part of a written grammar that makes sentences.

use super::cfg::Cfg;
use super::symbols::{Nonterminal, Rule, RuleId, Symbol, Terminal};
use crate::base::id::Id;

impl Cfg {
    /// A grammar for exactly the sentences of this one, in which every rule is useful and no body
    /// holds `$` or `error`. Symbols keep their ids, and each rule names its [`Rule::origin`].
    ///
    /// It has no rules when the language is empty.
    pub fn language(&self) -> Cfg {
        self.language_over(|_| true)
    }

    /// The same for the sentences that hold only `allowed` terminals.
    pub fn language_over(&self, allowed: impl Fn(Terminal) -> bool) -> Cfg {
        if self.rules().any(|(_, rule)| rule.body.contains(&Symbol::T(Terminal::END))) {
            return self.without_end_markers().language_over(allowed);
        }
        let allowed = |terminal| Some(terminal) != self.error_token() && allowed(terminal);
        let productive = self.deriving(allowed);
        let usable = |rule: &Rule| {
            rule.body.iter().all(|&symbol| match symbol {
                Symbol::T(terminal) => allowed(terminal),
                Symbol::N(nonterminal) => productive[nonterminal],
            })
        };
        let reached = self.reachable(usable);
        let mut draft = self.to_draft();
        draft.rules = draft
            .rules
            .values()
            .filter(|rule| reached[rule.head] && usable(rule))
            .cloned()
            .collect();
        draft.finish_keeping_origins()
    }

    /// No token can follow `$`. So each nonterminal is split in three: one whose yield has no `$`,
    /// one in whose yield the first `$` stands, and one that comes after the first `$`.
    fn without_end_markers(&self) -> Cfg {
        #[derive(Clone, Copy, PartialEq)]
        enum Part {
            Before,
            Across,
            After,
            /// `Before` or `Across`: only the start symbol.
            Whole,
        }
        let count = self.nonterminal_count();
        let variant = |symbol: Nonterminal, part: Part| match part {
            Part::Whole => Nonterminal::new(3 * count),
            part => Nonterminal::new(symbol.index() + part as usize * count),
        };
        let mut draft = self.to_draft();
        for symbol in self.nonterminals().chain(self.nonterminals()).chain([self.start()]) {
            draft.nonterminals.push(self[symbol].clone());
        }
        draft.start = variant(self.start(), Part::Whole);
        draft.rules = Default::default();
        let derives_end = self.deriving_end_marker();
        let reaches_end = |symbol: Symbol| match symbol {
            Symbol::T(terminal) => terminal == Terminal::END,
            Symbol::N(nonterminal) => derives_end[nonterminal.index()],
        };
        for (_, rule) in self.rules() {
            let mut add = |own: Part, part_at: &dyn Fn(usize) -> Part| {
                let mut body = Vec::new();
                for (at, &symbol) in rule.body.iter().enumerate() {
                    match (symbol, part_at(at)) {
                        (Symbol::N(used), part) => body.push(Symbol::N(variant(used, part))),
                        (Symbol::T(Terminal::END), Part::Before) => return,
                        (Symbol::T(Terminal::END), _) => {}
                        (terminal, Part::Before) => body.push(terminal),
                        _ => return,
                    }
                }
                let whole =
                    (rule.head == self.start() && own != Part::After).then_some(Part::Whole);
                for part in whole.into_iter().chain([own]) {
                    draft.rules.push(Rule {
                        head: variant(rule.head, part),
                        body: body.clone(),
                        ..rule.clone()
                    });
                }
            };
            add(Part::Before, &|_| Part::Before);
            add(Part::After, &|_| Part::After);
            for first in (0..rule.body.len()).filter(|&at| reaches_end(rule.body[at])) {
                add(Part::Across, &|at| match at.cmp(&first) {
                    std::cmp::Ordering::Less => Part::Before,
                    std::cmp::Ordering::Equal => Part::Across,
                    std::cmp::Ordering::Greater => Part::After,
                });
            }
        }
        draft.finish_keeping_origins()
    }

    /// For each nonterminal, whether a `$` can stand in what it derives.
    fn deriving_end_marker(&self) -> Vec<bool> {
        let mut marked = vec![false; self.nonterminal_count()];
        let uses = self.uses();
        let holders =
            self.rules().filter(|(_, rule)| rule.body.contains(&Symbol::T(Terminal::END)));
        let mut pending: Vec<_> = holders.map(|(_, rule)| rule.head).collect();
        while let Some(next) = pending.pop() {
            if !std::mem::replace(&mut marked[next.index()], true) {
                let users = uses.successors(next.index());
                pending.extend(users.iter().map(|&rule| self[RuleId(rule)].head));
            }
        }
        marked
    }
}
