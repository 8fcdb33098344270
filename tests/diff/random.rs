//! Random changes, with every claim held against brute force.

use sentential::{Change, Diff, DiffVerdict, Evidence, Grammar, Kind, Validity};

const SEEDS: u64 = 400;

/// xorshift64*, so that the cases are the same everywhere.
struct Dice(u64);

impl Dice {
    fn new(seed: u64) -> Self {
        Self((seed + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15))
    }

    fn below(&mut self, bound: usize) -> usize {
        self.0 ^= self.0 >> 12;
        self.0 ^= self.0 << 25;
        self.0 ^= self.0 >> 27;
        (self.0.wrapping_mul(0x2545_f491_4f6c_dd1d) >> 33) as usize % bound
    }

    fn pick(&mut self, options: &[&'static str]) -> &'static str {
        options[self.below(options.len())]
    }
}

/// Every text of up to `most` of these letters.
fn all_texts(letters: &str, most: usize) -> Vec<String> {
    let (mut texts, mut at) = (vec![String::new()], 0);
    while let Some(text) = texts.get(at).filter(|text| text.len() < most).cloned() {
        texts.extend(letters.chars().map(|letter| format!("{text}{letter}")));
        at += 1;
    }
    texts
}

/// How the comparisons of grammars that brute force separates came out.
#[derive(Debug, Default)]
struct Tally {
    proved_same: usize,
    listed: usize,
    undecided: usize,
}

impl Tally {
    /// `accepts` is the verdict of the old grammar (0) or the new (1) on a text, if it is sure.
    fn hold(
        &mut self,
        diff: &Diff,
        texts: &[String],
        mut accepts: impl FnMut(usize, &str) -> Option<bool>,
        case: &str,
    ) {
        let directions: [(&[Change], _); 2] =
            [(diff.losses(), diff.loss_evidence()), (diff.gains(), diff.gain_evidence())];
        for (side, (changes, evidence)) in directions.into_iter().enumerate() {
            let mut is_only_here = |text: &str| {
                accepts(side, text) == Some(true) && accepts(1 - side, text) == Some(false)
            };
            for change in changes {
                assert!(is_only_here(change.text()), "a false witness in\n{case}\n{diff}");
            }
            if !changes.is_empty() {
                self.listed += 1;
            } else if let Some(missed) = texts.iter().find(|text| is_only_here(text)) {
                let passes = diff.is_same() || side == 0 && diff.is_backward_compatible();
                assert!(
                    !passes && evidence == Evidence::NoneFound,
                    "{missed:?} in\n{case}\n{diff}"
                );
                self.undecided += 1;
            }
        }
        self.proved_same += usize::from(diff.verdict() == DiffVerdict::Equivalent);
    }
}

const PATTERNS: &[&str] = &[
    "'a'",
    "'b'",
    "'c'",
    "' '",
    "'a'",
    "'b'",
    "'c'",
    "'ab'",
    "'ba'",
    "'aa'",
    "'abc'",
    "[ab]",
    "[bc]",
    "[ab]+",
    "'a'+",
    "[ ]+",
    "'c' [ab]*",
    "'a' 'b'?",
    "'c' .*? 'c'",
    "'c' ~' '*",
    "'b' ('c' | EOF)",
    "'a' NEST 'b'",
    "~'c'",
];
const OUTCOMES: &[&str] = &[
    "type(A)", "type(B)", "type(C)", "type(A)", "type(B)", "type(C)", "type(D)", "skip", "skip",
    "more",
];
const MOVES: &[&str] =
    &["", "", "", "", "", ", pushMode(M)", ", popMode", ", mode(M)", ", mode(DEFAULT_MODE)"];
const SYNTAX: &[&str] = &[
    "s: (A | B | C)* EOF;",
    "s: (A B? | C)* EOF;",
    "s: x EOF; x: A x* B | C;",
    "s: (A | B)+ C? EOF;",
    "s: A (C A)* B? EOF;",
    "s: (A A | B C | C) EOF;",
];

#[derive(Clone)]
struct LexerRule {
    pattern: &'static str,
    outcome: &'static str,
    moves: &'static str,
    in_mode: bool,
}

impl LexerRule {
    fn draw(dice: &mut Dice) -> Self {
        let (pattern, outcome) = (dice.pick(PATTERNS), dice.pick(OUTCOMES));
        Self { pattern, outcome, moves: dice.pick(MOVES), in_mode: dice.below(3) == 0 }
    }
}

fn antlr(syntax: &str, rules: &[LexerRule]) -> String {
    let mut text = format!("grammar G;\n{syntax}\nfragment NEST: ('a' NEST 'b')?;\n");
    // Each token has a rule, which no text here matches.
    text += "A: '1'; B: '2'; C: '3'; D: '4';\n";
    for in_mode in [false, true] {
        for (number, rule) in rules.iter().enumerate().filter(|(_, rule)| rule.in_mode == in_mode) {
            text += &format!("R{number}: {} -> {}{};\n", rule.pattern, rule.outcome, rule.moves);
        }
        text += if in_mode { "" } else { "mode M;\n" };
    }
    text
}

#[test]
fn changed_lexers_hold_against_brute_force() {
    let (texts, mut tally) = (all_texts("abc ", 5), Tally::default());
    for mut dice in (0..SEEDS).map(Dice::new) {
        let old: Vec<_> = (0..4 + dice.below(6)).map(|_| LexerRule::draw(&mut dice)).collect();
        let (mut new, at, other) = (old.clone(), dice.below(old.len()), LexerRule::draw(&mut dice));
        match dice.below(7) {
            0 => _ = new.remove(at),
            1 => new.insert(at, other),
            2 => new.swap(at, dice.below(old.len())),
            3 => new[at].outcome = other.outcome,
            4 => new[at].moves = other.moves,
            _ => new[at].pattern = other.pattern,
        }
        let syntax = dice.pick(SYNTAX);
        let new_syntax = if dice.below(8) == 0 { dice.pick(SYNTAX) } else { syntax };
        let sources = [antlr(syntax, &old), antlr(new_syntax, &new)];
        let grammars = sources.each_ref().map(|text| Grammar::reader().read("G.g4", text).unwrap());
        let accepts = |side: usize, text: &str| match grammars[side].validity(text) {
            Validity::Valid => Some(true),
            Validity::Invalid => Some(false),
            _ => None,
        };
        tally.hold(&grammars[0].diff(&grammars[1]).unwrap(), &texts, accepts, &sources.join("\n"));
    }
    println!("{tally:?}");
    assert!(tally.proved_same > 50 && tally.listed > 50 * tally.undecided.max(4), "{tally:?}");
}

#[test]
fn witnesses_separate_the_resolved_parsers() {
    let (texts, mut tally) = (all_texts("xyz", 5), Tally::default());
    for mut dice in (0..SEEDS / 2).map(Dice::new) {
        let body = |dice: &mut Dice| {
            let symbols = (0..dice.below(4)).map(|_| dice.pick(&["'x'", "'y'", "'z'", "s", "t"]));
            Vec::from_iter(symbols).join(" ")
        };
        let old: Vec<_> = (0..4).map(|_| body(&mut dice)).collect();
        let mut new = old.clone();
        new[dice.below(4)] = body(&mut dice);
        let precedence = dice.pick(&["", "%left 'x'", "%nonassoc 'x' 'y'", "%right 'y' %left 'z'"]);
        let sources = [old, new].map(|b| {
            format!(
                "{precedence}\n%%\ns: {} | {} | 'x';\nt: {} | {} | 'y' 'z';",
                b[0], b[1], b[2], b[3]
            )
        });
        let grammars = sources.each_ref().map(|text| Grammar::reader().read("g.y", text).unwrap());
        let mut parsers = grammars.each_ref().map(|grammar| grammar.parser(Kind::Lalr).unwrap());
        let accepts = |side: usize, text: &str| {
            let tokens = grammars[side].tokens(text);
            Some(parsers[side].first_error(&tokens).unwrap().is_none())
        };
        tally.hold(&grammars[0].diff(&grammars[1]).unwrap(), &texts, accepts, &sources.join("\n"));
    }
    println!("{tally:?}");
    assert!(tally.listed > 20 * tally.undecided.max(4), "{tally:?}");
}
