//! Finds the terminal that a lexicon line names.

use rustc_hash::FxHashMap;

use crate::base::diagnostic::Diagnostic;
use crate::grammar::{Draft, Terminal, lint};
use crate::lexer::Lexer;
use crate::notation::directive::Name;

/// The terminals by every name that a lexicon may use for them.
pub struct Terminals(FxHashMap<String, Terminal>);

impl Terminals {
    pub fn new(draft: &Draft) -> Self {
        let all = || draft.terminals.iter().skip(1).filter(|&(id, _)| Some(id) != draft.error);
        let aliases = all().filter_map(|(id, info)| Some((info.alias.clone()?, id)));
        let names = all().map(|(id, info)| (info.name.clone(), id));
        Self(aliases.chain(names).chain(all().map(|(id, info)| (info.label.clone(), id))).collect())
    }

    /// The terminal with this name, or the one that has it as its text.
    pub fn find(&self, name: &Name, lexer: &mut Lexer) -> Result<Terminal, Diagnostic> {
        let is_text = name.quoted || !name.text.contains(char::is_alphanumeric);
        let lexed = lexer.lex(&name.text);
        let by_text =
            lexed.tokens.first().filter(|_| is_text && lexed.ranges[0].len() == name.text.len());
        self.named(name).or(by_text.copied()).ok_or_else(|| {
            let error = Diagnostic::error(format!("no rule uses the token `{}`", name.text));
            match self.nearest(name) {
                Some(near) => error.at(name.span.clone()).help(near),
                None => error.at(name.span.clone()),
            }
        })
    }

    pub(super) fn named(&self, name: &Name) -> Option<Terminal> {
        self.0.get(&*crate::base::wording::printable(&name.text)).copied()
    }

    pub(super) fn nearest(&self, name: &Name) -> Option<String> {
        let near = lint::nearest(&name.text, self.0.keys().map(String::as_str))?;
        Some(format!("did you mean `{near}`?"))
    }
}
