//! Finds the lines of a derivation.

use super::context::{Context, lines};
use super::remark::without_remark;
use crate::key::document::block::{Block, Line, Role};
use crate::key::text::pattern;
use crate::key::words;

/// A derivation without arrows: one name, and then a sentential form on each line.
fn listed_forms(blocks: &[Block]) -> Option<Vec<Line>> {
    let bare = |line: &Line| {
        let text = pattern!(r"^\(?\d+[.)]\s+").replace(without_remark(&line.text), "");
        let is_form = line.role != Role::Heading && !text.is_empty() && !text.contains(['→', '⇒']);
        is_form.then(|| Line { text: text.into_owned(), ..line.clone() })
    };
    let start = lines(blocks).next().and_then(bare)?;
    pattern!(r"^(?:\p{Lu}\w*'*|<[^<>]+>)$").find(&start.text)?;
    let mut steps: Vec<_> = lines(blocks).map_while(bare).collect();
    // A tree drawn in text is no list of forms.
    let is_drawn = |step: &Line| pattern!(r"^[|/\\ ]+$|^[|+`\\]-|[─├└]").is_match(&step.text);
    if steps.len() < 3
        || steps.iter().any(is_drawn)
        || lines(blocks).nth(steps.len()).is_some_and(|next| next.text.contains('⇒'))
    {
        return None;
    }
    steps[1..].iter_mut().for_each(|step| step.text.insert_str(0, "⇒ "));
    Some(steps)
}

/// The lines of the derivation that starts at the first block.
pub fn at(blocks: &[Block], context: &Context) -> Option<Vec<Line>> {
    let mut all = lines(blocks);
    let first = all.next()?;
    let announced = context.lead.first().is_some_and(|line| words::DERIVATION.occur_in(&line.text));
    let next = all.clone().find(|line| !line.text.is_empty()).map_or("", |line| line.text.as_str());
    if let Some(steps) = announced.then(|| listed_forms(blocks)).flatten() {
        return Some(steps);
    }
    let plain = without_remark(&first.text);
    let arrow =
        if plain.contains(['⇒', '⇐']) || next.starts_with('⇒') { '⇒' } else { '→' };
    let chained = pattern!(r"^(?:\w+[.):] )?\s*(?:\p{Lu}\w*'*|<[^<>]+>)\s*→[^→]+→").is_match(plain)
        || (announced && next.starts_with('→'));
    if first.role == Role::Heading || (arrow == '→' && !chained) {
        return None;
    }
    let mut steps = vec![first.clone()];
    let mut open = first.text.ends_with(arrow);
    for line in all {
        let text = pattern!(r"^\(?\d+[.)]?\s+").replace(&line.text, "");
        if !(line.text.is_empty() || open || text.starts_with([arrow, '⇐'])) {
            break;
        }
        open = line.text.ends_with(arrow);
        steps.push(Line {
            text: if open || !text.starts_with(arrow) {
                line.text.clone()
            } else {
                text.into_owned()
            },
            ..line.clone()
        });
    }
    if arrow == '→' {
        steps.iter_mut().for_each(|line| line.text = without_remark(&line.text).replace('→', "⇒"));
    }
    Some(steps)
}
