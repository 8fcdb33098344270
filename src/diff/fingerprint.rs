//! Compares every sentence of a length at once.
//!
//! Each terminal has a random weight at each position, modulo 2⁶¹ − 1. The fingerprint of a length
//! is the sum, over all derivations, of the product of their leaves' weights, found as CYK finds
//! its chart. It is a polynomial with one term for each sentence, so two different ones agree at a
//! random point with a chance of at most length / 2⁶¹ (Schwartz and Zippel). Its derivatives, the
//! outside sums, show which terminals stand where in the sentences that make a difference.

use super::normal_form::{Binary, Node, Term};
use super::side::{Both, Budget, Side};
use crate::base::choices::{Choices, Rng};
use crate::base::id::{Id, IdVec};
use crate::grammar::Terminal;

const PRIME: u64 = (1 << 61) - 1;
/// So many products fit in 128 bits, beside a reduced sum.
const PRODUCTS: usize = 63;
/// The words of one chart: 128 MB.
const MOST_WORDS: usize = 16 << 20;
const ZERO: u32 = u32::MAX;

#[inline]
fn reduce(sum: u128) -> u64 {
    let folded = (sum as u64 & PRIME) + ((sum >> 61) as u64 & PRIME) + (sum >> 122) as u64;
    let folded = (folded & PRIME) + (folded >> 61);
    if folded >= PRIME { folded - PRIME } else { folded }
}

#[inline]
fn add_product(sum: &mut u64, left: u64, right: u64) {
    *sum = reduce(u128::from(*sum) + u128::from(left) * u128::from(right));
}

/// A number for each terminal at each position.
pub struct Weights {
    positions: usize,
    values: Vec<u64>,
}

impl Weights {
    pub fn random(terminals: usize, positions: usize, rng: &mut Rng) -> Self {
        let values = (0..terminals * positions).map(|_| 1 + rng.word() % (PRIME - 1)).collect();
        Self { positions, values }
    }

    fn row(&self, token: Terminal) -> &[u64] {
        &self.values[token.index() * self.positions..][..self.positions]
    }

    fn terminals(&self) -> impl Iterator<Item = Terminal> + use<> {
        (0..self.values.len() / self.positions).map(Terminal::new)
    }

    /// Leaves only the sentences that have this token at this position.
    fn fix(&mut self, position: usize, token: Terminal) {
        for other in self.terminals().filter(|&other| other != token) {
            self.values[other.index() * self.positions + position] = 0;
        }
    }
}

/// The inside sums of a grammar. The buffers serve one evaluation after another.
#[derive(Default)]
pub struct Chart {
    most: usize,
    /// For each node and length, where its sums for each start lie in `values`, or [`ZERO`].
    rows: Vec<u32>,
    values: Vec<u64>,
    /// The least and greatest length at which each node has a row.
    reach: IdVec<Node, (usize, usize)>,
}

impl Chart {
    /// The fingerprint of each length from 0. `None` if the budget or the memory would not do.
    pub fn fingerprints(
        &mut self,
        binary: &Binary,
        weights: &Weights,
        budget: &mut Budget,
    ) -> Option<Vec<u64>> {
        self.fill(binary, weights, budget)?;
        let print =
            |length| binary.start.and_then(|start| self.row(start, length)).map_or(0, |row| row[0]);
        Some(std::iter::once(binary.has_empty.into()).chain((1..=self.most).map(print)).collect())
    }

    #[inline]
    fn offset(&self, node: Node, length: usize) -> Option<usize> {
        let offset = self.rows[node.index() * (self.most + 1) + length];
        (offset != ZERO).then_some(offset as usize)
    }

    #[inline]
    fn row(&self, node: Node, length: usize) -> Option<&[u64]> {
        Some(&self.values[self.offset(node, length)?..][..self.most - length + 1])
    }

    /// For each way to share a length between two nodes: the left one's share, and both offsets.
    #[inline]
    fn splits(
        &self,
        left: Node,
        right: Node,
        length: usize,
    ) -> impl Iterator<Item = (usize, usize, usize)> {
        let (own, rest) = (self.reach[left], self.reach[right]);
        let shares =
            own.0.max(length.saturating_sub(rest.1))..own.1.min(length.saturating_sub(rest.0)) + 1;
        shares.filter_map(move |share| {
            Some((share, self.offset(left, share)?, self.offset(right, length - share)? + share))
        })
    }

    fn fill(&mut self, binary: &Binary, weights: &Weights, budget: &mut Budget) -> Option<()> {
        let (most, cells) = (weights.positions, binary.nodes.len() * (weights.positions + 1));
        budget.spend(cells).filter(|()| cells <= MOST_WORDS)?;
        self.most = most;
        self.values.clear();
        self.rows.clear();
        self.rows.resize(cells, ZERO);
        self.reach = IdVec::filled((usize::MAX, 0), binary.nodes.len());
        let mut sums = Vec::with_capacity(most);
        for length in 1..=most {
            for (node, sum) in binary.nodes.iter().filter(|(_, sum)| sum.fits(length, most)) {
                sums.clear();
                sums.resize(most - length + 1, 0);
                let added = self.add_terms(&sum.terms, length, weights, &mut sums);
                budget.spend(sum.terms.len() + added * sums.len())?;
                if added > 0 && sums.iter().any(|&sum| sum != 0) {
                    self.rows[node.index() * (most + 1) + length] = self.values.len() as u32;
                    self.values.extend(sums.iter().map(|&sum| reduce(sum)));
                    self.reach[node] = (self.reach[node].0.min(length), length);
                    (self.values.len() <= MOST_WORDS).then_some(())?;
                }
            }
        }
        Some(())
    }

    /// Adds up the terms for each start, and counts the rows that went into that.
    fn add_terms(
        &self,
        terms: &[Term],
        length: usize,
        weights: &Weights,
        sums: &mut [u128],
    ) -> usize {
        let (mut products, mut singles) = (0, 0);
        for &term in terms {
            let single = match term {
                Term::Leaf(token) => (length == 1).then(|| weights.row(token)),
                Term::Unit(unit) => self.row(unit, length),
                Term::Product(left, right) => {
                    for (_, left, right) in self.splits(left, right, length) {
                        let factors = self.values[left..].iter().zip(&self.values[right..]);
                        for (sum, (&left, &right)) in sums.iter_mut().zip(factors) {
                            *sum += u128::from(left) * u128::from(right);
                        }
                        products += 1;
                        if products % PRODUCTS == 0 {
                            for sum in sums.iter_mut() {
                                *sum = reduce(*sum).into();
                            }
                        }
                    }
                    None
                }
            };
            if let Some(row) = single {
                for (sum, &value) in sums.iter_mut().zip(row) {
                    *sum += u128::from(value);
                }
                singles += 1;
            }
        }
        products + singles
    }

    /// The derivative of the longest fingerprint by each weight.
    fn gradient(
        &mut self,
        binary: &Binary,
        weights: &Weights,
        budget: &mut Budget,
    ) -> Option<Weights> {
        self.fill(binary, weights, budget)?;
        let most = self.most;
        let mut gradient = Weights { positions: most, values: vec![0; weights.values.len()] };
        let (mut outside, mut own) = (vec![0; self.values.len()], Vec::new());
        if let Some(root) = binary.start.and_then(|start| self.offset(start, most)) {
            outside[root] = 1;
        }
        for length in (1..=most).rev() {
            for (node, sum) in binary.nodes.iter().rev() {
                let Some(offset) = self.offset(node, length) else { continue };
                let row = outside[offset..][..most - length + 1].iter().copied().enumerate();
                own.clear();
                own.extend(
                    row.filter(|&(start, outer)| outer != 0 && self.values[offset + start] != 0),
                );
                for &term in sum.terms.iter().filter(|_| !own.is_empty()) {
                    let passes = self.hand_down(term, length, &own, &mut outside, &mut gradient);
                    budget.spend(1 + 4 * passes * own.len())?;
                }
            }
        }
        Some(gradient)
    }

    /// Passes a node's outside sums, each with its start, on to one term. Counts the passes.
    fn hand_down(
        &self,
        term: Term,
        length: usize,
        own: &[(usize, u64)],
        outside: &mut [u64],
        gradient: &mut Weights,
    ) -> usize {
        let pass = |row: &mut [u64]| {
            own.iter().for_each(|&(start, outer)| add_product(&mut row[start], outer, 1))
        };
        match term {
            Term::Leaf(token) if length == 1 => {
                pass(&mut gradient.values[token.index() * self.most..])
            }
            Term::Leaf(_) => return 0,
            Term::Unit(unit) => {
                self.offset(unit, length).into_iter().for_each(|at| pass(&mut outside[at..]))
            }
            Term::Product(left, right) => {
                let multiply = |&(_, left, right): &(usize, usize, usize)| {
                    for &(start, outer) in own {
                        add_product(&mut outside[left + start], outer, self.values[right + start]);
                        add_product(&mut outside[right + start], outer, self.values[left + start]);
                    }
                };
                return self.splits(left, right, length).inspect(multiply).count();
            }
        }
        1
    }
}

/// Fixes one position after another, so that a difference between the fingerprints remains.
pub struct Descent<'a> {
    pub binaries: &'a Both<Binary>,
    pub terminals: usize,
    pub chart: &'a mut Chart,
}

impl Descent<'_> {
    /// A sentence of `side` with another number of derivations on the other side, and with none
    /// there if the way down shows such a one. The fingerprints of `length` must differ.
    pub fn sentence(
        &mut self,
        side: Side,
        length: usize,
        rng: &mut Rng,
        budget: &mut Budget,
    ) -> Option<Vec<Terminal>> {
        let mut weights = Weights::random(self.terminals, length, rng);
        let (mut sentence, mut open) = (vec![Terminal::END; length], Vec::from_iter(0..length));
        while !open.is_empty() {
            let own = self.chart.gradient(&self.binaries[side], &weights, budget)?;
            let other = self.chart.gradient(&self.binaries[side.other()], &weights, budget)?;
            let mut fixed = Vec::new();
            let mut sure = Vec::new();
            let mut unsure = Vec::new();
            for &at in &open {
                let differing: Vec<_> = weights
                    .terminals()
                    .filter(|&token| own.row(token)[at] != other.row(token)[at])
                    .collect();
                let mut mine =
                    differing.iter().copied().filter(|&token| own.row(token)[at] != 0).peekable();
                let first = *mine.peek()?;
                if differing.len() == 1 {
                    // Every differing sentence has it, so it goes along with any other choice.
                    fixed.push((at, first));
                } else if let Some(token) = mine.clone().find(|&token| other.row(token)[at] == 0) {
                    sure.push((at, token));
                } else {
                    unsure.push((at, *rng.pick(&Vec::from_iter(mine))));
                }
            }
            // A guess is the last resort, as what has been fixed may yet show a sure way.
            fixed.extend(sure.first());
            if fixed.is_empty() {
                fixed.push(*rng.pick(&unsure));
            }
            for (at, token) in fixed {
                weights.fix(at, token);
                sentence[at] = token;
                open.retain(|&position| position != at);
            }
        }
        Some(sentence)
    }
}
