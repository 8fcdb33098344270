//! The attributes of a LALRPOP file, such as `#[inline]` and `#[cfg(feature = "x")]`.

use super::scan::{self, eat, expect};
use super::syntax::Side;
use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::source::Span;
use crate::notation::ast::cursor::Cursor;

struct Attribute {
    name: String,
    span: Span,
    value: Option<String>,
    arguments: Vec<Attribute>,
}

/// Those before one item.
pub struct Attributes(Vec<Attribute>);

impl Attributes {
    /// Reads the attributes that come next. Their names have to be among `known`.
    pub fn read(cursor: &mut Cursor<'_>, known: &[&str]) -> Result<Self> {
        let mut all = Vec::new();
        while eat(cursor, "#")? {
            expect(cursor, "[")?;
            let attribute = Attribute::read(cursor)?;
            expect(cursor, "]")?;
            if !known.contains(&attribute.name.as_str()) {
                let message = format!("the attribute `{}` is not known here", attribute.name);
                let help = format!("those that can stand here: {}", known.join(", "));
                return Err(Diagnostic::error(message).at(attribute.span).help(help).into());
            }
            all.push(attribute);
        }
        Ok(Self(all))
    }

    fn find(&self, name: &str) -> Option<&Attribute> {
        self.0.iter().find(|attribute| attribute.name == name)
    }

    pub fn has(&self, name: &str) -> bool {
        self.find(name).is_some()
    }

    /// Whether the item is there when no cargo feature is on. The cursor is at the item's end.
    /// An item with `#[cfg]` is added to `conditionals`.
    pub fn is_enabled(&self, cursor: &Cursor<'_>, conditionals: &mut Vec<Span>) -> bool {
        conditionals.extend(self.find("cfg").map(|_| cursor.since(self.0[0].span.range().start)));
        let mut is_enabled = true;
        for cfg in self.0.iter().filter(|attribute| attribute.name == "cfg") {
            is_enabled &= cfg.arguments.first().is_some_and(Attribute::holds_without_features);
        }
        is_enabled
    }

    pub fn level(&self) -> Result<Option<u32>> {
        self.setting("precedence", "level", "1", |level| level.parse().ok())
    }

    pub fn side(&self) -> Result<Option<Side>> {
        self.setting("assoc", "side", "left", |side| match side {
            "left" => Some(Side::Left),
            "right" => Some(Side::Right),
            "none" => Some(Side::Neither),
            "all" => Some(Side::All),
            _ => None,
        })
    }

    /// What `#[name(key = "…")]` says.
    fn setting<T>(
        &self,
        name: &str,
        key: &str,
        example: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>> {
        let Some(attribute) = self.find(name) else { return Ok(None) };
        let argument = attribute.arguments.first().filter(|argument| argument.name == key);
        match argument.and_then(|argument| parse(argument.value.as_ref()?)) {
            Some(value) => Ok(Some(value)),
            None => Err(Diagnostic::error(format!("this `{name}` lacks a valid `{key}`"))
                .at(attribute.span.clone())
                .help(format!("write it as in `#[{name}({key} = \"{example}\")]`"))
                .into()),
        }
    }
}

impl Attribute {
    fn read(cursor: &mut Cursor<'_>) -> Result<Self> {
        scan::skip_gap(cursor)?;
        let (start, depth) = (cursor.at, cursor.enter()?);
        let name = scan::name(cursor, "the name of an attribute")?;
        let value = if eat(cursor, "=")? { Some(scan::string(cursor)?) } else { None };
        let arguments =
            if eat(cursor, "(")? { scan::list(cursor, ")", Self::read)? } else { Vec::new() };
        cursor.leave(depth);
        Ok(Self { name, span: cursor.since(start), value, arguments })
    }

    fn holds_without_features(&self) -> bool {
        let mut arguments = self.arguments.iter().map(Self::holds_without_features);
        match self.name.as_str() {
            "not" => arguments.next() == Some(false),
            "all" => arguments.all(|holds| holds),
            "any" => arguments.any(|holds| holds),
            _ => false,
        }
    }
}
