//! Rewrites a rule with `#[precedence]` as one rule for each level, as LALRPOP does.

use std::collections::BTreeMap;

use super::syntax::{Alternative, Definition, Side, Symbol, SymbolKind};
use crate::base::diagnostic::{Diagnostic, Result};

/// The loosest level keeps the rule's name and comes first. The others get their numbers after it.
pub fn split(mut definition: Definition) -> Result<Vec<Definition>> {
    let is_marked = |it: &Alternative| it.level.is_some() || it.side.is_some();
    if !definition.alternatives.iter().any(is_marked) {
        return Ok(vec![definition]);
    }
    let levels = by_level(std::mem::take(&mut definition.alternatives))?;
    let (count, mut split) = (levels.len(), Vec::<Definition>::new());
    for (level, mut alternatives) in levels {
        let is_loosest = split.len() + 1 == count;
        let own = format!(
            "{}{}",
            definition.name,
            if is_loosest { String::new() } else { level.to_string() }
        );
        let tighter = split.last().map(|tighter| tighter.name.as_str());
        for alternative in &mut alternatives {
            rename_operands(alternative, &definition.name, &own, tighter)?;
        }
        if let Some(tighter) = tighter {
            let (kind, span) = (SymbolKind::Name(tighter.to_owned()), &definition.span);
            let symbol = Symbol { kind, span: span.clone() };
            alternatives.push(Alternative::plain(vec![symbol], span.clone()));
        }
        let is_public = definition.is_public && is_loosest;
        split.push(Definition { name: own, is_public, alternatives, ..definition.clone() });
    }
    split.reverse();
    Ok(split)
}

/// An alternative without a level has that of the one before it, and then its side too.
fn by_level(alternatives: Vec<Alternative>) -> Result<BTreeMap<u32, Vec<Alternative>>> {
    let mut levels = BTreeMap::<u32, Vec<Alternative>>::new();
    let (mut last_level, mut last_side) = (None, None);
    for mut alternative in alternatives {
        if alternative.level.is_none() {
            alternative.level = last_level;
            alternative.side = alternative.side.or(last_side);
        }
        let Some(level) = alternative.level else {
            let message = "the first alternative needs a `#[precedence]`, since another has one";
            return Err(Diagnostic::error(message).at(alternative.span).into());
        };
        last_level = alternative.level;
        last_side = alternative.side;
        levels.entry(level).or_default().push(alternative);
    }
    Ok(levels)
}

/// Makes each use of the rule `name` one of its own level or of the next tighter one.
fn rename_operands(
    alternative: &mut Alternative,
    name: &str,
    own: &str,
    tighter: Option<&str>,
) -> Result<()> {
    let side = alternative.side.unwrap_or(Side::All);
    let Some(others) = (if side == Side::All { Some(own) } else { tighter }) else {
        let error = Diagnostic::error("the lowest level of precedence cannot have an `#[assoc]`");
        return Err(error.at(alternative.span.clone()).into());
    };
    let mut operands = Vec::new();
    for symbol in &mut alternative.symbols {
        find_operands(symbol, name, &mut operands);
    }
    let count = operands.len();
    for (at, operand) in operands.into_iter().enumerate() {
        let is_own = (side == Side::Left && at == 0) || (side == Side::Right && at + 1 == count);
        *operand = if is_own { own } else { others }.to_owned();
    }
    Ok(())
}

fn find_operands<'a>(symbol: &'a mut Symbol, name: &str, found: &mut Vec<&'a mut String>) {
    match &mut symbol.kind {
        SymbolKind::Name(own) if own == name => found.push(own),
        SymbolKind::Macro(_, parts) | SymbolKind::Group(parts) => {
            for part in parts {
                find_operands(part, name, found);
            }
        }
        SymbolKind::Repeat(inner, _) | SymbolKind::Selected(_, inner) => {
            find_operands(inner, name, found);
        }
        _ => {}
    }
}
