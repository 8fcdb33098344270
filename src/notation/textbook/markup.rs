//! Grammars that were pasted with their LaTeX, HTML or Markdown.

use super::arrows::{Arrows, find_arrow};
use super::head::unnumbered;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Source;
use crate::notation::directive::is_directive;

const LATEX_ARROWS: &str =
    "to rightarrow Rightarrow longrightarrow Longrightarrow mapsto implies rarr Coloneqq coloneqq";

/// The commands that only set their argument in some face.
const FACES: &str = "text textbf textit texttt textrm textsf textsc emph mathbf mathit mathtt \
    mathrm mathsf mathcal boldsymbol operatorname mbox underline";

/// Each text, with the commands that stand for it.
const COMMANDS: [(&str, &str); 19] = [
    (" → ", LATEX_ARROWS),
    (" | ", "mid vert textbar |"),
    ("ε", "epsilon varepsilon"),
    ("λ", "lambda"),
    ("Λ", "Lambda"),
    ("∈", "in"),
    ("∅", "emptyset varnothing"),
    ("'", "prime"),
    ("*", "ast"),
    ("×", "times"),
    ("·", "cdot"),
    ("∧", "land wedge"),
    ("∨", "lor vee"),
    ("¬", "neg lnot"),
    ("…", "dots ldots cdots"),
    ("<", "langle lt"),
    (">", "rangle gt"),
    (" ", "quad qquad space enspace newline cr , ; :"),
    ("", "left right big Big bigl bigr displaystyle nonumber item bf it tt rm ( ) [ ] !"),
];

const ENTITIES: [(&str, &str); 11] = [
    ("<br>", ""),
    ("<br/>", ""),
    ("<br />", ""),
    ("&gt;", ">"),
    ("&lt;", "<"),
    ("&rarr;", "→"),
    ("&epsilon;", "ε"),
    ("&lambda;", "λ"),
    ("&nbsp;", " "),
    ("&quot;", "\""),
    ("&amp;", "&"),
];

#[derive(Clone, Copy, Debug)]
enum Markup {
    Latex,
    Html,
    Markdown,
}

/// The source without the markup that its first rule shows. Each line keeps its number.
pub fn as_plain_text(source: &Source, notes: &mut Vec<Diagnostic>) -> Source {
    let is_code = |line: &str| !is_directive(line) && !line.starts_with(['#', '/']);
    let mut lines = source.text().lines().map(str::trim).filter(|line| is_code(line));
    let Some(markup) = lines.find_map(markup_of_rule).flatten() else { return source.clone() };
    let (name, plain): (_, fn(&str) -> String) = match markup {
        Markup::Latex => ("LaTeX", without_latex),
        Markup::Html => ("HTML", without_html),
        Markup::Markdown => ("Markdown", |line| line.replace('`', "")),
    };
    notes.push(Diagnostic::note(format!("{} is read without its {name} markup", source.name())));
    let convert = |line: &str| if is_code(line.trim()) { plain(line) } else { line.to_owned() };
    Source::new(source.name(), source.text().lines().map(convert).collect::<Vec<_>>().join("\n"))
}

/// If a line has a rule, any markup that it is in.
fn markup_of_rule(line: &str) -> Option<Option<Markup>> {
    let (line, plain_arrow) = (unnumbered(line), find_arrow(line));
    let rule = Arrows::USUAL.opening(line, 0);
    let is_wrapped = |mark: char| line.starts_with(mark) && line[1..].contains(mark);
    let is_latex_arrow = |piece: &str| {
        let name = command_name(piece);
        is_among(LATEX_ARROWS, name) || (name == "mid" && line.contains('='))
    };
    let is_in_table = rule.is_none() && line.contains('&') && !line.contains(';');
    if line.starts_with("&lt;")
        || (rule.is_none() && ["-&gt;", "&rarr;"].iter().any(|arrow| line.contains(arrow)))
    {
        Some(Some(Markup::Html))
    } else if rule.is_none() && line.split('\\').skip(1).any(is_latex_arrow) {
        Some(Some(Markup::Latex))
    } else if plain_arrow.is_none() {
        // A caption says nothing of the rules below it.
        rule.filter(|rule| rule.body < line.len()).map(|_| None)
    } else if is_in_table
        || (is_wrapped('$') && line.ends_with('$') && !line.starts_with("$accept"))
    {
        Some(Some(Markup::Latex))
    } else {
        Some(is_wrapped('`').then_some(Markup::Markdown))
    }
}

fn is_among(names: &str, name: &str) -> bool {
    names.split(' ').any(|known| known == name)
}

/// The name with which the text after a backslash starts: letters, or one other character.
fn command_name(text: &str) -> &str {
    let letters = text.len() - text.trim_start_matches(|c: char| c.is_ascii_alphabetic()).len();
    &text[..letters.max(text.chars().next().map_or(0, char::len_utf8))]
}

fn without_html(line: &str) -> String {
    ENTITIES.iter().fold(line.to_owned(), |line, (entity, text)| line.replace(entity, text))
}

fn without_latex(line: &str) -> String {
    let (mut plain, mut rest) = (String::new(), line);
    while let Some(c) = rest.chars().next() {
        rest = &rest[c.len_utf8()..];
        match c {
            '\\' => rest = command(rest, &mut plain),
            '&' | '~' => plain.push(' '),
            '^' if rest.starts_with(['{', '\\', '*', '+', '\'']) => {}
            '$' | '_' | '{' | '}' => {}
            _ => plain.push(c),
        }
    }
    plain
}

/// Adds the text of the command that follows a backslash, and gives what is left after it.
fn command<'a>(text: &'a str, plain: &mut String) -> &'a str {
    let name = command_name(text);
    let mut rest = &text[name.len()..];
    match name {
        "begin" | "end" | "tag" | "label" | "hspace" => {
            while let Some((_, after)) = argument(rest, '{', '}') {
                rest = after;
            }
        }
        "\\" => {
            rest = argument(rest, '[', ']').map_or(rest, |(_, after)| after);
            let next_row = rest.split("\\\\").next().unwrap_or(rest);
            let is_rule = Arrows::USUAL.opening(without_latex(next_row).trim(), 0).is_some();
            plain.push_str(if is_rule && !plain.trim().is_empty() { "; " } else { " " });
        }
        "rangle" => {
            let open = plain.rfind('<').map_or(plain.len(), |at| at + 1);
            let inside = plain.split_off(open);
            *plain += &format!("{}>", inside.trim());
        }
        _ if is_among(FACES, name) => {
            // A word in its own face is a symbol of its own.
            if let Some((word, after)) = argument(rest, '{', '}')
                && !word.contains(['\\', '{'])
            {
                *plain += &format!(
                    " {word}{}",
                    if after.starts_with(['\'', '_', '^']) { "" } else { " " }
                );
                rest = after;
            }
        }
        _ => match COMMANDS.iter().find(|(_, names)| is_among(names, name)) {
            Some((text, _)) => plain.push_str(text),
            None if name.starts_with(char::is_alphabetic) => *plain += &format!(" \\{name} "),
            None => plain.push_str(name),
        },
    }
    rest
}

/// What stands in the brackets with which a text starts, and what follows them.
fn argument(text: &str, open: char, close: char) -> Option<(&str, &str)> {
    text.strip_prefix(open)?.split_once(close)
}
