//! The small pieces of HTML that the parts of the page share.

use crate::base::wording::printable;

/// Text for an element or a quoted attribute.
pub fn text(text: &str) -> String {
    html_escape::encode_quoted_attribute(&printable(text)).into_owned()
}

/// The same, with the dot of an item or an example set off.
pub fn dotted(element: &str, line: &str) -> String {
    text(line).replace('•', &format!("<{element} class=\"dot\">•</{element}>"))
}

/// A box that scrolls, and that the keyboard can reach to do so.
pub fn scroller(label: &str, content: &str) -> String {
    format!(
        "<div class=\"scroll\" tabindex=\"0\" role=\"group\" aria-label=\"{}\">{content}</div>\n",
        text(label)
    )
}

pub fn aside(words: &str) -> String {
    format!("<p class=\"aside\">{}</p>\n", text(words))
}
