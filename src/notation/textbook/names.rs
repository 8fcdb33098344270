//! Finds tokens that have rules, and terminals that were probably meant as nonterminals.

use rustc_hash::FxHashSet;

use super::file::File;
use super::reading::Reading;
use super::vocabulary::is_letter_name;
use super::word::WordKind;
use crate::base::diagnostic::{Diagnostic, Doubt};
use crate::grammar::lint;
use crate::notation::directive::Directive;

pub fn check(file: &File<'_>, reading: &Reading) -> Vec<Diagnostic> {
    let (cfg, mut notes) = (&reading.cfg, Vec::new());
    for name in file.directives.iter().flat_map(Directive::terminals) {
        if !name.quoted && file.heads.contains(name.text.as_str()) {
            let message =
                format!("`{}` is declared as a terminal, but a rule defines it", name.text);
            notes.push(Diagnostic::error(message).at(name.span.clone()));
        }
    }
    // The terminals without quotes, and those of them that stand alone or open a rule of their name.
    let (mut bare, mut keywords) = (FxHashSet::default(), FxHashSet::default());
    for alternative in &reading.alternatives {
        let head = file.groups[alternative.group].head.text.trim_matches(['<', '>']);
        for (at, word) in alternative.words.iter().enumerate() {
            if matches!(word.kind, WordKind::Bare | WordKind::Angle)
                && file.nonterminal(word).is_none()
            {
                bare.insert(word.text.as_str());
                if alternative.words.len() == 1 || (at == 0 && word.text == head) {
                    keywords.insert(word.text.as_str());
                }
            }
        }
    }
    let lacks_brackets =
        |name: &str| !keywords.contains(name) && file.heads.contains(format!("<{name}>").as_str());
    let labels = || file.heads.iter().copied();
    let suspects = cfg.alphabet().map(|token| &cfg[token]).filter(|info| {
        bare.contains(info.name.as_str()) && !file.declared.contains(info.name.as_str())
    });
    // Each suspect is held against every nonterminal, so a huge grammar has only its first looked at.
    for info in suspects.take(2_000_000 / file.heads.len()) {
        let name = info.name.as_str();
        let angled = name.len() > 2 && name.starts_with('<') && name.ends_with('>');
        // `Expr` beside `expr`, or `stmt2` beside `stmt1`, is a slip less often than a convention.
        let conventional = |near: &str| {
            let stem = |name: &str| name.trim_end_matches(char::is_numeric).to_lowercase();
            stem(near) == stem(name)
                || near.starts_with(char::is_uppercase) != name.starts_with(char::is_uppercase)
        };
        let unprimed =
            labels().find(|label| name.ends_with('\'') && *label == name.trim_end_matches('\''));
        let near =
            lint::nearest(name, labels()).filter(|near| angled || !conventional(near)).or(unprimed);
        let warning = Diagnostic::doubt(
            Doubt::Undefined,
            format!("no rule defines `{name}`, so it is a terminal"),
        )
        .at(info.span.clone());
        if let Some(near) = near {
            notes.push(warning.help(format!("did you mean `{near}`? If not, put it in quotes")));
        } else if (angled && labels().any(|label| label.starts_with('<')))
            || (file.is_lettered && is_letter_name(name))
        {
            notes.push(warning.help("give it a rule, or put it in quotes"));
        } else if lacks_brackets(name) {
            notes.push(warning.help(format!("did you mean `<{name}>`? If not, put it in quotes")));
        } else if name == "$" {
            let message = "`$` is an ordinary terminal here, and not the end marker";
            let help =
                "it is the end marker where it ends every rule of a start symbol that no body uses";
            notes.push(Diagnostic::doubt(Doubt::Symbols, message).at(info.span.clone()).help(help));
        }
    }
    notes
}
