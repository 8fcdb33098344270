//! What a parser said, without the parts that depend on its input.

use super::crash_report::CrashReport;
use super::subject::Response;

/// The most words that are kept of a message.
const MOST_WORDS: usize = 10;

/// Two responses with one gist say the same thing.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Gist {
    pub words: Vec<String>,
    /// For a crash, the place in the parser's code that its report names.
    pub place: Option<String>,
}

pub fn gist(response: &Response, input: &[u8]) -> Gist {
    let (output, input) = (response.message(), String::from_utf8_lossy(input));
    let exception = output.contains('\n').then(|| CrashReport::find(output)).flatten();
    let is_crash = matches!(response, Response::Crash(_));
    if let Some(CrashReport { kind, message, place, .. }) = exception {
        let words = [kind].into_iter().chain(fixed_words(&message, &input)).collect();
        return Gist { words, place: (is_crash && !place.is_empty()).then_some(place) };
    }
    // Our own first line names the signal or the exit code, and its number counts.
    let first = output.lines().next().unwrap_or("");
    if is_crash || output.starts_with("exit code ") {
        let assertion = output.lines().find(|line| line.contains("Assertion") && is_crash);
        return Gist { words: vec![first.to_owned()], place: assertion.map(str::to_owned) };
    }
    let words = output.lines().flat_map(|line| fixed_words(line, &input));
    Gist { words: words.take(MOST_WORDS).collect(), place: None }
}

/// The words of a line, but for those in quotes and those that the input holds too.
fn fixed_words(line: &str, input: &str) -> Vec<String> {
    const QUOTES: [char; 7] = ['"', '\'', '`', '‘', '’', '“', '”'];
    let opens = |&(at, _): &(usize, &str)| !line[..at].ends_with(char::is_alphanumeric);
    let (before, after) = match line.match_indices(QUOTES).find(opens) {
        Some((open, _)) => (&line[..open], line.rsplit(QUOTES).next().unwrap_or("")),
        None => (line, ""),
    };
    let words = before.split_whitespace().chain(after.split_whitespace());
    words
        .map(|word| word.trim_matches([':', ',', '.', ';', '!', '(', ')', '[', ']']))
        .filter(|word| word.len() > 2 && word.starts_with(char::is_alphabetic))
        .filter(|word| word.chars().all(|c| c.is_alphabetic() || "_-'".contains(c)))
        .filter(|word| !input.contains(word))
        .take(MOST_WORDS)
        .map(str::to_owned)
        .collect()
}
