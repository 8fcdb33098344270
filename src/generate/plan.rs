//! What generation needs to know of a language: how small and how large each part can be.

use std::sync::Arc;

use crate::base::choices::Choices;
use crate::base::diagnostic::Diagnostic;
use crate::base::graph::Graph;
use crate::base::id::{Id, IdVec};
use crate::base::limits::{Limit, Limits};
use crate::grammar::{Cfg, Contexts, Nonterminal, RuleId, Smallest, Symbol, Terminal};

/// The length of what has no longest yield.
pub const ENDLESS: usize = usize::MAX;

/// A rule as a choice for its head. Both counts are tokens beyond the head's shortest yield.
#[derive(Clone, Copy, Debug)]
pub struct Choice {
    pub rule: RuleId,
    pub least: usize,
    pub most: usize,
}

#[derive(Clone)]
pub struct Plan {
    pub cfg: Arc<Cfg>,
    pub smallest: Smallest,
    pub contexts: Contexts,
    pub limits: Limits,
    /// The rules that stand in a sentence within the limits, the shorter first.
    pub choices: IdVec<Nonterminal, Vec<Choice>>,
    /// The same rules in file order.
    pub rules: Vec<RuleId>,
    pub alphabet: Vec<Terminal>,
    longest: IdVec<Nonterminal, usize>,
    /// How often each rule is chosen beside its siblings. `None` if they are all alike.
    pub weights: Option<IdVec<RuleId, f32>>,
}

impl Plan {
    /// Refuses a language that is empty, or whose shortest sentence passes the limit.
    pub fn new(language: Arc<Cfg>, limits: Limits) -> Result<Arc<Self>, Diagnostic> {
        Self::unshared(language, limits).map(Arc::new)
    }

    /// The same, to adjust before it is shared.
    pub fn unshared(language: Arc<Cfg>, limits: Limits) -> Result<Self, Diagnostic> {
        let (cfg, start) = (&*language, language.start());
        if cfg.rule_count() == 0 {
            let message = format!(
                "the language is empty: `{}` derives no string of terminals",
                cfg[start].label
            );
            return Err(Diagnostic::error(message)
                .at(cfg[start].span.clone())
                .help("some recursion has no alternative that ends it"));
        }
        let smallest = Smallest::new(cfg);
        limits
            .allow(Limit::Sentence, smallest.of(start).nodes(), "the shortest sentence")
            .map_err(|error| error.at(cfg[start].span.clone()))?;
        let (contexts, longest) = (Contexts::new(cfg, &smallest), longest(cfg));
        let affordable = |&rule: &RuleId| {
            (contexts.size(cfg[rule].head) + smallest.of_rule(rule)).nodes() <= limits.sentence
        };
        let rules: Vec<_> = cfg.rules().map(|(id, _)| id).filter(affordable).collect();
        let mut choices = IdVec::filled(Vec::new(), cfg.nonterminal_count());
        for (rule, _) in
            cfg.rules().filter(|&(rule, _)| smallest.of_rule(rule).nodes() <= limits.sentence)
        {
            let base = smallest.of(cfg[rule].head).tokens as usize;
            let least = smallest.of_rule(rule).tokens as usize - base;
            let most = yield_of(cfg, rule, &longest) - base;
            choices[cfg[rule].head].push(Choice { rule, least, most });
        }
        for choices in choices.values_mut() {
            choices.sort_by_key(|choice| smallest.of_rule(choice.rule));
        }
        let alphabet = cfg.alphabet().collect();
        Ok(Self {
            cfg: language,
            smallest,
            contexts,
            limits,
            choices,
            rules,
            alphabet,
            longest,
            weights: None,
        })
    }

    /// The same plan, in which some nonterminals have only their shortest yields.
    pub(super) fn with_shortest(&self, is_short: impl Fn(Nonterminal) -> bool) -> Self {
        let mut plan = self.clone();
        for nonterminal in self.cfg.nonterminals().filter(|&own| is_short(own)) {
            plan.choices[nonterminal].retain(|choice| choice.least == 0);
            plan.longest[nonterminal] = self.least(nonterminal);
        }
        for choice in plan.choices.values_mut().flatten() {
            let base = self.least(self.cfg[choice.rule].head);
            choice.most = yield_of(&self.cfg, choice.rule, &plan.longest) - base;
        }
        plan
    }

    /// One of `options`, which is not empty, by the weights of their rules.
    #[inline]
    pub fn pick<T: Copy>(
        &self,
        options: &[T],
        rule_of: impl Fn(T) -> RuleId,
        choices: &mut impl Choices,
    ) -> T {
        const GRAIN: usize = 1 << 24;
        let Some(weights) = &self.weights else { return *choices.pick(options) };
        let weight = |option: &T| f64::from(weights[rule_of(*option)]);
        let total: f64 = options.iter().map(weight).sum();
        let mut rest = total * choices.below(GRAIN) as f64 / GRAIN as f64;
        for option in options {
            rest -= weight(option);
            if rest < 0.0 {
                return *option;
            }
        }
        options[0]
    }

    /// The tokens in a nonterminal's shortest yield.
    #[inline]
    pub fn least(&self, nonterminal: Nonterminal) -> usize {
        self.smallest.of(nonterminal).tokens as usize
    }

    /// The tokens in its longest yield, or [`ENDLESS`].
    #[inline]
    pub fn most(&self, nonterminal: Nonterminal) -> usize {
        self.longest[nonterminal]
    }

    /// The tokens in the shortest sentence.
    pub fn shortest_length(&self) -> usize {
        self.least(self.cfg.start())
    }

    /// The tokens in the shortest sentence that uses a rule.
    pub fn least_with(&self, rule: RuleId) -> usize {
        (self.contexts.size(self.cfg[rule].head) + self.smallest.of_rule(rule)).tokens as usize
    }

    /// The choices that take at most `spare` tokens more than the shortest.
    #[inline]
    pub fn fitting(&self, nonterminal: Nonterminal, spare: usize) -> &[Choice] {
        let all = &self.choices[nonterminal][..];
        if all.last().is_some_and(|last| last.least <= spare) {
            all
        } else {
            &all[..all.partition_point(|choice| choice.least <= spare)]
        }
    }
}

fn yield_of(cfg: &Cfg, rule: RuleId, longest: &IdVec<Nonterminal, usize>) -> usize {
    let length = |symbol: &Symbol| symbol.nonterminal().map_or(1, |symbol| longest[symbol]);
    cfg[rule].body.iter().map(length).fold(0, usize::saturating_add)
}

fn longest(cfg: &Cfg) -> IdVec<Nonterminal, usize> {
    let edges: Vec<_> = cfg
        .rules()
        .flat_map(|(_, rule)| rule.nonterminals().map(|used| (rule.head.0, used.0)))
        .collect();
    let mut longest = IdVec::filled(0, cfg.nonterminal_count());
    Graph::new(cfg.nonterminal_count(), &edges).components(|members| {
        let members = || members.iter().map(|&member| Nonterminal::new(member as usize));
        let rules = || members().flat_map(|member| cfg.alternatives(member));
        // With the group's own lengths at 0 and then at the best found, only true growth shows.
        for round in 0..2 {
            let best = rules().map(|&rule| yield_of(cfg, rule, &longest)).max().unwrap_or(0);
            for member in members() {
                longest[member] = if round == 1 && best > longest[member] { ENDLESS } else { best }
            }
        }
    });
    longest
}
