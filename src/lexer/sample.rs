//! Text drawn from a pattern: mostly readable, and now and then at its edges.

use crate::base::choices::Choices;
use crate::base::id::IdVec;
use crate::grammar::lexicon::Lexicon;
use crate::grammar::pattern::{CharSet, Fragment, Pattern, set_contains};

/// Printable ASCII, the plainest first.
const READABLE: &str = "abcdefghijklmnopqrstuvwxyz0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ _-.+*/=<>!?:;,@#$%&^~|()[]{}`'\"\\";
/// Characters that lexers are known to mishandle, one of each width in UTF-8 among them.
const AWKWARD: &str =
    "\0\t\n\r\x1f\x7f\u{80}\u{a0}éß\u{7ff}\u{800}中\u{2028}\u{feff}\u{ffff}😀\u{10ffff}";
/// Past this many bytes or calls, a token takes the shortest way to its end.
const MOST_BYTES: usize = 400;
const MOST_CALLS: usize = 24;
/// Or once rules have nested in themselves this often: `'/*' (COMMENT | .)*? '*/'` can match in a
/// number of ways that doubles with each opening.
const MOST_NESTINGS: usize = 3;
const ENDLESS: usize = usize::MAX / 4;

enum Node {
    Literal(String),
    Class(Box<Class>),
    Sequence(Vec<Node>),
    /// The shortest first.
    Choice(Vec<Node>),
    Repeat(Box<Node>, usize, Option<usize>),
    Call(Fragment),
}

struct Class {
    set: CharSet,
    readable: Vec<char>,
    awkward: Vec<char>,
}

/// How one draw has come to where it is.
#[derive(Default)]
struct Path {
    calls: Vec<Fragment>,
    nestings: usize,
}

/// The patterns of a lexicon, prepared for drawing from.
pub struct Sampler {
    /// `None` for a rule that matches nothing.
    rules: Vec<Option<Node>>,
    fragments: IdVec<Fragment, Option<Node>>,
}

impl Sampler {
    pub fn new(lexicon: &Lexicon) -> Self {
        let mut costs = IdVec::filled(ENDLESS, lexicon.fragments.len());
        let mut changed = true;
        while std::mem::take(&mut changed) {
            // Readers number a fragment after its first caller, so this order settles a chain at once.
            for (fragment, pattern) in lexicon.fragments.iter().rev() {
                let found = cost(pattern, &costs);
                changed |= std::mem::replace(&mut costs[fragment], found) != found;
            }
        }
        Self {
            rules: lexicon.rules.iter().map(|rule| prepare(&rule.pattern, &costs)).collect(),
            fragments: lexicon.fragments.values().map(|pattern| prepare(pattern, &costs)).collect(),
        }
    }

    /// Whether a rule matches just one text.
    pub fn is_fixed(&self, rule: usize) -> bool {
        matches!(self.rules[rule], Some(Node::Literal(_)))
    }

    /// Replaces `out` by a text that a rule matches. The plainest choices give a shortest one.
    pub fn draw(&self, rule: usize, choices: &mut impl Choices, out: &mut String) {
        out.clear();
        self.rules[rule]
            .iter()
            .for_each(|node| self.append(node, true, &mut Path::default(), choices, out));
    }

    /// `last` says that the node ends its rule, where recursion is a mere loop.
    fn append(
        &self,
        node: &Node,
        last: bool,
        path: &mut Path,
        choices: &mut impl Choices,
        out: &mut String,
    ) {
        let closing = path.calls.len() > MOST_CALLS
            || path.nestings > MOST_NESTINGS
            || out.len() > MOST_BYTES;
        match node {
            Node::Literal(text) => out.push_str(text),
            Node::Class(class) => out.push(class.draw(choices)),
            Node::Sequence(parts) => {
                for (at, part) in parts.iter().enumerate() {
                    self.append(part, last && at + 1 == parts.len(), path, choices, out);
                }
            }
            Node::Choice(options) => {
                self.append(
                    if closing { &options[0] } else { choices.pick(options) },
                    last,
                    path,
                    choices,
                    out,
                );
            }
            Node::Repeat(body, min, max) => {
                let room = max.map_or(usize::MAX, |max| max - min);
                let extra = match if closing { 0 } else { choices.below(128) } {
                    0..40 => 0,
                    40..76 => 1,
                    76..100 => 2,
                    100..124 => 3 + choices.below(3),
                    124..127 => 6 + choices.below(20),
                    _ => 26 + choices.below(300),
                };
                for done in 0..min + extra.min(room) {
                    if done >= *min && out.len() > MOST_BYTES {
                        break;
                    }
                    self.append(body, false, path, choices, out);
                }
            }
            Node::Call(fragment) => {
                path.nestings += usize::from(!last && path.calls.contains(fragment));
                path.calls.push(*fragment);
                self.fragments[*fragment]
                    .iter()
                    .for_each(|node| self.append(node, true, path, choices, out));
                path.calls.pop();
            }
        }
    }
}

impl Class {
    fn draw(&self, choices: &mut impl Choices) -> char {
        let ranges = self.set.ranges();
        match choices.below(32) {
            0..18 if !self.readable.is_empty() => {
                *choices.pick(&self.readable[..self.readable.len().min(36)])
            }
            0..26 if !self.readable.is_empty() => *choices.pick(&self.readable),
            26..28 if !self.awkward.is_empty() => *choices.pick(&self.awkward),
            0..31 => {
                let range = choices.pick(ranges);
                if choices.one_in(2) { range.end() } else { range.start() }
            }
            _ => {
                let range = choices.pick(ranges);
                let offset = choices.below(range.end() as usize - range.start() as usize + 1);
                char::from_u32(range.start() as u32 + offset as u32).unwrap_or(range.start())
            }
        }
    }
}

/// The length of a shortest match, with each call counted so that a shortest way out ends.
fn cost(pattern: &Pattern, fragments: &IdVec<Fragment, usize>) -> usize {
    let cost = |part| cost(part, fragments);
    let total = match pattern {
        Pattern::Literal(text) => text.chars().count() * 64,
        Pattern::Class(set) if set.ranges().is_empty() => ENDLESS,
        Pattern::Class(_) => 64,
        // The end of the text is seldom where a token stands, so any one character comes first.
        Pattern::End => 160,
        Pattern::Sequence(parts) => parts.iter().map(cost).fold(0, usize::saturating_add),
        Pattern::Choice(options) => options.iter().map(cost).min().unwrap_or(ENDLESS),
        Pattern::Repeat { body, min, .. } => cost(body).saturating_mul(*min as usize),
        Pattern::Call(fragment) => fragments[*fragment] + 1,
    };
    // A token of more than a million characters is as good as none.
    if total > 64 << 20 { ENDLESS } else { total }
}

fn prepare(pattern: &Pattern, costs: &IdVec<Fragment, usize>) -> Option<Node> {
    if cost(pattern, costs) == ENDLESS {
        return None;
    }
    Some(match pattern {
        Pattern::Literal(text) => Node::Literal(text.clone()),
        Pattern::End => Node::Literal(String::new()),
        Pattern::Class(set) => match set.ranges() {
            [only] if only.start() == only.end() => Node::Literal(only.start().to_string()),
            _ => {
                let among = |pool: &str| pool.chars().filter(|&c| set_contains(set, c)).collect();
                Node::Class(Box::new(Class {
                    set: set.clone(),
                    readable: among(READABLE),
                    awkward: among(AWKWARD),
                }))
            }
        },
        Pattern::Sequence(parts) => {
            Node::Sequence(parts.iter().filter_map(|part| prepare(part, costs)).collect())
        }
        Pattern::Choice(options) => {
            let mut options: Vec<_> = options.iter().collect();
            options.sort_by_cached_key(|option| cost(option, costs));
            Node::Choice(options.into_iter().filter_map(|option| prepare(option, costs)).collect())
        }
        Pattern::Repeat { body, min, max, .. } => match prepare(body, costs) {
            Some(body) => Node::Repeat(Box::new(body), *min as usize, max.map(|max| max as usize)),
            None => Node::Literal(String::new()),
        },
        Pattern::Call(fragment) => Node::Call(*fragment),
    })
}
