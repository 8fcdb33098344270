//! The rules of all the files that make one parser, with every name defined once.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::expr::{Rule, Rules};
use super::{builtins, syntax};
use crate::base::diagnostic::{Diagnostic, Error, Result};
use crate::base::source::{Source, Span};
use crate::grammar::lint::nearest;
use crate::notation::load;
use crate::notation::options::{Neighbours, Options};

/// So many undefined names are reported.
const MOST_ERRORS: usize = 20;

pub fn read(
    source: &Source,
    options: &Options,
    neighbours: &dyn Neighbours,
    notes: &mut Vec<Diagnostic>,
) -> Result<Rules> {
    let mut rules = Rules::new();
    for file in std::iter::once(source).chain(&options.lexicons) {
        add(&mut rules, syntax::rules(file, &options.limits)?)?;
    }
    if !undefined(&rules).is_empty() {
        let others = files_beside(source, options, neighbours);
        complete(&mut rules, others, notes)?;
    }
    let error = |(name, span): (&str, &Span)| {
        let mut known: Vec<&str> = builtins::names().collect();
        known.extend(rules.keys().map(String::as_str));
        let slip =
            nearest(name, known).map_or(String::new(), |near| format!("did you mean `{near}`? "));
        Diagnostic::error(format!("no rule defines `{name}`"))
            .at(span.clone())
            .help(format!("{slip}--lexicon gives a further file of the same parser"))
    };
    Error::take(&mut undefined(&rules).into_iter().take(MOST_ERRORS).map(error).collect())?;
    Ok(rules)
}

fn add(rules: &mut Rules, more: Vec<Rule>) -> Result<(), Diagnostic> {
    for rule in more {
        let name = rule.name.clone();
        if builtins::is_keyword(&name) {
            return Err(Diagnostic::error(format!("`{name}` is a keyword of pest")).at(rule.span));
        }
        if let Some(known) = rules.get(&name) {
            let message = format!("`{name}` is defined already, at {}", known.span);
            return Err(Diagnostic::error(message).at(rule.span));
        }
        rules.insert(name, rule);
    }
    Ok(())
}

/// The first use of each name that nothing defines.
fn undefined(rules: &Rules) -> Vec<(&str, &Span)> {
    let mut seen: FxHashSet<&str> = builtins::names().collect();
    let used = rules.values().flat_map(|rule| rule.body.names());
    used.filter(|&(name, _)| !rules.contains_key(name) && seen.insert(name)).collect()
}

/// The rules of each other pest file in the grammar's folder that can be read.
fn files_beside(source: &Source, options: &Options, neighbours: &dyn Neighbours) -> Vec<Vec<Rule>> {
    let read = |sibling: Source| {
        let name = Path::new(sibling.name()).file_name()?.to_str()?;
        let file = neighbours.open(source, name, &options.limits, &mut Vec::new()).ok()?;
        syntax::rules(&file, &options.limits).ok()
    };
    let is_pest_file = Path::new(source.name()).extension().is_some_and(|it| it == "pest");
    if is_pest_file { load::siblings(source).filter_map(read).collect() } else { Vec::new() }
}

/// Adds each file that alone can define a missing name, without defining another again.
fn complete(
    rules: &mut Rules,
    mut others: Vec<Vec<Rule>>,
    notes: &mut Vec<Diagnostic>,
) -> Result<(), Diagnostic> {
    loop {
        others.retain(|file| file.iter().all(|rule| !rules.contains_key(&rule.name)));
        let only_file = |(name, span): (&str, &Span)| {
            let defines = |&at: &usize| others[at].iter().any(|rule| rule.name == name);
            let [file] = (0..others.len()).filter(defines).collect::<Vec<_>>()[..] else {
                return None;
            };
            let source = others[file][0].span.source().name();
            let message = format!("`{name}` is defined in {source}, which was read too");
            let help = "if the parser has other files, give each with --lexicon";
            Some((file, Diagnostic::warning(message).at(span.clone()).help(help)))
        };
        let Some((file, warning)) = undefined(rules).into_iter().find_map(only_file) else {
            return Ok(());
        };
        notes.push(warning);
        add(rules, others.swap_remove(file))?;
    }
}
