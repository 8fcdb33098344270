//! A progress bar on standard error, for a long run on a terminal.

use std::io::IsTerminal;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::base::wording::printable;

/// A run shorter than this shows nothing.
const QUIET: Duration = Duration::from_millis(400);

pub struct Progress {
    bar: ProgressBar,
    started: Instant,
}

impl Progress {
    pub fn new(name: &str) -> Self {
        let target = if std::io::stderr().is_terminal() {
            ProgressDrawTarget::stderr()
        } else {
            ProgressDrawTarget::hidden()
        };
        let bar =
            ProgressBar::with_draw_target(None, target).with_prefix(printable(name).into_owned());
        Self { bar, started: Instant::now() }
    }

    /// `total` is `usize::MAX` for a run that only time ends.
    pub fn show(&self, done: usize, total: usize) {
        if self.bar.is_hidden() || self.started.elapsed() < QUIET {
            return;
        }
        if self.bar.length().is_none() {
            let template = if total == usize::MAX {
                "{prefix} {human_pos} cases, {elapsed}"
            } else {
                "{prefix} {wide_bar} {human_pos}/{human_len} cases"
            };
            self.bar.set_style(
                ProgressStyle::with_template(template)
                    .unwrap_or_else(|_| ProgressStyle::default_bar()),
            );
            self.bar.set_length(total as u64);
        }
        self.bar.set_position(done as u64);
    }

    /// Makes room for the result.
    pub fn clear(&self) {
        self.bar.finish_and_clear();
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.clear();
    }
}
