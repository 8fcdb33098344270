//! Finds the grammars and the claims of a document by their looks, before any grammar is read.

mod arrange;
pub mod classes;
pub mod comments;
pub mod context;
mod derivations;
pub mod end_marker;
mod entries;
mod item_headings;
pub mod item_set;
mod item_tables;
mod items;
mod layout_tables;
mod membership;
mod outliner;
pub mod part;
pub mod passage;
pub mod prose;
mod prose_tables;
pub mod remark;
pub mod rule_block;
mod rule_lines;
mod rules;
mod rules_with_sets;
pub mod sentences;
pub mod set_names;
mod set_tables;
pub mod sets;
mod tables;
pub mod trace;

pub use outliner::outline;
