//! What every command is given.

use super::output::Output;

/// What every command is given.
pub struct Context {
    pub(super) json: bool,
    pub(super) seed: u64,
    pub(super) limits: crate::base::limits::Limits,
    pub(super) out: Output,
}
