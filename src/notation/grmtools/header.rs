//! The `%grmtools { … }` section with which a `.y` or `.l` file may start.

use crate::base::diagnostic::Result;
use crate::base::source::Span;
use crate::notation::ast::cursor::{Cursor, is_word};

pub struct Setting {
    /// In lower case.
    pub name: String,
    /// False for `!name`.
    pub is_on: bool,
    pub span: Span,
}

/// Takes the section, if there is one. The values of its settings have no bearing on the language.
pub fn read(cursor: &mut Cursor<'_>) -> Result<Vec<Setting>> {
    let mut settings = Vec::new();
    if !eat(cursor, "%grmtools") {
        return Ok(settings);
    }
    if !eat(cursor, "{") {
        return Err(cursor.expected("`{`").into());
    }
    while !eat(cursor, "}") {
        let (start, is_on) = (cursor.at, !cursor.eat("!"));
        let name = cursor.take_while(is_word).to_lowercase();
        if name.is_empty() {
            return Err(cursor.expected("a setting or `}`").into());
        }
        settings.push(Setting { name, is_on, span: cursor.since(start) });
        if eat(cursor, ":") {
            skip_value(cursor);
        }
        if !eat(cursor, ",") && !cursor.sees("}") {
            return Err(cursor.expected("`,` or `}`").into());
        }
    }
    Ok(settings)
}

fn eat(cursor: &mut Cursor<'_>, mark: &str) -> bool {
    cursor.skip_blanks();
    cursor.eat(mark)
}

/// A number, a string, a name such as `Original(NoAction)`, or a list of them.
fn skip_value(cursor: &mut Cursor<'_>) {
    let (mut lists, mut is_quoted) = (0_usize, false);
    while let Some(c) = cursor.peek() {
        match c {
            '"' => is_quoted = !is_quoted,
            '\\' if is_quoted => _ = cursor.take_char(),
            _ if is_quoted => {}
            '[' => lists += 1,
            ']' => lists = lists.saturating_sub(1),
            ',' if lists > 0 => {}
            ',' | '}' | '%' => return,
            _ => {}
        }
        cursor.take_char();
    }
}
