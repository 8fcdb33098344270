//! Compares token patterns, on the product of the two lexers' automata.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::FxHashSet;

use super::pair::{Alphabet, Pair};
use super::{Both, Cause, Comparison, Side, Spelled, Witness, witness};
use crate::base::choices::Plainest;
use crate::base::id::{Id, IdVec};
use crate::base::words::{is_unprintable, some_of};
use crate::generate::{Generator, Sentence};
use crate::grammar::lexicon::{Effect, LexRule, Lexicon, Mode, ModeChange, Provenance};
use crate::grammar::pattern::Pattern;
use crate::grammar::{RuleId, Symbol, Terminal};
use crate::lexer::{Dfa, State};

/// The steps of the product that are looked at.
const STEPS: usize = 4_000_000;
/// The texts that are tried in sentences, and the sentences for each.
const MOST_TEXTS: usize = 200;
const MOST_SENTENCES: usize = 6;

/// A text that the lexers take for different things, or only one for anything.
struct Clash {
    text: String,
    effects: Both<Option<Effect>>,
}

/// Adds the witnesses that it finds, and tells whether the lexers are proved alike.
pub fn compare(pair: &mut Pair, out: &mut Comparison) -> bool {
    let own = Both::each(|side| pair.cfg(side).clone());
    if matches!(pair.alphabet, Alphabet::Characters(_))
        || own.all(|cfg| !cfg.lexicon().is_declared())
    {
        return true;
    }
    let mut lexicons = Both::each(|side| shared_lexicon(pair, side));
    let aside = set_aside(pair, &mut lexicons, out);
    let Some(clashes) = clashes(&lexicons) else {
        out.notes
            .push("the token patterns changed, and are too intricate to compare in full".into());
        return false;
    };
    for side in Side::BOTH {
        if out.witnesses.iter().all(|witness| witness.only_in != side) {
            out.witnesses
                .extend(clashes.iter().find_map(|clash| confirm(pair, side, clash, &aside)));
        }
    }
    if let Some(clash) = clashes.first().filter(|_| out.witnesses.is_empty()) {
        out.notes.push(format!(
            "the lexers read {:?} differently, but no text was found that only one side accepts",
            clash.text
        ));
    }
    clashes.is_empty()
}

fn shared_lexicon(pair: &mut Pair, side: Side) -> Lexicon {
    let (shared, mut lexicon) = (pair.shared_terminals(side), pair.cfg(side).lexicon().clone());
    lexicon.rules.retain(|rule| rule.provenance != Provenance::Placeholder);
    for rule in &mut lexicon.rules {
        if let Effect::Token(token) = &mut rule.effect {
            *token = shared[*token];
        }
    }
    lexicon
}

/// Takes out the tokens for which one side has only a name or an alias, and marks them.
fn set_aside(
    pair: &mut Pair,
    lexicons: &mut Both<Lexicon>,
    out: &mut Comparison,
) -> IdVec<Terminal, bool> {
    let count = pair.languages.old.terminal_count();
    let mut rules = IdVec::<Terminal, Both<Vec<&LexRule>>>::filled(Both::default(), count);
    for (side, rule) in Side::BOTH
        .into_iter()
        .flat_map(|side| lexicons[side].rules.iter().map(move |rule| (side, rule)))
    {
        if let Effect::Token(token) = rule.effect {
            rules[token][side].push(rule);
        }
    }
    let has_lexer = Both::each(|side| lexicons[side].is_declared());
    let (mut aside, mut names) = (IdVec::filled(false, count), Vec::new());
    for (token, rules) in rules.iter().skip(1) {
        let own = Both::each(|side| pair.translate(side, &[token]).0.pop());
        let declared = Both::each(|side| {
            rules[side].iter().any(|rule| rule.provenance == Provenance::Declared)
        });
        let literal =
            rules.all(|rules| rules.iter().all(|rule| matches!(rule.pattern, Pattern::Literal(_))));
        let same = rules
            .old
            .iter()
            .map(|rule| &rule.pattern)
            .eq(rules.new.iter().map(|rule| &rule.pattern));
        let unknown = rules.any(Vec::is_empty)
            || !declared.any(|&it| it)
            || !(literal || has_lexer.all(|&it| it));
        aside[token] = own.all(Option::is_some) && !same && unknown;
        names.extend(
            own.old
                .filter(|_| aside[token] && declared.any(|&it| it))
                .map(|old| pair.cfg(Side::Old)[old].label.clone()),
        );
    }
    if !names.is_empty() {
        out.notes.push(format!(
            "only one side spells {}, so only the names were compared",
            some_of(names, ", ", 8)
        ));
    }
    for side in Side::BOTH {
        lexicons[side]
            .rules
            .retain(|rule| !matches!(rule.effect, Effect::Token(token) if aside[token]));
    }
    aside
}

/// The shortest text for each way in which the lexers part. `None` if there are too many states.
fn clashes(lexicons: &Both<Lexicon>) -> Option<Vec<Clash>> {
    let outline = |side: Side| {
        lexicons[side]
            .rules
            .iter()
            .map(|rule| (&rule.pattern, rule.effect, rule.mode, &rule.changes))
    };
    if outline(Side::Old).eq(outline(Side::New)) && lexicons.old.fragments == lexicons.new.fragments
    {
        return Some(Vec::new());
    }
    let (mut dfas, letters) = (Both::each(|side| Dfa::new(&lexicons[side])), letters(lexicons));
    let mut blanks = Both::each(|side| Blanks::new(&lexicons[side]));
    let enter =
        |modes: Both<Mode>, dfas: &mut Both<Dfa>| Both::each(|side| dfas[side].start(modes[side]));
    let mut pending = VecDeque::from([(enter(Both::default(), &mut dfas), String::new())]);
    let (mut seen, mut clashes) = (FxHashSet::default(), Vec::new());
    while let Some((states, text)) = pending.pop_front().filter(|_| clashes.len() < MOST_TEXTS) {
        if seen.len() * letters.len() > STEPS || text.len() > 2_000 {
            return (!clashes.is_empty()).then_some(clashes);
        }
        let at_end = Both::each(|side| {
            dfas[side].accepted_at_end(states[side]).or(dfas[side].accepted(states[side]))
        });
        let matched = [Both::each(|side| dfas[side].accepted(states[side])), at_end];
        for rules in matched.iter().filter(|_| !text.is_empty()) {
            let rules = Both::each(|side| rules[side].map(|rule| &lexicons[side].rules[rule]));
            let effects = Both::each(|side| rules[side].map(|rule| rule.effect));
            let moves = Both::each(|side| rules[side].map_or(&[][..], |rule| &rule.changes));
            let entered = entered_modes(moves);
            let harmless = |side: Side| {
                effects[side] == Some(Effect::Skip)
                    && effects[side.other()].is_none()
                    && blanks[side.other()].cover(&text)
            };
            if entered.is_none()
                || (effects.old != effects.new && !Side::BOTH.into_iter().any(harmless))
            {
                clashes.push(Clash { text: text.clone(), effects });
                break;
            }
            let starts = entered.into_iter().flatten().map(|modes| enter(modes, &mut dfas));
            pending.extend(
                starts.filter(|&start| seen.insert(start)).map(|start| (start, String::new())),
            );
        }
        for &letter in &letters {
            let next = Both::each(|side| dfas[side].step(states[side], letter));
            if next.any(|&state| state != State::DEAD) && seen.insert(next) {
                pending.push_back((next, format!("{text}{letter}")));
            }
        }
    }
    Some(clashes)
}

/// The modes that two rules enter, or `None` if they do not change modes alike.
fn entered_modes(moves: Both<&[ModeChange]>) -> Option<Vec<Both<Mode>>> {
    let pair = |(old, new): (&ModeChange, &ModeChange)| match (*old, *new) {
        (ModeChange::Set(old), ModeChange::Set(new))
        | (ModeChange::Push(old), ModeChange::Push(new)) => Some(Both { old, new }),
        (ModeChange::Pop, ModeChange::Pop) => Some(Both::default()),
        _ => None,
    };
    (moves.old.len() == moves.new.len())
        .then(|| moves.old.iter().zip(moves.new).map(pair).collect())?
}

/// Tells which characters a lexer skips one at a time, whatever follows.
struct Blanks {
    skips: Dfa,
    others: Dfa,
}

impl Blanks {
    fn new(lexicon: &Lexicon) -> Self {
        let only = |skipping: bool| {
            let mut part = lexicon.clone();
            part.rules.retain(|rule| {
                skipping == (rule.effect == Effect::Skip && rule.changes.is_empty())
            });
            Dfa::new(&part)
        };
        Self { skips: only(true), others: only(false) }
    }

    /// So `/\s+/` and `/\s/` come out the same.
    fn cover(&mut self, text: &str) -> bool {
        let after = |dfa: &mut Dfa, c| {
            let start = dfa.start(Mode::default());
            dfa.step(start, c)
        };
        text.chars().all(|c| {
            let skipped = after(&mut self.skips, c);
            self.skips.accepted(skipped).is_some() && after(&mut self.others, c) == State::DEAD
        })
    }
}

/// A character from each stretch that no pattern cuts, the readable ones first.
fn letters(lexicons: &Both<Lexicon>) -> Vec<char> {
    let mut pending: Vec<_> = [&lexicons.old, &lexicons.new]
        .iter()
        .flat_map(|lexicon| {
            lexicon.rules.iter().map(|rule| &rule.pattern).chain(lexicon.fragments.values())
        })
        .collect();
    let mut starts = BTreeSet::from(['0', 'A', 'a', '\u{e000}'].map(u32::from));
    while let Some(pattern) = pending.pop() {
        match pattern {
            Pattern::Literal(text) => {
                starts.extend(text.chars().flat_map(|c| [c as u32, c as u32 + 1]))
            }
            Pattern::Class(set) => starts.extend(
                set.iter().flat_map(|range| [range.start() as u32, range.end() as u32 + 1]),
            ),
            Pattern::Sequence(parts) | Pattern::Choice(parts) => pending.extend(parts),
            Pattern::Repeat { body, .. } => pending.push(body),
            Pattern::Call(_) | Pattern::End => {}
        }
    }
    let mut letters: Vec<_> = starts.into_iter().filter_map(char::from_u32).collect();
    letters.sort_by_key(|&c| (is_unprintable(c), !c.is_ascii_alphanumeric()));
    letters
}

/// A text that holds the clash, and that only this side accepts.
fn confirm(
    pair: &mut Pair,
    side: Side,
    clash: &Clash,
    aside: &IdVec<Terminal, bool>,
) -> Option<Witness> {
    let plan = pair.plan(side).ok()?;
    let token = match clash.effects[side] {
        Some(Effect::Token(token)) => Some(token),
        _ => None,
    };
    let holds =
        |&rule: &RuleId| token.is_none_or(|token| plan.cfg[rule].body.contains(&Symbol::T(token)));
    let mut rules: Vec<_> = plan.rules.iter().copied().filter(holds).collect();
    rules.sort_by_key(|&rule| plan.least_with(rule));
    let (mut generator, mut sentence) = (Generator::new(plan.clone()), Sentence::default());
    rules.into_iter().take(MOST_SENTENCES).find_map(|rule| {
        generator.through(rule, 0, &mut Plainest, &mut sentence);
        let plain = pair.spell(side, &sentence.tokens).text;
        // A token whose spellings were not compared must not be what makes the difference.
        if sentence.tokens.iter().any(|&token| aside[token])
            && accepts(pair, side.other(), &plain) != Some(true)
        {
            return None;
        }
        let ranges = pair.lexer(side).lex(&plain).ranges;
        let own = ranges
            .iter()
            .zip(&sentence.tokens)
            .filter(|&(_, &own)| token.is_none_or(|token| token == own));
        let mut places: Vec<_> = own.map(|(range, _)| range.clone()).collect();
        places.extend([plain.len()..plain.len(), 0..0]);
        places.into_iter().find_map(|place| {
            let text = format!("{}{}{}", &plain[..place.start], clash.text, &plain[place.end..]);
            let only = accepts(pair, side, &text)? && !accepts(pair, side.other(), &text)?;
            only.then(|| explain(pair, side, clash, text))?
        })
    })
}

fn accepts(pair: &mut Pair, side: Side, text: &str) -> Option<bool> {
    let lexed = pair.lexer(side).lex(text);
    match lexed.error {
        Some(_) => (!lexed.unsure).then_some(false),
        None => pair.earley(side).accepts(&lexed.tokens),
    }
}

fn explain(pair: &mut Pair, side: Side, clash: &Clash, text: String) -> Option<Witness> {
    let readings = Both::each(|side| {
        let (lexed, cfg) = (pair.lexer(side).lex(&clash.text), pair.cfg(side));
        let spelling = |rule: &&LexRule| match (rule.effect, lexed.tokens.first()) {
            (Effect::Token(token), Some(&first)) => token == first,
            (effect, first) => effect == Effect::Skip && first.is_none() && lexed.error.is_none(),
        };
        let line = cfg.lexicon().rules.iter().filter(spelling).find_map(|rule| rule.span.as_ref());
        let line = line
            .map_or(String::new(), |span| format!(" ({}:{})", span.source().name(), span.line()));
        match (lexed.error, lexed.tokens.len()) {
            (Some(_), _) => "no token".to_owned(),
            (None, 0) => format!("skipped text{line}"),
            (None, _) => format!("{}{line}", cfg.show_tokens(&lexed.tokens)),
        }
    });
    let (there, here) = (&readings[side.other()], &readings[side]);
    let refusal = format!("it reads {:?} as {there}, and not as {here}", clash.text);
    let tokens = pair.lexer(side).lex(&text).tokens;
    let derivation = witness::derivation(pair, side, &tokens).ok()?;
    let (sentence, rules) = (Spelled { tokens, text }, Both::default());
    Some(Witness {
        only_in: side,
        cause: Cause::Tokens,
        sentence,
        shortest: false,
        derivation,
        rules,
        refusal,
    })
}
