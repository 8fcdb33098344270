//! The arrows between a rule's head and its body.

/// The usual arrows drawn longer, which come before those that they contain.
pub const LONG_ARROWS: [&str; 6] = ["---->", "--->", "==>", "::=>", "::->", ":->"];

/// Arrows that can be terminals too. They count where a line, or the file, has no other.
pub static RARE_ARROWS: [&str; 19] = [
    ":=", "≔", "⩴", "- >", "−>", "―>", "－>", "-＞", "⟹", "➔", "➝", "➞", "➜", "⇾", "⇨", "⭢", "↦",
    "🡪", "®",
];

/// The arrows that count in a file: the usual ones, and these.
#[derive(Clone, Copy)]
pub struct Arrows(pub &'static [&'static str]);

/// Where a text first has an arrow that is no common terminal.
pub fn find_arrow(text: &str) -> Option<usize> {
    ARROWS.iter().filter(|arrow| !is_weak(arrow)).filter_map(|arrow| text.find(arrow)).min()
}

/// Whether a text has an arrow that prose seldom has.
#[cfg(feature = "cli")]
pub fn has_arrow(text: &str) -> bool {
    let others = ["=>", ":=", "\\to", "\\rightarrow"];
    find_arrow(text).is_some() || others.iter().any(|arrow| text.contains(arrow))
}

/// The arrows of any file, where a new one mostly belongs. Longer ones come before those that they contain.
pub const ARROWS: [&str; 11] =
    ["::=", "-->", "->", "→", "⟶", "–>", "—>", "\u{f0e0}", "⇒", "=>", ":"];

/// Whether an arrow is also a common terminal.
pub fn is_weak(arrow: &str) -> bool {
    [":", "=>", "::"].contains(&arrow)
}

impl Arrows {
    pub const USUAL: Self = Self(&[]);

    /// The arrow that a text starts with.
    pub fn at(self, text: &str) -> Option<&'static str> {
        let starts = |arrow: &&str| text.starts_with(arrow);
        if let Some(arrow) = ["::==", ":: =", ": :=", "::"].into_iter().find(starts)
            && text[arrow.len()..].starts_with(char::is_whitespace)
        {
            return Some(arrow);
        }
        let usual = LONG_ARROWS.into_iter().chain(ARROWS).find(starts);
        usual.filter(|_| !text.starts_with(":=")).or_else(|| self.0.iter().copied().find(starts))
    }
}
