//! Records the code of an ANTLR grammar that bears on its language.

use super::syntax::{Code, File, Rule};
use crate::base::source::Span;
use crate::grammar::ignored::{self, CodeKind};

/// With these an action rejects the input.
const REJECTING: [&str; 4] = ["throw", "raise", "notifyErrorListeners", "NotifyErrorListeners"];

pub fn code(file: &File) -> Vec<ignored::Code> {
    let mut places: Vec<(Option<&Rule>, &(Code, Span))> =
        file.code.iter().map(|code| (None, code)).collect();
    for rule in &file.rules {
        places.extend(rule.code.iter().map(|code| (Some(rule), code)));
    }
    let has_predicates = places.iter().any(|(_, (code, _))| *code == Code::ParserPredicate);
    let mut recorded = Vec::new();
    for (rule, (code, span)) in places {
        let kind = match code {
            Code::Lexer => CodeKind::Lexer,
            Code::ParserPredicate => CodeKind::Predicate,
            _ if has_predicates || ignored::mentions(span, &REJECTING) => CodeKind::Parser,
            Code::ParserAction | Code::ParserData => continue,
        };
        let alternatives = rule.iter().flat_map(|rule| &rule.alternatives);
        let mut spans = alternatives.map(|alternative| &alternative.span);
        recorded.push(ignored::Code {
            kind,
            span: span.clone(),
            rule: rule.map(|rule| rule.name.text.clone()),
            alternative: spans.find(|it| it.range().contains(&span.range().start)).cloned(),
        });
    }
    recorded
}
