//! Two languages over one alphabet, with the way back to each grammar as it was written.

use std::cell::OnceCell;
use std::sync::Arc;

use super::alphabet::{self, Alphabet, Classes};
use super::lexers::{self, Lexers};
use super::options::{Options, Scope};
use super::outcome::Grammars;
use super::side::{Both, Side};
use super::terminals::{Rename, TokenPartners, match_terminals, name_pairs, used_terminals};
use super::{characters, resolved};
use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::id::{Id, IdVec};
use crate::base::limits::Limits;
use crate::generate::Plan;
use crate::grammar::{Associativity, Cfg, Dialect, RuleId, Terminal};
use crate::lexer::{Lexer, Speller};
use crate::parser::Tables;
use crate::parser::earley::Earley;

pub struct Pair {
    pub tables: Both<Arc<Tables>>,
    /// Over the shared terminals. See [`Pair::written`].
    pub languages: Both<Arc<Cfg>>,
    pub alphabet: Alphabet,
    pub partners: TokenPartners,
    /// Where the verdict is about text, and the grammars have tokens.
    pub lexers: Option<Lexers>,
    /// Both are yacc grammars, and what counts is what their resolved parsers accept.
    pub is_resolved: bool,
    /// False where a language here may hold more than the grammar accepts, for want of a lexer.
    pub is_exact: bool,
    /// One side skips white space, and texts that hold some are left aside.
    pub ignores_space: bool,
    pub notes: Vec<String>,
    /// Whether a side's `%nonassoc` counts.
    forbids: Both<bool>,
    plans: Both<OnceCell<Result<Arc<Plan>, Diagnostic>>>,
    earleys: Both<Option<Earley>>,
    shared_earleys: Both<Option<Earley>>,
    spellers: Both<Option<Speller>>,
}

impl Pair {
    pub fn new(tables: Both<Arc<Tables>>, renames: &[Rename], options: &Options) -> Result<Self> {
        let own = Both::each(|side| &**tables[side].language());
        let (partners, by_spelling) = match_terminals(own, renames)?;
        let mut notes = Vec::new();
        let mut is_exact = true;
        let mut ignores_space = false;
        let mut lexers = None;
        let (alphabet, languages) = if own.any(|cfg| cfg.lexicon().character_level) {
            let refined = characters::refine(own, tables.old.limits(), &mut notes)?;
            is_exact = refined.is_exact;
            ignores_space = refined.ignores_space;
            (Alphabet::Characters(refined.examples), refined.languages)
        } else {
            if options.scope >= Scope::Text {
                lexers = lexers::compare(own, &partners, &mut notes);
            }
            let pairs = match &lexers {
                Some(lexers) => lexers.classes.iter().map(|(tokens, _)| *tokens).collect(),
                None => name_pairs(own, &partners),
            };
            for Both { old, new } in by_spelling.into_iter().filter(|_| lexers.is_none()) {
                let (from, to) = (&own.old[old].label, &own.new[new].label);
                notes.push(format!("{from} and {to} were taken for one token, by their spelling"));
            }
            let classes: Classes = [Both::default()].into_iter().chain(pairs).collect();
            let languages = alphabet::languages(own, &classes, &partners);
            (Alphabet::Tokens(classes), languages)
        };
        let has_parsers = options.scope >= Scope::Behaviour;
        let (plans, earleys, shared_earleys, spellers) = Default::default();
        Ok(Self {
            is_resolved: has_parsers && own.all(|cfg| cfg.dialect() != Dialect::Plain),
            forbids: Both::each(|side| has_parsers && has_nonassoc(own[side])),
            languages: Both { old: Arc::new(languages.old), new: Arc::new(languages.new) },
            tables,
            alphabet,
            partners,
            lexers,
            is_exact,
            ignores_space,
            notes,
            plans,
            earleys,
            shared_earleys,
            spellers,
        })
    }

    pub fn limits(&self) -> Limits {
        *self.tables.old.limits()
    }

    pub fn cfg(&self, side: Side) -> &Arc<Cfg> {
        self.tables[side].cfg()
    }

    pub fn grammars(&self) -> Grammars {
        Grammars { cfgs: Both::each(|side| self.cfg(side).clone()), start: None }
    }

    /// The written rule behind one of a shared language, unless that only spells a token.
    pub fn written(&self, side: Side, rule: RuleId) -> Option<RuleId> {
        let (own, rule) = (self.tables[side].language(), self.languages[side][rule].origin);
        (rule.index() < own.rule_count()).then(|| own[rule].origin)
    }

    /// For drawing from a shared language. An `Err` is an empty language or a limit.
    pub fn plan(&self, side: Side) -> Result<Arc<Plan>, Diagnostic> {
        let plan = || Plan::new(self.languages[side].clone(), self.limits());
        self.plans[side].get_or_init(plan).clone()
    }

    /// The Earley parser of a grammar in its own terminals, which owes nothing to the alignment.
    pub fn earley(&mut self, side: Side) -> &mut Earley {
        self.earleys[side].get_or_insert_with(|| self.tables[side].earley())
    }

    /// The Earley parser of a shared language.
    pub fn shared_earley(&mut self, side: Side) -> &mut Earley {
        let limits = self.limits();
        self.shared_earleys[side]
            .get_or_insert_with(|| Earley::new(self.languages[side].clone(), limits))
    }

    pub fn speller(&mut self, side: Side) -> &mut Speller {
        self.spellers[side].get_or_insert_with(|| {
            Speller::new(self.lexers.as_ref().map_or(self.tables[side].cfg(), |it| &it.cfgs[side]))
        })
    }

    pub fn lexer(&mut self, side: Side) -> &mut Lexer {
        self.speller(side).lexer()
    }

    /// What a shared terminal is to a side that has tokens.
    pub fn token(&self, side: Side, shared: Terminal) -> Option<Terminal> {
        if let Alphabet::Tokens(classes) = &self.alphabet { classes[shared][side] } else { None }
    }

    /// Whether each token is one class, with its partner.
    pub fn has_classes_by_name(&self) -> bool {
        let Alphabet::Tokens(classes) = &self.alphabet else { return false };
        let names = name_pairs(Both::each(|side| &**self.cfg(side)), &self.partners);
        classes.values().skip(1).eq(&names)
    }

    /// Shared terminals as a side's own, as far as it has them, and whether that is all of them.
    pub fn translate(&mut self, side: Side, shared: &[Terminal]) -> (Vec<Terminal>, bool) {
        match &self.alphabet {
            Alphabet::Tokens(classes) => {
                let own: Vec<_> = shared.iter().map_while(|&token| classes[token][side]).collect();
                let whole = own.len() == shared.len();
                (own, whole)
            }
            Alphabet::Characters(examples) => {
                let text: String = shared.iter().map(|&class| examples[class]).collect();
                let lexed = self.lexer(side).lex(&text);
                (lexed.tokens, lexed.error.is_none())
            }
        }
    }

    /// For each of a side's own terminals, a shared one that stands for it: that of its partner too,
    /// if there is such a one.
    pub fn shared_terminals(&mut self, side: Side) -> IdVec<Terminal, Terminal> {
        let mut shared = IdVec::filled(Terminal::END, self.cfg(side).terminal_count());
        for token in (1..self.languages.old.terminal_count()).map(Terminal::new) {
            if let [own] = self.translate(side, &[token]).0[..] {
                let there = self.token(side.other(), token);
                if shared[own] == Terminal::END
                    || there.is_some() && there == self.partners[side][own]
                {
                    shared[own] = token;
                }
            }
        }
        shared
    }

    /// Whether a side's rules derive a sentence. `None` at the limit.
    pub fn derives(&mut self, side: Side, shared: &[Terminal]) -> Option<bool> {
        let (own, whole) = self.translate(side, shared);
        if whole { self.earley(side).accepts(&own) } else { Some(false) }
    }

    /// Whether this side's rules derive a sentence, and the other's do not.
    pub fn is_only_in(&mut self, side: Side, shared: &[Terminal]) -> bool {
        self.derives(side.other(), shared) == Some(false)
            && self.derives(side, shared) == Some(true)
    }

    /// Whether a side's parser lets some of its own tokens pass, if its rules derive them.
    pub fn passes(&self, side: Side, own: &[Terminal]) -> Option<bool> {
        if !self.is_resolved && !self.forbids[side] {
            return Some(true);
        }
        let (cfg, machine) = (self.cfg(side), resolved::machine(&self.tables[side]).ok()?);
        if self.is_resolved {
            return resolved::accepts(cfg, &machine, own);
        }
        Some(cfg.dialect() == Dialect::Glr || !resolved::is_forbidden(&machine, own))
    }

    /// Whether a side accepts some of its own tokens, by its rules and its parser.
    pub fn accepts(&mut self, side: Side, own: &[Terminal]) -> Option<bool> {
        if self.earley(side).accepts(own)? { self.passes(side, own) } else { Some(false) }
    }

    /// The terminals that the rules of one side use, and whose partners the other's do not.
    pub fn own_tokens(&self, side: Side) -> Vec<Terminal> {
        let Alphabet::Tokens(_) = &self.alphabet else { return Vec::new() };
        let used = Both::each(|side| used_terminals(self.tables[side].language()));
        let is_own = |&token: &Terminal| {
            used[side][token] && self.partners[side][token].is_none_or(|it| !used[side.other()][it])
        };
        self.cfg(side).alphabet().filter(is_own).collect()
    }
}

fn has_nonassoc(cfg: &Cfg) -> bool {
    let mut precedences = cfg.columns().filter_map(|token| cfg[token].precedence);
    precedences.any(|precedence| precedence.associativity == Associativity::Forbidden)
}
