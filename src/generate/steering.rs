//! The `%prefer`, `%avoid` and `%weight` lines of a grammar, as generation needs them.

use std::sync::Arc;

use crate::base::choices::{Plainest, Rng};
use crate::base::diagnostic::Diagnostic;
use crate::base::id::IdVec;
use crate::grammar::lexicon::{Effect, Lexicon};
use crate::grammar::pattern::{CharSet, Pattern, set_contains, single};
use crate::grammar::steered::Steered;
use crate::grammar::steering::{Steer, SymbolName};
use crate::grammar::{Cfg, Nonterminal, RuleId, Symbol, Terminal};
use crate::lexer::{Lexer, PatternSampler, PatternSearch, PieceKind, Speller};
use crate::parser::Tables;
use crate::parser::earley::Earley;

/// The texts of a preferred pattern that are held to its symbol.
const SAMPLES: usize = 200;

/// It caches as it goes, so each thread takes a clone.
#[derive(Clone, Default)]
pub struct Steering {
    /// The lexicon with each pattern narrowed to the texts that are to be drawn.
    drawn: Arc<Lexicon>,
    preferred_rules: Vec<(Nonterminal, Arc<PatternSampler>)>,
    /// For the tokens that no one lexical rule makes.
    preferred_tokens: Vec<(Terminal, Arc<PatternSampler>)>,
    avoided: Vec<Steered>,
    avoided_texts: Option<PatternSearch>,
    avoided_gaps: Vec<PatternSearch>,
    weights: Vec<(Steered, f32)>,
}

impl Steering {
    /// Refuses a preferred pattern that has a text outside its symbol's own.
    pub fn new(tables: &Tables) -> Result<Self, Diagnostic> {
        let (cfg, mut steering) = (tables.cfg(), Self::default());
        let (mut drawn, mut avoided_texts) = (cfg.lexicon().clone(), Vec::new());
        for steer in &cfg.parts().steering {
            match steer {
                Steer::Prefer(name, pattern) => {
                    for symbol in name.resolve_all(cfg.parts())? {
                        check_preference(tables, name, symbol, pattern)?;
                        steering.prefer(symbol, pattern, &mut drawn);
                    }
                }
                Steer::Avoid(name) => steering.avoided.extend(name.resolve_all(cfg.parts())?),
                Steer::AvoidText(pattern) => avoided_texts.push(pattern.clone()),
                Steer::Weight(name, weight) => {
                    let symbols = name.resolve_all(cfg.parts())?.into_iter();
                    steering.weights.extend(symbols.map(|symbol| (symbol, *weight)));
                }
            }
        }
        let avoided_characters = single_characters(&avoided_texts);
        let patterns = drawn.rules.iter_mut().map(|rule| &mut rule.pattern);
        for pattern in patterns.chain(drawn.fragments.values_mut()) {
            narrow(pattern, &avoided_characters);
        }
        for &symbol in &steering.avoided {
            if let Steered::Skipped(index) = symbol {
                steering.weights.push((symbol, 0.0));
                let own = cfg.lexicon().rules[index].pattern.clone();
                steering.avoided_gaps.push(PatternSearch::within(own, cfg.lexicon()));
            }
        }
        steering.drawn = Arc::new(drawn);
        if !avoided_texts.is_empty() {
            steering.avoided_texts =
                Some(PatternSearch::within(Pattern::Choice(avoided_texts), cfg.lexicon()));
        }
        Ok(steering)
    }

    fn prefer(&mut self, symbol: Steered, pattern: &Pattern, drawn: &mut Lexicon) {
        match symbol {
            Steered::Rule(rule) => {
                let mut pattern = pattern.clone();
                narrow(&mut pattern, &CharSet::empty());
                self.preferred_rules.insert(0, (rule, Arc::new(PatternSampler::new(pattern))));
            }
            Steered::Skipped(index) => drawn.rules[index].pattern = pattern.clone(),
            Steered::Token(token) if drawn.is_pieced(token) => {
                let sampler = Arc::new(PatternSampler::new(pattern.clone()));
                self.preferred_tokens.insert(0, (token, sampler));
            }
            Steered::Token(token) => {
                for rule in drawn.rules.iter_mut().filter(|r| r.effect == Effect::Token(token)) {
                    rule.pattern = pattern.clone();
                }
            }
        }
    }

    /// The lexicon with each pattern narrowed to the texts that are to be drawn.
    pub fn drawn(&self) -> &Lexicon {
        &self.drawn
    }

    pub fn speller(&self, cfg: &Cfg) -> Speller {
        let of_skipped = |&(symbol, weight): &(Steered, f32)| match symbol {
            Steered::Skipped(index) => Some((index, weight)),
            _ => None,
        };
        let weights: Vec<_> = self.weights.iter().filter_map(of_skipped).collect();
        Speller::steered(cfg, &self.drawn, &weights, self.preferred_tokens.clone())
    }

    pub fn prefers_rules(&self) -> bool {
        !self.preferred_rules.is_empty()
    }

    /// Where the texts of a nonterminal are to come from, if not from its rules.
    pub fn preferred(&self, head: Nonterminal) -> Option<&PatternSampler> {
        let found = self.preferred_rules.iter().find(|&&(rule, _)| rule == head);
        found.map(|(_, sampler)| &**sampler)
    }

    pub fn avoids_anything(&self) -> bool {
        !self.avoided.is_empty() || self.avoided_texts.is_some()
    }

    pub fn avoids_token(&self, token: Terminal) -> bool {
        self.avoided.contains(&Steered::Token(token))
    }

    pub fn avoids_rule(&self, head: Nonterminal) -> bool {
        self.avoided.contains(&Steered::Rule(head))
    }

    /// Whether a text holds no avoided pattern.
    pub fn allows_text(&mut self, text: &str) -> bool {
        !self.avoided_texts.as_mut().is_some_and(|search| search.occurs_in(text))
    }

    /// Whether a text holds no avoided pattern, token or kind of skipped text.
    pub fn allows(&mut self, text: &str, lexer: &mut Lexer) -> bool {
        if !self.allows_text(text) {
            return false;
        }
        self.avoided.is_empty()
            || !lexer.pieces(text).into_iter().any(|piece| match piece.kind {
                PieceKind::Token(token) => self.avoids_token(token),
                _ => self
                    .avoided_gaps
                    .iter_mut()
                    .any(|gap| gap.occurs_in(&text[piece.range.clone()])),
            })
    }

    /// For each rule of a language, the product of the weights of the symbols that it holds.
    pub fn weights(&self, language: &Cfg) -> Option<IdVec<RuleId, f32>> {
        let mut weights = None;
        for &(symbol, weight) in &self.weights {
            let symbol = match symbol {
                Steered::Token(token) => Symbol::T(token),
                Steered::Rule(head) => Symbol::N(head),
                Steered::Skipped(_) => continue,
            };
            let weights = weights.get_or_insert_with(|| IdVec::filled(1.0, language.rule_count()));
            for rule in rules_that_hold(language, symbol) {
                weights[rule] = (weights[rule] * weight).min(1e12);
            }
        }
        weights
    }
}

/// The rules whose bodies have a symbol, or a nonterminal that cannot do without it.
fn rules_that_hold(language: &Cfg, symbol: Symbol) -> Vec<RuleId> {
    let mut holds = IdVec::filled(false, language.rule_count());
    let mut pending = vec![symbol];
    while let Some(needed) = pending.pop() {
        for (id, rule) in language.rules().filter(|(_, rule)| rule.body.contains(&needed)) {
            let is_new = !std::mem::replace(&mut holds[id], true);
            if is_new && language.alternatives(rule.head).iter().all(|&other| holds[other]) {
                pending.push(Symbol::N(rule.head));
            }
        }
    }
    holds.ids().filter(|&rule| holds[rule]).collect()
}

/// The characters that are, each alone, a whole match of one of the patterns.
fn single_characters(patterns: &[Pattern]) -> CharSet {
    let mut set = CharSet::empty();
    for pattern in patterns {
        match pattern {
            Pattern::Class(own) => set.union(own),
            Pattern::Literal(text) if text.chars().count() == 1 => {
                for c in text.chars() {
                    set.union(&single(c));
                }
            }
            Pattern::Choice(options) => set.union(&single_characters(options)),
            Pattern::Repeat { body, min: 1, .. } => {
                set.union(&single_characters(std::slice::from_ref(body)));
            }
            _ => {}
        }
    }
    set
}

/// Takes out of a pattern the avoided characters, and those that only case folding put there.
fn narrow(pattern: &mut Pattern, avoided: &CharSet) {
    match pattern {
        Pattern::Class(set) => {
            for (folded, cases) in [('\u{17f}', ['s', 'S']), ('\u{212a}', ['k', 'K'])] {
                let alone =
                    set.iter().any(|range| (range.start(), range.end()) == (folded, folded));
                if alone && cases.iter().all(|&c| set_contains(set, c)) {
                    set.difference(&single(folded));
                }
            }
            set.difference(avoided);
        }
        Pattern::Literal(text) if text.chars().any(|c| set_contains(avoided, c)) => {
            *pattern = Pattern::Class(CharSet::empty());
        }
        Pattern::Sequence(parts) | Pattern::Choice(parts) => {
            for part in parts.iter_mut() {
                narrow(part, avoided);
            }
        }
        Pattern::Repeat { body, .. } => narrow(body, avoided),
        Pattern::Literal(_) | Pattern::Call(_) | Pattern::End => {}
    }
}

/// Holds samples of a preferred pattern to its symbol. Whether a pattern lies within a rule cannot
/// be decided, so each text is judged again when it is used.
fn check_preference(
    tables: &Tables,
    name: &SymbolName,
    symbol: Steered,
    pattern: &Pattern,
) -> Result<(), Diagnostic> {
    let mut is_own = membership(tables, symbol);
    let (sampler, mut rng) = (PatternSampler::new(pattern.clone()), Rng::new(0));
    let mut samples: Vec<_> = (0..SAMPLES).map(|_| sampler.draw(&mut rng)).collect();
    samples.push(sampler.draw(&mut Plainest));
    samples.sort_by_key(String::len);
    match samples.iter().find(|text| !is_own(text)) {
        None => Ok(()),
        Some(text) => {
            let message = format!("this pattern matches {text:?}, which is no `{}`", name.text);
            Err(Diagnostic::error(message)
                .at(name.span.clone())
                .help("a preferred pattern has to lie within the symbol's own"))
        }
    }
}

/// A test of whether a text is one of a symbol's own.
fn membership(tables: &Tables, symbol: Steered) -> Box<dyn FnMut(&str) -> bool> {
    let mut draft = tables.cfg().to_draft();
    if let Steered::Rule(head) = symbol {
        draft.start = head;
        let cfg = draft.finish();
        let mut lexer = Lexer::new(&cfg);
        let mut earley = Earley::new(cfg.language(), *tables.limits());
        return Box::new(move |text| {
            let lexed = lexer.lex(text);
            lexed.error.is_none() && earley.accepts(&lexed.tokens) != Some(false)
        });
    }
    if let Steered::Token(token) = symbol
        && draft.lexicon.is_pieced(token)
    {
        let mut lexer = Lexer::new(tables.cfg());
        return Box::new(move |text| {
            let lexed = lexer.lex(text);
            lexed.ranges.first() == Some(&(0..text.len())) && lexed.tokens[0] == token
        });
    }
    let rules = draft.lexicon.rules.iter().enumerate();
    let own = rules.filter(|&(index, rule)| match symbol {
        Steered::Token(token) => rule.effect == Effect::Token(token),
        _ => symbol == Steered::Skipped(index),
    });
    let own = Pattern::Choice(own.map(|(_, rule)| rule.pattern.clone()).collect());
    let mut search = PatternSearch::whole(own, &draft.lexicon);
    Box::new(move |text| search.occurs_in(text))
}
