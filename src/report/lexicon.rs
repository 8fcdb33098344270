//! The spellings of a grammar's tokens, and the lines that would spell the rest.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use super::grid::{Format, Grid};
use crate::base::source::Span;
use crate::base::wording::{count, printable, some_of, thousands};
use crate::grammar::Cfg;
use crate::grammar::lexicon::{LexRule, Mode, Provenance};
use crate::grammar::pattern::Pattern;
use crate::lexer::{Missing, Spelled, Spellings};
use crate::notation::write;

/// The characters of a spelling that the table shows.
const WIDEST: usize = 44;

/// One way in which a token is written.
struct Spelling {
    text: String,
    place: Option<(String, usize)>,
}

fn place(span: &Span) -> (String, usize) {
    (span.source().name().to_owned(), span.line())
}

fn show_place((file, line): &(String, usize)) -> String {
    format!("{file}:{line}")
}

fn show_pattern(cfg: &Cfg, rule: &LexRule) -> String {
    let regex = write::regex(&rule.pattern, cfg.lexicon());
    let written = rule.span.as_ref().map(|span| &span.source().text()[span.range()]);
    match (&rule.pattern, caseless_word(&rule.pattern), regex) {
        _ if rule.cut.is_some() => written.unwrap_or_default().to_owned(),
        (Pattern::Literal(text), ..) if text.is_empty() => "<<EOF>>".to_owned(),
        (Pattern::Literal(text), ..) => format!("{text:?}"),
        (_, Some(word), _) => format!("{word:?} in any case"),
        (_, _, Some(regex)) if regex.len() < WIDEST || !cfg.lexicon().is_scanner => {
            format!("/{regex}/")
        }
        _ => written.unwrap_or("a pattern that nests").to_owned(),
    }
}

fn caseless_word(pattern: &Pattern) -> Option<String> {
    let Pattern::Sequence(parts) = pattern else { return None };
    let mut word = String::new();
    for part in parts {
        match part {
            Pattern::Literal(text) if !text.contains(char::is_alphabetic) => word.push_str(text),
            Pattern::Class(set) => {
                let last = set.ranges().last()?.end();
                if Pattern::caseless(&last.to_string()) != Pattern::Sequence(vec![part.clone()]) {
                    return None;
                }
                word.push(last);
            }
            _ => return None,
        }
    }
    Some(word)
}

/// `inner` are the lexicon's inner modes.
fn spellings(cfg: &Cfg, inner: &BTreeSet<Mode>, spelled: &Spelled) -> Vec<Spelling> {
    let lexicon = cfg.lexicon();
    let token = spelled.token;
    let mut all = Vec::new();
    for stand_in in lexicon.stand_ins.iter().filter(|stand_in| stand_in.token == token) {
        let (replaced, before) = (&cfg[stand_in.replaces].label, cfg.show_tokens(&stand_in.before));
        all.push(Spelling {
            text: format!("{replaced} before {before}"),
            place: Some(place(&stand_in.span)),
        });
    }
    if let Some(layout) = lexicon
        .indentation
        .as_ref()
        .filter(|it| [it.indent, it.dedent, it.newline].contains(&token))
    {
        all.push(Spelling { text: "the layout".to_owned(), place: Some(place(&layout.span)) });
    }
    let endings = lexicon.endings.iter().filter(|ending| ending.token() == Some(token));
    for rule in spelled.rules.iter().map(|&index| &lexicon.rules[index]).chain(endings) {
        let text = match inner.contains(&rule.mode) {
            true => format!("several rules, as in {:?}", spelled.plainest),
            false => show_pattern(cfg, rule),
        };
        if rule.provenance != Provenance::Placeholder && all.iter().all(|it| it.text != text) {
            let span = rule.span.as_ref().or(cfg[token].span.as_ref());
            all.push(Spelling { text, place: span.map(place) });
        }
    }
    all
}

/// The flex rules whose text gets no verdict, each with the reason.
fn unread(cfg: &Cfg) -> BTreeMap<(String, usize), String> {
    let mut reasons = BTreeMap::new();
    for rule in
        cfg.lexicon().rules.iter().chain(&cfg.lexicon().endings).filter(|rule| rule.is_drawn)
    {
        if let (Some(span), Some(doubt)) = (&rule.span, &rule.doubt) {
            let tokens = some_of(doubt.tokens.iter().map(|&token| &cfg[token].label), ", ", 4);
            let made = if tokens.is_empty() { tokens } else { format!(" (it may make {tokens})") };
            reasons.entry(place(span)).or_insert(format!("{}{made}", doubt.reason));
        }
    }
    reasons
}

fn line_to_fill(cfg: &Cfg, missing: &Missing) -> String {
    let may_make =
        |rule: &&LexRule| rule.doubt.as_ref().is_some_and(|it| it.tokens.contains(&missing.token));
    let sources = cfg.lexicon().rules.iter().filter(may_make).filter_map(|rule| rule.span.as_ref());
    let sources = BTreeSet::from_iter(sources.map(place));
    let hint = if missing.is_hidden {
        "; other rules take all its text".to_owned()
    } else if sources.is_empty() {
        String::new()
    } else {
        format!("; see {}", some_of(sources.iter().map(show_place), ", ", 3))
    };
    let line = format!("%token {} //", cfg[missing.token].label);
    format!("# Blocks {}{}\n{line}\n", count(missing.blocks, "rule"), printable(&hint))
}

/// A lexicon with an empty pattern for each token that has no text.
pub fn lines_to_fill(cfg: &Cfg, spellings: &Spellings) -> String {
    spellings.missing.iter().map(|missing| line_to_fill(cfg, missing)).collect()
}

pub fn text(cfg: &Cfg, all: &Spellings) -> String {
    let inner = cfg.lexicon().inner_modes();
    let mut grid = Grid::new(["token", "spelling", "source"]);
    for spelled in &all.spelled {
        for (index, Spelling { mut text, place }) in
            spellings(cfg, &inner, spelled).into_iter().enumerate()
        {
            if let Some((end, _)) = text.char_indices().nth(WIDEST) {
                text.replace_range(end.., "…");
            }
            let label = if index == 0 { cfg[spelled.token].label.clone() } else { String::new() };
            grid.rows.push(vec![label, text, place.as_ref().map_or(String::new(), show_place)]);
        }
    }
    let mut parts = Vec::from_iter((!grid.rows.is_empty()).then(|| grid.render(Format::Text)));
    let reason = |(place, reason)| {
        format!("  {}\n", printable(&format!("{}: {reason}", show_place(&place))))
    };
    let reasons: String = unread(cfg).into_iter().map(reason).collect();
    if !reasons.is_empty() {
        parts.push(format!("Text that these flex rules match gets no verdict:\n{reasons}"));
    }
    if !all.missing.is_empty() {
        let lines = lines_to_fill(cfg, all);
        parts.push(format!(
            "Put a pattern between the slashes, and give these lines with --lexicon:\n{lines}"
        ));
    }
    parts.push(format!(
        "{} of {} and {} of {} can be spelled ({}%)\n",
        thousands(all.spelled.len()),
        count(all.spelled.len() + all.missing.len(), "token"),
        thousands(all.spellable_rules),
        count(all.all_rules, "rule"),
        100 * all.spellable_rules / all.all_rules.max(1),
    ));
    parts.join("\n")
}

pub fn json(cfg: &Cfg, all: &Spellings) -> Value {
    let inner = cfg.lexicon().inner_modes();
    let spelling = |Spelling { text, place }| {
        let (file, line) = place.unzip();
        json!({ "spelling": text, "file": file, "line": line })
    };
    let spelled = all.spelled.iter().map(|it| {
        let own: Vec<_> = spellings(cfg, &inner, it).into_iter().map(spelling).collect();
        json!({ "token": cfg[it.token].name, "text": &*it.plainest, "spellings": own })
    });
    let missing =
        all.missing.iter().map(|it| json!({ "token": cfg[it.token].name, "blocks": it.blocks }));
    let unread = unread(cfg)
        .into_iter()
        .map(|((file, line), reason)| json!({ "file": file, "line": line, "reason": reason }));
    json!({
        "spelled": Vec::from_iter(spelled),
        "unspelled": Vec::from_iter(missing),
        "unread": Vec::from_iter(unread),
        "rules": { "all": all.all_rules, "spellable": all.spellable_rules },
    })
}
