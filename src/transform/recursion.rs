//! Removes direct, indirect and hidden left recursion.
//!
//! This is Paull's algorithm, kept within each group of mutually left-recursive nonterminals. It
//! assumes that nothing is nullable. So nullable symbols that hide a recursion are first split into
//! "nothing" and a *solid* copy, which derives the same but for ε.

use rustc_hash::FxHashMap;

use super::rules::{Body, Grown, Rules};
use crate::grammar::{Nonterminal, Symbol};

pub fn remove(rules: &mut Rules) -> Grown {
    // The first try stays near what a textbook does, and is enough for nearly every grammar.
    let mut gentle = rules.clone();
    if Remover::new(&mut gentle).run(false).is_ok() && groups(&gentle).is_empty() {
        *rules = gentle;
        return Ok(());
    }
    Remover::new(rules).run(true)
}

/// Brings to the front the recursion that nullable symbols hide.
#[cfg(feature = "cli")]
pub fn expose(rules: &mut Rules) -> Grown {
    Remover::new(rules).prepare(false)
}

fn groups(rules: &Rules) -> Vec<Vec<Nonterminal>> {
    rules.snapshot().left_recursive()
}

struct Remover<'a> {
    rules: &'a mut Rules,
    solid: FxHashMap<Nonterminal, Nonterminal>,
    /// Nonterminals whose solid copies have no rules yet.
    undefined: Vec<Nonterminal>,
}

impl<'a> Remover<'a> {
    fn new(rules: &'a mut Rules) -> Self {
        Self { rules, solid: FxHashMap::default(), undefined: Vec::new() }
    }

    /// With `thorough`, every rule of a left-recursive nonterminal is made to start solidly.
    fn prepare(&mut self, thorough: bool) -> Grown {
        for group in groups(self.rules) {
            for &head in &group {
                if thorough { self.make_solid(head)? } else { self.expose(head, &group)? }
            }
        }
        self.define_copies()
    }

    fn run(&mut self, thorough: bool) -> Grown {
        self.prepare(thorough)?;
        for group in groups(self.rules) {
            for at in 0..group.len() {
                self.unfold_earlier(group[at], &group[..at])?;
                self.remove_direct(group[at])?;
            }
        }
        Ok(())
    }

    fn solid_copy(&mut self, symbol: Nonterminal) -> Nonterminal {
        *self.solid.entry(symbol).or_insert_with(|| {
            self.undefined.push(symbol);
            self.rules.fresh(symbol, false)
        })
    }

    fn define_copies(&mut self) -> Grown {
        while let Some(symbol) = self.undefined.pop() {
            let bodies = self.without_empty(symbol)?;
            self.rules.set(self.solid[&symbol], bodies)?;
        }
        Ok(())
    }

    /// Adds a body for each of the first `count` symbols being the first that derives something.
    fn split(&mut self, bodies: &mut Vec<Body>, body: &[Symbol], count: usize) -> Grown {
        for (at, first) in body[..count].iter().filter_map(|first| first.nonterminal()).enumerate()
        {
            let first = Symbol::N(self.solid_copy(first));
            self.rules.join(bodies, &[&[first], &body[at + 1..]])?;
        }
        if count < body.len() { self.rules.join(bodies, &[&body[count..]]) } else { Ok(()) }
    }

    fn leading_nullable(&self, body: &[Symbol]) -> usize {
        body.iter().take_while(|&&symbol| self.rules.vanishes(&[symbol])).count()
    }

    /// Bodies that derive the same but for ε, and of which none starts with a nullable symbol.
    fn without_empty(&mut self, head: Nonterminal) -> Grown<Vec<Body>> {
        let (bodies, mut solid) = (self.rules.of(head).to_vec(), Vec::new());
        for body in &bodies {
            self.split(&mut solid, body, self.leading_nullable(body))?;
        }
        Ok(solid)
    }

    fn make_solid(&mut self, head: Nonterminal) -> Grown {
        let bodies = if self.rules.nullable[head] {
            let copy = self.solid_copy(head);
            self.define_copies()?;
            vec![vec![Symbol::N(copy)], Vec::new()]
        } else {
            self.without_empty(head)?
        };
        self.rules.set(head, bodies)
    }

    /// Brings to the front each member of the group that nullable symbols hide.
    fn expose(&mut self, head: Nonterminal, group: &[Nonterminal]) -> Grown {
        let mut bodies = Vec::new();
        for body in self.rules.of(head).to_vec() {
            let member = |symbol: &Symbol| {
                symbol.nonterminal().is_some_and(|symbol| group.binary_search(&symbol).is_ok())
            };
            match body.iter().take(self.leading_nullable(&body) + 1).position(member) {
                Some(hidden @ 1..) => self.split(&mut bodies, &body, hidden)?,
                _ => bodies.push(body),
            }
        }
        self.rules.set(head, bodies)
    }

    /// Writes out the `earlier` members where they lead, in their order.
    fn unfold_earlier(&mut self, head: Nonterminal, earlier: &[Nonterminal]) -> Grown {
        let rank = |body: &Body| earlier.binary_search(&body.first()?.nonterminal()?).ok();
        let (mut bodies, mut from) = (self.rules.of(head).to_vec(), 0);
        while let Some(next) = bodies.iter().filter_map(rank).filter(|&rank| rank >= from).min() {
            for body in std::mem::take(&mut bodies) {
                if rank(&body) == Some(next) {
                    self.rules.unfold(&mut bodies, earlier[next], &body[1..])?;
                } else {
                    bodies.push(body);
                }
            }
            from = next + 1;
        }
        self.rules.set(head, bodies)
    }

    /// `A → A α | β` becomes `A → β A'` and `A' → α A' | ε`.
    fn remove_direct(&mut self, head: Nonterminal) -> Grown {
        let (recursive, others): (Vec<_>, Vec<_>) = (self.rules.of(head).iter().cloned())
            .partition(|body| body.first() == Some(&Symbol::N(head)));
        let mut repeated = Vec::new();
        for rest in recursive.iter().map(|body| &body[1..]) {
            let count = if self.rules.vanishes(rest) { rest.len() } else { 0 };
            self.split(&mut repeated, rest, count)?;
        }
        self.define_copies()?;
        if repeated.is_empty() {
            return self.rules.set(head, others);
        }
        let tail = self.rules.fresh(head, true);
        for (owner, starts) in [(head, others), (tail, repeated)] {
            let mut bodies = Vec::new();
            for start in &starts {
                self.rules.join(&mut bodies, &[start, &[Symbol::N(tail)]])?;
            }
            bodies.extend((owner == tail).then(Vec::new));
            self.rules.set(owner, bodies)?;
        }
        Ok(())
    }
}
