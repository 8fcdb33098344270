//! Mutation and crossover of plain text, along its parse tree and its tokens.
//!
//! An edit replaces the bytes of one subtree or a few tokens and leaves the rest as it was, so a
//! user's seeds keep their own spellings. Under plain `cargo fuzz` all of this code is instrumented,
//! and slow: so trees are cached, and most edits only copy text. An output is also judged here and
//! not in the target, where the oracle's branches would pass for new coverage.

mod bytes;
mod corpus;
mod depth;
mod editor;
mod output;
mod pool;
mod tokens;
mod trees;
mod words;

use std::sync::Arc;

pub use editor::Bytewise;

use super::fatal::FatalInputs;
use crate::base::choices::{Choices, Rng};
use crate::generate::Texts;
use crate::lexer::Lexed;
use crate::parser::oracle::Validity;
use corpus::{Entries, Entry};
use editor::Editor;
use pool::{add_bounded, any};

type Edit = fn(&mut Editor, &Entry) -> Option<()>;

/// The edits of any text, each with its weight.
const TEXT_EDITS: [(Edit, usize); 13] = [
    (Editor::insert, 64),
    (Editor::cut, 64),
    (Editor::replace, 48),
    (Editor::splice, 24),
    (Editor::borrow, 24),
    (Editor::mutate_token, 20),
    (Editor::mutate_text, 20),
    (Editor::mistype, 16),
    (Editor::delete, 12),
    (Editor::probe_words, 14),
    (Editor::respell, 10),
    (Editor::erase, 6),
    (Editor::repeat_far, 1),
];
/// The further edits of a sentence.
const TREE_EDITS: [(Edit, usize); 7] = [
    (Editor::swap, 80),
    (Editor::graft, 64),
    (Editor::regrow, 32),
    (Editor::hoist, 8),
    (Editor::generate, 6),
    (Editor::pump, 6),
    (Editor::pump_far, 2),
];
const REDUCTIONS: [Edit; 4] = [Editor::hoist, Editor::prune, Editor::delete, Editor::erase];
/// The edits that are tried before a text is given back as it came.
const TRIES: usize = 32;
/// An input of many times this length is mutated as many times less often. libFuzzer keeps each
/// step in depth or length, and those inputs would otherwise take most of the time.
const LONG: usize = 32;
const MOST_STAND_INS: usize = 256;

pub struct Mutator {
    editor: Editor,
    entries: Entries,
    /// Each edit as often as its weight says. The first `text_edits` need no tree.
    edits: Vec<Edit>,
    text_edits: usize,
    /// The input that the last output came from.
    base: Arc<Entry>,
    /// Some recent inputs that are not long, to mutate in the place of one that is.
    stand_ins: Vec<Arc<Entry>>,
    /// Some sentences of the corpus, to mutate in the place of an invalid text.
    sentences: Vec<Arc<Entry>>,
    fatal: FatalInputs,
    /// That of the last output, once the target has shown that it asks.
    validity: Option<Validity>,
    is_asked: bool,
    lexed: Lexed,
}

fn by_weight(edits: &[(Edit, usize)]) -> impl Iterator<Item = Edit> {
    edits.iter().flat_map(|&(edit, weight)| std::iter::repeat_n(edit, weight))
}

impl Mutator {
    pub fn new(texts: Texts, fatal: FatalInputs) -> Self {
        Self {
            editor: Editor::new(texts),
            entries: Entries::default(),
            edits: by_weight(&TEXT_EDITS).chain(by_weight(&TREE_EDITS)).collect(),
            text_edits: by_weight(&TEXT_EDITS).count(),
            base: Arc::default(),
            stand_ins: Vec::new(),
            sentences: Vec::new(),
            fatal,
            validity: None,
            is_asked: false,
            lexed: Lexed::default(),
        }
    }

    pub fn judge(&mut self, text: &str) -> Validity {
        self.is_asked = true;
        match self.validity {
            Some(validity) if text == self.editor.out.text => validity,
            _ => self.editor.texts.oracle.judge(text),
        }
    }

    /// Takes what libFuzzer gives for one mutation.
    pub fn seeded(&mut self, seed: u32, bytewise: Bytewise) -> &mut Self {
        self.editor.rng = Rng::new(seed.into());
        self.editor.bytewise = bytewise;
        self
    }

    /// Mutates the first `size` bytes of `data` to at most `most`, and gives the new size.
    /// With `most` below `size`, it only shrinks.
    pub fn mutate(&mut self, data: &mut [u8], size: usize, most: usize) -> usize {
        if most < size {
            let base = self.entry(&data[..size]);
            self.reduce(&base, most);
        } else {
            self.vary(&data[..size], most);
        }
        self.deliver(data)
    }

    /// Writes a mutation of the first text to `room`. The second may lend its parts to this one
    /// and to later ones.
    pub fn cross(&mut self, first: &[u8], second: &[u8], room: &mut [u8]) -> usize {
        if self.editor.rng.below(second.len() + 1) <= LONG && self.editor.rng.one_in(2) {
            self.editor.donor = self.entry(second);
        }
        self.vary(first, room.len());
        self.deliver(room)
    }

    /// Writes a mutation of at most `most` bytes to the editor's output.
    fn vary(&mut self, input: &[u8], most: usize) {
        // libFuzzer hands back the last output several times. Edits on edits find less than new
        // ones of what that came from.
        let is_last_output = input == self.editor.out.text.as_bytes();
        if !is_last_output {
            self.base = self.choose_base(input);
            self.prefer_a_sentence();
        }
        self.editor.most = most.min(self.fatal.longest().unwrap_or(most));
        self.editor.learn_words();
        self.editor.depth.note_run();
        for tries in 0..TRIES {
            let edit = self.choose_edit(tries);
            self.editor.out.clear();
            if edit(&mut self.editor, &self.base).is_some() && self.is_worth_running() {
                return;
            }
        }
        self.editor.out.copy_start(&self.base.text, most);
    }

    /// Most of a corpus is invalid, but a parser and its grammar differ at sentences and beside them.
    fn prefer_a_sentence(&mut self) {
        let is_differential = self.is_asked;
        if is_differential && self.base.nodes.is_empty() && !self.editor.rng.one_in(4) {
            self.base = any(&self.sentences, &mut self.editor.rng).cloned().unwrap_or_default();
        }
    }

    fn choose_edit(&mut self, failed_tries: usize) -> Edit {
        // A tiny text may have no place for any other edit.
        if failed_tries >= TRIES / 2 || (failed_tries == 0 && self.base.text.is_empty()) {
            return Editor::generate;
        }
        let has_tree = !self.base.nodes.is_empty();
        let edits = if has_tree { &self.edits } else { &self.edits[..self.text_edits] };
        *self.editor.rng.pick(edits)
    }

    fn is_worth_running(&mut self) -> bool {
        let text = &self.editor.out.text;
        let is_new = !text.is_empty() && *text != self.base.text;
        let fits = text.len() <= self.editor.most && !self.fatal.resembles(text.as_bytes());
        is_new && fits && self.editor.texts.allows(text)
    }

    fn reduce(&mut self, base: &Entry, most: usize) {
        let editor = &mut self.editor;
        for _ in 0..TRIES {
            editor.out.clear();
            let edit = *editor.rng.pick(&REDUCTIONS);
            if edit(editor, base).is_some() && editor.out.text.len() <= most {
                return;
            }
        }
        editor.out.copy_start(&base.text, most);
    }

    fn choose_base(&mut self, input: &[u8]) -> Arc<Entry> {
        let rng = &mut self.editor.rng;
        if rng.below(input.len() + 1) > LONG
            && let Some(stand_in) = any(&self.stand_ins, rng)
        {
            return stand_in.clone();
        }
        let base = self.entry(input);
        if input.len() <= LONG {
            add_bounded(&mut self.stand_ins, base.clone(), MOST_STAND_INS, &mut self.editor.rng);
        }
        base
    }

    fn entry(&mut self, input: &[u8]) -> Arc<Entry> {
        if let Some(entry) = self.entries.get(input) {
            return entry;
        }
        let entry = self.entries.add(input, &mut self.editor.texts.oracle);
        self.editor.pool_subtrees(&entry);
        self.editor.depth.note_new_input();
        if !entry.nodes.is_empty() && input.len() <= 4 * LONG {
            add_bounded(&mut self.sentences, entry.clone(), MOST_STAND_INS, &mut self.editor.rng);
        }
        entry
    }

    /// Copies the output and judges it, and gives its size.
    fn deliver(&mut self, room: &mut [u8]) -> usize {
        let (out, oracle) = (&self.editor.out, &mut self.editor.texts.oracle);
        room[..out.text.len()].copy_from_slice(out.text.as_bytes());
        self.validity = self.is_asked.then(|| {
            oracle.lexer.lex_into(&out.text, &mut self.lexed);
            let is_as_intended = self.lexed.error.is_none() && out.intends(&self.lexed.tokens);
            if is_as_intended {
                oracle.judge_derived(&out.text, &self.lexed)
            } else {
                oracle.judge_lexed(&out.text, &self.lexed)
            }
        });
        out.text.len()
    }
}
