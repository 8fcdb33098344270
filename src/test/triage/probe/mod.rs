//! Puts texts to the parser, and keeps those on which it is right as evidence.
//!
//! A culprit that a passing text holds is too general. So the passing texts are what keeps two
//! causes apart, and a known cause from covering a new one.

mod question;

use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::analyze::Analyzer;
use super::edit_kind::EditKinds;
use super::example::Example;
use super::mend::{Mended, mend};
use crate::base::choices::stable_hash;
use crate::base::diagnostic::Result;
use crate::generate::Texts;
use crate::grammar::RuleId;
use crate::lexer::Speller;
use crate::parser::Tables;
use crate::parser::oracle::Validity;
use crate::test::gist::{Gist, gist};
use crate::test::subject::{Failure, Response, Subject};

/// The bytes of evidence of each kind that are kept from a run's cases, and as much from probing.
const MOST_BYTES: usize = 300_000;
const MOST_ANSWERS: usize = 200_000;

/// An invalid text that the parser rejects.
struct Rejected {
    example: Arc<Example>,
    gist: Gist,
    mended: OnceLock<Mended>,
}

/// Passing texts, the newest last.
#[derive(Default)]
struct Evidence {
    accepted: Vec<Arc<Example>>,
    rejected: Vec<Arc<Rejected>>,
    /// The index from which each list holds the texts that were probed, and not drawn as cases.
    first_probed: (usize, usize),
    probed_bytes: usize,
    /// The invalid cases that the parser accepts.
    wrongly_accepted: Vec<Arc<Example>>,
    /// The rules that some accepted text uses.
    accepted_rules: FxHashSet<RuleId>,
}

/// What triage keeps of its dealings with a parser.
pub struct Memory {
    pub analyzer: Analyzer,
    pub tables: Arc<Tables>,
    speller: Speller,
    answers: FxHashMap<u64, Response>,
    passing: Evidence,
    /// Cases that have not been taken apart, since most runs never need that.
    unread: Vec<(Vec<u8>, Response)>,
    /// The bytes of the valid cases so far, and of the invalid ones.
    case_bytes: [usize; 2],
}

impl Memory {
    pub fn new(texts: &Texts) -> Self {
        Self {
            analyzer: Analyzer::new(texts.oracle.clone()),
            tables: texts.oracle.tables().clone(),
            speller: texts.speller.clone(),
            answers: FxHashMap::default(),
            passing: Evidence::default(),
            unread: Vec::new(),
            case_bytes: [0; 2],
        }
    }

    /// Keeps an invalid case or an accepted one, if there is room.
    pub fn keep_case(&mut self, input: &[u8], validity: Validity, response: &Response) {
        if validity != Validity::Invalid && *response != Response::Accept {
            return;
        }
        let bytes = &mut self.case_bytes[usize::from(validity == Validity::Invalid)];
        // A long text takes the room of many short ones, which show more.
        if *bytes + 50 * input.len() < MOST_BYTES {
            *bytes += input.len() + 8;
            self.unread.push((input.to_vec(), response.clone()));
        }
    }

    /// Makes evidence of the cases kept so far.
    pub fn read_cases(&mut self) {
        if self.unread.is_empty() {
            return;
        }
        let (accepted, rejected) = self.passing.first_probed;
        let probed =
            (self.passing.accepted.split_off(accepted), self.passing.rejected.split_off(rejected));
        for (input, response) in std::mem::take(&mut self.unread) {
            let example = Arc::new(self.analyzer.analyze(&input));
            self.passing.add(&example, &response);
            if response.failure(example.validity) == Some(Failure::AcceptsInvalid) {
                self.passing.wrongly_accepted.push(example);
            }
        }
        self.passing.first_probed = (self.passing.accepted.len(), self.passing.rejected.len());
        self.passing.accepted.extend(probed.0);
        self.passing.rejected.extend(probed.1);
    }

    /// Whether a sentence uses a rule that no accepted text has used.
    pub fn has_unaccepted_rule(&self, example: &Example) -> bool {
        example.rules().any(|rule| !self.passing.accepted_rules.contains(&rule))
    }

    /// Takes a sentence for a passing one, though it ended in another error than a syntax error.
    pub fn take_as_passing(&mut self, example: &Arc<Example>) {
        self.passing.accepted.push(example.clone());
    }

    pub fn fixes(&mut self, example: &Example) -> EditKinds {
        *example
            .fixes
            .get_or_init(|| mend(example, &mut self.analyzer.oracle, &mut self.speller).fixes)
    }
}

impl Evidence {
    fn add(&mut self, example: &Arc<Example>, response: &Response) {
        if *response == Response::Accept {
            self.accepted_rules.extend(example.rules());
        }
        match (example.validity, response) {
            // The parser may have taken the other branch of a fork, and been right by luck.
            (Validity::Valid, Response::Accept) if example.forks.may_be_ambiguous() => {
                let mut decided = Example::clone(example);
                decided.forks.keep_decided();
                self.accepted.push(Arc::new(decided));
            }
            (Validity::Valid, Response::Accept) => self.accepted.push(example.clone()),
            (Validity::Invalid, Response::Reject(_)) => {
                let (example, gist) = (example.clone(), gist(response, example.text.as_bytes()));
                self.rejected.push(Arc::new(Rejected { example, gist, mended: OnceLock::new() }));
            }
            _ => {}
        }
    }

    /// The same for a probed text. When there are too many, the longer half of them go.
    fn add_probed(&mut self, example: &Arc<Example>, response: &Response) {
        self.add(example, response);
        self.probed_bytes += example.text.len() + 8;
        if self.probed_bytes > 2 * MOST_BYTES {
            keep_shorter_half(&mut self.accepted, self.first_probed.0, |own| own.text.len());
            keep_shorter_half(&mut self.rejected, self.first_probed.1, |own| {
                own.example.text.len()
            });
            self.probed_bytes = MOST_BYTES;
        }
    }
}

fn keep_shorter_half<T>(items: &mut Vec<T>, from: usize, length: impl Fn(&T) -> usize) {
    items[from..].sort_by_key(length);
    items.truncate(from + (items.len() - from) / 2);
}

/// How much of the evidence to hold a culprit to.
#[derive(Clone, Copy)]
pub enum Reach {
    All,
    /// The last texts that were probed, which lie close to the failure at hand.
    Recent,
}

impl Reach {
    fn count(self) -> usize {
        match self {
            Self::All => usize::MAX,
            Self::Recent => 150,
        }
    }
}

pub struct Probe<'a> {
    pub memory: &'a mut Memory,
    pub subject: &'a mut dyn Subject,
}

impl Probe<'_> {
    pub fn analyze(&mut self, input: &[u8]) -> Arc<Example> {
        Arc::new(self.memory.analyzer.analyze(input))
    }

    /// The response to an input, which `example` takes apart. It is asked for only once.
    pub fn ask(&mut self, input: &[u8], example: &Arc<Example>) -> Result<Response> {
        if let Some(known) = self.memory.answers.get(&stable_hash(input)) {
            return Ok(known.clone());
        }
        let response = self.subject.run(input)?;
        self.remember(input, example, &response);
        Ok(response)
    }

    /// The responses to several texts, in order. They end early after `most_hangs` hangs.
    pub fn ask_all(
        &mut self,
        examples: &[Arc<Example>],
        most_hangs: usize,
    ) -> Result<Vec<Response>> {
        let key = |example: &Example| stable_hash(example.text.as_bytes());
        let mut responses: Vec<_> = examples
            .iter()
            .map(|example| self.memory.answers.get(&key(example)).cloned())
            .collect();
        let unasked: Vec<_> = (0..examples.len()).filter(|&at| responses[at].is_none()).collect();
        let (mut rest, mut hangs) = (&unasked[..], 0);
        while !rest.is_empty() && hangs < most_hangs {
            let next = &rest[..rest.len().min(self.subject.most_at_once())];
            let inputs: Vec<_> = next.iter().map(|&at| examples[at].text.as_bytes()).collect();
            let answered = self.subject.run_all(&inputs, &mut || {})?;
            rest = &rest[answered.len()..];
            for (&at, response) in next.iter().zip(answered) {
                hangs += usize::from(response == Response::Hang);
                self.remember(examples[at].text.as_bytes(), &examples[at], &response);
                responses[at] = Some(response);
            }
        }
        Ok(responses.into_iter().map_while(|response| response).collect())
    }

    fn remember(&mut self, input: &[u8], example: &Arc<Example>, response: &Response) {
        if self.memory.answers.len() == MOST_ANSWERS {
            self.memory.answers.clear();
        }
        self.memory.answers.insert(stable_hash(input), response.clone());
        self.memory.passing.add_probed(example, response);
    }

    /// Drops the hangs that were seen with little patience.
    pub fn forget_hangs(&mut self) {
        self.memory.answers.retain(|_, response| *response != Response::Hang);
    }
}
