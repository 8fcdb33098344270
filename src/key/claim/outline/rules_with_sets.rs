//! Finds a grammar that has the PREDICT set of each rule beside it: `| b C    LA = {b}`.

use super::context::{Context, lines};
use super::rule_block::RuleBlock;
use super::rules;
use super::set_names::Function;
use super::sets::StatedSet;
use crate::key::document::block::{Block, Line};
use crate::key::text::pattern;

/// The lines of one such grammar.
const MOST_LINES: usize = 500;

/// The grammar that starts at the first block, its sets, and the number of blocks that they take.
pub fn at(blocks: &[Block], context: &Context) -> Option<(RuleBlock, Vec<StatedSet>, usize)> {
    lines(blocks).next().filter(|first| first.text.contains('→'))?;
    let is_rule = |line: &&Line| line.text.is_empty() || line.text.contains(['→', '|']);
    let (mut bare, mut sets) = (Vec::new(), Vec::new());
    for line in lines(blocks).take(MOST_LINES).take_while(is_rule) {
        let (rule, set) = parted(&line.text);
        bare.push(Block::Line(Line { text: rule.to_owned(), ..line.clone() }));
        sets.extend(set.map(|set| (line.number, set)));
    }
    if sets.len() < 2 {
        return None;
    }
    let (block, length) = rules::at(&bare, context)?;
    let mut stated = Vec::new();
    for (line, set) in sets.into_iter().filter(|&(line, _)| line <= block.end_line) {
        let own: Vec<_> = block.alternatives.iter().filter(|rule| rule.line == line).collect();
        let bodies: Vec<_> = own.iter().map(|rule| rule.body.as_str()).collect();
        let rule = format!("{} → {}", own.first()?.head, bodies.join(" | "));
        stated.push(StatedSet::new(line, Some((Function::Predict, &rule)), set, context));
    }
    (!stated.is_empty()).then_some((block, stated, length))
}

/// A line as its rule, and the PREDICT set beside that if it has one.
fn parted(text: &str) -> (&str, Option<&str>) {
    let beside = pattern!(
        r"^(.*?\S)(?:\s+(?://|#|--|-|→|⇒))?\s+[(\[]?(\pL{2,12})(?:\s?\(.*\))?\s*[=:]\s*(\{.*\})[)\]]?$"
    );
    match beside.captures(text).map(|found| found.extract().1) {
        Some([rule, name, set]) if Function::named(name) == Some(Function::Predict) => {
            (rule, Some(set))
        }
        _ => (text, None),
    }
}
