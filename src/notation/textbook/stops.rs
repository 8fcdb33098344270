//! The punctuation that closes a rule: `;`, `.` and `,`.

use rustc_hash::FxHashSet;

use super::file::{File, either_way};
use super::vocabulary::{is_ellipsis, is_empty_word};
use super::word::{Body, Word, WordKind};
use crate::base::diagnostic::{Diagnostic, Doubt};
use crate::notation::directive::Meaning;

const STOPS: [char; 6] = [';', '.', ',', '；', '。', '，'];

/// Drops the marks that can only close their rules, and warns of those that may.
pub fn settle(file: &File<'_>, bodies: &mut [Body], notes: &mut Vec<Diagnostic>) {
    let stops: Vec<_> = bodies.iter().map(stop_of).collect();
    let stated: Vec<char> =
        file.marks(Meaning::Stop).filter_map(|mark| mark.parse().ok()).collect();
    let ends_every_rule = |mark| stops.len() > 1 && stops.iter().all(|&stop| stop == Some(mark));
    if stated.is_empty() && (ends_every_rule(';') || ends_every_rule('.')) {
        return bodies.iter_mut().for_each(drop_stop);
    }
    let is_open = |stop: &char| !file.declared.contains(stop.to_string().as_str());
    let stops: Vec<_> = stops.into_iter().map(|stop| stop.filter(is_open)).collect();
    let mut closing = certain(bodies, &stops);
    let is_closing = |at: &usize| stops[*at].is_some_and(|stop| closing.contains(&stop));
    if let Some(first) = (0..bodies.len()).find(is_closing).filter(|_| stated.is_empty()) {
        let last = &bodies[first][bodies[first].len() - 1];
        notes.push(file.note(&last.range, "the punctuation that closes a rule is dropped"));
    }
    closing.extend(stated);
    if let Some(at) = doubtful(file, bodies, &stops)
        && let (Some(stop), Some(last)) = (stops[at], bodies[at].last())
        && !closing.contains(&stop)
    {
        let message = format!("`{stop}` is read as a terminal, and not as the end of its rule");
        let help = either_way(&format!("%stop {stop}"), &stop.to_string());
        notes.push(file.doubt(Doubt::Remark, &last.range, message).help(help));
    }
    for body in bodies {
        if body
            .last()
            .is_some_and(|last| last.kind == WordKind::Bare && last.text.ends_with(&closing[..]))
        {
            drop_stop(body);
        }
    }
}

fn stop_of(body: &Body) -> Option<char> {
    let last =
        body.last().filter(|last| last.kind == WordKind::Bare && !is_ellipsis(&last.text))?;
    last.text.chars().next_back().filter(|c| STOPS.contains(c))
}

fn drop_stop(body: &mut Body) {
    if let Some(mut last) = body.pop() {
        last.range.end -= last.text.pop().map_or(0, char::len_utf8).min(last.range.len());
        if !last.text.is_empty() {
            body.push(last);
        }
    }
}

/// What stands before a body's closing mark: the rest of its word, or else the word before.
fn before_stop(body: &[Word]) -> Option<&str> {
    let (last, others) = body.split_last()?;
    let stem = last.text.strip_suffix(STOPS)?;
    if stem.is_empty() { others.last().map(|word| word.text.as_str()) } else { Some(stem) }
}

/// Whether a mark stands anywhere but at the end of a rule.
fn is_used_inside(bodies: &[Body], mark: char) -> bool {
    bodies.iter().any(|body| {
        let marks =
            body.iter().filter(|word| word.kind == WordKind::Bare && !is_ellipsis(&word.text));
        marks.map(|word| word.text.matches(mark).count()).sum::<usize>()
            > usize::from(stop_of(body) == Some(mark))
    })
}

/// The marks that make no sense as terminals: one after ε, and those of a list of rules.
fn certain(bodies: &[Body], stops: &[Option<char>]) -> Vec<char> {
    let mut marks = Vec::new();
    for (body, stop) in bodies.iter().zip(stops) {
        if before_stop(body).is_some_and(is_empty_word) {
            marks.extend(stop);
        }
    }
    if let [others @ .., last] = stops
        && others.iter().all(|&stop| stop == Some(','))
        && stops.iter().flatten().count() > 1
        && !is_used_inside(bodies, ',')
    {
        marks.extend(last.iter().chain(&[',']).filter(|_| !others.is_empty()));
    }
    marks.sort_unstable();
    marks.dedup();
    marks
}

/// A rule whose last mark may well close it.
fn doubtful(file: &File<'_>, bodies: &[Body], stops: &[Option<char>]) -> Option<usize> {
    let last = bodies.len() - 1;
    let is_attached = |at: usize| match &bodies[at][..] {
        [.., before, stop] if stop.text.chars().count() == 1 => {
            before.touches(stop) && !before.is_bar()
        }
        words => words.last().is_some_and(|word| word.text.chars().count() > 1),
    };
    let has_own_line = |at: usize| matches!(&bodies[at][..], [.., before, stop] if !file.is_on_one_line(before, stop));
    // In `op -> + | .` the last mark is one of several.
    let lists_marks = |at: usize| bodies[at].iter().all(Word::is_punctuation);
    let marked: Vec<_> = (0..=last).filter(|&at| stops[at].is_some() && !lists_marks(at)).collect();
    let heads: FxHashSet<_> = marked.iter().map(|&at| &file.groups[at].head.text).collect();
    let nearly_all = heads.len() > 1 && marked.len() + 1 >= bodies.len();
    let unused: Vec<_> = STOPS.into_iter().filter(|&mark| !is_used_inside(bodies, mark)).collect();
    let may_close = |&at: &usize| {
        let Some(stop) = stops[at].filter(|stop| unused.contains(stop)) else {
            return has_own_line(at);
        };
        let has_choice = bodies[at].iter().any(Word::is_bar);
        let head = file.groups[at].head.text.to_lowercase();
        let is_named_so = ["stmt", "stat", "decl"].iter().any(|name| head.contains(name));
        let assigns = bodies[at].iter().any(|word| word.text.contains('='));
        let is_statement = file.groups[at].arrow != ":"
            && (is_named_so || assigns || (!file.is_lettered && !has_choice));
        match stop {
            _ if has_own_line(at) => true,
            ';' if nearly_all => marked.len() > 2 || !is_statement,
            ';' => !is_statement && (last == 0 || (is_attached(at) && file.is_lettered)),
            _ => nearly_all || last == 0 || (is_attached(at) && (at == last || file.is_lettered)),
        }
    };
    marked.iter().copied().find(may_close)
}
