//! Takes the steering lines out of lexicon files, so that no reader's choices depend on them.

use super::directive::{self, Directive};
use super::options::Options;
use crate::base::diagnostic::{Diagnostic, Error, Result};
use crate::base::source::Source;
use crate::grammar::Draft;
use crate::grammar::steering::Steer;

fn is_steering(line: &str) -> bool {
    matches!(line.split_whitespace().next(), Some("%prefer" | "%avoid" | "%weight"))
}

fn is_comment(line: &str) -> bool {
    line.is_empty() || line.starts_with('#') || line.starts_with("//")
}

/// The options with the steering lines of their lexicons blanked, and those lines. A lexicon that
/// holds nothing else is dropped.
pub fn separate(options: &Options) -> Result<(Options, Vec<Steer>)> {
    let mut lexicons = Vec::new();
    let mut steering = Vec::new();
    let mut errors = Vec::new();
    for source in &options.lexicons {
        let mut rest = source.text().to_owned();
        for (offset, line) in source.lines().filter(|(_, line)| is_steering(line)) {
            let start = offset + line.len() - line.trim_start().len();
            let range = start..start + line.trim().len();
            match directive::parse(source, range.clone(), &options.limits) {
                Ok(Directive::Steer(steer)) => steering.push(steer),
                Ok(_) => {}
                Err(error) => errors.push(error),
            }
            rest.replace_range(range.clone(), &" ".repeat(range.len()));
        }
        if rest == source.text() {
            lexicons.push(source.clone());
        } else if !rest.lines().map(str::trim).all(is_comment) {
            lexicons.push(Source::new(source.name(), rest));
        }
    }
    Error::take(&mut errors)?;
    Ok((Options { lexicons, ..options.clone() }, steering))
}

/// Refuses the lines that name no symbol of the grammar.
pub fn check_names(draft: &Draft) -> Result<()> {
    let names = draft.steering.iter().filter_map(Steer::symbol);
    let mut errors: Vec<Diagnostic> = names.filter_map(|name| name.resolve(draft).err()).collect();
    Error::take(&mut errors)
}
