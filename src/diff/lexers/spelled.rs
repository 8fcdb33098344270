//! Decides whether two grammars can be compared as text, and which tokens only by their names.

use super::alike::code_may_make;
use super::simplify::join_classes;
use crate::base::id::IdVec;
use crate::base::wording::some_of;
use crate::diff::outcome::Doubt;
use crate::diff::side::{Both, Side};
use crate::diff::terminals::TokenPartners;
use crate::grammar::lexicon::{Effect, LexRule, Provenance};
use crate::grammar::pattern::Pattern;
use crate::grammar::{Cfg, Terminal};

pub struct RealText {
    /// The grammars with lexicons in which no name stands for a text.
    pub cfgs: Both<Cfg>,
    /// The tokens whose texts are not known on both sides.
    pub is_name: Both<IdVec<Terminal, bool>>,
    pub doubt: Option<Doubt>,
}

/// `None` if the tokens are no more than names.
pub fn real_text(
    own: Both<&Cfg>,
    partners: &TokenPartners,
    notes: &mut Vec<String>,
) -> Option<RealText> {
    let has_lexer = Both::each(|side| has_lexer(own[side]));
    let bare = Side::BOTH.into_iter().find(|&side| !has_lexer[side]);
    if let Some(bare) = bare {
        let lexed = Some(bare.other()).filter(|&side| has_lexer[side])?;
        if !own[bare].lexicon().unspelled().is_empty() {
            let name = lexed.name();
            notes.push(format!(
                "only the {name} grammar spells its tokens, so their names were compared"
            ));
            return None;
        }
    }
    let is_spelled = Both::each(|side| {
        let spelled = own[side].lexicon().spelled();
        IdVec::from_iter(partners[side].ids().map(|token| spelled.contains(&token)))
    });
    let mut is_name = Both::each(|side| IdVec::filled(false, own[side].terminal_count()));
    let mut one_sided = Vec::new();
    for side in Side::BOTH {
        let (other, unspelled) = (side.other(), own[side].lexicon().unspelled());
        for token in own[side].alphabet() {
            let partner = partners[side][token].filter(|&partner| is_spelled[other][partner]);
            let lacks_spelling = match partner {
                None => {
                    is_name[side][token] |= !is_spelled[side][token]
                        && (unspelled.contains(&token) || is_made_by_code(own[side], token));
                    continue;
                }
                Some(partner) if bare == Some(side) => !is_literal(own[other], partner),
                Some(_) => unspelled.contains(&token) && !makes_nothing_else(own[side]),
            };
            if let Some(partner) = partner.filter(|_| lacks_spelling) {
                is_name[side][token] = true;
                is_name[other][partner] = true;
                one_sided.push(own[side][token].label.as_str());
            }
        }
    }
    let mut doubt = None;
    if !one_sided.is_empty() {
        let names = some_of(one_sided, ", ", 8);
        let what = format!("only one side spells {names}, so only the names were compared");
        match bare {
            Some(_) => notes.push(what),
            None => doubt = Some(Doubt::of_both(what)),
        }
    }
    let cfgs = Both::each(|side| without_names(own[side], &is_name[side], bare.is_some()));
    Some(RealText { cfgs, is_name, doubt })
}

/// An ANTLR grammar of nothing but literals has a lexer too, which skips nothing.
fn has_lexer(cfg: &Cfg) -> bool {
    let is_literal =
        |rule: &LexRule| rule.provenance == Provenance::Implied && rule.token().is_some();
    cfg.lexicon().is_declared()
        || cfg.ignored().prefers_first && cfg.lexicon().rules.iter().all(is_literal)
}

fn is_literal(cfg: &Cfg, token: Terminal) -> bool {
    let mut rules = cfg.lexicon().rules.iter().filter(|rule| rule.token() == Some(token));
    rules.all(|rule| matches!(rule.pattern, Pattern::Literal(_)))
}

/// Whether a token without a rule can occur. In ANTLR, one that is merely never defined cannot.
fn is_made_by_code(cfg: &Cfg, token: Terminal) -> bool {
    let is_declared = cfg.ignored().declared_tokens.contains(&cfg[token].name);
    !is_skipped(cfg, token)
        && (!cfg.ignored().prefers_first || is_declared || code_may_make(cfg, token))
}

/// Whether the rule that defines a token hides it from the parser.
fn is_skipped(cfg: &Cfg, token: Terminal) -> bool {
    let Some(defined) = &cfg[token].span else { return false };
    let mut spans = cfg.lexicon().rules.iter().filter_map(|rule| rule.span.as_ref());
    spans.any(|span| {
        span.range() == defined.range() && span.source().name() == defined.source().name()
    })
}

/// Whether the lexicon is a whole scanner, of which every action was understood.
fn makes_nothing_else(cfg: &Cfg) -> bool {
    cfg.lexicon().is_scanner && cfg.lexicon().unread_code.is_empty()
}

/// A name is left as a placeholder, for which text that does not lex gets no verdict, unless the
/// lexicon `is_whole` without it.
fn without_names(cfg: &Cfg, is_name: &IdVec<Terminal, bool>, is_whole: bool) -> Cfg {
    let mut draft = cfg.to_draft();
    let lexicon = &mut draft.lexicon;
    lexicon.hides_names = true;
    join_classes(lexicon);
    let is_whole = is_whole && lexicon.is_plain();
    lexicon.rules.retain_mut(|rule| match rule.effect {
        Effect::Token(token) if is_name[token] => {
            rule.provenance = Provenance::Placeholder;
            !is_whole
        }
        _ => rule.provenance != Provenance::Placeholder,
    });
    draft.finish()
}
