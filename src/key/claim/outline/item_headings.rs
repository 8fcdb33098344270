//! Reads the line that opens an item set: `I3 = goto(I0, a) = { A → a • }`.

use super::item_set::{ItemSet, Origin, has_item};
use crate::key::document::block::Line;
use crate::key::text::{head_start, is_general, pattern, unquoted};
use crate::key::words::{self, state_name};

/// The sets that a line names, without their items, and the items that follow in the line.
pub fn header(line: &Line) -> Option<(Vec<ItemSet>, String)> {
    let closed_goto = pattern!(format!(
        r"(?:{closure}|\bC)\s?\(\s*({transition}\s?\([^=]*\))\s*\)",
        closure = words::CLOSURE,
        transition = words::TRANSITION
    ));
    let text = closed_goto.replace_all(&line.text, "$1");
    let Calls { mut sets, mut outside, rest } = calls(&text, line.number)?;
    let has_only_calls = outside.is_empty() && !sets[0].origins.is_empty();
    let (before, items) = split_at_items(rest, has_only_calls)?;
    outside += before;
    let name_after = pattern!(r"\}\s*=\s*(\S+)$").captures(items);
    let set = sets.last_mut()?;
    set.name = name_in(&outside).or_else(|| state_name(&name_after.as_ref()?[1]));
    let is_bare = pattern!(r"^[\s\d.:=(){}\[\]|+*,✓✔-]*$").is_match(&outside);
    if is_general(&line.text) || !(is_bare || set.name.is_some() || !set.origins.is_empty()) {
        return None;
    }
    // `goto({…}, a) = ∅`, or a result that is no items at all.
    let result = outside.trim_matches(['=', ':', ' ', '.']);
    let has_result = set.name.is_none()
        && !set.origins.is_empty()
        && outside.starts_with('=')
        && !["", "{"].contains(&result);
    let items = match name_after {
        Some(found) => &items[..=found.get_match().start()],
        None if items.is_empty() && has_result => result,
        None => items,
    };
    Some((sets, items.trim().to_owned()))
}

/// The closures and gotos with which a line starts.
struct Calls<'t> {
    /// One for each statement. All but the last have their names.
    sets: Vec<ItemSet>,
    /// The text between the calls of the last statement.
    outside: String,
    rest: &'t str,
}

fn calls(text: &str, line: usize) -> Option<Calls<'_>> {
    let call = pattern!(format!(
        r"(?:({transition})|{closure})\d?\s?\(",
        transition = words::TRANSITION,
        closure = words::CLOSURE
    ));
    let end = pattern!(r"\)\s*(?:=|:|→|⇒|[,;]?\s*$|[,;]\s*(?i:go)|(?:\pL+ ){1,3}\{)");
    let blank = ItemSet { line, ..ItemSet::default() };
    let (mut sets, mut outside, mut rest) = (vec![blank.clone()], String::new(), text);
    while let Some(found) = call.captures(rest) {
        let (before, inner) =
            (&rest[..found.get_match().start()], &rest[found.get_match().end()..]);
        if before.contains('•') {
            break;
        }
        let is_balanced = |&close: &usize| !inner.starts_with('{') || inner[..close].contains('}');
        let close = end.find_iter(inner).map(|close| close.start()).find(is_balanced)?;
        let last = sets.last_mut()?;
        if last.origins.is_empty() || before.trim_end().ends_with('=') {
            outside += before;
        } else {
            last.name = name_in(&std::mem::take(&mut outside)).or_else(|| name_in(before));
            sets.push(blank.clone());
        }
        let argument = inner[..close].trim();
        // `δ(q0, a)` is a move of a finite or pushdown automaton.
        if found[0].starts_with('δ') && argument.starts_with('q') {
            return None;
        }
        sets.last_mut()?.origins.push(origin(argument, found.get(1).is_some())?);
        rest = inner[close + 1..].trim_start().trim_start_matches(['→', '⇒']);
    }
    Some(Calls { sets, outside, rest })
}

fn origin(argument: &str, is_goto: bool) -> Option<Origin> {
    if !argument.contains(['→', '•']) && state_name(argument.split(',').next()?).is_none() {
        return None;
    }
    if !is_goto {
        return Some(Origin::Closure(argument.to_owned()));
    }
    // The symbol may itself be a comma, bare or in quotes.
    let mut commas = argument.rmatch_indices(',').map(|(at, _)| at);
    let comma = commas.find(|&at| !["", "'", "\""].contains(&&argument[at + 1..]))?;
    Some(Origin::Goto(argument[..comma].trim().to_owned(), argument[comma + 1..].trim().to_owned()))
}

/// What stands before the first item, and the items. After a call, they need have no dot.
fn split_at_items(text: &str, is_after_call: bool) -> Option<(&str, &str)> {
    let start = match unquoted(text, '→').next() {
        Some(arrow) if has_item(text) || is_after_call => head_start(&text[..arrow])?,
        _ => text.len(),
    };
    let bracket = text[..start].trim_end().strip_suffix(['[', '(']);
    Some(text.split_at(bracket.map_or(start, str::len)))
}

/// The name of a state with which a text starts, after any number of a list.
pub fn name_in(text: &str) -> Option<String> {
    let name = pattern!(format!(
        concat!(
            r"^[\s=:(\[]*(?:\d+[.)]\s+)?(?:(?:{item}|{set}|{state} ?[=:])\s*)?",
            r"((?:{state}\s*[A-Za-z]?|[IJSsCqeEKzZ]|CC|cc) ?\d+(?:[-,/&_]\d+)*'?|^\d+\s*:)",
            r"\s*(?:$|[=:,({{\[)\]]|\.?\s|\p{{Han}})",
        ),
        item = words::ITEM,
        set = words::SET,
        state = words::STATE
    ));
    // A title may end in the name: `LR(0) items of I3:`.
    let title = pattern!(format!(
        r"^[^=→]{{0,30}}(?:{item}|{state}|{set})[^=→,]{{0,12}} (I\d+):?$",
        item = words::ITEM,
        state = words::STATE,
        set = words::SET
    ));
    state_name(&name.captures(text).or_else(|| title.captures(text))?[1])
}
