//! Holds a function to a grammar, in an ordinary test.

use std::fmt;

use super::Grammar;
use crate::base::budget::Budget;
use crate::base::diagnostic::Error;
use crate::base::words::{count, thousands};
use crate::test::{Campaign, Closure, Failure, Options, Stop};

impl Grammar {
    /// Runs a parser on 5,000 valid and invalid texts. `accepts` tells whether it accepts one.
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
            Ok(report) => assert!(report.findings().is_empty(), "{report}"),
            Err(error) => panic!("{error}"),
        }
    }

    /// The same check with options, which gives its findings and does not panic.
    pub fn test(&self) -> Test {
        Test { grammar: self.clone(), budget: Budget::default(), max_length: None }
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

    /// Runs a parser on this thread. A panic is caught, but a hang or a stack overflow is not.
    ///
    /// # Errors
    ///
    /// If the grammar gives no text, if no case ran, or if the parser rejects everything.
    pub fn run(&self, accepts: impl FnMut(&str) -> bool) -> Result<Report, Error> {
        let (mut texts, mut parser) = (self.grammar.texts()?.clone(), Closure::new(accepts));
        texts.most = self.max_length.unwrap_or(texts.most).max(texts.plan().shortest_length());
        let mut campaign = Campaign::new(&mut texts, &mut parser);
        let (stop, counts) = (
            campaign.run(&Options { budget: self.budget, ..Options::default() })?,
            campaign.counts,
        );
        if let Stop::RejectsEverything(input, _) = stop {
            let (sentences, example) =
                (count(counts.valid, "sentence"), String::from_utf8_lossy(&input));
            return Err(Error::new(format!(
                "the parser rejects everything: it accepted none of {sentences}, such as {example:?}"
            )));
        }
        if counts.valid + counts.invalid == 0 {
            return Err(Error::new("nothing was checked: no case ran"));
        }
        let finding = |found: &crate::test::Finding| Finding {
            failure: found.failure,
            text: String::from_utf8_lossy(&found.input).into_owned(),
            message: found.response.message().to_owned(),
        };
        Ok(Report {
            grammar: self.grammar.name().to_owned(),
            valid: counts.valid,
            invalid: counts.invalid,
            findings: campaign.findings.iter().map(finding).collect(),
        })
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
        self.findings.iter().try_for_each(|finding| write!(f, "\n  {finding}"))
    }
}

/// A shrunk input on which a parser is wrong.
#[derive(Clone, Debug)]
pub struct Finding {
    failure: Failure,
    text: String,
    message: String,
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
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {:?}", self.failure, self.text)?;
        self.message.lines().try_for_each(|line| write!(f, " {line}"))
    }
}
