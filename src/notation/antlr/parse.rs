//! An ANTLR file down to the bodies of its rules.

use rustc_hash::FxHashMap;

use super::body::Body;
use super::scan::{Scanned, Scanner, Word};
use super::syntax::{Atom, Code, File, FileKind, Rule, is_token_name};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::{Limit, Limits};
use crate::base::source::{Source, Span};
use crate::notation::ast::cursor::{Cursor, is_word};

/// Reads `grammar X;`.
pub fn declaration<'a>(source: &'a Source, limits: &'a Limits) -> Scanned<(Scanner<'a>, File)> {
    let mut scan = Scanner { cursor: Cursor::new(source, limits) };
    scan.skip()?;
    let (mut notes, mut ahead) = (Vec::new(), scan.cursor);
    if !["grammar", "lexer", "parser"].contains(&ahead.take_while(is_word)) {
        scan.cursor.skip_title(&mut notes);
        scan.skip()?;
    }
    let kind = if scan.keyword("lexer", is_word)? {
        FileKind::Lexer
    } else if scan.keyword("parser", is_word)? {
        FileKind::Parser
    } else {
        FileKind::Combined
    };
    if !scan.keyword("grammar", is_word)? {
        return Err(scan.cursor.expected("`grammar NAME;`"));
    }
    let name = scan.word("the grammar's name")?;
    scan.expect(";")?;
    let (imports, vocabulary, case_insensitive, tokens, modes, rules, code) = Default::default();
    Ok((
        scan,
        File {
            kind,
            name,
            imports,
            vocabulary,
            case_insensitive,
            tokens,
            modes,
            rules,
            code,
            notes,
        },
    ))
}

/// Reads all that comes before the rules.
#[cfg(feature = "cli")]
pub fn header(source: &Source, limits: &Limits) -> Scanned<File> {
    let (mut scan, mut file) = declaration(source, limits)?;
    while prequel(&mut scan, &mut file)? {}
    Ok(file)
}

pub fn file(source: &Source, limits: &Limits) -> Scanned<File> {
    let (mut scan, mut file) = declaration(source, limits)?;
    let (mut mode, mut lines) = (None, FxHashMap::default());
    while scan.cursor.peek().is_some() {
        if scan.keyword("mode", is_word)? {
            mode = Some(scan.word("the mode's name")?.text).filter(|name| name != "DEFAULT_MODE");
            file.modes.extend(mode.clone());
            scan.expect(";")?;
        } else if !prequel(&mut scan, &mut file)? {
            let rule = rule(&mut scan, mode.clone(), &mut file.notes)?;
            let Word { text, span } = rule.name.clone();
            if let Some(line) = lines.insert(text.clone(), span.line()) {
                return Err(Diagnostic::error(format!(
                    "`{text}` is defined already, on line {line}"
                ))
                .at(span));
            }
            file.rules.push(rule);
            limits.allow(Limit::Rules, file.rules.len(), source.name())?;
        }
    }
    Ok(file)
}

/// Takes options, imports, tokens, channels or a named action, if one of them stands here.
fn prequel(scan: &mut Scanner<'_>, file: &mut File) -> Scanned<bool> {
    if let Some(options) = scan.options()? {
        for (name, value) in options {
            match name.text.as_str() {
                "tokenVocab" => file.vocabulary = Some(value),
                "caseInsensitive" => file.case_insensitive = value.text == "true",
                // A base class can make any tokens it likes.
                "superClass" if file.kind == FileKind::Lexer => {
                    file.code.push((Code::Lexer, value.span))
                }
                "superClass" => file.code.push((Code::ParserData, value.span)),
                _ => {}
            }
        }
    } else if scan.keyword("import", is_word)? {
        loop {
            let name = scan.word("the name of a grammar")?;
            file.imports.push(if scan.eat("=")? {
                scan.word("the name of a grammar")?
            } else {
                name
            });
            if !scan.eat(",")? {
                break scan.expect(";")?;
            }
        }
    } else if scan.keyword("tokens", |c| c == '{')? {
        file.tokens.extend(names(scan)?);
    } else if scan.keyword("channels", |c| c == '{')? {
        names(scan)?;
    } else if let Some((scope, name, code)) = scan.named_action()? {
        let lexical = scope.map_or(file.kind == FileKind::Lexer, |scope| scope == "lexer");
        if name == "members" {
            file.code.push((if lexical { Code::Lexer } else { Code::ParserData }, code));
        }
    } else {
        return Ok(false);
    }
    Ok(true)
}

/// `{ A, B }`
fn names(scan: &mut Scanner<'_>) -> Scanned<Vec<Word>> {
    let mut names = Vec::new();
    scan.expect("{")?;
    while !scan.eat("}")? {
        names.push(scan.word("a name")?);
        scan.eat(",")?;
    }
    Ok(names)
}

fn rule(
    scan: &mut Scanner<'_>,
    mode: Option<String>,
    notes: &mut Vec<Diagnostic>,
) -> Scanned<Rule> {
    for access in ["public", "private", "protected"] {
        scan.keyword(access, is_word)?;
    }
    let fragment = scan.keyword("fragment", is_word)?;
    let name = scan.word("a rule")?;
    let lexical = is_token_name(&name.text);
    let mut case_insensitive = None;
    let mut code = Vec::new();
    while !scan.eat(":")? {
        if let Some(options) = scan.options()? {
            let option = options.into_iter().find(|(name, _)| name.text == "caseInsensitive");
            case_insensitive = option.map(|(_, value)| value.text == "true").or(case_insensitive);
        } else if let Some((_, _, action)) = scan.named_action()? {
            code.push((Code::ParserAction, action));
        } else if scan.keyword("throws", is_word)? {
            while scan.value().is_ok() && scan.eat(",")? {}
        } else {
            scan.keyword("returns", |c| c == '[')?;
            scan.keyword("locals", |c| c == '[')?;
            scan.code(b'[')?
                .ok_or_else(|| scan.cursor.expected(&format!("`:` after `{}`", name.text)))?;
        }
    }
    let bare = scan.at_literal();
    let alternatives = Body { scan, lexical, code: &mut code, notes }.alternatives()?;
    if !scan.eat(";")? {
        let error = scan.cursor.expected(&format!("`;` at the end of `{}`", name.text));
        let old = ["->", "^", "!", "=>"].iter().any(|mark| scan.cursor.sees(mark));
        return Err(if old {
            error.help("this looks like ANTLR 3, and only ANTLR 4 is read")
        } else {
            error
        });
    }
    while scan.keyword("catch", |c| c == '[')? || scan.keyword("finally", |c| c == '{')? {
        scan.code(b'[')?;
        code.extend(scan.code(b'{')?.map(|handler| (Code::ParserAction, handler)));
    }
    let literal = match &alternatives[..] {
        [only] if bare && lexical && !fragment => only.body.as_atom(),
        _ => None,
    };
    let literal = if let Some(Atom::Literal(text)) = literal { Some(text.clone()) } else { None };
    Ok(Rule { name, alternatives, fragment, mode, case_insensitive, literal, code })
}

impl Scanner<'_> {
    /// `options { name = value; }`
    pub fn options(&mut self) -> Scanned<Option<Vec<(Word, Word)>>> {
        if !self.keyword("options", |c| c == '{')? {
            return Ok(None);
        }
        let mut options = Vec::new();
        self.expect("{")?;
        while !self.eat("}")? {
            let name = self.word("the name of an option")?;
            self.expect("=")?;
            options.push((name, self.value()?));
            self.expect(";")?;
        }
        Ok(Some(options))
    }

    /// An option's value. Of a path or a qualified name, only the last part counts.
    pub fn value(&mut self) -> Scanned<Word> {
        let start = self.cursor.at;
        let text = if self.at_literal() {
            let path: String = self.literal()?.into_iter().filter_map(char::from_u32).collect();
            path.rsplit(['/', '\\']).next().unwrap_or_default().to_owned()
        } else if self.code(b'{')?.is_some() {
            String::new()
        } else {
            let mut word = self.word("a value")?;
            while self.eat(".")? {
                word = self.word("a name")?;
            }
            word.text
        };
        Ok(Word { text, span: self.cursor.since(start) })
    }

    /// `@scope::name { … }`
    pub fn named_action(&mut self) -> Scanned<Option<(Option<String>, String, Span)>> {
        if !self.eat("@")? {
            return Ok(None);
        }
        let first = self.word("the name of an action")?;
        let (scope, name) = if self.eat("::")? {
            (Some(first.text), self.word("the name of an action")?)
        } else {
            (None, first)
        };
        let code = self.code(b'{')?.ok_or_else(|| self.cursor.expected("`{`"))?;
        let span = code.source().span(name.span.range().start..code.range().end);
        Ok(Some((scope, name.text, span)))
    }
}
