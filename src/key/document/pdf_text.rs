//! Text that was extracted from a PDF: what can be put right, and what has to stay in doubt.

use rustc_hash::FxHashSet;

use crate::key::text::{pattern, squeeze};
use crate::key::words;

const PAGE_BREAK: char = '\u{c}';
/// TeX's `\epsilon` has no Unicode in many a PDF, and comes out as its position in the font.
const TEX_EPSILON: char = '\u{f}';

/// A line whose marks were lost or moved, and how that shows.
pub struct Damage {
    pub line: usize,
    pub reason: &'static str,
}

/// What is in doubt in a text from a PDF.
pub struct Conversion {
    /// In the order of the lines.
    pub damage: Vec<Damage>,
    /// Without `-layout`, pdftotext breaks up every line that has a wide gap or a tall mark.
    pub has_lost_layout: bool,
}

pub fn is_converted(text: &str) -> bool {
    text.contains([PAGE_BREAK, TEX_EPSILON]) || text.lines().any(is_raised_primes)
}

fn is_raised_primes(line: &str) -> bool {
    pattern!(r"^\s*(?:′\s*)+$").is_match(line)
}

/// The text on the same lines, with what is certain put right.
pub fn mend(text: &str) -> (String, Conversion) {
    let has_lost_layout = text.contains(PAGE_BREAK) && !text.contains("  ");
    let text = pattern!(r"(?m)^ *\d+ *(\n+\x0c)").replace_all(text, "$1");
    let text = text.replace(PAGE_BREAK, "").replace(TEX_EPSILON, "ε");
    let mut lines: Vec<String> = text.split('\n').map(str::to_owned).collect();
    let mut damage = Vec::new();
    lower_primes(&mut lines, &mut damage);
    restore_zeros(&mut lines, &mut damage);
    for (at, line) in lines.iter_mut().enumerate() {
        *line = close_gaps(line);
        if pattern!(r"^\s*(?:[{}]\s*){2,}$").is_match(line) {
            line.clear();
            damage.push(Damage { line: at + 2, reason: "its braces stand on the line above" });
        } else if pattern!(r"[[\p{Cc}--\t]\p{Co}\u{fffd}]").is_match(line) {
            damage.push(Damage { line: at + 1, reason: "a symbol in it was lost" });
        }
    }
    damage.sort_by_key(|damage| damage.line);
    (lines.join("\n"), Conversion { damage, has_lost_layout })
}

/// Puts the primes that stand alone on a line after the letters below them.
fn lower_primes(lines: &mut [String], damage: &mut Vec<Damage>) {
    for at in 1..lines.len() {
        if !is_raised_primes(&lines[at - 1]) {
            continue;
        }
        let raised: Vec<char> = std::mem::take(&mut lines[at - 1]).chars().collect();
        let below: Vec<char> = lines[at].chars().collect();
        let is_capital = |column: &usize| below.get(*column).is_some_and(|c| c.is_uppercase());
        let (mut primed, mut is_sure) = (FxHashSet::default(), true);
        for column in (0..raised.len()).filter(|&column| raised[column] == '′') {
            let mut near = (column.saturating_sub(1)..=column).filter(is_capital);
            is_sure &= match (near.next(), near.next()) {
                (Some(letter), None) => primed.insert(letter),
                _ => false,
            };
        }
        if !is_sure {
            damage.push(Damage { line: at + 1, reason: "its primes stand on the line above" });
            continue;
        }
        lines[at].clear();
        for (column, &c) in below.iter().enumerate() {
            lines[at].push(c);
            if primed.contains(&column) {
                lines[at].push('′');
            }
        }
    }
}

/// Some fonts give a prime as `0`, which a head such as `S 0 →` betrays. It is sure where no rule
/// has a zero of another kind.
fn restore_zeros(lines: &mut [String], damage: &mut Vec<Damage>) {
    let heads = lines.iter().filter_map(|line| pattern!(r"(\p{Lu}) 0 →").captures(line));
    let primed: FxHashSet<String> = heads.map(|found| found[1].to_owned()).collect();
    let restore = |found: &regex::Captures<'_>| match primed.contains(&found[1]) {
        true => format!("{}′{}", &found[1], &found[2]),
        false => found[0].to_owned(),
    };
    let restored = |line: &str| pattern!(r"(\p{Lu})( ?)0").replace_all(line, restore).into_owned();
    let is_sure = !lines.iter().any(|line| pattern!(r"→.*\b0\b").is_match(&restored(line)));
    for (at, line) in lines.iter_mut().enumerate() {
        let mended = restored(line);
        if is_sure {
            *line = mended;
        } else if mended != *line {
            damage.push(Damage { line: at + 1, reason: "a `0` in it may be a prime" });
        }
    }
}

/// Closes the gaps that italics leave in `F IRST` and `E ′`. What follows keeps its column.
fn close_gaps(line: &str) -> String {
    let name = |found: &regex::Captures<'_>| {
        let joined = squeeze(&found[0]);
        match [words::FIRST, words::FOLLOW, words::PREDICT].iter().any(|set| set.is(&joined)) {
            true => format!("{joined:>width$}", width = found[0].len()),
            false => found[0].to_owned(),
        }
    };
    let line = pattern!(r"\b[A-Z]+(?: [A-Za-z]+)+\b").replace_all(line, name);
    pattern!(r"(\pL) (′+)").replace_all(&line, "$1$2 ").into_owned()
}
