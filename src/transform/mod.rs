//! Rewrites of a grammar that keep its language and its terminals' ids.

mod clean;
mod factor;
#[cfg(feature = "cli")]
mod left_corner;
mod ll1;
mod recursion;
mod rules;
#[cfg(feature = "cli")]
mod steps;
#[cfg(test)]
mod tests;

#[cfg(feature = "cli")]
pub use factor::is_left_factored;
pub use ll1::to_ll1;
#[cfg(feature = "cli")]
pub use steps::{Step, apply};
