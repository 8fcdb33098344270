//! Finds single cells of a parse table: `M[A, a] = A → b` in a line, or a list of them in a table.

use super::remark::without_remark;
use crate::key::document::block::{Cell, Line, Table};
use crate::key::text::{is_general, pattern};
use crate::key::words;

/// The row, the column and the entry of each `M[A, a] = …` in a line.
pub fn in_line(text: &str) -> Option<Vec<[String; 3]>> {
    let cell = pattern!(format!(
        r"(?-u:\b)(?:[MT]|{action}|{goto}|{table})\s?[\[(]\s*([^\s,\]]+)\s*(?:,|\]\[)\s*(\S[^\s\]]*?)\s*[\])]\s*:?=\s*",
        action = words::ACTION,
        goto = words::GOTO,
        table = words::TABLE
    ));
    let named = pattern!(r"^(\[(?:\p{Lu}|<|\pL\w)\S*, ?\S+\])\s*[=→⇒:]").replace(text, "M$1 =");
    let text = &*named;
    let all: Vec<_> = cell.captures_iter(text).collect();
    let mut entries: Vec<[String; 3]> = Vec::new();
    for (at, found) in all.iter().enumerate().rev() {
        let end = all.get(at + 1).map_or(text.len(), |next| next.get_match().start());
        let own = without_remark(&text[found.get_match().end()..end]);
        let own = if end < text.len() {
            own.rsplit_once(' ')
                .filter(|&(_, link)| link.len() > 1 && words::AND.is(link))
                .map_or(own, |(own, _)| own)
                .trim_end_matches([',', ';'])
        } else {
            own
        };
        let entry =
            entries.last().filter(|_| own.is_empty()).map_or(own, |next| &next[2]).to_owned();
        entries.push([found[1].to_owned(), found[2].to_owned(), entry]);
    }
    entries.reverse();
    let general = is_general(text)
        || pattern!(r"\[\s*\p{Ll}\s*,").is_match(text)
        || words::IF.occur_in(&text[..all.first()?.get_match().start()]);
    (!general && all[0].get_match().start() < 8).then_some(entries)
}

/// A table with a row for each cell of an LL(1) table, as the lines that would say the same.
pub fn as_lines(table: &Table) -> Option<Vec<Line>> {
    let (mut lines, mut fitting) = (Vec::new(), 0);
    for row in &table.rows[1..] {
        let Some((head, tokens, rule)) = of_row(row) else { continue };
        fitting += usize::from(rule.text.split('→').next()?.trim_end().ends_with(head));
        for token in pattern!(r"(?:,| /) +").split(tokens) {
            lines.push(Line::new(rule.line, format!("M[{head}, {token}] = {}", rule.text)));
        }
    }
    (lines.len() > 1 && fitting * 3 > (table.rows.len() - 1) * 2).then_some(lines)
}

/// The nonterminal, its lookaheads and its rule, in three cells or after `M[A, a]`.
fn of_row(row: &[Cell]) -> Option<(&str, &str, &Cell)> {
    let (head, tokens, rule) = match row {
        [head, tokens, rule] => (head.text.as_str(), tokens.text.as_str(), rule),
        [place, rule] => {
            let found =
                pattern!(r"^\pL*[\[(]\s*([^\s,]+)\s*,\s*(.+?)\s*[\])]$").captures(&place.text)?;
            let [head, tokens] = found.extract().1;
            (head, tokens, rule)
        }
        _ => return None,
    };
    let is_cell = !head.is_empty() && !tokens.is_empty() && !tokens.contains(['→', '{']);
    (is_cell && rule.text.contains('→')).then_some((head, tokens, rule))
}
