//! Shrinks a text: as tokens, and then as characters.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::parser::TreeParser;
use super::ranges;
use super::target::Target;
use crate::base::choices::stable_hash;
use crate::base::wording::run_together;
use crate::generate::Texts;
use crate::grammar::Terminal;
use crate::lexer::{PieceKind, Speller};

/// The bytes that may be looked at in all, over every candidate.
const MOST_BYTES: usize = 400 << 20;

/// The best text so far, and the predicate with its budget.
struct Search<F> {
    best: Vec<u8>,
    tried: FxHashSet<u64>,
    runs_left: usize,
    bytes: usize,
    fails: F,
}

/// Shorter first, and then the one that is easier to read.
fn complexity(text: &[u8]) -> (usize, usize) {
    let oddness = |&byte: &u8| match byte {
        b'a' | b'0' | b' ' => 0,
        b'1' => 1,
        _ if byte.is_ascii_alphanumeric() => 2,
        _ if byte.is_ascii_graphic() || byte == b'\n' => 3,
        _ => 4,
    };
    (text.len(), text.iter().map(oddness).sum())
}

impl<F: FnMut(&[u8]) -> Option<bool>> Search<F> {
    fn offer(&mut self, text: &[u8]) -> bool {
        self.bytes += text.len() + 64;
        if self.is_spent()
            || complexity(text) >= complexity(&self.best)
            || !self.tried.insert(stable_hash(text))
        {
            return false;
        }
        let outcome = (self.fails)(text);
        self.runs_left -= usize::from(outcome.is_some());
        if outcome == Some(true) {
            self.best = text.to_vec();
        }
        outcome == Some(true)
    }

    fn is_spent(&self) -> bool {
        self.runs_left == 0 || self.bytes > MOST_BYTES
    }

    fn text(&self) -> Option<String> {
        String::from_utf8(self.best.clone()).ok()
    }
}

/// The text as tokens and the stretches between them.
struct Pieces<'a, F> {
    search: &'a mut Search<F>,
    speller: &'a mut Speller,
    gap: Option<Arc<str>>,
}

#[derive(Clone)]
struct Unit {
    terminal: Option<Terminal>,
    text: Arc<str>,
    /// Its index in the text that was cut up. Units that were neighbours there cannot be glued.
    place: Option<usize>,
}

impl<F: FnMut(&[u8]) -> Option<bool>> Target for Pieces<'_, F> {
    type Unit = Unit;

    fn terminal(unit: &Unit) -> Option<Terminal> {
        unit.terminal
    }

    fn fresh(&mut self, terminal: Terminal) -> Option<Unit> {
        Some(Unit { terminal: Some(terminal), text: self.speller.token(terminal)?, place: None })
    }

    fn improves(&mut self, candidate: &[Unit]) -> bool {
        let mut text = candidate.first().map_or(String::new(), |first| first.text.to_string());
        for (left, right) in candidate.iter().zip(candidate.iter().skip(1)) {
            let strangers = left.place.is_none_or(|place| Some(place + 1) != right.place);
            if let (Some(first), Some(second), Some(gap), true) =
                (left.terminal, right.terminal, &self.gap, strangers)
                && (run_together(&left.text, &right.text)
                    || self.speller.lexer().lex(&format!("{}{}", left.text, right.text)).tokens
                        != [first, second])
            {
                text.push_str(gap);
            }
            text.push_str(&right.text);
        }
        self.search.offer(text.as_bytes())
    }

    fn is_spent(&self) -> bool {
        self.search.is_spent()
    }
}

/// The text as characters, or as bytes where it is not UTF-8.
struct Characters<'a, F>(&'a mut Search<F>);

impl<F: FnMut(&[u8]) -> Option<bool>> Target for Characters<'_, F> {
    type Unit = ([u8; 4], usize);

    fn terminal(_: &Self::Unit) -> Option<Terminal> {
        None
    }

    fn fresh(&mut self, _: Terminal) -> Option<Self::Unit> {
        None
    }

    fn improves(&mut self, candidate: &[Self::Unit]) -> bool {
        self.0.offer(
            &candidate
                .iter()
                .flat_map(|(bytes, length)| &bytes[..*length])
                .copied()
                .collect::<Vec<_>>(),
        )
    }

    fn is_spent(&self) -> bool {
        self.0.is_spent()
    }
}

/// The simplest bytes found that still fail, as `bytes` do. They need not be UTF-8.
///
/// `fails` gives `None` for a candidate that it turned down cheaply, which costs none of the `runs`.
pub fn shrink_bytes(
    bytes: &[u8],
    texts: &mut Texts,
    runs: usize,
    fails: impl FnMut(&[u8]) -> Option<bool>,
) -> Vec<u8> {
    let mut search = Search {
        best: bytes.to_vec(),
        tried: FxHashSet::default(),
        runs_left: runs,
        bytes: 0,
        fails,
    };
    loop {
        let before = complexity(&search.best);
        if let Some(text) = search.text() {
            shrink_pieces(&text, texts, &mut search);
        }
        shrink_characters(texts, &mut search);
        if complexity(&search.best) == before {
            return search.best;
        }
    }
}

fn shrink_pieces<F: FnMut(&[u8]) -> Option<bool>>(
    text: &str,
    texts: &mut Texts,
    search: &mut Search<F>,
) {
    let unit = |(place, piece): (usize, crate::lexer::Piece)| {
        let terminal = if let PieceKind::Token(token) = piece.kind { Some(token) } else { None };
        Unit { terminal, text: text[piece.range].into(), place: Some(place) }
    };
    let mut units: Vec<_> =
        texts.oracle.lexer.pieces(text).into_iter().enumerate().map(unit).collect();
    let spaces = texts.oracle.lexer.lex(" ") == crate::lexer::Lexed::default();
    let gap = if spaces { Some(" ".into()) } else { texts.speller.gaps().into_iter().next() };
    let mut target = Pieces { search, speller: &mut texts.speller, gap };
    // Most failures depend on neither the gaps nor the spellings, and one run each shows that.
    let bare: Vec<_> = units.iter().filter(|unit| unit.terminal.is_some()).cloned().collect();
    if target.improves(&bare) {
        units = bare;
    }
    let plain: Vec<_> = units
        .iter()
        .map(|unit| unit.terminal.and_then(|token| target.fresh(token)).unwrap_or(unit.clone()))
        .collect();
    if target.improves(&plain) {
        units = plain;
    }
    let parser: &mut dyn TreeParser = match &mut texts.oracle.matcher {
        Some(matcher) => matcher,
        None => &mut texts.oracle.earley,
    };
    super::passes::shrink_units(&mut units, &texts.generator.plan, parser, &mut target);
    for at in 0..units.len() {
        if let Some(plain) = units[at]
            .terminal
            .and_then(|token| target.fresh(token))
            .filter(|plain| plain.text != units[at].text)
        {
            let before = std::mem::replace(&mut units[at], plain);
            if !target.improves(&units) {
                units[at] = before;
            }
        }
    }
}

fn shrink_characters<F: FnMut(&[u8]) -> Option<bool>>(texts: &Texts, search: &mut Search<F>) {
    let encode = |c: char| {
        let mut bytes = [0; 4];
        let length = c.encode_utf8(&mut bytes).len();
        (bytes, length)
    };
    let chunks = search.best.utf8_chunks();
    let mut units: Vec<_> = chunks
        .flat_map(|chunk| {
            chunk
                .valid()
                .chars()
                .map(encode)
                .chain(chunk.invalid().iter().map(|&byte| ([byte, 0, 0, 0], 1)))
        })
        .collect();
    let mut target = Characters(search);
    while ranges::delete(&mut units, &mut target)
        || ranges::rearrange(&mut units, texts.plan(), &mut target)
    {}
    for at in 0..units.len().min(200) {
        for plain in ['a', '0', ' ', '1', 'é'].map(encode) {
            let before = std::mem::replace(&mut units[at], plain);
            if !target.improves(&units) {
                units[at] = before;
            }
        }
    }
}
