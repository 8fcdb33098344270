//! What the unit tests share: grammars from text, random grammars, and a brute-force enumerator.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::base::choices::Rng;
use crate::base::id::IdVec;
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::grammar::{Cfg, Nonterminal, Symbol, Terminal};
use crate::lexer::Lexer;
use crate::notation::{self, Options};
use crate::parser::Tables;

pub type Sentences = BTreeSet<Vec<Terminal>>;

/// Reads a grammar in the notation that its content shows.
pub fn cfg(text: &str) -> Cfg {
    notation::read(&Source::new("test", text), &Options::default()).unwrap().cfg
}

pub fn tables(text: &str) -> Arc<Tables> {
    Arc::new(Tables::new(cfg(text), Limits::default()))
}

pub fn tokens(cfg: &Cfg, text: &str) -> Vec<Terminal> {
    let lexed = Lexer::new(cfg).lex(text);
    assert_eq!(lexed.error, None, "{text:?} does not lex");
    lexed.tokens
}

/// The name and text of each grammar under `grammars/`.
pub fn shipped() -> Vec<(String, String)> {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/grammars")).unwrap();
    let paths: BTreeSet<_> = folder.map(|entry| entry.unwrap().path()).collect();
    let read = |path: &std::path::PathBuf| {
        (
            path.file_name().unwrap().to_str().unwrap().to_owned(),
            std::fs::read_to_string(path).unwrap(),
        )
    };
    paths
        .iter()
        .filter(|path| path.extension().is_some_and(|ext| ext == "cfg" || ext == "y"))
        .map(read)
        .collect()
}

/// A small grammar in the textbook notation. Empty rules, cycles and useless rules are common.
pub fn random_grammar(seed: u64) -> String {
    crate::self_fuzz::draw_grammar(&mut Rng::for_case(0x6772_616d, seed))
}

/// Every sentence of up to `most` tokens, by applying the rules until nothing new appears.
pub fn brute_force(cfg: &Cfg, most: usize) -> Sentences {
    let mut yields =
        IdVec::<Nonterminal, Sentences>::filled(Sentences::new(), cfg.nonterminal_count());
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for (_, rule) in cfg.rules() {
            let mut strings = Sentences::from([Vec::new()]);
            for &symbol in &rule.body {
                let single = Sentences::from_iter(symbol.terminal().map(|token| vec![token]));
                let tails = if let Symbol::N(used) = symbol { &yields[used] } else { &single };
                let mut tails = Vec::from_iter(tails);
                tails.sort_by_key(|tail| tail.len());
                let mut longer = Vec::new();
                for start in &strings {
                    for tail in tails.iter().take_while(|tail| start.len() + tail.len() <= most) {
                        longer.push([&start[..], tail].concat());
                    }
                }
                strings = longer.into_iter().collect();
            }
            for string in strings {
                grew |= yields[rule.head].insert(string);
            }
        }
    }
    std::mem::take(&mut yields[cfg.start()])
}

/// The same as text, to compare grammars whose terminals have different ids.
pub fn brute_force_names(cfg: &Cfg, most: usize) -> BTreeSet<String> {
    let names = |tokens: &Vec<Terminal>| {
        tokens.iter().map(|&token| &*cfg[token].name).collect::<Vec<_>>().join(" ")
    };
    brute_force(cfg, most).iter().map(names).collect()
}

/// Every string of up to `most` of a grammar's terminals.
pub fn all_strings(cfg: &Cfg, most: usize) -> Vec<Vec<Terminal>> {
    let (mut strings, mut at) = (vec![Vec::new()], 0);
    while let Some(string) = strings.get(at).filter(|string| string.len() < most).cloned() {
        strings.extend(cfg.alphabet().map(|token| [&string[..], &[token]].concat()));
        at += 1;
    }
    strings
}
