//! What keys call things. The words themselves are data, in `words.txt`.

mod list;

pub use list::{Words, is_letter};

use super::text::{fold, pattern};
use crate::parser::Kind;

/// A constant for each section of `words.txt`.
macro_rules! sections {
    ($($name:ident)*) => {
        $(pub const $name: Words = Words(stringify!($name));)*

        #[test]
        fn the_constants_are_the_sections_of_the_list() {
            let lines = include_str!("words.txt").lines();
            let listed: Vec<_> = lines.filter_map(|line| line.strip_prefix('[')).collect();
            assert_eq!(listed, [$(concat!(stringify!($name), "]")),*]);
        }
    };
}

sections! {
    FIRST FOLLOW PREDICT NULLABLE NULLABLE_ADJECTIVE SHORT_SET_NAME NO_SET NO_SET_IN_WORD OTHER_SET SET VALUE
    INCLUDES UNION EMPTY EMPTY_IN_RULE EMPTY_SET END END_KEYWORD COMMA SEMICOLON LEFT_PARENTHESIS RIGHT_PARENTHESIS PLUS BAR TIMES
    IDENTIFIER NUMBER LITERAL NONTERMINAL TERMINAL YES NO YES_OR_NO STRESS ANSWER BLANK RECOVERY ACCEPT
    ERROR SHIFT_ONLY SHIFT TO_STATE REDUCE GOTO MATCH PUSH STACK_WORK START CONFLICT ACTION_LINK STACK STATE
    SYMBOLS INPUT ACTION RULE MATCHED MADE ASIDE SIDE DEFAULT TABLE PARSING CANONICAL GRAMMAR EBNF
    EQUIVALENT RECURSION WITHOUT FACTORING FOLLOWING SAME  ORIGINAL EXERCISE CLOSURE TRANSITION
    KERNEL ITEM AUTOMATON PARSER ON RESOLVED PARTIAL DRAFT DERIVATION FORM LEFTMOST RIGHTMOST
    NO_ORDER REASON REMARK LANGUAGE WORD BELONGS IS_SENTENCE ACCEPTED_OR_REJECTED MEMBERSHIP AMBIGUOUS
    UNAMBIGUOUS IS ARE FITS MISFITS CLASS_FILLER CLASS_LINK ANY_CELL GENERAL NEGATION IS_NOT HEDGE
    IF REFLEXIVE ANY ANY_OF TASK THEREFORE IT AND OR BUT ALSO THE DETERMINER OF WHICH
}

/// The kinds of table that a text names, in order.
pub fn kinds(text: &str) -> Vec<Kind> {
    let kind = pattern!(format!(
        r"(?i-u:\b(?:(lalr)|(slr)|(clr|lr ?\(? ?1)|(lr ?\(? ?0)|(ll ?\(? ?1)))|{canonical} ?(?i:lr)",
        canonical = CANONICAL
    ));
    let order = [Kind::Lalr, Kind::Slr, Kind::Lr1, Kind::Lr0, Kind::Ll1];
    let named = |found: regex::Captures<'_>| {
        (1..)
            .zip(order)
            .find(|&(group, _)| found.get(group).is_some())
            .map_or(Kind::Lr1, |(_, kind)| kind)
    };
    kind.captures_iter(text).map(named).collect()
}

/// The kinds that a title gives a table: `SLR table`, but not `table from the LR(0) items`.
pub fn table_kinds(text: &str) -> Vec<Kind> {
    let of_items = pattern!(format!(
        concat!(
            r"(?:lalr|slr|clr|lr) ?\(? ?\d? ?\)?[ -]*(?:{item}|{state}|{automaton}|{conflict})",
            r"|(?:{item}|{state}|{automaton}) (?:{canonical} )?(?:lalr|slr|lr) ?\(?\d?",
        ),
        item = ITEM,
        state = STATE,
        automaton = AUTOMATON,
        conflict = CONFLICT,
        canonical = CANONICAL
    ));
    let titled = pattern!(format!(
        concat!(
            r"(?:lalr|slr|clr|lr) ?\(? ?\d? ?\)?[ -]*(?:{parsing}[ -]*)*{table}",
            r"|{table}(?: [\w']+){{0,4}} \(?(?:lalr|slr|clr|lr)",
            r"|^[\W\d]*(?:[a-z]\) )?(?:{canonical} )?(?:lalr|slr|clr|lr)[\W\d]*$",
        ),
        parsing = PARSING,
        table = TABLE,
        canonical = CANONICAL
    ));
    let text = fold(text);
    let text = of_items.replace_all(&text, ";");
    if titled.is_match(&text) { kinds(&text) } else { Vec::new() }
}

/// `yes` or `no`, in any of their spellings.
pub fn truth(text: &str) -> Option<bool> {
    if YES.is(text) { Some(true) } else { NO.is(text).then_some(false) }
}

/// The name of a state without its decoration: `I3`, `s3` and `state 3` are all `3`.
pub fn state_name(text: &str) -> Option<String> {
    let name = pattern!(format!(
        concat!(
            r"^[(\[>*]?\s*{state}?\s*(?:[A-Za-z]|CC|cc)?[ _]?",
            r"(\d{{1,9}}(?:[-,/_&+]\d{{1,9}})*'?)\s*[)\]:.]?$",
        ),
        state = STATE
    ));
    let digits = name.captures(text.trim())?.get(1)?.as_str();
    Some(digits.replace([',', '/', '_', '&', '+'], "-"))
}
