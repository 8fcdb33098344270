//! The bodies of our own fuzz targets, which the tests replay `corpus/` through.
//!
//! Each panics on a finding, with a case to paste.

use std::sync::Arc;

use crate::api::Grammar;
use crate::base::budget::Budget;
use crate::base::choices::Choices;
use crate::base::diagnostic::Result;
use crate::base::limits::Limits;
use crate::check::{self, Judge, ParserSet};
use crate::lexer::Lexer;
use crate::notation::Notation;
use crate::parser::Tables;
use crate::parser::oracle::Validity;

/// Small limits, so that an input that is merely large is refused and does not look like a hang.
const LIMITS: Limits = Limits {
    file_size: 1 << 20,
    rules: 2000,
    nesting: 50,
    repeat: 100,
    states: 2000,
    lr1_states: 300,
    sentence: 2000,
    steps: 2_000_000,
};

/// Every parser of one grammar.
pub struct Parsers {
    parser_set: ParserSet,
    lexer: Lexer,
}

impl Parsers {
    /// Builds them.
    pub fn new(grammar: &Grammar) -> Self {
        Self {
            parser_set: ParserSet::all(grammar.tables().clone()),
            lexer: Lexer::new(grammar.tables().cfg()),
        }
    }

    /// A function that runs them all on a text, and panics if they disagree.
    pub fn comparer(&self) -> impl FnMut(&str) + '_ {
        let (mut judge, mut lexer) = (Judge::new(&self.parser_set), self.lexer.clone());
        move |text| {
            judge.judge(&lexer.lex(text).tokens, None);
            let broken = judge.faults.iter().find(|(_, fault)| fault.is_disagreement());
            assert!(broken.is_none(), "{broken:?} on {text:?}");
        }
    }
}

/// Bytes as a source of choices, one byte each.
struct Bytes<'a>(std::slice::Iter<'a, u8>);

impl Choices for Bytes<'_> {
    fn below(&mut self, bound: usize) -> usize {
        self.0.next().map_or(0, |&byte| usize::from(byte) % bound)
    }
}

/// A small grammar in the textbook notation. Empty rules, cycles and useless rules are common.
pub(crate) fn draw_grammar(choices: &mut impl Choices) -> String {
    let heads = &["S", "A", "B", "C", "D"][..1 + choices.below(5)];
    let terminals = &["a", "b", "c"][..1 + choices.below(3).max(choices.below(3))];
    let mut text = String::from("%symbols spaced\n");
    for head in heads {
        for _ in 0..=choices.below(3) {
            let length = *choices.pick(&[0, 1, 1, 1, 2, 2, 2, 3, 3, 4]);
            let symbol = |_| {
                *if choices.below(5) < 2 { choices.pick(heads) } else { choices.pick(terminals) }
            };
            text +=
                &format!("{head} -> {}\n", (0..length).map(symbol).collect::<Vec<_>>().join(" "));
        }
    }
    text
}

/// Makes a grammar of some bytes, and checks it.
pub fn arbitrary_grammar(data: &[u8]) {
    let mut bytes = Bytes(data.iter());
    let precedence = *bytes.pick(&[
        "",
        "%left 'a'\n%right 'b'\n",
        "%nonassoc 'a' 'b'\n",
        "%right 'c'\n%left 'a' 'b'\n",
    ]);
    let text = format!("{precedence}{}", draw_grammar(&mut bytes));
    match Grammar::reader().limits(LIMITS).read("drawn.cfg", &text) {
        Ok(grammar) => check_briefly(grammar.tables(), 100, &text),
        Err(error) => panic!("{error}\n{text}"),
    }
}

fn check_briefly(tables: &Arc<Tables>, cases: usize, text: &str) {
    let options = check::Options {
        budget: Budget { cases: Some(cases), ..Budget::default() },
        ..check::Options::default()
    };
    let findings = check::run(&ParserSet::all(tables.clone()), &options)
        .map_or(Vec::new(), |outcome| outcome.findings);
    let broken = findings.iter().find(|finding| finding.fault.is_disagreement());
    assert!(broken.is_none(), "{broken:?}\n{text}");
}

/// The readers, by the extension of their files: grammars, flex, and then keys.
/// `grmtools` stands for both its `.y` and its `.l` files.
pub const READERS: [&str; 18] = [
    "cfg", "y", "abnf", "ebnf", "g4", "jff", "pest", "lalrpop", "grmtools", "l", "md", "tex",
    "txt", "csv", "xlsx", "docx", "ipynb", "typ",
];

const KEYS: &[&str] = READERS.split_at(10).1;

#[cfg(feature = "cli")]
fn read_key(extension: &str, data: &[u8]) {
    // A spreadsheet has no grammar of its own.
    let grammar = ["csv", "xlsx"]
        .contains(&extension)
        .then(|| "E -> E + T | T\nT -> ( E ) | id".parse::<Grammar>().ok())
        .flatten();
    let options = crate::key::Options {
        grammar: grammar.map(|grammar| grammar.tables().clone()),
        limits: LIMITS,
        seed: 0,
    };
    // Mutations of an archive seldom pass its checksums, so XML is put into one.
    let packed = (extension == "docx" && data.starts_with(b"<")).then(|| word_document(data));
    let bytes = packed.as_deref().unwrap_or(data);
    if let Ok(checked) = crate::key::check(&format!("fuzzed.{extension}"), bytes, &options) {
        assert!(
            checked.claims.iter().all(|claim| claim.line > 0),
            "{}",
            String::from_utf8_lossy(data)
        );
    }
}

/// A Word document whose text, styles and lists are all the same XML.
#[cfg(feature = "cli")]
fn word_document(xml: &[u8]) -> Vec<u8> {
    use std::io::Write;
    let stored =
        zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for part in ["word/document.xml", "word/styles.xml", "word/numbering.xml"] {
        archive.start_file(part, stored).expect("the name is new");
        archive.write_all(xml).expect("memory takes any bytes");
    }
    archive.finish().expect("memory takes any bytes").into_inner()
}

/// Keys are read only with the command's feature.
#[cfg(not(feature = "cli"))]
fn read_key(_: &str, _: &[u8]) {}

/// Reads some bytes as a file with this extension, and uses whatever comes of it.
pub fn read(extension: &str, data: &[u8]) {
    if KEYS.contains(&extension) {
        return read_key(extension, data);
    }
    let reader = Grammar::reader().limits(LIMITS);
    let text = String::from_utf8_lossy(data);
    let fixed = "%token NUM ID IF\n%%\ns: NUM | IF ID '+' s;";
    match extension {
        "l" => use_grammar(reader.lexicon(&text).read("fixed.y", fixed), &text),
        "grmtools" => {
            let reader = reader.notation(Notation::Grmtools);
            use_grammar(reader.clone().read("fuzzed.y", data), &text);
            use_grammar(reader.lexicon(&text).read("fixed.y", fixed), &text);
        }
        // In a folder that does not exist, an import finds nothing on the disk.
        _ => use_grammar(reader.read(&format!("no such folder/fuzzed.{extension}"), data), &text),
    }
}

/// Generates from a grammar and checks it. `text` is what it was read from.
fn use_grammar(grammar: Result<Grammar>, text: &str) {
    let grammar = match grammar {
        Ok(grammar) => grammar,
        Err(error) => return assert!(!error.to_string().is_empty()),
    };
    if let Some(valid) = grammar.cases(0).ok().and_then(|mut cases| cases.valid()) {
        assert_ne!(
            grammar.validity(&valid),
            Validity::Invalid,
            "{valid:?} was generated from\n{text}"
        );
    }
    if let Some(matcher) = grammar.tables().matcher() {
        let budget = Budget { cases: Some(8), ..Budget::default() };
        let outcome = check::peg::run(grammar.tables(), matcher, budget).unwrap_or_default();
        assert!(outcome.disagreements.is_empty(), "{:?}\n{text}", outcome.disagreements);
    } else if grammar.tables().cfg().rule_count() <= 12 {
        check_briefly(grammar.tables(), 10, text);
    }
}
