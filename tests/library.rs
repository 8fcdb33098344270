//! The public API, used as another crate would use it.

use crate::common::json;
use sentential::{Failure, Grammar, Kind, Limits, Lookahead, Validity};

fn json_grammar() -> Grammar {
    Grammar::load(concat!(env!("CARGO_MANIFEST_DIR"), "/grammars/json.cfg")).unwrap()
}

#[test]
fn each_planted_fault_is_found_and_shrunk() {
    let grammar = json_grammar();
    for (fault, least) in json::faults() {
        let right = grammar.validity(&least) == Validity::Valid;
        assert_ne!(
            std::panic::catch_unwind(|| json::accepts(&least, Some(fault))).ok(),
            Some(right),
            "{fault:?}"
        );
        for seed in 0..3 {
            let report = grammar
                .test()
                .cases(5000)
                .seed(seed)
                .run(|text| json::accepts(text, Some(fault)))
                .unwrap();
            let shortest =
                report.findings().iter().map(|finding| finding.text().chars().count()).min();
            assert!(
                shortest.is_some_and(|length| length <= least.chars().count() + 2),
                "{fault:?}, seed {seed}: {report}"
            );
            assert!(report.findings().len() <= 3, "{fault:?}, seed {seed}: {report}");
        }
    }
}

#[test]
fn the_sound_parser_gives_no_finding() {
    let report = json_grammar().test().cases(20_000).run(|text| json::accepts(text, None)).unwrap();
    assert!(
        report.findings().is_empty() && report.valid() > 5000 && report.invalid() > 5000,
        "{report}"
    );
}

#[test]
fn a_common_fault_does_not_hide_a_rare_one() {
    let both = |text: &str| {
        json::accepts(text, Some(json::Fault::NoCarriageReturn))
            && json::accepts(text, Some(json::Fault::NoSlashEscape))
    };
    let report = json_grammar().test().run(both).unwrap();
    let texts: Vec<_> = report
        .findings()
        .iter()
        .map(|finding| (finding.failure(), finding.text().replace("\r0", "0\r")))
        .collect();
    assert_eq!(
        texts,
        [(Failure::RejectsValid, "0\r".into()), (Failure::RejectsValid, "\"\\/\"".into())]
    );
}

#[test]
#[should_panic(expected = "accepts-invalid: \"[0,]\"")]
fn assert_parser_panics_with_the_smallest_input() {
    json_grammar().assert_parser(|text| json::accepts(text, Some(json::Fault::TrailingComma)));
}

#[test]
fn checking_nothing_is_an_error() {
    let error =
        |result: Result<sentential::Report, sentential::Error>| result.unwrap_err().to_string();
    assert!(error(json_grammar().test().run(|_| false)).contains("rejects everything"));
    assert!(error(json_grammar().test().cases(0).run(|_| true)).contains("nothing was checked"));
    assert!(error("S -> S".parse::<Grammar>().unwrap().test().run(|_| true)).contains("empty"));
}

#[test]
fn a_sentence_that_nonassoc_refuses_gets_no_verdict() {
    let grammar: Grammar = "%nonassoc <\nE -> E < E | n".parse().unwrap();
    assert_eq!(
        ["n < n", "n < n < n", "n <"].map(|text| grammar.validity(text)),
        [Validity::Valid, Validity::Unsure, Validity::Invalid]
    );
}

#[test]
fn lookahead_is_that_of_the_full_test() {
    for (text, answer) in [
        ("S -> a S | b", Lookahead::Least(1)),
        // LL(2), but not strong LL(2).
        ("S -> a A a a | b A b a\nA -> b | ε", Lookahead::Least(2)),
        ("S -> a a b | a a c", Lookahead::Least(3)),
        ("S -> a a a b | a a a c", Lookahead::MoreThanThree),
        ("S -> S a | b", Lookahead::MoreThanThree),
        ("S -> A | B\nA -> a\nB -> a", Lookahead::MoreThanThree),
    ] {
        assert_eq!(text.parse::<Grammar>().unwrap().lookahead(), answer, "{text}");
    }
}

#[test]
fn errors_carry_their_lines_and_limits_can_be_set() {
    let error = Grammar::reader().read("bad.cfg", "S -> a\nT b\n%lefft +").unwrap_err();
    let places: Vec<_> =
        error.diagnostics().iter().map(|error| (error.file(), error.line())).collect();
    assert_eq!(places, [(Some("bad.cfg"), Some(2)), (Some("bad.cfg"), Some(3))]);
    let mut limits = Limits::default();
    limits.states = 2;
    let grammar = Grammar::reader().limits(limits).read("g.cfg", "S -> a b c").unwrap();
    assert_eq!(grammar.is_in_class(Kind::Slr), None);
    assert!(json_grammar().earley().first_error(&grammar.tokens("a")).is_err());
}

#[cfg(feature = "arbitrary")]
#[test]
fn arbitrary_bytes_give_valid_and_invalid_texts() {
    let (grammar, mut seen) = (json_grammar(), std::collections::BTreeSet::new());
    for seed in 0..300u32 {
        let bytes: Vec<u8> = (0..seed)
            .map(|at| (at.wrapping_add(seed).wrapping_mul(2_654_435_761) >> 13) as u8)
            .collect();
        let valid = grammar.arbitrary_valid(&mut arbitrary::Unstructured::new(&bytes)).unwrap();
        let invalid = grammar.arbitrary_invalid(&mut arbitrary::Unstructured::new(&bytes)).unwrap();
        assert!(
            json::accepts(&valid, None) && !json::accepts(&invalid, None),
            "{valid:?} {invalid:?}"
        );
        seen.insert(valid);
    }
    assert!(seen.len() > 100);
}

#[cfg(feature = "proptest")]
#[test]
fn proptest_shrinks_on_the_derivation() {
    use proptest::test_runner::{Config, TestError, TestRunner};
    let runner = || {
        TestRunner::new_with_rng(
            Config { cases: 5000, failure_persistence: None, ..Config::default() },
            proptest::test_runner::TestRng::deterministic_rng(Default::default()),
        )
    };
    let outcome = runner().run(&json_grammar().valid_strategy().unwrap(), |text| {
        proptest::prop_assert!(json::accepts(&text, Some(json::Fault::NoCapitalE)));
        Ok(())
    });
    assert!(matches!(&outcome, Err(TestError::Fail(_, text)) if text == "0E0"), "{outcome:?}");
    let outcome = runner().run(&json_grammar().invalid_strategy().unwrap(), |text| {
        proptest::prop_assert!(!json::accepts(&text, Some(json::Fault::TrailingComma)));
        Ok(())
    });
    assert!(matches!(&outcome, Err(TestError::Fail(_, text)) if text == "[0,]"), "{outcome:?}");
}

/// What `fuzz_grammar!` hands to libFuzzer, without libFuzzer.
#[test]
fn the_mutator_keeps_its_bounds_and_its_verdicts_are_right() {
    let (target, mut valid) = (fuzz_target(&corpus_knowing(&[])), 0);
    let (mut corpus, mut data) = (
        vec![b"{\"seed\": [1.50, null]}".to_vec(), b"[1 2".to_vec(), vec![0xff], Vec::new()],
        vec![0; 200],
    );
    for seed in 0..20_000u32 {
        let input = corpus[seed as usize % corpus.len()].clone();
        data[..input.len()].copy_from_slice(&input);
        let most = if seed % 7 == 0 { input.len().saturating_sub(1) } else { data.len() };
        let size = match seed % 3 {
            0 => target.cross(
                &input,
                &corpus[seed as usize / 3 % corpus.len()],
                &mut data[..most],
                seed,
                |_, size, _| size,
            ),
            _ => target.mutate(&mut data, input.len(), most, seed, |_, size, _| size),
        };
        assert!(size <= most);
        target.run(&data[..size], &mut |input| {
            assert_eq!(input.is_valid(), json::accepts(input.text(), None), "{input:?}");
            valid += usize::from(input.is_valid());
        });
        if seed % 100 == 1 {
            corpus.push(data[..size].to_vec());
        }
    }
    assert!((4000..16_000).contains(&valid), "{valid}");
}

#[test]
fn a_rejection_does_not_shrink_to_words_that_run_together() {
    let grammar: sentential::Grammar = "S -> say L\nL -> yes | yes L".parse().unwrap();
    let accepts = |text: &str| {
        let words: Vec<_> = text.split_ascii_whitespace().collect();
        matches!(words[..], ["say", "yes"] | ["say", "yes", "yes"])
    };
    let report = grammar.test().cases(300).run(accepts).unwrap();
    let texts: Vec<_> = report.findings().iter().map(|finding| finding.text()).collect();
    assert!(texts.contains(&"say yes yes yes"), "{report}");
}

/// A corpus in which the JSON grammar has these known differences.
fn corpus_knowing(texts: &[&str]) -> tempfile::TempDir {
    let corpus = tempfile::tempdir().unwrap();
    std::fs::create_dir_all(corpus.path().join("json/known")).unwrap();
    for (at, text) in texts.iter().enumerate() {
        std::fs::write(corpus.path().join(format!("json/known/{at}.txt")), text).unwrap();
    }
    corpus
}

fn fuzz_target(corpus: &tempfile::TempDir) -> sentential::__private::FuzzTarget {
    sentential::__private::FuzzTarget::new(&json_grammar(), corpus.path()).unwrap()
}

fn accepts_with(text: &str, faults: &[json::Fault]) -> bool {
    let sound = json::accepts(text, None);
    sound != faults.iter().any(|&fault| json::accepts(text, Some(fault)) != sound)
}

#[test]
fn a_test_passes_over_the_known_differences_and_names_those_that_are_gone() {
    use json::Fault::{NoCapitalE, NoSlashEscape, TrailingComma};
    let corpus = corpus_knowing(&["1E5", "[1,]", "00"]);
    let test = json_grammar().test().corpus(corpus.path());
    let report =
        test.run(|text| accepts_with(text, &[NoCapitalE, TrailingComma, NoSlashEscape])).unwrap();
    let texts: Vec<_> = report.findings().iter().map(|finding| finding.text()).collect();
    assert_eq!((texts, report.known() > 100), (vec!["\"\\/\""], true), "{report}");
    assert_eq!(report.no_longer_known(), [corpus.path().join("json/known/2.txt")]);
    let too_few =
        json_grammar().test().cases(4).min_rules(100.0).run(|text| json::accepts(text, None));
    assert!(too_few.unwrap_err().to_string().contains("too little was checked"));
}

#[test]
fn a_fuzz_target_passes_over_the_known_differences() {
    use json::Fault::{Neighbours, NoCapitalE, NoSlashEscape, TrailingComma};
    let corpus = corpus_knowing(&["1E5", "[1,]", "[[],{}]"]);
    let target = fuzz_target(&corpus);
    // The macro keeps the target in a static.
    let _: &(dyn Send + Sync) = &target;
    let outcome = |text: &str| {
        let faults = [NoCapitalE, TrailingComma, Neighbours, NoSlashEscape];
        let run = || {
            target.run(text.as_bytes(), &mut |input| {
                input.assert_agrees(accepts_with(input.text(), &faults))
            })
        };
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(run)).ok()
    };
    for (text, kept) in [
        ("[1e5]", Some(true)),
        ("{\"a\": -2.5E+3}", Some(false)),
        ("[[true, \"x\" , ]]", Some(false)),
        ("{\"a\": [1, [], {}]}", Some(false)),
        ("\"\\/\"", None),
        ("[1E5, \"\\/\"]", None),
    ] {
        assert_eq!(outcome(text), kept, "{text}");
    }
}

#[test]
fn the_mutator_nests_deeply_unless_that_is_known_to_be_fatal() {
    let deepest = |corpus: &tempfile::TempDir| {
        let (target, mut data, mut deepest) = (fuzz_target(corpus), [0; 1000], 0);
        for seed in 0..5000 {
            data[..5].copy_from_slice(b"[[1]]");
            let size = target.mutate(&mut data, 5, 1000, seed, |_, size, _| size);
            deepest = deepest.max(data[..size].iter().filter(|&&byte| byte == b'[').count());
        }
        deepest
    };
    let (corpus, fatal) = (corpus_knowing(&[]), "[".repeat(100));
    assert!(deepest(&corpus) > 490);
    std::fs::write(corpus.path().join("json/known/crash-fatal-deep.txt"), &fatal).unwrap();
    assert!(deepest(&corpus) < 50);
    assert!(!fuzz_target(&corpus).run(fatal.as_bytes(), &mut |_| panic!("it ran")));
    let survives = |text: &str| {
        assert_ne!(text, fatal);
        json::accepts(text, None)
    };
    let report = json_grammar().test().cases(50).corpus(corpus.path()).run(survives).unwrap();
    assert_eq!((report.findings().len(), report.no_longer_known().len()), (0, 0));
}

#[test]
fn a_tree_has_the_written_rules_and_their_bytes() {
    fn outline(node: sentential::Node<'_>) -> String {
        let children: Vec<_> = node.children().map(outline).collect();
        match node.is_token() {
            true => node.text().to_owned(),
            false => format!("{}{:?}({})", node.name(), node.range(), children.join(" ")),
        }
    }
    let antlr = "grammar G; s: e (',' e)* EOF; e: <assoc=right> e '^' e | 'n';";
    for (grammar, text, expected) in [
        (
            "E -> E - E | n \n %left -",
            "n-n-n",
            Some(("E0..5(E0..3(E0..1(n) - E2..3(n)) - E4..5(n))", true)),
        ),
        ("E -> E - E | n", "n-n", Some(("E0..3(E0..1(n) - E2..3(n))", true))),
        ("E -> E - E | n", "n-n-n", Some(("E0..5(E0..1(n) - E2..5(E2..3(n) - E4..5(n)))", false))),
        ("E -> E < E | n \n %nonassoc <", "n<n<n", None),
        (
            "S -> é T \n T -> A b A \n A -> ε",
            " é  b ",
            Some(("S1..6(é T5..6(A5..5() b A6..6()))", true)),
        ),
        ("S -> a", "a a", None),
        (antlr, "n,n^n", Some(("s0..5(e0..1(n) , e2..5(e2..3(n) ^ e4..5(n)))", true))),
    ] {
        let tree = grammar.parse::<sentential::Grammar>().unwrap().tree(text);
        let found = tree.map(|tree| (outline(tree.root()), tree.is_settled()));
        assert_eq!(
            found.as_ref().map(|(tree, settled)| (tree.as_str(), *settled)),
            expected,
            "{text}"
        );
    }
    let mut roots = Vec::new();
    for text in [" [1] ", "[1"] {
        fuzz_target(&corpus_knowing(&[])).run(text.as_bytes(), &mut |input| {
            roots.push(input.tree().map(|tree| tree.root().range()));
        });
    }
    assert_eq!(roots, [Some(1..4), None]);
}
