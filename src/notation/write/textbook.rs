//! Writes the textbook notation, as plainly as still reads back the same.

use super::pattern::{Syntax, quoted};
use super::precedence::Levels;
use super::steering;
use super::symbols::{Lexical, Names, Spelling, identifier, spellings, token_name};
use super::written::{Written, layout, runs};
use crate::base::diagnostic::{Doubt, Severity};
use crate::base::id::IdVec;
use crate::base::source::Source;
use crate::grammar::{Cfg, Nonterminal, Rule, Symbol, Terminal};
use crate::notation;
use crate::notation::options::{Notation, Options};
use crate::notation::textbook::{is_empty_word, needs_quotes};

/// How much is done to keep the reader from guessing.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Explicitness {
    None,
    Spaced,
    /// `%terminals` names every terminal.
    Declared,
    Quoted,
}

pub fn write(cfg: &Cfg) -> Written {
    let mut plainer = [Explicitness::None, Explicitness::Spaced, Explicitness::Declared]
        .into_iter()
        .map(|care| with_care(cfg, care));
    plainer
        .find(|written| reads_back(cfg, &written.text))
        .unwrap_or_else(|| with_care(cfg, Explicitness::Quoted))
}

/// Whether the reader finds as many symbols of each kind in each rule, and doubts no terminal.
fn reads_back(cfg: &Cfg, text: &str) -> bool {
    let options = Options { notation: Some(Notation::Textbook), ..Options::default() };
    let Ok(loaded) = notation::read(&Source::new("", text), &options) else { return false };
    let shape = |(_, rule): (_, &Rule)| {
        Vec::from_iter(rule.body.iter().map(|symbol| symbol.terminal().is_some()))
    };
    let starts: Vec<_> = loaded
        .cfg
        .alphabet()
        .filter_map(|token| Some(loaded.cfg[token].span.as_ref()?.range()))
        .collect();
    let doubted = loaded.notes.iter().any(|note| {
        note.severity == Severity::Note
            || note.doubt.is_some_and(|doubt| doubt != Doubt::WhiteSpace)
            || note.span.as_ref().is_some_and(|span| {
                starts.contains(&span.range()) && note.help.is_some() && note.doubt.is_none()
            })
    });
    !doubted && cfg.rules().map(shape).eq(loaded.cfg.rules().map(shape))
}

fn with_care(cfg: &Cfg, care: Explicitness) -> Written {
    let (mut written, mut names) = (Written::default(), Names::default());
    let words = terminal_words(cfg, care, &mut names);
    let heads = nonterminal_words(cfg, &mut names);
    let levels = Levels::new(cfg, &words, &mut names);
    let mut text = String::from(if care > Explicitness::None { "%symbols spaced\n" } else { "" });
    if care == Explicitness::Declared {
        let terminals = Vec::from_iter(cfg.alphabet().map(|token| words[token].as_str()));
        text += &format!("%terminals {}\n", terminals.join(" "));
    }
    if cfg.rules().next().is_some_and(|(_, rule)| rule.head != cfg.start()) {
        text += &format!("%start {}\n", heads[cfg.start()]);
    }
    text += &levels.declarations();
    for run in runs(cfg) {
        let alternative = |rule: &&Rule| {
            let word = |symbol: &Symbol| match *symbol {
                Symbol::T(token) => words[token].as_str(),
                Symbol::N(used) => heads[used].as_str(),
            };
            let end = (cfg.is_augmented() && rule.head == cfg.start()).then_some("$");
            let body: Vec<_> = rule.body.iter().map(word).chain(end).collect();
            (if body.is_empty() { "ε".to_owned() } else { body.join(" ") })
                + &levels.suffix(cfg, rule, None)
        };
        text += &layout(&heads[run[0].head], "->", &Vec::from_iter(run.iter().map(alternative)));
    }
    for (token, spelling) in spellings(cfg).iter() {
        if let Spelling::Alias(alias) = spelling {
            text += &format!("%token {} {}\n", words[token], quoted(alias, '"'));
        }
    }
    text += &lexicon(cfg, &words, &mut names, &mut written);
    text += &steering::lines(cfg, &words, &heads, &mut written.notes);
    Written { text, ..written }
}

/// The `%token` lines of the patterns, and the `%skip` lines.
pub fn lexicon(
    cfg: &Cfg,
    words: &IdVec<Terminal, String>,
    names: &mut Names,
    written: &mut Written,
) -> String {
    let Lexical { tokens, skips } = Lexical::new(cfg, Syntax::Regex, written);
    let mut text = String::new();
    for (token, pattern) in tokens {
        let name = token.map_or_else(|| names.claim("unused"), |token| words[token].clone());
        text += &format!("%token {name} /{pattern}/\n");
    }
    match skips {
        Some(skips) if skips.is_empty() => text += "%skip none\n",
        skips => text.extend(skips.iter().flatten().map(|pattern| format!("%skip /{pattern}/\n"))),
    }
    text
}

fn terminal_words(cfg: &Cfg, care: Explicitness, names: &mut Names) -> IdVec<Terminal, String> {
    let heads: rustc_hash::FxHashSet<_> =
        cfg.nonterminals().map(|head| cfg[head].name.as_str()).collect();
    let spellings = spellings(cfg);
    let mut words = IdVec::filled(String::new(), cfg.terminal_count());
    let patterned: Vec<_> =
        cfg.alphabet().filter(|&token| spellings[token] == Spelling::Patterns).collect();
    for token in cfg.alphabet() {
        let name = cfg[token].name.as_str();
        let is_named =
            || heads.contains(name) || patterned.iter().any(|&other| cfg[other].name == name);
        words[token] = match spellings[token] {
            Spelling::Itself(text) if needs_quotes(text) || is_named() || text.starts_with('#') => {
                quoted(text, '\'')
            }
            Spelling::Itself(_) | Spelling::Unknown if care == Explicitness::Quoted => {
                quoted(name, '\'')
            }
            Spelling::Itself(text) => text.to_owned(),
            _ if needs_quotes(name) && !cfg.lexicon().character_level => quoted(name, '\''),
            _ => names.claim(token_name(cfg, token)),
        };
        names.reserve(&words[token]);
    }
    words
}

fn nonterminal_words(cfg: &Cfg, names: &mut Names) -> IdVec<Nonterminal, String> {
    let is_plain = |c: char| c.is_alphanumeric() || "_-.'".contains(c);
    let mut words = names.nonterminals(cfg, |name| {
        let fits = name.starts_with(|c: char| c.is_alphanumeric() || c == '_')
            && name.chars().all(|c| is_plain(c) || c == ' ');
        if fits { name.to_owned() } else { identifier(name, char::is_alphanumeric) }
    });
    for (head, word) in cfg.nonterminals().zip(words.values_mut()) {
        let misleads = word.contains(' ')
            || is_empty_word(word)
            || word.starts_with(|c: char| c.is_ascii_digit())
            || word.ends_with(['-', '.']);
        if misleads || cfg[head].label.starts_with('<') {
            *word = format!("<{word}>");
        }
    }
    words
}
