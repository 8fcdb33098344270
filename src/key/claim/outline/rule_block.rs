//! Where a block of rules ends, and whether it is a grammar at all.

use rustc_hash::FxHashSet;

use super::comments::Rewrite;
use super::context::Context;
use super::sentences::is_task;
use crate::key::document::block::Line;
use crate::key::text::{is_letter_name, pattern, squeeze, unquoted};
use crate::key::words;

impl RuleBlock {
    /// Whether the rules from `from` on, which stand after a blank line, are more of this grammar.
    /// In a loose one, each line is a paragraph.
    pub fn goes_on(&self, from: usize, heads: &FxHashSet<String>, is_loose: bool) -> bool {
        let (old, new) = self.alternatives.split_at(from);
        let (Some(last), Some(next)) = (old.last(), new.first()) else { return true };
        let singly = !last.continues && new.len() == 1;
        let repeats = || {
            old.iter()
                .any(|rule| rule.head == next.head && squeeze(&rule.body) == squeeze(&next.body))
        };
        let counted = singly && last.number.is_some_and(|number| next.number == Some(number + 1));
        let is_defined = heads.contains(&next.head) || heads.contains(&format!("<{}>", next.head));
        match is_defined {
            _ if next.continues || counted => true,
            true => singly && is_loose && last.head == next.head && !repeats(),
            // A long grammar in paragraphs may define a name before it uses it.
            false => {
                heads.len() > 3 && next.head.len() > 3
                    || old.iter().any(|rule| rule.body.contains(&next.head))
            }
        }
    }

    /// The head of `S' → S`, where that rule stands below the others.
    pub fn added_start(&self) -> Option<String> {
        let (first, last) = (self.alternatives.first()?, self.alternatives.last()?);
        let is_unused = self.alternatives.iter().all(|rule| !rule.body.contains(&last.head));
        let augments = last.body.trim_end_matches(['$', ' ']) == first.head
            && last.head == format!("{}'", first.head);
        (augments && is_unused && !last.continues && !self.exact).then(|| last.head.clone())
    }

    /// Drops the commas between the rules of a set, and the stop or brace after the last.
    pub fn drop_punctuation(&mut self) {
        let ends: Vec<usize> = (0..self.alternatives.len())
            .filter(|&at| self.alternatives.get(at + 1).is_none_or(|next| !next.continues))
            .collect();
        let Some((&last, inner)) = ends.split_last().filter(|_| !self.exact) else { return };
        let all_end =
            |mark: char| inner.iter().all(|&at| self.alternatives[at].body.ends_with(mark));
        let listed = [',', ';'].into_iter().find(|&mark| {
            !inner.is_empty()
                && all_end(mark)
                && (mark == ',' || self.alternatives[last].body.ends_with('.'))
        });
        let opens = self.alternatives.iter().any(|rule| rule.body.contains('{'));
        if !inner.is_empty() && all_end('.') && self.alternatives[last].body.ends_with('.') {
            for &at in &ends {
                let body = &mut self.alternatives[at].body;
                body.truncate(body[..body.len() - 1].trim_end().len());
            }
            self.has_stops = true;
            return;
        }
        for &at in inner.iter().filter(|_| listed.is_some()) {
            self.alternatives[at].body.pop();
        }
        let body = &mut self.alternatives[last].body;
        let close = unquoted(body, '}').next().filter(|_| !opens);
        body.truncate(close.unwrap_or(body.len()));
        let attached = body.len() > 1
            && !body[..body.len() - usize::from(body.is_ascii() || body.ends_with(['.', ',']))]
                .ends_with(' ');
        if body.ends_with(['.', ',']) && (attached || listed.is_some()) {
            body.pop();
        }
    }

    /// Whether these are rules, and neither a schema such as `A → Aα | β` nor prose with an arrow.
    pub fn is_plausible(&self) -> bool {
        let rules = &self.alternatives;
        if rules.is_empty() || self.exact || self.rewrite.is_some() {
            return !rules.is_empty();
        }
        let schema = rules
            .iter()
            .any(|rule| rule.body.contains(['α', 'β', 'γ', 'δ']) || rule.head.contains(['α', 'β']));
        let are_items = rules.len() > 1
            && rules.iter().all(|rule| rule.body.contains(['•', '.']))
            && rules.iter().any(|rule| rule.body.starts_with(['•', '.']));
        if are_items || (self.inline && rules.len() == 1) {
            return false;
        }
        let lettered =
            |rule: &Alternative| is_letter_name(&rule.head) || rule.head.starts_with('<');
        let used = rules
            .iter()
            .take(50)
            .any(|rule| rules.iter().any(|other| other.body.contains(&rule.head)));
        let prose = |rule: &Alternative| {
            !words::kinds(&rule.body).is_empty()
                || pattern!(r"^(?:\p{Ll}{4,} ){3}").is_match(&rule.body)
        };
        !schema
            && (rules.iter().any(|rule| rule.continues)
                || (used && rules.len() > 1)
                || rules.iter().all(|rule| lettered(rule) && !prose(rule)))
    }
}

#[derive(Clone, Debug)]
pub struct Alternative {
    pub line: usize,
    pub head: String,
    pub body: String,
    pub number: Option<usize>,
    /// Whether it follows a bar, and not an arrow.
    pub continues: bool,
}

/// What the text above a grammar calls it, beside the grammar before.
#[derive(Clone, Copy, Debug, Default)]
pub struct AnnouncedRewrite {
    pub equivalent: bool,
    pub without_left_recursion: bool,
    pub left_factored: bool,
}

impl AnnouncedRewrite {
    pub fn is_rewrite(self) -> bool {
        self.equivalent || self.without_left_recursion || self.left_factored
    }

    pub fn by(context: &Context) -> Self {
        let is_said = |line: &&Line| !is_task(&line.text) && !line.text.ends_with('?');
        let equivalent = context.lead.first().filter(is_said).is_some_and(|line| {
            words::EQUIVALENT.occur_in(&line.text)
                && !pattern!(format!(
                    r"{negation} ?(?:\pL+ )?{equivalent}",
                    negation = words::NEGATION,
                    equivalent = words::EQUIVALENT
                ))
                .is_match(&line.text)
        });
        let without_left_recursion = context.lead.iter().any(|line| {
            words::RECURSION.occur_in(&line.text) && words::WITHOUT.occur_in(&line.text)
        });
        Self {
            equivalent,
            without_left_recursion,
            left_factored: context.mentions(words::FACTORING),
        }
    }
}

/// A grammar as it stands in a key.
#[derive(Clone, Debug, Default)]
pub struct RuleBlock {
    pub line: usize,
    pub end_line: usize,
    pub name: Option<String>,
    pub alternatives: Vec<Alternative>,
    /// The symbols that a tuple lists.
    pub symbols: Vec<String>,
    pub start: Option<String>,
    pub directives: Vec<String>,
    /// Whether it is part of a sentence, which may just as well quote some rules.
    pub inline: bool,
    /// Whether the line above is a label that calls it a grammar.
    pub is_introduced: bool,
    pub exact: bool,
    pub is_ebnf: bool,
    /// Whether a full stop ended each rule.
    pub has_stops: bool,
    pub rewrite: Option<Rewrite>,
    pub announced: AnnouncedRewrite,
}
