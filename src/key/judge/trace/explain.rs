//! Says what is wrong in a row of a trace.

use std::collections::BTreeSet;

use super::layout::Layout;
use super::machine::{Configuration, Move};
use super::mistake::Mistake;
use super::replay::{Fault, Replay};
use crate::base::id::Id;
use crate::grammar::Symbol;
use crate::key::claim::read::trace_stack::Piece;
use crate::key::document::block::Cell;
use crate::key::judge::attempt::Attempt;
use crate::key::text::quote;
use crate::parser::lr::State;

/// Whether the trace goes wrong at a cell that the key's own table has wrong.
pub fn is_carried(
    mistake: &Mistake,
    replay: &Replay<'_>,
    mistakes: &BTreeSet<(State, Symbol)>,
    attempt: &Attempt<'_>,
) -> bool {
    let machine = &replay.machine;
    let consults = |at: &Configuration| {
        let token = machine.lookahead(at);
        match (at.states.last(), at.symbols.last()) {
            (Some(&state), _) => mistakes.contains(&(state, at.made().unwrap_or(Symbol::T(token)))),
            (None, Some(&Symbol::N(top))) => attempt.earlier.wrong_ll_cells.contains(&(top, token)),
            _ => false,
        }
    };
    let with_goto = |at: &Configuration| {
        consults(at)
            || machine.moves(at).into_iter().any(|step| {
                matches!(step, Move::Apply(_))
                    && !machine.is_predictive()
                    && consults(&machine.after(at, step))
            })
    };
    if mistake.fault == Fault::Action {
        with_goto(&mistake.at)
    } else {
        mistake.before.as_ref().is_some_and(with_goto)
    }
}

fn show_moves(at: &Configuration, replay: &Replay<'_>) -> String {
    let (machine, cfg) = (&replay.machine, replay.machine.cfg);
    let to = |state| {
        replay
            .stack
            .names
            .0
            .get(&state)
            .filter(|_| shows_states(replay))
            .map_or(String::new(), |name| format!(" to state {name}"))
    };
    let show = |step: Move| match step {
        Move::Shift(state) => format!("shift {}{}", cfg[machine.lookahead(at)].label, to(state)),
        Move::Goto(state) => format!("go{}", to(state)),
        Move::Apply(rule) if machine.is_predictive() => {
            format!("expand by {}", cfg.show_rule(rule))
        }
        Move::Apply(rule) => {
            let goto = machine
                .moves(&machine.after(at, step))
                .into_iter()
                .find_map(|step| if let Move::Goto(state) = step { Some(to(state)) } else { None });
            let goto = goto
                .filter(|goto| !goto.is_empty())
                .map_or(String::new(), |goto| format!(" and go{goto}"));
            format!(
                "reduce by rule {} ({}){goto}",
                replay.numbering.0[rule.index()],
                cfg.show_rule(rule)
            )
        }
        Move::Match(token) => format!("match {}", cfg[token].label),
        Move::Accept => "accept".to_owned(),
        Move::Error => "report an error".to_owned(),
    };
    machine.moves(at).into_iter().map(show).collect::<Vec<_>>().join(", or ")
}

fn show_stack(at: &Configuration, layout: Layout, replay: &Replay<'_>) -> String {
    let word = |piece: Piece| match piece {
        Piece::Symbol(symbol) => replay.machine.cfg.label(symbol),
        Piece::State(state) => replay.stack.names.show(state),
    };
    let mut words: Vec<_> = replay.pieces(at, layout).into_iter().map(word).collect();
    if layout == Layout::Symbols {
        words.insert(if replay.top_first { words.len() } else { 0 }, "$");
    }
    words.join(" ")
}

fn shows_states(replay: &Replay<'_>) -> bool {
    replay.layouts.is_some_and(|layouts| layouts.iter().any(|&layout| layout != Layout::Symbols))
}

/// The line of a mistake, and what to say of it.
pub fn mistake(mistake: &Mistake, replay: &Replay<'_>) -> (usize, String) {
    let (machine, cfg, row, at) =
        (&replay.machine, replay.machine.cfg, &replay.rows[mistake.row], &mistake.at);
    let (read, rest) = machine.tokens.split_at(at.position);
    let stack = |column: usize| {
        let layout = replay.layouts.and_then(|layouts| layouts.get(column).copied());
        quote(&show_stack(at, layout.unwrap_or(Layout::Symbols), replay))
    };
    let above = mistake
        .row
        .checked_sub(1)
        .and_then(|above| replay.acting(above))
        .map(|above| &above.action.text);
    let after = above
        .filter(|text| !text.is_empty())
        .map_or(String::new(), |text| format!("after {} ", quote(text)));
    let differs = |what: &str, cell: &Cell, right: String| {
        (
            cell.line,
            format!("the {what} is given as {}, but {after}it is {right}", quote(&cell.text)),
        )
    };
    let lookahead = &cfg[machine.lookahead(at)].label;
    match (mistake.fault, &row.input, &row.matched, row.made) {
        (Fault::Stack(column), ..) => differs("stack", row.stacks[column], stack(column)),
        (Fault::Input, Some((cell, _)), ..) if replay.token_only || rest.is_empty() => {
            differs("input", cell, quote(lookahead))
        }
        (Fault::Input, Some((cell, _)), ..) => {
            differs("input", cell, quote(&format!("{} $", cfg.show_tokens(rest))))
        }
        (Fault::Matched, _, Some((cell, _)), _) => {
            differs("matched input", cell, quote(&cfg.show_tokens(read)))
        }
        (Fault::Made, _, _, Some((cell, _))) => {
            differs("nonterminal", cell, quote(&cfg.show_symbols(at.made())))
        }
        (Fault::Gap, ..) => (
            row.line(),
            format!(
                "a step is missing above this row: with the stack {} and {lookahead} next, the parser has to {}",
                stack(0),
                show_moves(at, replay)
            ),
        ),
        _ => {
            let action = &replay.acting(mistake.row).unwrap_or(row).action;
            let should = if machine.moves(at).len() > 1 {
                "the next row does not follow from it: the parser may"
            } else {
                "the parser has to"
            };
            (
                action.line,
                format!(
                    "the action is given as {}, but with the stack {} and {lookahead} next, {should} {}",
                    quote(&action.text),
                    stack(0),
                    show_moves(at, replay)
                ),
            )
        }
    }
}
