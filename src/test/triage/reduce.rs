//! Shrinks a failure against the parser, with its cause held fixed.

use super::example::Example;
use super::probe::{Memory, Probe};
use crate::base::diagnostic::Result;
use crate::generate::Texts;
use crate::parser::oracle::Validity;
use crate::shrink::shrink_bytes;
#[cfg(feature = "cli")]
use crate::test::subject::Subject;
use crate::test::subject::{Failure, Response};

/// The runs that may time out while one failure is shrunk.
const MOST_HANGS: usize = 24;

/// An input on which the parser is wrong.
#[derive(Clone, Debug)]
pub struct Failing {
    pub input: Vec<u8>,
    pub validity: Validity,
    pub failure: Failure,
    pub response: Response,
}

impl Failing {
    /// `None` if nothing is wrong with the response.
    pub fn new(input: Vec<u8>, validity: Validity, response: Response) -> Option<Self> {
        Some(Self { failure: response.failure(validity)?, input, validity, response })
    }
}

/// What a shrunk input has to keep.
pub struct Goal<'a> {
    pub runs: usize,
    /// Asked first, and costs no run.
    pub fits: &'a dyn Fn(&Example, &mut Memory) -> bool,
    /// Asked of the parser's response to an input.
    pub fails: &'a dyn Fn(&Response, &[u8], Validity) -> bool,
}

pub struct Shrunk {
    pub input: Vec<u8>,
    pub validity: Validity,
    pub response: Response,
}

/// The simplest input found that meets a goal. `None` if none is simpler.
pub fn shrink(
    input: &[u8],
    goal: &Goal<'_>,
    texts: &mut Texts,
    probe: &mut Probe<'_>,
) -> Result<Option<Shrunk>> {
    let original = probe.analyze(input);
    // Many lexers take `ifx` for one word. A sentence must not shrink to that other cause.
    let keeps_apart = original.validity == Validity::Valid
        && !texts.speller.gaps().is_empty()
        && !texts.oracle.lexer.joins_words(&original.text);
    let mut avoider = texts.allows(&original.text).then(|| texts.avoider());
    let mut best = None;
    let mut trouble = None;
    let mut hangs = 0;
    shrink_bytes(input, texts, goal.runs, |candidate| {
        if trouble.is_some() || hangs == MOST_HANGS {
            return Some(false);
        }
        let example = probe.analyze(candidate);
        let is_avoided = avoider.as_mut().is_some_and(|allows| !allows(&example.text));
        let is_glued = keeps_apart
            && example.validity == Validity::Valid
            && probe.memory.analyzer.oracle.lexer.joins_words(&example.text);
        if is_avoided || is_glued || !(goal.fits)(&example, probe.memory) {
            return None;
        }
        let response =
            probe.ask(candidate, &example).map_err(|error| trouble = Some(error)).ok()?;
        hangs += usize::from(response == Response::Hang);
        let fails = (goal.fails)(&response, candidate, example.validity);
        if fails {
            best = Some(Shrunk { input: candidate.to_vec(), validity: example.validity, response });
        }
        Some(fails)
    });
    trouble.map_or(Ok(best), Err)
}

/// The simplest input found, of the `needed` validity, to which the response is the `same`.
#[cfg(feature = "cli")]
pub fn reduce(
    input: &[u8],
    needed: Option<Validity>,
    runs: usize,
    same: &dyn Fn(&Response, &[u8]) -> bool,
    texts: &mut Texts,
    subject: &mut dyn Subject,
) -> Result<Option<(Vec<u8>, Response)>> {
    let goal = Goal {
        runs,
        fits: &|example, _| needed.is_none_or(|needed| example.validity == needed),
        fails: &|response, input, _| same(response, input),
    };
    let mut probe = Probe { memory: &mut Memory::new(texts), subject };
    Ok(shrink(input, &goal, texts, &mut probe)?.map(|own| (own.input, own.response)))
}
