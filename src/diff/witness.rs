//! Explains a text that only one side accepts.

use std::ops::Range;

use super::alphabet::Alphabet;
use super::blame::{Blame, Spot, blame};
use super::code;
use super::matching::Matching;
use super::outcome::{Cause, Spelled, Witness};
use super::pair::Pair;
use super::side::{Both, Side};
use crate::base::diagnostic::Result;
use crate::base::source::Span;
use crate::base::wording::printable;
use crate::grammar::{Derivation, RuleId, Terminal};
use crate::lexer::Lexed;

/// A witness with its tree, and with nothing yet said of the other side.
pub fn bare(pair: &mut Pair, side: Side, cause: Cause, sentence: Spelled) -> Result<Witness> {
    let derivation = derivation(pair, side, &sentence.tokens)?;
    Ok(Witness {
        grammars: pair.grammars(),
        only_in: side,
        cause,
        shortest: false,
        condition: code::condition(pair.cfg(side), &derivation),
        sentence,
        derivation,
        rules: Both::default(),
        lexer_rules: Both::default(),
        refusal: String::new(),
    })
}

/// A tree in the written rules for a sentence in a side's own terminals.
pub fn derivation(pair: &mut Pair, side: Side, own: &[Terminal]) -> Result<Derivation> {
    let tree = pair.earley(side).parse(own)?.unwrap_or_default();
    Ok(tree.as_written(pair.tables[side].language()))
}

/// For a sentence that only this side derives, with the innermost rule that is to blame. The
/// difference lies at a `spot`, or else where the other side stops.
pub fn of_sentence(
    pair: &mut Pair,
    matching: &Matching,
    side: Side,
    (shared, sentence): (&[Terminal], Spelled),
    spot: Option<Spot>,
) -> Result<(Witness, Option<RuleId>)> {
    let stop = stop(pair, side.other(), shared)?;
    let Blame { innermost, rules } =
        blame(pair, matching, side, shared, spot.unwrap_or(Spot { at: stop, owner: None }))?;
    if is_lexical(pair, side, &sentence.tokens) && !sentence.has_names {
        return Ok((of_text(pair, side, sentence.text, None)?, innermost));
    }
    let refusal = match (&pair.alphabet, shared.get(stop)) {
        (_, None) => "it needs more at the end".to_owned(),
        (Alphabet::Characters(examples), Some(&class)) => {
            let letter = examples[class].to_string();
            format!("it stops at character {}, `{}`", stop + 1, printable(&letter))
        }
        (Alphabet::Tokens(_), Some(&class)) => {
            let (token, number) = (sentence.tokens[stop], stop + 1);
            let (label, partner) = (&pair.cfg(side)[token].label, pair.partners[side][token]);
            match pair.token(side.other(), class) {
                None => format!("it has no token {label}"),
                there if there == partner => format!("it stops at token {number}, {label}"),
                Some(there) => {
                    let there = &pair.cfg(side.other())[there].label;
                    format!("it stops at token {number}, {label}, which it reads as {there}")
                }
            }
        }
    };
    Ok((Witness { rules, refusal, ..bare(pair, side, Cause::Rules, sentence)? }, innermost))
}

/// The changed rule that is nearest to where the other side stops.
pub fn innermost(
    pair: &mut Pair,
    matching: &Matching,
    side: Side,
    shared: &[Terminal],
) -> Option<RuleId> {
    let stop = stop(pair, side.other(), shared).ok()?;
    blame(pair, matching, side, shared, Spot { at: stop, owner: None }).ok()?.innermost
}

/// Whether the other side's rules derive tokens of these names, so that its lexer is the cause.
fn is_lexical(pair: &mut Pair, side: Side, tokens: &[Terminal]) -> bool {
    let there: Option<Vec<_>> = tokens.iter().map(|&token| pair.partners[side][token]).collect();
    pair.lexers.is_some()
        && there.is_some_and(|there| pair.earley(side.other()).accepts(&there) == Some(true))
}

/// The index of the shared terminal at which a side gives up.
fn stop(pair: &mut Pair, side: Side, shared: &[Terminal]) -> Result<usize> {
    let (own, _) = pair.translate(side, shared);
    let stop = pair.earley(side).recognize(&own)?.position().unwrap_or(own.len());
    let Alphabet::Characters(examples) = &pair.alphabet else { return Ok(stop) };
    let text: String = shared.iter().map(|&class| examples[class]).collect();
    let lexed = pair.lexer(side).lex(&text);
    let offset =
        lexed.ranges.get(stop).map(|range| range.start).or(lexed.error).unwrap_or(text.len());
    Ok(text[..offset].chars().count())
}

/// For a text that the lexers read differently: in these bytes, or else where they first do.
pub fn of_text(
    pair: &mut Pair,
    side: Side,
    text: String,
    place: Option<Range<usize>>,
) -> Result<Witness> {
    let lexed = Both::each(|side| pair.lexer(side).lex(&text));
    let mut place = place.unwrap_or_else(|| first_difference(pair, side, &lexed, text.len()));
    let other = &lexed[side.other()];
    let overlaps = |range: &Range<usize>, place: &Range<usize>| {
        range.start < place.end && place.start < range.end
    };
    for range in &other.ranges {
        if overlaps(range, &place) {
            place = place.start.min(range.start)..place.end.max(range.end);
        }
    }
    let tokens = Both::each(|side| {
        let all = lexed[side].tokens.iter().zip(&lexed[side].ranges);
        Vec::from_iter(all.filter(|(_, range)| overlaps(range, &place)).map(|(&token, _)| token))
    });
    let readings = Both::each(|side| match (lexed[side].error, &tokens[side][..]) {
        (Some(error), []) if error <= place.end => "no token that its rules use".to_owned(),
        (Some(error), tokens) if error < place.end => {
            format!("{} and then no token that its rules use", pair.cfg(side).show_tokens(tokens))
        }
        (_, []) => "skipped text".to_owned(),
        (_, tokens) => pair.cfg(side).show_tokens(tokens),
    });
    let (there, here) = (&readings[side.other()], &readings[side]);
    let refusal = match there == here {
        true => {
            format!("its lexer does not read on as this one does after {:?}", &text[..place.end])
        }
        false => format!("it reads {:?} as {there}, and not as {here}", &text[place]),
    };
    let lexer_rules = Both::each(|side| Vec::from_iter(spelling(pair, side, tokens[side].first())));
    let sentence = Spelled { tokens: lexed[side].tokens.clone(), text, has_names: false };
    Ok(Witness { lexer_rules, refusal, ..bare(pair, side, Cause::Tokens, sentence)? })
}

/// The first token that the other lexer does not make, or the text that it cannot skip.
fn first_difference(pair: &Pair, side: Side, lexed: &Both<Lexed>, length: usize) -> Range<usize> {
    let (own, other) = (&lexed[side], &lexed[side.other()]);
    let is_alike = |&at: &usize| {
        own.ranges.get(at).is_some_and(|range| other.ranges.get(at) == Some(range))
            && pair.partners[side][own.tokens[at]] == Some(other.tokens[at])
    };
    let at = (0..).take_while(is_alike).count();
    let there = other.ranges.get(at).map(|range| range.start).or(other.error).unwrap_or(length);
    match own.ranges.get(at) {
        Some(range) if range.start <= there => range.clone(),
        next => there..next.map_or(length, |range| range.start),
    }
}

/// Where a token is spelled.
fn spelling(pair: &Pair, side: Side, token: Option<&Terminal>) -> Option<Span> {
    let token = Some(*token?);
    let mut rules = pair.cfg(side).lexicon().rules.iter().filter(|rule| rule.token() == token);
    rules.find_map(|rule| rule.span.clone())
}
