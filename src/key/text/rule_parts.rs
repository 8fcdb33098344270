//! The parts of a rule that show without its grammar: its head, and Greek placeholders.

use super::pattern::pattern;

/// Whether a text has the Greek letters with which definitions speak of any string.
pub fn is_general(text: &str) -> bool {
    pattern!(r"[αβγσω∃∀]|(?-u:\b)(?:alpha|beta)(?-u:\b)").is_match(text)
}

/// A capital with any digits and primes.
pub fn is_letter_name(name: &str) -> bool {
    pattern!(r"^\p{Lu}\d*'*$").is_match(name)
}

/// Where the name starts with which a text ends.
pub fn head_start(text: &str) -> Option<usize> {
    let head = pattern!(
        r"(?:<[^<>|]{1,80}>|[\pL_&&\P{Han}][\pL\pN_&&\P{Han}]*(?:-\p{Ll}[\pL\pN_]+)*|^\p{Han}{1,8})'*\s*$"
    );
    Some(head.find(text)?.start())
}
