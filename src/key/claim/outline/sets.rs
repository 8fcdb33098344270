//! Finds claims about nullable, FIRST, FOLLOW and PREDICT in lines.

use super::context::Context;
use super::sentences::{is_description, is_task};
use super::set_names::any_call;
use super::set_names::{Function, next_call};
use crate::key::document::block::{Block, Line};
use crate::key::text::{enclosed, fold, pattern};
use crate::key::verdict::Topic;
use crate::key::words;

/// A line or a cell that states sets, in the form `FIRST(A) = …`.
#[derive(Clone, Debug)]
pub struct StatedSet {
    pub line: usize,
    pub end_line: usize,
    /// The function and its argument, where a table or a heading gives them and the text does not.
    pub of: Option<(Function, String)>,
    pub text: String,
    /// It may be a step on the way to the set.
    pub draft: bool,
    /// Its table has a column for nullable, and so FIRST may go without ε.
    pub beside_nullable: bool,
}

impl StatedSet {
    pub fn new(line: usize, of: Option<(Function, &str)>, text: &str, context: &Context) -> Self {
        let of = of.map(|(function, argument)| (function, argument.to_owned()));
        let draft = context.lead.first().is_some_and(|line| words::DRAFT.occur_in(&line.text));
        Self { line, end_line: line, of, text: text.to_owned(), draft, beside_nullable: false }
    }

    /// Whether it is a part of a sentence, which may demand or deny what it states.
    pub fn is_in_prose(&self) -> bool {
        let words = pattern!(r"(?:^|\s)\p{Ll}{2,}(?:[,.]|\b)|\p{Han}{2}");
        let outside = pattern!(r"\pL*\([^()]*\)|\{[^{}]*\}").replace_all(&self.text, "");
        words.find_iter(&outside).count() > 6
    }

    /// The kind of the first set that it names, unless it is a definition.
    pub fn topic(&self) -> Option<Topic> {
        let function = match &self.of {
            Some((function, _)) => *function,
            None => {
                next_call(&self.text).filter(|call| !call.argument.contains(['α', 'β']))?.function?
            }
        };
        Some(function.topic())
    }
}

pub fn has_call(text: &str) -> bool {
    next_call(text).is_some_and(|call| call.function.is_some())
}

/// Whether a line goes on with the statement of the line above.
fn continues(above: &str, line: &str) -> bool {
    if line.is_empty() || above.len() > 4000 {
        return false;
    }
    let is_open = above.matches('{').count() > above.matches('}').count()
        && above.ends_with([',', '{'])
        && !has_call(line);
    let follows = line.starts_with(['=', '∪', '∩'])
        || (above.ends_with(['=', '∪', '∩']) && !above.contains('→'));
    let is_asked = pattern!(r"\)\s*[?:]$").is_match(above)
        && pattern!(r"^(?:\{.*\}|[^\s→]+(?:, [^\s→]+)*)$").is_match(line)
        && !line.ends_with(':')
        && !has_call(line);
    // A short name is a call only beside its sign, which may be on the next line.
    let names_set = |text: &str| has_call(text) || any_call(text).is_some();
    (is_open || follows || is_asked)
        && (names_set(above) || (above.ends_with(')') && names_set(&format!("{above} {line}"))))
}

/// The functions that a text names, such as a heading.
pub fn functions(text: &str) -> Vec<Function> {
    let text = fold(text);
    let text =
        pattern!(format!(r"(?-u:\b){no_set}", no_set = words::NO_SET)).replace_all(&text, "");
    let long = |word: &&str| word.len() > 3 || words::SHORT_SET_NAME.is(word) || !word.is_ascii();
    let parts = text.split(|c: char| !words::is_letter(c) && c != '+');
    let mut found: Vec<_> =
        parts.filter(long).filter_map(Function::named).chain(Function::in_chinese(&text)).collect();
    found.dedup();
    found
}

/// What a line that names a set is, if it is no claim.
pub fn why_no_claim(text: &str) -> Option<&'static str> {
    let call = next_call(text)?;
    let (before, after) = (&text[..call.start], &text[call.end..]);
    let value = after.trim_start_matches([' ', ':', '=']);
    if is_task(before) {
        Some("a task")
    } else if words::IF.occur_in(before) {
        Some("a supposition")
    } else {
        (is_description(value) && !pattern!(r"\)\s*=\s*\{").is_match(after))
            .then_some("a definition")
    }
}

pub fn in_line(line: &Line, context: &Context) -> Vec<StatedSet> {
    let text = line.text.as_str();
    let state = |of: Option<(Function, &str)>, text: &str| StatedSet {
        end_line: line.end(),
        ..StatedSet::new(line.number, of, text, context)
    };
    let one = |(function, argument, value)| state(Some((function, argument)), value);
    if next_call(text).is_some() {
        let is_claim = has_relation(text) && why_no_claim(text).is_none();
        return if is_claim { vec![state(None, text)] } else { Vec::new() };
    }
    if any_call(text).is_some() {
        return vec![state(None, text)];
    }
    if let Some(found) = beside_rule(text, context) {
        return vec![one(found)];
    }
    let labelled = after_labels(text, context);
    // In `Nullable symbols: {A}` the word after the label is no symbol.
    let may_be_list = match labelled[..] {
        [(_, argument, _)] => argument.len() > 3,
        _ => labelled.is_empty(),
    };
    if may_be_list && let Some(list) = nullable_list(text) {
        return list
            .into_iter()
            .map(|(names, value)| one((Function::Nullable, names, value)))
            .collect();
    }
    if labelled.is_empty() {
        return under_title(text, context).into_iter().map(one).collect();
    }
    labelled.into_iter().map(one).collect()
}

/// A function, its argument and its value.
type Parts<'t> = (Function, &'t str, &'t str);

fn has_relation(text: &str) -> bool {
    let relation = pattern!(format!(
        concat!(
            r"[)\]]\s*(?:(?:[=:→⇒≠]|[+∪]=)\s*\S|{are}\s*:?\s*[{{\[]|{includes}:?\s*(?:\{{|\pL+\())",
            r"|[∈∉⊆⊇⊂⊃]|\)\s*[-∪∩\\]\s*\{{.*=",
        ),
        are = words::ARE,
        includes = words::INCLUDES
    ));
    relation.is_match(text)
}

/// The name with which a line starts, the sign after it, and the rest.
fn headed(text: &str) -> Option<[&str; 3]> {
    let head = pattern!(r"^(<[^<>]+>|\pL[\pL\pN_]*'*)\s*([:=→⇒])\s*(.*)$");
    Some(head.captures(text)?.extract().1)
}

/// `S: FIRST = {a}, FOLLOW = {$}` and `FIRST S = {a}`.
fn after_labels<'t>(text: &'t str, context: &'t Context) -> Vec<Parts<'t>> {
    let label = pattern!(format!(
        r"(\pL+)\s*(?:{of} )?(<[^<>]+>|\pL[\pL\pN_]*'*)?\s*[:=]\s*",
        of = words::OF
    ));
    let mut labels = Vec::new();
    for found in label.captures_iter(text).filter(|found| found[1].len() > 2) {
        if let Some(function) = Function::named(&found[1]) {
            labels.push((
                function,
                found.get(2).map(|name| name.as_str()),
                found.get_match().range(),
            ));
        }
    }
    let mut all = Vec::new();
    for (at, (function, argument, place)) in labels.iter().cloned().enumerate() {
        let end = labels.get(at + 1).map_or(text.len(), |(.., next)| next.start);
        let value = text[place.end..end].trim_end_matches([' ', ',', ';', '\t']);
        let is_set = value.starts_with(['{', '[', '∅'])
            || (function == Function::Nullable && words::truth(value).is_some());
        // In `FIRST ∩ FOLLOW = ∅` the value is not that of the last name.
        let is_operand = text[..place.start].trim_end().ends_with(['∩', '∪', '-', '+']);
        let head = headed(text).filter(|_| place.start > 0).map(|[name, ..]| name);
        if is_set
            && !is_operand
            && let Some(argument) = argument.or(head).or(titled_symbol(context))
        {
            all.push((function, argument, value));
        }
    }
    all
}

/// `S: {a, b}` under a heading that names the function.
fn under_title<'t>(text: &'t str, context: &Context) -> Option<Parts<'t>> {
    let [name, sign, value] = headed(text)?;
    let title = context.lead.first().filter(|title| title.text.len() < 80)?;
    let &[function] = &functions(&title.text)[..] else { return None };
    let is_braced =
        enclosed(value.trim_end_matches([',', ';', '.']), &[('{', '}'), ('[', ']')]).is_some();
    let is_bare = [":", "="].contains(&sign)
        && name.chars().count() < 4
        && name.starts_with(char::is_uppercase)
        && !value.is_empty()
        && !value.contains('|');
    (is_braced || is_bare).then_some((function, name, value))
}

/// A rule and the set beside it, after a name, a colon or a wide space: `A → b C : {b}`.
fn beside_rule<'t>(text: &'t str, context: &Context) -> Option<Parts<'t>> {
    let pair = pattern!(
        r"^(?:\pL{3,4} )??((?:\(?\d+[.)] )?\S+\s*→\s*[^→{|\s][^→{|]*?)(?:[\s:⇒,]+(\pL{3,})\s*=|(\s*[:=])|\s\s|\t)\s*(\{[^=.]*\})$"
    );
    let found = pair.captures(text)?;
    let titled = context.lead.first().and_then(|title| functions(&title.text).first().copied());
    let function = match found.get(2) {
        Some(name) => Function::named(name.as_str())?,
        // Braces that hold one name may as well be EBNF's, or the language's own.
        None if titled.is_none()
            && (found.get(3).is_some()
                || pattern!(r"\w\(|^\{ *[\p{Lu}<][^,]*\}$").is_match(&found[4])) =>
        {
            return None;
        }
        None => titled.unwrap_or(Function::Predict),
    };
    Some((function, found.get(1)?.as_str(), found.get(4)?.as_str()))
}

/// The nonterminal that a short title ends in: `For E':`.
fn titled_symbol(context: &Context) -> Option<&str> {
    let title = pattern!(r"^(?:\S+ ){0,2}(\p{Lu}\d?'*|<[^<>]+>):?$")
        .captures(&context.lead.first()?.text)?;
    Some(title.get(1)?.as_str())
}

/// `Nullable: A, B` has no argument. `A and B are not nullable` has one for each.
fn nullable_list(text: &str) -> Option<Vec<(&str, &str)>> {
    let list = pattern!(format!(
        r"^(?:{the} )?(?:(?:{nonterminal}|{symbols}) )?{nullable_adjective}(?: ?(?:{nonterminal}|{symbols}|{set}|{are}))*\s*[:=]\s*(\S.*?)\.?$",
        the = words::THE,
        nonterminal = words::NONTERMINAL,
        symbols = words::SYMBOLS,
        nullable_adjective = words::NULLABLE_ADJECTIVE,
        set = words::SET,
        are = words::ARE
    ));
    if let Some(found) = list.captures(text) {
        return Some(vec![("", found.get(1)?.as_str())]);
    }
    let sentence = pattern!(format!(
        r"^((?:\p{{Lu}}\w*'*|<[^<>]+>)(?:(?:,| {and})+ (?:\p{{Lu}}\w*'*|<[^<>]+>))*) ({negation} )?{are} ({negation} )?{nullable_adjective}(?:$|[.,;]| {reason} )",
        and = words::AND,
        negation = words::NEGATION,
        are = words::ARE,
        nullable_adjective = words::NULLABLE_ADJECTIVE,
        reason = words::REASON
    ));
    let found = sentence.captures(text)?;
    let value = if found.get(2).or(found.get(3)).is_some() { "no" } else { "yes" };
    let names = pattern!(r"\p{Lu}\w*'*|<[^<>]+>").find_iter(found.get(1)?.as_str());
    Some(names.map(|name| (name.as_str(), value)).collect())
}

/// Joins each statement that runs over several lines.
pub fn joined(blocks: Vec<Block>) -> Vec<Block> {
    let mut joined: Vec<Block> = Vec::with_capacity(blocks.len());
    for block in blocks {
        match (joined.last_mut(), &block) {
            (Some(Block::Line(last)), Block::Line(line)) if continues(&last.text, &line.text) => {
                // The answer to `What is FIRST(A)?` is the set.
                if last.text.ends_with('?') {
                    last.text.replace_range(last.text.len() - 1.., " =");
                }
                last.text = format!("{} {}", last.text, line.text);
                last.joined = line.end().saturating_sub(last.number);
            }
            _ => joined.push(block),
        }
    }
    joined
}
