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
        for node in self.rules[rule].iter() {
            self.append(node, true, &mut Path::default(), choices, out);
        }
    }

    /// `last` says that the node ends its rule, where recursion is a mere loop.
    #[inline(always)]
    fn append(
        &self,
        mut node: &Node,
        last: bool,
        path: &mut Path,
        choices: &mut impl Choices,
        out: &mut String,
    ) {
        // Most nodes are one character or a choice of one, and those are worth no call.
        while let Node::Choice(options) = node {
            node = if path.is_closing(out) { &options[0] } else { choices.pick(options) };
        }
        match node {
            Node::Literal(text) if text.len() == 1 => out.push(char::from(text.as_bytes()[0])),
            Node::Class(class) => out.push(class.draw(choices)),
            _ => self.append_compound(node, last, path, choices, out),
        }
    }

    fn append_compound(
        &self,
        node: &Node,
        last: bool,
        path: &mut Path,
        choices: &mut impl Choices,
        out: &mut String,
    ) {
        match node {
            Node::Class(_) | Node::Choice(_) => unreachable!("`append` has drawn these"),
            Node::Literal(text) => out.push_str(text),
            Node::Sequence(parts) => {
                for (at, part) in parts.iter().enumerate() {
                    self.append(part, last && at + 1 == parts.len(), path, choices, out);
                }
            }
            Node::Repeat(body, min, max) => {
                let room = max.map_or(usize::MAX, |max| max - min);
                let extra = if path.is_closing(out) { 0 } else { extra_repeats(choices) };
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
                if let Some(node) = &self.fragments[*fragment] {
                    self.append(node, true, path, choices, out);
                }
                path.calls.pop();
            }
        }
    }
}

impl Path {
    /// Whether the token has to take the shortest way to its end.
    #[inline]
    fn is_closing(&self, text: &str) -> bool {
        self.calls.len() > MOST_CALLS || self.nestings > MOST_NESTINGS || text.len() > MOST_BYTES
    }
}

/// How often a part repeats beyond its least: mostly up to twice, and seldom hundreds of times.
#[inline]
fn extra_repeats(choices: &mut impl Choices) -> usize {
    match choices.below(128) {
        roll @ 0..100 => usize::from(roll >= 40) + usize::from(roll >= 76),
        100..124 => 3 + choices.below(3),
        124..127 => 6 + choices.below(20),
        _ => 26 + choices.below(300),
    }
}

impl Class {
    #[inline]
    fn draw(&self, choices: &mut impl Choices) -> char {
        let roll = choices.below(32);
        if roll >= 26 || self.readable.is_empty() {
            return self.draw_unusual(roll, choices);
        }
        let plainest = if roll < 18 { 36 } else { READABLE.len() };
        self.readable[choices.below(self.readable.len().min(plainest))]
    }

    fn draw_unusual(&self, roll: usize, choices: &mut impl Choices) -> char {
        let ranges = self.set.ranges();
        match roll {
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
