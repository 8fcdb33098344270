//! Finds the classes that a sentence puts a grammar in.

use super::sentences::is_task;
use crate::key::text::{fold, pattern};
use crate::key::words;
use crate::parser::Kind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Table(Kind),
    /// LL(k) for a k other than 1.
    Ll(usize),
    /// LR(k), SLR(k) or LALR(k) for a k above 1, and the class with one token that it contains.
    Beyond(Kind, usize),
    Ambiguous,
}

/// The name of a class in a folded sentence.
struct Mention<'a> {
    /// `None` for a family without its lookahead, as in `an LR parser`.
    class: Option<Class>,
    /// The name itself denies the class, as `unambiguous` does.
    is_opposite: bool,
    /// The sentence up to the name, the part of that since the last name, and the rest.
    opening: &'a str,
    before: &'a str,
    after: &'a str,
}

fn class(family: &str, lookahead: Option<&str>) -> Option<Class> {
    let lookahead = lookahead.map(str::parse::<usize>).transpose().ok()?;
    let kind = match (family, lookahead) {
        ("ll" | "lr", None) => return None,
        ("ll", Some(1)) => Kind::Ll1,
        ("ll", Some(k)) => return Some(Class::Ll(k)),
        ("lr", Some(0)) => Kind::Lr0,
        ("slr", _) => Kind::Slr,
        ("lalr", _) => Kind::Lalr,
        _ => Kind::Lr1,
    };
    Some(lookahead.filter(|&k| k > 1).map_or(Class::Table(kind), |k| Class::Beyond(kind, k)))
}

fn mentions(folded: &str) -> Vec<Mention<'_>> {
    let name = pattern!(format!(
        r"(?-u:\b)(lalr|slr|clr|ll|lr)(?: ?\( ?(\w) ?\)|(\d)|(?-u:\b))|({unambiguous})|{ambiguous}",
        unambiguous = words::UNAMBIGUOUS,
        ambiguous = words::AMBIGUOUS
    ));
    let (mut mentions, mut from) = (Vec::new(), 0);
    for found in name.captures_iter(folded) {
        let (opening, after) =
            (&folded[..found.get_match().start()], &folded[found.get_match().end()..]);
        let lookahead = found.get(2).or(found.get(3)).map(|digit| digit.as_str());
        let class = match found.get(1) {
            Some(family) => class(family.as_str(), lookahead),
            None if after.starts_with(words::is_letter) => continue,
            None => Some(Class::Ambiguous),
        };
        let is_opposite = found.get(4).is_some();
        mentions.push(Mention { class, is_opposite, opening, before: &opening[from..], after });
        from = found.get_match().end();
    }
    mentions
}

fn last_clause(text: &str) -> &str {
    pattern!(format!(r"[,:⇒]|(?-u:\b){therefore} |{therefore}$", therefore = words::THEREFORE))
        .split(text)
        .last()
        .unwrap_or(text)
}

fn after_last_comma(text: &str) -> &str {
    text.rsplit([',', ':']).next().unwrap_or(text)
}

impl Mention<'_> {
    /// The yes or no in `LL(1): yes`.
    fn answer(&self) -> Option<bool> {
        let answered = pattern!(format!(
            r"^(?: ?{grammar})?\s*(?:[:=¿→⇒\t-]+\s*([^\s,.(]+)|([✓✔✅✗✘❌]))",
            grammar = words::GRAMMAR
        ));
        let word = answered.captures(self.after)?.iter().skip(1).flatten().next()?.as_str();
        // `no conflicts` answers another question.
        let goes_on =
            pattern!(format!(r"^\W*{negation} +(?:\pL+ +)?\pL", negation = words::NEGATION))
                .is_match(self.after)
                && !pattern!(format!(
                    r"^\W*\pL+ +(?:{reason}|{is})(?-u:\b)",
                    reason = words::REASON,
                    is = words::IS
                ))
                .is_match(self.after);
        words::truth(word).filter(|_| (word.len() > 1 || "yn".contains(word)) && !goes_on)
    }

    fn is_negated(&self) -> bool {
        words::NEGATION.occur_in(after_last_comma(self.before))
            || self.before.contains("n't")
            || self.before.trim_end().ends_with('∉')
            || words::MISFITS.occur_in(self.before)
    }

    /// Whether it is a table or a parser that has the name, as in `the LL(1) table`.
    fn names_a_thing(&self) -> bool {
        pattern!(format!(
            r"^[ -]*(?:{parser}|{table}|{item}|{state}|{automaton}|{conflict})",
            parser = words::PARSER,
            table = words::TABLE,
            item = words::ITEM,
            state = words::STATE,
            automaton = words::AUTOMATON,
            conflict = words::CONFLICT
        ))
        .is_match(self.after)
    }

    /// Whether the sentence asks, supposes or defines.
    fn is_hedged(&self) -> bool {
        // A label such as `Check:` does not make a task of what follows it.
        let label = pattern!(r"^\W*\pL{1,12}:").find(self.opening);
        let is_heading =
            |label: &regex::Match<'_>| words::THEREFORE.occur_in(&self.opening[label.end()..]);
        let opening = &self.opening[label.filter(is_heading).map_or(0, |label| label.end())..];
        let of_any_cell =
            words::ANY_CELL.position(opening) == Some(0) && !opening.contains(char::is_numeric);
        let clause = last_clause(opening).trim_end().trim_end_matches(" an");
        // `se` also makes a verb reflexive, so it supposes only next to the class.
        let is_conditional = words::IF.position(self.after).is_some_and(|at| {
            words::REFLEXIVE.position(&self.after[at..]) != Some(0)
                || self.after[..at].trim_matches([' ', ',']).is_empty()
        });
        self.after.ends_with('?')
            || words::HEDGE.occur_in(opening)
            || words::IF.position(opening) == Some(0)
            || pattern!(format!(
                r"(?-u:\b){if_word} (?:{the}|{it}|{negation}|{determiner}|g) ",
                determiner = words::DETERMINER,
                if_word = words::IF,
                the = words::THE,
                it = words::IT,
                negation = words::NEGATION
            ))
            .is_match(opening)
            || is_task(opening)
            || of_any_cell
            || words::GENERAL.occur_in(clause)
            || is_conditional
    }

    /// Whether a verb joins the class to a grammar. After another class the grammar goes unsaid.
    fn is_predicate(&self, follows_another: bool) -> bool {
        let verb = pattern!(format!(
            r"(?:(?:^|[^\pL&&\P{{Han}}]|\p{{Han}})(?:{is}|{fits}|{misfits})|'s)(?:[ ,]*{class_filler})* *$",
            is = words::IS,
            fits = words::FITS,
            misfits = words::MISFITS,
            class_filler = words::CLASS_FILLER
        ));
        let Some(verb) = verb.find(self.before) else { return false };
        let skipped = verb.as_str().chars().next().filter(|c| !c.is_ascii_alphabetic());
        let end = verb.start() + skipped.map_or(0, char::len_utf8);
        let subject = after_last_comma(&self.before[..end]).trim();
        let is_unsaid = pattern!(format!(
            r"^(?:{also}|[ *∈∉]|{negation}|{but}|{therefore})*$",
            also = words::ALSO,
            negation = words::NEGATION,
            but = words::BUT,
            therefore = words::THEREFORE
        ))
        .is_match(subject);
        let is_grammar = words::GRAMMAR.occur_in(subject)
            || words::IT.occur_in(subject)
            || pattern!(r"(?-u:\b)g\d*'*(?:$|\W|\p{Han})").is_match(subject);
        // Much else than a grammar may be called ambiguous.
        let is_near = self.class != Some(Class::Ambiguous) || subject.split(' ').count() < 6;
        // `The grammar with left recursion is not …` may be said of any such grammar.
        let is_qualified = self.is_negated()
            && pattern!(format!(
                r"{grammar} (?:{on}|{which}|{recursion}|{ambiguous})(?:$| )",
                grammar = words::GRAMMAR,
                on = words::ON,
                which = words::WHICH,
                recursion = words::RECURSION,
                ambiguous = words::AMBIGUOUS
            ))
            .is_match(subject);
        follows_another
            || is_unsaid
            || is_near && !is_qualified && (is_grammar || words::THEREFORE.occur_in(subject))
    }

    /// Whether the grammar is said to be in the class. `last` is that for the class before.
    fn holds(&self, last: Option<bool>) -> Option<bool> {
        let (is_negated, is_predicate) = (self.is_negated(), self.is_predicate(last.is_some()));
        if let Some(answer) = self.answer() {
            return Some(answer).filter(|_| !is_negated || !is_predicate);
        }
        if self.names_a_thing() || self.is_hedged() {
            return None;
        }
        let is_terse = pattern!(format!(
            r"(?:^|[⇒→∴:] ?|^{therefore},? ){is_not} $",
            therefore = words::THEREFORE,
            is_not = words::IS_NOT
        ))
        .is_match(self.opening);
        if is_predicate || is_terse {
            return Some(!is_negated);
        }
        let held = last.filter(|_| {
            pattern!(format!(r"^(?:[ ,/]|{class_link})*$", class_link = words::CLASS_LINK))
                .is_match(self.before)
        })?;
        if is_negated || held || words::BUT.occur_in(self.before) {
            return Some(!is_negated);
        }
        // `not A and B` says nothing clear of B.
        words::OR.occur_in(self.before).then_some(false)
    }
}

/// The classes that a sentence says a grammar is in, or is not in.
pub fn stated(sentence: &str) -> Vec<(Class, bool)> {
    let unstressed = pattern!(format!(r"\b{stress} (\pL)", stress = words::STRESS.as_written()))
        .replace_all(sentence, "$1");
    let (folded, mut classes, mut last) = (fold(&unstressed), Vec::new(), None);
    for mention in mentions(&folded) {
        last = mention.holds(last);
        classes.extend(mention.class.zip(last.map(|holds| holds != mention.is_opposite)));
    }
    classes
}

/// The one class that a question asks about, and whether yes puts the grammar in it.
pub fn asked(question: &str) -> Option<(Class, bool)> {
    let folded = fold(question);
    let [mention] = &mentions(&folded)[..] else { return None };
    let asks = folded.contains('?') || words::IF.occur_in(mention.opening);
    let is_plain = !mention.names_a_thing() && !mention.is_negated() && mention.answer().is_none();
    Some((mention.class?, !mention.is_opposite)).filter(|_| asks && is_plain)
}

/// Whether a sentence seems to conclude something of a grammar's class, in words that are not known.
pub fn is_conclusion(sentence: &str) -> bool {
    let folded = fold(sentence);
    mentions(&folded).iter().any(|mention| {
        let clause = after_last_comma(mention.opening);
        let is_of_one = |text: &str| {
            words::GRAMMAR.occur_in(text)
                && !pattern!(format!(r"{grammar}s(?-u:\b)", grammar = words::GRAMMAR))
                    .is_match(text)
                && text.split(' ').count() < 10
        };
        let concludes = words::THEREFORE.occur_in(mention.opening) || mention.is_negated();
        let follows_verb =
            pattern!(format!(r"\P{{L}}{is} $", is = words::IS)).is_match(mention.before);
        mention.class.is_some()
            && ((is_of_one(clause) && concludes) || (is_of_one(mention.opening) && follows_verb))
            && !mention.names_a_thing()
            && !mention.is_hedged()
    })
}
