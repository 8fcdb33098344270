//! A parser that reserves no keywords, where its grammar does.
//!
//! It lets in each keyword in each place of a name, but for an exception or two. No culprit that
//! avoids those exceptions is wide enough, so this cause is recognised by asking for it.

use super::class::Class;
use super::culprit::{Condition, Culprit, Scope};
use super::edit_kind::{EditKind, EditKinds};
use super::example::{Example, LexemeKind};
use super::fact::Fact;
use super::probe::Probe;
use crate::base::choices::{Choices, Rng};
use crate::base::diagnostic::Result;
use crate::generate::{Sentence, Texts};
use crate::grammar::Terminal;
use crate::parser::oracle::Validity;

/// The sentences in which a keyword is put for a name, and the draws that may take.
const TRIALS: usize = 24;
const MOST_DRAWS: usize = 100;
const MOST_EXCEPTIONS: usize = 3;

/// If an accepted text has a keyword for a name, and the parser takes nearly any keyword for nearly
/// any such name: the culprit that says so.
pub fn any_keyword(
    example: &Example,
    texts: &mut Texts,
    probe: &mut Probe<'_>,
) -> Result<Option<Culprit>> {
    let Some(name) = name_replaced(example, texts) else { return Ok(None) };
    if !probe.memory.fixes(example).has(EditKind::Reword) || !reserves_nothing(name, texts, probe)?
    {
        return Ok(None);
    }
    let mut fixes = EditKinds::default();
    fixes.add(EditKind::Reword);
    let facts = [Fact::Class(0, Class::Letter), Fact::StartsLexeme, Fact::Expects(name)];
    let conditions = facts.map(|fact| Condition { fact, least: 1 }).to_vec();
    Ok(Some(Culprit { scope: Scope::FirstError(fixes), conditions }))
}

/// The token for names, if one could stand where a text has a keyword as its first error.
fn name_replaced(example: &Example, texts: &mut Texts) -> Option<Terminal> {
    let error = example.error.as_ref()?;
    let LexemeKind::Token(found) = error.lexeme.kind else { return None };
    // No language has this for a keyword.
    let [name] = texts.oracle.lexer.lex("qzx").tokens[..] else { return None };
    (error.expected.contains(&name) && is_word(found, texts)).then_some(name)
}

fn is_word(token: Terminal, texts: &mut Texts) -> bool {
    let is_letters = |text: &str| text.chars().all(|c| c.is_ascii_alphabetic() || c == '_');
    texts.speller.token(token).is_some_and(|text| text.len() > 1 && is_letters(&text))
}

fn reserves_nothing(name: Terminal, texts: &mut Texts, probe: &mut Probe<'_>) -> Result<bool> {
    let plan = texts.plan().clone();
    let mut keywords = plan.alphabet.clone();
    keywords.retain(|&token| token != name && is_word(token, texts));
    if keywords.is_empty() {
        return Ok(false);
    }
    let (mut rng, mut sentence) = (Rng::new(0), Sentence::default());
    let (mut taken, mut refused) = (0, 0);
    for _ in 0..MOST_DRAWS {
        texts.generator.through(*rng.pick(&plan.rules), 0, &mut rng, &mut sentence);
        let places = (0..sentence.tokens.len()).filter(|&at| sentence.tokens[at] == name);
        let places: Vec<_> = places.collect();
        if places.is_empty() {
            continue;
        }
        let mut changed = sentence.tokens.clone();
        changed[*rng.pick(&places)] = *rng.pick(&keywords);
        if is_parsed(&sentence.tokens, Validity::Valid, texts, probe)? == Some(true) {
            match is_parsed(&changed, Validity::Invalid, texts, probe)? {
                Some(true) => taken += 1,
                Some(false) => refused += 1,
                None => {}
            }
        }
        if refused > MOST_EXCEPTIONS || taken + refused == TRIALS {
            break;
        }
    }
    Ok(refused <= MOST_EXCEPTIONS && taken + refused == TRIALS)
}

/// Whether the parser takes some tokens. `None` unless they have a text of this validity.
fn is_parsed(
    tokens: &[Terminal],
    validity: Validity,
    texts: &mut Texts,
    probe: &mut Probe<'_>,
) -> Result<Option<bool>> {
    let Some(text) = texts.speller.plain(tokens).map(str::to_owned) else { return Ok(None) };
    let example = probe.analyze(text.as_bytes());
    if example.validity != validity || !texts.allows(&text) {
        return Ok(None);
    }
    Ok(Some(probe.ask(text.as_bytes(), &example)?.has_parsed()))
}
