//! Divides the texts of a rule by what its action does on them.

use std::sync::Arc;

use super::behaviour::{Behaviour, Interpreted, Setting};
use super::c::{Code, Outcome, Result, Run, Value};
use super::keywords::Table;
use super::scanner::Values;
use super::texts;
use crate::grammar::lexicon::{Action, Effect, Mode};
use crate::grammar::pattern::Pattern;
use crate::lexer::Dfa;

/// Texts on which an action does one thing.
pub struct Case {
    pub pattern: Pattern,
    pub behaviour: Behaviour,
    /// It picks one of the cases that follow, which have the same pattern.
    pub action: Option<Arc<dyn Action>>,
    /// No verdict is given, but no ordinary text is concerned either.
    pub is_rare: bool,
}

impl Case {
    pub fn new(pattern: Pattern, behaviour: Behaviour) -> Self {
        Self { pattern, behaviour, action: None, is_rare: false }
    }
}

/// `relevant` cuts values down to those that states of the scanner hold. `needs_text` says that
/// the action may put the text into one of them.
pub fn divide(
    pattern: &Pattern,
    setting: &Setting,
    run: &Run,
    needs_text: bool,
    relevant: &dyn Fn(&mut Values),
) -> Vec<Case> {
    let blind = setting.behaviour(&run.outcomes);
    let is_settled = matches!(blind, Behaviour::Does(..)) && !needs_text;
    let on = |text: &[u8]| {
        let mut behaviour = setting.behaviour_on(text);
        if let Behaviour::Does(_, _, values) = &mut behaviour {
            relevant(values);
        }
        behaviour
    };
    if is_settled || !run.uses_text {
        vec![Case::new(pattern.clone(), blind)]
    } else if let Some(texts) = texts::listed(pattern) {
        one_by_one(pattern, texts, on)
    } else if blind.is_unsure() {
        interpreted(pattern, setting, run, on)
    } else {
        vec![Case::new(pattern.clone(), blind)]
    }
}

fn one_by_one(
    pattern: &Pattern,
    texts: Vec<Vec<u8>>,
    on: impl Fn(&[u8]) -> Behaviour,
) -> Vec<Case> {
    let mut groups: Vec<(Behaviour, bool, Vec<Vec<u8>>)> = Vec::new();
    for text in texts {
        let mut behaviour = on(&text);
        // As a token, NUL is the end of the input, and so is a high byte where `char` is signed.
        let is_odd = text.iter().any(|&byte| byte == 0 || !byte.is_ascii());
        if is_odd && matches!(behaviour, Behaviour::Does(Effect::End, ..)) {
            behaviour = Behaviour::unsure("it may end the input");
        }
        let is_rare = is_odd && behaviour.is_unsure();
        let is_alike = |other: &Behaviour| *other == behaviour || (other.is_unsure() && is_rare);
        match groups.iter_mut().find(|group| group.1 == is_rare && is_alike(&group.0)) {
            Some(group) => group.2.push(text),
            None => groups.push((behaviour, is_rare, vec![text])),
        }
    }
    if let [(behaviour, false, _)] = &groups[..] {
        return vec![Case::new(pattern.clone(), behaviour.clone())];
    }
    // A rule for whatever is left comes last, where the writers know that they need not write it.
    groups.sort_by_key(|group| matches!(group.0, Behaviour::Does(Effect::Reject, ..)));
    let case = |(behaviour, is_rare, texts): (Behaviour, bool, Vec<_>)| Case {
        is_rare,
        ..Case::new(texts::pattern_of(&texts), behaviour)
    };
    groups.into_iter().map(case).collect()
}

/// The action is run on each text as it is lexed. Samples show what can come of that.
fn interpreted(
    pattern: &Pattern,
    setting: &Setting,
    run: &Run,
    on: impl Fn(&[u8]) -> Behaviour,
) -> Vec<Case> {
    let (mut behaviours, mut unsure) = (Vec::<Behaviour>::new(), Vec::new());
    let samples = texts::samples(pattern);
    for found in samples.iter().map(|text| on(text)) {
        let alike =
            behaviours.iter().enumerate().find_map(|(at, it)| Some((at, it.merged(&found)?)));
        match alike {
            _ if found.is_unsure() => unsure.push(found),
            Some((at, merged)) => behaviours[at] = merged,
            None => behaviours.push(found),
        }
    }
    let blind = setting.behaviour(&run.outcomes);
    if behaviours.is_empty() {
        return vec![Case::new(pattern.clone(), blind)];
    }
    let refusal = Behaviour::Does(Effect::Reject, Default::default(), Values::new());
    if !behaviours.contains(&refusal) {
        behaviours.push(refusal);
    }
    let chooser = Case {
        is_rare: 4 * unsure.len() < samples.len(),
        action: Some(Arc::new(Interpreted {
            setting: setting.clone(),
            behaviours: behaviours.clone(),
        })),
        ..Case::new(pattern.clone(), unsure.pop().unwrap_or(blind))
    };
    let choices = behaviours.into_iter().map(|behaviour| Case::new(pattern.clone(), behaviour));
    [chooser].into_iter().chain(choices).collect()
}

/// Whether an action may be one that looks its text up in this table.
pub fn looks_up(run: &Run, table: &Table) -> bool {
    let is_found = |outcome: &Outcome| match outcome.result {
        Result::Returns(Value::Unknown) => true,
        Result::Returns(Value::Token(code)) => {
            run.outcomes.len() > 1 && table.codes().contains(&code)
        }
        _ => false,
    };
    run.uses_text && run.outcomes.iter().any(is_found)
}

/// A case for each word of a table that the rule matches.
pub fn keywords(
    pattern: &Pattern,
    setting: &Setting,
    run: &Run,
    table: &Table,
    is_caseless: bool,
) -> Vec<Case> {
    let mut dfa = Dfa::new(&texts::alone(pattern));
    let mut matches = |word: &str| {
        let start = dfa.start(Mode::default());
        let state = dfa.run(start, word);
        dfa.accepted(state).is_some()
    };
    let mut cases = Vec::new();
    for entry in table.entries.iter().filter(|entry| entry.word.is_ascii()) {
        let mut forms = vec![entry.word.clone()];
        if is_caseless {
            forms.extend([entry.word.to_lowercase(), entry.word.to_uppercase()]);
        }
        let matched: Vec<_> = forms.iter().filter(|form| matches(form)).collect();
        let Some(first) = matched.first() else { continue };
        let is_any_case = is_caseless && matched.len() == forms.len();
        let own = if is_any_case { Pattern::caseless(first) } else { Pattern::literal(first) };
        let behaviour = match entry.code {
            // A check of the text, such as of its length, has to be made on each word.
            Some(code) if run.outcomes.iter().any(|it| it.result == Result::Refuses) => {
                on_keyword(setting, setting.run(Some(first.as_bytes())).outcomes, code)
            }
            Some(code) => on_keyword(setting, run.outcomes.clone(), code),
            None => Behaviour::unsure("the keyword table gives this word no known token"),
        };
        cases.push(Case::new(own, behaviour));
    }
    cases
}

/// What an action does once its lookup has found this token.
fn on_keyword(setting: &Setting, mut outcomes: Vec<Outcome>, code: Code) -> Behaviour {
    let found = Result::Returns(Value::Token(code));
    if !outcomes.iter().any(|outcome| outcome.result == found) {
        let computed =
            outcomes.iter_mut().filter(|it| it.result == Result::Returns(Value::Unknown));
        for outcome in computed {
            outcome.result = found.clone();
        }
    }
    // The other returns are those for words that are not found.
    outcomes.retain(|it| it.result == found || !matches!(it.result, Result::Returns(_)));
    setting.behaviour(&outcomes)
}
