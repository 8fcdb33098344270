//! Goes through a document once, and hands each line and table to what knows its looks.

use super::arrange::arrange;
use super::comments::Comments;
use super::context::{Context, grammar_name, lines};
use super::item_set::ItemSet;
use super::part::Outline;
use super::part::{Body, Group, Part};
use super::rule_block::RuleBlock;
use super::set_names::Function;
use super::sets::StatedSet;
use super::tables::Shape;
use super::{
    comments, derivations, entries, item_tables, items, passage, prose, rules, rules_with_sets,
    sentences, set_names, set_tables, sets, tables, trace,
};
use crate::key::document::block::{Block, Line, Role, Table};
use crate::key::verdict::Topic;
use crate::key::words;
use indexmap::IndexMap;

/// The lines of prose that are kept as the lead to a claim.
const LEAD: usize = 4;
/// The bytes of a line that is searched for claims.
const LONGEST_LINE: usize = 40_000;

pub fn outline(blocks: Vec<Block>) -> Outline {
    let blocks = sets::joined(arrange(comments::without_skipped(blocks)));
    let mut outliner = Outliner::default();
    let mut at = 0;
    while at < blocks.len() {
        at += outliner.block(&blocks[at..]);
    }
    outliner.close_section();
    outliner.drop_comments();
    Outline { parts: outliner.parts, passed_over: outliner.passed_over, blocks }
}

#[derive(Default)]
struct Outliner {
    parts: Vec<Part>,
    passed_over: Vec<(usize, &'static str)>,
    /// The short names that titles have given to sets, as `P` under `Primeros`.
    set_names: IndexMap<String, Function>,
    heading: Option<Line>,
    /// The prose since the last heading or table.
    prose: Vec<Line>,
    named: Option<String>,
    comments: Comments,
    passages: passage::Passages,
    /// Whether a full stop ends each rule of the last grammar, and so those in its tables.
    has_stops: bool,
    /// The parts that more sets and more item sets are added to.
    open_sets: Option<usize>,
    open_items: Option<usize>,
    /// The first part under this heading.
    section: usize,
    /// Whether the text speaks of resolving conflicts: under this heading, and since the grammar.
    resolves_here: bool,
    resolves: bool,
}

impl Outliner {
    /// Takes what starts at the first block, and tells how many blocks that is.
    fn block(&mut self, blocks: &[Block]) -> usize {
        match &blocks[0] {
            Block::Line(line) if line.text.len() > LONGEST_LINE => {
                if line.text.contains(['→', '⇒', '∈', '∉', '{']) {
                    self.unread(
                        line.number,
                        Topic::Other,
                        "this line is too long to be read".into(),
                    );
                }
            }
            Block::Line(line) => return self.line(line, blocks),
            Block::Table(table) => return self.table(table, &blocks[1..]),
            Block::Opaque(line) => {
                self.push(line.number, Body::Unread(Topic::Other, line.text.clone()))
            }
            Block::Comment(line) => {
                if let Err(reason) = self.comments.add(line) {
                    self.unread(line.number, Topic::Other, reason);
                }
            }
        }
        1
    }

    fn context(&self) -> Context {
        let lead = self.prose.iter().rev().take(LEAD).chain(&self.heading).cloned().collect();
        Context {
            lead,
            comments: self.comments.clone(),
            named: self.named.clone(),
            resolves: self.resolves,
            passage: self.passages.current,
            cited: self.passages.cited.clone(),
            is_after_table: self.parts[self.section..]
                .iter()
                .rev()
                .take(50)
                .any(|part| matches!(part, Part::Claims(Group { body: Body::Table(_, true), .. }))),
        }
    }

    fn push(&mut self, line: usize, body: Body) {
        self.parts.push(Part::Claims(Group { line, body, context: self.context() }));
    }

    fn unread(&mut self, line: usize, topic: Topic, reason: String) {
        self.parts.push(Part::Claims(Group {
            line,
            body: Body::Unread(topic, reason),
            context: Context::default(),
        }));
    }

    /// Forgets the comments so far. One that asked for a rewrite has had no grammar.
    fn drop_comments(&mut self) {
        if let Some(rewrite) = std::mem::take(&mut self.comments).rewrite {
            self.unread(
                rewrite.line,
                Topic::Rewrite,
                "no grammar was found below this comment".into(),
            );
        }
    }

    fn close_section(&mut self) {
        for part in &mut self.parts[self.section..] {
            if let Part::Claims(group) = part {
                group.context.resolves |= self.resolves_here;
            }
        }
        (self.section, self.resolves_here) = (self.parts.len(), false);
    }

    fn table(&mut self, table: &Table, after: &[Block]) -> usize {
        let captioned = self.prose.last().is_some_and(|line| line.role == Role::Caption);
        let below = lines(after).enumerate().find(|(_, line)| !line.text.is_empty());
        let caption = below.filter(|(_, line)| line.role == Role::Caption && !captioned);
        if let Some((_, line)) = caption {
            self.note(line);
        }
        let unstopped = self.has_stops.then(|| tables::without_stops(table));
        let table = unstopped.as_ref().unwrap_or(table);
        let titled = set_tables::with_title(table, &self.context());
        let table = titled.as_ref().unwrap_or(table);
        let unnamed = set_tables::under_any_name(table, &self.context());
        match if titled.is_some() { Shape::Sets } else { tables::shape(table) } {
            Shape::Sets => {
                let stated = set_tables::in_table(table, &self.context());
                self.add_sets(table.line(), stated);
            }
            Shape::Unknown if !unnamed.is_empty() => self.add_sets(table.line(), unnamed),
            Shape::Items if item_tables::is_propagation(table) => {
                let reason = "a table of how lookaheads spread between items is not checked";
                self.unread(table.line(), Topic::Items, reason.into());
                self.open_items = None;
            }
            Shape::Items => self.add_items(item_tables::in_table(table)),
            shape => {
                let context = self.context();
                let titled = context.lead.first().is_some_and(|line| {
                    words::TABLE.occur_in(&line.text) && !words::kinds(&line.text).is_empty()
                });
                let likely = shape == Shape::Parse || titled || context.comments.kind.is_some();
                let body = if shape == Shape::Trace {
                    Body::Trace(table.clone())
                } else {
                    Body::Table(table.clone(), likely)
                };
                self.push(table.line(), body);
                (self.open_sets, self.open_items) = (None, None);
            }
        }
        self.prose.clear();
        self.drop_comments();
        1 + caption.map_or(0, |(at, _)| at + 1)
    }

    /// Gives a set that has a short name of the author's own the name that a title has shown it to be.
    fn name_set(&mut self, stated: &mut StatedSet) {
        let Some((name, _)) = set_names::any_call(&stated.text).filter(|_| stated.of.is_none())
        else {
            return;
        };
        let titles = self.prose.iter().rev().take(LEAD).chain(&self.heading);
        let named = titles.map(|line| sets::functions(&line.text)).find(|named| !named.is_empty());
        if let Some(&[function]) = named.as_deref()
            && function.is_shortened_to(name)
        {
            self.set_names.entry(name.to_owned()).or_insert(function);
        }
        for (name, &function) in &self.set_names {
            stated.text = set_names::renamed(&stated.text, name, function);
        }
    }

    fn add_sets(&mut self, line: usize, mut stated: Vec<StatedSet>) {
        for stated in &mut stated {
            self.name_set(stated);
        }
        match self.open_sets.map(|open| &mut self.parts[open]) {
            Some(Part::Claims(Group { body: Body::Sets(all), .. })) => all.extend(stated),
            _ if stated.is_empty() => self.unread(
                line,
                Topic::First,
                "the rows of this table of sets were not understood".into(),
            ),
            _ => {
                self.open_sets = Some(self.parts.len());
                self.push(line, Body::Sets(stated));
            }
        }
    }

    fn add_items(&mut self, sets: Vec<ItemSet>) {
        for set in sets {
            match self.open_items.map(|open| &mut self.parts[open]) {
                Some(Part::Claims(Group { body: Body::Items(all), .. }))
                    if !set.starts_anew(all) =>
                {
                    all.push(set)
                }
                _ => {
                    self.open_items = Some(self.parts.len());
                    self.push(set.line, Body::Items(vec![set]));
                }
            }
        }
    }

    fn line(&mut self, line: &Line, blocks: &[Block]) -> usize {
        if line.text.is_empty() {
            return 1;
        }
        self.enter(line);
        let context = self.context();
        // The comment `spaced` says that the next lines are a grammar and nothing else.
        let may_be_claim = !self.comments.exact;
        if may_be_claim && let Some(length) = self.run_of_claims(line, blocks, &context) {
            return length;
        }
        let stated = if may_be_claim { sets::in_line(line, &context) } else { Vec::new() };
        let in_prose = prose::in_line(line, &blocks[1..], &context);
        let mut length = 1;
        if !stated.is_empty() {
            self.add_sets(line.number, stated);
        } else if let Some((block, own)) = rules::at(blocks, &context) {
            self.add_grammar(block);
            length = own;
        } else if let Some(steps) = derivations::at(blocks, &context) {
            let length = steps.len();
            self.push(line.number, Body::Derivation(steps));
            self.comments.order = None;
            return length;
        } else {
            let is_task = in_prose.is_empty() && sentences::is_task(&line.text);
            let reason = sets::why_no_claim(&line.text).or(is_task.then_some("a task"));
            self.passed_over.extend(reason.map(|reason| (line.number, reason)));
            self.note(line);
        }
        for claim in in_prose {
            self.push(line.number, Body::Prose(claim));
        }
        length
    }

    /// Ends the section or the passage that a line comes after.
    fn enter(&mut self, line: &Line) {
        let passage = self.passages.current;
        self.passages.pass(line);
        if line.role == Role::Heading {
            self.close_section();
            self.prose.clear();
            let last = self.heading.replace(line.clone());
            // The rounds of working sets out are one group, whatever their headings.
            if !last.is_some_and(|last| words::DRAFT.occur_in(&last.text)) {
                self.open_sets = None;
            }
        } else if self.passages.current != passage {
            self.open_sets = None;
        }
    }

    /// Takes item sets, cells, a trace or rules with sets, and tells how many blocks they are.
    fn run_of_claims(&mut self, line: &Line, blocks: &[Block], context: &Context) -> Option<usize> {
        if let Some((sets, length)) = items::at(blocks, self.open_items.is_some()) {
            self.add_items(sets);
            Some(length)
        } else if let Some(entries) = entries::in_line(&line.text) {
            for entry in entries {
                self.push(line.number, Body::Entry(entry));
            }
            Some(1)
        } else if let Some((table, length)) = trace::in_lines(blocks) {
            self.table(&table, &[]);
            Some(length)
        } else {
            let (block, stated, length) = rules_with_sets::at(blocks, context)?;
            self.add_grammar(block);
            self.add_sets(line.number, stated);
            Some(length)
        }
    }

    fn add_grammar(&mut self, block: RuleBlock) {
        self.passages.pass_grammar();
        self.has_stops = block.has_stops;
        self.parts.push(Part::Grammar(block));
        (self.open_sets, self.open_items, self.named) = (None, None, None);
        self.comments = Comments { kind: self.comments.kind, ..Comments::default() };
        self.resolves = self.resolves_here;
    }

    /// Keeps a line of prose for what follows.
    fn note(&mut self, line: &Line) {
        if words::RESOLVED.occur_in(&line.text) {
            (self.resolves, self.resolves_here) = (true, true);
        }
        let points = line.role != Role::Text || line.text.ends_with(':') || line.text.len() < 40;
        if let Some(name) =
            grammar_name(&line.text).filter(|name| points && self.named.as_ref() != Some(name))
        {
            (self.named, self.open_sets, self.open_items) = (Some(name), None, None);
        }
        if line.role != Role::Heading {
            self.prose.push(line.clone());
        }
    }
}
