//! Two grammars as languages of text, when at least one of them is character-level.
//!
//! Each terminal becomes a nonterminal that derives its texts, over the classes of characters that
//! no pattern of either grammar cuts.

use std::sync::Arc;

use indexmap::IndexMap;

use super::letters::{Letters, Ranges, ranges};
use super::side::{Both, Side};
use super::terminals::used_terminals;
use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::id::{Id, IdVec};
use crate::base::limits::{Limit, Limits};
use crate::base::wording::some_of;
use crate::grammar::lexicon::{Effect, LexRule, Lexicon, Provenance};
use crate::grammar::pattern::{CharSet, Fragment, Pattern, set_contains};
use crate::grammar::{
    Cfg, Draft, Nonterminal, NonterminalInfo, Role, Symbol, Terminal, TerminalInfo,
};

pub struct Refined {
    pub languages: Both<Cfg>,
    /// A character of each class.
    pub examples: IdVec<Terminal, char>,
    pub is_exact: bool,
    pub ignores_space: bool,
}

pub fn refine(own: Both<&Cfg>, limits: &Limits, notes: &mut Vec<String>) -> Result<Refined> {
    let (mut is_exact, mut ignores_space) = (true, false);
    if let Some(side) = Side::BOTH.into_iter().find(|&side| !own[side].lexicon().character_level) {
        require_text(own[side], side)?;
        ignores_space = skips_unknown_space(own[side].lexicon(), own[side.other()]);
        is_exact = splits_one_way(own[side].lexicon());
        let name = side.name();
        notes
            .push(format!("only the {name} grammar has a lexer, so the two were compared as text"));
        if ignores_space {
            notes.push(format!("the {name} grammar also skips white space between tokens, which the other has nowhere; texts with white space were left aside"));
        }
    }
    let Letters { sets, examples } = Letters::new(Both::each(|side| own[side].lexicon()));
    let languages =
        Both::each(|side| Spelling::of(own[side], &sets, examples.len(), ignores_space));
    for side in Side::BOTH {
        limits.allow(Limit::Rules, languages[side].rule_count(), "the grammar as characters")?;
    }
    Ok(Refined { languages, examples, is_exact, ignores_space })
}

/// Two grammars with their patterns written out as rules.
pub fn written_out(own: Both<&Cfg>) -> Both<Arc<Cfg>> {
    let Letters { sets, examples } = Letters::new(Both::each(|side| own[side].lexicon()));
    Both::each(|side| Arc::new(Spelling::of(own[side], &sets, examples.len(), false)))
}

/// Refuses a grammar whose texts are not known.
fn require_text(cfg: &Cfg, side: Side) -> Result<(), Diagnostic> {
    let (used, name) = (used_terminals(cfg), side.name());
    let refusal = |why: String| {
        Diagnostic::error(format!(
            "cannot compare tokens with characters: the {name} grammar {why}"
        ))
    };
    let unspelled: Vec<_> =
        cfg.lexicon().unspelled().into_iter().filter(|&token| used[token]).collect();
    if let Some(&first) = unspelled.first() {
        let names = some_of(unspelled.iter().map(|&token| &cfg[token].label), ", ", 5);
        let help = "give the tokens their patterns with --lexicon";
        return Err(refusal(format!("has no spelling for {names}"))
            .at(cfg[first].span.clone())
            .help(help));
    }
    let partial =
        |rule: &&LexRule| matches!(rule.effect, Effect::More | Effect::Unread | Effect::End);
    if !cfg.lexicon().is_plain() {
        return Err(refusal("has a lexer that looks beyond its tokens".into()));
    }
    match cfg.lexicon().rules.iter().find(partial) {
        Some(rule) => {
            Err(refusal("has a lexer rule that makes no whole token".into()).at(rule.span.clone()))
        }
        None => Ok(()),
    }
}

/// Whether white space is skipped only by default, and the character-level grammar has none.
fn skips_unknown_space(lexicon: &Lexicon, characters: &Cfg) -> bool {
    let used = used_terminals(characters);
    let has_space = characters.lexicon().rules.iter().any(|rule| {
        let blank = match &rule.pattern {
            Pattern::Class(set) => " \t\r\n".chars().any(|c| set_contains(set, c)),
            pattern => matches!(pattern, Pattern::Literal(text) if text.trim().is_empty()),
        };
        blank && matches!(rule.effect, Effect::Token(token) if used[token])
    });
    let mut skips = lexicon.rules.iter().filter(|rule| rule.effect == Effect::Skip).peekable();
    !has_space && skips.peek().is_some() && skips.all(|rule| rule.provenance == Provenance::Implied)
}

/// Whether the longest match decides nothing: each token is a literal or one character of a class,
/// and none can start another.
fn splits_one_way(lexicon: &Lexicon) -> bool {
    let (mut texts, mut classes) = (Vec::new(), CharSet::empty());
    for rule in &lexicon.rules {
        match &rule.pattern {
            _ if !rule.changes.is_empty() || rule.mode.index() > 0 => return false,
            Pattern::Literal(text) => texts.push(text.as_str()),
            Pattern::Class(set) => {
                let mut both = set.clone();
                both.intersect(&classes);
                if !both.ranges().is_empty() {
                    return false;
                }
                classes.union(set);
            }
            _ => return false,
        }
    }
    texts.sort_unstable();
    texts.windows(2).all(|two| !two[1].starts_with(two[0]))
        && !texts.iter().any(|text| text.starts_with(|c| set_contains(&classes, c)))
}

/// Writes a grammar's patterns as rules.
struct Spelling<'a> {
    draft: Draft,
    sets: &'a IndexMap<Ranges, Vec<Terminal>>,
    /// By index into `sets`.
    classes: Vec<Option<Symbol>>,
    fragments: IdVec<Fragment, Nonterminal>,
}

impl<'a> Spelling<'a> {
    fn of(
        cfg: &Cfg,
        sets: &'a IndexMap<Ranges, Vec<Terminal>>,
        classes: usize,
        tight: bool,
    ) -> Cfg {
        let (lexicon, mut draft) = (cfg.lexicon(), cfg.to_draft());
        draft.terminals =
            IdVec::filled(TerminalInfo::named("", None), classes.max(cfg.terminal_count()));
        let mut spelling =
            Self { draft, sets, classes: vec![None; sets.len()], fragments: IdVec::default() };
        spelling.fragments = lexicon.fragments.ids().map(|_| spelling.choice(Vec::new())).collect();
        for (fragment, pattern) in lexicon.fragments.iter() {
            let body = spelling.body(pattern);
            spelling.draft.rule(spelling.fragments[fragment], body, None);
        }
        let (mut texts, mut skips) =
            (IdVec::<Terminal, _>::filled(Vec::new(), cfg.terminal_count()), Vec::new());
        for rule in &lexicon.rules {
            match rule.effect {
                Effect::Token(token) => texts[token].push(spelling.body(&rule.pattern)),
                Effect::Skip if !tight => skips.push(spelling.body(&rule.pattern)),
                _ => {}
            }
        }
        let gap = (!skips.is_empty()).then(|| spelling.any_of(skips));
        let words: IdVec<Terminal, Vec<Symbol>> = (texts.values().cloned())
            .map(|bodies| [spelling.one_of(bodies), Vec::from_iter(gap)].concat())
            .collect();
        let mut draft = spelling.draft;
        for rule in draft.rules.values_mut().take(cfg.rule_count()) {
            let spell = |symbol: &Symbol| {
                symbol.terminal().map_or(vec![*symbol], |token| words[token].clone())
            };
            rule.body = rule.body.iter().flat_map(spell).collect();
        }
        if let Some(gap) = gap {
            let start = draft.nonterminals.push(helper(draft.start));
            draft.rule(start, vec![gap, Symbol::N(draft.start)], None);
            draft.start = start;
        }
        draft.terminals = IdVec::filled(TerminalInfo::named("", None), classes);
        draft.lexicon = Lexicon::default();
        draft.error = None;
        draft.augmented = false;
        draft.finish().language()
    }

    fn choice(&mut self, bodies: Vec<Vec<Symbol>>) -> Nonterminal {
        let head = self.draft.nonterminals.push(helper(self.draft.start));
        for body in bodies {
            _ = self.draft.rule(head, body, None);
        }
        head
    }

    fn one_of(&mut self, mut bodies: Vec<Vec<Symbol>>) -> Vec<Symbol> {
        if bodies.len() == 1 { bodies.remove(0) } else { vec![Symbol::N(self.choice(bodies))] }
    }

    /// Any number of these.
    fn any_of(&mut self, bodies: Vec<Vec<Symbol>>) -> Symbol {
        let head = self.choice(vec![Vec::new()]);
        for body in bodies {
            self.draft.rule(head, [vec![Symbol::N(head)], body].concat(), None);
        }
        Symbol::N(head)
    }

    fn class(&mut self, set: &Ranges) -> Symbol {
        let index = self.sets.get_index_of(set).expect("every set was collected");
        self.classes[index].unwrap_or_else(|| {
            let members = self.sets[index].iter().map(|&class| vec![Symbol::T(class)]).collect();
            let symbol = self.one_of(members)[0];
            *self.classes[index].insert(symbol)
        })
    }

    fn body(&mut self, pattern: &Pattern) -> Vec<Symbol> {
        match pattern {
            Pattern::Literal(text) => text.chars().map(|c| self.class(&vec![(c, c)])).collect(),
            Pattern::Class(set) => vec![self.class(&ranges(set))],
            Pattern::Sequence(parts) => parts.iter().flat_map(|part| self.body(part)).collect(),
            Pattern::Choice(options) => {
                let bodies = options.iter().map(|option| self.body(option)).collect();
                self.one_of(bodies)
            }
            Pattern::Repeat { body, min, max, .. } => {
                let once = self.body(body);
                let more = match *max {
                    None => vec![self.any_of(vec![once.clone()])],
                    Some(max) => (*min..max).fold(Vec::new(), |rest, _| {
                        self.one_of(vec![Vec::new(), [&once[..], &rest].concat()])
                    }),
                };
                [once.repeat(*min as usize), more].concat()
            }
            Pattern::Call(fragment) => vec![Symbol::N(self.fragments[*fragment])],
            Pattern::End => Vec::new(),
        }
    }
}

fn helper(owner: Nonterminal) -> NonterminalInfo {
    NonterminalInfo { role: Role::Helper(owner), ..NonterminalInfo::named("", None) }
}
