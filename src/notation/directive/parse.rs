//! Reads one `%` line.

use std::ops::Range;

use super::cursor::{Cursor, Name, normalize};
use super::kinds::{Directive, Meaning, Symbols};
use super::modes::{self, Modes};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::grammar::pattern::Pattern;
use crate::grammar::steering::Steer;
use crate::grammar::{Associativity, lint};

const KEYWORDS: [&str; 22] = [
    "%start",
    "%token",
    "%skip",
    "%left",
    "%right",
    "%nonassoc",
    "%precedence",
    "%symbols",
    "%terminals",
    "%epsilon",
    "%bar",
    "%comment",
    "%stop",
    "%ebnf",
    "%prefer",
    "%avoid",
    "%weight",
    "%standin",
    "%indent",
    "%brackets",
    "%keywords",
    "%eof",
];

/// Whether a trimmed line is a directive, or a try at one.
pub fn is_directive(line: &str) -> bool {
    let word = line.split_whitespace().next().unwrap_or("");
    let worded = word.strip_prefix('%').is_some_and(|rest| rest.starts_with(char::is_alphabetic));
    worded && !["%empty", "%prec"].contains(&word)
}

/// Why the rest of a line is no directive.
enum Malformed {
    /// The form that it should have.
    Form(String),
    Located(Diagnostic),
}

impl From<Diagnostic> for Malformed {
    fn from(error: Diagnostic) -> Self {
        Self::Located(error)
    }
}

impl From<&str> for Malformed {
    fn from(form: &str) -> Self {
        Self::Form(form.to_owned())
    }
}

/// Reads the directive that is the trimmed `line` of a source.
pub fn parse(
    source: &Source,
    line: Range<usize>,
    limits: &Limits,
) -> Result<Directive, Diagnostic> {
    let usage = |form: &str| {
        Diagnostic::error(format!("this directive should read `{form}`"))
            .at(source.span(line.clone()))
    };
    let mut cursor = Cursor { source, rest: line.clone() };
    let keyword = cursor.name().ok_or_else(|| usage("%token NAME /regex/"))?;
    after_keyword(&keyword, &mut cursor, limits).map_err(|malformed| match malformed {
        Malformed::Form(form) if keyword.text == "%weight" => {
            usage(&form).help("N is a number such as 5 or 0.1")
        }
        Malformed::Form(form) => usage(&form),
        Malformed::Located(error) => error,
    })
}

fn after_keyword(
    keyword: &Name,
    cursor: &mut Cursor<'_>,
    limits: &Limits,
) -> Result<Directive, Malformed> {
    let word = keyword.text.as_str();
    let mut one_or_more = |what: &str| match cursor.names() {
        names if names.is_empty() => Err(Malformed::Form(format!("{word} {what}…"))),
        names => Ok(names),
    };
    Ok(match word {
        "%epsilon" => Directive::Marks(Meaning::Empty, one_or_more("MARK")?),
        "%bar" => Directive::Marks(Meaning::Bar, one_or_more("MARK")?),
        "%comment" => Directive::Marks(Meaning::Comment, one_or_more("MARK")?),
        "%stop" => Directive::Marks(Meaning::Stop, one_or_more("MARK")?),
        "%left" => Directive::Precedence(Associativity::Left, one_or_more("TERMINAL")?),
        "%right" => Directive::Precedence(Associativity::Right, one_or_more("TERMINAL")?),
        "%nonassoc" => Directive::Precedence(Associativity::Forbidden, one_or_more("TERMINAL")?),
        "%precedence" => {
            Directive::Precedence(Associativity::Unspecified, one_or_more("TERMINAL")?)
        }
        "%token" => token(cursor, limits)?,
        "%skip" => skip(cursor, limits)?,
        "%start" => Directive::Start(start(cursor)?),
        "%symbols" => Directive::Symbols(symbols(cursor)?),
        "%prefer" => Directive::Steer(prefer(cursor, limits)?),
        "%avoid" => Directive::Steer(avoid(cursor, limits)?),
        "%weight" => Directive::Steer(weight(cursor)?),
        "%terminals" => Directive::Terminals(cursor.names()),
        "%ebnf" if cursor.names().is_empty() => Directive::Ebnf,
        "%ebnf" => return Err("%ebnf".into()),
        "%standin" | "%indent" | "%brackets" | "%keywords" | "%eof" => {
            of_scanner(word, cursor.names())?
        }
        _ => return Err(unknown(keyword).into()),
    })
}

fn unknown(keyword: &Name) -> Diagnostic {
    let help = match lint::nearest(&keyword.text, KEYWORDS) {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("the directives are {}", KEYWORDS.join(", ")),
    };
    Diagnostic::error(format!("unknown directive `{}`", keyword.text))
        .at(keyword.span.clone())
        .help(help)
}

fn token(cursor: &mut Cursor<'_>, limits: &Limits) -> Result<Directive, Malformed> {
    const FORM: &str = "%token NAME /regex/` or `%token NAME \"literal\"";
    let within = modes::before_token(cursor);
    let name = cursor.name().ok_or(FORM)?;
    let Some((pattern, _)) = cursor.pattern(limits)? else {
        // As in yacc, the line only declares some names.
        let names = [vec![name], cursor.names()].concat();
        let is_plain =
            |name: &Name| name.text.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c));
        if !names.iter().all(is_plain) {
            return Err(FORM.into());
        }
        return Ok(Directive::Terminals(names));
    };
    if matches!(&pattern, Pattern::Literal(text) if text.is_empty()) {
        return Err(FORM.into());
    }
    let moves = modes::moves(cursor)?.ok_or(FORM)?;
    Ok(Directive::Token(name, pattern, Modes { within, moves }))
}

fn skip(cursor: &mut Cursor<'_>, limits: &Limits) -> Result<Directive, Malformed> {
    const FORM: &str = "%skip /regex/` or `%skip none";
    let within = modes::list(cursor);
    if let Some((pattern, span)) = cursor.pattern(limits)? {
        let moves = modes::moves(cursor)?.ok_or(FORM)?;
        return Ok(Directive::Skip(Some((pattern, span, Modes { within, moves }))));
    }
    match &cursor.names()[..] {
        [word] if word.text == "none" => Ok(Directive::Skip(None)),
        _ => Err(FORM.into()),
    }
}

fn start(cursor: &mut Cursor<'_>) -> Result<Name, Malformed> {
    if cursor.text().starts_with('<') && cursor.text().ends_with('>') {
        let span = cursor.source.span(cursor.rest.clone());
        return Ok(Name { text: normalize(cursor.text()), quoted: false, span });
    }
    match &cursor.names()[..] {
        [name] => Ok(name.clone()),
        _ => Err("%start NONTERMINAL".into()),
    }
}

fn symbols(cursor: &mut Cursor<'_>) -> Result<Symbols, Malformed> {
    match &cursor.names()[..] {
        [word] if word.text == "spaced" => Ok(Symbols::Spaced),
        [word] if word.text == "compact" => Ok(Symbols::Compact),
        _ => Err("%symbols spaced` or `%symbols compact".into()),
    }
}

fn prefer(cursor: &mut Cursor<'_>, limits: &Limits) -> Result<Steer, Malformed> {
    match (cursor.symbol(), cursor.pattern(limits)?, &cursor.names()[..]) {
        (Some(name), Some((pattern, _)), []) => Ok(Steer::Prefer(name, pattern)),
        _ => Err("%prefer SYMBOL /regex/".into()),
    }
}

fn avoid(cursor: &mut Cursor<'_>, limits: &Limits) -> Result<Steer, Malformed> {
    const FORM: &str = "%avoid SYMBOL` or `%avoid /regex/";
    if cursor.text().starts_with('/') && cursor.text().len() > 1 {
        let (pattern, _) = cursor.pattern(limits)?.ok_or(FORM)?;
        return Ok(Steer::AvoidText(pattern));
    }
    match (cursor.symbol(), &cursor.names()[..]) {
        (Some(name), []) => Ok(Steer::Avoid(name)),
        _ => Err(FORM.into()),
    }
}

fn weight(cursor: &mut Cursor<'_>) -> Result<Steer, Malformed> {
    if let (Some(name), [word]) = (cursor.symbol(), &cursor.names()[..])
        && let Ok(weight) = word.text.parse()
        && (0.0..=1e6).contains(&weight)
    {
        return Ok(Steer::Weight(name, weight));
    }
    Err("%weight SYMBOL N".into())
}

/// A line that says what only a scanner's code could. The error is the form that it should have.
fn of_scanner(keyword: &str, words: Vec<Name>) -> Result<Directive, &'static str> {
    match (keyword, &words[..]) {
        ("%standin", [token, on, replaced, before, following @ ..])
            if on.text == "for" && before.text == "before" && !following.is_empty() =>
        {
            Ok(Directive::StandIn([&[token.clone(), replaced.clone()], following].concat()))
        }
        ("%standin", _) => Err("%standin TOKEN for TOKEN before TOKEN…"),
        ("%indent", _) => {
            words.try_into().map(Directive::Indent).map_err(|_| "%indent INDENT DEDENT NEWLINE")
        }
        ("%brackets", [_, ..]) if words.len().is_multiple_of(2) => Ok(Directive::Brackets(words)),
        ("%brackets", _) => Err("%brackets OPEN CLOSE OPEN CLOSE…"),
        ("%keywords", [how]) if how.text == "exact" || how.text == "caseless" => {
            Ok(Directive::Keywords { is_caseless: how.text == "caseless" })
        }
        ("%keywords", _) => Err("%keywords exact` or `%keywords caseless"),
        (_, []) => Ok(Directive::Eof),
        _ => Err("%eof"),
    }
}
