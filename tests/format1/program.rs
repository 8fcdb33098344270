//! A program that was written against the first release, and uses each of its public items.
//! It is never edited: if it stops compiling, the library has broken a promise.

use sentential::{
    Cases, Diagnostic, Error, Failure, Finding, FuzzInput, Grammar, ItemSet, Kind, Language,
    Limits, Lookahead, Notation, Parser, Reader, Report, Severity, SyntaxError, Table, Test,
    Tokens, Validity,
};

const SUMS: &str = "E -> T X\nX -> + T X | ε\nT -> n | ( E )\n%skip none";

fn sums() -> Grammar {
    SUMS.parse().unwrap()
}

#[test]
fn reading() {
    let mut limits = Limits::default();
    let Limits { file_size, rules, nesting, repeat, states, lr1_states, sentence, steps, .. } =
        limits;
    assert!(
        [file_size, rules, nesting, repeat, states, lr1_states, sentence, steps]
            .iter()
            .all(|&n| n > 0)
    );
    limits.rules = 50;
    let reader: Reader = Grammar::reader().notation(Notation::Textbook).start("T").limits(limits);
    let grammar = reader.clone().lexicon("%token n /[0-9]+/").read("sums", SUMS).unwrap();
    assert_eq!(
        ["(1+22)", "1+2"].map(|text| grammar.validity(text)),
        [Validity::Valid, Validity::Invalid]
    );
    assert!(reader.lexicon_file("no such file").load("nor this").is_err());
    for notation in
        [Notation::Yacc, Notation::Abnf, Notation::Ebnf, Notation::Antlr, Notation::Jflap]
    {
        assert!(Grammar::reader().notation(notation).read("empty", "").is_err());
    }

    let unreachable: Grammar = "S -> a\nB -> b".parse().unwrap();
    let warning: &Diagnostic = &unreachable.warnings()[0];
    assert_eq!((warning.severity(), warning.line()), (Severity::Warning, Some(2)));
    assert!(warning.file().is_some() && warning.message().contains('B'));
    let error: Error = Grammar::load("no such file").unwrap_err();
    assert_eq!(error.diagnostics()[0].severity(), Severity::Error);
    let _: Box<dyn std::error::Error + Send + Sync> = Box::new(error);
}

#[test]
fn sets_and_tables() {
    let grammar = sums();
    assert_eq!(grammar.nonterminals(), ["E", "X", "T"]);
    assert_eq!(grammar.is_nullable("X"), Some(true));
    assert_eq!(
        (grammar.first("E"), grammar.follow("X")),
        (Some(vec!["n", "("]), Some(vec![")", "$"]))
    );
    let kinds = [Kind::Ll1, Kind::Lr0, Kind::Slr, Kind::Lalr, Kind::Lr1];
    assert_eq!(
        kinds.map(|kind| grammar.is_in_class(kind).unwrap()),
        [true, false, true, true, true]
    );
    assert_eq!(grammar.lookahead(), Lookahead::Least(1));

    let sets: Vec<ItemSet> = grammar.item_sets(Kind::Lr0).unwrap();
    assert_eq!((sets.len(), sets[0].kernel().len(), sets[0].closure().len()), (11, 1, 3));
    assert_eq!(
        (&sets[0].transitions()[0], sets[1].prefix()),
        (&("E".to_owned(), 1), &["E".to_owned()][..])
    );
    let table: Table = grammar.table(Kind::Slr).unwrap();
    assert_eq!((table.rows().count(), table.columns().count()), (11, 8));
    assert_eq!((table.cell("0", "'n'"), table.cell("1", "$")), (Some("s3"), Some("acc")));
    assert!(grammar.compact_table(Kind::Slr).unwrap().rows().count() < 11);
    for (language, word) in
        [(Language::C, "void"), (Language::Python, "def "), (Language::Rust, "fn ")]
    {
        assert!(grammar.recursive_descent(language).unwrap().contains(word));
    }
}

#[test]
fn parsing() {
    let grammar = sums();
    let tokens: Tokens = grammar.tokens("n+)");
    assert!(tokens.names().eq(["n", "+", ")"]));
    let parsers: [Parser; 2] = [grammar.parser(Kind::Lalr).unwrap(), grammar.earley()];
    for mut parser in parsers {
        let error: SyntaxError = parser.first_error(&tokens).unwrap().unwrap();
        assert_eq!((error.position(), error.offset(), error.expected().len()), (2, 2, 2));
    }
}

#[test]
fn testing() {
    let grammar = sums();
    let is_valid = |text: &str| grammar.validity(text) == Validity::Valid;
    let mut cases: Cases = grammar.cases(1).unwrap();
    assert!(is_valid(&cases.valid().unwrap()) && !is_valid(&cases.invalid().unwrap()));
    grammar.assert_parser(is_valid);

    let test: Test = grammar.test().cases(200).seed(1).max_length(20);
    let report: Report = test.run(|text| is_valid(text) && !text.contains('+')).unwrap();
    assert!(report.valid() > 0 && report.invalid() > 0);
    let finding: &Finding = &report.findings()[0];
    assert_eq!((finding.failure(), finding.text()), (Failure::RejectsValid, "n+n"));

    // Only a fuzz target is given an input, so this just has to compile.
    let _ = |input: &FuzzInput<'_>| {
        let _: (&str, Validity) = (input.text(), input.validity());
        input.assert_agrees(input.is_valid());
    };
}

#[cfg(all(feature = "arbitrary", feature = "proptest"))]
#[test]
fn adapters() {
    use proptest::strategy::{Strategy, ValueTree};
    let grammar = sums();
    let mut bytes = arbitrary::Unstructured::new(&[7; 64]);
    let mut runner = proptest::test_runner::TestRunner::deterministic();
    let valid = [
        grammar.arbitrary_valid(&mut bytes).unwrap(),
        grammar.valid_strategy().unwrap().new_tree(&mut runner).unwrap().current(),
    ];
    assert!(valid.iter().all(|text| grammar.validity(text) == Validity::Valid));
    let mut invalid =
        vec![grammar.invalid_strategy().unwrap().new_tree(&mut runner).unwrap().current()];
    invalid.extend(grammar.arbitrary_invalid(&mut bytes));
    assert!(invalid.iter().all(|text| grammar.validity(text) == Validity::Invalid));
}
