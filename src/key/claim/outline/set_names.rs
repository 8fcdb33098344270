//! Finds the names of sets, as in `FIRST(A)`.

use crate::key::text::{fold, is_han, matching, pattern};
use crate::key::verdict::Topic;
use crate::key::words;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Nullable,
    First,
    Follow,
    Predict,
}

impl Function {
    const NAMES: [(Self, words::Words); 4] = [
        (Self::Predict, words::PREDICT),
        (Self::First, words::FIRST),
        (Self::Follow, words::FOLLOW),
        (Self::Nullable, words::NULLABLE),
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::NAMES.into_iter().find(|(_, names)| names.is(name)).map(|(function, _)| function)
    }

    /// Chinese puts no spaces round a name.
    pub fn in_chinese(text: &str) -> Option<Self> {
        let occurs = |names: words::Words| {
            names.folded().any(|name| {
                name.starts_with(is_han) && !words::NO_SET_IN_WORD.is(name) && text.contains(name)
            })
        };
        Self::NAMES.into_iter().find(|&(_, names)| occurs(names)).map(|(function, _)| function)
    }

    fn misspelled(name: &str) -> Option<Self> {
        let name = fold(name);
        let near = |right: &str| strsim::damerau_levenshtein(&name, right) == 1;
        [("first", Self::First), ("follow", Self::Follow), ("predict", Self::Predict)]
            .into_iter()
            .find(|(right, _)| near(right))
            .map(|(_, function)| function)
    }

    /// Whether a name is a shortening of one of this function's, as `P` is of `primeros`.
    pub fn is_shortened_to(self, name: &str) -> bool {
        let name = fold(name);
        let (_, names) =
            Self::NAMES.into_iter().find(|&(own, _)| own == self).unwrap_or(Self::NAMES[0]);
        names.folded().any(|long| long.starts_with(&name))
    }

    /// A name that is always read as this function.
    pub fn name(self) -> &'static str {
        ["NULLABLE", "FIRST", "FOLLOW", "PREDICT"][self as usize]
    }

    pub fn topic(self) -> Topic {
        [Topic::Nullable, Topic::First, Topic::Follow, Topic::Predict][self as usize]
    }
}

/// `FIRST(a B)` in a text.
#[derive(Clone, Copy, Debug)]
pub struct Call<'a> {
    pub start: usize,
    pub end: usize,
    /// `None` for a set with more lookahead, such as `FIRST2(A)`.
    pub function: Option<Function>,
    pub argument: &'a str,
}

pub fn next_call(text: &str) -> Option<Call<'_>> {
    let opening = pattern!(format!(
        r"(\p{{Latin}}+(?:\^?\+|⁺)?|\p{{Han}}+)_?(\d|k)?(?:[ -]?{set})? ?([(\[])",
        set = words::SET
    ));
    opening.captures_iter(text).take(200).find_map(|found| {
        let (name, bracket) = (found.get(1)?, found.get(3)?);
        let bare = name.as_str().trim_end_matches("set").trim_end_matches("Set");
        let known = Function::named(bare)
            .or_else(|| Function::in_chinese(bare))
            .or_else(|| Function::misspelled(bare));
        let known = known?;
        let rest = &text[bracket.start()..];
        let (open, close) = if bracket.as_str() == "(" { ('(', ')') } else { ('[', ']') };
        let before_set = pattern!(r"[)\]]\s*[=:]\s*(?:[{\[∅]|\pL{3,}\(|$)")
            .find(rest)
            .map(|found| found.start());
        let balanced = matching(rest, open, close).filter(|&at| {
            let between = before_set.and_then(|end| rest.get(at + 1..end));
            at > 1
                && between
                    .is_none_or(|between| pattern!(r"\pL{3}\s?[(\[]|[{∪∩,.;]").is_match(between))
        });
        let end = balanced.or(before_set).or_else(|| Some(rest.get(2..)?.find(close)? + 2))?;
        let end = end.max(1);
        let is_related = pattern!(r"^\s*[=:∪∩]").is_match(&rest[end + 1..])
            || text[..name.start()].trim_end().ends_with(['=', '∪']);
        let function = Some(known).filter(|_| found.get(2).is_none_or(|k| k.as_str() == "1"));
        let is_word = bare.chars().count() < 4
            || text[..bracket.start()].ends_with(' ')
            || words::EMPTY.is(bare)
            || bare == "null";
        (is_related || !is_word).then_some(Call {
            start: name.start(),
            end: bracket.start() + end + 1,
            function,
            argument: rest[1..end].trim(),
        })
    })
}

/// The name and the argument with which a statement starts, whatever the name: `GUIDA(A → b) = {b}`.
pub fn any_call(text: &str) -> Option<(&str, &str)> {
    let statement = pattern!(
        r"^(?:\(?\w{1,2}[.)]\s+)?(\pL[\pL_-]*)\s?\((.+?)\)\s*[=:]\s*(?:[{∅]|\pL+\(.*[∪U=])"
    );
    let [name, argument] = statement.captures(text)?.extract().1;
    // In `SLR(1) table: FOLLOW(A) = …` the brackets are not one pair, and `L(A)` is a language.
    let runs_into_call = next_call(&format!("{argument}) =")).is_some();
    (name != "L" && !runs_into_call && !text.contains('•')).then_some((name, argument))
}

/// A text with the name of a function for each call by another name.
pub fn renamed(text: &str, name: &str, function: Function) -> String {
    let call = |found: &regex::Captures<'_>| {
        if &found[1] == name { format!("{}(", function.name()) } else { found[0].to_owned() }
    };
    pattern!(r"(\pL[\pL_-]*)\s?\(").replace_all(text, call).into_owned()
}
