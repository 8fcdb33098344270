//! What the names and numbers that a scanner returns mean to its grammar.

use rustc_hash::FxHashMap;

use super::c::{Code, Names, Value};
use crate::grammar::lexicon::Effect;
use crate::grammar::{Draft, Terminal};
use crate::notation::literal;
use crate::notation::yacc::Header;

/// The numbers of Bison's `error` and of its token for anything else.
const INVALID: [i64; 2] = [256, 257];

#[derive(Debug)]
pub struct Codes {
    named: FxHashMap<String, Code>,
    numbered: FxHashMap<i64, Code>,
    token_prefix: String,
    error_function: String,
}

impl Codes {
    /// `header` is that of a yacc grammar. In any other, a terminal of one character has its number.
    pub fn new(draft: &Draft, header: Option<&Header>) -> Self {
        let (mut named, mut numbered) = (FxHashMap::default(), FxHashMap::default());
        let terminals = draft.terminals.iter().skip(1).filter(|&(id, _)| Some(id) != draft.error);
        for (terminal, info) in terminals {
            let quoted = literal::quoted(&info.label).map(|(content, _)| content);
            let is_numbered =
                header.is_none() || info.label.starts_with('\'') || info.label == "\"'\"";
            let text = quoted.as_deref().or(header.is_none().then_some(&info.name));
            if let Some(c) = text.and_then(|text| text.parse::<char>().ok()).filter(|_| is_numbered)
            {
                numbered.insert(c as i64, Code::Token(terminal));
            }
            if quoted.is_none() {
                named.insert(info.name.clone(), Code::Token(terminal));
            }
        }
        let blank = Header::default();
        let header = header.unwrap_or(&blank);
        let own_prefix = header.function_prefix.to_uppercase();
        for prefix in ["YY", &own_prefix].into_iter().filter(|prefix| !prefix.is_empty()) {
            named.entry(format!("{prefix}EOF")).or_insert(Code::End);
            for own in ["error", "UNDEF"] {
                named.entry(format!("{prefix}{own}")).or_insert(Code::Unused(0));
            }
        }
        for (index, (name, number)) in header.tokens.iter().enumerate() {
            let unused = if *number == Some(0) { Code::End } else { Code::Unused(index + 1) };
            let code = *named.entry(name.clone()).or_insert(unused);
            numbered.extend(number.map(|number| (number as i64, code)));
        }
        Self {
            named,
            numbered,
            token_prefix: header.token_prefix.clone(),
            error_function: format!("{}error", header.function_prefix),
        }
    }

    /// The token of a C constant such as `TOK_PLUS` or `parser::token::PLUS`.
    pub fn of_name(&self, name: &str) -> Option<Code> {
        let name = name.rsplit("::").next()?;
        let code = name.strip_prefix(&self.token_prefix).and_then(|name| self.named.get(name));
        // Where the grammar declares no prefix, a header or a flag of Bison's often gives these.
        let usual = ["TOK_", "TOKEN_"].into_iter().filter(|_| self.token_prefix.is_empty());
        code.or_else(|| {
            usual.filter_map(|it| name.strip_prefix(it)).find_map(|it| self.named.get(it))
        })
        .copied()
    }

    /// The token of a name as the grammar writes it, or as C does.
    pub fn of_any_name(&self, name: &str) -> Option<Code> {
        self.of_name(name).or_else(|| self.named.get(name).copied())
    }

    /// What the parser makes of a value that `yylex` returns.
    pub fn effect(&self, value: &Value) -> Option<Effect> {
        let code = match *value {
            Value::Token(code) => code,
            Value::Int(..=0) => Code::End,
            Value::Int(number) => match self.numbered.get(&number) {
                Some(&code) => code,
                None if number < 256 || INVALID.contains(&number) => Code::Unused(0),
                None => return None,
            },
            _ => return None,
        };
        Some(match code {
            Code::Token(terminal) => Effect::Token(terminal),
            Code::Unused(_) => Effect::Reject,
            Code::End => Effect::End,
        })
    }

    pub fn terminal(&self, value: &Value) -> Option<Terminal> {
        if let Effect::Token(terminal) = self.effect(value)? { Some(terminal) } else { None }
    }
}

/// The names of a grammar's tokens and of a scanner's start conditions.
pub struct Scope<'a> {
    pub codes: &'a Codes,
    pub conditions: Vec<&'a str>,
}

impl Names for Scope<'_> {
    fn condition(&self, name: &str) -> Option<usize> {
        self.conditions.iter().position(|&condition| condition == name)
    }

    fn condition_count(&self) -> usize {
        self.conditions.len()
    }

    fn token(&self, name: &str) -> Option<Code> {
        self.codes.of_name(name)
    }

    fn constructor(&self, name: &str) -> Option<Code> {
        self.codes.of_any_name(name.strip_prefix("make_")?)
    }

    fn is_error_function(&self, name: &str) -> bool {
        name == self.codes.error_function && name != "error"
    }
}
