//! What every other module stands on: ids, bit sets, graphs, source positions and limits.

pub mod bits;
pub mod budget;
pub mod choices;
pub mod decode;
pub mod diagnostic;
#[cfg(feature = "cli")]
pub mod files;
pub mod graph;
pub mod id;
pub mod limits;
pub mod source;
pub mod wording;
pub mod xml;
