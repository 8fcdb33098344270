//! Compares two lexers, and so turns a question about texts into one about rules.
//!
//! The result is the classes of lexemes, over which both grammars are then written, and the
//! divergences, at which a text is no string of classes and has to be tried as it is.

mod adjacency;
mod alike;
mod exact;
mod findings;
mod nesting;
mod product;
mod run;
mod shapes;
mod simplify;
mod spelled;
mod stacks;
mod walk;

pub use exact::decides_nothing;
pub use findings::{Divergence, Excerpt};

use super::outcome::Doubt;
use super::side::{Both, Side};
use super::terminals::{TokenPartners, name_pairs, used_terminals};
use crate::base::id::IdVec;
use crate::base::source::Span;
use crate::grammar::lexicon::{Effect, Lexicon, Mode};
use crate::grammar::{Cfg, Terminal};
use crate::lexer::Speller;
use adjacency::Adjacency;
use findings::{Classes, Findings};
use product::Product;
use walk::Walk;

pub struct Lexers {
    /// The grammars with lexicons in which no name stands for a text.
    pub cfgs: Both<Cfg>,
    /// The tokens that are compared by their names.
    pub is_name: Both<IdVec<Terminal, bool>>,
    /// What each side makes of a class, and some of its texts.
    pub classes: Vec<(Both<Option<Terminal>>, Vec<String>)>,
    pub divergences: Both<Vec<Divergence>>,
    /// Of the rules that the divergences name.
    pub spans: Both<Vec<Option<Span>>>,
    pub doubts: Vec<Doubt>,
    /// Both make the same of every text.
    pub is_same: bool,
}

/// `None` if the tokens are no more than names.
pub fn compare(
    languages: Both<&Cfg>,
    partners: &TokenPartners,
    notes: &mut Vec<String>,
) -> Option<Lexers> {
    let text = spelled::real_text(languages, partners, notes)?;
    let cfgs = Both::each(|side| &text.cfgs[side]);
    let active = Both::each(|side| {
        let mut lexicon = cfgs[side].lexicon().clone();
        lexicon.rules.retain(|rule| cfgs[side].lexicon().is_active(rule));
        lexicon
    });
    let lexicons = Both::each(|side| &active[side]);
    let by_rule = alike::tokens_by_rule(lexicons, &shapes::of_rules(lexicons));
    let is_namesake = |tokens: &Both<Option<Terminal>>| {
        tokens.old.is_some_and(|old| tokens.new.is_some() && partners.old[old] == tokens.new)
    };
    let beyond = alike::difference_beyond_rules(cfgs, partners, by_rule.is_some());
    let is_same =
        by_rule.as_ref().is_some_and(|all| all.iter().all(is_namesake)) && beyond.is_none();
    let is_opaque = cfgs.any(|cfg| alike::has_code(cfg) || !cfg.lexicon().is_plain());
    let mut study =
        LexerComparison { cfgs, lexicons, classes: Classes::default(), found: Both::default() };
    let mut doubts = Vec::from_iter(text.doubt.clone());
    doubts.extend(beyond.map(|what| Doubt::of_both(format!("there is a change in {what}"))));
    match by_rule {
        // Only the walk can tell that a rule never wins.
        Some(by_rule) if is_opaque || is_same && cfgs.all(|cfg| spells_every_token(cfg)) => {
            for tokens in by_rule {
                study.classes.add(tokens, "");
            }
        }
        Some(by_rule) if is_same => {
            study.walk(lexicons, &[Both::default()]);
            if study.found.any(|found| found.is_partial) {
                for tokens in by_rule {
                    study.classes.add(tokens, "");
                }
            }
            study.found = Both::default();
        }
        _ => doubts.extend(study.walk_all()),
    }
    let is_unseen =
        study.found.any(|found| found.is_partial) || cfgs.any(|cfg| !cfg.lexicon().is_plain());
    study.add_classes_by_name(partners, &text.is_name, is_unseen);
    let LexerComparison { classes, mut found, .. } = study;
    let mut classes = Vec::from_iter(classes.0);
    classes.sort_by_key(|(tokens, _)| (tokens.old.is_none(), tokens.old, tokens.new));
    Some(Lexers {
        classes,
        divergences: Both::each(|side| std::mem::take(&mut found[side].divergences)),
        spans: Both::each(|side| active[side].rules.iter().map(|rule| rule.span.clone()).collect()),
        cfgs: text.cfgs,
        is_name: text.is_name,
        doubts,
        is_same,
    })
}

fn spells_every_token(cfg: &Cfg) -> bool {
    let (mut speller, used) = (Speller::new(cfg), used_terminals(cfg));
    cfg.lexicon().spelled().into_iter().all(|token| !used[token] || speller.token(token).is_some())
}

struct LexerComparison<'a> {
    cfgs: Both<&'a Cfg>,
    lexicons: Both<&'a Lexicon>,
    classes: Classes,
    found: Both<Findings>,
}

impl LexerComparison<'_> {
    fn walk(&mut self, lexicons: Both<&Lexicon>, starts: &[Both<Mode>]) {
        let shapes = shapes::of_rules(lexicons);
        let mut product = Product::new(lexicons, &shapes);
        for side in Side::BOTH {
            let adjacency = match is_layered(lexicons[side]) {
                true => Adjacency::unknown(self.cfgs[side].terminal_count()),
                false => Adjacency::new(self.cfgs[side]),
            };
            let found = Walk::new(&mut product, side, &adjacency, &mut self.classes).run(starts);
            let all = &mut self.found[side];
            all.divergences.extend(found.divergences);
            all.unknown_rules.extend(found.unknown_rules);
            all.is_partial |= found.is_partial;
            all.mixes_modes |= found.mixes_modes;
        }
    }

    /// Walks lexers whose rules differ, and tells what the walk cannot vouch for.
    fn walk_all(&mut self) -> Vec<Doubt> {
        let lexicons = self.lexicons;
        let mut starts = vec![Both::default()];
        let mut doubts = Vec::new();
        let has_code = self.cfgs.any(|cfg| alike::has_code(cfg));
        let has_unread =
            lexicons.any(|it| it.rules.iter().any(|rule| rule.effect == Effect::Unread));
        match alike::namesake_modes(lexicons) {
            // Code may enter any mode.
            Some(modes) if has_code => starts.extend(modes),
            None if has_code => {
                doubts.push("the lexer's modes changed, and its code may enter them")
            }
            _ => {}
        }
        self.walk(lexicons, &starts);
        let failing = Both::each(|side| alike::without_predicates(self.cfgs[side], lexicons[side]));
        if failing.any(Option::is_some) {
            self.walk(Both::each(|side| failing[side].as_ref().unwrap_or(lexicons[side])), &starts);
        }
        if lexicons.any(|lexicon| !lexicon.stand_ins.is_empty() || lexicon.indentation.is_some()) {
            doubts.push("the lexer's rules changed beside stand-in tokens or indentation");
        }
        let has_endings = lexicons.any(|lexicon| !lexicon.endings.is_empty());
        if has_endings && self.found.any(|found| found.mixes_modes) {
            doubts.push("the scanner's start conditions changed beside `<<EOF>>` rules");
        }
        if has_unread && !alike::has_same_actions(self.cfgs, lexicons) {
            doubts.push("a scanner action that looks at its text changed");
        }
        let mut doubts = Vec::from_iter(doubts.into_iter().map(|what| Doubt::of_both(what.into())));
        for side in Side::BOTH {
            if self.found[side].is_partial {
                let what = "the token patterns changed, and are too intricate to compare in full";
                doubts.push(Doubt::of(side, what.into()));
            }
            if let Some(&(holder, rule)) = self.found[side].unknown_rules.first() {
                let place =
                    lexicons[holder].rules[rule].span.as_ref().map_or(String::new(), |span| {
                        format!(" ({}:{})", span.source().name(), span.line())
                    });
                let what = format!("the lexers differ on text whose rule runs code{place}");
                doubts.push(Doubt::of(side, what));
            }
        }
        doubts
    }

    /// Gives a class to each token that can occur although no walk has seen it in one.
    /// With `is_unseen`, that is any token that has a spelling.
    fn add_classes_by_name(
        &mut self,
        partners: &TokenPartners,
        is_name: &Both<IdVec<Terminal, bool>>,
        is_unseen: bool,
    ) {
        let mut has_class =
            Both::each(|side| IdVec::filled(false, self.cfgs[side].terminal_count()));
        let mut occurs = is_name.clone();
        for side in Side::BOTH {
            for token in self.classes.0.keys().filter_map(|tokens| tokens[side]) {
                has_class[side][token] = true;
            }
            for token in self.found[side].divergences.iter().flat_map(|it| &it.excerpt.tokens) {
                occurs[side][*token] |= !has_class[side][*token];
            }
            for token in self.lexicons[side].spelled() {
                occurs[side][token] |= is_unseen || alike::code_may_make(self.cfgs[side], token);
            }
        }
        for tokens in name_pairs(self.cfgs, partners) {
            let occurring = Both::each(|side| tokens[side].filter(|&token| occurs[side][token]));
            let is_needed =
                |side: Side| occurring[side].is_some_and(|token| !has_class[side][token]);
            if occurring.all(Option::is_some) || is_needed(Side::Old) || is_needed(Side::New) {
                self.classes.add(occurring, "");
            }
        }
    }
}

/// Whether the parser gets other tokens than those that the rules match.
fn is_layered(lexicon: &Lexicon) -> bool {
    !lexicon.stand_ins.is_empty()
        || lexicon.indentation.is_some()
        || lexicon.endings.iter().any(|ending| ending.token().is_some())
}
