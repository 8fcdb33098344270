//! The preprocessor: macros are expanded, and `#if` becomes an `if` that may go either way.

use rustc_hash::FxHashMap;

use super::token::{self, Token, at};

/// The tokens that one expansion may write, and how deep its macros may nest.
const MOST_TOKENS: usize = 200_000;
const MOST_DEPTH: usize = 64;
/// Stands for a condition that is not known. No C name is written so.
pub const EITHER: &str = "@either";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Macro {
    pub parameters: Option<Vec<Token>>,
    pub body: Vec<Token>,
}

/// For each name its definitions. There are several where `#if` picks one.
pub type Macros = FxHashMap<Token, Vec<Macro>>;

/// Reads what follows `#define`.
pub fn definition(line: &str) -> Option<(Token, Macro)> {
    let line = line.trim_start();
    let tokens = token::tokens(line);
    let name = tokens.first().filter(|name| line.starts_with(&***name))?.clone();
    if !line[name.len()..].starts_with('(') {
        return Some((name, Macro { parameters: None, body: tokens[1..].to_vec() }));
    }
    let close = token::closing(&tokens, 1)?;
    let parameter = |part: &[Token]| match at(part, 0) {
        "..." => "__VA_ARGS__".into(),
        name => name.into(),
    };
    let parameters = token::split(&tokens[2..close], ",").into_iter().map(parameter).collect();
    Some((name, Macro { parameters: Some(parameters), body: tokens[close + 1..].to_vec() }))
}

/// `None` if the code does not expand, or grows too long.
pub fn expand(tokens: &[Token], macros: &Macros) -> Option<Vec<Token>> {
    Expander { macros, active: Vec::new(), room: MOST_TOKENS }.expand(tokens, 0)
}

struct Expander<'a> {
    macros: &'a Macros,
    /// A macro does not expand inside itself.
    active: Vec<Token>,
    room: usize,
}

impl Expander<'_> {
    fn expand(&mut self, tokens: &[Token], depth: usize) -> Option<Vec<Token>> {
        if depth > MOST_DEPTH {
            return None;
        }
        let (mut out, mut index) = (Vec::new(), 0);
        while let Some(token) = tokens.get(index) {
            self.room = self.room.checked_sub(1)?;
            index += 1;
            if let Some((keyword, condition)) = token::directive(token) {
                out.extend(branch(keyword, condition)?);
                continue;
            }
            let definitions = self.macros.get(token).filter(|_| !self.active.contains(token));
            let is_called = at(tokens, index) == "(";
            let Some(definitions) =
                definitions.filter(|it| it[0].parameters.is_none() || is_called)
            else {
                out.push(token.clone());
                continue;
            };
            let mut arguments: &[Token] = &[];
            if definitions[0].parameters.is_some() {
                let close = token::closing(tokens, index)?;
                arguments = &tokens[index + 1..close];
                index = close + 1;
            }
            let mut bodies = Vec::new();
            for definition in definitions {
                let body = self.substitute(definition, arguments, depth)?;
                self.active.push(token.clone());
                bodies.push(self.expand(&body, depth + 1)?);
                self.active.pop();
            }
            out.extend(any_of(bodies));
        }
        Some(out)
    }

    fn substitute(&mut self, called: &Macro, given: &[Token], depth: usize) -> Option<Vec<Token>> {
        let parameters = called.parameters.as_deref().unwrap_or_default();
        let arguments = token::split(given, ",");
        let argument = |name: &str| {
            let index = parameters.iter().position(|parameter| &**parameter == name)?;
            let before: usize = arguments.iter().take(index).map(|it| it.len() + 1).sum();
            let own = if name == "__VA_ARGS__" {
                given.get(before..)
            } else {
                arguments.get(index).copied()
            };
            Some(own.unwrap_or_default())
        };
        let mut out: Vec<Token> = Vec::new();
        for (index, token) in called.body.iter().enumerate() {
            let before = index.checked_sub(1).map_or("", |before| at(&called.body, before));
            let is_pasted = before == "##" || at(&called.body, index + 1) == "##";
            let mut replaced = match argument(token) {
                _ if &**token == "##" || &**token == "#" => continue,
                Some(tokens) if before == "#" => vec![format!("{:?}", tokens.concat()).into()],
                Some(tokens) if is_pasted => tokens.to_vec(),
                Some(tokens) => self.expand(tokens, depth + 1)?,
                None => vec![token.clone()],
            };
            if before == "##"
                && let (Some(left), Some(right)) = (out.last(), replaced.first())
                && &**left != ","
            {
                replaced[0] = format!("{left}{right}").into();
                out.pop();
            }
            self.room = self.room.checked_sub(replaced.len())?;
            out.extend(replaced);
        }
        Some(out)
    }
}

/// What a preprocessor line in the midst of statements comes to.
fn branch(keyword: &str, condition: &str) -> Option<Vec<Token>> {
    let condition = match (keyword, &token::tokens(condition)[..]) {
        ("if" | "elif", [number]) if ["0", "1"].contains(&&**number) => number.to_string(),
        _ => EITHER.to_owned(),
    };
    let words: &[&str] = match keyword {
        "if" | "ifdef" | "ifndef" => &["if", "(", &condition, ")", "{"],
        "elif" => &["}", "else", "if", "(", &condition, ")", "{"],
        "else" => &["}", "else", "{"],
        "endif" => &["}"],
        "pragma" | "line" | "error" | "warning" => &[],
        _ => return None,
    };
    Some(words.iter().map(|&word| word.into()).collect())
}

/// Code that does what one of some bodies does, be they statements or expressions.
fn any_of(mut bodies: Vec<Vec<Token>>) -> Vec<Token> {
    if bodies.len() == 1 {
        return bodies.remove(0);
    }
    let is_statement = |body: &Vec<Token>| {
        body.is_empty() || body.iter().any(|it| [";", "return", "{", "if"].contains(&&**it))
    };
    let (before, after, last): (&[&str], &[&str], &[&str]) = match bodies.iter().any(is_statement) {
        true => (&["if", "(", EITHER, ")", "{"], &[";", "}", "else"], &["{", ";", "}"]),
        false => (&["(", EITHER, "?", "("], &[")", ":"], &["(", ")"]),
    };
    let words = |words: &[&str]| words.iter().map(|&word| Token::from(word)).collect::<Vec<_>>();
    let mut code =
        [words(&last[..1]), bodies.pop().unwrap_or_default(), words(&last[1..])].concat();
    for body in bodies {
        let close = if before[0] == "(" { words(&[")"]) } else { Vec::new() };
        code = [words(before), body, words(after), code, close].concat();
    }
    code
}
