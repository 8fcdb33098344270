//! The marks of one rule that are operators if the file is EBNF, and how likely each is to be one.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::brackets::Brackets;
use super::rule::{Pair, Rule};
use crate::notation::textbook::class;
use crate::notation::textbook::file::File;
use crate::notation::textbook::word::{Body, Word, WordKind};

pub const CLASS: &str = "class of characters";

/// Only so many words between two brackets are looked at.
const MOST_WORDS: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Likelihood {
    /// Ordinary grammars have such terminals.
    Possible,
    Likely,
    /// As terminals, the brackets would not balance.
    Certain,
}

pub struct Operator {
    /// Its marks, with a space between two.
    pub marks: String,
    /// What EBNF calls it.
    pub name: &'static str,
    pub likelihood: Likelihood,
    pub range: Range<usize>,
    /// The places of its words in the rule.
    places: Vec<usize>,
}

pub fn find(file: &File<'_>, brackets: &Brackets<'_>, rule: &Rule) -> Vec<Operator> {
    let closed_at: FxHashMap<_, _> = rule.pairs.iter().map(|pair| (pair.close, pair)).collect();
    let mut found = FxHashMap::default();
    // From the right, since `a*b*` shows only at its end what its first star is.
    let mut run_has_suffix = false;
    for (at, word) in rule.words.iter().enumerate().rev() {
        run_has_suffix &= rule.after(at).is_some_and(|next| word.touches(next));
        if !file.is_open(word) {
            continue;
        }
        let (name, likelihood) = if let Some(pair) = closed_at.get(&at) {
            let has_suffix = found
                .get(&(at + 1))
                .filter(|it: &&Operator| !it.marks.contains(' ') && it.name != CLASS);
            let operator = of_pair(file, brackets, rule, pair, has_suffix.map(|it| it.likelihood));
            found.extend(operator.map(|operator| (pair.open, operator)));
            continue;
        } else if class::length(&word.text) == Some(word.text.len()) && class::is_plain(&word.text)
        {
            (CLASS, Likelihood::Likely)
        } else if ["*", "+", "?"].contains(&word.text.as_str()) {
            let group = at.checked_sub(1).and_then(|before| closed_at.get(&before).copied());
            let Some(likelihood) = of_suffix(file, brackets, rule, at, group, run_has_suffix)
            else {
                continue;
            };
            run_has_suffix = true;
            (if word.text == "?" { "option" } else { "repeat" }, likelihood)
        } else {
            continue;
        };
        let (marks, range) = (word.text.clone(), word.range.clone());
        found.insert(at, Operator { marks, name, likelihood, range, places: vec![at] });
    }
    let mut operators: Vec<_> = found.into_values().collect();
    operators.sort_by_key(|operator| operator.places[0]);
    operators
}

fn of_pair(
    file: &File<'_>,
    brackets: &Brackets<'_>,
    rule: &Rule,
    pair: &Pair,
    suffix: Option<Likelihood>,
) -> Option<Operator> {
    let open = &rule.words[pair.open];
    let close = &rule.words[pair.close];
    let inside = rule.inside(pair);
    let is_round = open.text == "(";
    let is_whole = rule.before(pair.open).is_none() && rule.after(pair.close).is_none();
    let likelihood = if inside.is_empty() {
        return None;
    } else if !pair.bars.is_empty() {
        // In `R -> ( R | R )` the bar may be a terminal, and in `{ x | P }` all three marks.
        let is_head = |words: &[Word]| matches!(words, [word] if file.is_head_of(rule.group, word));
        let may_be_terminals = is_whole
            && !brackets.quotes_marks
            && (!is_round || inside.split(Word::is_bar).any(is_head));
        match brackets.strays {
            0 if !may_be_terminals && !inside.split(Word::is_bar).any(<[_]>::is_empty) => {
                Likelihood::Certain
            }
            strays if strays <= brackets.choices => Likelihood::Likely,
            _ => Likelihood::Possible,
        }
    } else if is_round {
        suffix.or(brackets.quotes_marks.then_some(Likelihood::Likely))?
    } else if inside.len() <= MOST_WORDS && brackets.look_like_ebnf(rule, pair) {
        Likelihood::Likely
    } else {
        Likelihood::Possible
    };
    Some(Operator {
        marks: format!("{} {}", open.text, close.text),
        name: match open.text.as_str() {
            "(" => "group",
            "[" => "option",
            _ => "repeat",
        },
        likelihood,
        range: open.range.start..close.range.end,
        places: [&[pair.open, pair.close], &pair.bars[..]].concat(),
    })
}

/// For the `*`, `+` or `?` at a place, which may follow a `group`.
fn of_suffix(
    file: &File<'_>,
    brackets: &Brackets<'_>,
    rule: &Rule,
    at: usize,
    group: Option<&Pair>,
    run_has_suffix: bool,
) -> Option<Likelihood> {
    let (mark, operand) = (&rule.words[at], rule.before(at)?);
    let is_operand = match group {
        Some(pair) => !rule.inside(pair).is_empty(),
        None => {
            operand.kind != WordKind::Bare
                || operand.text.ends_with(|c: char| c.is_alphanumeric() || "_']".contains(c))
                    && operand.text != "]"
        }
    };
    if !is_operand {
        return None;
    }
    if brackets.quotes_marks {
        return Some(Likelihood::Likely);
    }
    let next = rule.after(at).filter(|next| !(file.is_open(next) && ")]}".contains(&next.text)));
    let has_choice = group.is_some_and(|pair| !pair.bars.is_empty());
    let is_suffix = match next {
        None => {
            operand.touches(mark)
                || group.is_some()
                || mark.text == "?"
                || repeats_a_name(file, rule, operand)
        }
        Some(next) if mark.touches(next) && !next.text.starts_with([',', ';']) => {
            operand.touches(mark) && mark.text != "+" && (run_has_suffix || has_choice)
        }
        Some(_) => operand.touches(mark),
    };
    if !is_suffix {
        // `a ( , a ) * b`
        let is_list = group.is_some_and(|pair| rule.inside(pair)[0].text.starts_with([',', ';']));
        return (is_list || (has_choice && mark.text != "+")).then_some(Likelihood::Likely);
    }
    Some(if is_postfix_operator(file, rule, at, group) {
        Likelihood::Possible
    } else {
        Likelihood::Likely
    })
}

/// `<statement> *` and `statements -> statement +`, at the end of an alternative.
fn repeats_a_name(file: &File<'_>, rule: &Rule, operand: &Word) -> bool {
    let head = file.groups[rule.group].head.text.to_lowercase();
    let is_plural =
        head.len() > 1 && ["s", "list", "prog", "program"].iter().any(|end| head.ends_with(end));
    file.nonterminal(operand).is_some()
        && !file.is_head_of(rule.group, operand)
        && (is_plural || (operand.kind == WordKind::Angle && !operand.text.contains("type")))
}

/// Whether a mark reads as an operator of the language: `R -> R*`, `S -> SS+`, `F -> P* | P`.
fn is_postfix_operator(file: &File<'_>, rule: &Rule, at: usize, group: Option<&Pair>) -> bool {
    let head = &file.groups[rule.group].head.text;
    let start = group.map_or(at - 1, |pair| pair.open);
    let operand = group.map_or(&rule.words[start..at], |pair| rule.inside(pair));
    let near = &rule.words[start.saturating_sub(MOST_WORDS)..at];
    let first = near.rsplit(Word::is_bar).next().and_then(<[_]>::first);
    let is_head = |word: &Word| {
        file.is_head_of(rule.group, word)
            || (file.is_lettered && word.text.replace(head, "").is_empty())
    };
    let is_recursive = matches!(operand, [word] if is_head(word))
        && (first.is_some_and(is_head) || (group.is_some() && rule.before(start).is_none()));
    let is_infix = rule.after(at).is_some_and(is_head);
    let is_also_alone = rule.before(start).is_none()
        && rule.after(at).is_none()
        && rule.words.len() <= MOST_WORDS
        && rule
            .words
            .split(Word::is_bar)
            .any(|other| matches!((other, operand), ([a], [b]) if a.text == b.text));
    is_recursive || is_infix || is_also_alone
}

/// The body of a rule, with these operators as what they are.
pub fn apply(rule: &Rule, operators: &[Operator]) -> Body {
    let mut words = rule.words.clone();
    for operator in operators {
        for &at in &operator.places {
            words[at].kind =
                if operator.name == CLASS { WordKind::Class } else { WordKind::Operator };
        }
    }
    words
}
