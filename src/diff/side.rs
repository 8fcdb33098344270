//! The two sides of a comparison.

use std::ops::{Index, IndexMut};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Side {
    Old,
    New,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Old, Self::New];

    pub fn other(self) -> Self {
        if self == Self::Old { Self::New } else { Self::Old }
    }

    pub fn name(self) -> &'static str {
        if self == Self::Old { "old" } else { "new" }
    }
}

/// One value for each side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Both<T> {
    pub old: T,
    pub new: T,
}

impl<T> Both<T> {
    pub fn each(mut make: impl FnMut(Side) -> T) -> Self {
        Self { old: make(Side::Old), new: make(Side::New) }
    }

    /// `own` for one side, and `other` for the other.
    pub fn of(side: Side, own: T, other: T) -> Self {
        if side == Side::Old {
            Self { old: own, new: other }
        } else {
            Self { old: other, new: own }
        }
    }

    /// A side's value, and the other's.
    pub fn split_mut(&mut self, side: Side) -> (&mut T, &mut T) {
        if side == Side::Old {
            (&mut self.old, &mut self.new)
        } else {
            (&mut self.new, &mut self.old)
        }
    }

    /// Stops at the first side that has no value.
    pub fn try_each(mut make: impl FnMut(Side) -> Option<T>) -> Option<Self> {
        Some(Self { old: make(Side::Old)?, new: make(Side::New)? })
    }

    pub fn all(&self, mut holds: impl FnMut(&T) -> bool) -> bool {
        holds(&self.old) && holds(&self.new)
    }

    pub fn any(&self, mut holds: impl FnMut(&T) -> bool) -> bool {
        holds(&self.old) || holds(&self.new)
    }
}

impl<T> Index<Side> for Both<T> {
    type Output = T;
    fn index(&self, side: Side) -> &T {
        if side == Side::Old { &self.old } else { &self.new }
    }
}

impl<T> IndexMut<Side> for Both<T> {
    fn index_mut(&mut self, side: Side) -> &mut T {
        if side == Side::Old { &mut self.old } else { &mut self.new }
    }
}

/// Steps that a search may still take.
#[derive(Clone, Copy, Debug)]
pub struct Budget(pub usize);

impl Budget {
    /// `None` once the budget is used up.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> Option<()> {
        self.0 = self.0.saturating_sub(steps);
        (self.0 > 0).then_some(())
    }
}
