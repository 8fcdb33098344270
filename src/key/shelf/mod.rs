//! The grammars of a key, and which of them a group of claims belongs to.
//!
//! That is the grammar that the text names, or else the nearest above. An earlier one takes its
//! place only where the claims fit it clearly better, so that a single mistake is never excused
//! by a grammar that happens to agree with it.

mod candidates;
mod elsewhere;

use super::bench::{Bench, Memory, UNRELATED};
use super::outline::{Body, Group, Part, Statement, Written};
use super::reading::{self, Hints, Relation};
use super::subject::Subject;
use super::{
    Claim, Options, Status, Topic, classes, derivation, items, ll, lr, membership, rewrite, sets,
    trace, words,
};
use elsewhere::Passage;

/// How many of a grammar's tables and collections later claims may refer to.
const MOST_NAMED: usize = 64;

struct Entry {
    /// Its place among the parts of the outline.
    part: usize,
    written: Written,
    /// Its readings among the subjects, the likelier first.
    readings: Result<Vec<usize>, String>,
}

struct Shelf<'a> {
    options: &'a Options,
    entries: Vec<Entry>,
    subjects: Vec<Subject>,
    memories: Vec<Memory>,
    /// The subject of the last group, until another grammar comes.
    current: Option<usize>,
    /// The subject of `--grammar`.
    given: Option<usize>,
}

pub fn judge(parts: &[Part], options: &Options) -> Vec<Claim> {
    let subjects = Vec::from_iter(
        options.grammar.iter().map(|tables| Subject::new(None, tables.clone(), None)),
    );
    let given = subjects.first().map(|_| 0);
    let mut shelf = Shelf {
        options,
        entries: Vec::new(),
        subjects,
        memories: Vec::new(),
        current: None,
        given,
    };
    for (at, part) in parts.iter().enumerate() {
        if let Part::Grammar(written) = part {
            shelf.add(at, written, &Hints::new(written, &parts[at + 1..]));
        }
    }
    let is_open_ended = is_open_ended(parts);
    shelf.memories =
        shelf.subjects.iter().map(|subject| Memory::new(subject, is_open_ended)).collect();
    let (mut claims, mut above, mut spoiled) = (Vec::new(), 0, None);
    let mut passage = Passage::default();
    for (at, part) in parts.iter().enumerate() {
        if shelf.entries.get(above).is_some_and(|entry| entry.part == at) {
            claims.extend(shelf.rewrite(above, &mut spoiled));
            (above, shelf.current) = (above + 1, None);
        } else if let Part::Claims(group) = part {
            let (judged, is_unrelated) = shelf.group(group, above);
            claims.extend(passage.add(&group.context, judged));
            if is_unrelated && matches!(&group.body, Body::Items(sets) if sets.len() > 2) {
                passage.has_foreign_items(group.line);
            }
        }
    }
    claims.extend(passage.end());
    claims
}

/// Some courses have no end marker: their keys have FOLLOW sets and tables, and it is in none.
fn is_open_ended(parts: &[Part]) -> bool {
    let is_marked =
        |text: &str| text.contains(['$', '#', '⊣', '⊥', '§']) || words::END.occur_in(text);
    let (mut has_follow, mut has_table) = (false, false);
    for part in parts {
        match part {
            Part::Claims(Group { body: Body::Sets(all), .. }) => {
                if all.iter().any(|stated| is_marked(&stated.text)) {
                    return false;
                }
                has_follow |= all.iter().any(|stated| sets::topic(stated) == Some(Topic::Follow));
            }
            Part::Claims(Group { body: Body::Table(table, true) | Body::Trace(table), .. }) => {
                if table.cells().any(|cell| is_marked(&cell.text)) {
                    return false;
                }
                has_table = true;
            }
            _ => {}
        }
    }
    has_follow && has_table
}

impl Shelf<'_> {
    fn add(&mut self, part: usize, written: &Written, hints: &Hints) {
        let read = |written: &Written| reading::subjects(written, hints, self.options.limits);
        let (mut readings, mut written) = (read(written), written.clone());
        if let (Ok(own), Some(Ok(last))) =
            (&mut readings, reading::rewritten(&written).as_ref().map(read))
        {
            own.extend(last);
        }
        let alone = readings.as_ref().ok().map(|readings| &readings[0]);
        let is_fragment = alone.is_none_or(|subject| subject.doubt.is_some());
        match self
            .entries
            .last()
            .map(|last| reading::relation(&written, alone.map(Subject::cfg), &last.written))
        {
            Some(Relation::Quotation) => return,
            _ if written.inline && is_fragment => return,
            Some(Relation::Patch { whole, stands_alone }) => {
                if let (Ok(own), Ok(patched)) = (&mut readings, read(&whole)) {
                    let place = if stands_alone { own.len() } else { 0 };
                    own.splice(place..place, patched);
                    written = if stands_alone { written } else { whole };
                }
            }
            _ => {}
        }
        let first = self.subjects.len();
        let readings = readings.map(|readings| {
            self.subjects.extend(readings);
            (first..self.subjects.len()).collect()
        });
        self.entries.push(Entry { part, written, readings });
    }

    fn readings(&self, entry: usize) -> Result<Vec<&Subject>, String> {
        let Entry { readings, written, .. } = &self.entries[entry];
        let readings = readings.as_ref().map_err(|reason| {
            format!("the grammar at line {} could not be read: {reason}", written.line)
        })?;
        Ok(readings.iter().map(|&at| &self.subjects[at]).collect())
    }

    /// Judges the comment above a grammar. `spoiled` is the grammar that the last wrong rewrite
    /// should have been equivalent to, which the next one may go back to.
    fn rewrite(&self, entry: usize, spoiled: &mut Option<usize>) -> Option<Claim> {
        let earlier = spoiled.take();
        let asked = self.entries[entry].written.rewrite?;
        let given = || {
            self.given
                .map(|at| vec![&self.subjects[at]])
                .ok_or("no grammar stands above this comment".to_owned())
        };
        let against = |old: Option<usize>| {
            let old = if asked.equivalent {
                old.map_or_else(given, |old| self.readings(old))
            } else {
                Ok(Vec::new())
            };
            match old.and_then(|old| Ok((old, self.readings(entry)?))) {
                Ok((old, new)) => rewrite::judge(asked, &old, &new, self.options.seed),
                Err(reason) => Claim::new(asked.line, Topic::Rewrite, Status::Unread, reason),
            }
        };
        let claim = against(entry.checked_sub(1));
        if claim.status != Status::Wrong {
            return Some(claim);
        }
        let mended = earlier
            .map(|earlier| against(Some(earlier)))
            .filter(|claim| claim.status == Status::Right);
        *spoiled = entry.checked_sub(1).filter(|_| mended.is_none());
        mended.or(Some(claim))
    }

    fn try_on<'a>(&'a self, group: &'a Group, subject: usize, explain: bool) -> Bench<'a> {
        let (memory, subject) = (self.memories[subject].clone(), &self.subjects[subject]);
        let mut bench = Bench {
            subject,
            context: &group.context,
            memory,
            claims: Vec::new(),
            misfit: 0,
            explain,
        };
        match &group.body {
            Body::Sets(stated) => sets::judge(stated, &mut bench),
            Body::Items(sets) => items::judge(sets, &mut bench),
            Body::Table(table, _) => {
                if !ll::judge(table, &mut bench) && !lr::judge(table, &mut bench) {
                    bench.unrelated(
                        group.line,
                        Topic::Table,
                        "the rows and columns of this table are not the symbols",
                    );
                }
            }
            Body::Entry(entry) if subject.nonterminal(&entry[0]).is_some() => {
                ll::judge_entry(group.line, entry, &mut bench)
            }
            Body::Entry(entry) => lr::judge_entry(group.line, entry, &mut bench),
            Body::Trace(table) => trace::judge(table, &mut bench),
            Body::Derivation(lines) => derivation::judge(lines, &mut bench),
            Body::Fact(fact) => match &fact.statement {
                Statement::Class(class) => {
                    classes::judge(group.line, *class, fact.holds, &mut bench)
                }
                Statement::Member(words) => {
                    membership::judge(group.line, words, fact.holds, &mut bench)
                }
            },
            Body::Unread(..) => {}
        }
        bench
    }

    /// Judges a group that has `above` grammars above it, and tells whether it fits none.
    fn group(&mut self, group: &Group, above: usize) -> (Vec<Claim>, bool) {
        if let Body::Unread(topic, reason) = &group.body {
            return (vec![Claim::new(group.line, *topic, Status::Unread, reason)], false);
        }
        let pointed = self.pointed_to(group, above);
        let mut best: Option<(usize, usize)> = None;
        let mut outcome = None;
        for (subject, handicap) in self.candidates(group, above, pointed) {
            if best.is_none_or(|(_, least)| handicap < least) {
                let bench = self.try_on(group, subject, false);
                let misfit = bench.misfit.min(UNRELATED) + handicap;
                if best.is_none_or(|(_, least)| misfit < least) {
                    (best, outcome) = (Some((subject, misfit)), Some(bench));
                }
            }
        }
        let unreadable =
            pointed.or(above.checked_sub(1)).and_then(|entry| self.readings(entry).err());
        let fitting = best.zip(outcome).filter(|(_, bench)| {
            unreadable.is_none() || (bench.misfit == 0 && !matches!(group.body, Body::Fact(_)))
        });
        let Some(((subject, misfit), mut bench)) = fitting else {
            return (without_grammar(group, unreadable), true);
        };
        if misfit >= UNRELATED && matches!(group.body, Body::Table(_, false)) {
            return (Vec::new(), true);
        }
        if matches!(group.body, Body::Table(..)) && !bench.is_clean() {
            bench = self.try_on(group, subject, true);
        }
        let Bench { mut claims, mut memory, .. } = bench;
        memory.named.drain(..memory.named.len().saturating_sub(MOST_NAMED));
        let held_to = &self.subjects[subject];
        for claim in &mut claims {
            claim.grammar = held_to.line;
            if let Some(doubt) = held_to.doubt.as_ref().filter(|_| claim.status == Status::Wrong) {
                claim.status = Status::Unread;
                claim.message = format!(
                    "{} {doubt}, so this may be misread: {}",
                    held_to.title(),
                    claim.message
                );
            }
        }
        self.memories[subject] = memory;
        if misfit < UNRELATED && !claims.is_empty() && !matches!(group.body, Body::Fact(_)) {
            self.current = Some(subject);
        }
        (claims, misfit >= UNRELATED)
    }
}

fn without_grammar(group: &Group, unreadable: Option<String>) -> Vec<Claim> {
    let reason = unreadable.unwrap_or_else(|| {
        "there is no grammar above this to check it against; add one, or give it with --grammar"
            .to_owned()
    });
    let places: Vec<(usize, Topic)> = match &group.body {
        Body::Sets(stated) => {
            stated.iter().filter_map(|stated| Some((stated.line, sets::topic(stated)?))).collect()
        }
        Body::Items(_) => vec![(group.line, Topic::Items)],
        Body::Table(_, true) | Body::Entry(_) => vec![(group.line, Topic::Table)],
        Body::Trace(_) => vec![(group.line, Topic::Trace)],
        Body::Derivation(lines) if derivation::looks_like_one(lines) => {
            vec![(group.line, Topic::Derivation)]
        }
        Body::Fact(fact) if matches!(fact.statement, Statement::Class(_)) => {
            vec![(group.line, Topic::Class)]
        }
        Body::Fact(_) => vec![(group.line, Topic::Membership)],
        _ => Vec::new(),
    };
    places
        .into_iter()
        .map(|(line, topic)| Claim::new(line, topic, Status::Unread, &reason))
        .collect()
}
