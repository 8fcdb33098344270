//! Proves two LL(1) grammars equivalent by coinduction (after Korenjak and Hopcroft, 1966).
//!
//! A goal is two stacks that are to derive the same. It holds if both or neither may end here, and
//! the goal after each token holds too, for which it may be assumed. Stacks grow without bound, so
//! a long goal `A α ≡ B β` is split into `A γ ≡ B` and `α ≡ γ β`. Those imply it for any γ; the
//! one to try is what `B` leaves after the shortest string of `A`.

use rustc_hash::FxHashSet;

use crate::base::bits;
use crate::base::id::Id;
use crate::diff::side::{Both, Budget, Side};
use crate::grammar::{Cfg, Derivation, RuleId, Sets, Smallest, Symbol, Terminal};

const STEPS: usize = 200_000;
/// With empty rules a split can fail though its goal holds, so later ones are tried too.
const DEPTHS: [usize; 4] = [1, 2, 4, 8];

/// The top comes last. Splitting mixes the symbols of both grammars.
type Stack = Vec<(Side, Symbol)>;

pub fn prove(forms: &Both<Cfg>) -> bool {
    let sets = Both::each(|side| Sets::new(&forms[side]));
    let smallest = Both::each(|side| Smallest::new(&forms[side]));
    let attempt = |&depth: &usize| {
        Prover { forms, sets: &sets, smallest: &smallest, budget: Budget(STEPS) }
            .run(depth)
            .is_some()
    };
    DEPTHS.iter().any(attempt)
}

struct Prover<'a> {
    forms: &'a Both<Cfg>,
    sets: &'a Both<Sets>,
    smallest: &'a Both<Smallest>,
    budget: Budget,
}

impl Prover<'_> {
    /// Splits goals in which both stacks have several symbols, and one has more than `depth`.
    fn run(&mut self, depth: usize) -> Option<()> {
        let start = |side: Side| vec![(side, Symbol::N(self.forms[side].start()))];
        let mut pending = vec![(start(Side::Old), start(Side::New))];
        let mut assumed = FxHashSet::default();
        while let Some((mut left, mut right)) = pending.pop() {
            self.budget.spend(8 + left.len() + right.len())?;
            let shared = left.iter().zip(&right).take_while(|(a, b)| a == b).count();
            left.drain(..shared);
            right.drain(..shared);
            while left.last().is_some_and(|top| right.last() == Some(top)) {
                left.pop();
                right.pop();
            }
            let long = left.len().min(right.len()) > 1 && left.len().max(right.len()) > depth;
            if let Some(parts) = long
                .then(|| self.split(&left, &right).or_else(|| self.split(&right, &left)))
                .flatten()
            {
                pending.extend(parts);
            } else if assumed.insert((left.clone(), right.clone())) {
                let first = self.first(&left);
                (first == self.first(&right)).then_some(())?;
                for token in
                    bits::ones(&first).map(Terminal::new).filter(|&token| token != Terminal::END)
                {
                    pending.push((
                        self.after(left.clone(), token)?,
                        self.after(right.clone(), token)?,
                    ));
                }
            }
        }
        Some(())
    }

    /// FIRST of a stack, with `$` standing for ε.
    fn first(&self, stack: &[(Side, Symbol)]) -> Vec<u64> {
        let mut set = self.sets.old.empty_set();
        if stack.iter().rev().all(|&(side, symbol)| self.sets[side].add_first(&[symbol], &mut set))
        {
            bits::insert(&mut set, Terminal::END.index());
        }
        set
    }

    /// The one stack that is left after a token. `None` if there is none, or there could be two.
    fn after(&mut self, mut stack: Stack, token: Terminal) -> Option<Stack> {
        loop {
            self.budget.spend(1)?;
            let (side, top) = stack.pop()?;
            let Symbol::N(head) = top else { return (top == Symbol::T(token)).then_some(stack) };
            let (cfg, sets) = (&self.forms[side], &self.sets[side]);
            if !bits::contains(sets.first(head), token.index()) {
                sets.is_nullable(head).then_some(())?;
                continue;
            }
            let pushed =
                |rule: RuleId| cfg[rule].body.iter().rev().map(|&symbol| entry(side, symbol));
            let starts =
                |stack: &[(Side, Symbol)]| bits::contains(&self.first(stack), token.index());
            let mut bodies =
                cfg.alternatives(head).iter().map(|&rule| Stack::from_iter(pushed(rule)));
            let body = bodies.find(|body| starts(body))?;
            if sets.is_nullable(head) && starts(&stack) {
                return None;
            }
            stack.extend(body);
        }
    }

    fn split(&mut self, left: &Stack, right: &Stack) -> Option<[(Stack, Stack); 2]> {
        let ((&(side, top), below), (&rival, beneath)) = (left.split_last()?, right.split_last()?);
        let mut word = Vec::from_iter(top.terminal());
        if let Symbol::N(head) = top {
            self.budget.spend(self.smallest[side].of(head).nodes())?;
            let mut tree = Derivation::default();
            self.smallest[side].derive(&self.forms[side], head, &mut tree);
            word = tree.tokens(&self.forms[side]);
        }
        let (first, rival_first) = (self.first(&[(side, top)]), self.first(&[rival]));
        let rest = match word[..] {
            // Both may vanish, and then they are most likely the same.
            [] => (first == rival_first).then(Stack::new)?,
            _ => word.iter().try_fold(vec![rival], |stack, &token| self.after(stack, token))?,
        };
        // What may or may not follow the shortest string belongs to the top, if that can go on too.
        let own =
            word.iter().try_fold(vec![(side, top)], |stack, &token| self.after(stack, token))?;
        let open = if word.is_empty() { 0 } else { own.len().min(rest.len()) };
        let rest = if self.first(&own) == self.first(&rest) {
            &[][..]
        } else {
            &rest[..rest.len() - open]
        };
        Some([
            ([rest, &[(side, top)]].concat(), vec![rival]),
            (below.to_vec(), [beneath, rest].concat()),
        ])
    }
}

/// A stack's entry. A terminal is the same whichever grammar it comes from.
fn entry(side: Side, symbol: Symbol) -> (Side, Symbol) {
    (if symbol.terminal().is_some() { Side::Old } else { side }, symbol)
}
