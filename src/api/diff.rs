//! What a change to a grammar did to its language.

use std::fmt;

use super::grammar::Grammar;
use crate::base::diagnostic::Error;
use crate::base::wording::printable;
use crate::diff::{self, Both, Evidence, Side, Verdict, Witness};

impl Grammar {
    /// Compares this grammar with a newer one, as `sentential diff` does.
    ///
    /// ```
    /// use sentential::{DiffVerdict, Evidence, Grammar};
    ///
    /// let old: Grammar = "List -> item | List , item".parse()?;
    /// let new: Grammar = "List -> item | List , item | List ; item".parse()?;
    /// let diff = old.diff(&new)?;
    /// assert!(diff.is_backward_compatible(), "{diff}");
    /// assert_eq!(diff.verdict(), DiffVerdict::Different);
    /// assert_eq!(diff.loss_evidence(), Evidence::NoneProved);
    /// assert_eq!(diff.gains()[0].text(), "item ; item");
    /// # Ok::<(), sentential::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the two cannot be compared at all, or a limit is reached.
    pub fn diff(&self, new: &Grammar) -> Result<Diff, Error> {
        let comparison = diff::compare(self.tables(), new.tables(), &diff::Options::default())?;
        Ok(Diff {
            verdict: comparison.verdict,
            changes: Both::each(|side| comparison.only_in(side).map(Change::new).collect()),
            evidence: comparison.evidence,
            may_lose: comparison.has_doubts(Side::Old),
            regrouped: comparison.regrouping.map(|regrouping| regrouping.sentence.text),
            undecided: comparison.doubts.into_iter().map(|doubt| doubt.what).collect(),
        })
    }
}

/// The result of [`Grammar::diff`]. It prints as a short report.
#[derive(Clone, Debug)]
#[must_use]
pub struct Diff {
    verdict: Verdict,
    changes: Both<Vec<Change>>,
    evidence: Both<Evidence>,
    may_lose: bool,
    regrouped: Option<String>,
    undecided: Vec<String>,
}

impl Diff {
    /// What the comparison comes to.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// Whether nothing was found to differ, and nothing is undecided. Only
    /// [`Equivalent`](Verdict::Equivalent) is a proof.
    pub fn is_same(&self) -> bool {
        matches!(self.verdict, Verdict::Equivalent | Verdict::SameUpTo)
    }

    /// Whether nothing was found to be lost or regrouped, and no loss is undecided.
    /// [`loss_evidence`](Self::loss_evidence) tells whether that is proved.
    pub fn is_backward_compatible(&self) -> bool {
        self.losses().is_empty() && self.regrouped.is_none() && !self.may_lose
    }

    /// Each separate change after which only the old grammar accepts some text.
    pub fn losses(&self) -> &[Change] {
        &self.changes.old
    }

    /// Each separate change after which only the new grammar accepts some text.
    pub fn gains(&self) -> &[Change] {
        &self.changes.new
    }

    /// Whether losses were found, proved absent, or only not found.
    pub fn loss_evidence(&self) -> Evidence {
        self.evidence.old
    }

    /// The same for gains.
    pub fn gain_evidence(&self) -> Evidence {
        self.evidence.new
    }

    /// A text that both accept, and that precedence groups differently.
    pub fn regrouped(&self) -> Option<&str> {
        self.regrouped.as_deref()
    }

    /// What changed and could not be compared, in words.
    pub fn undecided(&self) -> &[String] {
        &self.undecided
    }
}

impl fmt::Display for Diff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (losses, gains) = (self.evidence.old.key(), self.evidence.new.key());
        write!(f, "{} (losses: {losses}, gains: {gains})", self.verdict.key())?;
        for (what, changes) in [("lost", self.losses()), ("gained", self.gains())] {
            for change in changes {
                let names = if change.has_token_names { " (with token names)" } else { "" };
                write!(f, "\n{what}: {:?}{names}", change.text)?;
                change.rules.iter().try_for_each(|rule| write!(f, "\n  {rule}"))?;
            }
        }
        if let Some(text) = &self.regrouped {
            write!(f, "\nregrouped: {text:?}")?;
        }
        self.undecided.iter().try_for_each(|what| write!(f, "\nundecided: {}", printable(what)))
    }
}

/// A text that only one of two grammars accepts.
#[derive(Clone, Debug)]
pub struct Change {
    text: String,
    has_token_names: bool,
    start: Option<String>,
    rules: Vec<String>,
}

impl Change {
    fn new(witness: &Witness) -> Self {
        Self {
            text: witness.sentence.text.clone(),
            has_token_names: witness.sentence.has_names,
            start: witness.grammars.start.clone(),
            rules: witness.citations().iter().map(|it| it.line(it.side.name())).collect(),
        }
    }

    /// The shortest text found for this change.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether the text holds the names of tokens that have no spelling, and so is no real input.
    pub fn has_token_names(&self) -> bool {
        self.has_token_names
    }

    /// The start symbol from which the text is parsed, if the grammar has several and it is not the
    /// first.
    pub fn start(&self) -> Option<&str> {
        self.start.as_deref()
    }

    /// The rules that make the difference, each as `- FILE:LINE: RULE` for the old grammar or with
    /// `+` for the new.
    pub fn rules(&self) -> &[String] {
        &self.rules
    }
}
