//! What else may part alternatives: `/`, `\mid`, a line break.

use rustc_hash::FxHashMap;

use super::file::{File, either_way};
use super::reading::Reading;
use super::vocabulary::is_empty_word;
use super::word::{Body, Word, WordKind, is_balanced};
use crate::base::diagnostic::{Diagnostic, Doubt, Result};
use crate::notation::directive::Meaning;

/// Signs that are nothing but a bar, in LaTeX, in Markdown or in another font.
const LOOKALIKES: [&str; 6] = ["\\mid", "\\vert", "│", "ǀ", "⏐", "丨"];

/// What `%bar` calls a line break.
const NEWLINE: &str = "newline";

/// Signs that some people write for the bar, and others as terminals.
const SIGNS: [&str; 8] = ["/", "||", "\\", "¦", "or", "OR", ",", NEWLINE];

pub fn settle(
    file: &File<'_>,
    mut reading: Reading,
    notes: &mut Vec<Diagnostic>,
) -> Result<Reading> {
    let stated: Vec<_> = file.marks(Meaning::Bar).collect();
    let is_stated = |sign: &&str| stated.contains(sign);
    for sign in LOOKALIKES.into_iter().filter(|sign| !is_stated(sign)) {
        if let Some(word) = reading.bodies.iter().flatten().find(|word| holds(file, word, sign)) {
            notes.push(file.note(&word.range, format!("`{sign}` is read as `|`")));
            reading = with_bars(file, &reading, sign)?;
        }
    }
    for sign in stated.iter().filter(|&&sign| sign != "|") {
        reading = with_bars(file, &reading, sign)?;
    }
    if stated.is_empty() {
        for sign in SIGNS {
            reading = try_sign(file, reading, sign, notes)?;
        }
    }
    Ok(reading)
}

fn with_bars(file: &File<'_>, reading: &Reading, sign: &str) -> Result<Reading> {
    Reading::new(file, reading.bodies.iter().map(|body| cut(file, body, sign, false)).collect())
}

fn holds(file: &File<'_>, word: &Word, sign: &str) -> bool {
    let is_word = sign.starts_with(char::is_alphabetic) && sign.is_ascii();
    let is_there =
        if is_word || sign == "\\" { word.text == sign } else { word.text.contains(sign) };
    is_there && file.is_open(word) && !file.declared.contains(sign)
}

/// A body with bars for a sign: for each, or only for those with a space beside them.
fn cut(file: &File<'_>, body: &[Word], sign: &str, only_spaced: bool) -> Body {
    let mut words: Body = Vec::new();
    for word in body {
        if sign == NEWLINE {
            let last = words.last().filter(|last| !last.is_bar() && !word.is_bar());
            if last.is_some_and(|last| !file.is_on_one_line(last, word)) {
                words.push(Word::bare("|", word.range.clone()));
            }
            words.push(word.clone());
        } else if holds(file, word, sign)
            && (!only_spaced || word.text.starts_with(sign) || word.text.ends_with(sign))
        {
            let parts = word.cut(|rest| rest.starts_with(sign).then_some(sign.len()));
            let as_bar =
                |part: Word| if part.text == sign { Word::bare("|", part.range) } else { part };
            words.extend(parts.into_iter().map(as_bar));
        } else {
            words.push(word.clone());
        }
    }
    words
}

/// A body that has no bar, cut at a sign, if that gives alternatives which someone might write.
fn sensible_cut(file: &File<'_>, group: usize, body: &[Word], sign: &str) -> Option<Body> {
    let may_have_sign = match sign {
        NEWLINE => file.groups[group].parts.len() > 1,
        _ => body.iter().any(|word| holds(file, word, sign)),
    };
    if !may_have_sign || body.iter().any(Word::is_bar) {
        return None;
    }
    let is_sensible = |words: &[Word]| {
        let bare = words.iter().filter(|word| word.kind == WordKind::Bare);
        match words {
            [] => false,
            [only] if file.is_head_of(group, only) => false,
            [only] if only.text.chars().count() == 1 => true,
            [.., last] if last.is_bare("<") => false,
            _ => is_balanced(bare.flat_map(|word| word.text.chars())),
        }
    };
    let mut cuts = [false, true].into_iter().map(|only_spaced| cut(file, body, sign, only_spaced));
    cuts.find(|cut| cut.iter().any(Word::is_bar) && cut.split(Word::is_bar).all(is_sensible))
}

fn try_sign(
    file: &File<'_>,
    reading: Reading,
    sign: &str,
    notes: &mut Vec<Diagnostic>,
) -> Result<Reading> {
    let cut_of =
        |(group, body): (usize, &Body)| Some((group, sensible_cut(file, group, body, sign)?));
    let cuts: Vec<_> = reading.bodies.iter().enumerate().filter_map(cut_of).collect();
    let Some(first) = cuts.first().and_then(|(_, cut)| cut.iter().find(|word| word.is_bar()))
    else {
        return Ok(reading);
    };
    let name = if sign == NEWLINE { "a line break".to_owned() } else { format!("`{sign}`") };
    let is_empty =
        |words: &[Word]| matches!(words, [word] if is_empty_word(&word.text) && file.is_open(word));
    let is_beside_empty = cuts.iter().any(|(_, cut)| cut.split(Word::is_bar).any(is_empty));
    let unproductive = if sign == "," { 0 } else { reading.unproductive() };
    if is_beside_empty || unproductive > 0 {
        let mut bodies = reading.bodies.clone();
        for (group, cut) in &cuts {
            bodies[*group] = cut.clone();
        }
        let other = Reading::new(file, bodies)?;
        if is_beside_empty || other.unproductive() < unproductive {
            let why = if is_beside_empty {
                "it stands beside ε"
            } else {
                "nothing else ends the recursion"
            };
            notes.push(file.note(&first.range, format!("{name} is read as `|`, since {why}")));
            let is_left = |word: &&Word| sign == "/" && word.is_bare(sign);
            if let Some(left) = other.bodies.iter().flatten().find(is_left) {
                let message = format!("this {name} is read as a terminal, and others as `|`");
                let help = "write `|` between alternatives, or put the terminal in quotes";
                notes.push(file.doubt(Doubt::Bar, &left.range, message).help(help));
            }
            return Ok(other);
        }
    }
    if let Some(bar) = plausible(file, &reading, &cuts, sign) {
        let (message, help) = match sign {
            NEWLINE => (
                "this line is read as more of the alternative above, and not as one of its own"
                    .to_owned(),
                "add the line `%bar newline` to read it so, or `%bar |` to keep this".to_owned(),
            ),
            _ => (
                format!("{name} is read as a terminal, and not as the bar `|`"),
                either_way(&format!("%bar {sign}"), sign),
            ),
        };
        notes.push(file.doubt(Doubt::Bar, &bar.range, message).help(help));
    }
    Ok(reading)
}

/// The first sign that is as likely a bar as a terminal.
fn plausible<'a>(
    file: &File<'_>,
    reading: &Reading,
    cuts: &'a [(usize, Body)],
    sign: &str,
) -> Option<&'a Word> {
    let mut groups_of = FxHashMap::<&str, usize>::default();
    for group in file.groups {
        *groups_of.entry(&group.head.text).or_default() += 1;
    }
    let has_bars = reading.bodies.iter().flatten().any(Word::is_bar);
    let has_operators =
        ["+", "-", "*", "&&", "and", "AND"].iter().any(|name| reading.has_terminal(name));
    let is_plausible = |(group, cut): &&(usize, Body)| {
        let options: Vec<_> = cut.split(Word::is_bar).collect();
        let lists_alternatives = groups_of[file.groups[*group].head.text.as_str()] > 1;
        let is_binary = matches!(options[..], [[left], [right]] if left.text == right.text
            || (has_operators && file.nonterminal(left).is_some() && file.nonterminal(right).is_some()));
        match sign {
            "," => false,
            NEWLINE => !has_bars && !lists_alternatives,
            _ if is_binary || (lists_alternatives && has_operators) => false,
            "or" | "OR" => file.is_lettered && !has_bars && !has_operators,
            _ => !has_bars || (file.is_lettered && !has_operators),
        }
    };
    cuts.iter().find(is_plausible)?.1.iter().find(|word| word.is_bar())
}
