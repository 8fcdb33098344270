//! Terminals that look like something which this notation cannot say: a pattern, a range, prose.

use rustc_hash::FxHashSet;

use super::class;
use super::file::File;
use super::reading::Reading;
use super::vocabulary::{is_ellipsis, is_empty_word, is_known};
use super::word::{Word, WordKind, is_balanced};
use crate::base::diagnostic::{Diagnostic, Doubt};
use crate::notation::directive::Directive;

pub fn find(file: &File<'_>, reading: &Reading) -> Vec<Diagnostic> {
    let words = || reading.bodies.iter().flat_map(|body| body.split(Word::is_bar));
    let mut doubts = Vec::new();
    doubts.extend(arrow(file, reading));
    doubts.extend(words().find_map(|words| pattern(file, words)));
    doubts.extend(words().find_map(|words| range(file, words)));
    doubts.extend(words().find_map(|words| prose(file, words)));
    doubts.extend(ellipsis(file, reading));
    doubts.extend(glued(file, reading));
    doubts.extend(stray_bar(file, reading));
    doubts.extend(white_space(file, reading));
    doubts
}

/// A second rule on the line of the first.
fn arrow(file: &File<'_>, reading: &Reading) -> Option<Diagnostic> {
    reading.bodies.iter().zip(file.groups).find_map(|(body, group)| {
        let is_common =
            [":", "=", ":="].contains(&group.arrow) || file.declared.contains(group.arrow);
        let word = body
            .iter()
            .find(|word| !is_common && file.is_open(word) && word.text.contains(group.arrow))?;
        let message = format!("this `{}` is read as a terminal", group.arrow);
        let help = "start each rule on a line of its own, or put it in quotes";
        Some(file.doubt(Doubt::Bar, &word.range, message).help(help))
    })
}

/// `/[a-z]+/`, `[^"]`, `\d+`, and what is left of some markup.
fn pattern(file: &File<'_>, words: &[Word]) -> Option<Diagnostic> {
    let is_pattern = |word: &&Word| {
        let text = word.text.as_str();
        let is_slashed = text.len() > 3
            && text.starts_with('/')
            && text.ends_with('/')
            && text.contains(['[', '\\', '+', '*']);
        let has_class = text.starts_with("[^")
            || class::length(text).is_some_and(|length| !class::is_plain(&text[..length]));
        let has_escape = text.len() > 1
            && text.contains('\\')
            && !["\\n", "\\\\", "\\lambda", "\\/", "/\\"].contains(&text)
            && !is_empty_word(text);
        let is_wrapped = |mark: &str| {
            text.len() > 2 * mark.len() && text.starts_with(mark) && text.ends_with(mark)
        };
        let is_markup =
            is_wrapped("`") || is_wrapped("**") || text.contains("</sub>") || text.contains("&lt;");
        let is_code = text
            .strip_prefix("#x")
            .or(text.strip_prefix("%x"))
            .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_hexdigit()));
        let is_regex = is_slashed || has_class || has_escape || [".*", ".+"].contains(&text);
        file.is_open(word) && (is_regex || is_markup || is_code)
    };
    let word = words.iter().find(is_pattern)?;
    let message =
        format!("`{}` is read as literal text, and not as a pattern or as markup", word.text);
    let help = "give a pattern a name, as in `%token NAME /[a-z]+/`, or put the text in quotes";
    Some(file.doubt(Doubt::Notation, &word.range, message).help(help))
}

/// `a-z`, `0..9`, `'a' … 'z'`.
fn range(file: &File<'_>, words: &[Word]) -> Option<Diagnostic> {
    let range_in = |run: &[Word]| {
        let is_plain = |word: &Word| file.is_open(word) || word.kind == WordKind::Quoted;
        if !run.iter().all(is_plain) || !file.is_open(&run[run.len() / 2]) {
            return None;
        }
        let text: String = run.iter().map(|word| word.text.as_str()).collect();
        let mut characters =
            text.trim_matches(['[', ']', '(', ')', '{', '}', '+', '*', ',', ';']).chars();
        let first = characters.next()?;
        let last = characters.next_back()?;
        let between = characters.as_str();
        // `a-b` is a difference as often.
        let is_wide = first.is_ascii_digit()
            || last as u32 > first as u32 + 3
            || run[0].kind == WordKind::Quoted;
        let is_dash = ["-", "–"].contains(&between)
            && is_wide
            && !file.heads.contains(first.to_string().as_str());
        let is_class = class::length(&text).is_some() && run.len() == 1;
        let place = run[0].range.start..run[run.len() - 1].range.end;
        (class::is_range(first, last) && (is_dash || is_ellipsis(between)) && !is_class)
            .then_some((first, last, place))
    };
    let (first, last, place) = words.windows(3).chain(words.windows(1)).find_map(range_in)?;
    let message = format!("`{}` is read as it stands, and not as a range", file.text(&place));
    let help = format!(
        "write `{first} | ... | {last}` or `%token NAME /[{first}-{last}]/`, or put the terminals in quotes"
    );
    Some(file.doubt(Doubt::Notation, &place, message).help(help))
}

/// `any letter`, `where S is the start`.
fn prose(file: &File<'_>, words: &[Word]) -> Option<Diagnostic> {
    const TELLING: &str =
        "any is are the means except denotes represents etc etc. which that sequence";
    let is_plain = |word: &Word| {
        file.is_open(word)
            && word.text.trim_matches(['(', ')', ',', '.']).chars().all(char::is_alphabetic)
            && !word.is_punctuation()
    };
    let is_telling =
        |word: &Word| TELLING.split(' ').any(|known| word.text.eq_ignore_ascii_case(known));
    let is_prose = |run: &&[Word]| {
        let strange = run.iter().filter(|word| !is_known(&word.text)).count();
        let is_described = matches!(run, [first, second, ..]
            if first.text.eq_ignore_ascii_case("any") || (first.text == "one" && second.text == "of"));
        is_described
            || (run.len() > 2 && strange > 2 && run.iter().any(is_telling))
            || run.iter().any(|word| word.text.starts_with("etc") && is_telling(word))
    };
    let run = words.split(|word| !is_plain(word)).find(is_prose)?;
    let place = run[0].range.start..run[run.len() - 1].range.end;
    let message = "these words are read as terminals, and not as a remark or a description";
    let help = "start a comment with //, give a token its text with `%token NAME /regex/`, or put the words in quotes";
    Some(file.doubt(Doubt::Remark, &place, message).help(help))
}

/// One that was not written out. At the end of a list of parameters it is a common terminal.
fn ellipsis(file: &File<'_>, reading: &Reading) -> Option<Diagnostic> {
    let kept: FxHashSet<_> = reading
        .words()
        .filter(|word| word.kind == WordKind::Bare)
        .map(|word| word.range.start)
        .collect();
    let is_doubtful = |words: &[Word], at: usize| {
        let word = &words[at];
        let is_long = word.text.contains("...") || word.text.contains('…');
        let is_parameter = at > 0
            && words[at - 1].text == ","
            && words.get(at + 1).is_none_or(|next| next.text == ")");
        file.is_open(word)
            && kept.contains(&word.range.start)
            && !is_parameter
            && (is_long || (words.len() == 1 && is_ellipsis(&word.text)))
    };
    let mut alternatives = reading.bodies.iter().flat_map(|body| body.split(Word::is_bar));
    let word = alternatives
        .find_map(|words| Some(&words[(0..words.len()).find(|&at| is_doubtful(words, at))?]))?;
    let help = "it stands for a range only between two letters or digits, as in `0 | ... | 9`; a terminal takes quotes";
    Some(file.doubt(Doubt::Notation, &word.range, "this ellipsis is read as a terminal").help(help))
}

/// `print(x)` and `a,b`, where nothing shows that their parts are terminals.
fn glued(file: &File<'_>, reading: &Reading) -> Option<Diagnostic> {
    let is_spaced = |directive: &Directive| matches!(directive, Directive::Symbols(_));
    if file.directives.iter().any(is_spaced) {
        return None;
    }
    let word = reading.alternatives.iter().find_map(|alternative| {
        let bare = || alternative.words.iter().filter(|word| file.is_open(word));
        let has_pairs = is_balanced(bare().flat_map(|word| word.text.chars()));
        bare().find(|word| {
            let is_mixed = word.text.contains([',', ';', '='])
                || (has_pairs && word.text.contains(['(', ')', '[', ']', '{', '}']));
            is_mixed
                && !word.is_punctuation()
                && !word.text.contains(['\\', '^'])
                && class::length(&word.text).is_none()
        })
    })?;
    let message = format!("`{}` is read as one terminal", word.text);
    let help = "put spaces between its symbols, or add the line `%symbols spaced` to keep this";
    Some(file.doubt(Doubt::Symbols, &word.range, message).help(help))
}

/// A bar that only lays a rule out: before its first alternative, or on both sides of a line break.
fn stray_bar(file: &File<'_>, reading: &Reading) -> Option<Diagnostic> {
    let rules =
        || reading.bodies.iter().zip(file.groups).filter(|(body, _)| body.iter().any(Word::is_bar));
    let all_lead = rules().count() > 1 && rules().all(|(body, _)| body[0].is_bar());
    let bar = rules().find_map(|(body, group)| {
        let is_below = !file.is_on_one_line(&group.head, &body[0]);
        let is_bare_head = file.text(&group.parts[0]).trim().is_empty();
        if body[0].is_bar() && is_below && is_bare_head && (all_lead || group.arrow != ":") {
            return Some(&body[0]);
        }
        let is_doubled = |pair: &&[Word]| {
            pair[0].is_bar()
                && pair[1].is_bar()
                && file
                    .text(&(pair[0].range.end..pair[1].range.start.max(pair[0].range.end)))
                    .trim_matches([' ', '\t'])
                    == "\n"
        };
        body.windows(2).find(is_doubled).map(|pair| &pair[1])
    })?;
    let message = "an empty alternative is read before this `|`";
    Some(
        file.doubt(Doubt::Empty, &bar.range, message)
            .help("write ε there if you mean it, and else take out the bar"),
    )
}

/// A grammar that spells out its spaces most likely describes every character.
fn white_space(file: &File<'_>, reading: &Reading) -> Option<Diagnostic> {
    let is_settled = !file.options.lexicons.is_empty()
        || file.directives.iter().any(|directive| matches!(directive, Directive::Skip(_)));
    let has_space =
        |word: &&Word| word.kind == WordKind::Quoted && word.text.trim_matches(' ') != word.text;
    let word = reading.words().find(has_space).filter(|_| !is_settled)?;
    let message = "the rules spell out a space, but without `%skip none` other white space and line breaks are still skipped";
    let help = "add the line `%skip none` if the rules describe every character, or `%skip /[ \\t\\r\\n]+/` to keep this";
    Some(file.doubt(Doubt::WhiteSpace, &word.range, message).help(help))
}
