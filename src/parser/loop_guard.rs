//! Notices a resolved parser that goes round without reading input.
//!
//! A parser's next steps depend only on the top of its stack until it digs below that. So if
//! the same top comes back, no lower, with nothing below it touched, it will come back for ever.
//! The mark that is compared against moves at doubling intervals, as in Brent's cycle finder.

/// Steps without input that pass unwatched.
pub const PATIENCE: u32 = 24;

#[derive(Default)]
pub struct LoopGuard {
    top: u64,
    height: usize,
    due: u32,
}

impl LoopGuard {
    /// Call this at each step past [`PATIENCE`], with `idle` counting the steps since input was
    /// last read. `top` stands for all that the next step depends on.
    #[cold]
    pub fn loops(&mut self, idle: u32, top: u64, height: usize) -> bool {
        if idle == PATIENCE + 1 || idle >= self.due {
            *self = Self { top, height, due: idle.saturating_mul(2) };
        } else if height < self.height {
            self.top = top;
            self.height = height;
        } else {
            return top == self.top;
        }
        false
    }
}
