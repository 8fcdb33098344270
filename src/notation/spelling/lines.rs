//! Applies the lines that spell tokens.

use rustc_hash::FxHashMap;

use super::merge::{self, Line};
use super::{layout, modes};
use crate::base::diagnostic::Diagnostic;
use crate::grammar::lexicon::{Effect, LexRule, Provenance};
use crate::grammar::pattern::Pattern;
use crate::grammar::{Draft, Terminal, lint};
use crate::lexer::Lexer;
use crate::notation::directive::{Directive, Name};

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

    fn named(&self, name: &Name) -> Option<Terminal> {
        self.0.get(&*crate::base::words::printable(&name.text)).copied()
    }

    fn nearest(&self, name: &Name) -> Option<String> {
        let near = lint::nearest(&name.text, self.0.keys().map(String::as_str))?;
        Some(format!("did you mean `{near}`?"))
    }
}

/// Applies the lexical lines among some directives. `notes` gets the errors too.
pub fn declare(draft: &mut Draft, directives: &[Directive], notes: &mut Vec<Diagnostic>) {
    let terminals = Terminals::new(draft);
    modes::declare(&mut draft.lexicon, directives, notes);
    let (mut tokens, mut skips) = (Vec::new(), Vec::new());
    for directive in directives {
        let (pattern, effect, span, modes) = match directive {
            Directive::Token(name, pattern, modes) => {
                let token = terminals.named(name);
                if token.is_none() {
                    let otherwise = "text that it matches is an error; `%skip` would ignore it";
                    let help = terminals.nearest(name).unwrap_or_else(|| otherwise.to_owned());
                    let unused =
                        Diagnostic::warning(format!("no rule uses the token `{}`", name.text));
                    notes.push(unused.at(name.span.clone()).help(help));
                }
                (pattern, token.map_or(Effect::Reject, Effect::Token), &name.span, modes)
            }
            Directive::Skip(Some((pattern, span, modes))) => (pattern, Effect::Skip, span, modes),
            _ => continue,
        };
        let rule = LexRule {
            span: Some(span.clone()),
            changes: modes::changes(&draft.lexicon, modes),
            ..LexRule::new(pattern.clone(), effect, Provenance::Declared)
        };
        let replaces =
            modes.within.is_empty() && (effect != Effect::Skip || modes.moves.is_empty());
        let line = Line { rule, modes: modes::named(&draft.lexicon, &modes.within), replaces };
        if effect == Effect::Skip { skips.push(line) } else { tokens.push(line) }
    }
    // Literals win a tie with patterns.
    tokens.sort_by_key(|line| !matches!(line.rule.pattern, Pattern::Literal(_)));
    tokens.extend(skips);
    let skips_nothing = directives.iter().any(|it| matches!(it, Directive::Skip(None)));
    merge::add_lines(&mut draft.lexicon, tokens, skips_nothing);
    if let Err(error) = layout::declare(&mut draft.lexicon, directives, &terminals) {
        notes.push(error);
    }
}
