//! What a line or a table looks like by a grammar's symbols alone, whatever the words around them.

use super::set_members::Members;
use crate::key::claim::grammar::symbols::{Cited, Grammar};
use crate::key::claim::outline::classes::is_conclusion;
use crate::key::claim::outline::item_set::has_item;
use crate::key::claim::outline::remark::without_remark;
use crate::key::claim::outline::sentences::sentences;
use crate::key::document::block::{Line, Role, Table};
use crate::key::text::{enclosed, head_start, is_general, is_letter_name, pattern, unquoted};
use crate::key::verdict::Topic;
use crate::key::words;

/// A longer line is no single statement.
const LONGEST_LINE: usize = 2_000;

/// What a line or a table looks like.
pub type Shape = (Topic, &'static str);

pub fn of_line(line: &Line, grammar: &Grammar) -> Option<Shape> {
    let text = line.text.as_str();
    if text.is_empty()
        || text.starts_with('δ')
        || text.len() > LONGEST_LINE
        || (is_general(text) && grammar.form(text).is_none())
    {
        None
    } else if is_set(text, grammar) || is_labelled_set(text, grammar) {
        Some((Topic::Other, "a set"))
    } else if is_item(text, grammar) {
        Some((Topic::Items, "an item"))
    } else if is_row(text, grammar) || is_logged_step(text, grammar) {
        Some((Topic::Table, "a row of a table or a trace"))
    } else if is_step(text, grammar) {
        Some((Topic::Derivation, "a derivation"))
    } else if is_foreign_rule(text, grammar) {
        Some((Topic::Other, "a rule"))
    } else {
        let is_class = line.role != Role::Heading && sentences(text).any(is_conclusion);
        is_class.then_some((Topic::Class, "a class"))
    }
}

fn are_terminals(list: &str, grammar: &Grammar) -> bool {
    let members = Members::read(list, ',', grammar);
    members.set.len() > members.unknown.len()
}

/// A nonterminal, and after it some terminals in braces or after a call.
fn is_set(text: &str, grammar: &Grammar) -> bool {
    let set = pattern!(r"^(.*?)[^\pL\pN\s,]\s*\{(.*)\}|^(.*?\pL\s?\(.+?\))\s*=\s*(.+)$");
    let Some([label, list]) = set.captures(text).map(|found| found.extract().1) else {
        return false;
    };
    let mut names = pattern!(r"<[^<>]+>|\pL[\w-]*'*").find_iter(label).map(|name| name.as_str());
    // `T = {a, b}` lists the terminals, and `L(S) = {a}` the sentences.
    let is_declaration = pattern!(r"^(?:[TVN]\w?|L\(.*\))\s*$").is_match(label)
        && text[label.len()..].starts_with('=')
        || words::TERMINAL.occur_in(label)
        || words::LANGUAGE.occur_in(label);
    // In a sentence, a capital that stands first is as likely an article.
    let skipped = usize::from(label.split_whitespace().count() > 3 && !label.contains('→'));
    !is_declaration
        && names.by_ref().skip(skipped).any(|name| grammar.nonterminal(name).is_some())
        && are_terminals(list, grammar)
}

/// Only terminals, after a nonterminal and a colon, or in braces after a word such as `Result`.
fn is_labelled_set(text: &str, grammar: &Grammar) -> bool {
    let Some((label, list)) = text.split_once(':') else { return false };
    let braced = enclosed(list.trim(), &[('{', '}')]);
    let is_result =
        braced.is_some() && words::VALUE.occur_in(label) && !words::TERMINAL.occur_in(label);
    if !is_result && grammar.nonterminal(label).is_none() {
        return false;
    }
    let members = Members::read(braced.unwrap_or(list), ',', grammar);
    members.set.len() > 1 && members.unknown.len() < members.set.len() / 2
}

/// Items with hardly any prose round them. A sentence may quote one as it may quote a rule.
fn is_item(text: &str, grammar: &Grammar) -> bool {
    let after_arrow = text.split_once('→').map_or("", |(_, after)| after);
    let is_word = |word: regex::Match<'_>| grammar.form(word.as_str()).is_none();
    let is_prose = pattern!(r"\p{Ll}{4,}|\p{Han}{3}").find_iter(after_arrow).any(is_word)
        || pattern!(r"^[^→]*(?:\p{Ll}{2} \p{Ll}+ \p{Ll}{2}|\p{Han}{6})").is_match(text);
    let has_dot = has_item(text.trim_end_matches('.'));
    let undotted = text.replace(['•', '.'], " ");
    has_dot
        && !is_prose
        && grammar.rules_in(&undotted).iter().any(|(_, cited)| matches!(cited, Cited::Rule(_)))
}

/// Several actions of an LR table, or a stack and an input that ends in its marker.
fn is_row(text: &str, grammar: &Grammar) -> bool {
    let fields: Vec<_> =
        pattern!(r"[^\s|,;]+").find_iter(text).map(|field| field.as_str()).collect();
    let is_action = |field: &&&str| {
        pattern!(r"^(?i:[sdre]\d+|acc)$").is_match(field) && grammar.form(field).is_none()
    };
    let is_symbolic = |field: &&&str| grammar.form(&field.replace(char::is_numeric, "")).is_some();
    let (actions, symbolic) =
        (fields.iter().filter(is_action).count(), fields.iter().filter(is_symbolic).count());
    let is_configuration = text.matches(['$', '#']).count() > 1
        && text.contains(char::is_alphabetic)
        && fields.len() > 1;
    (actions > 1 || is_configuration) && (actions + symbolic) * 3 >= fields.len() * 2
}

/// A stack or an action after its label, as in a parser's log.
fn is_logged_step(text: &str, grammar: &Grammar) -> bool {
    let Some((label, value)) = text.split_once(':') else { return false };
    if words::ACTION.is(label) {
        return !grammar.rules_in(value).is_empty();
    }
    let symbols = grammar.form(&value.replace(['[', ']', ','], " "));
    // An input alone may be an example.
    words::STACK.is(label)
        && value.contains(['$', '#'])
        && symbols.is_some_and(|symbols| !symbols.is_empty())
}

fn is_step(text: &str, grammar: &Grammar) -> bool {
    let forms: Vec<_> =
        text.split(['⇒', '⊢']).map(|form| grammar.form(form.trim_start_matches('*'))).collect();
    let has_nonterminal =
        forms.iter().flatten().flatten().any(|symbol| symbol.nonterminal().is_some());
    has_nonterminal && forms.iter().flatten().filter(|form| !form.is_empty()).count() > 1
}

/// A line that is one rule, of the grammar's symbols, and none of its rules.
fn is_foreign_rule(text: &str, grammar: &Grammar) -> bool {
    matches!(grammar.rule(without_remark(text)), Some(Cited::Foreign(Some(_))))
}

/// A table in which most cells are symbols or lists of them, and some are nonterminals.
pub fn of_table(table: &Table, grammar: &Grammar) -> Option<Shape> {
    let filled: Vec<_> =
        table.rows[1..].iter().flatten().filter(|cell| !words::BLANK.is(&cell.text)).collect();
    let has_nonterminal = |text: &str| {
        grammar
            .form(text)
            .is_some_and(|form| form.iter().any(|symbol| symbol.nonterminal().is_some()))
    };
    let is_symbolic = |text: &str| {
        has_nonterminal(text)
            || grammar.rule(text).is_some()
            || are_terminals(text.trim_matches(['{', '}']), grammar)
    };
    let symbolic = filled.iter().filter(|cell| is_symbolic(&cell.text)).count();
    let has_both = table.cells().any(|cell| has_nonterminal(&cell.text))
        && filled
            .iter()
            .any(|cell| is_symbolic(&cell.text) && grammar.nonterminal(&cell.text).is_none());
    (has_both && symbolic > 2 && symbolic * 5 > filled.len() * 3)
        .then_some((Topic::Table, "a table"))
}

/// Whether a text holds, anywhere among its words, a rule that the grammar does not have.
pub fn mentions_foreign_rule(text: &str, grammar: &Grammar) -> bool {
    if !text.contains('→') || text.len() > LONGEST_LINE || is_general(text) {
        return false;
    }
    let text = text.replace('•', " ");
    let has_new_head = |arrow: usize| {
        let head = head_start(&text[..arrow]).map_or("", |start| text[start..arrow].trim());
        let is_state = words::state_name(head).is_some();
        let is_added =
            head.strip_suffix('\'').is_some_and(|head| grammar.nonterminal(head).is_some());
        (is_letter_name(head) || head.starts_with('<'))
            && grammar.symbol(head).is_none()
            && !is_state
            && !is_added
    };
    unquoted(&text, '→').take(16).any(has_new_head)
        || grammar.rules_in(&text).iter().any(|(_, cited)| matches!(cited, Cited::Foreign(_)))
}
