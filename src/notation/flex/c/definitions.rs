//! The macros, functions and variables that a file defines.

use rustc_hash::{FxHashMap, FxHashSet};

use super::library;
use super::macros::{self, Macros};
use super::token::{self, Token, at};

const ASSIGNMENTS: [&str; 13] =
    ["=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>=", "++", "--"];
const INTEGER_TYPES: [&str; 8] =
    ["int", "unsigned", "long", "short", "char", "bool", "size_t", "signed"];

#[derive(Clone, Debug)]
pub struct Function {
    /// The declaration of each.
    pub parameters: Vec<Vec<Token>>,
    pub body: Vec<Token>,
}

/// A variable of an integer type that lives as long as the program.
#[derive(Clone, Debug)]
pub struct Global {
    pub is_static: bool,
    /// Empty if there is no initializer.
    pub initial: Vec<Token>,
}

#[derive(Clone, Debug, Default)]
pub struct Definitions {
    pub macros: Macros,
    /// There are several of one name where they are overloaded, or where `#if` picks one.
    pub functions: FxHashMap<Token, Vec<Function>>,
    pub globals: FxHashMap<Token, Global>,
    /// The names in code whose brackets do not match. Any of them may be a function.
    pub unparsed: FxHashSet<Token>,
}

impl Definitions {
    /// Adds those of some code. Macros that are known keep their meaning unless it `comes_first`,
    /// that is before the actions.
    pub fn read(&mut self, code: &str, comes_first: bool) {
        let tokens = token::tokens(code);
        self.read_macros(&tokens, comes_first);
        let mut index = 0;
        let mut head = Vec::new();
        let mut last_signature = Vec::new();
        while let Some(token) = tokens.get(index) {
            let opens_scope = head.iter().any(|word: &Token| &**word == "namespace")
                || (at(&head, 0) == "extern" && head.len() == 2);
            match &**token {
                "{" if opens_scope => head.clear(),
                "{" => {
                    let Some(close) = token::closing(&tokens, index) else {
                        return self
                            .unparsed
                            .extend(head.into_iter().chain(tokens[index..].to_vec()));
                    };
                    // In the old style, the parameters are declared between the two.
                    let signature = if head.is_empty() { &last_signature } else { &head };
                    self.add_function(signature, &tokens[index + 1..close]);
                    head.clear();
                    index = close;
                }
                ";" => {
                    self.add_globals(&head);
                    if head.iter().any(|word| &**word == "(") {
                        last_signature = head.clone();
                    }
                    head.clear();
                }
                "}" => head.clear(),
                _ if token::directive(token).is_some() => {}
                _ => head.push(token.clone()),
            }
            index += 1;
        }
    }

    fn read_macros(&mut self, tokens: &[Token], comes_first: bool) {
        // For each open `#if`, whether this branch is taken, if that is known.
        let (mut branches, mut own) = (Vec::<Option<bool>>::new(), FxHashSet::default());
        for (keyword, rest) in tokens.iter().filter_map(|token| token::directive(token)) {
            let is_sure = branches.iter().all(|&taken| taken == Some(true));
            match (keyword, branches.last_mut()) {
                ("if", _) => branches
                    .push(["0", "1"].iter().position(|it| *it == rest.trim()).map(|it| it == 1)),
                ("ifdef" | "ifndef", _) => branches.push(None),
                ("else", Some(taken)) => *taken = taken.map(|taken| !taken),
                ("elif", Some(taken)) => *taken = None,
                ("endif", _) => _ = branches.pop(),
                ("undef", _) if comes_first && is_sure => _ = self.macros.remove(rest.trim()),
                ("define", _) => {
                    let Some((name, definition)) = macros::definition(rest) else { continue };
                    // Under a condition, that gives one platform a function that the others have.
                    let is_port = !is_sure && library::of_library(&name).is_some();
                    let is_late =
                        !comes_first && self.macros.contains_key(&name) && !own.contains(&name);
                    if is_port || is_late || branches.contains(&Some(false)) {
                        continue;
                    }
                    let known = self.macros.entry(name.clone()).or_default();
                    known.retain(|other| !is_sure && *other != definition);
                    known.push(definition);
                    own.insert(name);
                }
                _ => {}
            }
        }
    }

    fn add_function(&mut self, head: &[Token], body: &[Token]) {
        let (mut index, mut found) = (1, None);
        while index < head.len() && !["=", ":"].contains(&at(head, index)) {
            if let Some(close) = token::closing(head, index) {
                let name = &head[index - 1];
                let is_attribute =
                    name.starts_with("__") || ["noexcept", "throw"].contains(&&**name);
                if at(head, index) == "(" && token::is_name(name) && !is_attribute {
                    found = Some((name, &head[index + 1..close]));
                }
                index = close;
            }
            index += 1;
        }
        if let Some((name, parameters)) = found.filter(|_| at(head, index) != "=") {
            let parameters = token::split(parameters, ",").into_iter().map(<[_]>::to_vec).collect();
            let function = Function { parameters, body: body.to_vec() };
            self.functions.entry(name.clone()).or_default().push(function);
        }
    }

    /// Reads a declaration such as `static int a = 1, b`.
    fn add_globals(&mut self, declaration: &[Token]) {
        let is_specifier = |word: &&Token| {
            INTEGER_TYPES.contains(&&***word) || ["static", "const"].contains(&&***word)
        };
        let (specifiers, rest) =
            declaration.split_at(declaration.iter().take_while(is_specifier).count());
        let is_static = specifiers.iter().any(|word| ["static", "const"].contains(&&**word));
        for declarator in token::split(rest, ",") {
            let is_plain = declarator.len() == 1 || at(declarator, 1) == "=";
            if !specifiers.is_empty() && is_plain {
                let initial = declarator.get(2..).unwrap_or_default().to_vec();
                self.globals.insert(declarator[0].clone(), Global { is_static, initial });
            }
        }
    }

    /// The code of the macros and functions with this name.
    pub fn bodies<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a [Token]> + use<'a> {
        let macros = self.macros.get(name).into_iter().flatten().map(|it| &it.body[..]);
        macros.chain(self.functions.get(name).into_iter().flatten().map(|it| &it.body[..]))
    }

    /// Some code with that of all the macros and functions that it uses, however indirectly.
    pub fn with_used<'a>(
        &'a self,
        code: impl IntoIterator<Item = &'a [Token]>,
    ) -> Vec<&'a [Token]> {
        let (mut all, mut seen) = (Vec::from_iter(code), FxHashSet::default());
        let mut next = 0;
        while let Some(&body) = all.get(next) {
            for name in body {
                if token::is_name(name) && seen.insert(name) {
                    all.extend(self.bodies(name));
                }
            }
            next += 1;
        }
        all
    }

    /// The names in some code that stand where they can be changed.
    pub fn assigned<'a>(code: &[&'a [Token]]) -> FxHashSet<&'a str> {
        let mut names = FxHashSet::default();
        for pair in code.iter().flat_map(|tokens| tokens.windows(2)) {
            if ASSIGNMENTS.contains(&&*pair[1]) {
                names.insert(&*pair[0]);
            }
            if ["++", "--", "&"].contains(&&*pair[0]) {
                names.insert(&*pair[1]);
            }
        }
        names
    }
}
