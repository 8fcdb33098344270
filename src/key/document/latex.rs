//! The structure of LaTeX: tables, displays, headings, verbatim text and pictures.

use super::block::{Block, Cell, Line, Role, comment, push_table};
use super::diagram::Diagram;
use super::tex;
use super::tex::{Tex, argument, option};
use crate::key::text::{matching, pattern, tidy};

const TABLES: [&str; 9] = [
    "tabular",
    "tabular*",
    "tabularx",
    "tabulary",
    "longtable",
    "array",
    "tblr",
    "NiceTabular",
    "tabu",
];
const VERBATIM: [&str; 5] = ["verbatim", "Verbatim", "lstlisting", "minted", "alltt"];

/// Reads text without markup, from a given line on. Markdown holds LaTeX too, so it lends its own.
pub type Verbatim = fn(&str, usize, &mut Vec<Block>);

pub fn document(text: &str, verbatim: Verbatim, blocks: &mut Vec<Block>) {
    let mut tex = Tex::default();
    let text = tex.learn(&without_comments(text));
    let start = text.find("\\begin{document}").unwrap_or(0);
    let end = text[start..].find("\\end{document}").map_or(text.len(), |end| start + end);
    read(&text[start..end], 1 + line_breaks(&text[..start]), &tex, verbatim, blocks);
}

fn line_breaks(text: &str) -> usize {
    text.bytes().filter(|&byte| byte == b'\n').count()
}

/// Stands for a comment of ours until the line is read, and for nothing where another was.
const COMMENT: char = '\u{1}';

fn without_comments(text: &str) -> String {
    let mut verbatim = false;
    let line = |line: &str| {
        if VERBATIM.iter().any(|name| line.contains(&format!("{{{name}}}"))) {
            verbatim = line.contains("\\begin") && !line.contains("\\end");
        }
        let escaped =
            |at: usize| line[..at].bytes().rev().take_while(|&b| b == b'\\').count() % 2 == 1;
        match line.match_indices('%').map(|(at, _)| at).find(|&at| !verbatim && !escaped(at)) {
            Some(at) if comment(0, line[at..].trim_start_matches('%')).is_some() => {
                format!("{}{COMMENT}{}", &line[..at], line[at..].trim_start_matches('%'))
            }
            Some(at) => format!("{}{{}}", &line[..at]),
            None => line.to_owned(),
        }
    };
    text.split('\n').map(line).collect::<Vec<_>>().join("\n")
}

/// Reads some LaTeX that starts on a given line.
pub fn read(text: &str, mut line: usize, tex: &Tex, verbatim: Verbatim, blocks: &mut Vec<Block>) {
    let (mut from, mut searched) = (0, 0);
    while let Some(found) = pattern!(r"\\begin\s*\{([A-Za-z]+\*?)\}").captures_at(text, searched) {
        let (name, begin) = (&found[1], found.get_match());
        searched = begin.end();
        let special = TABLES.contains(&name)
            || VERBATIM.contains(&name)
            || ["tikzpicture", "comment", "forest"].contains(&name);
        if !special {
            continue;
        }
        let (body, after) = environment(&text[searched..], name);
        prose(&text[from..begin.start()], line, tex, blocks);
        line += line_breaks(&text[from..searched]);
        match name {
            "comment" | "forest" => {}
            "tikzpicture" => picture(body, line, tex, blocks),
            _ if TABLES.contains(&name) => table(name, body, line, tex, blocks),
            _ => {
                let skipped = body.find('\n').unwrap_or(0);
                verbatim(&body[skipped..], line, blocks);
            }
        }
        line += line_breaks(body);
        from = text.len() - after.len();
        searched = from;
    }
    prose(&text[from..], line, tex, blocks);
}

/// The body of an environment that has begun, and what follows its end.
fn environment<'a>(text: &'a str, name: &str) -> (&'a str, &'a str) {
    let mut depth = 0;
    for found in pattern!(r"\\(begin|end) *\{([A-Za-z]+\*?)\}").captures_iter(text) {
        match (&found[1], &found[2] == name) {
            ("begin", true) => depth += 1,
            (_, true) if depth > 0 => depth -= 1,
            (_, true) => {
                return (&text[..found.get_match().start()], &text[found.get_match().end()..]);
            }
            _ => {}
        }
    }
    (text, "")
}

fn prose(text: &str, first: usize, tex: &Tex, blocks: &mut Vec<Block>) {
    let heading =
        pattern!(r"\\(?:chapter|(?:sub)*section|(?:sub)?paragraph|frametitle|question|exercise)\b");
    let spans = pattern!(
        r"\$((?:\\.|[^$\\])+)\$|\\\((.+?)\\\)|(\\texttt\{(?:\\.|[^{}\\])*\}|\\verb\|[^|]*\|)"
    );
    for (number, source) in (first..).zip(text.split('\n')) {
        let (source, ours) = source.split_once(COMMENT).unwrap_or((source, ""));
        if source.trim().is_empty() && ours.is_empty() {
            blocks.push(Block::Line(Line::new(number, "")));
        }
        let role = match source {
            _ if heading.is_match(source) => Role::Heading,
            _ if source.contains("\\caption") => Role::Caption,
            _ => Role::Text,
        };
        let span = |found: regex::Captures<'_>| tidy(&tex.text(found.extract::<1>().1[0]));
        let mut spans: Vec<_> = spans.captures_iter(source).map(span).collect();
        let source = pattern!(r"\\item\b(?:\[([^\]]*)\])?").replace_all(source, r"\\ $1 ");
        for text in tex.text(&source).split('\n').map(tidy).filter(|text| !text.is_empty()) {
            let spans = spans.extract_if(.., |span| text.contains(span.as_str())).collect();
            blocks.push(Block::Line(Line { spans, role, ..Line::new(number, text) }));
        }
        blocks.extend(comment(number, ours));
    }
}

/// Of a picture, the nodes that hold rules or items, and the edges between them.
fn picture(body: &str, first: usize, tex: &Tex, blocks: &mut Vec<Block>) {
    let node = pattern!(r"\bnode\s*(?:\[[^\]]*\]\s*|\([^)]*\)\s*|at\s*)*\{");
    let (mut diagram, mut line, mut rest) = (Diagram::default(), first, body);
    // The node that the edges of a path start from, until the next is named.
    let mut from = "";
    while let Some(found) = node.find(rest) {
        let (before, open) = (&rest[..found.start()], found.end() - 1);
        line += line_breaks(&rest[..open]);
        let Some(close) = matching(&rest[open..], '{', '}') else { break };
        let content = rest[open + 1..open + close].replace("\\nodepart", "\\\\\\label");
        rest = &rest[open + close + 1..];
        let link = pattern!(concat!(
            r"(?:\(([\w-]+)(?:\.[\w ]+)?\)\s*(?:[-|]{2}\s*\+*\([^()]*[,:][^()]*\)\s*)*)?",
            r"(?:edge|to|--|-\||\|-)\s*(?:\[[^\]]*\]\s*)?$",
        ));
        // A path may pass through coordinates on its way.
        let target =
            pattern!(r"^(?:\s*\+*\([^()]*[,:][^()]*\)\s*[-|]{2})*\s*\(([\w-]*)(?:\.[\w ]+)?\)")
                .captures(rest);
        if let (Some(link), Some(target)) = (link.captures(before), target) {
            let same_path = if before.contains(';') { "" } else { from };
            from = link.get(1).map_or(same_path, |name| name.as_str());
            // A loop names no target.
            let to = if target[1].is_empty() { from } else { &target[1] };
            diagram.add_edge(line, from, &tex.text(&content), to);
            rest = &rest[target[0].len()..];
            line += line_breaks(&target[0]);
        } else {
            let name = pattern!(r"\(([\w-]+)\)").captures(found.as_str());
            let mut lines = Vec::new();
            prose(&content, line, tex, &mut lines);
            let lines = lines
                .into_iter()
                .filter_map(|block| if let Block::Line(line) = block { Some(line) } else { None });
            diagram.add_text(name.as_ref().map_or("", |name| &name[1]), lines);
        }
        line += line_breaks(&content);
    }
    diagram.push(blocks);
}

fn table(name: &str, body: &str, line: usize, tex: &Tex, blocks: &mut Vec<Block>) {
    let mut rest = body;
    option(&mut rest);
    if ["tabular*", "tabularx", "tabulary"].contains(&name) {
        argument(&mut rest);
    }
    let ruled = argument(&mut rest).contains('|') || rest.contains("\\hline");
    let line = line + line_breaks(&body[..body.len() - rest.len()]);
    if name == "array" && !ruled {
        return prose(rest, line, tex, blocks);
    }
    let (mut rows, mut captions) = (Vec::new(), Vec::new());
    for sources in rows_of(rest, line) {
        let mut row = Vec::new();
        for &(line, source) in &sources {
            let (source, ours) =
                source.split_once(COMMENT).map_or((source.to_owned(), ""), |(before, after)| {
                    let (ours, after) = after.split_once('\n').unwrap_or((after, ""));
                    (format!("{before}{after}"), ours)
                });
            blocks.extend(comment(line, ours));
            let text = tidy(&tex.text(&source));
            if source.contains("\\caption") {
                captions.push(Line { role: Role::Caption, ..Line::new(line, text) });
                continue;
            }
            let span = pattern!(r"\\multicolumn\s*\{?(\d{1,2})").captures(&source);
            let span = span.and_then(|found| found[1].parse().ok()).unwrap_or(1);
            row.extend(std::iter::repeat_n(Cell { line, text }, span));
        }
        rows.push(row);
    }
    blocks.extend(captions.into_iter().map(Block::Line));
    push_table(rows, blocks);
}

/// The source of each cell, with the line on which it ends.
fn rows_of(body: &str, mut line: usize) -> Vec<Vec<(usize, &str)>> {
    let (mut rows, mut row) = (Vec::new(), Vec::new());
    let (mut rest, mut from, mut depth) = (body, 0, 0usize);
    loop {
        let at = body.len() - rest.len();
        let next = rest.chars().next();
        rest = &rest[next.map_or(0, char::len_utf8)..];
        let name = if next == Some('\\') { tex::command_name(rest) } else { "" };
        rest = &rest[name.len()..];
        match (next, name) {
            (Some('{'), _) | (_, "begin") => depth += 1,
            (Some('}'), _) | (_, "end") => depth = depth.saturating_sub(1),
            _ => {}
        }
        let ends_row =
            next.is_none() || (depth == 0 && ["\\", "tabularnewline", "cr"].contains(&name));
        if ends_row || (depth == 0 && next == Some('&')) {
            let source = &body[from..at];
            let content =
                if source.trim().is_empty() && next.is_some() { source } else { source.trim_end() };
            row.push((line + line_breaks(content), source));
            line += line_breaks(source);
            if ends_row {
                tex::skip_spacing(&mut rest);
                rows.push(std::mem::take(&mut row));
            }
            from = body.len() - rest.len();
        }
        if next.is_none() {
            return rows;
        }
    }
}
