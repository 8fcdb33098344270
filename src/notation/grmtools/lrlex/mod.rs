//! An lrlex file as the lexicon of a grammar. What cannot be followed exactly gets no verdict.

mod assertions;
mod file;
mod pattern;
mod preference;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::id::Id;
use crate::base::limits::{Limit, Limits};
use crate::base::source::Source;
use crate::grammar::Draft;
use crate::grammar::lexicon::{Effect, LexRule, Lexicon, Mode, ModeChange, ModeInfo, Provenance};
use crate::grammar::pattern::{Pattern, char_set};
use file::{File, Operation, Rule, StateKind};
use pattern::Reading;

/// A start state, and whether it is the only one on lrlex's stack. Each that is reached is a mode.
///
/// That tells what a pop does, which on the last state goes to `INITIAL`. And to replace the whole
/// stack is to enter a mode that never pops, so that what lies below it no longer counts.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Top {
    state: usize,
    is_alone: bool,
}

const INITIAL: Top = Top { state: 0, is_alone: true };

/// The lexicon of a lexer. It starts with the fragments of the draft's.
pub fn read(
    source: &Source,
    draft: &Draft,
    limits: &Limits,
    notes: &mut Vec<Diagnostic>,
) -> Result<Lexicon> {
    let file = file::read(source, limits)?;
    let fragments = draft.lexicon.fragments.clone();
    let mut lexicon = Lexicon { is_scanner: true, fragments, ..Lexicon::default() };
    let rules = lexical_rules(&file, draft, limits, &mut lexicon.unread_code, notes)?;
    let mut tops = IndexSet::from([INITIAL]);
    while let Some(&top) = tops.get_index(lexicon.modes.len()) {
        let (&name, &kind) = file.states.get_index(top.state).expect("the rules name known states");
        let is_inclusive = kind == StateKind::Inclusive;
        let mode = lexicon.modes.push(ModeInfo { name: name.to_owned(), is_inclusive });
        for (written, rule) in &rules {
            if written.states.contains(&top.state) || (written.states.is_empty() && is_inclusive) {
                let operation = written.operation.filter(|_| rule.effect != Effect::Unread);
                let changes = Vec::from_iter(operation.map(|it| mode_change(it, top, &mut tops)));
                lexicon.rules.push(LexRule { mode, changes, ..rule.clone() });
            }
        }
        lexicon.rules.push(LexRule { mode, ..stray_character() });
        limits.allow(Limit::Rules, lexicon.rules.len(), source.name())?;
    }
    Ok(lexicon)
}

/// The lexical rules in their order, as yet without modes, each with the rule that it comes from.
fn lexical_rules<'a>(
    file: &'a File<'a>,
    draft: &Draft,
    limits: &Limits,
    unread_code: &mut Vec<String>,
    notes: &mut Vec<Diagnostic>,
) -> Result<Vec<(&'a Rule<'a>, LexRule)>> {
    let terminals = draft.terminals.iter().skip(1);
    let tokens: FxHashMap<_, _> =
        terminals.map(|(token, info)| (info.name.as_str(), token)).collect();
    let (mut rules, mut failures) = (Vec::new(), Vec::new());
    for written in &file.rules {
        let effect = match written.token {
            Some(name) => tokens.get(name).map_or(Effect::Reject, |&token| Effect::Token(token)),
            None => Effect::Skip,
        };
        let rule = |pattern, effect| LexRule {
            span: Some(written.span.clone()),
            is_drawn: effect != Effect::Unread,
            ..LexRule::new(pattern, effect, Provenance::Declared)
        };
        match pattern::read(written, &file.flags, limits)? {
            Reading::Exact(pattern) => rules.push((written, rule(pattern, effect))),
            Reading::UnlessFollowed(pattern, failure) => {
                rules.push((written, rule(pattern, effect)));
                failures.push((written, rule(failure, Effect::Unread)));
            }
            Reading::AtMost(pattern) => {
                rules.push((written, rule(pattern, Effect::Unread)));
                unread_code
                    .push(written.span.source().text()[written.span.line_range()].to_owned());
                let message = "an assertion in this regex is not followed; text that the rule may match gets no verdict";
                let help = "`^` is followed at the start of a regex, `$` at its end, and `\\b` around a word";
                notes.push(Diagnostic::warning(message).at(written.span.clone()).help(help));
            }
        }
    }
    // A failed assertion matters only if no other rule matches as much.
    rules.extend(failures);
    Ok(rules)
}

fn mode_change(operation: Operation, from: Top, tops: &mut IndexSet<Top>) -> ModeChange {
    let mut mode = |top| Mode::new(tops.insert_full(top).0);
    match operation {
        Operation::Replace(state) => ModeChange::Set(mode(Top { state, is_alone: true })),
        Operation::Push(state) => ModeChange::Push(mode(Top { state, is_alone: false })),
        Operation::Pop if from.is_alone => ModeChange::Set(mode(INITIAL)),
        Operation::Pop => ModeChange::Pop,
    }
}

/// Where no rule matches a character, lrlex fails, though a rule may match empty text.
fn stray_character() -> LexRule {
    let any = Pattern::Class(char_set([('\0', char::MAX)]));
    LexRule { is_drawn: false, ..LexRule::new(any, Effect::Reject, Provenance::Declared) }
}
