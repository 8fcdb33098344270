//! Holds a function to a grammar, in an ordinary test.

use std::fmt;
use std::path::PathBuf;

use super::grammar::Grammar;
use crate::base::budget::Budget;
use crate::base::diagnostic::Error;
use crate::base::wording::{count, thousands};
use crate::test::{Campaign, Closure, Failure, Options, Outcome, Response, Shortfall, Stop, known};

impl Grammar {
    /// Runs a parser on 5,000 valid and invalid texts. `accepts` tells whether it accepts one.
    ///
    /// The differences in the grammar's `known` folder are passed over: see [`Test::corpus`].
    ///
    /// ```
    /// let grammar: sentential::Grammar = "S -> num \n %token num /[0-9]+/ \n %skip none".parse()?;
    /// grammar.assert_parser(|text| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit()));
    /// # Ok::<(), sentential::Error>(())
    /// ```
    ///
    /// # Panics
    ///
    /// With the smallest inputs found, if the parser panics or disagrees with the grammar. Also
    /// if nothing could be checked.
    #[track_caller]
    pub fn assert_parser(&self, accepts: impl FnMut(&str) -> bool) {
        match self.test().run(accepts) {
            Ok(report) => {
                assert!(report.findings().is_empty() && report.unexplained() == 0, "{report}");
                if !report.no_longer_known().is_empty() {
                    eprintln!("{report}");
                }
            }
            Err(error) => panic!("{error}"),
        }
    }

    /// The same check with options, which gives its findings and does not panic.
    pub fn test(&self) -> Test {
        Test {
            grammar: self.clone(),
            budget: Budget::default(),
            max_length: None,
            corpus: None,
            min_rules: None,
        }
    }
}

/// A check of a parser against a grammar.
///
/// ```
/// use sentential::{Failure, Grammar};
///
/// let grammar: Grammar = "S -> num \n %token num /[0-9]+/ \n %skip none".parse()?;
/// let report = grammar.test().cases(1000).seed(3).run(|text| text.parse::<u128>().is_ok())?;
/// let lax = report.findings().iter().find(|finding| finding.failure() == Failure::AcceptsInvalid);
/// assert_eq!(lax.unwrap().text(), "+0");
/// # Ok::<(), sentential::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Test {
    grammar: Grammar,
    budget: Budget,
    max_length: Option<usize>,
    corpus: Option<PathBuf>,
    min_rules: Option<f64>,
}

impl Test {
    /// Sets the number of different texts to run.
    pub fn cases(self, cases: usize) -> Self {
        Self { budget: Budget { cases: Some(cases), ..self.budget }, ..self }
    }

    /// Sets the seed, which is 0 by default.
    pub fn seed(self, seed: u64) -> Self {
        Self { budget: Budget { seed, ..self.budget }, ..self }
    }

    /// Sets the most tokens in a case, which bounds its nesting too. The shortest sentence always fits.
    pub fn max_length(self, tokens: usize) -> Self {
        Self { max_length: Some(tokens), ..self }
    }

    /// Sets the corpus, in which `<grammar's file name without its extension>/known/` holds the
    /// differences that are meant, one input a file. The default is the folder that the variable
    /// `SENTENTIAL_CORPUS` names, or else `corpus`, as for `sentential test`.
    pub fn corpus(self, folder: impl Into<PathBuf>) -> Self {
        Self { corpus: Some(folder.into()), ..self }
    }

    /// Sets the percentage of the rules that accepted cases have to use. Without it, half of the
    /// rules must have a spelling.
    pub fn min_rules(self, percent: f64) -> Self {
        Self { min_rules: Some(percent), ..self }
    }

    /// Runs a parser on this thread. A panic is caught, but a hang or a stack overflow is not.
    ///
    /// # Errors
    ///
    /// If the grammar gives no text, if no case ran, if the parser rejects everything, or if
    /// nothing was found and too few of the rules were reached.
    pub fn run(&self, mut accepts: impl FnMut(&str) -> bool) -> Result<Report, Error> {
        let mut texts = self.grammar.texts()?.clone();
        let mut parser = Closure::new(|text: &str| Response::of_verdict(accepts(text)));
        texts.most = self.max_length.unwrap_or(texts.most).max(texts.plan().shortest_length());
        let folder = self.grammar.known_folder(self.corpus.as_deref());
        let mut known = known::load(&folder, self.grammar.tables().limits())?;
        known.retain(|own| !own.is_fatal());
        let options = Options { budget: self.budget, known: &known, ..Options::default() };
        let outcome = Campaign::new(&mut texts, &mut parser, options).run();
        self.check_enough_ran(&outcome)?;
        let finding = |found: &crate::test::Finding| Finding {
            failure: found.smallest.failure,
            text: String::from_utf8_lossy(&found.smallest.input).into_owned(),
            message: found.smallest.response.message().to_owned(),
            cases: found.cases,
        };
        let gone = known.iter().zip(&outcome.known).filter(|(_, cases)| cases.is_none());
        Ok(Report {
            grammar: self.grammar.name().to_owned(),
            valid: outcome.counts.valid,
            invalid: outcome.counts.invalid,
            findings: outcome.findings.iter().map(finding).collect(),
            known: outcome.known_failures(),
            unexplained: outcome.unexplained,
            gone: gone.map(|(known, _)| known.path.clone()).collect(),
            rules: (outcome.rules.accepted, outcome.rules.all),
        })
    }

    fn check_enough_ran(&self, outcome: &Outcome) -> Result<(), Error> {
        let (counts, rules) = (&outcome.counts, &outcome.rules);
        let all = count(rules.all, "rule");
        let message = match (&outcome.stop, rules.shortfall(self.min_rules)) {
            (Stop::Trouble(error), _) => return Err(error.clone()),
            (Stop::RejectsEverything(input, _), _) => {
                let sentences = count(counts.valid, "sentence");
                let example = String::from_utf8_lossy(input);
                format!(
                    "the parser rejects everything: it accepted none of {sentences}, such as {example:?}"
                )
            }
            _ if counts.cases() == 0 => "nothing was checked: no case ran".to_owned(),
            _ if outcome.has_failed() => return Ok(()),
            (_, Some(Shortfall::MostlyUnspelled)) => {
                format!("too little was checked: only {} of {all} can be spelled", rules.spellable)
            }
            (_, Some(Shortfall::UnderFloor(floor))) => {
                format!(
                    "too little was checked: accepted cases used {} of {all}, under {floor}%",
                    rules.accepted
                )
            }
            (_, None) => return Ok(()),
        };
        Err(Error::new(message))
    }
}

/// What a [`Test`] found. `Display` gives it for people.
#[derive(Clone, Debug)]
#[must_use = "a report may hold findings"]
pub struct Report {
    grammar: String,
    valid: usize,
    invalid: usize,
    findings: Vec<Finding>,
    known: usize,
    unexplained: usize,
    gone: Vec<PathBuf>,
    /// The rules that accepted cases used, and all that a sentence can use.
    rules: (usize, usize),
}

impl Report {
    /// The number of sentences that ran.
    pub fn valid(&self) -> usize {
        self.valid
    }

    /// The number of invalid texts that ran.
    pub fn invalid(&self) -> usize {
        self.invalid
    }

    /// One finding for each cause that could be told apart. None if the parser passed.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// The number of failures that a known difference explains.
    pub fn known(&self) -> usize {
        self.known
    }

    /// The number of failures that were not shrunk, because there were too many.
    pub fn unexplained(&self) -> usize {
        self.unexplained
    }

    /// The files of the known differences that no longer happen.
    pub fn no_longer_known(&self) -> &[PathBuf] {
        &self.gone
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (valid, invalid) = (thousands(self.valid), thousands(self.invalid));
        write!(
            f,
            "{} against {} in {valid} valid and {invalid} invalid cases",
            count(self.findings.len(), "finding"),
            self.grammar
        )?;
        write!(
            f,
            "; accepted cases used {} of {}",
            thousands(self.rules.0),
            count(self.rules.1, "rule")
        )?;
        for (number, word) in [(self.known, "known"), (self.unexplained, "unexplained")] {
            if number > 0 {
                write!(f, "; {} {word}", thousands(number))?;
            }
        }
        for finding in &self.findings {
            write!(f, "\n  {finding}")?;
        }
        self.gone.iter().try_for_each(|path| write!(f, "\n  no longer happens: {}", path.display()))
    }
}

/// A shrunk input on which a parser is wrong.
#[derive(Clone, Debug)]
pub struct Finding {
    failure: Failure,
    text: String,
    message: String,
    cases: usize,
}

impl Finding {
    /// What the parser does wrong.
    pub fn failure(&self) -> Failure {
        self.failure
    }

    /// The input.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The number of failures that have its cause.
    pub fn cases(&self) -> usize {
        self.cases
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {:?}", self.failure, self.text)?;
        self.message.lines().try_for_each(|line| write!(f, " {line}"))
    }
}
