//! Works out what a set under a name that we do not know is, from the sets that it fits.

use indexmap::IndexMap;

use super::values::{Overrides, Values};
use crate::key::claim::outline::set_names::{Function, any_call, next_call, renamed};
use crate::key::claim::outline::sets::StatedSet;
use crate::key::claim::read::set_assertion::{Meaning, meaning};
use crate::key::claim::read::set_chain::chains;
use crate::key::claim::read::set_members::{Member, Set};
use crate::key::judge::attempt::Attempt;
use crate::key::text::quote;
use crate::key::verdict::Topic;
use crate::key::words;

/// One set may fit by chance.
const FEWEST_FITS: usize = 2;

/// The name with which a statement starts, if that is not known, and its argument.
fn unknown_call(stated: &StatedSet) -> Option<(&str, &str)> {
    let (name, argument) = any_call(&stated.text).filter(|_| stated.of.is_none())?;
    let is_known =
        next_call(&stated.text).is_some_and(|call| stated.text[call.start..].starts_with(name));
    (!is_known).then_some((name, argument))
}

/// The function that most of the statements with a name are true of, and no other as many.
fn best_fit(name: &str, texts: &[&str], attempt: &Attempt<'_>) -> Option<Function> {
    let truth = Values::new(&attempt.grammar.tables, Overrides::new());
    let solid =
        |set: &Set| set.iter().filter(|&&member| member != Member::Empty).copied().collect::<Set>();
    let fits = |function: Function| {
        let holds = |text: &&&str| {
            let text = renamed(text, name, function);
            let first =
                chains(&text, attempt.grammar).first().map(|chain| meaning(chain, attempt.grammar));
            let Some(Ok(Meaning::Values(assertions))) = first else { return false };
            assertions
                .first()
                .is_some_and(|own| solid(&truth.get(own.id())) == solid(&own.members.set))
        };
        texts.iter().filter(holds).count()
    };
    let of_rules = texts.iter().all(|text| text.contains('→'));
    let order = if of_rules {
        [Function::Predict, Function::First]
    } else {
        [Function::First, Function::Follow]
    };
    let [first, second] = order.map(fits);
    let (function, count) = if first >= second { (order[0], first) } else { (order[1], second) };
    let is_clear = count >= FEWEST_FITS && count * 2 > texts.len() && (first != second || of_rules);
    Some(function).filter(|_| is_clear && !words::OTHER_SET.is(name))
}

/// The statements under names that are known. Those that stay unknown are unread.
pub fn resolved(all: &[StatedSet], attempt: &mut Attempt<'_>) -> Vec<StatedSet> {
    let grammar = attempt.grammar;
    let is_about_grammar = |argument: &str| {
        grammar.rule(argument).is_some()
            || grammar
                .form(argument)
                .is_some_and(|form| form.iter().any(|symbol| symbol.nonterminal().is_some()))
    };
    let mut by_name = IndexMap::<&str, Vec<&str>>::new();
    for stated in all {
        if let Some((name, _)) =
            unknown_call(stated).filter(|&(_, argument)| is_about_grammar(argument))
        {
            by_name.entry(name).or_default().push(&stated.text);
        }
    }
    for (name, texts) in by_name {
        if !attempt.earlier.set_names.contains_key(name)
            && let Some(function) = best_fit(name, &texts, attempt)
        {
            attempt.earlier.set_names.insert(name.to_owned(), function);
        }
    }
    let mut resolved = Vec::new();
    for stated in all {
        let mut stated = stated.clone();
        for (name, &function) in &attempt.earlier.set_names {
            stated.text = renamed(&stated.text, name, function);
        }
        match unknown_call(&stated) {
            Some((name, argument)) if is_about_grammar(argument) => {
                let reason = format!(
                    "{} is not the name of a set that is checked, and its values fit none",
                    quote(name)
                );
                attempt.unread(stated.line, Topic::Other, reason);
            }
            Some(_) => attempt.no_claims.push(stated.line),
            None => resolved.push(stated),
        }
    }
    resolved
}
