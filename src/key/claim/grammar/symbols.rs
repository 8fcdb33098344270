//! A grammar that claims are about, and how its symbols are found in their text.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::lexemes::{Lexemes, lexeme};
use crate::base::id::{Id, IdVec};
use crate::grammar::{Cfg, Nonterminal, RuleId, Symbol, Terminal};
use crate::key::text::fold;
use crate::key::text::{enclosed, tidy};
use crate::key::words;
use crate::parser::Tables;
use std::collections::BTreeSet;

/// No name is looked for beyond this many bytes.
const LONGEST_NAME: usize = 120;

/// The number that the author gives each rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Numbering(pub Vec<usize>);

impl Numbering {
    pub fn rule(&self, number: usize) -> Option<RuleId> {
        self.0.iter().position(|&own| own == number).map(RuleId::new)
    }

    /// Whether a number can only be that of the added rule `S' → S`.
    pub fn is_added(&self, number: usize) -> bool {
        self.0.iter().min().is_some_and(|&least| least == number + 1 || (number == 0 && least > 0))
    }
}

/// What a written rule turned out to be.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cited {
    Rule(RuleId),
    /// `S' → S`, where the grammar does not have it.
    Added,
    /// No rule of the grammar. It has a body if its symbols are the grammar's.
    Foreign(Option<Vec<Symbol>>),
}

pub struct Grammar {
    /// Where the key states it. `None` for the grammar of `--grammar`.
    pub line: Option<usize>,
    pub tables: Arc<Tables>,
    /// The same with its first rule taken for the augmentation, where it can be that.
    augmented: Option<Arc<Tables>>,
    numbering: Option<Numbering>,
    /// Why the grammar may have been misread, so that no claim can be called wrong by it.
    pub doubt: Option<String>,
    /// Whether the key does not state it, and only its claims spell it out.
    pub is_implied: bool,
    pub lexemes: Lexemes,
    /// The letter or mark that the author writes for ε in its rules.
    pub empty_word: Option<String>,
    pub(super) names: FxHashMap<String, Symbol>,
    pub(super) longest: usize,
    /// For each byte, the lengths of the names that start with it, the longest first.
    lengths: Vec<Vec<usize>>,
    /// For each rule, the first with the same head and body.
    firsts: IdVec<RuleId, RuleId>,
}

impl Grammar {
    pub fn new(line: Option<usize>, tables: Arc<Tables>, numbering: Option<Numbering>) -> Self {
        let cfg = tables.cfg();
        let start_is_used =
            cfg.rules().any(|(_, rule)| rule.body.contains(&Symbol::N(cfg.start())));
        let augmented = (!cfg.is_augmented() && !start_is_used).then(|| {
            let mut draft = cfg.to_draft();
            draft.augmented = true;
            Arc::new(Tables::new(draft.finish(), *tables.limits()))
        });
        let mut seen = FxHashMap::default();
        let firsts = cfg
            .rules()
            .map(|(id, rule)| *seen.entry((rule.head, &rule.body)).or_insert(id))
            .collect();
        let names = names(cfg);
        let longest = names.keys().map(String::len).max().unwrap_or(0).min(LONGEST_NAME);
        let mut lengths = vec![Vec::new(); 256];
        for name in names.keys().filter(|name| name.len() <= longest) {
            lengths[usize::from(name.as_bytes()[0])].push(name.len());
        }
        for own in &mut lengths {
            own.sort_unstable_by(|a, b| b.cmp(a));
            own.dedup();
        }
        Self {
            line,
            augmented,
            numbering,
            doubt: None,
            is_implied: false,
            lexemes: Lexemes::new(tables.cfg()),
            empty_word: None,
            names,
            longest,
            lengths,
            firsts,
            tables,
        }
    }

    pub fn cfg(&self) -> &Cfg {
        self.tables.cfg()
    }

    pub fn title(&self) -> String {
        match self.line {
            Some(line) if self.is_implied => {
                format!("the grammar that is spelled out from line {line} on")
            }
            Some(line) => format!("the grammar at line {line}"),
            None => "the given grammar".to_owned(),
        }
    }

    /// A text with its terminal for each name and each number that is no symbol itself.
    pub fn with_tokens(&self, text: &str) -> String {
        let token = |found: &regex::Captures<'_>| {
            let word = &found[0];
            let own = self.lexemes.token(word).filter(|_| self.symbols(word).is_none());
            format!(" {} ", own.map_or(word, |token| &self.cfg()[token].label))
        };
        lexeme().replace_all(text, token).into_owned()
    }

    /// Whether some of its nonterminals stand for EBNF's groups and repeats.
    pub fn is_expanded(&self) -> bool {
        self.line.is_some()
            && self.cfg().nonterminals().any(|symbol| self.cfg()[symbol].label.starts_with('⟨'))
    }

    /// The names of the terminals.
    pub fn alphabet(&self) -> BTreeSet<&str> {
        self.cfg().alphabet().map(|token| self.cfg()[token].name.as_str()).collect()
    }

    /// The grammars that an LR table may have been built for, the likelier first.
    pub fn variants(&self) -> Vec<&Arc<Tables>> {
        let mut variants: Vec<_> = [&self.tables].into_iter().chain(&self.augmented).collect();
        if self.is_augmented_in_effect() {
            variants.reverse();
        }
        variants
    }

    /// Whether the first rule is `S' → S`, or ends in `$`.
    pub fn is_augmented_in_effect(&self) -> bool {
        let cfg = self.cfg();
        let lone = |rule: RuleId| matches!(cfg[rule].body[..], [Symbol::N(_)]);
        cfg.is_augmented()
            || (self.augmented.is_some()
                && matches!(cfg.alternatives(cfg.start()), &[rule] if lone(rule)))
    }

    /// The author's numbering of the rules, or else those that authors leave unsaid.
    pub fn numberings(&self) -> Vec<Numbering> {
        if let Some(own) = &self.numbering {
            return vec![own.clone()];
        }
        let from = |first: usize| Numbering((first..first + self.cfg().rule_count()).collect());
        if self.is_augmented_in_effect() && self.cfg()[RuleId(0)].head == self.cfg().start() {
            vec![from(0), from(1)]
        } else {
            vec![from(1), from(0), from(2)]
        }
    }

    pub fn is_numbered(&self) -> bool {
        self.numbering.is_some()
    }

    /// The first of the rules that are the same as this one.
    pub fn first_like(&self, rule: RuleId) -> RuleId {
        self.firsts[rule]
    }

    pub fn symbol(&self, text: &str) -> Option<Symbol> {
        self.names.get(text.trim()).copied()
    }

    pub fn nonterminal(&self, text: &str) -> Option<Nonterminal> {
        self.symbol(text)?.nonterminal()
    }

    /// A symbol that stands alone, in a set or a heading, where authors take more liberties.
    pub fn lone_symbol(&self, text: &str) -> Option<Symbol> {
        let text = text.trim();
        let spelled = || {
            let (_, mark) = SPELLED.iter().find(|(names, _)| names.is(text))?;
            self.symbol(mark)
        };
        let other_case = || {
            let name = fold(text.trim_matches(['<', '>', '"']));
            let is_alike =
                |&token: &Terminal| fold(self.cfg()[token].name.trim_matches(['<', '>'])) == name;
            self.cfg()
                .alphabet()
                .filter(|_| name.len() > 1 && name.starts_with(words::is_letter))
                .find(is_alike)
                .map(Symbol::T)
        };
        (self.symbol(text))
            .or_else(other_case)
            .or_else(|| words::END.is(text).then_some(Symbol::T(Terminal::END)))
            .or_else(spelled)
    }

    /// Whether a word is ε. `e` and its like are, where they can be nothing else.
    pub fn is_empty_word(&self, text: &str) -> bool {
        let text = enclosed(text, &[('\'', '\''), ('"', '"')])
            .filter(|inner| !inner.is_empty() && self.symbol(text).is_none())
            .unwrap_or(text);
        self.symbol(text).is_none()
            && (words::EMPTY.is(text)
                || self.empty_word.as_deref() == Some(text)
                || ["e", "î", "£", "?", "∈", "€", "ξ", "Λ", "&", "@", "^", "null", "nil", " "]
                    .contains(&text))
    }

    /// The lengths of the names with which a text starts, the longest first. ε has no symbol.
    pub fn prefixes<'t>(
        &'t self,
        text: &'t str,
    ) -> impl Iterator<Item = (usize, Option<Symbol>)> + 't {
        let names = text
            .bytes()
            .take(1)
            .flat_map(|first| &self.lengths[usize::from(first)])
            .filter_map(|&length| Some((length, Some(*self.names.get(text.get(..length)?)?))));
        let empty = words::EMPTY_IN_RULE
            .folded()
            .map(|word| -> &str { word })
            .chain(self.empty_word.as_deref())
            .find(|word| text.starts_with(word));
        names.chain(empty.map(|word| (word.len(), None)))
    }

    /// A string of symbols, spaced or run together, by the longest names that leave nothing over.
    pub fn symbols(&self, text: &str) -> Option<Vec<Symbol>> {
        if text.len() < 12 && self.is_empty_word(text.trim()) {
            return Some(Vec::new());
        }
        let mut steps = vec![None; text.len() + 1];
        steps[text.len()] = Some((0, None));
        for (at, c) in text.char_indices().rev() {
            let reaches = |&(length, _): &(usize, Option<Symbol>)| steps[at + length].is_some();
            steps[at] = if c.is_whitespace() {
                Some((c.len_utf8(), None)).filter(reaches)
            } else {
                self.prefixes(&text[at..]).find(reaches)
            };
        }
        let (mut symbols, mut at) = (Vec::new(), 0);
        while at < text.len() {
            let (length, symbol) = steps[at]?;
            symbols.extend(symbol);
            at += length;
        }

        Some(symbols)
    }

    /// The same without end markers.
    pub fn form(&self, text: &str) -> Option<Vec<Symbol>> {
        let mut symbols = self.symbols(text)?;
        symbols.retain(|&symbol| symbol != Symbol::T(Terminal::END));
        Some(symbols)
    }

    pub fn sentence(&self, text: &str) -> Option<Vec<Terminal>> {
        self.form(text)?.into_iter().map(Symbol::terminal).collect()
    }
}

/// Marks that are awkward in a set or a heading, and their names.
const SPELLED: [(words::Words, &str); 7] = [
    (words::COMMA, ","),
    (words::SEMICOLON, ";"),
    (words::LEFT_PARENTHESIS, "("),
    (words::RIGHT_PARENTHESIS, ")"),
    (words::PLUS, "+"),
    (words::BAR, "|"),
    (words::TIMES, "*"),
];

/// Whether a key can hold a name as it is, and means nothing else by it.
pub fn is_plain_name(name: &str) -> bool {
    let reserved = [words::EMPTY, words::FIRST, words::FOLLOW, words::PREDICT, words::NULLABLE];
    tidy(name) == name
        && !name.contains(|c: char| c.is_whitespace() || "→⇒•…`\\←✓✔✗✘".contains(c))
        && (name.chars().count() == 1 && name != "ε" && name != "λ"
            || !reserved.iter().any(|words| words.is(name)))
}

fn names(cfg: &Cfg) -> FxHashMap<String, Symbol> {
    let mut names = FxHashMap::default();
    let mut add = |name: &str, symbol| _ = names.entry(tidy(name)).or_insert(symbol);
    let tokens = || cfg.columns().map(|token| (&cfg[token], Symbol::T(token)));
    cfg.nonterminals().for_each(|symbol| add(&cfg[symbol].label, Symbol::N(symbol)));
    tokens().for_each(|(info, symbol)| add(&info.label, symbol));
    for (info, symbol) in tokens() {
        for name in [&info.name].into_iter().chain(&info.alias) {
            [name.clone(), format!("'{name}'"), format!("\"{name}\"")]
                .iter()
                .for_each(|name| add(name, symbol));
        }
    }
    for symbol in cfg.nonterminals() {
        let name = &cfg[symbol].name;
        [name.clone(), format!("<{name}>"), name.replace("''", "\"")]
            .iter()
            .for_each(|name| add(name, Symbol::N(symbol)));
    }
    // A long name is the same name with a capital, without one, or without its accents.
    for symbol in cfg.nonterminals() {
        let name = cfg[symbol].name.trim_matches(['<', '>']);
        let mut letters = name.chars();
        let capital: String =
            letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect();
        for other in [capital, name.to_lowercase(), name.to_uppercase(), fold(name)] {
            if name.chars().filter(|c| c.is_alphabetic()).count() > 2 {
                add(&other, Symbol::N(symbol));
            }
        }
    }
    for marker in ["#", "'#'", "\"EOF\"", "$$", "§§", "EOF", "eof", "<EOF>", "⊣", "⊥", "§"] {
        add(marker, Symbol::T(Terminal::END));
    }
    names.remove("");
    names
}
