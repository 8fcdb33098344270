//! Groups, options and repeats as plain rules.
//!
//! A helper stands for a construct *and the rest of its alternative*: `a b? c` becomes `a H` with
//! `H → b c | c`. Nothing is then reduced in the middle of what the author wrote, so the helpers
//! bring no conflict and no ambiguity of their own.
//!
//! Lists lean right (`H → b H | c`) in a grammar that is LL(1) or close to it, so that its LL(1)
//! table shows the author's conflicts only. Elsewhere they lean left, which keeps the Earley parser
//! fast however ambiguous their items are.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Count, Expr, Kind, excerpt};
use crate::base::bits;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::{Limit, Limits};
use crate::base::source::Span;
use crate::grammar::{Cfg, Draft, Nonterminal, NonterminalInfo, Precedence, Role, Sets, Symbol};

/// A grammar is close to LL(1) if no more nonterminals than this have a conflict.
const FEW_CONFLICTS: usize = 3;
/// A longer rest gets a helper before it is written twice.
const MOST_COPIED: usize = 3;
/// For each rule that the limit allows, the bodies may hold this many symbols.
const SYMBOLS_PER_RULE: usize = 50;

/// Any one of these symbols.
pub type OneOf = Vec<Symbol>;

/// One of the author's alternatives. It becomes one rule, and the helpers' rules come after all.
pub struct Alternative {
    pub head: Nonterminal,
    pub body: Expr<OneOf>,
    /// Its helpers' rules have this too.
    pub precedence: Option<Precedence>,
}

/// Adds the rules to a draft that has the symbols and the start.
pub fn lower(
    draft: Draft,
    alternatives: &[Alternative],
    limits: &Limits,
) -> Result<Draft, Diagnostic> {
    let right = Lowering::run(draft.clone(), alternatives, Recursion::Right, limits)?;
    if conflicted_nonterminals(&right.clone().finish()) <= FEW_CONFLICTS {
        return Ok(right);
    }
    Lowering::run(draft, alternatives, Recursion::Left, limits)
}

/// How many nonterminals one token of lookahead does not decide.
fn conflicted_nonterminals(cfg: &Cfg) -> usize {
    let sets = Sets::new(cfg);
    let conflicted = |&symbol: &Nonterminal| {
        let (rules, mut seen) = (cfg.alternatives(symbol), FxHashSet::default());
        let mut predicts = rules.iter().map(|&rule| sets.predict(cfg, rule));
        rules.len() > 1 && !predicts.all(|set| bits::ones(&set).all(|token| seen.insert(token)))
    };
    cfg.nonterminals().filter(conflicted).count()
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Recursion {
    Left,
    Right,
}

/// A body from its last symbol to its first, as it is built.
type Tail = Vec<Symbol>;
type Bodies = Vec<(Tail, Span)>;

struct Lowering<'a> {
    draft: Draft,
    lean: Recursion,
    limits: &'a Limits,
    owner: Nonterminal,
    helper_rules: Vec<(Nonterminal, Tail, Span)>,
    symbols: usize,
    /// Equal sets and equal lists share a helper, or their reductions would conflict.
    sets: FxHashMap<OneOf, Nonterminal>,
    lists: FxHashMap<Vec<Tail>, Nonterminal>,
    names: FxHashSet<String>,
    /// How often each label, and each owner's name, has been given out.
    uses: FxHashMap<String, usize>,
}

impl<'a> Lowering<'a> {
    fn run(
        draft: Draft,
        alternatives: &[Alternative],
        lean: Recursion,
        limits: &'a Limits,
    ) -> Result<Draft, Diagnostic> {
        let terminals = draft.terminals.values().map(|info| info.name.clone());
        let names =
            draft.nonterminals.values().map(|info| info.name.clone()).chain(terminals).collect();
        let (owner, helper_rules, symbols, sets, lists, uses) = Default::default();
        let mut this =
            Self { draft, lean, limits, owner, helper_rules, symbols, sets, lists, names, uses };
        let mut precedences = Vec::new();
        for Alternative { head, body, precedence } in alternatives {
            this.owner = match this.draft.nonterminals[*head].role {
                Role::Written => *head,
                Role::Helper(owner) => owner,
            };
            let tail = this.prepend(body, Tail::new())?;
            this.spend(&tail, &body.span)?;
            this.finish_rule(*head, tail, body.span.clone(), *precedence);
            precedences.resize(this.helper_rules.len(), *precedence);
        }
        for ((head, tail, span), precedence) in
            std::mem::take(&mut this.helper_rules).into_iter().zip(precedences)
        {
            this.finish_rule(head, tail, span, precedence);
        }
        Ok(this.draft)
    }

    fn finish_rule(
        &mut self,
        head: Nonterminal,
        mut tail: Tail,
        span: Span,
        precedence: Option<Precedence>,
    ) {
        tail.reverse();
        let rule = self.draft.rule(head, tail, Some(span));
        self.draft.rules[rule].precedence = precedence;
    }

    /// `expr` and then `rest`, as one body.
    fn prepend(&mut self, expr: &Expr<OneOf>, mut rest: Tail) -> Result<Tail, Diagnostic> {
        let span = &expr.span;
        match &expr.kind {
            Kind::Atom(symbols) => rest.push(self.one_of(symbols, span)?),
            Kind::Sequence(parts) => {
                return parts.iter().rev().try_fold(rest, |rest, part| self.prepend(part, rest));
            }
            Kind::Choice(_) => {
                let helper = self.helper(span, !rest.is_empty());
                let bodies = self.bodies(expr, rest)?;
                return self.define(helper, bodies);
            }
            Kind::Repeat(body, count) => return self.repeat(body, *count, span, rest),
        }
        Ok(rest)
    }

    /// `expr` and then `rest`, as one body for each option.
    fn bodies(&mut self, expr: &Expr<OneOf>, rest: Tail) -> Result<Bodies, Diagnostic> {
        let Kind::Choice(options) = &expr.kind else {
            return Ok(vec![(self.prepend(expr, rest)?, expr.span.clone())]);
        };
        let rest = self.shorten(rest, &expr.span)?;
        let body =
            |option: &Expr<OneOf>| Ok((self.prepend(option, rest.clone())?, option.span.clone()));
        options.iter().map(body).collect()
    }

    fn repeat(
        &mut self,
        item: &Expr<OneOf>,
        count: Count,
        span: &Span,
        rest: Tail,
    ) -> Result<Tail, Diagnostic> {
        if count.min > 1 || count.max.is_some_and(|max| max > 1 || count.min == 1) {
            return self.counted(item, count, span, rest);
        }
        let open = !rest.is_empty();
        if count.max.is_none() && self.lean == Recursion::Left && count.min == 1 {
            return Ok([rest, self.list(item, span)?].concat());
        }
        let rest = self.shorten(rest, span)?;
        let helper = match count.min {
            0 => self.helper(span, open),
            _ => self.labelled(
                format!("⟨more of {}{}⟩", excerpt(span), if open { " …" } else { "" }),
                span,
            ),
        };
        let mut bodies = match (count.max, self.lean) {
            (Some(_), _) => self.bodies(item, rest.clone())?,
            (None, Recursion::Left) => {
                vec![([rest.clone(), self.list(item, span)?].concat(), span.clone())]
            }
            (None, Recursion::Right) => self.bodies(item, vec![Symbol::N(helper)])?,
        };
        let mut entry = vec![Symbol::N(helper)];
        if count.min == 1 {
            let first = self.helper(span, open);
            entry = self.define(first, bodies)?;
            bodies = vec![(entry.clone(), span.clone())];
        }
        bodies.push((rest, span.clone()));
        self.define(helper, bodies)?;
        Ok(entry)
    }

    /// The item becomes one symbol, so that nested counts add up and do not multiply.
    fn counted(
        &mut self,
        item: &Expr<OneOf>,
        count: Count,
        span: &Span,
        rest: Tail,
    ) -> Result<Tail, Diagnostic> {
        let mut once = self.prepend(item, Tail::new())?;
        if once.len() != 1 {
            let helper = self.helper(&item.span, false);
            once = self.define(helper, vec![(once, item.span.clone())])?;
        }
        let mut tail = match count.max {
            None => {
                self.repeat(&Expr::atom(once.clone(), item.span.clone()), Count::ANY, span, rest)?
            }
            Some(max) if max == count.min => rest,
            Some(max) => {
                let rest = self.shorten(rest, span)?;
                (count.min..max).try_fold(rest.clone(), |more, _| {
                    let helper = self.helper(span, !rest.is_empty());
                    let bodies = [[more, once.clone()].concat(), rest.clone()];
                    self.define(helper, bodies.map(|tail| (tail, span.clone())).into())
                })?
            }
        };
        tail.extend(std::iter::repeat_n(once[0], count.min as usize));
        self.allow(tail.len(), span)?;
        Ok(tail)
    }

    /// One or more of an item, leaning left.
    fn list(&mut self, item: &Expr<OneOf>, span: &Span) -> Result<Tail, Diagnostic> {
        let mut bodies = self.bodies(item, Tail::new())?;
        let key: Vec<_> = bodies.iter().map(|(tail, _)| tail.clone()).collect();
        if let Some(&known) = self.lists.get(&key) {
            return Ok(vec![Symbol::N(known)]);
        }
        let list = self.labelled(format!("⟨{}⟩+", excerpt(&item.span)), span);
        self.lists.insert(key, list);
        for (mut tail, span) in bodies.clone() {
            tail.push(Symbol::N(list));
            bodies.push((tail, span));
        }
        self.define(list, bodies)
    }

    fn one_of(&mut self, symbols: &OneOf, span: &Span) -> Result<Symbol, Diagnostic> {
        if let [only] = symbols[..] {
            return Ok(only);
        }
        if !self.sets.contains_key(symbols) {
            let helper = self.helper(span, false);
            self.sets.insert(symbols.clone(), helper);
            self.define(
                helper,
                symbols.iter().map(|&symbol| (vec![symbol], span.clone())).collect(),
            )?;
        }
        Ok(Symbol::N(self.sets[symbols]))
    }

    fn shorten(&mut self, rest: Tail, after: &Span) -> Result<Tail, Diagnostic> {
        if rest.len() <= MOST_COPIED {
            return Ok(rest);
        }
        let helper = self.labelled(format!("⟨after {}⟩", excerpt(after)), after);
        self.define(helper, vec![(rest, after.clone())])
    }

    /// A helper for what stands at `span`, and if it is `open`, for what follows as well.
    fn helper(&mut self, span: &Span, open: bool) -> Nonterminal {
        self.labelled(format!("⟨{}{}⟩", excerpt(span), if open { " …" } else { "" }), span)
    }

    fn labelled(&mut self, mut label: String, span: &Span) -> Nonterminal {
        let mut next =
            |key: &str| *self.uses.entry(key.to_owned()).and_modify(|uses| *uses += 1).or_insert(1);
        if let uses @ 2.. = next(&label) {
            label += &uses.to_string();
        }
        let owner = &self.draft.nonterminals[self.owner].name;
        let name = loop {
            let name = format!("{owner}_{}", next(owner));
            if self.names.insert(name.clone()) {
                break name;
            }
        };
        let info = NonterminalInfo::named(&label, Some(span.clone()));
        self.draft.nonterminals.push(NonterminalInfo {
            name,
            role: Role::Helper(self.owner),
            ..info
        })
    }

    fn define(&mut self, helper: Nonterminal, bodies: Bodies) -> Result<Tail, Diagnostic> {
        for (tail, span) in bodies {
            self.spend(&tail, &span)?;
            self.helper_rules.push((helper, tail, span));
        }
        Ok(vec![Symbol::N(helper)])
    }

    fn spend(&mut self, tail: &Tail, span: &Span) -> Result<(), Diagnostic> {
        self.symbols += tail.len();
        self.allow(0, span)
    }

    fn allow(&self, more_symbols: usize, span: &Span) -> Result<(), Diagnostic> {
        let rules = self.draft.rules.len() + self.helper_rules.len();
        let size = rules.max((self.symbols + more_symbols) / SYMBOLS_PER_RULE);
        let allowed = self.limits.allow(Limit::Rules, size, "written out, the grammar");
        allowed.map_err(|refusal| refusal.at(span.clone()))
    }
}
