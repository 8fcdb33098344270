//! Finds item sets, with their names and the closure or goto that they are said to be.

use super::context::lines;
use super::item_headings::header;
use super::item_set::{ItemSet, Origin, has_item};
use crate::key::document::block::{Block, Line, Role};
use crate::key::text::pattern;
use crate::key::words::{self, state_name};

/// Whether its dot can be no full stop.
fn has_inner_dot(text: &str) -> bool {
    has_item(text.trim_end_matches('.'))
}

/// The item sets that start at the first block, and the number of blocks that they take.
pub fn at(blocks: &[Block], after_items: bool) -> Option<(Vec<ItemSet>, usize)> {
    let first = lines(blocks).next()?;
    if let Some(edge) = edge(first) {
        return Some((vec![edge], 1));
    }
    let (mut sets, rest) = header(first)?;
    let is_headed = sets.iter().any(|set| set.name.is_some() || !set.origins.is_empty());
    // In `State 6 can reduce by S → a.` the dot ends a sentence.
    let is_sentence = pattern!(r"^[^→]*(?: \p{Ll}{2,}){3}").is_match(&first.text)
        && !rest.is_empty()
        && !has_inner_dot(&rest);
    if is_sentence || !(is_headed || are_items(&rest, blocks, after_items)) {
        return None;
    }
    let is_closed =
        rest.ends_with('}') && first.text.matches('{').count() == first.text.matches('}').count();
    let mut set = sets.pop()?;
    if !rest.is_empty() {
        set.items.push(Line::new(first.number, rest));
    }
    let mut open = OpenSet { set, transitions: Vec::new(), is_headed, is_closed, after_gap: false };
    let length = open.take_lines(blocks);
    sets.push(open.set);
    sets.extend(open.transitions);
    for set in &mut sets {
        set.is_elided |= set.items.iter().any(|line| line.text.contains('…'));
    }
    sets.retain(|set| {
        !set.items.is_empty()
            || (set.name.is_some() && !set.origins.is_empty())
            || set.origins.len() > 1
    });
    (!sets.is_empty()).then_some((sets, length))
}

/// `I0 --a→ I3`.
fn edge(line: &Line) -> Option<ItemSet> {
    let found = pattern!(r"^(I\d+)\s*-+\s*(\S+?)\s*-*→\s*(I\d+)$").captures(&line.text)?;
    let [from, on, to] = found.extract().1;
    let origins = vec![Origin::Goto(from.to_owned(), on.to_owned())];
    Some(ItemSet { line: line.number, name: state_name(to), origins, ..ItemSet::default() })
}

/// Whether rules without a heading are items. A grammar may have `.` or `•` for a terminal, but
/// not in most rules.
fn are_items(first: &str, blocks: &[Block], after_items: bool) -> bool {
    let (mut rules, mut dots, mut has_sure_dot) = (0, 0, after_items);
    for line in lines(blocks).take(40).take_while(|line| line.text.contains('→')) {
        rules += 1 + line.text.matches('|').count();
        if has_item(&line.text) {
            dots += line.text.matches(['•', '.']).count();
        }
        has_sure_dot |= has_inner_dot(&line.text);
    }
    let is_prose = pattern!(r"\S\. \p{Lu}\p{Ll}+ \p{Ll}|(?: \p{Ll}{2,}){4}").is_match(first)
        && !first.contains('•');
    !first.is_empty() && !is_prose && has_sure_dot && dots * 3 >= rules * 2
}

/// A set to which the next lines may add.
struct OpenSet {
    set: ItemSet,
    transitions: Vec<ItemSet>,
    is_headed: bool,
    /// Whether its closing brace has come.
    is_closed: bool,
    /// Whether a blank line stands after its last item.
    after_gap: bool,
}

impl OpenSet {
    /// Takes the lines after the first that belong to the set, and tells how many it has in all.
    fn take_lines(&mut self, blocks: &[Block]) -> usize {
        let mut length = 1;
        for (at, line) in lines(blocks).enumerate().skip(1) {
            let text =
                line.text.trim_start_matches(['=', '{', ' ', '|']).trim_end_matches('|').trim();
            if matches!(line.role, Role::Heading | Role::Caption) {
                break;
            } else if text.trim_matches(['}', ',', ' ', '-', '+']).is_empty() || is_label(text) {
                self.after_gap |= line.text.is_empty() && !self.set.items.is_empty();
                self.is_closed |= text.contains('}');
            } else if self.take(line, text) {
                (length, self.after_gap) = (at + 1, false);
            } else {
                break;
            }
        }
        length
    }

    /// `text` is the line without its frame.
    fn take(&mut self, line: &Line, text: &str) -> bool {
        let is_next = !self.after_gap;
        if is_next && text.trim_matches(['}', ',', ' ']) == "…" {
            self.set.is_elided = true;
        } else if is_next && let Some((origin, items)) = own_origin(line, &self.set) {
            self.set.origins.push(origin);
            if !items.is_empty() {
                self.set.items.push(Line::new(line.number, items));
            }
        } else if let Some(step) = self.set.name.as_ref().and_then(|from| transition(from, line)) {
            self.transitions.push(step);
        } else if let Some((name, items)) = self.more_items(line) {
            self.set.items.push(Line::new(line.number, items));
            self.set.name = self.set.name.take().or(name);
        } else {
            let is_empty_item = pattern!(r"^\S+\s*→\s*ε?$").is_match(text);
            if !is_empty_item || !is_next || self.is_closed || self.set.items.is_empty() {
                return false;
            }
            self.set.items.push(Line::new(line.number, text));
        }
        true
    }

    /// The items of a line that opens no other set, and the name that may stand after the last.
    fn more_items(&self, line: &Line) -> Option<(Option<String>, String)> {
        let is_loose = (self.is_headed && self.set.items.len() < 2) || has_single_items(&self.set);
        if self.is_closed || (self.after_gap && !is_loose) {
            return None;
        }
        let (mut sets, items) = header(line)?;
        let ItemSet { name, origins, .. } = sets.swap_remove(0);
        let is_named_last =
            self.set.name.is_none() && !line.text.contains('{') && line.text.contains('}');
        let opens_another = !origins.is_empty() || (name.is_some() && !is_named_last);
        (!items.is_empty() && !opens_another).then_some((name, items))
    }
}

/// A line that only says which part of a state follows: `kernel items:`.
fn is_label(text: &str) -> bool {
    pattern!(format!(
        r"^(?:non-)?(?:{kernel}|{closure}|{item}|{transition})(?: \pL+)?:?$",
        kernel = words::KERNEL,
        closure = words::CLOSURE,
        item = words::ITEM,
        transition = words::TRANSITION
    ))
    .is_match(text)
}

/// The goto that stands under the name of a state, with no sign after it, and any items beside it.
fn own_origin(line: &Line, set: &ItemSet) -> Option<(Origin, String)> {
    let has_no_sign =
        pattern!(r"^[^()]*\(.+?\)(?:$|\s\s+[^\s=:→{]|\t+[^\s=:→{])").is_match(&line.text);
    if !has_no_sign || set.name.is_none() || set.items.is_empty() || !set.origins.is_empty() {
        return None;
    }
    let text = pattern!(r"\)(?:\s\s+|\t+)").replace(&line.text, "): ");
    let (mut sets, rest) = header(&Line::new(line.number, text))?;
    // A goto from this state starts another.
    let origin = sets.pop()?.origins.pop()?;
    matches!(&origin, Origin::Goto(from, _) if state_name(from) != set.name)
        .then_some((origin, rest))
}

/// Whether each item so far is a paragraph of its own.
fn has_single_items(set: &ItemSet) -> bool {
    set.name.is_some() && set.items.windows(2).all(|pair| pair[0].number + 1 < pair[1].number)
}

/// `on E goto 1` or `E → I1` among the items of a state.
fn transition(from: &str, line: &Line) -> Option<ItemSet> {
    let step = pattern!(format!(
        r"^(?:{on} )?-*(\S+?)-*\s*(?::|→|⇒|,?\s*(?:(?i:shift,? and )?{goto}|{shift}(?: to)?)|:\s*(?:{goto}|{shift}(?: to)?))\s*((?:{state} |[IiSsQq])\d+|\d+)$",
        on = words::ON,
        goto = words::GOTO,
        shift = words::SHIFT,
        state = words::STATE
    ));
    let found = step
        .captures(&line.text)
        .filter(|found| !(line.text.contains('→') && found[2].starts_with(char::is_numeric)))?;
    let origins = vec![Origin::Goto(from.to_owned(), found[1].to_owned())];
    Some(ItemSet { line: line.number, name: state_name(&found[2]), origins, ..ItemSet::default() })
}
