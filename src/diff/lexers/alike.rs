//! Tells whether two lexers are written alike, and what code of theirs cannot be followed.

use super::shapes::Shape;
use crate::base::source::Span;
use crate::diff::side::{Both, Side};
use crate::diff::terminals::TokenPartners;
use crate::grammar::ignored::{Code, CodeKind, mentions};
use crate::grammar::lexicon::{Effect, LexRule, Lexicon, Mode};
use crate::grammar::pattern::Pattern;
use crate::grammar::{Cfg, Terminal};
use crate::lexer::uncompared;

/// If the rules are the same but for the tokens that they make, those tokens. The lexers then cut
/// every text in the same places, whatever their code does.
pub fn tokens_by_rule(
    lexicons: Both<&Lexicon>,
    shapes: &Both<Vec<Shape>>,
) -> Option<Vec<Both<Option<Terminal>>>> {
    if shapes.old != shapes.new {
        return None;
    }
    let mut tokens = Vec::new();
    for (old, new) in lexicons.old.rules.iter().zip(&lexicons.new.rules) {
        let is_token = |rule: &LexRule| matches!(rule.effect, Effect::Token(_) | Effect::Reject);
        let is_alike = (old.effect == new.effect || is_token(old) && is_token(new))
            && (old.mode, &old.changes) == (new.mode, &new.changes)
            && (old.at_line_start, &old.cut) == (new.at_line_start, &new.cut)
            && format!("{:?}", old.action) == format!("{:?}", new.action);
        if !is_alike {
            return None;
        }
        if old.token().is_some() || new.token().is_some() {
            tokens.push(Both { old: old.token(), new: new.token() });
        }
    }
    Some(tokens)
}

/// What differs beyond the patterns, effects and modes of the rules.
pub fn difference_beyond_rules(
    cfgs: Both<&Cfg>,
    partners: &TokenPartners,
    has_alike_rules: bool,
) -> Option<&'static str> {
    let stripped = Both::each(|side| {
        let mut draft = cfgs[side].to_draft();
        if has_alike_rules {
            draft.lexicon.rules.clear();
        }
        for (token, partner) in partners[side].iter().filter(|_| side == Side::New) {
            if let Some(old) = *partner {
                draft.terminals[token].label = cfgs.old[old].label.clone();
            }
        }
        draft.finish()
    });
    uncompared(&stripped.old, &stripped.new)
}

/// Whether code that was not understood may make tokens and change modes.
pub fn has_code(cfg: &Cfg) -> bool {
    cfg.ignored().code.iter().any(|code| code.kind == CodeKind::Lexer)
        || !cfg.lexicon().unread_code.is_empty()
}

/// Whether such code may make this token, of any text. A base class is not seen, and may make any.
pub fn code_may_make(cfg: &Cfg, token: Terminal) -> bool {
    let may_make = |code: &Code| {
        let is_base_class = !code.span.source().text()[code.span.range()].contains('{');
        code.kind == CodeKind::Lexer && (is_base_class || mentions(&code.span, &[&cfg[token].name]))
    };
    cfg.ignored().code.iter().any(may_make) || !cfg.lexicon().unread_code.is_empty()
}

/// The lexicon in which every predicate fails, if it has any.
pub fn without_predicates(cfg: &Cfg, lexicon: &Lexicon) -> Option<Lexicon> {
    let is_predicate =
        |span: &Span| span.source().text()[span.range().end..].trim_start().starts_with('?');
    let code = cfg.ignored().code.iter();
    let guarded: Vec<_> = code
        .filter(|code| code.kind == CodeKind::Lexer && is_predicate(&code.span))
        .filter_map(|code| code.rule.as_deref())
        .collect();
    let mut lexicon = Some(lexicon).filter(|_| !guarded.is_empty())?.clone();
    for rule in &mut lexicon.rules {
        let name = rule.span.as_ref().map(|span| &span.source().text()[span.range()]);
        if name.is_some_and(|name| guarded.contains(&name)) {
            // The rule keeps its place, so that the others keep their numbers.
            rule.pattern = Pattern::Choice(Vec::new());
        }
    }
    Some(lexicon)
}

/// Each mode with the other lexer's of that name. `None` if the names differ.
pub fn namesake_modes(lexicons: Both<&Lexicon>) -> Option<Vec<Both<Mode>>> {
    let mut free: Vec<_> = lexicons.new.modes.iter().collect();
    let mut pairs = Vec::new();
    for (old, info) in lexicons.old.modes.iter() {
        let at = free.iter().position(|(_, other)| other.name == info.name)?;
        pairs.push(Both { old, new: free.remove(at).0 });
    }
    free.is_empty().then_some(pairs)
}

/// Whether the actions that choose among rules are the same, and choose among the same.
pub fn has_same_actions(cfgs: Both<&Cfg>, lexicons: Both<&Lexicon>) -> bool {
    let actions = Both::each(|side| {
        let (rules, mut described) = (&lexicons[side].rules, Vec::new());
        for (at, rule) in rules.iter().enumerate().filter(|(_, rule)| rule.action.is_some()) {
            described.push(format!("{:?}", rule.action));
            for choice in rules[at + 1..].iter().take_while(|next| next.pattern == rule.pattern) {
                described.push(match choice.token() {
                    Some(token) => format!("{} {:?}", cfgs[side][token].name, choice.changes),
                    None => format!("{:?} {:?}", choice.effect, choice.changes),
                });
            }
        }
        described
    });
    actions.old == actions.new
}
