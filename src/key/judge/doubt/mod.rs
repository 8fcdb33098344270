//! Turns a verdict into "unread" where it may rest on a misreading. Each file has one reason.

pub mod grammar;
pub mod other_exercise;
pub mod pairing;
pub mod pdf_damage;
pub mod prose;
pub mod steps_of_working;
pub mod too_many;
