//! Gives terminals their text: from `%token` and `%skip` lines, and from lexicon files.

use rustc_hash::{FxHashMap, FxHashSet};

use super::directive::{self, Directive};
use super::{Options, flex};
use crate::base::diagnostic::{Diagnostic, Error, Result};
use crate::base::id::IdVec;
use crate::base::source::Source;
use crate::base::words::{count, some_of};
use crate::grammar::lexicon::{Effect, LexRule, Provenance};
use crate::grammar::pattern::Pattern;
use crate::grammar::{Cfg, Draft, Symbol, Terminal, TerminalInfo, lint};

pub fn add_lexicons(
    draft: &mut Draft,
    options: &Options,
    notes: &mut Vec<Diagnostic>,
) -> Result<()> {
    for source in &options.lexicons {
        if draft.lexicon.character_level {
            return Err(Error::new(format!(
                "{} cannot apply: the grammar is character-level",
                source.name()
            )));
        }
        if flex::is_flex(source) {
            let rules = flex::read(source, draft, &options.limits, notes)?;
            replace(draft, rules, true);
        } else {
            let directives = read_lexicon(source, options, notes);
            Error::take(notes)?;
            declare(draft, &directives, notes);
        }
    }
    Ok(())
}

fn read_lexicon(source: &Source, options: &Options, notes: &mut Vec<Diagnostic>) -> Vec<Directive> {
    let mut directives = Vec::new();
    for (offset, line) in source.lines() {
        let start = offset + line.len() - line.trim_start().len();
        let (line, range) = (line.trim(), start..start + line.trim().len());
        if line.is_empty() || line.starts_with('#') || line.starts_with("//") {
            continue;
        }
        match directive::is_directive(line)
            .then(|| directive::parse(source, range.clone(), &options.limits))
        {
            Some(Ok(directive @ (Directive::Token(..) | Directive::Skip(_)))) => {
                directives.push(directive)
            }
            Some(Err(error)) => notes.push(error),
            _ => notes.push(
                Diagnostic::error(
                    "a lexicon holds only `%token NAME /regex/` and `%skip /regex/` lines",
                )
                .at(source.span(range)),
            ),
        }
    }
    directives
}

/// The terminals by every name that a lexicon may use for them.
pub fn by_name(draft: &Draft) -> FxHashMap<&str, Terminal> {
    let terminals = || draft.terminals.iter().skip(1).filter(|&(id, _)| Some(id) != draft.error);
    let aliases = terminals().filter_map(|(id, info)| Some((info.alias.as_deref()?, id)));
    let names = terminals().map(|(id, info)| (info.name.as_str(), id));
    aliases.chain(names).chain(terminals().map(|(id, info)| (info.label.as_str(), id))).collect()
}

/// Applies the `%token` and `%skip` lines among some directives.
pub fn declare(draft: &mut Draft, directives: &[Directive], notes: &mut Vec<Diagnostic>) {
    let (names, mut tokens, mut skips) = (by_name(draft), Vec::new(), Vec::new());
    let rule = |pattern: &Pattern, effect, span: &crate::base::source::Span| LexRule {
        span: Some(span.clone()),
        ..LexRule::new(pattern.clone(), effect, Provenance::Declared)
    };
    for directive in directives {
        match directive {
            Directive::Token(name, pattern) => {
                let token = names.get(name.text.as_str()).copied();
                if token.is_none() {
                    let help = match lint::nearest(&name.text, names.keys().copied()) {
                        Some(near) => format!("did you mean `{near}`?"),
                        None => {
                            "text that it matches is an error; `%skip` would ignore it".to_owned()
                        }
                    };
                    let unused =
                        Diagnostic::warning(format!("no rule uses the token `{}`", name.text));
                    notes.push(unused.at(name.span.clone()).help(help));
                }
                tokens.push(rule(pattern, token.map_or(Effect::Reject, Effect::Token), &name.span));
            }
            Directive::Skip(Some((pattern, span))) => skips.push(rule(pattern, Effect::Skip, span)),
            _ => {}
        }
    }
    // Literals win a tie with patterns.
    tokens.sort_by_key(|rule| !matches!(rule.pattern, Pattern::Literal(_)));
    let sets_skip = directives.iter().any(|directive| matches!(directive, Directive::Skip(_)));
    replace(draft, [tokens, skips].concat(), sets_skip);
}

/// Puts `rules` in the place of those that spelled the same tokens so far.
fn replace(draft: &mut Draft, rules: Vec<LexRule>, sets_skip: bool) {
    let mut replaced: FxHashSet<_> =
        rules.iter().map(|rule| rule.effect).filter(|e| matches!(e, Effect::Token(_))).collect();
    replaced.extend(sets_skip.then_some(Effect::Skip));
    let kept = std::mem::take(&mut draft.lexicon.rules)
        .into_iter()
        .filter(|rule| !replaced.contains(&rule.effect));
    let (literals, others): (Vec<_>, Vec<_>) = kept.partition(|rule| is_word(&rule.pattern));
    draft.lexicon.rules = [literals, rules, others].concat();
}

/// Whether a pattern is a literal, perhaps in any case, and so wins a tie with a name's pattern.
fn is_word(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Literal(_) => true,
        Pattern::Sequence(parts) => {
            parts.iter().all(|part| is_word(part) || matches!(part, Pattern::Class(_)))
        }
        Pattern::Choice(options) => options.iter().all(is_word),
        _ => false,
    }
}

/// Under `%skip none` without patterns, a literal stands for its characters.
pub fn split_into_characters(draft: &mut Draft) {
    let mut texts = IdVec::<Terminal, Option<&str>>::filled(None, draft.terminals.len());
    for rule in &draft.lexicon.rules {
        match (&rule.pattern, rule.effect) {
            (Pattern::Literal(text), Effect::Token(token)) if texts[token].is_none() => {
                texts[token] = Some(text)
            }
            (Pattern::Literal(_), Effect::Reject) => {}
            _ => return,
        }
    }
    let mut split = Draft::default();
    let mut known = FxHashMap::default();
    let mut characters = |(old, text): (Terminal, &Option<&str>)| -> Vec<Symbol> {
        let Some(text) = text else { return vec![Symbol::T(Terminal::END)] };
        let character = |c: char| {
            let (text_of_one, span) = (c.to_string(), draft.terminals[old].span.clone());
            let token = *known.entry(c).or_insert_with(|| {
                let token = split.terminals.push(TerminalInfo::quoted(&text_of_one, span));
                split.lexicon.rules.push(LexRule::new(
                    Pattern::Literal(text_of_one),
                    Effect::Token(token),
                    Provenance::Implied,
                ));
                token
            });
            if text.len() == c.len_utf8() {
                split.terminals[token].precedence = draft.terminals[old].precedence;
            }
            Symbol::T(token)
        };
        text.chars().map(character).collect()
    };
    let spelled: IdVec<Terminal, Vec<Symbol>> = texts.iter().map(&mut characters).collect();
    for rule in draft.rules.values_mut() {
        let expand = |symbol: &Symbol| {
            symbol.terminal().map_or(vec![*symbol], |token| spelled[token].clone())
        };
        rule.body = rule.body.iter().flat_map(expand).collect();
    }
    (draft.terminals, draft.lexicon) = (split.terminals, split.lexicon);
    draft.lexicon.character_level = true;
}

/// Lists the tokens that have no spelling.
pub fn unspelled(cfg: &Cfg) -> Option<Diagnostic> {
    let tokens = cfg.lexicon().unspelled();
    let names = some_of(tokens.iter().map(|&token| &cfg[token].name), " ", 200);
    let warning =
        Diagnostic::warning(format!("no spelling for {}: {names}", count(tokens.len(), "token")));
    (!tokens.is_empty())
        .then(|| warning.help("add `%token NAME /regex/` lines in a further --lexicon file"))
}
