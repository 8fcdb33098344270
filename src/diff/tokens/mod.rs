//! Compares token patterns: where the lexers part, a text that only one side accepts is sought.

mod product;

use super::pair::{Alphabet, Pair};
use super::{Both, Cause, Comparison, Side, Spelled, Witness, witness};
use crate::base::choices::Plainest;
use crate::base::id::IdVec;
use crate::base::words::some_of;
use crate::generate::{Generator, Sentence};
use crate::grammar::lexicon::{Effect, LexRule, Lexicon, Provenance};
use crate::grammar::pattern::Pattern;
use crate::grammar::{RuleId, Symbol, Terminal};
use product::{Clash, clashes};

/// The sentences in which each text is tried.
const MOST_SENTENCES: usize = 6;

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
