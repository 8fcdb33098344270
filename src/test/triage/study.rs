//! Shrinks one failure and learns its culprit, clear of the causes found so far.

use super::cause::{Cause, Study};
use super::example::Example;
use super::keyword::any_keyword;
use super::learn;
use super::probe::{Memory, Probe};
use super::reduce::{Failing, Goal, Shrunk, shrink};
use super::symptom::Symptom;
use crate::base::diagnostic::Result;
use crate::generate::Texts;
use crate::parser::oracle::Validity;
use crate::test::gist::gist;
use crate::test::subject::{Failure, Patience, Response};

/// The runs that shrinking one failure may take.
pub const SHRINK_RUNS: usize = 1500;

/// Shrinks a failure without letting it become one of the `barred` causes.
pub fn shrink_alike(
    failing: &Failing,
    symptom: &Symptom,
    barred: &[Cause],
    texts: &mut Texts,
    probe: &mut Probe<'_>,
) -> Result<Failing> {
    let example = probe.analyze(&failing.input);
    let error = example.error.as_ref().map(|error| error.signature());
    let fits = |own: &Example, memory: &mut Memory| {
        let is_alike = match failing.failure {
            Failure::AcceptsInvalid => own.error.as_ref().map(|error| error.signature()) == error,
            _ => failing.validity != Validity::Valid || own.validity == Validity::Valid,
        };
        is_alike && !barred.iter().any(|cause| cause.explains(own, symptom, memory))
    };
    let fails = |response: &Response, input: &[u8], validity| {
        response.failure(validity) == Some(failing.failure)
            && (failing.failure == Failure::AcceptsInvalid || gist(response, input) == symptom.gist)
    };
    smaller(failing, &Goal { runs: SHRINK_RUNS, fits: &fits, fails: &fails }, texts, probe)
}

/// A variant that holds one of the `others` fails by that, and shows nothing.
pub fn learn_from(
    shrunk: Failing,
    others: &[Cause],
    texts: &mut Texts,
    probe: &mut Probe<'_>,
) -> Result<Study> {
    let others: Vec<_> = others
        .iter()
        .filter(|other| other.has_culprits() && other.symptom.failure == shrunk.failure)
        .collect();
    let is_other = |own: &Example, memory: &mut Memory| {
        others.iter().any(|other| other.is_held_by(own, memory))
    };
    let culprits =
        briskly(shrunk.failure, probe, |probe| learn::culprits(&shrunk, &is_other, texts, probe))?;
    let example = probe.analyze(&shrunk.input);
    let wider = match shrunk.failure {
        Failure::AcceptsInvalid => any_keyword(&example, texts, probe)?,
        _ => None,
    };
    Ok(Study { example, shrunk, culprits, wider })
}

/// The simplest failure found that meets a goal.
pub fn smaller(
    failing: &Failing,
    goal: &Goal<'_>,
    texts: &mut Texts,
    probe: &mut Probe<'_>,
) -> Result<Failing> {
    let mut shrunk =
        briskly(failing.failure, probe, |probe| shrink(&failing.input, goal, texts, probe))?;
    // A parser that is only slow on the shrunk text does not hang on it.
    if let Some(Shrunk { input, response: Response::Hang, .. }) = &shrunk
        && probe.subject.run(input)? != Response::Hang
    {
        probe.forget_hangs();
        shrunk = shrink(&failing.input, goal, texts, probe)?;
    }
    let shrunk = shrunk.and_then(|own| Failing::new(own.input, own.validity, own.response));
    Ok(shrunk.unwrap_or_else(|| failing.clone()))
}

/// Does some work on a failure. Work on a hang meets many more, and cannot wait for each in full.
fn briskly<T>(
    failure: Failure,
    probe: &mut Probe<'_>,
    work: impl FnOnce(&mut Probe<'_>) -> T,
) -> T {
    probe.subject.set_patience(if failure == Failure::Hang {
        Patience::Short
    } else {
        Patience::Full
    });
    let result = work(probe);
    probe.subject.set_patience(Patience::Full);
    result
}
