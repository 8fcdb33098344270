//! The kinds of edit that can mend a text at its first error.

#[derive(Clone, Copy, Debug)]
pub enum EditKind {
    Delete,
    DeleteBefore,
    Insert,
    Replace,
    /// A word in the place of a word.
    Reword,
    Truncate,
    /// A space in the place of what cannot stand.
    Blank,
}

/// A set of kinds of edit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct EditKinds(u8);

impl EditKinds {
    pub fn add(&mut self, fix: EditKind) {
        self.0 |= 1 << fix as u8;
    }

    pub fn has(self, fix: EditKind) -> bool {
        self.0 & 1 << fix as u8 != 0
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn shared_with(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    /// Whether a text that these edits mend may have the error that the `needed` ones mend. One that
    /// nothing mends has a second error, and only its first is seen. But to cut a text short would
    /// have mended any number of errors.
    pub fn may_be_alike(self, needed: Self) -> bool {
        self.includes(needed) || (self.is_empty() && !needed.has(EditKind::Truncate))
    }

    pub fn includes(self, other: Self) -> bool {
        self.shared_with(other) == other
    }
}
