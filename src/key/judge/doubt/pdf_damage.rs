//! No verdict rests on a line that the conversion from PDF has damaged.

use std::ops::RangeInclusive;

use crate::key::document::pdf_text::{Conversion, Damage};
use crate::key::verdict::{Checked, Claim, Status, Topic};

fn message(damage: &Damage) -> String {
    format!("the conversion from PDF has damaged line {}: {}", damage.line, damage.reason)
}

/// The first damage within some lines.
fn within(damage: &[Damage], lines: RangeInclusive<usize>) -> Option<&Damage> {
    let first = damage.partition_point(|damage| damage.line < *lines.start());
    damage.get(first).filter(|damage| lines.contains(&damage.line))
}

/// Makes unread each damaged line, each claim that has one, and each claim whose grammar has.
/// So is a mistake in a table, whose cells have only their positions left to tell them apart,
/// and any mistake in a text that has lost those too.
pub fn check(checked: &mut Checked, conversion: &Conversion) {
    let damage = &conversion.damage;
    let in_grammar = |line: usize| {
        let grammar = checked.grammars.iter().find(|grammar| grammar.line == line)?;
        // A damaged rule at either end may not have been taken for one.
        within(damage, grammar.line.saturating_sub(1)..=grammar.end_line + 1)
    };
    for claim in &mut checked.claims {
        let whole = checked.judged.iter().find(|lines| lines.contains(&claim.line));
        let found = within(damage, whole.cloned().unwrap_or(claim.line..=claim.end_line));
        if let Some(found) = found.or_else(|| in_grammar(claim.grammar?)) {
            claim.status = Status::Unread;
            claim.message = message(found);
            claim.end_line = whole.map_or(claim.end_line, |lines| claim.end_line.max(*lines.end()));
        } else if claim.status == Status::Wrong && conversion.has_lost_layout {
            claim.status = Status::Unread;
            claim.message.insert_str(0, "unless pdftotext without -layout has broken it up: ");
        } else if claim.status == Status::Wrong
            && matches!(claim.topic, Topic::Table | Topic::Trace)
        {
            claim.status = Status::Unread;
            claim.message.insert_str(0, "unless the conversion from PDF has moved a cell: ");
        }
    }
    for damage in damage {
        let holds_it = |claim: &Claim| (claim.line..=claim.end_line).contains(&damage.line);
        if !checked.claims.iter().any(holds_it) {
            let claim = Claim::new(damage.line, Topic::Other, Status::Unread, message(damage));
            checked.claims.push(claim);
        }
    }
}
