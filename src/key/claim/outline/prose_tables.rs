//! Reads tables of classes, of membership and of sentential forms.

use super::context::grammar_name;
use crate::key::document::block::{Cell, Line, Table};
use crate::key::text::pattern;
use crate::key::words;

/// A table of classes, of membership or of sentential forms, as the lines that would say the same.
pub fn as_lines(table: &Table) -> Option<Vec<Line>> {
    let (header, rows) = table.rows.split_first()?;
    let is_class = |text: &str| {
        pattern!(format!(r"(?i)^(?:¿?{is} )?(?:lalr|slr|clr|ll|lr)\b.{{0,5}}$", is = words::IS))
            .is_match(text)
    };
    let answers = |at: usize| {
        rows.iter().all(|row| {
            row[at].text.split([' ', ',']).next().is_some_and(|word| {
                words::truth(word).is_some() || words::ACCEPT.is(word) || words::ERROR.is(word)
            })
        })
    };
    let class = |name: &str, class: &str, answer: &Cell| {
        Line::new(
            answer.line,
            format!(
                "{} {}: {}",
                grammar_name(name).unwrap_or_default(),
                class.trim_end_matches('?'),
                answer.text
            ),
        )
    };
    let cells = || rows.iter().flat_map(|row| (0..row.len()).map(move |at| (row, at)));
    if let Some(at) = header.iter().position(|cell| words::FORM.occur_in(&cell.text)) {
        let step = |(index, row): (usize, &Vec<Cell>)| {
            let arrow = if index == 0 || row[at].text.starts_with('⇒') { "" } else { "⇒ " };
            let mut rules =
                row.iter().filter(|cell| cell.text.contains('→') && !cell.text.contains('⇒'));
            let rule = rules.next().filter(|_| !row[at].text.contains('→'));
            let remark = rule.map_or(String::new(), |rule| format!(" [{}]", rule.text));
            Line::new(row[at].line, format!("{arrow}{}{remark}", row[at].text))
        };
        let whole = rows.iter().any(|row| row[at].text.trim_start_matches('⇒').contains('⇒'));
        Some(if whole {
            rows.iter().map(|row| Line::new(row[at].line, &row[at].text)).collect()
        } else {
            rows.iter().enumerate().map(step).collect()
        })
    } else if (0..header.len()).any(|at| is_class(&header[at].text) && answers(at))
        && rows.iter().all(|row| rows.len() == 1 || grammar_name(&row[0].text).is_some())
    {
        Some(
            cells()
                .filter(|&(_, at)| is_class(&header[at].text))
                .map(|(row, at)| class(&row[0].text, &header[at].text, &row[at]))
                .collect(),
        )
    } else if rows.iter().any(|row| is_class(&row[0].text)) && header.len() > 1 && answers(1) {
        Some(
            cells()
                .filter(|&(row, at)| is_class(&row[0].text) && at > 0 && answers(at))
                .map(|(row, at)| class(&header[at].text, &row[0].text, &row[at]))
                .collect(),
        )
    } else {
        let at = (1..header.len()).find(|&at| {
            answers(at)
                && (words::MEMBERSHIP.occur_in(&header[at].text)
                    || words::LANGUAGE.occur_in(&header[at].text)
                    || words::WORD.is(&header[0].text))
        })?;
        let member = |row: &Vec<Cell>| {
            let word = row[at].text.split([' ', ',']).next().unwrap_or("");
            let holds = words::truth(word).unwrap_or(words::ACCEPT.is(word));
            let spans = vec![row[0].text.clone()];
            Line {
                spans,
                ..Line::new(
                    row[at].line,
                    format!("{} {} L", row[0].text, if holds { '∈' } else { '∉' }),
                )
            }
        };
        Some(rows.iter().map(member).collect())
    }
}
