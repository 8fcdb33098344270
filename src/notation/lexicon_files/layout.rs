//! The lines for tokens that no pattern makes: `%standin`, `%indent`, `%brackets` and `%eof`.

use super::modes;
use super::terminals::Terminals;
use crate::base::diagnostic::Diagnostic;
use crate::grammar::lexicon::{Effect, Indentation, LexRule, Lexicon, Provenance, StandIn};
use crate::grammar::pattern::{Pattern, char_set};
use crate::lexer::Lexer;
use crate::notation::directive::{Directive, Name};

pub fn declare(
    lexicon: &mut Lexicon,
    directives: &[Directive],
    terminals: &Terminals,
) -> Result<(), Diagnostic> {
    let names_tokens = |it: &Directive| {
        matches!(it, Directive::StandIn(_) | Directive::Indent(_) | Directive::Brackets(_))
    };
    let needed =
        if directives.iter().any(names_tokens) { lexicon.clone() } else { Lexicon::default() };
    let mut lexer = Lexer::of_lexicon(needed);
    let mut find = |names: &[Name]| {
        names.iter().map(|name| terminals.find(name, &mut lexer)).collect::<Result<Vec<_>, _>>()
    };
    for directive in directives {
        match directive {
            Directive::StandIn(names) => {
                let (tokens, span) = (find(names)?, names[0].span.clone());
                let token = tokens[0];
                let replaces = tokens[1];
                let before = tokens[2..].to_vec();
                lexicon.stand_ins.push(StandIn { token, replaces, before, span });
                check_stand_ins(&lexicon.stand_ins)?;
            }
            Directive::Indent(names) => {
                let (tokens, span) = (find(names)?, names[0].span.clone());
                let indent = tokens[0];
                let dedent = tokens[1];
                let newline = tokens[2];
                if indent == dedent || dedent == newline || newline == indent {
                    return Err(
                        Diagnostic::error("`%indent` takes three different tokens").at(span)
                    );
                }
                let (openers, closers) = Default::default();
                lexicon.indentation =
                    Some(Indentation { indent, dedent, newline, openers, closers, span });
            }
            Directive::Eof => end_plainly(lexicon),
            _ => {}
        }
    }
    for directive in directives {
        let Directive::Brackets(names) = directive else { continue };
        let Some(indentation) = &mut lexicon.indentation else {
            let error = Diagnostic::error("`%brackets` needs an `%indent` line");
            return Err(error.at(names[0].span.clone()));
        };
        for pair in find(names)?.chunks(2) {
            indentation.openers.push(pair[0]);
            indentation.closers.push(pair[1]);
        }
    }
    Ok(())
}

/// Each stand-in has to lead back to one token that the rules make.
fn check_stand_ins(all: &[StandIn]) -> Result<(), Diagnostic> {
    let Some(last) = all.last() else { return Ok(()) };
    let uses = |user: &StandIn, used: &StandIn| {
        user.replaces == used.token || user.before.contains(&used.token)
    };
    let message = if all.iter().any(|other| uses(last, other) || uses(other, last)) {
        "a stand-in can be neither replaced nor looked ahead for"
    } else if all.iter().any(|other| other.token == last.token && other.replaces != last.replaces) {
        "this token stands in for another already"
    } else {
        return Ok(());
    };
    Err(Diagnostic::error(message).at(last.span.clone()))
}

/// Lets the input end where a scanner's rule for the end was not understood.
fn end_plainly(lexicon: &mut Lexicon) {
    for ending in lexicon.endings.iter_mut().filter(|it| it.effect == Effect::Unread && it.is_drawn)
    {
        ending.effect = Effect::End;
        ending.doubt = None;
    }
}

/// Takes the rules away from the tokens that the layout makes, and has line breaks skipped.
pub fn settle(lexicon: &mut Lexicon) {
    let stand_ins: Vec<_> = lexicon.stand_ins.iter().map(|stand_in| stand_in.token).collect();
    let is_name = |rule: &LexRule| rule.provenance == Provenance::Implied;
    lexicon
        .rules
        .retain(|rule| !(is_name(rule) && rule.token().is_some_and(|it| stand_ins.contains(&it))));
    let Some(Indentation { indent, dedent, newline, span, .. }) = lexicon.indentation.clone()
    else {
        return;
    };
    let is_made =
        |rule: &LexRule| rule.token().is_some_and(|it| [indent, dedent, newline].contains(&it));
    lexicon.rules.retain(|rule| !is_made(rule) || rule.provenance == Provenance::Declared);
    for rule in lexicon.rules.iter_mut().filter(|rule| is_made(rule)) {
        rule.effect = Effect::Skip;
        rule.is_drawn = false;
    }
    lexicon.endings.retain(|ending| !is_made(ending));
    end_plainly(lexicon);
    let blanks = Pattern::Class(char_set([(' ', ' '), ('\t', '\t')])).repeat(0, None);
    let line_break = [Pattern::literal("\r").repeat(0, Some(1)), Pattern::literal("\n"), blanks];
    let rule = LexRule::new(
        Pattern::Sequence(line_break.to_vec()).repeat(1, None),
        Effect::Skip,
        Provenance::Declared,
    );
    for mode in modes::named(lexicon, &[]) {
        lexicon.rules.insert(0, LexRule { mode, span: Some(span.clone()), ..rule.clone() });
    }
}
