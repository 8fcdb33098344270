//! Applies the lines that spell tokens.

use super::merge::{self, Line};
use super::terminals::Terminals;
use super::{layout, modes};
use crate::base::diagnostic::Diagnostic;
use crate::grammar::Draft;
use crate::grammar::lexicon::{Effect, LexRule, Provenance};
use crate::grammar::pattern::Pattern;
use crate::notation::directive::Directive;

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
