//! Keys as one offline page: each line with its verdict, and each grammar as it was assembled.
//!
//! The page has no script. Every text from a key passes through [`text`].

use std::collections::BTreeMap;

use super::file::File;
use crate::base::wording::count;
use crate::key::{AssembledGrammar, Checked, Claim, LineStatus, LineStatuses, SourceLine, Status};
use crate::report::page::{POLICY, text};

/// Stands at the top of the page, so that it is not taken for a key itself.
pub const GENERATOR: &str = "<meta name=\"generator\" content=\"sentential key check\">";

pub fn html(files: &[File]) -> String {
    let title = match files {
        [file] => text(&file.name),
        _ => count(files.len(), "key"),
    };
    let (mut index, mut main) = (String::new(), String::new());
    for (number, file) in files.iter().enumerate() {
        let (id, name) = (format!("key{number}"), text(&file.name));
        let body = match &file.outcome {
            Ok(checked) => Section::new(&id, file, checked).html(),
            Err(error) => {
                let reasons = error.diagnostics().iter().map(|reason| text(&reason.message));
                format!(
                    "<p class=\"bad\"><strong>Not read:</strong> {}</p>\n",
                    reasons.collect::<String>()
                )
            }
        };
        let mut heading = String::new();
        if files.len() > 1 {
            let tally = tally(std::slice::from_ref(file));
            index += &format!("<li><a href=\"#{id}\">{name}</a> {tally}</li>\n");
            heading = format!("<h2>{name}</h2>\n");
        }
        main += &format!("<section id=\"{id}\">\n{heading}{body}</section>\n");
    }
    format!(
        include_str!("key.html"),
        generator = GENERATOR,
        policy = POLICY,
        title = title,
        style = concat!(include_str!("../page/page.css"), include_str!("key.css")),
        tally = tally(files),
        index = index,
        main = main,
        version = env!("CARGO_PKG_VERSION"),
    )
}

fn tally(files: &[File]) -> String {
    let sum = |number: &dyn Fn(&File) -> usize| files.iter().map(number).sum::<usize>();
    let counts = [
        ("good", "right", sum(&|file| file.count_new(Status::Right))),
        ("bad", "wrong", sum(&|file| file.count_new(Status::Wrong))),
        ("caution", "unread", sum(&|file| file.count_new(Status::Unread))),
        ("", "known", sum(&|file| file.comparison.accepted.len())),
        ("bad", "lost", sum(&|file| file.comparison.lost.len())),
        ("bad", "unreadable", sum(&|file| usize::from(file.outcome.is_err()))),
    ];
    let mut parts = Vec::new();
    for (tone, word, number) in counts.into_iter().filter(|&(.., number)| number > 0) {
        parts.push(format!("<span class=\"{tone}\"><strong>{number} {word}</strong></span>"));
    }
    if !files.iter().any(File::is_judged) {
        parts.push("<span class=\"caution\"><strong>nothing was checked</strong></span>".into());
    }
    parts.join(", ")
}

/// A message, with what it quotes between backquotes set as code.
fn with_code(message: &str) -> String {
    let parts: Vec<_> = message.split('`').map(text).collect();
    if parts.len().is_multiple_of(2) {
        return text(message);
    }
    let pair = |pair: &[String]| match pair {
        [words, code] => format!("{words}<code>{code}</code>"),
        last => last.concat(),
    };
    parts.chunks(2).map(pair).collect()
}

/// The class of a line, and the words in its margin.
fn label(mark: LineStatus) -> (&'static str, &'static str) {
    match mark {
        LineStatus::NoClaim => ("none", "not a claim"),
        LineStatus::Grammar => ("grammar", "grammar"),
        LineStatus::Checked => ("checked", "checked"),
        LineStatus::Right => ("right", "✓ right"),
        LineStatus::Unread => ("unread", "? unread"),
        LineStatus::Wrong => ("wrong", "✗ wrong"),
    }
}

/// One key.
struct Section<'a> {
    id: &'a str,
    file: &'a File,
    checked: &'a Checked,
    marks: LineStatuses,
    /// What is said beside each line, as HTML.
    reasons: BTreeMap<usize, Vec<String>>,
}

impl<'a> Section<'a> {
    fn new(id: &'a str, file: &'a File, checked: &'a Checked) -> Self {
        let marks = LineStatuses::new(checked);
        let mut section = Self { id, file, checked, marks, reasons: BTreeMap::new() };
        for lost in &file.comparison.lost {
            let reason = format!("<b>Lost:</b> {}", file.lost_message(lost));
            section.add(*lost.start(), "wrong", &reason);
        }
        for (claim, is_known) in file.claims_and_known() {
            section.add(claim.line, claim.status.key(), &section.reason(claim, is_known));
        }
        for (line, what) in &checked.passed_over {
            section.add(*line, "none", &text(what));
        }
        section
    }

    fn add(&mut self, line: usize, class: &str, reason: &str) {
        // A workbook has no line for an empty row.
        let next = self.checked.source.range(line..=usize::MAX).first();
        let line = next.or(self.checked.source.lines.last()).map_or(line, |line| line.number);
        self.reasons.entry(line).or_default().push(format!("<p class=\"{class}\">{reason}</p>"));
    }

    fn link(&self, line: usize) -> String {
        format!("<a href=\"#{}-{line}\">line {}</a>", self.id, self.file.shown(line))
    }

    fn reason(&self, claim: &Claim, is_known: bool) -> String {
        let mut reason = if is_known { "<b>Known:</b> ".to_owned() } else { String::new() };
        reason += &with_code(&self.file.message(&claim.message));
        if let Some(line) = claim.grammar {
            reason += &format!(" <small>grammar at {}</small>", self.link(line));
        }
        reason
    }

    fn html(&self) -> String {
        let mut grammars = BTreeMap::<_, String>::new();
        for grammar in &self.checked.grammars {
            *grammars.entry(grammar.end_line).or_default() += &self.grammar(grammar);
        }
        let (mut rows, mut above) = (String::new(), LineStatus::NoClaim);
        for line in &self.checked.source.lines {
            rows += &self.row(line, above);
            rows += grammars.get(&line.number).map_or("", String::as_str);
            above = self.marks.of(line.number);
        }
        format!(
            "{}<table class=\"key\">\n<thead><tr><th>Line</th><th>Verdict</th><th>Text</th>\
             <th>Reason</th></tr></thead>\n<tbody>\n{rows}</tbody>\n</table>\n",
            self.findings()
        )
    }

    /// Links to the lines that need attention.
    fn findings(&self) -> String {
        let new = |status| {
            let claims = self.file.claims_and_known();
            let own = claims.filter(|(claim, is_known)| claim.status == status && !is_known);
            own.map(|(claim, _)| claim.line).collect::<Vec<_>>()
        };
        let lost = self.file.comparison.lost.iter().map(|lines| *lines.start()).collect();
        let kinds = [
            ("bad", "Wrong", new(Status::Wrong)),
            ("bad", "Lost", lost),
            ("caution", "Unread", new(Status::Unread)),
        ];
        let mut html = String::new();
        for (tone, word, mut lines) in kinds.into_iter().filter(|(.., lines)| !lines.is_empty()) {
            lines.dedup();
            let links: Vec<_> = lines.into_iter().map(|line| self.link(line)).collect();
            html += &format!(
                "<p class=\"jump {tone}\"><strong>{word}:</strong> {}</p>\n",
                links.join(", ")
            );
        }
        html
    }

    fn row(&self, line: &SourceLine, above: LineStatus) -> String {
        let mark = self.marks.of(line.number);
        let (class, mut verdict) = label(mark);
        let mut reasons = match (self.reasons.get(&line.number), mark) {
            (Some(reasons), _) => reasons.concat(),
            (None, _) if mark == above => String::new(),
            (None, LineStatus::Checked) => {
                "<p>Right, or follows from a mistake on another line.</p>".to_owned()
            }
            (None, LineStatus::Unread) => {
                "<p>Part of a claim that was not read whole.</p>".to_owned()
            }
            (None, _) => String::new(),
        };
        let is_finding =
            matches!(mark, LineStatus::Wrong | LineStatus::Unread) && !reasons.is_empty();
        if let Some(place) = line.place.as_ref().filter(|_| is_finding) {
            reasons += &format!("<small>{}</small>", text(place));
        }
        if line.text.trim().is_empty() && reasons.is_empty() {
            verdict = "";
        }
        let source: Vec<_> = line.text.split('\t').map(text).collect();
        format!(
            "<tr id=\"{}-{}\" class=\"{class}\"><th>{}</th><td>{verdict}</td><td>{}</td><td>{reasons}</td></tr>\n",
            self.id,
            line.number,
            line.shown,
            source.join("\t"),
        )
    }

    /// The row below a grammar's last line.
    fn grammar(&self, grammar: &AssembledGrammar) -> String {
        let claims = self.checked.claims.iter().filter(|claim| claim.grammar == Some(grammar.line));
        let mut facts = vec![format!("Used for {}.", count(claims.count(), "verdict"))];
        if let Some(line) = grammar.laid_over {
            facts.push(format!("Its other rules are those of the grammar at {}.", self.link(line)));
        }
        if let Some(doubt) = &grammar.doubt {
            facts.push(format!("It may be misread: {}.", text(&self.file.message(doubt))));
        }
        let rules = match &grammar.rules {
            Ok(rules) => {
                let items = rules.iter().map(|rule| format!("<li>{}</li>", text(rule)));
                format!("<ul>{}</ul>", items.collect::<String>())
            }
            Err(reason) => {
                format!("<p class=\"unread\">It could not be read: {}</p>", text(reason))
            }
        };
        format!(
            "<tr class=\"assembled\"><td colspan=\"2\"></td><td colspan=\"2\"><figure><figcaption>\
             <b>The grammar at {}, as it was read.</b> {}</figcaption>{rules}</figure></td></tr>\n",
            self.link(grammar.line),
            facts.join(" "),
        )
    }
}
