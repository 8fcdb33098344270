//! Typst files: parsed by Typst's own parser, evaluated as far as their words go, and cut into lines.

mod evaluate;
mod library;
mod scope;
mod syntax;
mod table;
mod value;

use super::block::{Block, Line, Role, comment, push_table};
use super::markdown;
use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::limits::{Limit, Limits};
use crate::base::source::Source;
use crate::base::wording::thousands;
use evaluate::{Evaluator, Excess};
use syntax::Lines;
use value::{Piece, tidied};

const MOST_BYTES: usize = 500_000;
/// The parser takes time that grows with the square of a line.
const LONGEST_LINE: usize = 10_000;
/// The parser recurses without a limit, at most once for each mark or space, so it gets a stack
/// that is deep enough for that. Only what it uses takes memory.
const STACK_FOR_A_MARK: usize = 8192;
/// The evaluator's frames, for each level of nesting that is allowed.
const STACK_FOR_A_LEVEL: usize = 64 << 10;
/// All values together may be this many times as large as the file, which stops definitions that double.
const MOST_GROWTH: usize = 200;

pub fn read(file: &Source, limits: &Limits, blocks: &mut Vec<Block>) -> Result<()> {
    let (name, text) = (file.name(), file.text());
    if text.len() > MOST_BYTES {
        let message = format!("{name} has more than {} bytes of Typst", thousands(MOST_BYTES));
        return Err(Diagnostic::error(message).help("split it into files").into());
    }
    if let Some((offset, _)) = file.lines().find(|(_, line)| line.len() > LONGEST_LINE) {
        let message = format!("this line has more than {} bytes", thousands(LONGEST_LINE));
        return Err(Diagnostic::error(message)
            .at(file.span(offset..offset))
            .help("wrap it")
            .into());
    }
    let marks = text.chars().filter(|c| !c.is_ascii_alphanumeric()).count();
    let stack =
        (1 << 20) + marks * STACK_FOR_A_MARK + limits.nesting.min(marks) * STACK_FOR_A_LEVEL;
    let pieces = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(stack);
        let running = thread.spawn_scoped(scope, || pieces(file, limits));
        let running =
            running.map_err(|error| Diagnostic::error(format!("cannot read {name}: {error}")))?;
        running.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })?;
    let mut printer = Printer { blocks, number: 1, line: None, role: Role::Text, open: Vec::new() };
    pieces.into_iter().for_each(|piece| printer.print(piece));
    printer.end_line();
    Ok(())
}

fn pieces(file: &Source, limits: &Limits) -> Result<Vec<Piece>, Diagnostic> {
    let root = typst_syntax::parse(file.text());
    let lines = Lines::new(&root).map_err(|error| {
        Diagnostic::error(format!("this is not valid Typst: {}", error.message))
            .at(file.span(error.range))
    })?;
    let size = 100_000 + MOST_GROWTH * file.text().len();
    let place = |line: usize| format!("line {line} of {}", file.name());
    Evaluator::new(&lines, limits.nesting, size).sequence(&root).map_err(|excess| match excess {
        Excess::Depth(line) => limits.refusal(Limit::Nesting, &place(line)),
        Excess::Size(line) => {
            Diagnostic::error(format!("by {}, its definitions have grown too large", place(line)))
        }
    })
}

struct Printer<'a> {
    blocks: &'a mut Vec<Block>,
    /// It never goes back, so what is defined above counts as standing where it is used.
    number: usize,
    /// The line so far, once it has some text.
    line: Option<Line>,
    role: Role,
    /// Where in it the unfinished stretches of code or maths start.
    open: Vec<usize>,
}

impl Printer<'_> {
    fn reach(&mut self, number: usize) -> usize {
        self.number = self.number.max(number);
        self.number
    }

    fn print(&mut self, piece: Piece) {
        match piece {
            Piece::Text(number, text) => self.text(number, &text),
            Piece::Open => self.open.push(self.line.as_ref().map_or(0, |line| line.text.len())),
            Piece::Close => {
                self.end_span();
                self.open.pop();
            }
            Piece::Wrap if !self.open.is_empty() => self.text(0, " "),
            Piece::Wrap | Piece::Break => self.end_line(),
            Piece::Paragraph => {
                self.end_line();
                self.role = Role::Text;
                self.blocks.push(Block::Line(Line::new(self.number, "")));
            }
            Piece::Role(role) => self.role = role,
            Piece::Verbatim(number, text) => {
                self.end_line();
                markdown::fenced(&text, self.reach(number), self.blocks);
            }
            Piece::Table(mut rows) => {
                self.end_line();
                rows.iter_mut().flatten().for_each(|cell| cell.line = self.reach(cell.line));
                push_table(rows, self.blocks);
            }
            Piece::Comment(number, text) => {
                let Some(block) = comment(self.reach(number), &text) else { return };
                self.end_line();
                self.blocks.push(block);
            }
            Piece::Unread(number, reason) => {
                self.end_line();
                let line = Line::new(self.reach(number), reason);
                self.blocks.push(Block::Opaque(line));
            }
        }
    }

    fn text(&mut self, number: usize, text: &str) {
        let (number, is_blank) = (self.reach(number), text.trim().is_empty());
        if is_blank && self.line.is_none() {
            return;
        }
        let line = self.line.get_or_insert(Line { role: self.role, ..Line::new(number, "") });
        line.text += &text.replace('\n', " ");
        if !is_blank {
            line.joined = number - line.number;
        }
    }

    fn end_span(&mut self) {
        if let (Some(line), [start]) = (&mut self.line, &self.open[..]) {
            line.spans.push(tidied(&line.text[*start..]));
        }
    }

    fn end_line(&mut self) {
        self.end_span();
        self.open.fill(0);
        if let Some(line) = self.line.take() {
            self.blocks.push(Block::Line(Line { text: tidied(&line.text), ..line }));
        }
    }
}
