//! What `fuzz init` writes: the target's source, its seeds and its dictionary.

use std::collections::BTreeSet;
use std::path::Path;

use super::call::Call;
use super::project::Project;
use crate::base::choices::Rng;
use crate::base::diagnostic::{Error, Result};
use crate::cli::fuzz::paths::relative;
use crate::cli::options::ReadArgs;
use crate::generate::{Cover, Texts};
use crate::lexer::Style;

/// The first part of a covering set uses every rule, and this leaves room for it.
const MOST_SEEDS: usize = 3000;

/// The grammar's stem, as Cargo allows it for a binary.
pub fn name(grammar: &Path) -> String {
    let stem = grammar.file_stem().unwrap_or_default().to_string_lossy();
    let name: String =
        stem.chars().map(|c| if c.is_alphanumeric() || c == '-' { c } else { '_' }).collect();
    if ["build", "deps", "examples", "incremental"].contains(&name.as_str()) {
        name + "_grammar"
    } else {
        name
    }
}

pub fn source(
    grammar: &Path,
    read: &ReadArgs,
    project: &Project,
    call: &Call,
    crashes_only: bool,
) -> Result<String> {
    let path = |path: &Path| -> Result<String> {
        let path = path
            .canonicalize()
            .map_err(|error| Error::new(format!("cannot find {}: {error}", path.display())))?;
        let way = relative(&project.fuzz, &path);
        Ok(if Path::new(&way).is_absolute() {
            format!("{way:?}")
        } else {
            format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), {:?})", format!("/{way}"))
        })
    };
    let mut options: Vec<String> = read
        .lexicon
        .iter()
        .map(|file| Ok(format!(".lexicon_file({})", path(file)?)))
        .collect::<Result<_>>()?;
    options.extend(
        read.notation.map(|notation| format!(".notation(sentential::Notation::{notation:?})")),
    );
    options.extend(read.start.as_ref().map(|start| format!(".start({start:?})")));
    let load = if options.is_empty() {
        "load".to_owned()
    } else {
        format!("reader()\n        {}\n        .load", options.join("\n        "))
    };
    let purpose = if crashes_only {
        "crashes"
    } else {
        "crashes, rejects a sentence of the grammar, or accepts anything else"
    };
    let body = call.body(crashes_only).join("\n        ");
    Ok(format!(
        "//! Fails when the parser {purpose}.
#![no_main]

sentential::fuzz_grammar!(
    sentential::Grammar::{load}({}),
    |input| {{
        {body}
    }}
);
",
        path(grammar)?,
    ))
}

/// A covering set, spelled plainly and variously by turns.
pub fn seeds(texts: &mut Texts, seed: u64) -> BTreeSet<String> {
    let mut rng = Rng::new(seed);
    let cover =
        Cover::new(texts.plan().clone(), usize::MAX).take(MOST_SEEDS.max(texts.plan().rules.len()));
    let spelled = cover.enumerate().filter_map(|(at, sentence)| {
        texts.style =
            if at % 2 == 0 { Style::PLAIN } else { Style { one_line: true, ..Style::VARIED } };
        texts.spell(&sentence, &mut rng)
    });
    spelled.map(|case| case.text).collect()
}

/// libFuzzer's format: each token, a few spellings of those with patterns, and what is skipped.
pub fn dictionary(texts: &mut Texts) -> String {
    const LONGEST_WORD: usize = 32;
    let (mut words, mut rng): (BTreeSet<String>, _) =
        (texts.speller.gaps().iter().map(|gap| gap.to_string()).collect(), Rng::new(0));
    for token in texts.plan().alphabet.clone() {
        words.extend(texts.speller.token(token).map(|text| text.to_string()));
        words.extend((0..6).map(|_| texts.speller.draw_token(token, &mut rng)));
    }
    words.extend(literals(texts));
    let escape = |byte: u8| {
        if (byte.is_ascii_graphic() || byte == b' ') && byte != b'"' && byte != b'\\' {
            char::from(byte).to_string()
        } else {
            format!("\\x{byte:02x}")
        }
    };
    let usable = words.iter().filter(|word| (1..=LONGEST_WORD).contains(&word.len()));
    usable.map(|word| format!("\"{}\"\n", word.bytes().map(escape).collect::<String>())).collect()
}

/// In a grammar of characters, the keywords and operators: each run of tokens in a rule.
fn literals(texts: &mut Texts) -> Vec<String> {
    let (cfg, mut literals) = (texts.plan().cfg.clone(), Vec::new());
    for (_, rule) in cfg.rules().filter(|_| cfg.lexicon().character_level) {
        for run in rule.body.split(|symbol| symbol.nonterminal().is_some()) {
            let tokens: Vec<_> = run.iter().filter_map(|symbol| symbol.terminal()).collect();
            literals.extend(texts.speller.plain(&tokens).map(str::to_owned));
        }
    }
    literals
}
