//! The rules of each state of a scanner, as lexical rules over bytes.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::behaviour::{Behaviour, Setting};
use super::c::token::Token;
use super::c::{Less, Outcome, Result, Run, Thread, Value};
use super::cases::{self, Case};
use super::file::Rule;
use super::lookups::Lookups;
use super::pattern::Matcher;
use super::scanner::Scanner;
use super::states::{State, States};
use super::{class, texts, utf8};
use crate::base::id::Id;
use crate::grammar::Terminal;
use crate::grammar::lexicon::{Cut, Doubt, Effect, Kept, LexRule, Mode, ModeChange, Provenance};
use crate::grammar::pattern::{CharSet, Pattern};

/// A rule for one byte that matches more than so many is one for whatever is left.
const MOST_CHOSEN_BYTES: usize = 100;

pub struct Lowering<'a> {
    pub scanner: &'a Scanner<'a>,
    pub states: States<'a>,
    pub lookups: Lookups<'a>,
    /// The indices of the rules that apply in some state.
    pub reached: BTreeSet<usize>,
    /// The functions of other files that are taken to return.
    pub foreign: BTreeSet<Token>,
}

impl Lowering<'_> {
    /// The rules of a mode in order, with flex's default rule.
    pub fn rules(&mut self, mode: Mode, state: &State) -> Vec<LexRule> {
        if let Some((index, thread)) = &state.reading {
            return self.reading(mode, state, *index, thread);
        }
        let file = &self.scanner.file;
        let mut rules = Vec::new();
        let mut matched = CharSet::empty();
        for (index, rule) in file.rules.iter().enumerate() {
            let Some(matcher) =
                rule.matcher.as_ref().filter(|_| file.applies(rule, state.condition))
            else {
                continue;
            };
            rules.extend(self.rule(mode, state, index, matcher));
            if !matcher.at_line_start && matcher.context.is_none() {
                matched.union(&texts::starts(&matcher.pattern).whole);
            }
        }
        let unmatched = class::all_but(&matched);
        if !unmatched.ranges().is_empty() {
            // flex copies such a byte to its output, and goes on.
            let effect = if file.jams { Effect::Reject } else { Effect::Skip };
            let default = LexRule::new(Pattern::Class(unmatched), effect, Provenance::Declared);
            let values = state.values.clone();
            let changes = self.states.changes(mode, &[], values, false, false);
            rules.push(LexRule { mode, changes, is_drawn: false, ..default });
        }
        rules
    }

    fn setting(&self, state: &State, index: usize, trusts_functions: bool) -> Setting {
        let mut values = self.scanner.constants.clone();
        values.extend(state.values.clone());
        Setting {
            program: self.scanner.actions[index].1.clone(),
            variables: self.scanner.variables.clone(),
            codes: self.scanner.codes.clone(),
            condition: state.condition,
            keywords: None,
            values,
            trusts_functions,
        }
    }

    fn rule(&mut self, mode: Mode, state: &State, index: usize, matcher: &Matcher) -> Vec<LexRule> {
        let (scanner, pattern) = (self.scanner, &matcher.pattern);
        let is_inclusive = scanner.file.conditions[state.condition].is_inclusive;
        let alphabet = texts::alphabet(pattern);
        let is_blank = texts::is_within(&alphabet, &class::bytes(*b" \t\n\r\x0b\x0c"));
        let mut setting = self.setting(state, index, is_blank || !is_inclusive);
        let mut run = setting.run(None);
        run.uses_text &= !state.has_prefix;
        self.reached.insert(index);
        let mut cases = self.lookups.join(index, pattern, &mut setting, &run);
        let needs_text = setting.program.changed().any(|it| scanner.tracked.contains_key(&it));
        let relevant = |values: &mut _| self.states.keep_relevant(values);
        cases.extend(cases::divide(pattern, &setting, &run, needs_text, &relevant));
        if scanner.file.rules[index].is_miscompiled {
            let reason = "flex loses track of `^` where `|` leads to a rule with `$`";
            cases = vec![Case::new(pattern.clone(), Behaviour::unsure(reason))];
        }
        let is_catch_all = texts::fixed_length(pattern) == Some(1)
            && alphabet.iter().map(|range| range.len()).sum::<usize>() > MOST_CHOSEN_BYTES;
        let mut rules = Vec::new();
        for case in cases {
            let mut rule = self.lexical(mode, state, index, &run, case);
            rule.at_line_start = matcher.at_line_start;
            rule.is_drawn &= !(is_catch_all && is_inclusive && rule.effect == Effect::Skip);
            self.add_context(matcher, &mut rule);
            rules.push(rule);
        }
        rules
    }

    fn add_context(&self, matcher: &Matcher, rule: &mut LexRule) {
        let Some(context) = &matcher.context else { return };
        let alphabet = texts::alphabet(&matcher.pattern);
        let starts_apart = !texts::overlap(&alphabet, &texts::starts(&context.pattern).first);
        let kept = match texts::fixed_length(&matcher.pattern) {
            Some(length) => Some(Kept::First(length)),
            None if starts_apart && context.is_rigid => {
                texts::fixed_length(&context.pattern).map(Kept::AllBut)
            }
            None if starts_apart => utf8::widened_class(&alphabet).map(Kept::While),
            None => {
                texts::fixed_length(&context.pattern).filter(|_| context.is_rigid).map(Kept::AllBut)
            }
        };
        rule.pattern = Pattern::Sequence(vec![rule.pattern.clone(), context.pattern.clone()]);
        match kept.filter(|_| rule.cut.is_none()) {
            Some(kept) => rule.cut = Some(Cut { kept, is_context: true }),
            None if rule.effect == Effect::Reject => {}
            None => {
                let reason = "where its trailing context starts is not known".into();
                rule.doubt = Some(Arc::new(Doubt { reason, tokens: Vec::from_iter(rule.token()) }));
                rule.effect = Effect::Unread;
                rule.action = None;
            }
        }
    }

    /// An action that has called `input` goes on with each byte, as a rule for that byte would.
    fn reading(
        &mut self,
        mode: Mode,
        state: &State,
        index: usize,
        thread: &Thread,
    ) -> Vec<LexRule> {
        let setting = self.setting(state, index, true);
        let (mut groups, mut all) = (Vec::<(Behaviour, Vec<u8>)>::new(), Run::default());
        for byte in 0..=0x80 {
            let run = setting.program.resume(&setting.variables, thread, byte);
            let mut behaviour = setting.behaviour(&run.outcomes);
            if let Behaviour::Does(_, _, values) = &mut behaviour {
                self.states.keep_relevant(values);
            }
            let bytes = if byte.is_ascii() { byte..=byte } else { byte..=u8::MAX };
            match groups.iter_mut().find(|group| group.0 == behaviour) {
                Some(group) => group.1.extend(bytes),
                None => groups.push((behaviour, bytes.collect())),
            }
            all.foreign.extend(run.foreign);
            all.outcomes.extend(
                run.outcomes.into_iter().filter(|it| matches!(it.result, Result::Returns(_))),
            );
        }
        let case = |(behaviour, bytes): (_, Vec<u8>)| {
            Case::new(Pattern::Class(class::bytes(bytes)), behaviour)
        };
        groups
            .into_iter()
            .map(|group| self.lexical(mode, state, index, &all, case(group)))
            .collect()
    }

    /// What the end of the text does. `None` if there is no rule for it.
    pub fn ending(&mut self, mode: Mode, state: &State) -> Option<LexRule> {
        let file = &self.scanner.file;
        let nothing = |behaviour| Case::new(Pattern::literal(""), behaviour);
        if let Some((index, _)) = state.reading {
            let case = Case {
                is_rare: true,
                ..nothing(Behaviour::unsure("flex versions differ on `input` at the end"))
            };
            return Some(self.lexical(mode, state, index, &Run::default(), case));
        }
        let ends = |rule: &Rule<'_>| rule.matcher.is_none() && file.applies(rule, state.condition);
        let index = file.rules.iter().position(ends)?;
        self.reached.insert(index);
        let setting = self.setting(state, index, true);
        let mut run = setting.run(None);
        // Text that opens another file has no verdict, so there is none to go back to or to fail on.
        let has_includes = run.outcomes.iter().any(|it| it.result == Result::NewInput);
        let ends_input = |it: &Outcome| matches!(&it.result, Result::Returns(value) if setting.codes.effect(value) == Some(Effect::End));
        let leaves = |it: &Outcome| match it.result {
            Result::Continues => !it.effects.changes.is_empty(),
            ref other => *other != Result::NewInput,
        };
        if has_includes && run.outcomes.iter().any(ends_input) {
            run.outcomes.retain(ends_input);
        } else if run.outcomes.iter().any(leaves) {
            run.outcomes.retain(leaves);
        }
        let case = nothing(match setting.behaviour(&run.outcomes) {
            Behaviour::Does(Effect::Token(_) | Effect::Skip, ..) if state.has_prefix => {
                Behaviour::unsure("flex may fail when it goes on past the end after `yymore`")
            }
            behaviour => behaviour,
        });
        Some(LexRule { cut: None, ..self.lexical(mode, state, index, &run, case) })
    }

    fn lexical(
        &mut self,
        mode: Mode,
        state: &State,
        index: usize,
        run: &Run,
        case: Case,
    ) -> LexRule {
        let mut rule = LexRule {
            mode,
            span: Some(self.scanner.file.rules[index].span.clone()),
            action: case.action,
            is_drawn: !case.is_rare,
            ..LexRule::new(case.pattern, Effect::Unread, Provenance::Declared)
        };
        let reason = match case.behaviour {
            Behaviour::Does(_, effects, _)
                if state.has_prefix && matches!(effects.less, Some(Less::First(_))) =>
            {
                "it calls `yyless` after `yymore`".into()
            }
            Behaviour::Does(effect, effects, values) => {
                rule.effect = effect;
                if effect != Effect::Reject
                    && (effect != Effect::End || !effects.changes.is_empty())
                {
                    let returns = effect != Effect::Skip;
                    rule.changes =
                        self.states.changes(mode, &effects.changes, values, effects.more, returns);
                    self.foreign.extend(run.foreign.iter().cloned());
                }
                rule.cut = effects.less.map(|less| Cut { kept: kept(less), is_context: false });
                return rule;
            }
            Behaviour::Reads(thread) => match self.states.reading(state, index, thread) {
                Some(next) => {
                    if next != mode {
                        rule.changes.push(ModeChange::Set(next));
                    }
                    return LexRule { effect: Effect::Skip, ..rule };
                }
                None => "it reads on in too many ways".into(),
            },
            Behaviour::Unsure(reason) => reason,
        };
        LexRule {
            doubt: Some(Arc::new(Doubt { reason, tokens: self.possible(index, run) })),
            ..rule
        }
    }

    /// The tokens that an action may return, as far as they are known.
    fn possible(&self, index: usize, run: &Run) -> Vec<Terminal> {
        let (codes, mut tokens) = (&self.scanner.codes, BTreeSet::new());
        for outcome in &run.outcomes {
            match &outcome.result {
                Result::Returns(value) if *value != Value::Unknown => {
                    tokens.extend(codes.terminal(value))
                }
                Result::Returns(_) | Result::Unsure(_) | Result::Reads(_) => {
                    let names = self.scanner.actions[index].0.iter();
                    let named =
                        names.filter_map(|it| codes.of_any_name(it.trim_start_matches("make_")));
                    tokens.extend(named.filter_map(|code| codes.terminal(&Value::Token(code))));
                }
                _ => {}
            }
        }
        tokens.into_iter().collect()
    }

    /// The next mode that has no rules yet.
    pub fn state(&self, done: usize) -> Option<(Mode, State)> {
        Some((Mode::new(done), self.states.get(Mode::new(done))?.clone()))
    }
}

fn kept(less: Less) -> Kept {
    match less {
        Less::First(bytes) => Kept::First(bytes),
        Less::AllBut(bytes) => Kept::AllBut(bytes),
    }
}
