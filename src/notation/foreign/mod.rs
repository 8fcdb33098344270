//! The notations that are not read, so that a file in one is named and never read as another.

mod signs;

use std::path::Path;

pub use signs::Code;

use super::options::Notation;
use crate::base::diagnostic::{Diagnostic, Error};
use crate::base::source::Source;

pub struct Foreign {
    name: &'static str,
    extensions: &'static [&'static str],
    /// Whether a text has what only this notation would write.
    is_shown_by: fn(&Code<'_>) -> bool,
    /// The part that it shares with a notation of ours.
    pub overlap: Option<Overlap>,
}

pub struct Overlap {
    pub notation: Notation,
    /// Whether a text, if it reads in that notation, means the same there.
    pub holds: fn(&Code<'_>) -> bool,
    /// The start rule, if the notation fixes it.
    pub start: Option<&'static str>,
}

/// A notation that gets a reader leaves this list.
static FOREIGN: [Foreign; 11] = [
    Foreign::new("tree-sitter", &[], signs::tree_sitter),
    Foreign::new("Lark", &["lark"], signs::lark),
    Foreign::new("nearley", &["ne"], signs::nearley),
    Foreign::new("Jison", &["jison"], signs::jison).sharing(
        Notation::Yacc,
        |code| !signs::jison(code),
        None,
    ),
    Foreign::new("Menhir", &["mly"], signs::menhir).sharing(
        Notation::Yacc,
        signs::menhir_is_yacc,
        None,
    ),
    Foreign::new("Lemon", &["lemon"], signs::lemon).sharing(
        Notation::Textbook,
        signs::lemon_is_textbook,
        None,
    ),
    Foreign::new("GBNF", &["gbnf"], signs::gbnf).sharing(
        Notation::Ebnf,
        signs::gbnf_is_ebnf,
        Some("root"),
    ),
    Foreign::new("PEG", &["peg", "pegjs", "peggy", "leg"], signs::peg),
    Foreign::new("Ohm", &["ohm"], |_| false),
    Foreign::new("JavaCC", &["jj", "jjt"], |code| code.has("PARSER_BEGIN(")),
    Foreign::new("CUP", &["cup"], |code| {
        code.has_line("non terminal ") && code.has_line("terminal ") && code.has(";")
    }),
];

/// Whether a text has the marks of pest, which would also read as ISO's repeats.
pub fn is_pest(source: &Source) -> bool {
    signs::pest(&Code::new(source.text()))
}

impl Foreign {
    const fn new(
        name: &'static str,
        extensions: &'static [&'static str],
        is_shown_by: fn(&Code<'_>) -> bool,
    ) -> Self {
        Self { name, extensions, is_shown_by, overlap: None }
    }

    const fn sharing(
        self,
        notation: Notation,
        holds: fn(&Code<'_>) -> bool,
        start: Option<&'static str>,
    ) -> Self {
        Self { overlap: Some(Overlap { notation, holds, start }), ..self }
    }

    pub fn of_path(path: &Path) -> Option<&'static Self> {
        let extension = path.extension()?.to_str()?.to_ascii_lowercase();
        FOREIGN.iter().find(|foreign| foreign.extensions.contains(&extension.as_str()))
    }

    pub fn of_content(source: &Source) -> Option<&'static Self> {
        let code = Code::new(source.text());
        FOREIGN.iter().find(|foreign| (foreign.is_shown_by)(&code))
    }

    pub fn refusal(&self, source: &Source) -> Error {
        let message =
            format!("{} is a {} grammar, and that notation is not read", source.name(), self.name);
        let help = "the notations that are read: textbook (BNF), yacc and Bison, ABNF, EBNF, ANTLR 4, JFLAP, pest, LALRPOP and grmtools; \
                    if the file is in one of them, name it with --notation";
        Diagnostic::error(message).help(help).into()
    }
}
