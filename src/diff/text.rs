//! Spells sentences, and puts the very text to both sides again.

use std::ops::Range;

use super::alphabet::Alphabet;
use super::outcome::Spelled;
use super::pair::Pair;
use super::side::{Both, Side};
use crate::base::choices::Rng;
use crate::base::id::Id;
use crate::grammar::{RuleId, Symbol, Terminal};
use crate::lexer::{Spacing, Style};

/// The examples of a class that are tried. They differ in the modes in which they stand.
const MOST_EXAMPLES: usize = 4;

/// Words that no language reserves, and what identifiers are called in grammars without a lexer.
const WORDS: [&str; 3] = ["xyzzy", "Xyzzy", "XYZZY"];
const IDENTIFIER_NAMES: [&str; 5] = ["id", "ident", "identifier", "name", "t_string"];
/// No longer sentence is made more readable.
const LONGEST_READ: usize = 100;

/// A text with the bytes of each token.
pub struct TokenizedText {
    pub text: String,
    pub ranges: Vec<Range<usize>>,
}

/// Whether a side accepts a text. `None` if that is not sure.
pub fn accepts(pair: &mut Pair, side: Side, text: &str) -> Option<bool> {
    let lexed = pair.lexer(side).lex(text);
    match lexed.error {
        Some(_) => (!lexed.unsure).then_some(false),
        None => pair.accepts(side, &lexed.tokens),
    }
}

/// Whether this side accepts a text, and the other rejects it.
pub fn separates(pair: &mut Pair, side: Side, text: &str) -> bool {
    accepts(pair, side.other(), text) == Some(false) && accepts(pair, side, text) == Some(true)
}

/// A sentence as a witness that only this side accepts it. `None` if the parsers or every text that
/// was tried say otherwise.
pub fn confirm(pair: &mut Pair, side: Side, shared: &[Terminal]) -> Option<Spelled> {
    let tokens = pair.translate(side, shared).0;
    let (others, is_whole) = pair.translate(side.other(), shared);
    if is_whole && pair.accepts(side.other(), &others)? || !pair.accepts(side, &tokens)? {
        return None;
    }
    if pair.lexers.is_none() || has_names(pair, side, &tokens) {
        let spelled = spell(pair, side, shared);
        let holds = spelled.has_names || separates(pair, side, &spelled.text);
        return Some(if holds { spelled } else { as_names(pair, side, tokens) });
    }
    for spacing in [Spacing::Spaced, Spacing::Tight] {
        for TokenizedText { text, .. } in layouts(pair, side, shared, spacing) {
            if separates(pair, side, &text) {
                return Some(Spelled { tokens, text, has_names: false });
            }
        }
    }
    None
}

/// For a witness that takes the `EOF` of a choice such as `(NEWLINE | EOF)`, one that takes the
/// token. ANTLR's generated parsers match that `EOF`, but its interpreter does not.
pub fn with_terminator(
    pair: &mut Pair,
    side: Side,
    shared: &[Terminal],
) -> Option<(Vec<Terminal>, Spelled)> {
    let cfg = pair.cfg(side).clone();
    if pair.lexers.is_none() || !cfg.ignored().prefers_first {
        return None;
    }
    let tokens = pair.translate(side, shared).0;
    let tree = pair.earley(side).parse(&tokens).ok()??.as_written(pair.tables[side].language());
    let is_option = |&&rule: &&RuleId| {
        cfg[rule].body.first() == Some(&Symbol::T(Terminal::END))
            && cfg.alternatives(cfg[rule].head).len() > 1
    };
    let (choice, classes) = (cfg[*tree.iter().find(is_option)?].head, pair.shared_terminals(side));
    for &option in cfg.alternatives(choice) {
        let Some(&Symbol::T(token)) = cfg[option].body.first() else { continue };
        let longer = [shared, &[classes[token]]].concat();
        if classes[token] != Terminal::END
            && let Some(sentence) = confirm(pair, side, &longer)
        {
            return Some((longer, sentence));
        }
    }
    None
}

/// The plainest text of a sentence, with names for the tokens that have none.
pub fn spell(pair: &mut Pair, side: Side, shared: &[Terminal]) -> Spelled {
    let tokens = pair.translate(side, shared).0;
    if let Alphabet::Characters(examples) = &pair.alphabet {
        let text = shared.iter().map(|&class| examples[class]).collect();
        return Spelled { tokens, text, has_names: false };
    }
    let has_names = has_names(pair, side, &tokens);
    if let Some(laid) = layouts(pair, side, shared, Spacing::Spaced).into_iter().next() {
        return Spelled { tokens, text: laid.text, has_names };
    }
    if !has_names {
        return as_names(pair, side, tokens);
    }
    let cfg = pair.cfg(side).clone();
    let mut words = Vec::new();
    for (&class, &token) in shared.iter().zip(&tokens) {
        let example = example(pair, side, class, 0).map(str::to_owned);
        let text = example.or_else(|| pair.speller(side).token(token).map(|text| text.to_string()));
        words.push(text.filter(|text| !text.is_empty()).unwrap_or_else(|| cfg[token].name.clone()));
    }
    Spelled { tokens, text: words.join(" "), has_names }
}

fn as_names(pair: &Pair, side: Side, tokens: Vec<Terminal>) -> Spelled {
    let names: Vec<_> = tokens.iter().map(|&token| &*pair.cfg(side)[token].name).collect();
    Spelled { text: names.join(" "), tokens, has_names: true }
}

fn has_names(pair: &Pair, side: Side, tokens: &[Terminal]) -> bool {
    match &pair.lexers {
        Some(lexers) => tokens.iter().any(|&token| lexers.is_name[side][token]),
        None => pair.cfg(side).lexicon().unspelled().iter().any(|name| tokens.contains(name)),
    }
}

/// A text of a class, if its token has others too, so that the plainest text may be in one of those.
fn example(pair: &Pair, side: Side, class: Terminal, choice: usize) -> Option<&str> {
    let classes = &pair.lexers.as_ref()?.classes;
    let (tokens, examples) = &classes[class.index() - 1];
    let is_split = classes.iter().filter(|(others, _)| others[side] == tokens[side]).count() > 1;
    examples.get(choice).or(examples.first()).filter(|_| is_split).map(String::as_str)
}

/// Texts that this side reads as a sentence's tokens, each lexeme from its class as far as may be.
pub fn layouts(
    pair: &mut Pair,
    side: Side,
    shared: &[Terminal],
    spacing: Spacing,
) -> Vec<TokenizedText> {
    let (tokens, style) = (pair.translate(side, shared).0, Style { spacing, ..Style::PLAIN });
    let Some(plain) = pair.speller(side).spell(&tokens, style, &mut Rng::new(0)).map(str::to_owned)
    else {
        return Vec::new();
    };
    let ranges = pair.lexer(side).lex(&plain).ranges;
    let mut layouts = Vec::<TokenizedText>::new();
    for choice in 0..MOST_EXAMPLES {
        let mut text = plain.clone();
        for (&class, range) in shared.iter().zip(&ranges).rev() {
            if let Some(example) = example(pair, side, class, choice) {
                text.replace_range(range.clone(), example);
            }
        }
        if layouts.iter().all(|known| known.text != text) {
            let lexed = pair.lexer(side).lex(&text);
            if lexed.error.is_none() && lexed.tokens == tokens {
                layouts.push(TokenizedText { text, ranges: lexed.ranges });
            }
        }
    }
    if layouts.is_empty() {
        layouts.push(TokenizedText { text: plain, ranges });
    }
    layouts
}

/// The shared terminals that are identifiers to a side.
pub fn identifiers(pair: &mut Pair, side: Side) -> Vec<Terminal> {
    let readings = WORDS.map(|word| {
        Both::each(|side| {
            let lexed = pair.lexer(side).lex(word);
            lexed
                .tokens
                .first()
                .copied()
                .filter(|_| lexed.tokens.len() == 1 && lexed.error.is_none())
        })
    });
    let is_identifier = |&class: &Terminal| {
        let tokens = Both::each(|side| pair.token(side, class));
        let Some(token) = tokens[side] else { return false };
        if pair.lexers.as_ref().is_some_and(|lexers| !lexers.is_name[side][token]) {
            return readings.contains(&tokens);
        }
        readings.iter().any(|reading| reading[side] == Some(token))
            || IDENTIFIER_NAMES.contains(&pair.cfg(side)[token].name.to_lowercase().as_str())
    };
    (1..pair.languages[side].terminal_count()).map(Terminal::new).filter(is_identifier).collect()
}

/// Puts an identifier in the place of each other token, where the sentence `still` shows the same.
pub fn with_identifiers(
    pair: &mut Pair,
    side: Side,
    mut shared: Vec<Terminal>,
    mut still: impl FnMut(&mut Pair, &[Terminal]) -> bool,
) -> Vec<Terminal> {
    let identifiers = identifiers(pair, side);
    for at in 0..if shared.len() <= LONGEST_READ { shared.len() } else { 0 } {
        let before = shared[at];
        for &identifier in identifiers.iter().filter(|_| !identifiers.contains(&before)) {
            shared[at] = identifier;
            if still(pair, &shared) {
                break;
            }
            shared[at] = before;
        }
    }
    shared
}
