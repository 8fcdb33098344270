//! Two languages over one alphabet, with the way back to each grammar as it was written.

use std::cell::OnceCell;
use std::sync::Arc;

use super::terminals::match_terminals;
use super::{Both, Side, Spelled, characters};
use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::id::{Id, IdVec};
use crate::base::limits::Limits;
use crate::generate::Plan;
use crate::grammar::lexicon::Lexicon;
use crate::grammar::{Cfg, Symbol, Terminal, TerminalInfo};
use crate::lexer::{Lexer, Speller};
use crate::parser::Tables;
use crate::parser::earley::Earley;

/// What the shared terminals stand for.
pub enum Alphabet {
    /// A terminal of one grammar or of both.
    Tokens(IdVec<Terminal, Both<Option<Terminal>>>),
    /// A class of characters that neither grammar tells apart, given by one of them.
    Characters(IdVec<Terminal, char>),
}

pub struct Pair {
    pub tables: Both<Arc<Tables>>,
    /// Over the shared terminals. Their first rules are those of [`Tables::language`].
    pub languages: Both<Arc<Cfg>>,
    pub alphabet: Alphabet,
    /// False where a language here may hold more than the grammar accepts, for want of a lexer.
    pub is_exact: bool,
    /// One side skips white space, and texts that hold some are left aside.
    pub ignores_space: bool,
    pub notes: Vec<String>,
    plans: Both<OnceCell<Result<Arc<Plan>, Diagnostic>>>,
    earleys: Both<Option<Earley>>,
    spellers: Both<Option<Speller>>,
}

impl Pair {
    pub fn new(tables: Both<Arc<Tables>>) -> Result<Self> {
        let own = Both::each(|side| &**tables[side].language());
        let (mut notes, mut is_exact, mut ignores_space) = (Vec::new(), true, false);
        let (alphabet, languages) = if own.any(|cfg| cfg.lexicon().character_level) {
            let refined = characters::refine(own, tables.old.limits(), &mut notes)?;
            (is_exact, ignores_space) = (refined.is_exact, refined.ignores_space);
            (Alphabet::Characters(refined.examples), refined.languages)
        } else {
            let matched = match_terminals(own, &mut notes);
            let languages = Both::each(|side| over(own, side, &matched));
            (Alphabet::Tokens(matched), languages)
        };
        let languages = Both { old: Arc::new(languages.old), new: Arc::new(languages.new) };
        let (plans, earleys, spellers) = Default::default();
        Ok(Self {
            tables,
            languages,
            alphabet,
            is_exact,
            ignores_space,
            notes,
            plans,
            earleys,
            spellers,
        })
    }

    pub fn limits(&self) -> Limits {
        *self.tables.old.limits()
    }

    pub fn cfg(&self, side: Side) -> &Arc<Cfg> {
        self.tables[side].cfg()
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

    pub fn speller(&mut self, side: Side) -> &mut Speller {
        self.spellers[side].get_or_insert_with(|| Speller::new(self.tables[side].cfg()))
    }

    pub fn lexer(&mut self, side: Side) -> &mut Lexer {
        self.speller(side).lexer()
    }

    /// Shared terminals as a side's own, as far as it has them, and whether that is all of them.
    pub fn translate(&mut self, side: Side, shared: &[Terminal]) -> (Vec<Terminal>, bool) {
        match &self.alphabet {
            Alphabet::Tokens(matched) => {
                let own: Vec<_> = shared.iter().map_while(|&token| matched[token][side]).collect();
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

    /// For each of a side's own terminals, a shared one that stands for it.
    pub fn shared_terminals(&mut self, side: Side) -> IdVec<Terminal, Terminal> {
        let mut shared = IdVec::filled(Terminal::END, self.cfg(side).terminal_count());
        for token in (1..self.languages.old.terminal_count()).rev().map(Terminal::new) {
            if let [own] = self.translate(side, &[token]).0[..] {
                shared[own] = token;
            }
        }
        shared
    }

    /// Whether Earley accepts on a side. `None` at the limit.
    pub fn accepts(&mut self, side: Side, shared: &[Terminal]) -> Option<bool> {
        let (own, whole) = self.translate(side, shared);
        if whole { self.earley(side).accepts(&own) } else { Some(false) }
    }

    /// Whether Earley accepts on this side and rejects on the other.
    pub fn is_only_in(&mut self, side: Side, shared: &[Terminal]) -> bool {
        self.accepts(side.other(), shared) == Some(false)
            && self.accepts(side, shared) == Some(true)
    }

    pub fn spell(&mut self, side: Side, shared: &[Terminal]) -> Spelled {
        let (tokens, cfg) = (self.translate(side, shared).0, self.cfg(side).clone());
        let names = || tokens.iter().map(|&token| &*cfg[token].name).collect::<Vec<_>>().join(" ");
        let text = match &self.alphabet {
            Alphabet::Characters(examples) => shared.iter().map(|&class| examples[class]).collect(),
            Alphabet::Tokens(_) => {
                self.speller(side).plain(&tokens).map_or_else(names, str::to_owned)
            }
        };
        Spelled { tokens, text }
    }

    /// The terminals that stand in the sentences of one side only.
    pub fn own_tokens(&self, side: Side) -> Vec<Terminal> {
        let Alphabet::Tokens(matched) = &self.alphabet else { return Vec::new() };
        let used = Both::each(|side| used_terminals(&self.languages[side]));
        let only =
            matched.iter().filter(|&(token, _)| used[side][token] && !used[side.other()][token]);
        only.filter_map(|(_, own)| own[side]).collect()
    }
}

pub fn used_terminals(cfg: &Cfg) -> IdVec<Terminal, bool> {
    let mut used = IdVec::filled(false, cfg.terminal_count());
    let symbols = cfg.rules().flat_map(|(_, rule)| &rule.body);
    symbols.filter_map(|symbol| symbol.terminal()).for_each(|token| used[token] = true);
    used
}

/// A side's language with the shared terminals in the place of its own.
fn over(own: Both<&Cfg>, side: Side, matched: &IdVec<Terminal, Both<Option<Terminal>>>) -> Cfg {
    let mut shared = IdVec::<Terminal, _>::filled(Terminal::END, own[side].terminal_count());
    for (token, both) in matched.iter() {
        both[side].into_iter().for_each(|own| shared[own] = token);
    }
    let mut draft = own[side].to_draft();
    for symbol in draft.rules.values_mut().flat_map(|rule| &mut rule.body) {
        *symbol = symbol.terminal().map_or(*symbol, |token| Symbol::T(shared[token]));
    }
    draft.terminals = IdVec::filled(TerminalInfo::named("", None), matched.len());
    (draft.lexicon, draft.error) = (Lexicon::default(), None);
    draft.finish()
}
