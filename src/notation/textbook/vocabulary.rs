//! The notation's own words, and what a reader of grammars knows by heart.

use super::arrows::{ARROWS, is_weak};

/// The ways to write the empty body.
const EMPTY: &str =
    "ε ϵ λ eps epsilon %empty ɛ 𝜀 𝜖 𝜆 Epsilon EPSILON \\epsilon \\varepsilon \\lambda ∈ є Є";

/// Terminals of more than one letter that stay whole where symbols run together.
const KNOWN: &str = "id num int if then else fi while do od for to begin end or and not true false let in \
    var val const cte nb nro ident number digit letter char real float bool void string str print read write \
    return repeat until case of switch break expr exp stmt other op relop addop mulop div mod xor nil null \
    atom list type def fun func proc call array record assign plus minus times lit cond si sino entonces \
    alors sinon se senao entao other name sin cos sqrt skip goto new struct class";

/// Operators that stay whole where symbols run together.
pub const OPERATORS: [&str; 11] =
    ["==", "!=", "<=", ">=", ":=", "&&", "||", "<>", "->", "=>", ".."];

pub fn is_ellipsis(word: &str) -> bool {
    ["..", "...", "....", "…"].contains(&word)
}

pub fn is_empty_word(word: &str) -> bool {
    !word.is_empty()
        && (!word.is_ascii() || word.len() >= 3)
        && EMPTY.split(' ').any(|known| known == word)
}

pub fn is_known(word: &str) -> bool {
    word.len() > 1 && KNOWN.split(' ').any(|known| known == word)
}

/// A capital with any digits and primes: the kind of nonterminal that people run together.
pub fn is_letter_name(name: &str) -> bool {
    let mut chars = name.trim_end_matches('\'').chars();
    chars.next().is_some_and(char::is_uppercase)
        && chars.as_str().trim_start_matches('_').chars().all(char::is_numeric)
}

/// Whether a terminal with this text would be misread without quotes.
pub fn needs_quotes(text: &str) -> bool {
    let odd = |c: char| c.is_whitespace() || c.is_control() || "|\"‘’“”′".contains(c);
    text.contains(odd)
        || text.trim_end_matches('\'').contains('\'')
        || text.starts_with('\'')
        || text.contains("//")
        || (text.starts_with('%') && text.len() > 1)
        || (text.starts_with('<') && text.ends_with('>') && text.len() > 2)
        || is_empty_word(text)
        || ["$", "...", "…"].contains(&text)
        || ARROWS.iter().any(|arrow| !is_weak(arrow) && text.contains(arrow))
}
