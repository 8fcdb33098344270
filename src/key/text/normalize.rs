//! One spelling for each arrow, dot, ε and mark that keys spell in many ways.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::pattern::pattern;

/// Longer spellings come before those that they contain.
const DIGRAPHS: [(&str, &str); 13] = [
    // What is left of TeX inside code.
    ("\\epsilon", "ε"),
    ("\\varepsilon", "ε"),
    ("\\cup", "∪"),
    (":: =", "→"),
    ("::=", "→"),
    ("--->", "→"),
    ("-->", "→"),
    ("->", "→"),
    ("—>", "→"),
    ("=*=>", "⇒*"),
    ("==>", "⇒"),
    ("=>", "⇒"),
    ("...", "…"),
];

/// Text in the spelling that every later stage expects: `→`, `⇒`, `•`, `ε`, ASCII punctuation.
pub fn tidy(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for c in text.nfc() {
        match c {
            '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{ad}' | '\u{fe0f}' => {}
            '″' => plain.push_str("''"),
            '①'..='⑳' => plain.push_str(&format!("({}) ", c as u32 - '①' as u32 + 1)),
            '⓪' => plain.push_str("(0) "),
            '！'..='～' | '₀'..='₉' | '\u{1d400}'..='\u{1d7ff}' => {
                plain.extend(c.nfkc().map(plain_char));
            }
            c => plain.push(plain_char(c)),
        }
    }
    for (written, meant) in DIGRAPHS {
        if plain.contains(written) {
            plain = plain.replace(written, meant);
        }
    }
    if plain.contains('⇒') {
        plain = pattern!(r"= ?([lr]m) ?⇒").replace_all(&plain, "⇒$1 ").into();
    }
    if plain.contains('«') {
        plain = pattern!("« ?(.+?) ?»").replace_all(&plain, "\"$1\"").into();
    }
    if plain.contains('_') {
        plain = pattern!(r"(\b\pL'*)_(?:\{(\d+)\}|(\d))").replace_all(&plain, "$1$2$3").into();
    }
    plain.trim().to_owned()
}

fn plain_char(c: char) -> char {
    match c {
        '’' | '‘' | '′' | '´' | 'ʹ' | 'ʼ' | '‚' => '\'',
        '“' | '”' | '„' => '"',
        '⟶' | '➔' | '➝' | '➞' | '⭢' | '↦' | '⇾' | '\u{f0e0}' | '\u{f0ae}' | '⩴' => {
            '→'
        }
        '⟹' | '⇨' | '\u{f0de}' => '⇒',
        '·' | '∙' | '⋅' | '●' | '◦' | '・' | '‧' | '▪' | '⦁' | '∘' => '•',
        'ϵ' | 'ɛ' | 'Ɛ' | 'ℇ' | 'є' | 'Є' => 'ε',
        '∣' | '│' | '┃' | '║' | '¦' => '|',
        '✖' | '✕' | '☒' => '✗',
        '☑' => '✓',
        '∗' | '⋆' => '*',
        '−' | '–' | '‐' | '‑' => '-',
        '、' => ',',
        '⟨' | '〈' => '<',
        '⟩' | '〉' => '>',
        '【' => '[',
        '】' => ']',
        'Ø' | '⌀' => '∅',
        '⋃' => '∪',
        '⋯' | '⋮' => '…',
        '\t' | '\n' => c,
        c if c.is_whitespace() => ' ',
        c => c,
    }
}

/// Lower case without accents, for looking words up.
pub fn fold(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    let kept = |&c: &char| !is_combining_mark(c) || c == '\u{338}';
    text.nfd().filter(kept).flat_map(char::to_lowercase).nfc().collect()
}

pub fn squeeze(text: &str) -> String {
    text.split_whitespace().collect()
}

pub fn is_han(c: char) -> bool {
    matches!(c, '\u{3001}'..='\u{9fff}')
}
