//! ANTLR's lexer rules as a lexicon.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use super::scan::Word;
use super::sets::both_cases;
use super::syntax::{Alternative, Atom, Command, File, Rule};
use crate::base::diagnostic::Diagnostic;
use crate::base::id::Id;
use crate::base::limits::Limits;
use crate::base::source::Span;
use crate::grammar::Terminal;
use crate::grammar::lexicon::{Effect, LexRule, Lexicon, Mode, ModeChange, ModeInfo, Provenance};
use crate::grammar::pattern::{CharSet, Fragment, Pattern, char_set};
use crate::notation::ast::start::suggest;
use crate::notation::ast::{Expr, Kind, calls};

/// What a rule's commands do with its text.
#[derive(Clone, Copy, PartialEq)]
enum Outcome<'a> {
    Token(&'a str),
    Skip,
    More,
    /// `type(EOF)`
    End,
}

/// The alternatives of one lexer rule that have the same commands.
struct Entry<'a> {
    rule: &'a Rule,
    alternatives: Vec<&'a Alternative>,
    outcome: Outcome<'a>,
    changes: Vec<ModeChange>,
}

pub struct LexerRules<'a> {
    file: &'a File,
    rules: IndexMap<&'a str, &'a Rule>,
    /// The default mode first.
    modes: IndexSet<&'a str>,
    entries: Vec<Entry<'a>>,
}

const DEFAULT_MODE: &str = "DEFAULT_MODE";

impl<'a> LexerRules<'a> {
    pub fn new(file: &'a File) -> Result<Self, Diagnostic> {
        let lexical = || file.rules.iter().filter(|rule| rule.is_lexical());
        let rules = lexical().map(|rule| (rule.name.text.as_str(), rule)).collect();
        let modes =
            [DEFAULT_MODE].into_iter().chain(file.modes.iter().map(String::as_str)).collect();
        let mut this = Self { file, rules, modes, entries: Vec::new() };
        let mut entries = Vec::<Entry<'a>>::new();
        for rule in lexical().filter(|rule| !rule.fragment) {
            let first = entries.len();
            for alternative in &rule.alternatives {
                let (outcome, changes) = this.obey(rule, &alternative.commands)?;
                match entries[first..]
                    .last_mut()
                    .filter(|last| last.outcome == outcome && last.changes == changes)
                {
                    Some(last) => last.alternatives.push(alternative),
                    None => entries.push(Entry {
                        rule,
                        alternatives: vec![alternative],
                        outcome,
                        changes,
                    }),
                }
            }
        }
        this.entries = entries;
        Ok(this)
    }

    pub fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }

    pub fn rule(&self, name: &str) -> Option<&'a Rule> {
        self.rules.get(name).copied()
    }

    /// The tokens that reach the parser.
    pub fn tokens(&self) -> IndexSet<&'a str> {
        let token = |entry: &Entry<'a>| {
            if let Outcome::Token(name) = entry.outcome { Some(name) } else { None }
        };
        self.entries.iter().filter_map(token).collect()
    }

    fn obey(
        &self,
        rule: &'a Rule,
        commands: &'a [Command],
    ) -> Result<(Outcome<'a>, Vec<ModeChange>), Diagnostic> {
        let mut outcome = Outcome::Token(&rule.name.text);
        let mut hidden = None;
        let mut changes = Vec::new();
        for Command { name, argument } in commands {
            // ANTLR finds a command's template by its name with a capital, so it takes both.
            let mut command = name.text.clone();
            command.get_mut(..1).into_iter().for_each(str::make_ascii_lowercase);
            match (command.as_str(), argument) {
                ("skip", None) => outcome = Outcome::Skip,
                ("more", None) => outcome = Outcome::More,
                ("type", Some(token)) if token.text == "EOF" => outcome = Outcome::End,
                ("type", Some(token)) => outcome = Outcome::Token(self.token_type(token)?),
                ("channel", Some(channel)) => {
                    hidden = (!matches!(channel.text.as_str(), "0" | "DEFAULT_TOKEN_CHANNEL"))
                        .then_some(name)
                }
                ("popMode", None) => changes.push(ModeChange::Pop),
                ("pushMode", Some(mode)) => changes.push(ModeChange::Push(self.mode(mode)?)),
                ("mode", Some(mode)) => changes.push(ModeChange::Set(self.mode(mode)?)),
                _ => {
                    let help = "they are skip, more, popMode, mode(M), pushMode(M), type(T) and channel(C)";
                    return Err(Diagnostic::error("this is not a lexer command")
                        .at(name.span.clone())
                        .help(help));
                }
            }
        }
        match (hidden, outcome) {
            (Some(channel), Outcome::More) => {
                Err(Diagnostic::error("`channel` beside `more` is not supported")
                    .at(channel.span.clone())
                    .help("put it on the rule that ends the token"))
            }
            (Some(_), _) => Ok((Outcome::Skip, changes)),
            (None, _) => Ok((outcome, changes)),
        }
    }

    fn token_type(&self, token: &'a Word) -> Result<&'a str, Diagnostic> {
        let name = token.text.as_str();
        if self.rules.contains_key(name)
            || self.file.tokens.iter().any(|declared| declared.text == name)
        {
            return Ok(name);
        }
        let error = Diagnostic::error(format!(
            "`type` needs a token that a rule or `tokens` defines, and `{name}` is none"
        ));
        Err(suggest(error.at(token.span.clone()), name, self.rules.keys().copied()))
    }

    fn mode(&self, mode: &Word) -> Result<Mode, Diagnostic> {
        let numbered = || mode.text.parse().ok().filter(|&number| number < self.modes.len());
        self.modes.get_index_of(mode.text.as_str()).or_else(numbered).map(Mode::new).ok_or_else(
            || {
                let error = Diagnostic::error(format!("there is no mode `{}`", mode.text))
                    .at(mode.span.clone());
                suggest(error, &mode.text, self.modes.iter().copied())
            },
        )
    }

    /// Adds the rules. The text of a token that has no `terminal` is an error.
    pub fn add_to(
        &self,
        lexicon: &mut Lexicon,
        terminal: impl Fn(&str) -> Option<Terminal>,
        limits: &Limits,
    ) -> Result<(), Diagnostic> {
        let mut called = IndexSet::new();
        for Entry { rule, alternatives, outcome, changes } in &self.entries {
            let pattern = self.pattern(rule, alternatives.iter().copied(), &mut called)?;
            let effect = match *outcome {
                Outcome::Token(name) => terminal(name).map_or(Effect::Reject, Effect::Token),
                Outcome::Skip => Effect::Skip,
                Outcome::More => Effect::More,
                Outcome::End => Effect::End,
            };
            let mode = rule.mode.as_deref().and_then(|mode| self.modes.get_index_of(mode));
            lexicon.rules.push(LexRule {
                mode: Mode::new(mode.unwrap_or(0)),
                changes: changes.clone(),
                span: Some(rule.name.span.clone()),
                ..LexRule::new(pattern, effect, Provenance::Declared)
            });
        }
        if self.modes.len() > 1 {
            let info = |&name: &&str| ModeInfo {
                name: name.to_owned(),
                is_inclusive: name == DEFAULT_MODE,
            };
            lexicon.modes = self.modes.iter().map(info).collect();
        }
        while let Some(rule) =
            called.get_index(lexicon.fragments.len()).map(|&rule| self.rules[rule])
        {
            lexicon.fragments.push(self.pattern(rule, rule.alternatives.iter(), &mut called)?);
        }
        let describe = |fragment: Fragment| {
            let name = &self.rules[called[fragment.index()]].name;
            (name.text.as_str(), &name.span)
        };
        calls::check(&lexicon.fragments, describe, limits)
    }

    fn pattern(
        &self,
        rule: &Rule,
        alternatives: impl Iterator<Item = &'a Alternative>,
        called: &mut IndexSet<usize>,
    ) -> Result<Pattern, Diagnostic> {
        let caseless = rule.case_insensitive.unwrap_or(self.file.case_insensitive);
        let mut atom = |atom: &Atom, span: &Span| match atom {
            Atom::Name(name) => match self.rules.get_index_of(name.as_str()) {
                Some(rule) => Ok(Pattern::Call(Fragment::new(called.insert_full(rule).0))),
                None => {
                    let error = Diagnostic::error(format!("no lexer rule defines `{name}`"))
                        .at(span.clone());
                    Err(suggest(error, name, self.rules.keys().copied()))
                }
            },
            Atom::Literal(text) => Ok(literal(text, caseless)),
            Atom::End => Ok(Pattern::End),
            _ => characters(&Expr::atom(atom.clone(), span.clone()), caseless).map(Pattern::Class),
        };
        let mut options: Vec<_> = alternatives
            .map(|alternative| alternative.body.pattern(&mut atom))
            .collect::<Result<_, _>>()?;
        Ok(if options.len() == 1 { options.remove(0) } else { Pattern::Choice(options) })
    }
}

pub fn literal(text: &str, caseless: bool) -> Pattern {
    let cases = |c: char| both_cases((c, c));
    if !caseless || text.chars().all(|c| cases(c) == [(c, c); 2]) {
        return Pattern::literal(text);
    }
    Pattern::Sequence(text.chars().map(|c| Pattern::Class(char_set(cases(c)))).collect())
}

/// The characters of an expression that matches exactly one.
fn characters(expr: &Expr<Atom>, caseless: bool) -> Result<CharSet, Diagnostic> {
    let negated = |mut set: CharSet| {
        set.negate();
        set
    };
    let mut set = CharSet::empty();
    match &expr.kind {
        Kind::Atom(Atom::Set(written)) => set = written.characters(caseless),
        Kind::Atom(Atom::Any) => set.negate(),
        Kind::Atom(Atom::Not(inner)) => set = negated(characters(inner, caseless)?),
        Kind::Atom(Atom::Literal(text)) if text.chars().count() == 1 => {
            set = char_set(
                text.chars().flat_map(|c| if caseless { both_cases((c, c)) } else { [(c, c); 2] }),
            );
        }
        Kind::Choice(options) => {
            for option in options {
                set.union(&characters(option, caseless)?);
            }
        }
        _ => {
            let error = Diagnostic::error(
                "in a lexer rule, `~` takes only single characters, ranges and sets",
            );
            return Err(error.at(expr.span.clone()));
        }
    }
    Ok(set)
}

/// Order decides ties in ANTLR, so a lexicon file's rule takes the place of those that it replaced,
/// with their modes. A rule for a token that had none comes first.
pub fn restore_order(before: &[LexRule], lexicon: &mut Lexicon) {
    let own = |rule: &LexRule| before.iter().any(|old| same_place(old, rule));
    let mut added = FxHashMap::<Effect, Vec<LexRule>>::default();
    let mut rules = Vec::new();
    for rule in lexicon.rules.iter().filter(|rule| !own(rule)) {
        let names_modes = rule.mode != Mode::default() || !rule.changes.is_empty();
        match !names_modes
            && rule.effect != Effect::Reject
            && before.iter().any(|old| old.effect == rule.effect)
        {
            true => added.entry(rule.effect).or_default().push(rule.clone()),
            false => rules.push(rule.clone()),
        }
    }
    for old in before {
        if lexicon.rules.iter().any(|rule| same_place(old, rule)) {
            rules.push(old.clone());
        } else {
            let moved = |new: &LexRule| LexRule {
                mode: old.mode,
                changes: old.changes.clone(),
                ..new.clone()
            };
            rules.extend(added.get(&old.effect).into_iter().flatten().map(moved));
        }
    }
    lexicon.rules = rules;
}

fn same_place(a: &LexRule, b: &LexRule) -> bool {
    let place = |rule: &'_ LexRule| {
        rule.span.as_ref().map(|span| (span.range(), span.source().text().as_ptr()))
    };
    a.effect == b.effect && place(a) == place(b)
}
