//! What `--known` keeps of each key: the findings that are accepted, and the lines that were judged.
//!
//! Both are kept by their text and never by their position, so that moving lines changes nothing.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use serde_json::{Value, json};

use super::document::source::SourceLine;
use super::line_status::{LineStatus, LineStatuses};
use super::text::{pattern, squeeze, tidy};
use super::verdict::{Checked, Claim, Status, Topic};

const VERSION: u64 = 1;

/// A wrong or unread claim. The message is no part of it, as that holds numbers of lines.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Finding {
    /// Sorted, like the rules.
    lines: Vec<String>,
    status: String,
    kind: String,
    grammar: String,
}

impl Finding {
    fn new(claim: &Claim, checked: &Checked) -> Self {
        let source = checked.source.range(extent(claim, checked));
        let mut lines: Vec<_> = source.iter().filter_map(wording).collect();
        lines.sort();
        let grammar = checked.grammars.iter().find(|grammar| Some(grammar.line) == claim.grammar);
        let mut rules = grammar.and_then(|grammar| grammar.rules.clone().ok()).unwrap_or_default();
        rules.sort();
        let (status, kind) = (claim.status.key().to_owned(), claim.topic.key());
        Self { lines, status, kind, grammar: rules.join("; ") }
    }

    fn identity(&self) -> (Vec<String>, &str, &str, &str) {
        let mut lines: Vec<_> = self.lines.iter().map(|line| squeeze(line)).collect();
        lines.sort();
        (lines, &self.status, &self.kind, &self.grammar)
    }
}

/// The lines in which another mistake could join a finding without making a finding of its own.
fn extent(claim: &Claim, checked: &Checked) -> RangeInclusive<usize> {
    let whole = match claim.topic {
        Topic::Table | Topic::Trace => None,
        _ => checked.judged.iter().find(|lines| lines.contains(&claim.line)).cloned(),
    };
    whole.unwrap_or(claim.line..=claim.end_line)
}

/// A line without its spacing and its label in a list, unless it has only markup.
fn wording(line: &SourceLine) -> Option<String> {
    let text = tidy(&line.text);
    let text = pattern!(r"^(?:\d+[.)]|[-*+•]) ").replace(&text, "");
    let markup = pattern!(
        r"\\(?:begin|end)\{\w*\*?\}|\\\w*(?:line|rule)|</?t(?:able|head|body|r|d|h)\b[^>]*>"
    );
    let has_words = markup.replace_all(&text, "").contains(char::is_alphanumeric);
    has_words.then(|| text.split_whitespace().collect::<Vec<_>>().join(" "))
}

/// How often one wording stands in a key.
#[derive(Clone, Copy, Default)]
struct Occurrences {
    judged: usize,
    unjudged: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Record {
    accepted: Vec<Finding>,
    judged: Vec<String>,
    /// The lines that were not judged and read like one that was, such as a repeated item.
    unjudged: Vec<String>,
}

/// A key as it is now, against its record.
#[derive(Clone, Debug, Default)]
pub struct Comparison {
    /// The indices of the claims that are accepted findings, in order.
    pub accepted: Vec<usize>,
    /// The runs of lines that were judged, are still there, and are no longer read.
    pub lost: Vec<RangeInclusive<usize>>,
    /// How many accepted findings the key no longer has.
    pub gone: usize,
}

impl Record {
    /// Accepts every finding.
    pub fn new(checked: &Checked) -> Self {
        let (mut record, statuses) = (Self::default(), LineStatuses::new(checked));
        for claim in checked.claims.iter().filter(|claim| claim.status != Status::Right) {
            record.accepted.push(Finding::new(claim, checked));
        }
        for line in &checked.source.lines {
            match statuses.of(line.number).is_judged() {
                true => record.judged.extend(wording(line)),
                false => record.unjudged.extend(wording(line)),
            }
        }
        let occurrences = record.occurrences();
        record.unjudged.retain(|text| occurrences[&squeeze(text)].judged > 0);
        record.accepted.sort();
        record.judged.sort();
        record.unjudged.sort();
        record
    }

    fn occurrences(&self) -> BTreeMap<String, Occurrences> {
        let mut all = BTreeMap::<_, Occurrences>::new();
        for text in &self.judged {
            all.entry(squeeze(text)).or_default().judged += 1;
        }
        for text in &self.unjudged {
            all.entry(squeeze(text)).or_default().unjudged += 1;
        }
        all
    }

    pub fn compare(&self, checked: &Checked) -> Comparison {
        let mut unmatched: Vec<_> = self.accepted.iter().map(Finding::identity).collect();
        let mut accepted = Vec::new();
        for (at, claim) in checked.claims.iter().enumerate() {
            if claim.status == Status::Right {
                continue;
            }
            let finding = Finding::new(claim, checked);
            let identity = finding.identity();
            if let Some(found) = unmatched.iter().position(|known| *known == identity) {
                unmatched.swap_remove(found);
                accepted.push(at);
            }
        }
        Comparison { accepted, lost: self.lost(checked), gone: unmatched.len() }
    }

    /// A line is lost where its wording is judged less often than it was, and left more often.
    fn lost(&self, checked: &Checked) -> Vec<RangeInclusive<usize>> {
        let (statuses, mut balance) = (LineStatuses::new(checked), self.occurrences());
        let mut left = Vec::new();
        for line in &checked.source.lines {
            let Some(text) = wording(line).map(|text| squeeze(&text)) else { continue };
            let Some(before) = balance.get_mut(&text) else { continue };
            match statuses.of(line.number) {
                status if status.is_judged() => before.judged = before.judged.saturating_sub(1),
                status => left.push((status == LineStatus::Unread, line.number, text)),
            }
        }
        // Among lines that read alike, an unread one is the likeliest to be the lost claim.
        left.sort();
        let mut lost = Vec::new();
        for (_, number, text) in left {
            let Some(before) = balance.get_mut(&text) else { continue };
            if before.unjudged > 0 {
                before.unjudged -= 1;
            } else if before.judged > 0 {
                before.judged -= 1;
                lost.push(number);
            }
        }
        lost.sort_unstable();
        let only_markup =
            |lines| checked.source.range(lines).iter().all(|line| wording(line).is_none());
        let runs = lost.chunk_by(|&above, &below| only_markup(above + 1..=below - 1));
        runs.map(|run| run[0]..=run[run.len() - 1]).collect()
    }

    fn to_json(&self) -> Value {
        let finding = |own: &Finding| json!({ "status": own.status, "kind": own.kind, "lines": own.lines, "grammar": own.grammar });
        let accepted: Value = self.accepted.iter().map(finding).collect();
        json!({ "accepted": accepted, "judged": self.judged, "unjudged": self.unjudged })
    }

    fn from_json(value: &Value) -> Option<Self> {
        let text = |value: &Value| value.as_str().map(str::to_owned);
        let texts = |value: &Value| value.as_array()?.iter().map(text).collect::<Option<Vec<_>>>();
        let finding = |own: &Value| {
            Some(Finding {
                lines: texts(&own["lines"])?,
                status: text(&own["status"])?,
                kind: text(&own["kind"])?,
                grammar: text(&own["grammar"])?,
            })
        };
        Some(Self {
            accepted: value["accepted"].as_array()?.iter().map(finding).collect::<Option<_>>()?,
            judged: texts(&value["judged"])?,
            unjudged: texts(&value["unjudged"])?,
        })
    }
}

/// The records of some keys, by their paths.
#[derive(Default)]
pub struct Known {
    pub records: BTreeMap<String, Record>,
}

impl Known {
    /// The error says what is wrong with the text.
    pub fn parse(text: &str) -> Result<Self, String> {
        let value: Value = serde_json::from_str(text).map_err(|error| error.to_string())?;
        let keys = value["keys"].as_object().ok_or("it has no object `keys`")?;
        if value["version"] != VERSION {
            return Err(format!("its version is {}, and not {VERSION}", value["version"]));
        }
        let mut known = Self::default();
        for (path, record) in keys {
            let record =
                Record::from_json(record).ok_or(format!("the entry for {path} is damaged"))?;
            known.records.insert(path.clone(), record);
        }
        Ok(known)
    }

    pub fn text(&self) -> String {
        let keys = self.records.iter().map(|(path, record)| (path.clone(), record.to_json()));
        format!("{:#}\n", json!({ "version": VERSION, "keys": keys.collect::<Value>() }))
    }
}
