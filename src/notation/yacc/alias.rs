//! Tells an alias that is a token's text from one that only describes it.

use super::parse::Declaration;

const DESCRIPTIONS: &str = "identifier id ident name number num integer real string text literal constant variable \
    symbol word character comment newline eol eof value label operator keyword digit boolean";
/// These describe a token that has a value, and are keywords otherwise.
const TYPES: [&str; 3] = ["int", "float", "char"];
/// These describe a token even as a part of its alias, as in `string-literal` or `<number>`.
const TELLING: [&str; 6] = ["identifier", "literal", "constant", "number", "integer", "string"];

/// The text that an alias gives its token.
pub fn spelling<'a>(alias: &'a str, declaration: &Declaration<'_>) -> Option<&'a str> {
    let names_type = declaration.is_typed && TYPES.contains(&alias.to_ascii_lowercase().as_str());
    let is_text = !(declaration.is_message || names_type || describes(alias));
    let quoted = alias.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
    quoted.or(is_text.then_some(alias)).filter(|text| !text.is_empty())
}

/// Whether a quoted name says what a token is, as `"identifier"` does.
pub fn describes(name: &str) -> bool {
    let lower = name.to_ascii_lowercase();
    let mut words = lower.split(|c: char| !c.is_alphabetic());
    name.contains(char::is_whitespace)
        || DESCRIPTIONS.split(' ').any(|word| word == lower)
        || (!name.starts_with(['%', '#', '@']) && words.any(|word| TELLING.contains(&word)))
}
