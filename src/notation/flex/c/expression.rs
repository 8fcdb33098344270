//! The expressions of C, and those of C++ that look like them.

use super::macros::EITHER;
use super::token::{self, Token, at, is_name};

/// Operators in a row or inside one another. What has more is not taken apart.
const MOST_DEPTH: usize = 120;
const TYPE_WORDS: [&str; 12] = [
    "int", "char", "unsigned", "signed", "long", "short", "void", "const", "struct", "enum",
    "bool", "double",
];
/// The binary operators, the loosest first.
const LEVELS: [&str; 10] =
    ["||", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %"];

#[derive(Clone, Debug)]
pub enum Expr {
    Number(i64),
    String(String),
    /// With whatever qualifies it, as in `token::PLUS`.
    Name(Token),
    Member(Box<Expr>, Token),
    Call(Box<Expr>, Vec<Expr>),
    /// Among the operators are `BEGIN`, `throw`, `new`, and `narrow` for a cast that can lose bits.
    Unary(&'static str, Box<Expr>),
    /// The comma, `&&` and `||` too.
    Binary(Token, Box<Expr>, Box<Expr>),
    Assign(Box<Expr>, Box<Expr>),
    /// `x++` or `x--`.
    Step(Box<Expr>, i64),
    Conditional(Box<[Expr; 3]>),
    /// A value of which nothing is known, and whose making does nothing.
    Unknown,
    /// Code that was not taken apart.
    Opaque(Vec<Token>),
}

pub fn parse(tokens: &[Token]) -> Expr {
    whole(tokens, 0)
}

fn whole(tokens: &[Token], depth: usize) -> Expr {
    let mut parser = Parser { tokens, at: 0, depth };
    let parsed = parser.sequence().filter(|_| parser.at == tokens.len());
    parsed.unwrap_or_else(|| Expr::Opaque(tokens.to_vec()))
}

/// The index after the `>` of the template arguments that start at `open`.
pub fn after_template(tokens: &[Token], open: usize) -> Option<usize> {
    let mut depth = 0_usize;
    for (index, token) in tokens.iter().enumerate().skip(open) {
        match &**token {
            "<" => depth += 1,
            ">" | ">>" => depth = depth.checked_sub(token.len())?,
            word if depth > 0 && (is_name(word) || ["::", "*", "&", ","].contains(&word)) => {}
            _ => return None,
        }
        if depth == 0 {
            return Some(index + 1);
        }
    }
    None
}

fn binary(operator: &str, left: Expr, right: Expr) -> Expr {
    Expr::Binary(operator.into(), Box::new(left), Box::new(right))
}

fn cast(type_words: &[Token], operand: Expr) -> Expr {
    let is_narrow = |word: &Token| {
        ["char", "short", "8", "16", "bool", "unsigned", "uint", "u_"]
            .iter()
            .any(|it| word.contains(it))
    };
    if type_words.iter().any(is_narrow) {
        Expr::Unary("narrow", Box::new(operand))
    } else {
        operand
    }
}

fn number(token: &str) -> Option<i64> {
    let digits = token.trim_end_matches(['u', 'U', 'l', 'L']);
    match digits.strip_prefix("0x").or_else(|| digits.strip_prefix("0X")) {
        Some(hex) => i64::from_str_radix(hex, 16).ok(),
        None => i64::from_str_radix(digits, if digits.starts_with('0') { 8 } else { 10 }).ok(),
    }
}

struct Parser<'a> {
    tokens: &'a [Token],
    at: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> &'a str {
        at(self.tokens, self.at)
    }

    fn eat(&mut self, wanted: &str) -> bool {
        let found = self.peek() == wanted;
        self.at += usize::from(found);
        found
    }

    /// Counts one more level of the tree.
    fn descend(&mut self) -> Option<()> {
        self.depth += 1;
        (self.depth <= MOST_DEPTH).then_some(())
    }

    /// Takes the brackets that start here, and gives what is between them.
    fn bracketed(&mut self) -> Option<&'a [Token]> {
        let (open, close) = (self.at, token::closing(self.tokens, self.at)?);
        self.at = close + 1;
        Some(&self.tokens[open + 1..close])
    }

    fn sequence(&mut self) -> Option<Expr> {
        let mut left = self.assignment()?;
        while self.eat(",") {
            left = binary(",", left, self.assignment()?);
        }
        Some(left)
    }

    fn assignment(&mut self) -> Option<Expr> {
        self.descend()?;
        if self.eat("throw") {
            self.at = self.tokens.len();
            return Some(Expr::Unary("throw", Box::new(Expr::Unknown)));
        }
        let left = self.binary(0)?;
        if self.eat("?") {
            let then = self.sequence()?;
            self.eat(":").then_some(())?;
            return Some(Expr::Conditional(Box::new([left, then, self.assignment()?])));
        }
        let Some(operator) = self.peek().strip_suffix('=') else { return Some(left) };
        self.at += 1;
        let mut value = self.assignment()?;
        if !operator.is_empty() {
            value = binary(operator, left.clone(), value);
        }
        Some(Expr::Assign(Box::new(left), Box::new(value)))
    }

    /// The operators of this level and the tighter ones, by precedence climbing.
    fn binary(&mut self, least: usize) -> Option<Expr> {
        let mut left = self.unary()?;
        loop {
            let operator = self.peek();
            let level = LEVELS.iter().position(|level| level.split(' ').any(|it| it == operator));
            let Some(level) = level.filter(|&level| level >= least) else { return Some(left) };
            self.at += 1;
            self.descend()?;
            left = binary(operator, left, self.binary(level + 1)?);
        }
    }

    fn unary(&mut self) -> Option<Expr> {
        let (first, start) = (self.peek(), self.at);
        let prefix = ["!", "-", "+", "~", "*", "&", "++", "--", "BEGIN", "new", "delete", "sizeof"];
        if let Some(&operator) = prefix.iter().find(|&&operator| operator == first) {
            self.at += 1;
            self.descend()?;
            if operator == "sizeof" && self.peek() == "(" {
                return self.bracketed().map(|_| Expr::Name("sizeof".into()));
            }
            let operand = self.unary()?;
            return Some(match operator {
                "++" | "--" => {
                    let value = binary(&operator[1..], operand.clone(), Expr::Number(1));
                    Expr::Assign(Box::new(operand), Box::new(value))
                }
                _ => Expr::Unary(operator, Box::new(operand)),
            });
        }
        if first == "(" {
            let inner = self.bracketed()?;
            if self.is_cast(inner) {
                self.descend()?;
                return Some(cast(inner, self.unary()?));
            }
            self.at = start;
        }
        let primary = self.primary()?;
        self.postfix(primary)
    }

    /// Whether what stood in the parentheses just passed is a type.
    fn is_cast(&self, inner: &[Token]) -> bool {
        let Some(last) = inner.last() else { return false };
        let is_typelike = inner.iter().all(|word| is_name(word) || ["::", "*"].contains(&&**word));
        let next = self.peek();
        let operand_follows = next.starts_with(|c: char| c.is_alphanumeric() || "_\"'".contains(c));
        let is_surely_type =
            &**last == "*" || last.ends_with("_t") || TYPE_WORDS.contains(&&*inner[0]);
        is_typelike && !next.is_empty() && (operand_follows || is_surely_type)
    }

    fn primary(&mut self) -> Option<Expr> {
        let (first, start) = (self.peek(), self.at);
        match first {
            "(" => return Some(whole(self.bracketed()?, self.depth + 1)),
            "{" => return Some(Expr::Opaque(self.bracketed()?.to_vec())),
            // A lambda. Its `return` is its own.
            "[" => {
                self.at += token::find(&self.tokens[start..], "{")?;
                let body = self.bracketed()?.iter().filter(|word| &***word != "return");
                return Some(Expr::Opaque(body.cloned().collect()));
            }
            _ if first == "::" || is_name(first) => return self.name(),
            _ => self.at += 1,
        }
        if first.starts_with('"') {
            let is_alone = !self.peek().starts_with('"');
            while self.peek().starts_with('"') {
                self.at += 1;
            }
            Some(token::content(first).filter(|_| is_alone).map_or(Expr::Unknown, Expr::String))
        } else if first.starts_with('\'') {
            let character = token::content(first)?.parse::<char>().ok().filter(char::is_ascii);
            Some(character.map_or(Expr::Unknown, |c| Expr::Number(c as i64)))
        } else if first.starts_with(|c: char| c.is_ascii_digit()) {
            Some(number(first).map_or(Expr::Unknown, Expr::Number))
        } else {
            (first == EITHER).then_some(Expr::Unknown)
        }
    }

    fn name(&mut self) -> Option<Expr> {
        let mut name = String::new();
        self.eat("::");
        loop {
            let part = Some(self.peek()).filter(|part| is_name(part))?;
            name.push_str(part);
            self.at += 1;
            let type_words = self.template_arguments();
            if part.ends_with("_cast") && !type_words.is_empty() {
                return Some(cast(type_words, whole(self.bracketed()?, self.depth + 1)));
            }
            if !self.eat("::") {
                return Some(Expr::Name(name.into()));
            }
            name.push_str("::");
        }
    }

    fn template_arguments(&mut self) -> &'a [Token] {
        let start = self.at;
        let is_used = |&end: &usize| ["(", "{", "::"].contains(&at(self.tokens, end));
        self.at = after_template(self.tokens, start).filter(is_used).unwrap_or(start);
        &self.tokens[start..self.at]
    }

    fn postfix(&mut self, mut value: Expr) -> Option<Expr> {
        loop {
            value = match self.peek() {
                "(" | "{" => {
                    let arguments = token::split(self.bracketed()?, ",").into_iter();
                    let arguments = arguments.map(|it| whole(it, self.depth + 1)).collect();
                    Expr::Call(Box::new(value), arguments)
                }
                "[" => {
                    let index = whole(self.bracketed()?, self.depth + 1);
                    Expr::Unary("*", Box::new(binary("+", value, index)))
                }
                "." | "->" => {
                    let member = self.tokens.get(self.at + 1).filter(|it| is_name(it))?.clone();
                    self.at += 2;
                    self.template_arguments();
                    Expr::Member(Box::new(value), member)
                }
                step @ ("++" | "--") => {
                    self.at += 1;
                    Expr::Step(Box::new(value), if step == "++" { 1 } else { -1 })
                }
                _ => return Some(value),
            };
            self.descend()?;
        }
    }
}
