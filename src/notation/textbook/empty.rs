//! The spellings of the empty string that can be terminals too: `e`, `#`, `null`.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::file::{File, either_way};
use super::reading::Reading;
use super::vocabulary::is_empty_word;
use super::word::{Alternative, Word, WordKind};
use crate::base::diagnostic::{Diagnostic, Doubt, Result};
use crate::grammar::Nonterminal;
use crate::notation::directive::Meaning;
use crate::notation::literal;

/// How likely a spelling is to be a terminal.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Spelling {
    /// A name for the empty string, or a sign that looks like ε or λ.
    Name,
    /// The letter `e`.
    Letter,
    /// A sign that stands in for ε where that cannot be typed.
    Sign,
    /// A word or a sign that is more often a terminal.
    Rare,
    /// `"ε"`
    Quoted,
}

const NAMES: &str = "empty|empty string|empty word|emptystring|empty_string|empty-string|blank|\
    lambda|lamda|lambada|eps|epsilon|varepsilon|epsilion|epsillon|episilon|epslon|epsylon|epison|\
    ebsilon|elipson|épsilon|epsi|vazio|vazia|vacío|vacio|vacía|vacia|vide|leer|vuoto|пусто|空|\
    ε|ϵ|λ|ɛ|€|ƛ|∊|ℇ|ԑ|ξ|ℰ|\\e|&epsilon;";
const SIGNS: &str = "#|^|&";
const RARE: &str = "null|nil|none|nothing|nada|nulo|@|~|_|?|£|∅|ø|φ|ϕ|э|∧|�";

fn spelling_of(text: &str) -> Option<Spelling> {
    if literal::quoted(text)
        .is_some_and(|(content, length)| length == text.len() && is_empty_word(&content))
    {
        return Some(Spelling::Quoted);
    }
    let brackets = [('<', '>'), ('(', ')'), ('[', ']'), ('{', '}'), ('$', '$')];
    let inside =
        brackets.iter().find_map(|&(open, close)| text.strip_prefix(open)?.strip_suffix(close));
    let name = inside.unwrap_or(text).trim().to_lowercase();
    let is_among = |names: &str| names.split('|').any(|known| known == name);
    match inside {
        _ if is_among(NAMES) || is_empty_word(&name) => Some(Spelling::Name),
        Some("") if text == "<>" => Some(Spelling::Rare),
        Some(_) => (name.len() > 2 && is_among(RARE)).then_some(Spelling::Rare),
        None if text == "e" => Some(Spelling::Letter),
        None if is_among(SIGNS) => Some(Spelling::Sign),
        None => is_among(RARE).then_some(Spelling::Rare),
    }
}

pub fn settle(file: &File<'_>, reading: Reading, notes: &mut Vec<Diagnostic>) -> Result<Reading> {
    let is_stated = |text: &str| file.marks(Meaning::Empty).any(|mark| mark == text);
    let mut places = IndexMap::<(&str, &str), Vec<usize>>::new();
    for (at, alternative) in reading.alternatives.iter().enumerate() {
        let text = file.text(&alternative.range);
        // A directive names a quoted terminal by its content.
        let name = match &alternative.words[..] {
            [word] if word.kind == WordKind::Quoted => word.text.as_str(),
            _ => text,
        };
        let is_unsettled = |word: &Word| file.nonterminal(word).is_none();
        if !alternative.words.is_empty()
            && alternative.words.iter().all(is_unsettled)
            && (is_stated(name) || (spelling_of(text).is_some() && !file.declared.contains(name)))
        {
            places.entry((text, name)).or_default().push(at);
        }
    }
    let mut emptied = Vec::new();
    for (&(text, name), places) in &places {
        let first = &reading.alternatives[places[0]].range;
        let candidate = spelling_of(text).map(|spelling| Candidate {
            file,
            reading: &reading,
            text,
            spelling,
            places,
        });
        let quoted = if text.contains(' ') { format!("'{text}'") } else { text.to_owned() };
        match candidate.filter(|_| !is_stated(name)) {
            None => emptied.extend(places),
            Some(candidate) if !candidate.is_plausible() => {}
            Some(candidate) if candidate.ends_a_recursion() => {
                let message =
                    format!("`{text}` is read as ε, since nothing else ends the recursion");
                let help = format!("if it is a terminal, add the line `%terminals {quoted}`");
                notes.push(file.note(first, message).help(help));
                emptied.extend(places);
            }
            Some(_) => {
                let message =
                    format!("`{text}` is read as a terminal, and not as the empty string ε");
                let help = either_way(&format!("%epsilon {quoted}"), &quoted);
                notes.push(file.doubt(Doubt::Empty, first, message).help(help));
            }
        }
    }
    if emptied.is_empty() {
        return Ok(reading);
    }
    let starts: FxHashSet<_> =
        emptied.iter().map(|&&at| reading.alternatives[at].range.start).collect();
    let mut bodies = reading.bodies.clone();
    for words in bodies.iter_mut().flat_map(|body| body.split_mut(Word::is_bar)) {
        if words.first().is_some_and(|first| starts.contains(&first.range.start)) {
            for word in words {
                *word =
                    Word { text: String::new(), kind: WordKind::Quoted, range: word.range.clone() };
            }
        }
    }
    Reading::new(file, bodies)
}

/// A spelling, with the alternatives that hold nothing else.
struct Candidate<'a> {
    file: &'a File<'a>,
    reading: &'a Reading,
    text: &'a str,
    spelling: Spelling,
    places: &'a [usize],
}

impl Candidate<'_> {
    fn heads(&self) -> Vec<Nonterminal> {
        let mut heads: Vec<_> = self.places.iter().map(|&at| self.reading.head(at)).collect();
        heads.sort_unstable();
        heads.dedup();
        heads
    }

    fn siblings(&self, head: Nonterminal) -> impl Iterator<Item = &Alternative> {
        self.reading.alternatives_of(head).filter(|other| self.file.text(&other.range) != self.text)
    }

    fn is_recursive(&self, alternative: &Alternative) -> bool {
        alternative.words.iter().any(|word| self.file.is_head_of(alternative.group, word))
    }

    fn is_plausible(&self) -> bool {
        let alternatives = &self.reading.alternatives;
        let holds_it = |other: &Alternative| {
            other.words.len() > 1 && other.words.iter().any(|word| word.text == self.text)
        };
        if alternatives.iter().any(holds_it) {
            return false;
        }
        // Someone who can write ε needs no stand-in for it.
        let has_empty = alternatives.iter().any(|other| other.words.is_empty());
        self.spelling == Spelling::Name
            || (!has_empty && !self.heads().into_iter().all(|head| self.is_one_of_its_kind(head)))
    }

    /// Whether the rule lists terminals, of which this is one: `+ | - | ^`, `true | false | null`.
    fn is_one_of_its_kind(&self, head: Nonterminal) -> bool {
        let mut lone = Vec::new();
        for sibling in self.siblings(head) {
            if let [word] = &sibling.words[..]
                && self.file.nonterminal(word).is_none()
            {
                lone.push(word);
            }
        }
        let is_sole = self.siblings(head).next().is_none();
        let has = |name| self.reading.has_terminal(name);
        if self.spelling == Spelling::Letter {
            let is_in_alphabet = has("f")
                || (has("d") && !self.siblings(head).any(|other| self.is_recursive(other)));
            lone.iter().any(|word| ["d", "f", "E"].contains(&word.text.as_str()))
                || (is_in_alphabet && self.places.len() == 1)
                || (is_sole && self.reading.cfg[head].name == "E")
        } else if self.text.contains(|c: char| c.is_ascii_alphabetic()) {
            let keywords = lone.iter().filter(|word| word.text.len() > 1).count();
            keywords > 1 || ["true", "TRUE", "cons", "some"].into_iter().any(has)
        } else {
            let lists_signs = !lone.is_empty() && lone.iter().all(|word| word.is_punctuation());
            lists_signs || lone.len() > 2 || (is_sole && !self.file.is_lettered)
        }
    }

    /// Whether some rule would never end without it, and has no use for a terminal there.
    fn ends_a_recursion(&self) -> bool {
        let cfg = &self.reading.cfg;
        let words = &self.reading.alternatives[self.places[0]].words;
        let without = cfg.deriving(|token| words.iter().all(|word| word.text != cfg[token].name));
        // `S + S` needs an operand, and `a S a` may have a mark in its middle.
        let takes_terminal = |other: &Alternative| match &other.words[..] {
            [first, _, .., last] if first.text == last.text => {
                self.spelling == Spelling::Sign || self.file.is_head_of(other.group, first)
            }
            _ => false,
        };
        let is_endless = |head: Nonterminal| {
            !without[head]
                && self.siblings(head).any(|other| self.is_recursive(other))
                && (self.spelling == Spelling::Name || !self.siblings(head).any(takes_terminal))
        };
        let may_be_letter = self.spelling == Spelling::Letter
            && self.places.len() == 1
            && (self.reading.has_terminal("d")
                || cfg[self.reading.head(self.places[0])].name == "E");
        !matches!(self.spelling, Spelling::Rare | Spelling::Quoted)
            && !may_be_letter
            && self.heads().into_iter().any(is_endless)
    }
}
