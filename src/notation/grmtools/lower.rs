//! From a parsed grmtools file to a grammar.

use rustc_hash::FxHashMap;

use super::parse::{File, Name};
use crate::base::diagnostic::{Diagnostic, Error, Result};
use crate::grammar::lexicon::{Effect, LexRule, Provenance};
use crate::grammar::pattern::Pattern;
use crate::grammar::{
    Dialect, Draft, Nonterminal, NonterminalInfo, Role, Symbol, Terminal, TerminalInfo, lint,
};
use crate::notation::errors::find_start;
use crate::notation::options::Options;

/// After so many errors, more would be noise.
const MOST_ERRORS: usize = 100;

struct Lowering<'a> {
    file: &'a File<'a>,
    draft: Draft,
    terminals: FxHashMap<&'a str, Terminal>,
    nonterminals: FxHashMap<&'a str, Nonterminal>,
    errors: Vec<Diagnostic>,
}

pub fn lower(file: &File<'_>, options: &Options, notes: &mut Vec<Diagnostic>) -> Result<Draft> {
    let mut lowering = Lowering {
        file,
        // Pager's tables, which grmtools builds, have the conflicts of the canonical ones.
        draft: Draft { dialect: Dialect::Ielr, ..Draft::default() },
        terminals: FxHashMap::default(),
        nonterminals: FxHashMap::default(),
        errors: Vec::new(),
    };
    lowering.add_rules();
    Error::take(&mut lowering.errors)?;
    let own_start = match &file.start {
        Some(name) => {
            find_start(&lowering.draft, name.text).map_err(|it| it.at(name.span.clone()))?
        }
        None => Nonterminal::default(),
    };
    lowering.draft.start = match &options.start {
        Some(name) => find_start(&lowering.draft, name)?,
        None => own_start,
    };
    if lowering.draft.start == own_start {
        lowering.draft.ignored.expected = file.expected;
    }
    if !file.implicit_tokens.is_empty() {
        lowering.allow_implicit_tokens();
    }
    let mut draft = lowering.draft;
    draft.lexicon.rules.push(LexRule::white_space());
    Ok(without_unreachable(draft, file, notes))
}

/// Rules that nothing reaches have no part in the tables, and `%expect-unused` says which are meant.
fn without_unreachable(draft: Draft, file: &File<'_>, notes: &mut Vec<Diagnostic>) -> Draft {
    let cfg = draft.finish();
    let (is_reached, mut draft) = (cfg.reachable(|_| true), cfg.to_draft());
    for (symbol, info) in draft.nonterminals.iter() {
        if !is_reached[symbol] && !file.expected_unused.contains(info.name.as_str()) {
            let (name, start) = (&info.name, &cfg[cfg.start()].name);
            let message =
                format!("`{name}` is unreachable from `{start}`, so its rules are dropped");
            notes.push(Diagnostic::warning(message).at(info.span.clone()));
        }
    }
    draft.retain_nonterminals(|symbol| is_reached[symbol]);
    draft
}

impl<'a> Lowering<'a> {
    fn add_rules(&mut self) {
        for head in self.file.rules.iter().map(|rule| &rule.head) {
            let info = || NonterminalInfo::named(head.text, Some(head.span.clone()));
            self.nonterminals
                .entry(head.text)
                .or_insert_with(|| self.draft.nonterminals.push(info()));
        }
        for rule in &self.file.rules {
            let body = rule.body.iter().filter_map(|name| self.symbol(name)).collect();
            let id =
                self.draft.rule(self.nonterminals[rule.head.text], body, Some(rule.span.clone()));
            let Some(token) = &rule.precedence else { continue };
            self.draft.rules[id].precedence = self.file.precedences.get(token.text).copied();
            if self.draft.rules[id].precedence.is_none() {
                let error = Diagnostic::error(format!("`{}` has no precedence", token.text));
                let help = "name it in a `%left`, `%right` or `%nonassoc` line";
                self.errors.push(error.at(token.span.clone()).help(help));
            }
        }
    }

    fn symbol(&mut self, name: &Name<'a>) -> Option<Symbol> {
        if name.is_quoted || self.file.tokens.contains(name.text) {
            return Some(Symbol::T(self.terminal(name)));
        }
        let found = self.nonterminals.get(name.text).copied();
        // Before 0.14, a token needed no quotes once it had been named.
        if found.is_none()
            && (self.terminals.contains_key(name.text)
                || self.file.never_inserted.contains(name.text))
        {
            return Some(Symbol::T(self.terminal(name)));
        }
        if found.is_none() && self.errors.len() < MOST_ERRORS {
            let known = self.nonterminals.keys().chain(&self.file.tokens).copied();
            let help = match lint::nearest(name.text, known) {
                Some(near) => format!("did you mean `{near}`?"),
                None => "give it a rule, or if it is a token, put it in quotes".to_owned(),
            };
            let error =
                Diagnostic::error(format!("`{}` is not a token and has no rules", name.text));
            self.errors.push(error.at(name.span.clone()).help(help));
        }
        found.map(Symbol::N)
    }

    /// Until a lexicon says better, a token's text is its name. Only for a mark is that likely.
    fn terminal(&mut self, name: &Name<'a>) -> Terminal {
        if let Some(&known) = self.terminals.get(name.text) {
            return known;
        }
        let span = Some(name.span.clone());
        let info = if self.file.tokens.contains(name.text) && !name.is_quoted {
            TerminalInfo::named(name.text, span)
        } else {
            TerminalInfo::quoted(name.text, span)
        };
        let precedence = self.file.precedences.get(name.text).copied();
        let terminal = self.draft.terminals.push(TerminalInfo { precedence, ..info });
        self.terminals.insert(name.text, terminal);
        let is_mark = !name.text.contains(char::is_alphanumeric);
        let provenance = if is_mark { Provenance::Implied } else { Provenance::Placeholder };
        let rule = LexRule::new(Pattern::literal(name.text), Effect::Token(terminal), provenance);
        self.draft.lexicon.rules.push(rule);
        terminal
    }

    /// Adds the rule `~` for any run of them, after each token and at the start.
    fn allow_implicit_tokens(&mut self) {
        let (start, span) = (self.draft.start, Some(self.file.implicit_tokens[0].span.clone()));
        let whole = self.draft.nonterminals.push(NonterminalInfo::named("^~", span.clone()));
        let info = NonterminalInfo::named("~", span.clone());
        let run =
            self.draft.nonterminals.push(NonterminalInfo { role: Role::Helper(whole), ..info });
        for rule in self.draft.rules.values_mut() {
            for symbol in std::mem::take(&mut rule.body) {
                rule.body.push(symbol);
                if symbol.terminal().is_some() {
                    rule.body.push(Symbol::N(run));
                }
            }
        }
        self.draft.rule(whole, vec![Symbol::N(run), Symbol::N(start)], span.clone());
        for name in &self.file.implicit_tokens {
            let body = vec![Symbol::T(self.terminal(name)), Symbol::N(run)];
            let id = self.draft.rule(run, body, Some(name.span.clone()));
            self.draft.rules[id].precedence = None;
        }
        self.draft.rule(run, Vec::new(), span);
        self.draft.start = whole;
    }
}
