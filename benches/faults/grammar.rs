//! A grammar as yacc rules, and the faults that are put into it.

use std::path::{Path, PathBuf};

use crate::binary::sentential;

/// xorshift64*, so that the faults are the same everywhere.
pub struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 ^= self.0 >> 12;
        self.0 ^= self.0 << 25;
        self.0 ^= self.0 >> 27;
        (self.0.wrapping_mul(0x2545_f491_4f6c_dd1d) >> 33) as usize % bound
    }
}

#[derive(Clone)]
pub struct Rule {
    pub head: String,
    pub body: Vec<String>,
    /// `%prec X`, or nothing.
    pub suffix: String,
}

#[derive(Clone)]
pub struct Grammar {
    pub declarations: String,
    pub rules: Vec<Rule>,
}

impl Grammar {
    /// Reads what `transform --to yacc` writes, which has one alternative a line.
    pub fn read(path: &Path) -> Self {
        let output = sentential(&["transform", "--to", "yacc"], &[path]);
        let text = String::from_utf8_lossy(&output.stdout).into_owned();
        let (declarations, lines) = text.split_once("\n%%\n").expect("a grammar that loads");
        let (mut rules, mut head) = (Vec::new(), "");
        for line in lines.lines() {
            let Some(body) = line.strip_prefix("  : ").or(line.strip_prefix("  | ")) else {
                head = line;
                continue;
            };
            let (body, suffix) = body.split_at(body.find(" %prec ").unwrap_or(body.len()));
            let body = body.split(' ').filter(|&word| word != "%empty").map(String::from).collect();
            rules.push(Rule { head: head.to_owned(), body, suffix: suffix.to_owned() });
        }
        Self { declarations: declarations.to_owned(), rules }
    }

    pub fn save(&self, name: &str) -> PathBuf {
        let line =
            |rule: &Rule| format!("{}: {}{};\n", rule.head, rule.body.join(" "), rule.suffix);
        let rules: String = self.rules.iter().map(line).collect();
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        std::fs::write(&path, format!("{}\n%%\n{rules}", self.declarations))
            .expect("a scratch file");
        path
    }

    pub fn alternatives(&self, head: &str) -> Vec<Rule> {
        self.rules.iter().filter(|rule| rule.head == head).cloned().collect()
    }

    /// A copy with one fault, whose kind goes round with its number, and its description.
    pub fn with_fault(&self, number: usize, dice: &mut Dice) -> (Self, String) {
        let mut faults = std::iter::repeat_with(|| self.try_fault(number % 3, dice)).take(10_000);
        faults.find_map(|fault| fault).expect("a place for each kind of fault")
    }

    /// A copy with one fault of a kind, and its description. `None` if the place drawn allows none.
    fn try_fault(&self, kind: usize, dice: &mut Dice) -> Option<(Self, String)> {
        let (mut faulty, at) = (self.clone(), dice.below(self.rules.len()));
        let Rule { head, body, .. } = &self.rules[at];
        let (rule, position) =
            (format!("{head}: {}", body.join(" ")), dice.below(body.len().max(1)));
        let what = match kind {
            0 if self.alternatives(head).len() > 1 => {
                faulty.rules.remove(at);
                format!("dropped `{rule}`")
            }
            1 if !body.is_empty() => {
                format!("dropped {} from `{rule}`", faulty.rules[at].body.remove(position))
            }
            2 => {
                let mut subset =
                    Some(self.alternatives(body.get(position)?)).filter(|all| all.len() > 1)?;
                let lost = subset.remove(dice.below(subset.len())).body.join(" ");
                faulty.rules[at].body[position] = "restricted".to_owned();
                faulty.rules.extend(
                    subset.into_iter().map(|rule| Rule { head: "restricted".to_owned(), ..rule }),
                );
                format!("kept {} in `{rule}` from being `{lost}`", body[position])
            }
            _ => return None,
        };
        Some((faulty, what))
    }

    /// A copy whose most used nonterminal also derives these rules' first head.
    pub fn with_rules(&self, rules: &[&str]) -> Self {
        let uses =
            |head: &&String| self.rules.iter().filter(|rule| rule.body.contains(head)).count();
        let host = self.rules.iter().map(|rule| &rule.head).max_by_key(uses).expect("a rule");
        let mut grammar = self.clone();
        grammar.declarations += "\n%token AA BB CC";
        for rule in [&[&*format!("{host} pp")], rules].concat() {
            let mut words = rule.split(' ').map(String::from);
            let head = words.next().expect("a head");
            grammar.rules.push(Rule { head, body: words.collect(), suffix: String::new() });
        }
        grammar
    }
}
