//! An alternative with EBNF's operators as a tree.

use super::file::File;
use super::word::{Alternative, Word, WordKind};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::Limit;
use crate::notation::ast::{Count, Expr};

/// A group whose closing bracket has not come yet.
struct Open<A> {
    start: usize,
    options: Vec<Expr<A>>,
    parts: Vec<Expr<A>>,
}

impl<A> Open<A> {
    fn at(start: usize) -> Self {
        Self { start, options: Vec::new(), parts: Vec::new() }
    }

    fn end_option(&mut self, file: &File<'_>, end: usize) {
        let start = self.parts.first().map_or(end, |first| first.span.range().start);
        let parts = std::mem::take(&mut self.parts);
        self.options.push(Expr::sequence(parts, file.source.span(start.min(end)..end)));
    }
}

/// The operators among the words are well nested.
pub fn of<A>(
    file: &File<'_>,
    alternative: &Alternative,
    mut atom: impl FnMut(&Word) -> A,
) -> Result<Expr<A>, Diagnostic> {
    let (mut inner, mut outer) = (Open::at(alternative.range.start), Vec::new());
    for word in &alternative.words {
        let span_from = |start: usize| file.source.span(start..word.range.end);
        let operator = word.text.chars().next().filter(|_| word.kind == WordKind::Operator);
        match operator {
            None => inner.parts.push(Expr::atom(atom(word), span_from(word.range.start))),
            Some('(' | '[' | '{') => {
                outer.push(std::mem::replace(&mut inner, Open::at(word.range.start)));
                let allowed = file.options.limits.allow(Limit::Nesting, outer.len(), "this rule");
                allowed.map_err(|refusal| refusal.at(span_from(word.range.start)))?;
            }
            Some('|') => inner.end_option(file, word.range.start),
            Some(close @ (')' | ']' | '}')) => {
                let Some(around) = outer.pop() else { continue };
                let mut group = std::mem::replace(&mut inner, around);
                group.end_option(file, word.range.start);
                let span = span_from(group.start);
                let choice = Expr::choice(group.options, span.clone());
                inner.parts.push(match close {
                    ']' => choice.repeated(Count::OPTIONAL, span),
                    '}' => choice.repeated(Count::ANY, span),
                    _ => Expr { span, ..choice },
                });
            }
            Some(suffix) => {
                if let Some((operand, count)) = inner.parts.pop().zip(Count::of_suffix(suffix)) {
                    let span = span_from(operand.span.range().start);
                    inner.parts.push(operand.repeated(count, span));
                }
            }
        }
    }
    let span = file.source.span(alternative.range.clone());
    Ok(Expr { span: span.clone(), ..Expr::sequence(inner.parts, span) })
}
