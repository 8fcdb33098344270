//! The items of a LALRPOP file: its header, rules, `match` blocks and `extern` block.

use super::alternative::alternative;
use super::attribute::Attributes;
use super::scan::{self, eat, eat_keyword, expect};
use super::syntax::{Definition, ExternToken, File, MatchEntry, TokenName};
use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::notation::ast::cursor::Cursor;

pub fn parse(source: &Source, limits: &Limits) -> Result<File> {
    let cursor = &mut Cursor::new(source, limits);
    let mut file = header(cursor)?;
    loop {
        skip_imports(cursor)?;
        let start = cursor.at;
        if cursor.peek().is_none() {
            return Ok(file);
        } else if eat_keyword(cursor, "match")? {
            refuse_second_lexer(&file, cursor, start)?;
            file.match_blocks = match_blocks(cursor)?;
        } else if eat_keyword(cursor, "extern")? {
            extern_block(cursor, &mut file)?;
        } else {
            definition(cursor, &mut file)?;
        }
    }
}

/// All up to the `;` after `grammar`.
fn header(cursor: &mut Cursor<'_>) -> Result<File> {
    while eat(cursor, "#![")? {
        scan::skip_code(cursor)?;
        expect(cursor, "]")?;
    }
    skip_imports(cursor)?;
    // None of these changes which grammars LALRPOP takes: `#[LALR]` no longer has an effect.
    let known = ["LALR", "table_driven", "recursive_ascent", "test_all"];
    Attributes::read(cursor, &known)?;
    if !eat_keyword(cursor, "grammar")? {
        let help = "a LALRPOP file has `grammar;` before its rules";
        return Err(cursor.expected("`grammar`").help(help).into());
    }
    scan::skip_gap(cursor)?;
    let has_parameters =
        cursor.sees("<") || cursor.sees("(") || scan::sees_keyword(cursor, "where");
    if has_parameters {
        scan::skip_type(cursor, ";=")?;
    }
    expect(cursor, ";")?;
    Ok(File { has_parameters, ..File::default() })
}

fn skip_imports(cursor: &mut Cursor<'_>) -> Result<()> {
    while eat_keyword(cursor, "use")? {
        scan::skip_code(cursor)?;
        expect(cursor, ";")?;
    }
    Ok(())
}

fn definition(cursor: &mut Cursor<'_>, file: &mut File) -> Result<()> {
    let attributes = Attributes::read(cursor, &["inline", "cfg"])?;
    let is_public = eat_keyword(cursor, "pub")?;
    let is_restricted = is_public && eat(cursor, "(")?;
    if is_restricted {
        scan::skip_code(cursor)?;
        expect(cursor, ")")?;
    }
    scan::skip_gap(cursor)?;
    let start = cursor.at;
    let name = scan::name(cursor, "the name of a rule")?;
    let span = cursor.since(start);
    let mut parameters = Vec::new();
    if cursor.eat("<") {
        parameters = scan::list(cursor, ">", |cursor| scan::name(cursor, "a parameter"))?;
    }
    if eat(cursor, ":")? {
        scan::skip_type(cursor, "=;{")?;
    }
    expect(cursor, "=")?;
    let mut read_alternative =
        |cursor: &mut Cursor<'_>| alternative(cursor, &mut file.conditionals);
    let is_braced = eat(cursor, "{")?;
    let alternatives = if is_braced {
        scan::list(cursor, "}", read_alternative)?
    } else {
        vec![read_alternative(cursor)?]
    };
    if !eat(cursor, ";")? && !is_braced {
        return Err(cursor.expected("`;`").into());
    }
    if attributes.is_enabled(cursor, &mut file.conditionals) {
        let alternatives = alternatives.into_iter().flatten().collect();
        let is_inline = attributes.has("inline");
        let definition = Definition {
            name,
            span,
            parameters,
            is_public,
            is_exported: is_public && !is_restricted,
            is_inline,
            alternatives,
        };
        file.definitions.push(definition);
    }
    Ok(())
}

fn refuse_second_lexer(file: &File, cursor: &Cursor<'_>, start: usize) -> Result<()> {
    if file.match_blocks.is_empty() && file.extern_tokens.is_none() {
        return Ok(());
    }
    let error = Diagnostic::error("the tokens are declared already").at(cursor.since(start));
    Err(error.help("a file has one `match`, or one `enum` in `extern`").into())
}

fn match_blocks(cursor: &mut Cursor<'_>) -> Result<Vec<Vec<MatchEntry>>> {
    let mut blocks = Vec::new();
    while blocks.is_empty() || eat_keyword(cursor, "else")? {
        expect(cursor, "{")?;
        blocks.push(scan::list(cursor, "}", match_entry)?);
    }
    Ok(blocks)
}

fn match_entry(cursor: &mut Cursor<'_>) -> Result<MatchEntry> {
    if eat_keyword(cursor, "_")? {
        return Ok(MatchEntry::Rest);
    }
    let start = cursor.at;
    let pattern =
        scan::literal(cursor)?.ok_or_else(|| cursor.expected("a string, a regex or `_`"))?;
    let span = cursor.since(start);
    let token = if !eat(cursor, "=>")? {
        Some(pattern.clone())
    } else if eat(cursor, "{")? {
        expect(cursor, "}")?;
        None
    } else {
        Some(token_name(cursor)?)
    };
    Ok(MatchEntry::Pattern { pattern, token, span })
}

fn token_name(cursor: &mut Cursor<'_>) -> Result<TokenName> {
    match scan::literal(cursor)? {
        Some(literal) => Ok(literal),
        None => Ok(TokenName::Bare(scan::name(cursor, "a token")?)),
    }
}

fn extern_block(cursor: &mut Cursor<'_>, file: &mut File) -> Result<()> {
    expect(cursor, "{")?;
    while !eat(cursor, "}")? {
        let start = cursor.at;
        if eat_keyword(cursor, "type")? {
            scan::skip_type(cursor, ";{}")?;
            expect(cursor, ";")?;
        } else if eat_keyword(cursor, "enum")? {
            refuse_second_lexer(file, cursor, start)?;
            scan::skip_type(cursor, ";{}")?;
            expect(cursor, "{")?;
            let tokens = scan::list(cursor, "}", |cursor| extern_token(cursor, file))?;
            file.extern_tokens = Some(tokens.into_iter().flatten().collect());
        } else {
            return Err(cursor.expected("`type`, `enum` or `}`").into());
        }
    }
    Ok(())
}

/// `None` if `#[cfg]` leaves it out.
fn extern_token(cursor: &mut Cursor<'_>, file: &mut File) -> Result<Option<ExternToken>> {
    let attributes = Attributes::read(cursor, &["cfg"])?;
    let start = cursor.at;
    let name = token_name(cursor)?;
    let span = cursor.since(start);
    expect(cursor, "=>")?;
    let pattern = cursor.rest();
    scan::skip_code(cursor)?;
    let pattern = &pattern[..pattern.len() - cursor.rest().len()];
    let has_value = pattern.split(['\'', '"']).step_by(2).any(|code| code.contains('<'));
    let is_enabled = attributes.is_enabled(cursor, &mut file.conditionals);
    Ok(is_enabled.then_some(ExternToken { name, has_value, span }))
}
