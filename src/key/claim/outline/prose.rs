//! Finds what a key says in sentences: classes and membership.

use super::classes::{self, Class};
use super::context::{Context, grammar_name, lines};
use super::sentences::sentences;
use super::{item_set, membership, sets};
use crate::key::document::block::{Block, Line};
use crate::key::text::pattern;
use crate::key::words;

#[derive(Clone, Debug)]
pub enum Statement {
    Class(Class),
    /// Some words are in the language.
    Member(String),
}

#[derive(Clone, Debug)]
pub struct ProseClaim {
    pub statement: Statement,
    pub holds: bool,
    /// The grammar that the sentence names.
    pub named: Option<String>,
    /// It speaks of the grammar that follows, or of the one before a rewrite.
    pub of_next: bool,
    pub of_original: bool,
}

pub fn in_line(line: &Line, below: &[Block], context: &Context) -> Vec<ProseClaim> {
    let mut claims = Vec::new();
    // An answer stays in the sentence of its question.
    let text = pattern!(format!(r"\?\s*({yes_or_no}\b)", yes_or_no = words::YES_OR_NO))
        .replace_all(&line.text, "¿ $1");
    for sentence in sentences(&text) {
        let introduces = sentence.ends_with(':') && text.ends_with(sentence) && are_rules(below);
        let mut stated = classes::stated(sentence);
        if stated.is_empty() && text.starts_with(sentence) {
            stated.extend(answer(sentence, context));
        }
        for (class, holds) in stated {
            claims.push(ProseClaim {
                statement: Statement::Class(class),
                holds,
                named: grammar_name(sentence),
                of_next: introduces || words::FOLLOWING.occur_in(sentence),
                of_original: words::ORIGINAL.occur_in(sentence),
            });
        }
    }
    for (words, holds) in membership::in_line(line) {
        let (statement, named) = (Statement::Member(words), grammar_name(&line.text));
        claims.push(ProseClaim { statement, holds, named, of_next: false, of_original: false });
    }
    claims
}

fn are_rules(blocks: &[Block]) -> bool {
    lines(blocks).find(|next| !next.text.is_empty()).is_some_and(|next| {
        next.text.contains('→') && !sets::has_call(&next.text) && !item_set::has_item(&next.text)
    })
}

/// What a sentence that names no class says in answer to the question above it.
fn answer(sentence: &str, context: &Context) -> Option<(Class, bool)> {
    let reply = pattern!(format!(
        r"^(?:{answer}\s*[:.]\s*)?({yes_or_no})\s*(?:$|[,!:(-])",
        answer = words::ANSWER,
        yes_or_no = words::YES_OR_NO
    ));
    let verdict = pattern!(format!(
        r"^(?:{the} )?{grammar} ({negation} )?(?:{is} )?(?:{fits}|({misfits}))(?:$|,)",
        the = words::THE,
        grammar = words::GRAMMAR,
        negation = words::NEGATION,
        is = words::IS,
        fits = words::FITS,
        misfits = words::MISFITS
    ));
    let (is_yes, reach) = match (reply.captures(sentence), verdict.captures(sentence)) {
        (Some(found), _) => (words::truth(&found[1])?, 1),
        (_, Some(found)) => (found.get(1).is_some() == found.get(2).is_some(), usize::MAX),
        _ => return None,
    };
    let (class, if_yes) =
        context.lead.iter().take(reach).find_map(|line| classes::asked(&line.text))?;
    Some((class, is_yes == if_yes))
}
