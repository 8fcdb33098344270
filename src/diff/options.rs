//! What a comparison covers, and how far it looks.

/// What is compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scope {
    /// The languages of the rules, and nothing else.
    Rules,
    /// The texts that the lexers and the rules accept.
    Text,
    /// Also yacc's parsers, and the grouping that conflicts and precedence decide.
    Behaviour,
    /// Also the grouping that the rules themselves give.
    Trees,
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Without a proof, every sentence of up to so many tokens is compared.
    pub max_length: usize,
    pub scope: Scope,
    pub seed: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self { max_length: 40, scope: Scope::Behaviour, seed: 0 }
    }
}
