//! The modes of a `%token` or `%skip` line: `<A,B>` in front, and `-> push A` behind.

use super::cursor::{Cursor, Name};
use crate::base::diagnostic::Diagnostic;

#[derive(Clone, Debug, Default)]
pub struct Modes {
    /// Those in which the line applies. `*` is all of them.
    pub within: Vec<Name>,
    pub moves: Vec<Move>,
}

#[derive(Clone, Debug)]
pub enum Move {
    Set(Name),
    Push(Name),
    Pop,
}

impl Modes {
    /// The modes that the line enters.
    pub fn entered(&self) -> impl Iterator<Item = &Name> {
        self.moves.iter().filter_map(|step| match step {
            Move::Set(name) | Move::Push(name) => Some(name),
            Move::Pop => None,
        })
    }
}

/// Takes a list of modes, if one stands here.
pub fn list(cursor: &mut Cursor<'_>) -> Vec<Name> {
    let inner = cursor.text().strip_prefix('<').and_then(|rest| rest.split_once('>'));
    let is_name = |name: &str| {
        name == "*" || (!name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_'))
    };
    let Some((inner, _)) = inner.filter(|(inner, _)| inner.split(',').map(str::trim).all(is_name))
    else {
        return Vec::new();
    };
    let span = cursor.take(inner.len() + 2);
    let name =
        |text: &str| Name { text: text.trim().to_owned(), quoted: false, span: span.clone() };
    inner.split(',').map(name).collect()
}

/// The same, unless it is the name of a token, as in `%token <id> /[a-z]+/`.
pub fn before_token(cursor: &mut Cursor<'_>) -> Vec<Name> {
    let start = cursor.rest.clone();
    let modes = list(cursor);
    let after = cursor.rest.clone();
    let is_pattern = cursor.text().starts_with('/') && !cursor.text().starts_with("/ ");
    let has_name = !is_pattern && cursor.name().is_some() && cursor.name().is_some();
    cursor.rest = if has_name { after } else { start };
    if has_name { modes } else { Vec::new() }
}

/// Takes the rest of the line. `None` if that is neither empty nor starts with an arrow.
pub fn moves(cursor: &mut Cursor<'_>) -> Result<Option<Vec<Move>>, Diagnostic> {
    let mut words = cursor
        .names()
        .into_iter()
        .map(|name| Name { text: name.text.trim_end_matches(',').to_owned(), ..name });
    let Some(arrow) = words.next() else { return Ok(Some(Vec::new())) };
    if arrow.text != "->" {
        return Ok(None);
    }
    let usage = |at: &Name| {
        Diagnostic::error("`->` takes `push MODE`, `pop` or `mode MODE`").at(at.span.clone())
    };
    let mut moves = Vec::new();
    while let Some(word) = words.next() {
        moves.push(match word.text.as_str() {
            "pop" => Move::Pop,
            "push" => Move::Push(words.next().ok_or_else(|| usage(&word))?),
            "mode" => Move::Set(words.next().ok_or_else(|| usage(&word))?),
            _ => return Err(usage(&word)),
        });
    }
    if moves.is_empty() { Err(usage(&arrow)) } else { Ok(Some(moves)) }
}
