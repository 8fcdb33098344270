//! Keys for random grammars, renumbered and respelled: clean ones pass, and where one cell is
//! spoiled its line alone is named.

use std::collections::BTreeMap;

use super::lines;
use crate::common::Folder;

/// `KEY_GRAMMARS` asks for another number.
const GRAMMARS: u64 = 24;
const SPOILED_EACH: usize = 8;

/// SplitMix64.
struct Rng(u64);

impl Rng {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let word = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((word ^ word >> 31) % bound as u64) as usize
    }

    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|at| items.swap(at, self.below(at + 1)));
    }
}

/// Different rules, in which every nonterminal is used and has a way out.
fn rules(rng: &mut Rng) -> Vec<String> {
    let heads = &["S", "A", "B"][..1 + rng.below(3)];
    let terminals =
        rng.pick(&[["a", "b", "c"], ["id", "+", "("], ["x", "*", "if"], ["0", "1", "-"]]);
    let mut rules = Vec::new();
    for (at, head) in heads.iter().enumerate() {
        let mut bodies = vec![vec![rng.pick(&terminals)]];
        bodies[0].extend(heads.get(at + 1));
        for _ in 0..=rng.below(2) {
            let length = rng.pick(&[0, 1, 2, 2, 3]);
            bodies.push(
                (0..length)
                    .map(|_| if rng.below(3) == 0 { rng.pick(heads) } else { rng.pick(&terminals) })
                    .collect(),
            );
        }
        for body in bodies.into_iter().filter(|body| body[..] != [*head]) {
            let rule = format!(
                "{head} → {}",
                if body.is_empty() { "ε".to_owned() } else { body.join(" ") }
            );
            rules.extend((!rules.contains(&rule)).then_some(rule));
        }
    }
    rules
}

type Grid = Vec<Vec<String>>;

/// The tables of a written key, each with its heading.
fn tables(key: &str) -> Vec<(String, Grid)> {
    let (mut tables, mut heading) = (Vec::new(), "");
    for block in key.split("\n\n") {
        if let Some(title) = block.strip_prefix("##") {
            heading = title.trim_start_matches(['#', ' ']);
        } else if block.starts_with('|') {
            let row = |line: &str| {
                line[1..line.len() - 1]
                    .split('|')
                    .map(|cell| cell.trim().replace('\\', ""))
                    .collect()
            };
            tables.push((
                heading.to_owned(),
                block.lines().filter(|line| !line.starts_with("|---")).map(row).collect(),
            ));
        }
    }
    tables
}

/// One author's habits.
struct Dress {
    rules: Vec<String>,
    rule_numbers: Vec<usize>,
    state_numbers: Vec<usize>,
    words: BTreeMap<&'static str, &'static str>,
}

impl Dress {
    fn new(rules: &[String], rng: &mut Rng) -> Self {
        let mut rule_numbers: Vec<_> = (1..=rules.len()).collect();
        let mut state_numbers: Vec<_> = (0..501).collect();
        rng.shuffle(&mut rule_numbers);
        rng.shuffle(&mut state_numbers[..4]);
        rng.shuffle(&mut state_numbers[2..14]);
        let choices: [(&str, &[&str]); 11] = [
            ("shift", &["s", "d", "e", "shift ", ""]),
            ("goto", &["", "g", "s"]),
            ("reduce", &["r", "R", "reduce ", "rule"]),
            ("accept", &["acc", "aceptar", "r0", "Accept"]),
            ("blank", &["", "error"]),
            ("or", &["/", ", ", "<br>"]),
            ("end", &["$", "#"]),
            ("empty", &["ε", "λ", "e", "空", "&epsilon;"]),
            ("braces", &["{}", "[]", "", "｛｝"]),
            ("FIRST", &["FIRST", "Primeiros", "PRIM", "Premiers"]),
            ("FOLLOW", &["Follow", "SIG", "Suivants", "FOLLOW 集"]),
        ];
        let words = choices.into_iter().map(|(name, options)| (name, rng.pick(options))).collect();
        Self { rules: rules.to_vec(), rule_numbers, state_numbers, words }
    }

    fn state(&self, number: &str) -> usize {
        self.state_numbers[number.parse::<usize>().unwrap()]
    }

    fn action(&self, code: &str) -> String {
        let rule = || code[1..].parse::<usize>().unwrap() - 1;
        match code.chars().next() {
            None => self.words["blank"].to_owned(),
            Some('a') => self.words["accept"].to_owned(),
            Some('s') => format!("{}{}", self.words["shift"], self.state(&code[1..])),
            Some('L') => format!("L{}", self.rule_numbers[rule()]),
            Some('r' | 'R') if self.words["reduce"] == "rule" => {
                format!("reduce {}", self.rules[rule()])
            }
            Some('r' | 'R') => format!("{}{}", self.words["reduce"], self.rule_numbers[rule()]),
            Some(_) => format!("{}{}", self.words["goto"], self.state(code)),
        }
    }

    fn cell(&self, kind: Kind, header: &str, text: &str) -> String {
        let text = match (kind, header) {
            (Kind::Lr, "State") => self.state(text).to_string(),
            (Kind::Lr, _) => text
                .split('/')
                .map(|code| self.action(code))
                .collect::<Vec<_>>()
                .join(self.words["or"]),
            (Kind::Ll, _) if !header.is_empty() && text.is_empty() => {
                self.words["blank"].to_owned()
            }
            (Kind::Ll, _) => text.replace(" / ", self.words["or"]),
            (Kind::Sets, _) if text.starts_with('{') => {
                let mut braces = self.words["braces"].chars().map(String::from);
                format!(
                    "{}{}{}",
                    braces.next().unwrap_or_default(),
                    &text[1..text.len() - 1],
                    braces.next().unwrap_or_default()
                )
            }
            (Kind::LrTrace, "Stack") => {
                let word = |(at, word): (usize, &str)| {
                    if at % 2 == 0 { self.state(word).to_string() } else { word.to_owned() }
                };
                text.split(' ').enumerate().map(word).collect::<Vec<_>>().join(" ")
            }
            (Kind::LrTrace, "Action") if text.starts_with("shift") => {
                self.action(&text.replace("shift ", "s"))
            }
            (Kind::LlTrace, "Stack") if self.words["end"] == "#" => {
                text.rsplit(' ').collect::<Vec<_>>().join(" ")
            }
            _ => text.to_owned(),
        };
        text.replace('$', self.words["end"]).replace('ε', self.words["empty"])
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Sets,
    Ll,
    Lr,
    LlTrace,
    LrTrace,
}

fn kind(heading: &str) -> Kind {
    match (heading.contains("LL(1)"), heading.ends_with("trace")) {
        _ if heading == "Sets" => Kind::Sets,
        (true, false) => Kind::Ll,
        (true, true) => Kind::LlTrace,
        (false, false) => Kind::Lr,
        (false, true) => Kind::LrTrace,
    }
}

/// Another value for a cell, which can be right in no reading. `None` if this one does not lend itself.
fn spoil(kind: Kind, grid: &Grid, (row, column): (usize, usize), rng: &mut Rng) -> Option<String> {
    let (header, own) = (grid[0][column].as_str(), &grid[row][column]);
    let other = match kind {
        Kind::Sets if header == "rule" => return None,
        // The default column changes what the empty cells beside it mean.
        Kind::Lr
            if header == "•"
                || (own.contains('/') || own.is_empty()) && grid[0].contains(&"•".to_owned()) =>
        {
            return None;
        }
        Kind::Ll => grid[row][1 + rng.below(grid[0].len() - 1)].clone(),
        _ => grid[1 + rng.below(grid.len() - 1)][column].clone(),
    };
    let is_convention = kind == Kind::Sets && own.replace(", ε", "").replace('ε', "") == other;
    let is_default = kind == Kind::Lr && grid[0].contains(&"•".to_owned()) && other.is_empty();
    // Several conflicts that are all settled pass for a choice.
    (other != *own && !is_convention && !is_default && !own.contains('/')).then_some(other)
}

/// The key in a dress, and the line of the cell at `marked`.
fn dressed(
    tables: &[(String, Grid)],
    dress: &Dress,
    marked: (usize, usize),
    rng: &mut Rng,
) -> (String, u64) {
    let mut text: Vec<_> = dress
        .rules
        .iter()
        .zip(&dress.rule_numbers)
        .map(|(rule, number)| format!("    ({number}) {rule}"))
        .collect();
    let mut line = 0;
    for (at, (heading, grid)) in tables.iter().enumerate() {
        let kind = kind(heading);
        let (mut rows, mut columns): (Vec<_>, Vec<_>) =
            ((0..grid.len()).collect(), (0..grid[0].len()).collect());
        if matches!(kind, Kind::Ll | Kind::Lr) {
            rng.shuffle(&mut rows[1..]);
            rng.shuffle(&mut columns[1..]);
        }
        text.extend([String::new(), format!("## {heading}"), String::new()]);
        for row in rows {
            let cell = |&column: &usize| match (row, grid[0][column].as_str()) {
                (0, "$") => dress.words["end"].to_owned(),
                (0, header) => dress.words.get(header).map_or(header, |word| word).to_owned(),
                (_, header) => dress.cell(kind, header, &grid[row][column]),
            };
            text.push(format!("| {} |", columns.iter().map(cell).collect::<Vec<_>>().join(" | ")));
            line = if (at, row) == marked { text.len() as u64 } else { line };
            text.extend((row == 0).then(|| "|---".repeat(columns.len()) + "|"));
        }
    }
    (text.join("\n"), line)
}

#[test]
fn clean_keys_pass_and_a_spoiled_line_alone_is_named() {
    let grammars = std::env::var("KEY_GRAMMARS").map_or(GRAMMARS, |count| count.parse().unwrap());
    let (folder, mut expected) = (Folder::new(), BTreeMap::new());
    let mut add = |name: String, text: &str, wrong: Vec<u64>| {
        folder.write(&name, text);
        expected.insert(name, wrong);
    };
    for seed in 0..grammars {
        let mut rng = Rng(seed);
        let rules = rules(&mut rng);
        folder.write("g.cfg", format!("%symbols spaced\n{}\n", rules.join("\n")));
        let sentences =
            folder.run(&["generate", "g.cfg", "-n", "6", "--strategy", "shortest"]).stdout;
        let input = sentences.lines().last().unwrap();
        let write = |format| {
            folder
                .run(&["key", "write", "g.cfg", "--input", input, "--format", format])
                .exits(0)
                .stdout
        };
        let key = write("markdown");
        add(format!("keys/{seed}.md"), &key, Vec::new());
        add(format!("keys/{seed}.tex"), &write("latex"), Vec::new());
        let tables = tables(&key);
        add(
            format!("keys/{seed}-clean.md"),
            &dressed(&tables, &Dress::new(&rules, &mut rng), (0, 0), &mut rng).0,
            Vec::new(),
        );
        for number in 0..SPOILED_EACH {
            let (at, mut spoiled) = (rng.below(tables.len()), tables.clone());
            let (heading, grid) = &mut spoiled[at];
            let first = usize::from(!heading.ends_with("trace"));
            let attempt = |_| {
                let place =
                    (1 + rng.below(grid.len() - 1), first + rng.below(grid[0].len() - first));
                Some((place, spoil(kind(heading), grid, place, &mut rng)?))
            };
            if let Some(((row, column), value)) = (0..20).find_map(attempt) {
                grid[row][column] = value;
                let (text, line) =
                    dressed(&spoiled, &Dress::new(&rules, &mut rng), (at, row), &mut rng);
                add(format!("keys/{seed}-{number}.md"), &text, vec![line]);
            }
        }
    }
    let files = folder.run(&["key", "check", "keys", "--json"]).json_lines();
    assert_eq!(files.len(), expected.len());
    let mut failures = Vec::new();
    for file in &files {
        let name = file["file"].as_str().unwrap().replace('\\', "/");
        if lines(file, "wrong") != expected[&name]
            || !lines(file, "unread").is_empty()
            || lines(file, "right").len() < 8
        {
            let off: Vec<_> = file["claims"]
                .as_array()
                .unwrap()
                .iter()
                .filter(|claim| claim["status"] != "right")
                .map(ToString::to_string)
                .collect();
            failures.push(format!(
                "{name} should be wrong at {:?}: {off:#?}\n{}",
                expected[&name],
                folder.read(&name)
            ));
        }
    }
    assert!(
        failures.is_empty(),
        "{} of {} keys:\n{}",
        failures.len(),
        files.len(),
        failures.join("\n")
    );
    println!(
        "{} keys, {} of them spoiled",
        files.len(),
        expected.values().filter(|wrong| !wrong.is_empty()).count()
    );
}
