//! What can be said of one site in a text: of its characters, its tokens, its tree and its error.

use super::class::Class;
use super::example::{LexemeKind, Site};
use super::tree::Node;
use crate::base::bits;
use crate::base::choices::stable_hash;
use crate::base::id::Id;
use crate::grammar::{Nonterminal, RuleId, Terminal};
use crate::parser::Tables;

/// How far to either side of a site its characters and its tokens are looked at.
const NEAR_CHARACTERS: i8 = 5;
const NEAR_TOKENS: i8 = 3;
const NEAR_SHAPE: u8 = 4;
const NEAR_ANCESTORS: u8 = 3;
/// A lesser depth in brackets is no parser's limit.
const DEEP: usize = 6;

/// A fact has a [`Self::measure`] at each site, which is 0 where it does not hold. An `i8` counts
/// characters or tokens from the site's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fact {
    Kind(LexemeKind),
    InGap,
    /// The hash of what could go on with the lexeme after this character.
    State(u32),
    StartsLexeme,
    EndsLexeme,
    LexemeOpensWith(char),
    LexemeText(u64),
    LexemeLength,
    /// An earlier token has the same text.
    Repeated,
    /// The size of the number that starts here.
    Magnitude,
    Character(i8, Option<char>),
    /// The number of a character outside ASCII.
    CodePoint,
    /// An ASCII letter in either case.
    Letter(i8, char),
    Class(i8, Class),
    /// The value of a hexadecimal digit, plus one.
    Digit(i8),
    Token(i8, Option<Terminal>),
    /// One character of the shape of what stands before the site, the nearest first: see [`Site::shape_before`].
    ShapeBefore(u8, char),
    /// Nothing stands between the token and the one before it.
    Touches,
    /// Rules of several nonterminals could read the token, so a parser may take the wrong one.
    Fork,
    /// No digit comes in the rest of the lexeme.
    NoDigitAhead,
    /// The rule so many levels above the token, and the position in it.
    Ancestor(u8, RuleId, u32),
    StartsRule(RuleId),
    /// The tokens in the longest such node that starts here, plus one.
    Starts(Nonterminal),
    /// The second rule starts here, at this position in the first.
    Child(RuleId, u32, RuleId),
    AfterRule(RuleId),
    After(Nonterminal),
    /// How many such nodes lie above the token.
    Inside(Nonterminal),
    InsideRule(RuleId, u32),
    /// How many nodes that a token of their own closes lie above the token: its depth in brackets.
    Nesting,
    /// How often the whole text holds a token.
    Holds(Terminal),
    TextLength,
    /// At an error: this token could have stood here.
    Expects(Terminal),
    /// At an error: the hash of all that could have stood here.
    ExpectsJust(u64),
    /// At an error inside a token: the hash of the characters that could have gone on with it.
    ContinuesWith(u64),
    /// At an error: the hash of the word that starts here, and that no token starts with.
    Word(u64),
    /// The token can start this nonterminal.
    CanStart(Nonterminal),
}

impl Fact {
    pub fn measure(self, site: Site<'_>, tables: &Tables) -> usize {
        let Site { example, lexeme, at } = site;
        let (token, error) = (lexeme.token, example.error.as_ref());
        let holds = match self {
            Self::Kind(kind) => lexeme.kind == kind,
            Self::InGap => matches!(lexeme.kind, LexemeKind::Gap(_)),
            Self::State(hash) => example.states[at] == hash,
            Self::StartsLexeme => at == lexeme.range.start,
            Self::EndsLexeme => example.character_at(at).end == lexeme.range.end,
            Self::LexemeOpensWith(c) => site.lexeme_text().starts_with(c),
            Self::LexemeText(hash) => stable_hash(site.lexeme_text().as_bytes()) == hash,
            Self::LexemeLength => return lexeme.range.len(),
            Self::Repeated => {
                let mut earlier = example.ranges[..token].iter();
                earlier.any(|range| example.text[range.clone()] == *site.lexeme_text())
            }
            Self::CodePoint => {
                return site.character(0).filter(|c| !c.is_ascii()).map_or(0, |c| c as usize);
            }
            Self::Magnitude => return site.magnitude(),
            Self::Character(offset, c) => site.character(offset) == c,
            Self::Letter(offset, c) => {
                site.character(offset).is_some_and(|own| own.eq_ignore_ascii_case(&c))
            }
            Self::Class(offset, class) => site.character(offset).is_some_and(|c| class.holds(c)),
            Self::Digit(offset) => {
                let value = site.character(offset).and_then(|c| c.to_digit(16));
                return value.map_or(0, |value| value as usize + 1);
            }
            // The tokens after one that does not lex are only a guess.
            Self::Token(0.., _) if lexeme.kind == LexemeKind::Junk => false,
            Self::Token(offset, own) => site.token(offset) == own,
            Self::ShapeBefore(back, c) => site.shape_before().nth(back.into()) == Some(c),
            Self::Word(hash) => site.word() == Some(hash),
            Self::Touches => token > 0 && example.ranges[token - 1].end == lexeme.range.start,
            Self::Fork => example.forks.tokens.binary_search(&token).is_ok(),
            Self::NoDigitAhead => {
                !example.text[at..lexeme.range.end.max(at)].contains(|c: char| c.is_ascii_digit())
            }
            Self::Holds(own) => {
                return example.tokens.iter().filter(|&&other| other == own).count();
            }
            Self::TextLength => return example.text.len(),
            Self::Expects(own) => {
                error.is_some_and(|error| error.expected.binary_search(&own).is_ok())
            }
            Self::ExpectsJust(hash) => error.is_some_and(|error| error.expected_hash() == hash),
            Self::ContinuesWith(hash) => {
                error.is_some_and(|error| stable_hash(error.continuations.as_bytes()) == hash)
            }
            Self::CanStart(head) => match lexeme.kind {
                LexemeKind::Token(own) => bits::contains(tables.sets().first(head), own.index()),
                _ => false,
            },
            Self::Nesting => {
                let parent = example.tree.as_ref().and_then(|tree| tree.above(token).next());
                let depth = parent.map_or(0, |(node, _)| node.nesting as usize);
                return if depth < DEEP { 0 } else { depth };
            }
            _ => return self.measure_in_tree(site),
        };
        usize::from(holds)
    }

    fn measure_in_tree(self, site: Site<'_>) -> usize {
        let (Some(tree), token) = (&site.example.tree, site.lexeme.token) else { return 0 };
        let starting = || tree.starting_at(token).iter();
        let holds = match self {
            Self::Ancestor(level, rule, position) => {
                let ancestor = tree.above(token).nth(level.into());
                ancestor.is_some_and(|(node, own)| (node.rule, own) == (rule, position))
            }
            Self::StartsRule(rule) => starting().any(|node| node.rule == rule),
            Self::Starts(head) => {
                let lengths =
                    starting().filter(|node| node.head == head).map(|node| node.tokens.len());
                return lengths.max().map_or(0, |length| length + 1);
            }
            Self::Child(..) => starting().any(|node| Self::child(site, node) == Some(self)),
            Self::AfterRule(rule) => tree.ending_before(token).any(|node| node.rule == rule),
            Self::After(head) => tree.ending_before(token).any(|node| node.head == head),
            Self::Inside(head) => {
                let nearest = tree.above(token).find(|(node, _)| node.head == head);
                return nearest.map_or(0, |(node, _)| node.recursion as usize);
            }
            Self::InsideRule(rule, position) => {
                tree.above(token).any(|(node, own)| (node.rule, own) == (rule, position))
            }
            _ => false,
        };
        usize::from(holds)
    }

    fn child(site: Site<'_>, node: &Node) -> Option<Self> {
        let (link, tree) = (node.above?, site.example.tree.as_ref()?);
        Some(Self::Child(tree.parent(link).rule, link.position, node.rule))
    }

    /// The facts that may hold at a site, some of them twice. `is_error` adds those of an error.
    pub fn candidates(site: Site<'_>, is_error: bool, tables: &Tables) -> Vec<Self> {
        let mut facts = vec![Self::Kind(site.lexeme.kind), Self::StartsLexeme, Self::EndsLexeme];
        facts.extend([
            Self::LexemeLength,
            Self::Repeated,
            Self::Magnitude,
            Self::Touches,
            Self::Nesting,
        ]);
        facts.extend(site.lexeme_text().chars().next().map(Self::LexemeOpensWith));
        facts.push(Self::LexemeText(stable_hash(site.lexeme_text().as_bytes())));
        facts.extend([Self::CodePoint, Self::InGap, Self::Fork, Self::NoDigitAhead]);
        for offset in -NEAR_CHARACTERS..=NEAR_CHARACTERS {
            facts.extend(Class::ALL.map(|class| Self::Class(offset, class)));
            match site.character(offset) {
                Some(c) if c.is_ascii_digit() => facts.push(Self::Digit(offset)),
                Some(c) if c.is_ascii_alphabetic() => {
                    facts.push(Self::Letter(offset, c.to_ascii_lowercase()))
                }
                _ => {}
            }
            facts.push(Self::Character(offset, site.character(offset)));
        }
        facts.extend((-NEAR_TOKENS..=NEAR_TOKENS).map(|at| Self::Token(at, site.token(at))));
        if tables.cfg().lexicon().character_level {
            facts.extend(
                (0..NEAR_SHAPE)
                    .zip(site.shape_before())
                    .map(|(back, c)| Self::ShapeBefore(back, c)),
            );
        }
        facts.extend(Self::in_tree(site));
        match &site.example.error {
            Some(error) if is_error => {
                facts.extend(error.expected.iter().copied().map(Self::Expects));
                facts.extend(site.word().map(Self::Word));
                facts.push(Self::ExpectsJust(error.expected_hash()));
                facts.push(Self::ContinuesWith(stable_hash(error.continuations.as_bytes())));
                facts.extend(tables.cfg().nonterminals().map(Self::CanStart));
            }
            _ => {
                facts.extend(site.example.tokens.iter().copied().map(Self::Holds));
                facts.extend([Self::TextLength, Self::State(site.example.states[site.at])]);
            }
        }
        facts
    }

    fn in_tree(site: Site<'_>) -> Vec<Self> {
        let (mut facts, token) = (Vec::new(), site.lexeme.token);
        let Some(tree) = &site.example.tree else { return facts };
        for (level, (node, position)) in (0..NEAR_ANCESTORS).zip(tree.above(token)) {
            facts.push(Self::Ancestor(level, node.rule, position));
        }
        for node in tree.starting_at(token) {
            facts.extend([Self::Starts(node.head), Self::StartsRule(node.rule)]);
            facts.extend(Self::child(site, node));
        }
        for node in tree.ending_before(token) {
            facts.extend([Self::After(node.head), Self::AfterRule(node.rule)]);
        }
        for (node, position) in tree.above(token) {
            facts.extend([Self::Inside(node.head), Self::InsideRule(node.rule, position)]);
        }
        facts
    }

    /// Whether this can differ between the characters of one lexeme.
    pub fn is_of_character(self) -> bool {
        use Fact::*;
        matches!(
            self,
            Character(..)
                | Letter(..)
                | Class(..)
                | Digit(_)
                | CodePoint
                | ShapeBefore(..)
                | State(_)
                | StartsLexeme
                | EndsLexeme
                | Magnitude
                | NoDigitAhead
                | Word(_)
        )
    }

    /// Whether this looks at what comes after the site.
    pub fn looks_ahead(self) -> bool {
        match self {
            Self::Character(offset, _)
            | Self::Letter(offset, _)
            | Self::Class(offset, _)
            | Self::Digit(offset)
            | Self::Token(offset, _) => offset > 0,
            Self::EndsLexeme | Self::NoDigitAhead | Self::LexemeLength | Self::LexemeText(_) => {
                true
            }
            _ => false,
        }
    }

    /// How far from the site itself this looks. The facts at distance 0 say what stands there.
    pub fn distance(self) -> u8 {
        match self {
            Self::Kind(_)
            | Self::InGap
            | Self::CodePoint
            | Self::ContinuesWith(_)
            | Self::Ancestor(0, ..) => 0,
            Self::Character(offset, _) | Self::Letter(offset, _) | Self::Class(offset, _) => {
                2 * offset.unsigned_abs()
            }
            Self::Digit(offset) => 2 * offset.unsigned_abs() + 1,
            Self::Word(_)
            | Self::State(_)
            | Self::Nesting
            | Self::Token(0, _)
            | Self::CanStart(_)
            | Self::LexemeOpensWith(_)
            | Self::Fork
            | Self::Touches => 1,
            Self::Token(offset, _) => 3 * offset.unsigned_abs() - 2,
            Self::StartsLexeme | Self::EndsLexeme | Self::StartsRule(_) | Self::Child(..) => 2,
            Self::NoDigitAhead
            | Self::After(_)
            | Self::AfterRule(_)
            | Self::Expects(_)
            | Self::Repeated => 3,
            Self::ShapeBefore(back, _) => 1 + back,
            Self::Ancestor(level, ..) => 2 + level,
            Self::LexemeText(_) | Self::LexemeLength | Self::Magnitude | Self::Starts(_) => 3,
            Self::Inside(_) | Self::InsideRule(..) | Self::ExpectsJust(_) => 5,
            Self::Holds(_) => 11,
            Self::TextLength => 12,
        }
    }
}
