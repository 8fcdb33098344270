//! The exit codes.

/// How a command ended. Of several, the greatest counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    #[default]
    Holds,
    Finding,
    /// Some of the job could not be done, and the reason has been printed.
    Failed,
}

impl Status {
    pub(super) fn finding_if(found: bool) -> Self {
        if found { Self::Finding } else { Self::Holds }
    }
}
