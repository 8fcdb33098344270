//! The rules of a scanner that look their text up in a keyword table.

use std::collections::BTreeSet;

use super::behaviour::Setting;
use super::c::Run;
use super::cases::{self, Case};
use super::keywords::{Table, case_of};
use super::scanner::Scanner;
use super::texts;
use crate::base::diagnostic::Diagnostic;
use crate::base::wording::count;
use crate::grammar::pattern::Pattern;

/// Joins the words to the rules that look them up.
pub struct Lookups<'a> {
    pub scanner: &'a Scanner<'a>,
    /// All the keywords there are.
    pub table: Table,
    /// Some of them: the aliases of tokens that the scanner never names.
    pub aliases: Table,
    /// What a `%keywords` line says.
    pub is_caseless: Option<bool>,
    /// The index of each rule that was joined to the table, with its words and how they match.
    pub joined: BTreeSet<(usize, usize, bool)>,
}

impl Lookups<'_> {
    /// The cases of the keywords, if this rule looks words up. `setting` is then for all other words.
    pub fn join(
        &mut self,
        index: usize,
        pattern: &Pattern,
        setting: &mut Setting,
        run: &Run,
    ) -> Vec<Case> {
        let is_whole = !self.table.entries.is_empty();
        let table = if is_whole { &self.table } else { &self.aliases };
        if table.entries.is_empty()
            || !cases::looks_up(run, table)
            || texts::listed(pattern).is_some()
        {
            return Vec::new();
        }
        let own = case_of(
            &self.scanner.definitions.with_used([&self.scanner.actions[index].0[..]]).concat(),
        );
        let is_caseless = match (self.is_caseless, own) {
            (Some(told), _) => told,
            (None, Some(true)) => true,
            (None, _) => {
                table.is_caseless.or(own).unwrap_or(true)
                    || (own.is_none() && self.scanner.file.is_caseless)
            }
        };
        let cases = cases::keywords(pattern, setting, run, table, is_caseless);
        let known = cases.iter().filter(|case| !case.behaviour.is_unsure()).count();
        if is_whole && known > 0 {
            setting.keywords = Some(table.codes());
            let has_forms = cases.iter().any(|case| !matches!(case.pattern, Pattern::Literal(_)));
            self.joined.insert((index, known, is_caseless && has_forms));
        }
        cases
    }

    pub fn notes(&self) -> impl Iterator<Item = Diagnostic> {
        self.joined.iter().map(|&(index, words, is_caseless)| {
            let (how, other) = if is_caseless {
                ("in any case", "exact")
            } else {
                ("as they are written", "caseless")
            };
            Diagnostic::note(format!(
                "this rule is taken to look up {}, {how}",
                count(words, "keyword")
            ))
            .at(self.scanner.file.rules[index].span.clone())
            .help(format!("a lexicon line `%keywords {other}` says otherwise"))
        })
    }
}
