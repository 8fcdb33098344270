//! Divides Rust source into its items, as far as finding a parser needs.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

/// A function, a type, a module, an `impl`, a `use` or a macro call.
#[derive(Default)]
pub struct Item {
    /// Each without its `#[…]`.
    attributes: Vec<Vec<TokenTree>>,
    /// `pub`, and not just `pub(crate)`.
    pub is_public: bool,
    /// What follows the attributes and the visibility.
    pub tokens: Vec<TokenTree>,
}

pub fn split(stream: TokenStream) -> Vec<Item> {
    let (mut items, mut item) = (Vec::new(), Item::default());
    let mut tokens = stream.into_iter().peekable();
    while let Some(token) = tokens.next() {
        if item.tokens.is_empty() && is(&token, "#") {
            let is_inner = tokens.next_if(|next| is(next, "!")).is_some();
            if let Some(TokenTree::Group(group)) = tokens.next().filter(|_| !is_inner) {
                item.attributes.push(group.stream().into_iter().collect());
            }
        } else if item.tokens.is_empty() && is(&token, "pub") {
            item.is_public =
                tokens.next_if(|next| group(next, Delimiter::Parenthesis).is_some()).is_none();
        } else {
            let has_ended = is(&token, ";")
                || (group(&token, Delimiter::Brace).is_some() && item.keyword() != "use");
            item.tokens.push(token);
            if has_ended {
                items.push(std::mem::take(&mut item));
            }
        }
    }
    // The argument of `lalrpop_mod!` reads as an item without an end.
    items.extend(Some(item).filter(|item| !item.tokens.is_empty()));
    items
}

/// Whether a token is this word or this mark.
pub fn is(token: &TokenTree, text: &str) -> bool {
    !matches!(token, TokenTree::Group(_)) && token.to_string() == text
}

pub fn group(token: &TokenTree, delimiter: Delimiter) -> Option<&Group> {
    match token {
        TokenTree::Group(group) if group.delimiter() == delimiter => Some(group),
        _ => None,
    }
}

/// The identifiers among some tokens, at any depth.
pub fn words(tokens: &[TokenTree]) -> Vec<String> {
    let (mut words, mut pending) = (Vec::new(), Vec::from_iter(tokens.iter().rev().cloned()));
    while let Some(token) = pending.pop() {
        match token {
            TokenTree::Ident(word) => words.push(word.to_string()),
            TokenTree::Group(group) => {
                pending.extend(Vec::from_iter(group.stream()).into_iter().rev())
            }
            _ => {}
        }
    }
    words
}

/// The text of the first string among some tokens.
pub fn string(tokens: &[TokenTree]) -> Option<String> {
    let literal = tokens.iter().find(|token| matches!(token, TokenTree::Literal(_)))?;
    let quoted = literal.to_string();
    Some(
        quoted
            .trim_start_matches('r')
            .trim_matches('#')
            .strip_prefix('"')?
            .strip_suffix('"')?
            .to_owned(),
    )
}

/// Tokens without blanks or lifetimes, so that `& 'a str` is `&str`. `'static` stays.
fn compact(tokens: impl IntoIterator<Item = TokenTree>) -> String {
    let (mut text, mut tokens) = (String::new(), tokens.into_iter().peekable());
    while let Some(token) = tokens.next() {
        if !(is(&token, "'") && tokens.next_if(|name| !is(name, "static")).is_some()) {
            text += &token.to_string();
        }
    }
    text
}

impl Item {
    fn word(&self, at: usize) -> String {
        match self.tokens.get(at) {
            Some(TokenTree::Ident(word)) => word.to_string(),
            _ => String::new(),
        }
    }

    pub fn keyword(&self) -> String {
        self.word(0)
    }

    pub fn name(&self) -> String {
        self.word(1)
    }

    /// What stands in its closing braces.
    pub fn body(&self) -> Option<TokenStream> {
        Some(group(self.tokens.last()?, Delimiter::Brace)?.stream())
    }

    /// Its attributes with this name.
    pub fn attributes(&self, name: &str) -> impl Iterator<Item = &[TokenTree]> {
        let named = self
            .attributes
            .iter()
            .filter(move |it| it.first().is_some_and(|first| is(first, name)));
        named.map(Vec::as_slice)
    }

    /// Whether a `#[cfg]` may keep it out of a plain build.
    pub fn is_conditional(&self) -> bool {
        self.attributes("cfg").any(|cfg| words(cfg).get(1).is_some_and(|first| first != "not"))
    }

    /// The name of the macro that it calls, and the arguments.
    pub fn macro_call(&self) -> Option<(String, TokenStream)> {
        let bang = self.tokens.iter().position(|token| is(token, "!"))?;
        let TokenTree::Group(arguments) = self.tokens.get(bang + 1)? else { return None };
        Some((self.word(bang.checked_sub(1)?), arguments.stream()))
    }

    /// The name of the one parameter, if it is a function of a text.
    pub fn text_parameter(&self) -> Option<String> {
        let at = self.tokens.iter().position(|it| group(it, Delimiter::Parenthesis).is_some())?;
        let generics = compact(self.tokens.get(2..at).filter(|_| self.keyword() == "fn")?.to_vec());
        let parameters = compact(group(&self.tokens[at], Delimiter::Parenthesis)?.stream());
        let (name, own_type) = parameters.trim_end_matches(',').split_once(':')?;
        let takes_text = match generics.trim_matches(['<', '>', ',']) {
            "" => ["&str", "implAsRef<str>", "implInto<String>"].contains(&own_type),
            bound => bound.strip_prefix(own_type) == Some(":AsRef<str"),
        };
        let has_receiver = name.contains(',');
        (takes_text && !has_receiver).then(|| name.to_owned())
    }

    /// The name of the type that a function returns or an alias stands for, without its path.
    pub fn type_name(&self) -> Option<String> {
        let opener = if self.keyword() == "type" { "=" } else { "-" };
        let at = self.tokens.iter().position(|token| is(token, opener))?;
        let is_in_path = |token: &&TokenTree| match token {
            TokenTree::Ident(word) => word != "where",
            _ => is(token, ":") || is(token, ">"),
        };
        self.tokens[at + 1..].iter().take_while(is_in_path).last().map(TokenTree::to_string)
    }

    /// For an `impl` without type parameters, its trait if it has one, and its type.
    pub fn implemented(&self) -> Option<(Option<String>, String)> {
        let head =
            self.tokens.get(1..self.tokens.len() - 1).filter(|_| self.keyword() == "impl")?;
        let last_name = |tokens: &[TokenTree]| {
            let path = compact(tokens.to_vec()).replace("<>", "");
            path.rsplit("::").next().filter(|_| !path.contains('<')).map(str::to_owned)
        };
        match head.iter().position(|token| is(token, "for")) {
            Some(at) => Some((Some(last_name(&head[..at])?), last_name(&head[at + 1..])?)),
            None => Some((None, last_name(head)?)),
        }
    }
}
