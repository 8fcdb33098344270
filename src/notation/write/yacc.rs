//! Writes a Bison file without actions.

use super::pattern::quoted;
use super::precedence::Levels;
use super::symbols::{Names, Spelling, identifier, spellings, token_name};
use super::textbook;
use super::written::{Written, runs};
use crate::base::diagnostic::Diagnostic;
use crate::base::id::IdVec;
use crate::grammar::{Cfg, Dialect, Rule, Symbol, Terminal};

/// Tokens become constants in C, so these cannot name one.
const RESERVED: &str = "auto bool break case char const continue default do double else enum error extern false \
    float for goto if inline int long register restrict return short signed sizeof static struct switch true \
    typedef union unsigned void volatile while";

fn clean(name: &str) -> String {
    identifier(name, |c| c.is_ascii_alphanumeric() || "-.".contains(c))
}

pub fn write(cfg: &Cfg) -> Written {
    let (mut written, mut names) = (Written::default(), Names::default());
    names.reserve("error");
    let (words, declarations) = terminals(cfg, &mut names);
    let heads = names.nonterminals(cfg, clean);
    let (levels, none) = (Levels::new(cfg, &words, &mut names), names.claim("NO_PREC"));
    let mut rules = String::new();
    for run in runs(cfg) {
        let alternative = |rule: &&Rule| {
            let word = |symbol: &Symbol| match *symbol {
                Symbol::T(token) => words[token].as_str(),
                Symbol::N(used) => heads[used].as_str(),
            };
            let body = Vec::from_iter(rule.body.iter().map(word)).join(" ");
            (if body.is_empty() { "%empty".to_owned() } else { body })
                + &levels.suffix(cfg, rule, Some(&none))
        };
        let alternatives = Vec::from_iter(run.iter().map(alternative)).join("\n  | ");
        rules += &format!("\n{}\n  : {alternatives}\n  ;\n", heads[run[0].head]);
    }
    let mut text = comment(cfg, &words, &mut names, &mut written);
    text += match cfg.dialect() {
        Dialect::Glr => "%glr-parser\n",
        Dialect::Ielr => "%define lr.type ielr\n",
        Dialect::Plain | Dialect::Yacc => "",
    };
    if let Some(expected) = cfg.ignored().expected {
        text += &format!("%expect {}\n", expected.shift_reduce);
        if expected.reduce_reduce > 0 {
            text += &format!("%expect-rr {}\n", expected.reduce_reduce);
        }
    }
    text += &declarations;
    if rules.contains(&format!("%prec {none}\n")) {
        text += &format!("%token {none}\n");
    }
    text += &format!("{}%start {}\n\n%%\n{rules}", levels.declarations(), heads[cfg.start()]);
    Written { text, ..written }
}

/// The word for each terminal, and the lines that declare them.
fn terminals(cfg: &Cfg, names: &mut Names) -> (IdVec<Terminal, String>, String) {
    let mut words = IdVec::filled(String::new(), cfg.terminal_count());
    let mut declarations = String::new();
    if let Some(error) = cfg.error_token() {
        words[error] = "error".to_owned();
    }
    if cfg.rules().any(|(_, rule)| rule.body.contains(&Symbol::T(Terminal::END))) {
        words[Terminal::END] = "YYEOF".to_owned();
    }
    let spellings = spellings(cfg);
    for token in cfg.alphabet() {
        let (name, spelling) = (token_name(cfg, token), spellings[token]);
        let (wish, alias) = match spelling {
            Spelling::Itself(text) if text.len() == 1 && text != "\0" => {
                words[token] = quoted(text, '\'');
                continue;
            }
            Spelling::Itself(text) if RESERVED.split(' ').any(|word| word == text) => {
                (text.to_uppercase(), Some(text))
            }
            Spelling::Itself(text) if clean(text) != text => ("TOKEN".to_owned(), Some(text)),
            Spelling::Itself(text) => (text.to_owned(), None),
            Spelling::Alias(text) => (clean(name), Some(text)),
            Spelling::Patterns | Spelling::Unknown => (clean(name), cfg[token].alias.as_deref()),
        };
        words[token] = names.claim(&wish);
        // An alias keeps the token's own name, where Bison would not take that.
        let renamed = words[token] != cfg[token].name && !cfg.lexicon().character_level;
        let alias = alias.or(renamed.then_some(name)).filter(|alias| !alias.contains('\0'));
        let alias = alias.map_or(String::new(), |alias| format!(" {}", quoted(alias, '"')));
        declarations += &format!("%token {}{alias}\n", words[token]);
    }
    (words, declarations)
}

/// The patterns, which a yacc file has no place for, as a comment.
fn comment(
    cfg: &Cfg,
    words: &IdVec<Terminal, String>,
    names: &mut Names,
    written: &mut Written,
) -> String {
    let mut lexicon = textbook::lexicon(cfg, words, names, written);
    if lexicon.is_empty() {
        return lexicon;
    }
    for (token, spelling) in
        spellings(cfg).iter().filter(|&(token, _)| !words[token].starts_with('\''))
    {
        if let Spelling::Itself(text) | Spelling::Alias(text) = spelling {
            lexicon += &format!("%token {} {}\n", words[token], quoted(text, '"'));
        }
    }
    let warning = Diagnostic::warning(
        "a yacc file has no place for token patterns, so they stand in a comment",
    );
    written.notes.push(warning.help("put those lines in a file, and name it with --lexicon"));
    let lines: String = lexicon.lines().map(|line| format!("// {line}\n")).collect();
    written.lexicon = Some(lexicon);
    lines + "\n"
}
