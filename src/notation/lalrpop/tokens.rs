//! The text of a LALRPOP grammar's tokens: its built-in lexer, or what the names of `extern` tell.

use indexmap::IndexMap;
use regex_syntax::ParserBuilder;
use rustc_hash::FxHashSet;

use super::syntax::{ExternToken, File, MatchEntry, TokenName};
use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::limits::Limits;
use crate::base::source::Span;
use crate::grammar::Terminal;
use crate::grammar::lexicon::{Effect, LexRule, Provenance};
use crate::grammar::pattern::{Greed, Pattern, char_set};
use crate::notation::options::Options;
use crate::notation::{regex, yacc};

/// The tokens that the rules use, each with its first use.
pub type Used = IndexMap<TokenName, (Terminal, Span)>;

/// The tokens that are named by identifiers.
pub fn bare_names(file: &File) -> FxHashSet<&str> {
    let external = file.extern_tokens.iter().flatten().map(|token| &token.name);
    let matched = file.match_blocks.iter().flatten().filter_map(|entry| match entry {
        MatchEntry::Pattern { token, .. } => token.as_ref(),
        MatchEntry::Rest => None,
    });
    let bare = external.chain(matched).filter_map(|name| match name {
        TokenName::Bare(name) => Some(name.as_str()),
        _ => None,
    });
    bare.collect()
}

pub fn lexical_rules(file: &File, used: &Used, options: &Options) -> Result<Vec<LexRule>> {
    match &file.extern_tokens {
        Some(declared) => external(declared, used, !options.lexicons.is_empty()),
        None => built_in(&file.match_blocks, used, &options.limits),
    }
}

fn effect(token: &TokenName, used: &Used) -> Effect {
    used.get(token).map_or(Effect::Reject, |&(terminal, _)| Effect::Token(terminal))
}

fn undeclared(token: &TokenName, span: &Span, help: &str) -> Diagnostic {
    let message = format!("the token {} is not declared", token.label());
    Diagnostic::error(message).at(span.clone()).help(help)
}

/// The longest match wins, then the earlier block, and within a block a string over a regex.
fn built_in(blocks: &[Vec<MatchEntry>], used: &Used, limits: &Limits) -> Result<Vec<LexRule>> {
    let (mut entries, mut named) = (Vec::new(), FxHashSet::default());
    let mut rest = blocks.is_empty().then_some(0);
    for (block, entry) in
        blocks.iter().enumerate().flat_map(|(at, all)| all.iter().map(move |it| (at, it)))
    {
        match entry {
            MatchEntry::Rest => rest = Some(block),
            MatchEntry::Pattern { pattern, token, span } => {
                named.extend(token);
                let effect = token.as_ref().map_or(Effect::Skip, |token| effect(token, used));
                entries.push((block, pattern, effect, span));
            }
        }
    }
    for (token, (terminal, span)) in used.iter().filter(|(token, _)| !named.contains(token)) {
        let block =
            rest.ok_or_else(|| undeclared(token, span, "add it, or `_`, to the `match`"))?;
        entries.push((block, token, Effect::Token(*terminal), span));
    }
    entries.sort_by_key(|&(block, pattern, ..)| (block, matches!(pattern, TokenName::Regex(_))));
    let mut rules = Vec::new();
    if entries.iter().all(|&(_, _, effect, _)| effect != Effect::Skip) {
        // LALRPOP's own rule for white space wins every tie.
        let blanks = char_set(('\0'..='\u{3000}').filter(|c| c.is_whitespace()).map(|c| (c, c)));
        let blanks = Pattern::Class(blanks).repeat(1, None);
        rules.push(LexRule::new(blanks, Effect::Skip, Provenance::Declared));
    }
    for (_, written, effect, span) in entries {
        let rule = LexRule::new(pattern(written, span, limits)?, effect, Provenance::Declared);
        rules.push(LexRule { span: Some(span.clone()), ..rule });
    }
    Ok(rules)
}

fn pattern(written: &TokenName, span: &Span, limits: &Limits) -> Result<Pattern> {
    fn is_greedy(pattern: &Pattern) -> bool {
        match pattern {
            Pattern::Sequence(parts) | Pattern::Choice(parts) => parts.iter().all(is_greedy),
            Pattern::Repeat { body, greed, .. } => *greed == Greed::Greedy && is_greedy(body),
            _ => true,
        }
    }
    let pattern = match written {
        TokenName::Regex(text) => {
            let hir = regex::parse(text, ParserBuilder::new(), limits, |_| span.clone())?;
            if !hir.properties().look_set().is_empty() {
                let error = Diagnostic::error("LALRPOP's lexer has no `^`, `$` or `\\b`");
                return Err(error.at(span.clone()).into());
            }
            regex::of_hir(&hir, span, limits)?
        }
        TokenName::Quoted(text) | TokenName::Bare(text) => Pattern::literal(text),
    };
    if !is_greedy(&pattern) {
        let error = Diagnostic::error("LALRPOP's lexer has no lazy repeats");
        return Err(error.at(span.clone()).into());
    }
    Ok(pattern)
}

/// As in a yacc file without its scanner, a token without a spelling has its name for one.
fn external(declared: &[ExternToken], used: &Used, has_lexicon: bool) -> Result<Vec<LexRule>> {
    let known: FxHashSet<_> = declared.iter().map(|token| &token.name).collect();
    if let Some((token, (_, span))) = used.iter().find(|(token, _)| !known.contains(token)) {
        return Err(undeclared(token, span, "add it to the `enum` in `extern`").into());
    }
    // Where even most marks have a value, that is a position and not their text.
    let marks =
        declared.iter().filter(|it| matches!(&it.name, TokenName::Quoted(text) if is_mark(text)));
    let values_are_text = 2 * marks.clone().filter(|mark| mark.has_value).count() <= marks.count();
    let (mut rules, mut names) = (Vec::new(), Vec::new());
    for token in declared {
        let (TokenName::Quoted(text) | TokenName::Regex(text) | TokenName::Bare(text)) =
            &token.name;
        let effect = effect(&token.name, used);
        let rule = |provenance| LexRule {
            span: Some(token.span.clone()),
            ..LexRule::new(Pattern::literal(text), effect, provenance)
        };
        let is_quoted = matches!(token.name, TokenName::Quoted(_));
        let is_spelled =
            is_quoted && (is_mark(text) || is_keyword(text, token.has_value && values_are_text));
        // With a lexicon, a word that no rule uses may well be a name.
        if is_spelled && (effect != Effect::Reject || !has_lexicon) {
            rules.push(rule(Provenance::Implied));
        } else if effect != Effect::Reject {
            names.push(rule(Provenance::Placeholder));
        }
    }
    Ok([rules, names, vec![LexRule::white_space()]].concat())
}

fn is_mark(name: &str) -> bool {
    !name.is_empty() && !name.contains(char::is_alphanumeric)
}

/// Whether a quoted name is the token's text, as `"while"` is, and `"StringLiteral"` is not.
fn is_keyword(name: &str, has_value: bool) -> bool {
    let is_capitalised_inside =
        name.contains(char::is_lowercase) && name.chars().skip(1).any(char::is_uppercase);
    let is_layout = ["indent", "dedent"].contains(&name.to_lowercase().as_str());
    !(name.is_empty() || has_value || is_capitalised_inside || is_layout || yacc::describes(name))
}
