//! Holds sentential's verdicts to LALRPOP and grmtools themselves.
//!
//! They are slow to compile, so this is a package of its own. It runs the binary that the variable
//! `SENTENTIAL` names.

mod binary;
mod grmtools;
mod lalrpop;
