//! Lists the changes at which the lexers cut a text differently, by putting it into sentences.

use std::ops::Range;
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::Lister;
use super::cheapest::Cheapest;
use super::phrases::Phrase;
use crate::base::diagnostic::Result;
use crate::base::id::{Id, IdVec};
use crate::diff::lexers::{Divergence, Excerpt};
use crate::diff::outcome::Witness;
use crate::diff::pair::Pair;
use crate::diff::side::{Both, Budget, Side};
use crate::diff::text::{self, TokenizedText};
use crate::diff::witness;
use crate::grammar::{Nonterminal, Symbol, Terminal};
use crate::lexer::Spacing;

/// The rules of the grammar times the phrases that are looked for in it.
const STEPS: usize = 1_500_000;
/// The divergences with one cause that are tried, and the sentences for each.
const MOST_TRIED: usize = 16;
const MOST_SENTENCES: usize = 24;
const LONGEST_PHRASE: usize = 7;

/// Each with the position of the phrase. `None` if no sentence holds it.
type Sentences = Option<Rc<[(Vec<Terminal>, usize)]>>;

struct Search<'a> {
    pair: &'a mut Pair,
    side: Side,
    cheapest: &'a Cheapest<'a>,
    nullable: IdVec<Nonterminal, bool>,
    known: FxHashMap<(Vec<Terminal>, bool), Sentences>,
    budget: Budget,
    /// Whether the rules have a change already, which must not pass for one of the lexers.
    has_changes: bool,
}

impl Lister<'_> {
    /// Also gives a text of the first divergence that can occur and was not shown to matter.
    pub(super) fn list_divergences(
        &mut self,
        divergences: &[Divergence],
        listed: &[Witness],
    ) -> Result<(Vec<Witness>, Option<String>)> {
        let (side, cfg) = (self.side, &self.edits.cfg);
        let mut causes = IndexMap::<_, Vec<&Divergence>>::new();
        for divergence in divergences {
            causes.entry(divergence.cause()).or_default().push(divergence);
        }
        let rules: Vec<_> = self.edits.edits.iter().map(|edit| edit.rule).collect();
        let mut search = Search {
            pair: self.pair,
            side,
            cheapest: &Cheapest::new(cfg, self.costs, &rules),
            nullable: cfg.nullable(),
            known: FxHashMap::default(),
            budget: Budget(STEPS),
            has_changes: !listed.is_empty(),
        };
        let (mut changes, mut open) = (Vec::new(), None);
        for (cause, mut divergences) in causes {
            divergences.retain(|it| !is_listed(search.pair, side, &it.excerpt, listed));
            divergences.sort_by_key(|it| (it.at_end, it.excerpt.tokens.len() > 2));
            let (mut tried, mut found) = (0, None);
            for divergence in divergences {
                if tried == MOST_TRIED || found.is_some() {
                    break;
                }
                if search.can_occur(divergence) {
                    tried += 1;
                    open.get_or_insert_with(|| divergence.excerpt.text.clone());
                    found = search.witness(divergence);
                }
            }
            let Some((text, place)) = found else { continue };
            let mut witness = witness::of_text(search.pair, side, text, Some(place))?;
            if let Some(lexers) = &search.pair.lexers {
                let span = |side: Side| lexers.spans[side][cause[side]?].clone();
                if span(Side::Old).is_some() || span(Side::New).is_some() {
                    let of_tokens = std::mem::take(&mut witness.lexer_rules);
                    witness.lexer_rules = Both::each(|side| {
                        span(side).map_or(of_tokens[side].clone(), |span| vec![span])
                    });
                }
            }
            changes.push(witness);
        }
        Ok((changes, open))
    }
}

/// Whether a change that is listed has a token of this excerpt that the other side never makes.
fn is_listed(pair: &Pair, side: Side, excerpt: &Excerpt, listed: &[Witness]) -> bool {
    let is_own = |token: Terminal| {
        classes(pair, side, token)
            .into_iter()
            .all(|class| pair.token(side.other(), class).is_none())
    };
    let is_shown = |token: &Terminal| listed.iter().any(|it| it.sentence.tokens.contains(token));
    excerpt.tokens.iter().any(|token| is_shown(token) && is_own(*token))
}

fn classes(pair: &Pair, side: Side, token: Terminal) -> Vec<Terminal> {
    let all = (1..pair.languages[side].terminal_count()).map(Terminal::new);
    all.filter(|&class| pair.token(side, class) == Some(token)).collect()
}

impl Search<'_> {
    fn sentences(&mut self, phrase: &[Terminal], at_end: bool) -> Sentences {
        let (cheapest, key) = (self.cheapest, (phrase.to_vec(), at_end));
        if phrase.is_empty() {
            let best = cheapest.tokens(&[Symbol::N(cheapest.cfg.start())]).unwrap_or_default();
            let first = if at_end { best.len() } else { 0 };
            return Some((first..=best.len()).rev().map(|at| (best.clone(), at)).collect());
        }
        if let Some(known) = self.known.get(&key) {
            return known.clone();
        }
        if self.budget.spend(cheapest.cfg.rule_count() * phrase.len() + 200).is_none() {
            return Some(Rc::new([]));
        }
        let tokens = phrase.iter().map(|&token| classes(self.pair, self.side, token)).collect();
        let sentences =
            Phrase::new(cheapest, &self.nullable, tokens, at_end).sentences(MOST_SENTENCES);
        self.known.entry(key).or_insert(sentences.map(Rc::from)).clone()
    }

    fn can_occur(&mut self, divergence: &Divergence) -> bool {
        self.sentences(&divergence.excerpt.tokens, divergence.at_end).is_some()
    }

    /// A text that only this side accepts, and where the excerpt stands in it.
    fn witness(&mut self, divergence: &Divergence) -> Option<(String, Range<usize>)> {
        let Divergence { excerpt, before, at_end, .. } = divergence;
        let whole = Excerpt {
            text: format!("{}{}", before.text, excerpt.text),
            tokens: [&before.tokens[..], &excerpt.tokens].concat(),
        };
        let has_past = !before.text.is_empty() && whole.tokens.len() <= LONGEST_PHRASE;
        let (text, end) = (self.place(excerpt, *at_end))
            .or_else(|| has_past.then(|| self.place(&whole, *at_end)).flatten())?;
        Some((text, end - excerpt.text.len()..end))
    }

    /// A text with the excerpt that only this side accepts, and where the excerpt ends.
    fn place(&mut self, excerpt: &Excerpt, at_end: bool) -> Option<(String, usize)> {
        let spacings = match excerpt.tokens.len() {
            0 | 1 => [Spacing::Spaced, Spacing::Tight],
            _ => [Spacing::Tight, Spacing::Spaced],
        };
        for (shared, position) in self.sentences(&excerpt.tokens, at_end)?.iter() {
            if self.has_changes && self.pair.derives(self.side.other(), shared) == Some(false) {
                continue;
            }
            let range = *position..position + excerpt.tokens.len();
            let mut surroundings = Vec::new();
            for spacing in spacings {
                let laid = text::layouts(self.pair, self.side, shared, spacing).into_iter().next();
                surroundings.extend(laid.iter().flat_map(|laid| around(laid, &range)));
            }
            // The tokens may have no other text than the excerpt.
            let mut spell = |part: &[Terminal]| {
                let laid = text::layouts(self.pair, self.side, part, Spacing::Spaced);
                laid.into_iter().next().map(|laid| laid.text)
            };
            surroundings.extend(spell(&shared[..range.start]).zip(spell(&shared[range.end..])));
            let mut tried = Vec::new();
            for (gap_before, gap_after) in [("", ""), (" ", " "), ("", "\n"), ("", " "), (" ", "")]
            {
                for (before, after) in &surroundings {
                    let start = format!("{before}{gap_before}{}", excerpt.text);
                    let text = format!("{start}{gap_after}{after}");
                    if !tried.contains(&text) && text::separates(self.pair, self.side, &text) {
                        return Some((text, start.len()));
                    }
                    tried.push(text);
                }
            }
        }
        None
    }
}

/// The text before and after some tokens: with the gap before them, and without, since an excerpt
/// brings the skipped text that opens a mode.
fn around(
    TokenizedText { text, ranges }: &TokenizedText,
    tokens: &Range<usize>,
) -> [(String, String); 2] {
    let end_of = |count: usize| count.checked_sub(1).map_or(0, |last| ranges[last].end);
    let start = if tokens.is_empty() { end_of(tokens.start) } else { ranges[tokens.start].start };
    [start, end_of(tokens.start)]
        .map(|start| (text[..start].to_owned(), text[end_of(tokens.end)..].to_owned()))
}
