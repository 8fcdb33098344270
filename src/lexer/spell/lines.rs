//! Turns the tokens that no rule makes back into what the rules see, and into line breaks.

use super::state::{Cursor, Place, Speller, Word};
use crate::grammar::Terminal;
use crate::grammar::lexicon::{Effect, Lexicon};
use crate::lexer::layout;

/// Fills `words` for some tokens. False if the lexer can make no such sequence.
pub fn arrange(lexicon: &Lexicon, tokens: &[Terminal], words: &mut Vec<Word>) -> bool {
    words.clear();
    let mut blocks = 0_usize;
    let mut brackets = 0;
    let mut starts_line = true;
    for &token in tokens {
        let Some(rule) = &lexicon.indentation else {
            words.push(Word { token, place: Place::Free });
            continue;
        };
        if token == rule.newline {
            // A blank line makes no token.
            if std::mem::replace(&mut starts_line, true) {
                return false;
            }
        } else if token == rule.indent {
            blocks += 1;
        } else if token == rule.dedent {
            blocks = blocks.saturating_sub(1);
        } else {
            let place = match std::mem::take(&mut starts_line) {
                true => Place::NewLine(blocks),
                false if brackets > 0 => Place::Free,
                false => Place::SameLine,
            };
            brackets = layout::depth_after(rule, brackets, token);
            words.push(Word { token, place });
        }
    }
    lexicon.stand_ins.is_empty() || undo_stand_ins(lexicon, words)
}

fn undo_stand_ins(lexicon: &Lexicon, words: &mut [Word]) -> bool {
    let mut next = Terminal::END;
    for word in words.iter_mut().rev() {
        let wanted = word.token;
        if let Some(stand_in) = lexicon.stand_ins.iter().find(|it| it.token == wanted) {
            word.token = stand_in.replaces;
        }
        if layout::stand_in_for(&lexicon.stand_ins, word.token, next) != wanted {
            return false;
        }
        next = word.token;
    }
    true
}

impl Speller {
    /// Adds blanks and line breaks, divided into lexemes as the lexer would divide them.
    pub(super) fn add_blanks(&mut self, mut cursor: Cursor, mut blanks: &str) -> Option<Cursor> {
        while !blanks.is_empty() {
            let mut ends = (1..=blanks.len()).rev();
            let (next, end) = ends
                .find_map(|end| Some((self.append(cursor, &blanks[..end], Effect::Skip)?, end)))?;
            cursor = next;
            blanks = &blanks[end..];
        }
        Some(cursor)
    }
}
