//! What the action of one row of a trace says, in a code or in prose.

use crate::grammar::Symbol;
use crate::key::claim::grammar::symbols::{Cited, Grammar};
use crate::key::text::{enclosed, fold, pattern};
use crate::key::words;
use crate::key::words::state_name;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Verb {
    /// Nothing, or only that the parse begins.
    #[default]
    Blank,
    /// A step, without saying which.
    Vague,
    Shift,
    /// Reduce, or expand.
    Apply,
    Take,
    Goto,
    Match,
    Accept,
    Error,
    Unknown,
}

#[derive(Clone, Debug, Default)]
pub struct StatedAction {
    pub verb: Verb,
    pub rules: Vec<Cited>,
    /// The number of a rule.
    pub number: Option<usize>,
    /// The state that a shift or a goto leads to.
    pub state: Option<String>,
    /// The token that is shifted or matched, or the body of a rule without its head.
    pub symbols: Option<Vec<Symbol>>,
}

impl StatedAction {
    /// Whether it writes out a rule that the grammar does not have.
    pub fn cites_foreign_rule(&self) -> bool {
        self.rules.iter().any(|cited| matches!(cited, Cited::Foreign(Some(_))))
    }

    pub fn read(text: &str, predictive: bool, grammar: &Grammar) -> Self {
        let lookup = pattern!(format!(
            r"^(?:[MTmt]|{action}|{table})\s?[\[(][^=→]{{1,40}}?[\])]\s*[=→:]\s*",
            action = words::ACTION,
            table = words::TABLE
        ));
        let text = &text[lookup.find(text).map_or(0, |found| found.end())..];
        let mentioned = grammar.rules_in(text);
        let before = &text[..mentioned.first().map_or(text.len(), |(place, _)| place.start)];
        let mut rules: Vec<_> = mentioned.into_iter().map(|(_, cited)| cited).collect();
        rules.dedup();
        if !predictive
            && !rules.iter().any(|cited| matches!(cited, Cited::Rule(_)))
            && let Some(rule) = backwards(text, grammar)
        {
            rules = vec![rule];
        }
        let goto = pattern!(format!(
            r"(?i)(?-u:\b)(?:{goto}|g)\s*(?:[\[(][^=]{{1,30}}[\])]\s*=)?\s*(?:{state} )?([a-z]?\d+)",
            goto = words::GOTO,
            state = words::STATE
        ));
        let mut stated = Self {
            rules,
            state: goto.captures(text).and_then(|found| state_name(&found[1])),
            ..Self::default()
        };
        let code =
            pattern!(r"^\(?([sSdDeEcCIqrRpPLgG]?)[ _]?\(?(\d[\d-]{0,20})\)?(?:$|[^\w']|\p{Han})")
                .captures(before);
        match code {
            Some(code) if !(predictive && grammar.symbols(text).is_some()) => {
                stated.read_code(&code[1], &code[2], predictive)
            }
            _ => stated.read_prose(text, before, predictive, grammar),
        }
        stated.read_trailing_code(text, grammar);
        let names_no_rule = stated.rules.is_empty() && stated.number.is_none();
        if matches!(stated.verb, Verb::Vague | Verb::Apply)
            && names_no_rule
            && has_unknown_rule(text)
        {
            stated.verb = Verb::Unknown;
        }
        stated
    }

    /// The code in brackets that repeats an action in words: `reduce by A → a (r3)`.
    fn read_trailing_code(&mut self, text: &str, grammar: &Grammar) {
        let Some(found) = pattern!(r"\S \(([rs])(\d{1,6})\)$").captures(text) else { return };
        let [letter, digits] = found.extract().1;
        match (letter, self.verb) {
            _ if grammar.symbols(&format!("{letter}{digits}")).is_some() => {}
            ("r", Verb::Apply) if self.rules.len() < 2 => self.number = digits.parse().ok(),
            ("s", Verb::Shift) => self.state = state_name(digits),
            _ => {}
        }
    }

    fn read_code(&mut self, letter: &str, digits: &str, predictive: bool) {
        self.verb = match letter {
            "r" | "R" | "p" | "P" => Verb::Apply,
            "" if predictive || !self.rules.is_empty() => Verb::Apply,
            "L" => Verb::Take,
            "g" | "G" => Verb::Goto,
            _ => Verb::Shift,
        };
        if matches!(self.verb, Verb::Shift | Verb::Goto) {
            (self.state, self.rules) = (state_name(digits), Vec::new());
        } else {
            self.number = digits.parse().ok();
        }
    }

    fn read_prose(&mut self, text: &str, before: &str, predictive: bool, grammar: &Grammar) {
        let verbs = [
            (words::ACCEPT, Verb::Accept),
            (words::ERROR, Verb::Error),
            (words::CONFLICT, Verb::Vague),
            (words::REDUCE, Verb::Apply),
            (
                words::SHIFT,
                if predictive && !words::SHIFT_ONLY.occur_in(text) {
                    Verb::Vague
                } else {
                    Verb::Shift
                },
            ),
            (words::MATCH, Verb::Match),
            (words::GOTO, Verb::Goto),
            (words::START, Verb::Blank),
            (words::STACK_WORK, if predictive { Verb::Vague } else { Verb::Unknown }),
            (words::RULE, Verb::Apply),
        ];
        let folded = fold(before);
        let first = verbs
            .iter()
            .filter_map(|&(words, verb)| Some((words.position(&folded)?, verb)))
            .min_by_key(|&(at, verb)| (verb == Verb::Unknown, at));
        self.verb = match (first.map(|(_, verb)| verb), text) {
            (Some(verb @ (Verb::Accept | Verb::Error)), _) => verb,
            (Some(verb @ (Verb::Shift | Verb::Match)), _)
                if self.rules.is_empty() || !predictive =>
            {
                verb
            }
            _ if !self.rules.is_empty() => Verb::Apply,
            (Some(Verb::Unknown), _) if words::PUSH.occur_in(text) => Verb::Shift,
            (Some(verb), _) => verb,
            (None, "a" | "A" | "✓" | "✔") if !predictive || text.len() > 1 => Verb::Accept,
            (None, _) if text.len() > 2 && words::END.is(text) => Verb::Accept,
            (None, "s" | "S" | "d" | "D") if !predictive => Verb::Shift,
            (None, "r" | "R") if !predictive => Verb::Apply,
            (None, _) if predictive && !text.is_empty() && grammar.form(text).is_some() => {
                self.symbols = grammar.form(text);
                Verb::Vague
            }
            (None, _) if words::BLANK.is(text) => Verb::Blank,
            (None, _) => Verb::Unknown,
        };
        let object = pattern!(r"^(?:\p{Latin}+|\p{Han}+):?\s*(.*?)\.?$")
            .captures(text)
            .map_or("", |found| found.extract::<1>().1[0]);
        let number = pattern!(
            r"^(?:\p{Latin}+|\p{Han}+|[\s(:#])+?\s*[sSIqe]?(\d{1,9})\)?(?:$|[;,:]|\s\(|\p{Han})"
        )
        .captures(before.trim_end());
        let number = number.map(|found| found[1].to_owned());
        match self.verb {
            Verb::Shift | Verb::Match => {
                self.rules.clear();
                match self::object(object, grammar) {
                    Object::Symbol(symbol)
                        if symbol.terminal().is_some() || self.verb == Verb::Match =>
                    {
                        self.symbols = Some(vec![symbol])
                    }
                    Object::Foreign if self.verb == Verb::Match && number.is_none() => {
                        self.verb = Verb::Unknown
                    }
                    _ => {}
                }
                self.state = self.state.take().or(number.filter(|_| self.verb == Verb::Shift));
            }
            Verb::Goto => self.state = self.state.take().or(number),
            Verb::Apply if self.rules.is_empty() => {
                self.number = number.and_then(|digits| digits.parse().ok())
            }
            _ => {}
        }
    }
}

/// Whether a verb is followed by a rule, in a text in which none of the grammar's was found.
fn has_unknown_rule(text: &str) -> bool {
    pattern!(r"^\pL+:? \S{1,3} ?→ ?\S").is_match(text)
}

/// What is said to be matched or shifted.
enum Object {
    Symbol(Symbol),
    /// It is written like a symbol, and is none.
    Foreign,
    Unsaid,
}

/// The object in the text after a verb: `id`, `("id")`, `the terminal id, and advance`.
fn object(text: &str, grammar: &Grammar) -> Object {
    if let Some(symbol) = grammar.symbol(text) {
        return Object::Symbol(symbol);
    }
    let phrase = pattern!(format!(
        r"^(?:{the} )?(?:(?:{terminal}|{symbols}|{input}):? ?)*(\S+?)(?:$|[,;] \pL{{3}}| {and} \pL{{3}}| [(\[]\pL{{3}}|\p{{Han}})",
        the = words::THE,
        terminal = words::TERMINAL,
        symbols = words::SYMBOLS,
        input = words::INPUT,
        and = words::AND
    ));
    let Some(found) = phrase.captures(text) else { return Object::Unsaid };
    let mut word = found.extract::<1>().1[0];
    let marks = [('(', ')'), ('[', ']'), ('"', '"'), ('\'', '\'')];
    while grammar.symbol(word).is_none()
        && let Some(inner) = enclosed(word, &marks).filter(|inner| !inner.is_empty())
    {
        word = inner;
    }
    if let Some(symbol) = grammar.lone_symbol(word) {
        return Object::Symbol(symbol);
    }
    let is_set_off = word.len() < found[1].len();
    let is_short = word.len() == 1 && word.starts_with(char::is_alphanumeric);
    let is_name = word.chars().all(|c| c.is_ascii_alphanumeric());
    let is_several = grammar.symbols(word).is_some_and(|symbols| symbols.len() > 1);
    match grammar.lexemes.token(word) {
        Some(token) if is_name && (is_set_off || is_short) && !is_several => {
            Object::Symbol(Symbol::T(token))
        }
        _ if is_set_off || is_short || is_several => Object::Foreign,
        _ => Object::Unsaid,
    }
}

/// The rule of a reduction that is written as it goes, from the body to the head: `reduce id → F`.
fn backwards(text: &str, grammar: &Grammar) -> Option<Cited> {
    let (before, head) = text.split_once('→')?;
    let (_, body) = before.split_once(' ').filter(|(verb, _)| words::REDUCE.is(verb))?;
    Some(grammar.cited(Some(grammar.nonterminal(head)?), body))
        .filter(|cited| matches!(cited, Cited::Rule(_)))
}
