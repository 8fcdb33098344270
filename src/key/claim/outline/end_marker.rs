//! Whether a key marks the end of the input.

use super::part::{Body, Group, Part};
use crate::key::verdict::Topic;
use crate::key::words;

/// Some courses have no end marker: their keys have FOLLOW sets and tables, and it is in none.
pub fn is_open_ended(parts: &[Part]) -> bool {
    let is_marked =
        |text: &str| text.contains(['$', '#', '⊣', '⊥', '§']) || words::END.occur_in(text);
    let (mut has_follow, mut has_table) = (false, false);
    for part in parts {
        match part {
            Part::Claims(Group { body: Body::Sets(all), .. }) => {
                if all.iter().any(|stated| is_marked(&stated.text)) {
                    return false;
                }
                has_follow |= all.iter().any(|stated| stated.topic() == Some(Topic::Follow));
            }
            Part::Claims(Group { body: Body::Table(table, true) | Body::Trace(table), .. }) => {
                if table.cells().any(|cell| is_marked(&cell.text)) {
                    return false;
                }
                has_table = true;
            }
            _ => {}
        }
    }
    has_follow && has_table
}
