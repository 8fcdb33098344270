//! From the expanded and inlined rules of a LALRPOP file to a grammar.

use rustc_hash::FxHashSet;

use super::expanded::{self, Expanded, Origin, Production};
use super::syntax::TokenName;
use super::tokens::Used;
use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::id::Id;
use crate::base::wording::{printable, some_of};
use crate::grammar::ignored::{Code, CodeKind};
use crate::grammar::{Draft, Nonterminal, NonterminalInfo, Role, Symbol, Terminal, TerminalInfo};
use crate::notation::errors::find_start;
use crate::notation::options::Options;

/// The rules of every nonterminal, reachable or not, and the tokens that they use.
pub fn rules(expanded: &Expanded) -> (Draft, Used) {
    let (mut draft, mut used) = (Draft::default(), Used::default());
    for nonterminal in &expanded.nonterminals {
        // `diff` follows the code of written rules alone.
        let has_code = nonterminal.productions.iter().any(|it| !it.fallible_actions.is_empty());
        let role = match nonterminal.origin {
            Origin::Operator { owner } if !has_code => Role::Helper(Nonterminal::new(owner)),
            _ => Role::Written,
        };
        let info = NonterminalInfo::named(&nonterminal.name, Some(nonterminal.span.clone()));
        let head = draft.nonterminals.push(NonterminalInfo { role, ..info });
        for Production { body, span, .. } in &nonterminal.productions {
            let lower = |&symbol| match symbol {
                expanded::Symbol::Nonterminal(index) => Symbol::N(Nonterminal::new(index)),
                expanded::Symbol::Token(index) => {
                    Symbol::T(terminal(&mut draft, &mut used, expanded, index))
                }
                expanded::Symbol::Recovery => {
                    let add = || draft.terminals.push(TerminalInfo::named("!", Some(span.clone())));
                    Symbol::T(*draft.error.get_or_insert_with(add))
                }
            };
            let body = body.iter().map(lower).collect();
            draft.rule(head, body, Some(span.clone()));
        }
    }
    (draft, used)
}

fn terminal(draft: &mut Draft, used: &mut Used, expanded: &Expanded, index: usize) -> Terminal {
    let (token, span) = expanded.tokens.get_index(index).expect("the expander numbered it");
    if let Some(&(terminal, _)) = used.get(token) {
        return terminal;
    }
    let label = printable(&token.label()).into_owned();
    let name = if let TokenName::Quoted(text) = token { text } else { &label };
    let info = TerminalInfo::named(name, Some(span.clone()));
    let terminal = draft.terminals.push(TerminalInfo { label, ..info });
    used.insert(token.clone(), (terminal, span.clone()));
    terminal
}

/// Each `=>?` that some starts reach, once for each alternative that holds it.
pub fn fallible_actions(expanded: &Expanded, starts: &[Nonterminal]) -> Vec<Code> {
    let is_reached = expanded.reached_from(starts);
    let (mut code, mut seen) = (Vec::new(), FxHashSet::default());
    for (head, nonterminal) in
        expanded.nonterminals.iter().enumerate().filter(|it| is_reached[it.0])
    {
        for production in &nonterminal.productions {
            for action in &production.fallible_actions {
                if seen.insert((head, production.span.range(), action.range())) {
                    code.push(Code {
                        kind: CodeKind::Predicate,
                        span: action.clone(),
                        rule: Some(printable(&nonterminal.name).into_owned()),
                        alternative: Some(production.span.clone()),
                    });
                }
            }
        }
    }
    code
}

/// The start symbol, and then the other `pub` rules unless `--start` has picked one.
pub fn starts(
    expanded: &Expanded,
    draft: &Draft,
    options: &Options,
    notes: &mut Vec<Diagnostic>,
) -> Result<Vec<Nonterminal>> {
    if let Some(name) = &options.start {
        return Ok(vec![find_start(draft, name)?]);
    }
    let mut public = public(expanded);
    move_outermost_first(&mut public, expanded);
    let Some((&first, others)) = public.split_first() else {
        let error = Diagnostic::error("no rule is `pub`").help("pick the start rule with --start");
        return Err(error.at(expanded.nonterminals[0].span.clone()).into());
    };
    if !others.is_empty() {
        let first = &draft.nonterminals[first];
        let others = some_of(others.iter().map(|&other| &draft.nonterminals[other].name), ", ", 8);
        let note = Diagnostic::note(format!("of the `pub` rules, `{}` is the start", first.name));
        notes.push(note.at(first.span.clone()).help(format!("--start picks another: {others}")));
    }
    Ok(public)
}

/// The first rule stays first, unless it is only a part of a later one.
fn move_outermost_first(public: &mut [Nonterminal], expanded: &Expanded) {
    /// Each costs two walks over the grammar.
    const MOST_COMPARED: usize = 100;
    let leads = |from: Nonterminal, to: Nonterminal| expanded.reached_from(&[from])[to.index()];
    for at in 1..public.len().min(MOST_COMPARED) {
        if leads(public[at], public[0]) && !leads(public[0], public[at]) {
            public[..=at].rotate_right(1);
        }
    }
}

fn public(expanded: &Expanded) -> Vec<Nonterminal> {
    let all = expanded.nonterminals.iter().enumerate();
    let public = all.filter(|(_, it)| it.origin == Origin::Written { is_public: true });
    public.map(|(index, _)| Nonterminal::new(index)).collect()
}

/// Keeps the rules that the first start reaches, and for `diff` those of the other starts.
pub fn keep_reached(draft: &mut Draft, expanded: &Expanded, starts: &[Nonterminal]) {
    draft.start = starts[0];
    if starts.len() > 1 {
        draft.ignored.starts = Some(draft.further_starts(starts[1..].to_vec()));
    }
    let is_reached = expanded.reached_from(&starts[..1]);
    for info in draft.nonterminals.values_mut() {
        // A repeat outlives its owner where that was inlined, or shares it with another rule.
        if matches!(info.role, Role::Helper(owner) if !is_reached[owner.index()]) {
            info.role = Role::Helper(starts[0]);
        }
    }
    draft.retain_nonterminals(|symbol| is_reached[symbol.index()]);
}

/// Warns of the written rules that no start and no `pub` rule uses. It needs the rules before inlining.
pub fn unused(expanded: &Expanded, options: &Options) -> Vec<Diagnostic> {
    let mut roots = public(expanded);
    let is_start = |it: &expanded::Nonterminal| Some(&it.name) == options.start.as_ref();
    roots.extend(expanded.nonterminals.iter().position(is_start).map(Nonterminal::new));
    let mut warnings = Vec::new();
    for (nonterminal, is_reached) in expanded.nonterminals.iter().zip(expanded.reached_from(&roots))
    {
        if !is_reached && matches!(nonterminal.origin, Origin::Written { .. }) {
            let message =
                format!("no `pub` rule uses `{}`, so its rules are useless", nonterminal.name);
            warnings.push(Diagnostic::warning(message).at(nonterminal.span.clone()));
        }
    }
    warnings
}
