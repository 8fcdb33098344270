//! The modes that lexicon lines name: their own, flex's start conditions and ANTLR's modes.

use crate::base::diagnostic::Diagnostic;
use crate::grammar::lexicon::{Effect, LexRule, Lexicon, Mode, ModeChange, ModeInfo, Provenance};
use crate::grammar::lint;
use crate::grammar::pattern::Pattern;
use crate::notation::directive::{Directive, Modes, Move, Name};

/// flex's name for the first mode, and ANTLR's.
const FIRST: [&str; 2] = ["INITIAL", "DEFAULT_MODE"];

fn is_called(info: &ModeInfo, name: &str) -> bool {
    info.name == name || (FIRST.contains(&name) && FIRST.contains(&info.name.as_str()))
}

/// Adds the modes that these lines are the first to name. Each has to be both entered and used.
pub fn declare(lexicon: &mut Lexicon, directives: &[Directive], notes: &mut Vec<Diagnostic>) {
    let all = || directives.iter().filter_map(Directive::modes);
    let used: Vec<_> = all().flat_map(|modes| &modes.within).filter(|it| it.text != "*").collect();
    let entered: Vec<_> = all().flat_map(Modes::entered).collect();
    if lexicon.modes.is_empty() && all().any(|it| !it.within.is_empty() || !it.moves.is_empty()) {
        lexicon.modes.push(ModeInfo { name: FIRST[0].to_owned(), is_inclusive: true });
    }
    for name in used.iter().chain(&entered) {
        if lexicon.modes.values().any(|info| is_called(info, &name.text)) {
            continue;
        }
        let among = |names: &[&Name]| names.iter().any(|other| other.text == name.text);
        if !(among(&used) && among(&entered)) {
            let lack = if among(&used) { "nothing enters" } else { "no line applies in" };
            let error = Diagnostic::error(format!("{lack} the mode `{}`", name.text));
            let others = used.iter().chain(&entered).map(|it| it.text.as_str());
            let others = others.chain(lexicon.modes.values().map(|it| it.name.as_str()));
            let help = match lint::nearest(&name.text, others.filter(|&it| it != name.text)) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("a mode needs a `-> push {0}`, and lines with `<{0}>`", name.text),
            };
            notes.push(error.at(name.span.clone()).help(help));
        }
        let mode = lexicon.modes.push(ModeInfo { name: name.text.clone(), is_inclusive: false });
        let opens_comment = |it: &Directive| matches!(it, Directive::Skip(Some((_, _, modes))) if modes.entered().any(|it| it.text == name.text));
        if directives.iter().any(opens_comment) {
            // Lexers differ on a comment that is never closed.
            let ending = LexRule::new(Pattern::literal(""), Effect::Unread, Provenance::Declared);
            lexicon.endings.push(LexRule { mode, is_drawn: false, ..ending });
        }
    }
}

/// The modes with these names. With no name, those in which the rules of the first mode apply.
pub fn named(lexicon: &Lexicon, names: &[Name]) -> Vec<Mode> {
    let is_named = |info: &ModeInfo| {
        let has_own_name = info.name.chars().all(|c| c.is_alphanumeric() || c == '_');
        let is_meant =
            |name: &Name| is_called(info, &name.text) || (name.text == "*" && has_own_name);
        if names.is_empty() { info.is_inclusive } else { names.iter().any(is_meant) }
    };
    let modes: Vec<_> =
        lexicon.modes.iter().filter(|(_, info)| is_named(info)).map(|it| it.0).collect();
    if modes.is_empty() { vec![Mode::default()] } else { modes }
}

pub fn changes(lexicon: &Lexicon, modes: &Modes) -> Vec<ModeChange> {
    let first = |name: &Name| named(lexicon, std::slice::from_ref(name))[0];
    let change = |step: &Move| match step {
        Move::Set(name) => ModeChange::Set(first(name)),
        Move::Push(name) => ModeChange::Push(first(name)),
        Move::Pop => ModeChange::Pop,
    };
    modes.moves.iter().map(change).collect()
}
