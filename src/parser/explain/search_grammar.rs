//! The grammar as the searches see it, and the way from what they find to a tree.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::search::Cost;
use crate::base::id::{Id, IdVec};
use crate::grammar::{
    Cfg, Derivation, Nonterminal, NonterminalInfo, Place, RuleId, Sets, Size, Smallest, Symbol,
    Terminal,
};
use crate::parser::tables::Tables;

/// The path from a point in a sentence up to the root of its tree.
#[derive(Clone, Debug)]
pub struct Spine {
    /// The innermost rule, with the point before the symbol at this position.
    pub foot: Place,
    /// Where each node stands in its parent, from the foot's upward.
    pub above: Vec<Place>,
}

/// For each nonterminal, its shortest yield that starts with one terminal, and where that stands.
type Leads = FxHashMap<Nonterminal, (Cost, Place)>;

pub struct SearchGrammar {
    /// The written grammar under the same ids, but its start rules end in `$`, and a rule that
    /// makes no sentence has a body that derives nothing.
    pub cfg: Cfg,
    pub sets: Sets,
    /// Where each nonterminal stands in a rule that is alive.
    pub uses: IdVec<Nonterminal, Vec<Place>>,
    /// `$` stands in the middle of the rules. The searches take it for a token, so prove nothing.
    pub has_inner_end: bool,
    smallest: Smallest,
    /// The rule `S' → S $`, unless the author wrote one.
    added: Option<RuleId>,
    /// Where each symbol stands after nothing but nullable ones.
    corners: FxHashMap<Symbol, Vec<Place>>,
    leads: RefCell<FxHashMap<Terminal, Rc<Leads>>>,
    most_nodes: usize,
}

const END: Symbol = Symbol::T(Terminal::END);

fn closed(written: &Cfg) -> (Cfg, Option<RuleId>) {
    let is_input = |token| Some(token) != written.error_token();
    let productive = written.deriving(is_input);
    let mut draft = written.to_draft();
    let dead = draft.nonterminals.push(NonterminalInfo::named("", None));
    for rule in draft.rules.values_mut() {
        let alive = rule.body.iter().all(|&symbol| match symbol {
            Symbol::T(token) => is_input(token),
            Symbol::N(used) => productive[used],
        });
        if !alive {
            rule.body = vec![Symbol::N(dead)];
        } else if written.is_augmented() && rule.head == written.start() {
            rule.body.push(END);
        }
    }
    let added = (!std::mem::take(&mut draft.augmented)).then(|| {
        draft.start = draft.nonterminals.push(NonterminalInfo::named("", None));
        draft.rule(draft.start, vec![Symbol::N(written.start()), END], None)
    });
    (draft.finish(), added)
}

impl SearchGrammar {
    pub fn new(tables: &Tables) -> Self {
        let (cfg, added) = closed(tables.cfg());
        let (sets, smallest) = (Sets::new(&cfg), Smallest::new(&cfg));
        let mut uses = IdVec::filled(Vec::new(), cfg.nonterminal_count());
        let mut corners = FxHashMap::<Symbol, Vec<Place>>::default();
        for (id, rule) in cfg.rules().filter(|&(id, _)| smallest.of_rule(id) != Size::NONE) {
            let mut leftmost = true;
            for (position, &symbol) in rule.body.iter().enumerate() {
                let place = Place { rule: id, position };
                if let Some(used) = symbol.nonterminal() {
                    uses[used].push(place);
                }
                if leftmost {
                    corners.entry(symbol).or_default().push(place);
                }
                leftmost &= sets.vanishes(symbol);
            }
        }
        Self {
            has_inner_end: tables.cfg().rules().any(|(_, rule)| rule.body.contains(&END)),
            most_nodes: tables.limits().sentence,
            leads: RefCell::default(),
            cfg,
            sets,
            uses,
            smallest,
            added,
            corners,
        }
    }

    /// The rule of an LR item, in which `None` is the added one.
    pub fn rule(&self, rule: Option<RuleId>) -> RuleId {
        rule.or(self.added).unwrap_or_default()
    }

    pub fn is_alive(&self, rule: RuleId) -> bool {
        self.smallest.of_rule(rule) != Size::NONE
    }

    pub fn alternatives(&self, head: Nonterminal) -> impl Iterator<Item = RuleId> + '_ {
        self.cfg.alternatives(head).iter().copied().filter(|&rule| self.is_alive(rule))
    }

    pub fn derives_something(&self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::T(token) => Some(token) != self.cfg.error_token(),
            Symbol::N(used) => self.smallest.of(used) != Size::NONE,
        }
    }

    pub fn head(&self, place: Place) -> Nonterminal {
        self.cfg[place.rule].head
    }

    pub fn before(&self, place: Place) -> &[Symbol] {
        &self.cfg[place.rule].body[..place.position]
    }

    pub fn from(&self, place: Place) -> &[Symbol] {
        &self.cfg[place.rule].body[place.position..]
    }

    pub fn after(&self, place: Place) -> &[Symbol] {
        &self.from(place)[1..]
    }

    /// The tokens in the shortest yield of some symbols.
    pub fn cost(&self, symbols: &[Symbol]) -> Cost {
        let tokens =
            |symbol: &Symbol| symbol.nonterminal().map_or(1, |used| self.smallest.of(used).tokens);
        symbols.iter().map(tokens).map(Cost::from).sum()
    }

    fn leads(&self, token: Terminal) -> Rc<Leads> {
        let find = || {
            let (mut leads, mut open) = (Leads::default(), BinaryHeap::new());
            let mut reached = Some((Symbol::T(token), 1));
            loop {
                if let Some((symbol, cost)) = reached.take() {
                    let places = self.corners.get(&symbol).into_iter().flatten();
                    open.extend(places.map(|&at| Reverse((cost + self.cost(self.after(at)), at))));
                }
                let Some(Reverse((cost, place))) = open.pop() else { return Rc::new(leads) };
                leads.entry(self.head(place)).or_insert_with(|| {
                    reached = Some((Symbol::N(self.head(place)), cost));
                    (cost, place)
                });
            }
        };
        self.leads.borrow_mut().entry(token).or_insert_with(find).clone()
    }

    /// The tokens in the shortest yield that starts with `token`, and the symbol that gives it.
    pub fn lead(&self, symbols: &[Symbol], token: Terminal) -> Option<(Cost, usize)> {
        let leads = self.leads(token);
        let empty = symbols.iter().take_while(|&&symbol| self.sets.vanishes(symbol)).count();
        let from = |(at, &symbol): (usize, &Symbol)| {
            let own = match symbol {
                Symbol::T(first) => (first == token).then_some(1)?,
                Symbol::N(first) => leads.get(&first)?.0,
            };
            Some((own + self.cost(&symbols[at + 1..]), at))
        };
        symbols.iter().enumerate().take(empty + 1).filter_map(from).min()
    }

    /// The cheapest ways over some symbols while a token may be `owed` as the next one: what is
    /// owed after them, and their cost.
    pub fn over(
        &self,
        symbols: &[Symbol],
        owed: Option<Terminal>,
    ) -> impl Iterator<Item = (Option<Terminal>, Cost)> + use<> {
        let least = self.cost(symbols);
        let paid = owed.map_or(Some(least), |token| Some(self.lead(symbols, token)?.0));
        let put_off = (owed.is_some() && least == 0).then_some((owed, 0));
        paid.map(|cost| (None, cost)).into_iter().chain(put_off)
    }

    /// Appends the smallest derivations of some symbols. `None` past the limit on sentences.
    pub fn fill(&self, symbols: &[Symbol], out: &mut Derivation) -> Option<()> {
        symbols.iter().filter_map(|symbol| symbol.nonterminal()).try_for_each(|used| {
            let fits = out.len().saturating_add(self.smallest.of(used).nodes()) <= self.most_nodes;
            fits.then(|| self.smallest.derive(&self.cfg, used, out))
        })
    }

    /// The tree in the written rules that has a spine, the smallest subtrees to its left, and
    /// these rules to its right.
    pub fn tree(&self, spine: &Spine, right: &[RuleId]) -> Option<Derivation> {
        let mut tree = Derivation::default();
        for &place in spine.above.iter().rev().chain([&spine.foot]) {
            if Some(place.rule) != self.added {
                tree.push(place.rule);
            }
            self.fill(self.before(place), &mut tree)?;
        }
        tree.extend(right);
        Some(tree)
    }

    /// The number of tokens to the left of a spine.
    pub fn position(&self, spine: &Spine) -> usize {
        let places = spine.above.iter().chain([&spine.foot]);
        places.map(|&place| self.cost(self.before(place)) as usize).sum()
    }

    /// The smallest tree with a spine that has `token` next to it.
    pub fn finish(&self, spine: &Spine, token: Terminal) -> Option<Derivation> {
        let rests = spine.above.iter().flat_map(|&place| self.after(place));
        let symbols: Vec<_> = self.from(spine.foot).iter().chain(rests).copied().collect();
        let leads = self.leads(token);
        let mut right = Derivation::default();
        let mut rests = Vec::new();
        let (mut symbols, mut at) = (&symbols[..], self.lead(&symbols, token)?.1);
        loop {
            self.fill(&symbols[..at], &mut right)?;
            rests.push(&symbols[at + 1..]);
            let Symbol::N(next) = symbols[at] else { break };
            let place = leads.get(&next)?.1;
            right.push(place.rule);
            symbols = &self.cfg[place.rule].body;
            at = place.position;
        }
        rests.into_iter().rev().try_for_each(|rest| self.fill(rest, &mut right))?;
        self.tree(spine, &right)
    }

    /// A number for each nonterminal that is no lower than those of its left corners.
    pub fn heights(&self) -> IdVec<Nonterminal, usize> {
        let (mut heights, mut next) = (IdVec::filled(0, self.cfg.nonterminal_count()), 0);
        self.cfg.left_corner_graph(&self.cfg.nullable()).components(|members| {
            next += 1;
            for &member in members.iter() {
                heights[Nonterminal::new(member as usize)] = next;
            }
        });
        heights
    }
}
