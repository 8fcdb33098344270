//! How many injected faults `diff` finds, beside sampling alone, and how long it takes.
//!
//! `cargo bench --bench faults -- c.y java.y php.y postgres.y` shares 300 faults among the files.
//! It runs the binary as a user would. Faults that are not shown different stay in `target/tmp`.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::{Duration, Instant};

use serde_json::Value;

const FAULTS: usize = 300;
/// The sentences that sampling alone draws from each side.
const SAMPLES: &str = "1000";

fn sentential(args: &[&str], files: &[&Path]) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sentential"));
    command.args(["--jobs", "1"]).args(args).args(files).output().expect("the binary runs")
}

fn objects(output: &Output) -> Vec<Value> {
    let lines = String::from_utf8_lossy(&output.stdout).into_owned();
    lines.lines().map(|line| serde_json::from_str(line).expect("a JSON line")).collect()
}

/// xorshift64*, so that the faults are the same everywhere.
struct Dice(u64);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.0 ^= self.0 >> 12;
        self.0 ^= self.0 << 25;
        self.0 ^= self.0 >> 27;
        (self.0.wrapping_mul(0x2545_f491_4f6c_dd1d) >> 33) as usize % bound
    }
}

#[derive(Clone)]
struct Rule {
    head: String,
    body: Vec<String>,
    /// `%prec X`, or nothing.
    suffix: String,
}

#[derive(Clone)]
struct Grammar {
    declarations: String,
    rules: Vec<Rule>,
}

impl Grammar {
    /// Reads what `transform --to yacc` writes, which has one alternative a line.
    fn read(path: &Path) -> Self {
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

    fn save(&self, name: &str) -> PathBuf {
        let line =
            |rule: &Rule| format!("{}: {}{};\n", rule.head, rule.body.join(" "), rule.suffix);
        let rules: String = self.rules.iter().map(line).collect();
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        std::fs::write(&path, format!("{}\n%%\n{rules}", self.declarations))
            .expect("a scratch file");
        path
    }

    fn alternatives(&self, head: &str) -> Vec<Rule> {
        self.rules.iter().filter(|rule| rule.head == head).cloned().collect()
    }

    /// A copy with one fault of a kind, and its description. `None` if the place drawn allows none.
    fn with_fault(&self, kind: usize, dice: &mut Dice) -> Option<(Self, String)> {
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
    fn with_rules(&self, rules: &[&str]) -> Self {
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

fn tokens(sentence: &Value) -> String {
    let names = sentence["tokens"].as_array().expect("a sentence").iter().filter_map(Value::as_str);
    Vec::from_iter(names).join(" ")
}

/// Whether Earley accepts every one of these sentences. An unknown token counts as a refusal.
fn accepts_all(grammar: &Path, sentences: &[String]) -> bool {
    let input = Path::new(env!("CARGO_TARGET_TMPDIR")).join("sentences.txt");
    std::fs::write(&input, sentences.iter().map(|line| format!("{line}\n")).collect::<String>())
        .expect("a scratch file");
    let args = ["parse", "--tokens", "--lines", "--parser", "earley", "--json"];
    let verdicts = objects(&sentential(&args, &[grammar, &input]));
    verdicts.len() == sentences.len() && verdicts.iter().all(|verdict| verdict["accepted"] == true)
}

fn samples(grammar: &Path) -> Vec<String> {
    objects(&sentential(&["generate", "--json", "-n", SAMPLES], &[grammar]))
        .iter()
        .map(tokens)
        .collect()
}

#[derive(Clone, Copy, Default)]
struct Tally {
    faults: usize,
    proved_harmless: usize,
    different: usize,
    shortest: usize,
    false_witnesses: usize,
    by_sampling: usize,
    time: Duration,
}

impl Tally {
    fn print(&self, name: &str) {
        let Self {
            faults,
            proved_harmless,
            different,
            shortest,
            false_witnesses,
            by_sampling,
            time,
        } = *self;
        let (open, mean) = (faults - proved_harmless - different, time / faults.max(1) as u32);
        println!(
            "{name}: {faults} faults, {proved_harmless} proved harmless, {different} different ({shortest} proved \
             shortest, {false_witnesses} false), {open} open; sampling alone finds {by_sampling}; {mean:.0?} a diff"
        );
    }
}

fn inject(name: &str, grammar: &Grammar, count: usize, total: &mut Tally) {
    let (mut tally, mut dice, old) =
        (Tally::default(), Dice(0x5eed), grammar.save(&format!("{name}.y")));
    let old_samples = samples(&old);
    for number in 0..count {
        let (faulty, what) = std::iter::repeat_with(|| grammar.with_fault(number % 3, &mut dice))
            .take(10_000)
            .find_map(|fault| fault)
            .expect("a place for each kind of fault");
        let (new, clock) = (faulty.save(&format!("{name}-{number}.y")), Instant::now());
        let result =
            objects(&sentential(&["diff", "--rules-only", "--json"], &[&old, &new])).remove(0);
        let (time, different) = (clock.elapsed(), result["verdict"] == "different");
        let is_false = different && {
            let (has, lacks) = if result["only_in"] == "old" { (&old, &new) } else { (&new, &old) };
            let witness = [tokens(&result["witness"])];
            !accepts_all(has, &witness) || accepts_all(lacks, &witness)
        };
        let sampled = !accepts_all(&new, &old_samples) || !accepts_all(&old, &samples(&new));
        for tally in [&mut tally, &mut *total] {
            tally.faults += 1;
            tally.proved_harmless += usize::from(result["verdict"] == "equivalent");
            tally.different += usize::from(different);
            tally.shortest += usize::from(result["shortest"] == true);
            tally.false_witnesses += usize::from(is_false);
            tally.by_sampling += usize::from(sampled);
            tally.time += time;
        }
        if different && !is_false {
            std::fs::remove_file(new).expect("a scratch file");
        } else {
            let missed = if sampled { ", though sampling finds it" } else { "" };
            println!(
                "  {name}-{number}.y is {} ({}){missed}: {what}",
                result["verdict"], result["length"]
            );
        }
    }
    tally.print(name);
}

/// The best of five runs.
fn time(what: &str, old: &Grammar, new: &Grammar) {
    let (old, new) = (old.save("timed-old.y"), new.save("timed-new.y"));
    let run = |_| {
        let clock = Instant::now();
        let output = sentential(&["diff", "--json"], &[&old, &new]);
        (clock.elapsed(), objects(&output).remove(0))
    };
    let (best, result) = (0..5).map(run).min_by_key(|run| run.0).expect("five runs");
    println!(
        "  {what}: {best:.0?}, {} by {} ({})",
        result["verdict"], result["method"], result["length"]
    );
}

fn time_refactorings(grammar: &Grammar) {
    let mut renamed = grammar.clone();
    for rule in &mut renamed.rules {
        let is_inner = |word: &String| !grammar.declarations.contains(&format!("%start {word}\n"));
        for word in rule.body.iter_mut().chain([&mut rule.head]) {
            if is_inner(word) && grammar.rules.iter().any(|rule| rule.head == *word) {
                word.push_str("_renamed");
            }
        }
    }
    time("nonterminals renamed", grammar, &renamed);
    let mut split = grammar.clone();
    for at in (0..grammar.rules.len()).filter(|&at| grammar.rules[at].body.len() > 5).step_by(10) {
        let head = format!("whole_{at}");
        let body = std::mem::replace(&mut split.rules[at].body, vec![head.clone()]);
        split.rules.push(Rule { head, body, ..grammar.rules[at].clone() });
        split.rules[at].suffix.clear();
    }
    time("long rules given names", grammar, &split);
    // The recursion is cut at another place, which no proof here follows in a large grammar.
    let nested = ["pp AA pp AA", "pp BB pp BB", "pp CC"];
    let shifted = [
        "pp AA qq",
        "pp BB rr",
        "pp CC",
        "qq AA qq AA",
        "qq BB rr AA",
        "qq CC AA",
        "rr AA qq BB",
        "rr BB rr BB",
        "rr CC BB",
    ];
    time("and no proof", &grammar.with_rules(&nested), &split.with_rules(&shifted));
}

fn main() {
    let paths: Vec<PathBuf> =
        std::env::args().skip(1).filter(|arg| !arg.starts_with("--")).map(PathBuf::from).collect();
    if paths.is_empty() {
        return println!(
            "nothing was measured; name some grammars: cargo bench --bench faults -- FILE…"
        );
    }
    let mut total = Tally::default();
    for path in &paths {
        let (name, grammar) =
            (path.file_stem().unwrap_or_default().to_string_lossy(), Grammar::read(path));
        inject(&name, &grammar, FAULTS / paths.len(), &mut total);
        time_refactorings(&grammar);
    }
    total.print("all");
}
