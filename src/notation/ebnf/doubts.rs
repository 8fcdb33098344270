//! What reads as EBNF, and was probably meant otherwise.

use super::parse::File;
use crate::base::diagnostic::{Diagnostic, Doubt};
use crate::base::source::{Source, Span};
use crate::notation::ast::rules::{Atom, Production, leaves};
use crate::notation::ast::{Expr, Kind, excerpt};

pub fn find(source: &Source, file: &File) -> Vec<Diagnostic> {
    let rules = &file.productions;
    let mut doubts = Vec::from_iter(unescaped(rules));
    doubts.extend(file.described.iter().map(described));
    doubts.extend(file.numbered_comment.map(|at| numbered_comment(source.span(at..at + 1))));
    doubts.extend(rules.iter().find_map(empty_difference));
    doubts.extend(infix(rules));
    doubts
}

fn text_of(span: &Span) -> &str {
    &span.source().text()[span.range()]
}

/// The first class or string with `\n`, `\r` or `\t`, which are two characters each.
fn unescaped(rules: &[Production]) -> Option<Diagnostic> {
    rules.iter().flat_map(|rule| leaves(&rule.body)).find_map(|(atom, span)| {
        let is_literal = matches!(atom, Atom::Class(_) | Atom::Text(_));
        let (pair, code) = [("\\n", "#xA"), ("\\r", "#xD"), ("\\t", "#x9")]
            .into_iter()
            .find(|(pair, _)| is_literal && text_of(span).contains(pair))?;
        let message = format!("`{pair}` is a backslash and a letter in EBNF");
        let help = format!("write the control character as `{code}`, or the two characters apart");
        Some(Diagnostic::doubt(Doubt::Notation, message).at(span.clone()).help(help))
    })
}

fn described(name: &Span) -> Diagnostic {
    let message = format!(
        "`{}` has only a comment for its body, and is read as the empty string",
        excerpt(name)
    );
    let help = "put the rule that the comment describes in its place, or `\"\"` if it is empty";
    Diagnostic::doubt(Doubt::Empty, message).at(name.clone()).help(help)
}

fn numbered_comment(mark: Span) -> Diagnostic {
    let message = "this `#` is read as the start of a comment, and not as a character";
    let help = "write a character as `#x20`, and put a space after the `#` of a comment";
    Diagnostic::doubt(Doubt::Remark, message).at(mark).help(help)
}

/// `'a'-'f'`.
fn empty_difference(rule: &Production) -> Option<Diagnostic> {
    rule.body.atoms().into_iter().find_map(|(atom, span)| {
        let Atom::Except(sides) = atom else { return None };
        let is_single = |side: &Expr<Atom>| match side.as_atom() {
            Some(Atom::Text(text)) => text.chars().count() == 1,
            Some(Atom::Class(_)) => text_of(&side.span).starts_with('#'),
            _ => false,
        };
        let [first, last] = [&sides[0], &sides[1]].map(|side| excerpt(&side.span));
        let message =
            format!("`-` takes nothing away from `{first}` here, and is not read as a range");
        let help = "write a range as a class, `[a-f]`, or as `'a' .. 'f'` without brackets";
        (sides.iter().all(is_single) && first != last)
            .then(|| Diagnostic::doubt(Doubt::Notation, message).at(span.clone()).help(help))
    })
}

/// `E + T`, in a file that quotes no terminal.
fn infix(rules: &[Production]) -> Option<Diagnostic> {
    let mut atoms = rules.iter().flat_map(|rule| leaves(&rule.body));
    if atoms.any(|(atom, _)| matches!(atom, Atom::Text(_))) {
        return None;
    }
    let is_infix = |part: &&Expr<Atom>| {
        matches!(part.kind, Kind::Repeat(..))
            && [" +", " *"].iter().any(|end| text_of(&part.span).ends_with(end))
    };
    let mut options = rules.iter().flat_map(|rule| rule.body.clone().into_options());
    let span = options.find_map(|option| {
        Some(option.parts().split_last()?.1.iter().find(is_infix)?.span.clone())
    })?;
    let message =
        format!("`{}` is read as a repeat, and not as a symbol before a terminal", excerpt(&span));
    let help = "pass `--notation textbook` to read it so, or take out the space to keep this";
    Some(Diagnostic::doubt(Doubt::Notation, message).at(span).help(help))
}
