//! From a parsed yacc file to a grammar: aliases, precedence, mid-rule actions, useless rules.

use rustc_hash::{FxHashMap, FxHashSet};

use super::alias;
use super::parse::{File, Mention, Part};
use super::scan::Name;
use crate::base::diagnostic::{Diagnostic, Error, Result};
use crate::base::source::{Source, Span};
use crate::grammar::ignored::{Conflicts, predicates_warning};
use crate::grammar::lexicon::{Effect, LexRule, Provenance};
use crate::grammar::pattern::Pattern;
use crate::grammar::{
    Dialect, Draft, Nonterminal, NonterminalInfo, Precedence, Role, Symbol, Terminal, TerminalInfo,
    lint,
};
use crate::notation::errors::find_start;
use crate::notation::options::Options;

#[derive(Default)]
struct Declared<'a> {
    alias: Option<&'a str>,
    /// The text that the alias gives the token, unless it only describes it.
    spelling: Option<&'a str>,
    precedence: Option<Precedence>,
    is_end: bool,
    /// Set once a rule uses the token. Tokens that none uses are left out of the grammar.
    terminal: Option<Terminal>,
}

struct Lowering<'a, 'n> {
    source: &'a Source,
    draft: Draft,
    aliases: FxHashMap<&'a Name<'a>, &'a Name<'a>>,
    tokens: FxHashMap<&'a Name<'a>, Declared<'a>>,
    nonterminals: FxHashMap<&'a Name<'a>, Nonterminal>,
    undefined: FxHashSet<&'a Name<'a>>,
    /// The names as further spellings. They come last, so that they hide no true one.
    names: Vec<LexRule>,
    has_lexicon: bool,
    notes: &'n mut Vec<Diagnostic>,
}

pub fn lower<'a>(
    source: &'a Source,
    file: &'a File<'a>,
    options: &Options,
    notes: &mut Vec<Diagnostic>,
) -> Result<Draft> {
    let aliases = file
        .declarations
        .iter()
        .filter_map(|declaration| Some((declaration.alias?, declaration.token.name)))
        .collect();
    let (draft, tokens, nonterminals, undefined, names) = Default::default();
    let has_lexicon = !options.lexicons.is_empty();
    let mut lowering = Lowering {
        source,
        draft,
        aliases,
        tokens,
        nonterminals,
        undefined,
        names,
        has_lexicon,
        notes,
    };
    lowering.declare(file);
    lowering.add_rules(file);
    let Lowering { mut draft, names, .. } = lowering;
    draft.dialect = if file.dialect == Dialect::Plain { Dialect::Yacc } else { file.dialect };
    draft.lexicon.rules.extend(names.into_iter().chain([LexRule::white_space()]));
    let start = match (&options.start, file.starts.first()) {
        (Some(name), _) => find_start(&draft, name),
        (None, Some(start)) => find_start(&draft, &source.text()[start.range.clone()])
            .map_err(|error| error.at(source.span(start.range.clone()))),
        (None, None) => Ok(Nonterminal::default()),
    };
    draft.start = start.map_err(|error| notes.push(error)).unwrap_or_default();
    if let (None, Some(second)) = (&options.start, file.starts.get(1)) {
        let note = Diagnostic::note("only the first start symbol is read")
            .help("pick another with --start");
        notes.push(note.at(source.span(second.range.clone())));
        let names = file.starts[1..].iter().map(|start| &source.text()[start.range.clone()]);
        let symbols = names.filter_map(|name| find_start(&draft, name).ok()).collect();
        draft.ignored.starts = Some(draft.further_starts(symbols));
    }
    draft.ignored.code = file.code.clone();
    draft.ignored.expected = expected_conflicts(source, file, notes);
    notes.extend(predicates_warning(&file.code));
    Error::take(notes)?;
    let cfg = draft.finish();
    let (useful, mut draft) = (cfg.useful(), cfg.to_draft());
    if useful.values().any(|&useful| !useful) {
        // An empty language is still there to be warned about after the useless rules have gone.
        let dropped = lint::useless(&cfg).into_iter().filter(|_| useful[cfg.start()]);
        notes.extend(
            dropped.map(|warning| Diagnostic {
                message: warning.message + ", and dropped",
                ..warning
            }),
        );
        draft.retain_nonterminals(|symbol| useful[symbol]);
    }
    Ok(draft)
}

/// As in Bison, `%expect-rr` counts only for a GLR parser, and either line makes the other 0.
fn expected_conflicts(
    source: &Source,
    file: &File<'_>,
    notes: &mut Vec<Diagnostic>,
) -> Option<Conflicts> {
    let mut reduce_reduce = None;
    match &file.expect_rr {
        Some((count, _)) if file.dialect == Dialect::Glr => reduce_reduce = Some(*count),
        Some((1.., range)) => {
            let warning =
                Diagnostic::warning("`%expect-rr` applies only to GLR parsers, and is ignored");
            notes.push(warning.at(source.span(range.clone())));
        }
        _ => {}
    }
    file.expect.or(reduce_reduce)?;
    Some(Conflicts {
        shift_reduce: file.expect.unwrap_or(0),
        reduce_reduce: reduce_reduce.unwrap_or(0),
    })
}

impl<'a> Lowering<'a, '_> {
    fn span(&self, mention: Mention<'_>) -> Span {
        self.source.span(mention.range.clone())
    }

    fn error(&mut self, mention: Mention<'_>, what: &str) {
        let message = format!("`{}` {what}", &self.source.text()[mention.range.clone()]);
        self.notes.push(Diagnostic::error(message).at(self.span(mention)));
    }

    fn canonical(&self, name: &'a Name<'a>) -> &'a Name<'a> {
        match name {
            Name::String(_) => self.aliases.get(name).copied().unwrap_or(name),
            Name::Word("YYerror") => &Name::Word("error"),
            _ => name,
        }
    }

    fn declare(&mut self, file: &'a File<'a>) {
        self.tokens.insert(&Name::Word("error"), Declared::default());
        self.tokens.insert(&Name::Word("YYUNDEF"), Declared::default());
        self.tokens.insert(&Name::Word("YYEOF"), Declared { is_end: true, ..Declared::default() });
        for declaration in &file.declarations {
            let token = self.tokens.entry(self.canonical(declaration.token.name)).or_default();
            token.is_end |= declaration.number == Some(0);
            if let (Some(Name::String(alias)), None) = (declaration.alias, token.alias) {
                token.alias = Some(alias);
                token.spelling = alias::spelling(alias, declaration);
            }
            let again = token.precedence.is_some() && declaration.precedence.is_some();
            token.precedence = token.precedence.or(declaration.precedence);
            if token.is_end {
                self.draft.terminals[Terminal::END].precedence = token.precedence;
            }
            if again {
                self.error(declaration.token, "has a precedence already");
            }
        }
        // Naming a symbol in `%prec` makes it a token.
        for mention in file.rules.iter().filter_map(|rule| rule.precedence) {
            self.tokens.entry(self.canonical(mention.name)).or_default();
        }
        for head in file.rules.iter().map(|rule| rule.head).chain(file.nonterminals.iter().copied())
        {
            if !self.nonterminals.contains_key(head.name) {
                if self.tokens.contains_key(head.name) {
                    self.error(head, "is a token, and cannot have rules");
                }
                let info = NonterminalInfo::named(
                    &self.source.text()[head.range.clone()],
                    Some(self.span(head)),
                );
                self.nonterminals.insert(head.name, self.draft.nonterminals.push(info));
            }
        }
    }

    fn add_rules(&mut self, file: &'a File<'a>) {
        let mut actions = 0;
        for rule in &file.rules {
            let head = self.nonterminals[rule.head.name];
            let mut body = Vec::with_capacity(rule.parts.len());
            for part in &rule.parts {
                body.extend(match *part {
                    Part::Symbol(mention) => self.symbol(mention),
                    Part::Action(range) => {
                        actions += 1;
                        let span = Some(self.source.span(range.start..range.start + 1));
                        let info = NonterminalInfo::named(&format!("$@{actions}"), span.clone());
                        let helper = self
                            .draft
                            .nonterminals
                            .push(NonterminalInfo { role: Role::Helper(head), ..info });
                        self.draft.rule(helper, Vec::new(), span);
                        Some(Symbol::N(helper))
                    }
                });
            }
            let id = self.draft.rule(head, body, Some(self.source.span(rule.range.clone())));
            if rule.precedence.is_some() || file.no_default_precedence {
                self.draft.rules[id].precedence = rule
                    .precedence
                    .and_then(|token| self.tokens[self.canonical(token.name)].precedence);
            }
        }
    }

    fn symbol(&mut self, mention: Mention<'a>) -> Option<Symbol> {
        let name = self.canonical(mention.name);
        if let Some(&nonterminal) = self.nonterminals.get(name) {
            return Some(Symbol::N(nonterminal));
        }
        if matches!(name, Name::Word(_)) && !self.tokens.contains_key(name)
            || *name == Name::String("".into())
        {
            self.report_undefined(mention);
            return None;
        }
        let token = self.tokens.entry(name).or_default();
        let terminal = match token.terminal {
            _ if token.is_end => Terminal::END,
            Some(terminal) => terminal,
            None => {
                let span = Some(self.source.span(mention.range.clone()));
                let info = match name {
                    Name::Word(word) => TerminalInfo::named(word, span),
                    Name::Char(c) => TerminalInfo::quoted(&c.to_string(), span),
                    Name::String(text) => TerminalInfo {
                        label: format!("{text:?}"),
                        ..TerminalInfo::named(text, span)
                    },
                };
                let info = TerminalInfo {
                    alias: token.alias.map(str::to_owned),
                    precedence: token.precedence,
                    ..info
                };
                let terminal = *token.terminal.insert(self.draft.terminals.push(info));
                let spelling = token.spelling;
                self.spell(terminal, name, spelling);
                terminal
            }
        };
        Some(Symbol::T(terminal))
    }

    fn spell(&mut self, terminal: Terminal, name: &Name<'_>, spelling: Option<&str>) {
        let rule = |text: &str, provenance| {
            LexRule::new(Pattern::literal(text), Effect::Token(terminal), provenance)
        };
        let rules = &mut self.draft.lexicon.rules;
        match name {
            Name::Word("error") => self.draft.error = Some(terminal),
            // Before any alias with the same text.
            Name::Char(c) => rules.insert(0, rule(&c.to_string(), Provenance::Implied)),
            Name::String(text) => rules.push(rule(text, Provenance::Implied)),
            Name::Word(word) => {
                rules.extend(spelling.map(|text| rule(text, Provenance::Implied)));
                if spelling.is_none() || !self.has_lexicon {
                    self.names.push(rule(word, Provenance::Placeholder));
                }
            }
        }
    }

    fn report_undefined(&mut self, mention: Mention<'a>) {
        if !self.undefined.insert(mention.name) || self.undefined.len() > 100 {
            return;
        }
        let word = &self.source.text()[mention.range.clone()];
        let known = self.nonterminals.keys().chain(self.tokens.keys());
        let help = match lint::nearest(
            word,
            known.filter_map(|name| if let Name::Word(word) = name { Some(*word) } else { None }),
        ) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("give it a rule, or declare it with `%token {word}`"),
        };
        self.notes.push(
            Diagnostic::error(format!("`{word}` is not a token and has no rules"))
                .at(self.span(mention))
                .help(help),
        );
    }
}
