//! One alternative of a LALRPOP rule: its symbols, its condition and its action.

use super::attribute::Attributes;
use super::scan::{self, eat, eat_keyword, expect};
use super::syntax::{Alternative, Condition, Symbol, SymbolKind};
use crate::base::diagnostic::Result;
use crate::base::source::Span;
use crate::notation::ast::cursor::{Cursor, is_word};

/// `None` if `#[cfg]` leaves it out.
pub fn alternative(
    cursor: &mut Cursor<'_>,
    conditionals: &mut Vec<Span>,
) -> Result<Option<Alternative>> {
    let attributes = Attributes::read(cursor, &["precedence", "assoc", "cfg"])?;
    let start = cursor.at;
    let symbols = sequence(cursor)?;
    let span = if symbols.is_empty() { cursor.here() } else { cursor.since(start) };
    let condition = if eat_keyword(cursor, "if")? { Some(condition(cursor)?) } else { None };
    let mut fallible_action = None;
    if eat(cursor, "=>")? {
        let (start, is_fallible) = (cursor.at - 2, cursor.sees("?"));
        scan::skip_code(cursor)?;
        fallible_action = is_fallible.then(|| cursor.since(start));
    } else if symbols.is_empty() {
        return Err(cursor.expected("a symbol or `=>`").into());
    }
    let (level, side) = (attributes.level()?, attributes.side()?);
    let alternative = Alternative { symbols, span, condition, fallible_action, level, side };
    Ok(attributes.is_enabled(cursor, conditionals).then_some(alternative))
}

fn condition(cursor: &mut Cursor<'_>) -> Result<Condition> {
    scan::skip_gap(cursor)?;
    let start = cursor.at;
    let parameter = scan::name(cursor, "a parameter")?;
    scan::skip_gap(cursor)?;
    let Some(operator) = ["==", "!=", "~~", "!~"].into_iter().find(|mark| cursor.eat(mark)) else {
        return Err(cursor.expected("`==`, `!=`, `~~` or `!~`").into());
    };
    Ok(Condition {
        parameter,
        text: scan::string(cursor)?,
        is_regex: operator.ends_with('~'),
        is_negated: operator.starts_with('!'),
        span: cursor.since(start),
    })
}

fn sequence(cursor: &mut Cursor<'_>) -> Result<Vec<Symbol>> {
    let mut symbols = Vec::new();
    loop {
        scan::skip_gap(cursor)?;
        let starts_symbol = cursor.peek().is_some_and(|c| is_word(c) || "<(\"`@!".contains(c));
        if !starts_symbol || scan::sees_keyword(cursor, "if") {
            return Ok(symbols);
        }
        symbols.push(symbol(cursor)?);
    }
}

fn symbol(cursor: &mut Cursor<'_>) -> Result<Symbol> {
    if !eat(cursor, "<")? {
        return repeated(cursor);
    }
    let start = cursor.at - 1;
    let binding = binding(cursor)?;
    let selected = repeated(cursor)?;
    expect(cursor, ">")?;
    Ok(Symbol {
        kind: SymbolKind::Selected(binding, Box::new(selected)),
        span: cursor.since(start),
    })
}

/// Takes `name:`, `mut name:` or `(a, b):`, if one comes next.
fn binding(cursor: &mut Cursor<'_>) -> Result<String> {
    let (mut ahead, mut binding) = (*cursor, String::new());
    loop {
        scan::skip_gap(&mut ahead)?;
        match ahead.take_while(|c| is_word(c) || "(),#".contains(c)) {
            "" if ahead.eat(":") => break,
            "" => return Ok(String::new()),
            "mut" => binding.push_str("mut "),
            part => binding.push_str(part),
        }
    }
    *cursor = ahead;
    Ok(binding + ":")
}

fn repeated(cursor: &mut Cursor<'_>) -> Result<Symbol> {
    scan::skip_gap(cursor)?;
    let (start, depth) = (cursor.at, cursor.enter()?);
    let mut symbol = Symbol { kind: primary(cursor)?, span: cursor.since(start) };
    scan::skip_gap(cursor)?;
    while let Some(operator @ ('?' | '*' | '+')) = cursor.peek() {
        cursor.take(1);
        let kind = SymbolKind::Repeat(Box::new(symbol), operator);
        symbol = Symbol { kind, span: cursor.since(start) };
        cursor.enter()?;
        scan::skip_gap(cursor)?;
    }
    cursor.leave(depth);
    Ok(symbol)
}

fn primary(cursor: &mut Cursor<'_>) -> Result<SymbolKind> {
    if let Some(literal) = scan::literal(cursor)? {
        return Ok(SymbolKind::Literal(literal));
    }
    if let Some(location) = ["@L", "@R"].into_iter().find(|mark| cursor.eat(mark)) {
        return Ok(SymbolKind::Location(location));
    }
    if cursor.eat("!") {
        return Ok(SymbolKind::Recovery);
    }
    if cursor.eat("(") {
        let symbols = sequence(cursor)?;
        expect(cursor, ")")?;
        return Ok(SymbolKind::Group(symbols));
    }
    let name = scan::name(cursor, "a symbol")?;
    // With a blank before it, the `<` opens the next symbol.
    if cursor.eat("<") {
        return Ok(SymbolKind::Macro(name, scan::list(cursor, ">", symbol)?));
    }
    Ok(SymbolKind::Name(name))
}
