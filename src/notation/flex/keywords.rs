//! Keyword tables: source files that pair words with tokens.

use super::c::Code;
use super::c::token::{self, Token};
use super::codes::Codes;
use crate::base::source::{Source, Span};

/// Parts of the names of functions that compare or fold without regard to case, and with.
const FOLDING: [&str; 7] = ["casecmp", "icmp", "lower", "upper", "downcase", "upcase", "nocase"];
const EXACT: [&str; 5] = ["strcmp", "strncmp", "memcmp", "map", "unordered_map"];

/// Whether code that compares words ignores their case, if its calls tell.
pub fn case_of(code: &[Token]) -> Option<bool> {
    let used = code.windows(2).filter(|pair| ["(", "<", ")", ","].contains(&&*pair[1]));
    let names: Vec<_> = used
        .map(|pair| &*pair[0])
        .filter(|it| token::is_name(it) && !token::is_capitals(it))
        .collect();
    let folds = |name: &&str| {
        !name.starts_with("is") && FOLDING.iter().any(|part| name.to_lowercase().contains(part))
    };
    if names.iter().any(folds) {
        Some(true)
    } else {
        names.iter().any(|it| EXACT.contains(it)).then_some(false)
    }
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub word: String,
    /// `None` if the entry names no token of the grammar.
    pub code: Option<Code>,
    pub span: Option<Span>,
}

#[derive(Clone, Debug, Default)]
pub struct Table {
    pub entries: Vec<Entry>,
    /// Whether words match in any case, if the table's own file tells.
    pub is_caseless: Option<bool>,
}

impl Table {
    pub fn codes(&self) -> Vec<Code> {
        self.entries.iter().filter_map(|entry| entry.code).collect()
    }

    /// Reads a gperf file, if this is one.
    pub fn of_gperf(source: &Source, codes: &Codes) -> Option<Self> {
        let mut lines = source.lines().skip_while(|(_, line)| !line.starts_with("%%"));
        lines.next()?;
        let mut entries = Vec::new();
        for (offset, line) in lines.take_while(|(_, line)| !line.starts_with("%%")) {
            if line.trim().is_empty() || line.starts_with('#') {
                continue;
            }
            let quoted = line.starts_with('"').then(|| token::quoted_length(line)).flatten();
            let (word, fields) = line.split_at(quoted.or_else(|| line.find(','))?);
            let fields = token::tokens(fields.trim_start().strip_prefix(',')?);
            if fields.iter().any(|field| ["return", ";"].contains(&&**field)) {
                return None;
            }
            entries.push(Entry {
                word: quoted
                    .and_then(|_| token::content(word))
                    .unwrap_or_else(|| word.trim().to_owned()),
                code: fields.iter().find_map(|field| codes.of_any_name(field)),
                span: Some(source.span(offset..offset + word.len())),
            });
        }
        let is_caseless = Some(source.lines().any(|(_, line)| line.starts_with("%ignore-case")));
        Some(Self { entries, is_caseless }).filter(|table| !table.codes().is_empty())
    }

    /// Reads the entries of C or the like, such as `{"if", IF}`, `KEYWORD("if", IF)` or
    /// `words["if"] = IF;`.
    pub fn of_code(source: &Source, codes: &Codes) -> Self {
        let (code, located) = (source.text(), token::located(source.text()));
        let ends_entry = |before: &(usize, Token), after: &(usize, Token)| match &*before.1 {
            "}" | ";" => true,
            ")" => token::is_name(&after.1) && &*after.1 != "return",
            "," | "(" | "{" | "=" | ":" => false,
            _ => code[before.0..after.0].contains('\n'),
        };
        let mut entries = Vec::new();
        for entry in located.chunk_by(|before, after| !ends_entry(before, after)) {
            let words: Vec<_> = entry.iter().filter(|(_, it)| it.starts_with('"')).collect();
            let Some(&&(first, _)) = words.first() else { continue };
            let named = entry.iter().filter_map(|(at, name)| Some((*at, codes.of_any_name(name)?)));
            let (before, after): (Vec<_>, Vec<_>) = named.partition(|&(at, _)| at < first);
            // An array may list several pairs in one pair of braces.
            let pairs = if after.len() == words.len() { words.len() } else { 1 };
            for (index, (at, word)) in words.into_iter().take(pairs).enumerate() {
                let is_word =
                    |word: &String| !word.is_empty() && !word.contains(char::is_whitespace);
                entries.extend(token::content(word).filter(is_word).map(|content| Entry {
                    word: content,
                    code: after.get(index).or(before.last()).map(|&(_, code)| code),
                    span: Some(source.span(*at..at + word.len())),
                }));
            }
        }
        let names: Vec<_> = located.into_iter().map(|(_, token)| token).collect();
        Self { entries, is_caseless: case_of(&names) }
    }

    /// The entries of a scanner's own code that read `{"word", TOKEN`.
    pub fn within(source: &Source, codes: &Codes) -> Self {
        let mut entries = Vec::new();
        for window in token::located(source.text()).windows(4) {
            let [(_, open), (at, word), (_, comma), (_, name)] = window else { continue };
            if (&**open, &**comma) == ("{", ",")
                && word.starts_with('"')
                && let (Some(content), Some(code)) = (token::content(word), codes.of_name(name))
            {
                let span = Some(source.span(*at..at + word.len()));
                entries.push(Entry { word: content, code: Some(code), span });
            }
        }
        Self { entries, is_caseless: Some(false) }
    }
}
