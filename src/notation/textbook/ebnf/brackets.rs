//! Tells EBNF's brackets from those of the language, by what the whole file shows.

use rustc_hash::{FxHashMap, FxHashSet};

use super::rule::{Pair, Rule};
use crate::base::graph::Graph;
use crate::base::id::Id;
use crate::grammar::{Cfg, Nonterminal, RuleId, Symbol};
use crate::notation::textbook::class;
use crate::notation::textbook::file::File;
use crate::notation::textbook::reading::Reading;
use crate::notation::textbook::vocabulary::{is_ellipsis, is_empty_word, needs_quotes};
use crate::notation::textbook::word::{Word, WordKind};

pub struct Brackets<'a> {
    file: &'a File<'a>,
    /// The file puts its punctuation in quotes, so that a bare mark is none of it.
    pub quotes_marks: bool,
    /// How many brackets have no partner in their rule, and how many pairs hold a bar.
    pub strays: usize,
    pub choices: usize,
    /// The nonterminals that lead to themselves, each with the number of its cycle.
    cycles: FxHashMap<&'a str, usize>,
    /// Those that are lists, or end in one.
    lists: FxHashSet<&'a str>,
}

impl<'a> Brackets<'a> {
    pub fn new(file: &'a File<'a>, reading: &'a Reading, rules: &[Rule]) -> Self {
        let words = || rules.iter().flat_map(|rule| &rule.words);
        let is_quoted_mark = |word: &Word| {
            word.kind == WordKind::Quoted
                && word.is_punctuation()
                && !word.text.is_empty()
                && !needs_quotes(&word.text)
                && word.text != "#"
        };
        let is_bare_mark = |word: &Word| {
            file.is_open(word)
                && word.is_punctuation()
                && !"()[]{}*+?|".contains(&word.text)
                && !is_ellipsis(&word.text)
                && !is_empty_word(&word.text)
                && class::length(&word.text).is_none()
        };
        let cfg = &reading.cfg;
        let label = |symbol: Nonterminal| cfg[symbol].label.as_str();
        let mut cycles = FxHashMap::default();
        for (number, cycle) in uses(cfg).cycles().into_iter().enumerate() {
            cycles.extend(
                cycle.into_iter().map(|node| (label(Nonterminal::new(node as usize)), number)),
            );
        }
        Self {
            file,
            quotes_marks: words().any(is_quoted_mark) && !words().any(is_bare_mark),
            strays: rules.iter().map(|rule| rule.strays).sum(),
            choices: rules
                .iter()
                .flat_map(|rule| &rule.pairs)
                .filter(|pair| !pair.bars.is_empty())
                .count(),
            cycles,
            lists: lists(cfg).map(label).collect(),
        }
    }

    /// Whether `[ ]` or `{ }` hold what an option or a repeat would, and no block or index.
    pub fn look_like_ebnf(&self, rule: &Rule, pair: &Pair) -> bool {
        self.quotes_marks
            || self.continue_a_phrase(rule, pair)
            || (!self.enclose_an_alternative(rule, pair) && self.hold_a_plain_part(rule, pair))
    }

    /// `{ , x }`, `[ else S ]`, `return [ E ]`.
    fn continue_a_phrase(&self, rule: &Rule, pair: &Pair) -> bool {
        let inside = rule.inside(pair);
        let (Some(first), Some(last)) = (inside.first(), inside.last()) else { return false };
        let (before, after) = (rule.before(pair.open), rule.after(pair.close));
        let is_separator = |word: &Word| {
            (word.is_punctuation() && !"()[]{}".contains(&word.text))
                || word.text.eq_ignore_ascii_case("else")
        };
        // `T { + T }`, `{ x , } x` and `d { d }`, but not `E [ E ]` or `S { S }`.
        let is_same = |outer: Option<&Word>, inner: &Word| {
            outer.is_some_and(|outer| outer.text == inner.text && !outer.is_punctuation())
                && (inside.len() > 1
                    || (rule.words[pair.open].text == "{" && !self.nests(rule, inner)))
        };
        let is_glued_list = first.kind == WordKind::Bare && first.text.starts_with([',', ';']);
        let is_result = before.is_some_and(|word| word.text.eq_ignore_ascii_case("return"));
        is_result
            || is_separator(first)
            || is_glued_list
            || is_same(before, last)
            || is_same(after, first)
    }

    /// As one alternative of several, or the whole of a block, they have nothing to leave out.
    fn enclose_an_alternative(&self, rule: &Rule, pair: &Pair) -> bool {
        let head = self.file.groups[rule.group].head.text.to_lowercase();
        let is_enclosure =
            ["block", "array", "object", "set", "compound"].iter().any(|name| head.contains(name));
        let has_siblings = rule.words.len() > rule.inside(pair).len() + 2;
        rule.before(pair.open).is_none()
            && rule.after(pair.close).is_none()
            && (has_siblings || is_enclosure || self.file.is_lettered)
    }

    /// The brackets of a language mostly hold a list, an index, or something that nests.
    fn hold_a_plain_part(&self, rule: &Rule, pair: &Pair) -> bool {
        let inside = rule.inside(pair);
        let Some(first) = inside.first() else { return false };
        let (before, after) = (rule.before(pair.open), rule.after(pair.close));
        let nonterminals: Vec<_> =
            inside.iter().filter_map(|word| self.file.nonterminal(word)).collect();
        let is_keyword = |word: Option<&Word>| {
            word.is_some_and(|word| !word.is_punctuation() && self.file.nonterminal(word).is_none())
        };
        let is_index = before.is_some() && rule.words[pair.open].text == "[" && inside.len() == 1;
        if nonterminals.is_empty() {
            // `[ unsigned ] int`, but not `id [ num ]` or `[ num ] type`.
            let is_number = ["num", "int", "number", "integer", "id", "n"]
                .contains(&first.text.to_lowercase().as_str());
            let is_glued = self.file.is_lettered && first.text.contains(char::is_uppercase);
            return !is_number && !is_glued && (before.is_some() || after.is_some());
        }
        let is_list = |name: &&str| self.lists.contains(name);
        if nonterminals.iter().any(is_list) {
            // `( [ arguments ] )`
            return before.is_some_and(|word| word.text == "(")
                && after.is_some_and(|word| word.text == ")");
        }
        if inside.iter().any(|word| self.nests(rule, word)) {
            // `begin { statement } end`
            return is_keyword(before) && is_keyword(after) && !is_index && !self.file.is_lettered;
        }
        let is_function_body =
            rule.words[pair.open].text == "{" && before.is_some_and(|word| word.is_bare(")"));
        let is_expression = nonterminals.iter().any(|name| {
            self.cycles.contains_key(name) || name.to_lowercase().contains("exp") || *name == "E"
        });
        !(is_function_body || (is_index && is_expression))
    }

    /// Whether a word leads back to the head of its rule.
    fn nests(&self, rule: &Rule, word: &Word) -> bool {
        let cycle = self.cycles.get(self.file.groups[rule.group].head.text.as_str());
        cycle.is_some()
            && cycle == self.file.nonterminal(word).and_then(|name| self.cycles.get(name))
    }
}

/// An edge from each head to the nonterminals in its rules.
fn uses(cfg: &Cfg) -> Graph {
    let mut edges = Vec::new();
    for (_, rule) in cfg.rules() {
        edges.extend(
            rule.nonterminals().map(|used| (rule.head.index() as u32, used.index() as u32)),
        );
    }
    Graph::new(cfg.nonterminal_count(), &edges)
}

/// The nonterminals that need no repeat or option around them: they recur, end in one that does, or may be empty.
fn lists(cfg: &Cfg) -> impl Iterator<Item = Nonterminal> {
    let mut recursive = FxHashSet::default();
    for (_, rule) in cfg.rules() {
        if [rule.body.first(), rule.body.last()].contains(&Some(&Symbol::N(rule.head))) {
            recursive.insert(rule.head);
        }
    }
    let nullable = cfg.nullable();
    let is_list = move |&symbol: &Nonterminal| {
        let ends_in_list = |&rule: &RuleId| matches!(cfg[rule].body.last(), Some(Symbol::N(last)) if recursive.contains(last) && (nullable[*last] || cfg[rule].body.len() == 1));
        recursive.contains(&symbol)
            || nullable[symbol]
            || cfg.alternatives(symbol).iter().any(ends_in_list)
    };
    cfg.nonterminals().filter(is_list)
}
