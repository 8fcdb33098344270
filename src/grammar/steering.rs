//! Lines that shape what is generated, and have no bearing on the language.

use super::pattern::Pattern;
use crate::base::source::Span;

/// One `%prefer`, `%avoid` or `%weight` line.
#[derive(Clone, Debug)]
pub enum Steer {
    Prefer(SymbolName, Pattern),
    Avoid(SymbolName),
    AvoidText(Pattern),
    Weight(SymbolName, f32),
}

/// A symbol as a line names it. Names outlast a renumbering of the symbols, where ids would not.
#[derive(Clone, Debug)]
pub struct SymbolName {
    pub text: String,
    pub quoted: bool,
    pub span: Span,
}

impl Steer {
    pub fn symbol(&self) -> Option<&SymbolName> {
        match self {
            Self::Prefer(name, _) | Self::Avoid(name) | Self::Weight(name, _) => Some(name),
            Self::AvoidText(_) => None,
        }
    }
}
