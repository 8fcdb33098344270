//! The three sections of a flex file.

use super::c::token::quoted_length;
use super::pattern::{Matcher, Patterns};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::Limits;
use crate::base::source::{Source, Span};

pub struct Condition<'a> {
    pub name: &'a str,
    pub is_inclusive: bool,
}

pub struct Rule<'a> {
    /// The numbers of its start conditions. `None` if it names none.
    pub conditions: Option<Vec<usize>>,
    /// `None` for `<<EOF>>`.
    pub matcher: Option<Matcher>,
    pub action: &'a str,
    pub span: Span,
    /// flex 2.6 does not note whether a line starts, in an action that `|` shares with a `$` rule.
    pub is_miscompiled: bool,
}

#[derive(Default)]
pub struct File<'a> {
    /// `INITIAL` first.
    pub conditions: Vec<Condition<'a>>,
    pub rules: Vec<Rule<'a>>,
    pub is_caseless: bool,
    /// `%option nodefault`: a byte that no rule matches is an error, and is not skipped.
    pub jams: bool,
    /// The code of the first section.
    pub prologue: String,
    /// The code before the first rule, which runs at each call of `yylex`.
    pub entry: String,
    pub epilogue: &'a str,
}

impl File<'_> {
    pub fn condition(&self, name: &str) -> Option<usize> {
        self.conditions.iter().position(|condition| condition.name == name)
    }

    pub fn applies(&self, rule: &Rule<'_>, condition: usize) -> bool {
        match &rule.conditions {
            Some(named) => named.contains(&condition),
            None => rule.matcher.is_none() || self.conditions[condition].is_inclusive,
        }
    }
}

pub fn read<'a>(source: &'a Source, limits: &Limits, notes: &mut Vec<Diagnostic>) -> File<'a> {
    let conditions = vec![Condition { name: "INITIAL", is_inclusive: true }];
    let file = File { conditions, ..File::default() };
    let mut reader = Reader { source, at: 0, file, patterns: Patterns::new(limits), notes };
    reader.definitions();
    reader.entry_code();
    reader.rules();
    let mut file = reader.file;
    file.is_caseless = reader.patterns.is_caseless;
    share_actions(&mut file.rules);
    file
}

/// Gives each rule whose action is `|` that of the next.
fn share_actions(rules: &mut [Rule<'_>]) {
    let has_anchors = rules.iter().flat_map(|rule| &rule.matcher).any(|it| it.at_line_start);
    for group in rules.chunk_by_mut(|rule, _| rule.action.starts_with('|')) {
        let (action, mut is_miscompiled) = (group[group.len() - 1].action, false);
        for context in group[1..].iter_mut().filter_map(|it| it.matcher.as_mut()?.context.as_mut())
        {
            // flex then looks for the trailing context in another way.
            context.is_rigid = false;
            is_miscompiled |= context.is_line_end && has_anchors;
        }
        for rule in group {
            rule.action = action;
            rule.is_miscompiled = is_miscompiled;
        }
    }
}

struct Reader<'a, 'n> {
    source: &'a Source,
    at: usize,
    file: File<'a>,
    patterns: Patterns<'a>,
    notes: &'n mut Vec<Diagnostic>,
}

impl<'a> Reader<'a, '_> {
    fn rest(&self) -> &'a str {
        &self.source.text()[self.at..]
    }

    /// Takes the rest of the line and its line break.
    fn line(&mut self) -> &'a str {
        self.through("\n")
    }

    /// Takes the text up to and with `closer`, and gives it without.
    fn through(&mut self, closer: &str) -> &'a str {
        let rest = self.rest();
        let length = rest.find(closer).unwrap_or(rest.len());
        self.at += rest.len().min(length + closer.len());
        &rest[..length]
    }

    fn skip_blanks(&mut self) {
        self.at += self.rest().len() - self.rest().trim_start_matches([' ', '\t']).len();
    }

    /// Takes a `%{ … %}` block or an indented line, and gives its code.
    fn code(&mut self) -> Option<&'a str> {
        let rest = self.rest();
        if rest.starts_with("%{") {
            self.at += 2;
            let code = self.through(if rest.contains("\n%}") { "\n%}" } else { "%}" });
            self.line();
            Some(code)
        } else if rest.trim_start_matches([' ', '\t']).starts_with("/*") {
            self.through("*/");
            Some(self.line())
        } else {
            rest.starts_with([' ', '\t', '\n']).then(|| self.line())
        }
    }

    fn definitions(&mut self) {
        while !self.rest().is_empty() {
            if let Some(code) = self.code() {
                self.file.prologue.extend([code, "\n"]);
            } else if self.rest().starts_with("%top") {
                self.at += self.rest().find('{').unwrap_or(self.rest().len());
                let block = &self.rest()[..action_length(self.rest())];
                self.at += block.len();
                let code = block.trim_end().strip_prefix('{').and_then(|it| it.strip_suffix('}'));
                self.file.prologue.extend([code.unwrap_or(""), "\n"]);
            } else {
                let line = self.line();
                if line.starts_with("%%") {
                    return;
                }
                self.declaration(line);
            }
        }
    }

    fn declaration(&mut self, line: &'a str) {
        let Some((keyword, rest)) = line.split_once([' ', '\t']) else { return };
        let words = rest.split("/*").next().unwrap_or("").split_whitespace();
        match keyword.to_ascii_lowercase().as_bytes() {
            b"%option" => words.for_each(|word| self.option(word)),
            [b'%', kind @ (b's' | b'x'), ..] => {
                for name in words.take_while(|word| !word.starts_with("//")) {
                    if self.file.condition(name).is_none() {
                        self.file.conditions.push(Condition { name, is_inclusive: *kind == b's' });
                    }
                }
            }
            [b'%', ..] => {}
            _ => self.patterns.define(keyword, rest),
        }
    }

    fn option(&mut self, word: &str) {
        let (name, is_on) = word.strip_prefix("no").map_or((word, true), |name| (name, false));
        match name {
            "caseless" | "case-insensitive" => self.patterns.is_caseless = is_on,
            "caseful" | "case-sensitive" => self.patterns.is_caseless = !is_on,
            "default" => self.file.jams = !is_on,
            "lex-compat" => self.patterns.is_lex = is_on,
            "posix-compat" => self.patterns.is_posix = is_on,
            _ => {}
        }
    }

    fn entry_code(&mut self) {
        while let Some(code) = self.code() {
            self.file.entry.extend([code, "\n"]);
        }
    }

    fn rules(&mut self) {
        // The start conditions of each open `<CONDITION>{`, with those of the scopes around it.
        let mut scopes: Vec<Vec<usize>> = Vec::new();
        while !self.rest().is_empty() {
            if self.rest().starts_with("%%") {
                self.line();
                self.file.epilogue = self.rest();
                return;
            }
            self.skip_blanks();
            let rest = self.rest();
            if rest.starts_with("%{") {
                self.through("%}");
            } else if rest.starts_with("/*") {
                self.through("*/");
            } else if rest.starts_with('}') && scopes.pop().is_some() {
                self.at += 1;
            } else if rest.is_empty() || rest.starts_with('\n') || rest.starts_with("//") {
                self.line();
            } else {
                let named = self.conditions();
                let all = match (scopes.last(), &named) {
                    (None, None) => None,
                    (outer, own) => Some(outer.into_iter().chain(own).flatten().copied().collect()),
                };
                if named.is_some() && opens_scope(self.rest()) {
                    self.through("{");
                    scopes.extend(all);
                } else {
                    self.rule(all);
                }
            }
        }
    }

    /// Takes a `<A,B>` if one stands here. A name that is not declared stands for no condition.
    fn conditions(&mut self) -> Option<Vec<usize>> {
        let rest = self.rest().strip_prefix('<').filter(|rest| !rest.starts_with('<'))?;
        let (list, _) = rest.split_once('>')?;
        if !list.chars().all(|c| c.is_alphanumeric() || c.is_whitespace() || "_-,*".contains(c)) {
            return None;
        }
        self.at += list.len() + 2;
        let mut conditions = Vec::new();
        for name in list.split(',').map(str::trim) {
            match name {
                "*" => conditions.extend(0..self.file.conditions.len()),
                "0" => conditions.push(0),
                _ => conditions.extend(self.file.condition(name)),
            }
        }
        Some(conditions)
    }

    fn rule(&mut self, conditions: Option<Vec<usize>>) {
        let (start, rest) = (self.at, self.rest());
        let read = match rest.strip_prefix("<<EOF>>") {
            Some(after) => Ok((None, rest.len() - after.len())),
            None => self.patterns.rule(rest).map(|(matcher, length)| (Some(matcher), length)),
        };
        let (matcher, length) = match read {
            Ok(read) => read,
            Err(error) => {
                let line = self.line();
                return self.notes.push(error.at(self.source.span(start..start + line.len())));
            }
        };
        self.at += length;
        self.skip_blanks();
        let action = if self.rest().starts_with("%{") {
            self.at += 2;
            self.through("%}")
        } else {
            let action = &self.rest()[..action_length(self.rest())];
            self.at += action.len();
            action
        };
        let span = self.source.span(start..start + length);
        self.file.rules.push(Rule { conditions, matcher, action, span, is_miscompiled: false });
    }
}

/// Whether a brace here opens a scope, and not the name of a definition.
fn opens_scope(text: &str) -> bool {
    let after = text.trim_start().strip_prefix('{');
    after.is_some_and(|after| {
        let name = after.trim_start_matches(|c: char| c.is_alphanumeric() || "_-".contains(c));
        name.len() == after.len() || !name.starts_with('}')
    })
}

/// An action runs to the end of the line on which its braces close.
fn action_length(text: &str) -> usize {
    let (mut at, mut depth) = (0, 0_usize);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        match first {
            '\n' if depth == 0 => break,
            '{' => depth += 1,
            '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        at += match first {
            '/' if rest.starts_with("/*") => rest[2..].find("*/").map_or(rest.len(), |end| end + 4),
            '/' if rest.starts_with("//") => rest.find('\n').unwrap_or(rest.len()),
            '"' | '\'' => quoted_length(rest).unwrap_or(1),
            _ => first.len_utf8(),
        };
    }
    at
}
