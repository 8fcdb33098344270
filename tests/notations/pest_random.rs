//! Random pest grammars: our verdicts, texts, losses and proofs against pest's own interpreter.

use std::panic::{AssertUnwindSafe, catch_unwind};

use sentential::{DiffVerdict, Grammar, Validity};

/// A linear congruential generator, whose high bits are good enough here.
struct Dice(u64);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) as usize % bound
    }

    fn pick<'a>(&mut self, options: &[&'a str]) -> &'a str {
        options[self.below(options.len())]
    }

    fn expression(&mut self, depth: usize, atoms: &[&str]) -> String {
        if depth == 0 {
            return self.pick(atoms).to_owned();
        }
        let (form, a, b) =
            (self.below(16), self.expression(depth - 1, atoms), self.expression(depth - 1, atoms));
        match form {
            0..4 => format!("({a} ~ {b})"),
            4..7 => format!("({a} | {b})"),
            7..10 => {
                format!("{a}{}", self.pick(&["?", "*", "+", "+", "{2}", "{1,}", "{,2}", "{1,3}"]))
            }
            10 => format!("(!{a} ~ {b})"),
            11 => format!("(&{a} ~ {b})"),
            12 => format!("(({a} ~ {b})* ~ {a})"),
            13 if atoms.contains(&"POP") => format!("(PUSH({a}) ~ {b})"),
            _ => a,
        }
    }

    fn grammar(&mut self) -> String {
        let mut atoms =
            vec![r#""a""#, r#""b""#, r#""ab""#, r#""a""#, r#"^"b""#, "'a'..'c'", "ANY", r#"" ""#];
        atoms.extend(["x", "y", "y", "EOI", "SOI"].iter().take(3 + self.below(3)));
        if self.below(3) == 0 {
            atoms.extend(["POP", "PEEK", "DROP", "PEEK_ALL", "POP_ALL", "PEEK[1..]", "PEEK[..-1]"]);
        }
        let first = if atoms.contains(&"POP") { "PUSH('a'..'c'?) ~ PUSH(ANY) ~ " } else { "" };
        let mut text = format!(
            "s = {}{{ {first}{} }}\n",
            self.pick(&["", "", "@"]),
            self.expression(3, &atoms)
        );
        for name in ["x", "y"] {
            let (modifier, lead) = (self.pick(&["", "_", "@", "$", "!"]), self.pick(&atoms[..7]));
            text += &format!(
                "{name} = {modifier}{{ {lead} ~ {} | \"c\" }}\n",
                self.expression(2, &atoms)
            );
        }
        text + self.pick(&["", "WHITESPACE = _{ \" \" }\n"])
            + self.pick(&["", "", "COMMENT = { \"c\" ~ \"B\"? }\n"])
    }
}

/// pest's interpreter, unless pest refuses the grammar.
fn interpreter(grammar: &str) -> Option<pest_vm::Vm> {
    // In an atomic rule, nothing is skipped before the end. `!` gives `s` the state that it starts with.
    let whole = format!("{grammar}whole = @{{ outer ~ EOI }}\nouter = !{{ s }}");
    pest_meta::parse_and_optimize(&whole).ok().map(|(_, rules)| pest_vm::Vm::new(rules))
}

/// `Unsure` if it panics.
fn verdict(vm: &pest_vm::Vm, text: &str) -> Validity {
    match catch_unwind(AssertUnwindSafe(|| vm.parse("whole", text).is_ok())) {
        Ok(true) => Validity::Valid,
        Ok(false) => Validity::Invalid,
        Err(_) => Validity::Unsure,
    }
}

fn read(grammar: &str) -> Grammar {
    let read = Grammar::reader().start("s").read("g.pest", grammar);
    read.unwrap_or_else(|error| panic!("{error}\n{grammar}"))
}

fn short_texts() -> Vec<String> {
    let mut texts = vec![String::new()];
    for at in 0..21 {
        let longer: Vec<_> = "abc ".chars().map(|c| format!("{}{c}", texts[at])).collect();
        texts.extend(longer);
    }
    texts
}

/// `SENTENTIAL_PEST_GRAMMARS` asks for more than the few that are quick.
fn grammars(default: usize) -> usize {
    std::env::var("SENTENTIAL_PEST_GRAMMARS").map_or(default, |count| count.parse().unwrap())
}

#[test]
fn verdicts_are_those_of_pest_vm() {
    let (mut dice, short) = (Dice(1), short_texts());
    let (mut valid, mut invalid, mut unsure) = (0, 0, 0);
    for seed in 0..grammars(100) {
        let text = dice.grammar();
        let Some(vm) = interpreter(&text) else { continue };
        let (grammar, mut texts) = (read(&text), short.clone());
        if let Ok(mut cases) = grammar.cases(seed as u64) {
            for generated in std::iter::from_fn(|| cases.valid()).take(4) {
                assert_eq!(grammar.validity(&generated), Validity::Valid, "{generated:?}\n{text}");
                assert_eq!(grammar.tree(&generated).unwrap().root().text(), generated, "{text}");
                texts.extend([
                    format!("{generated} "),
                    generated.replacen('a', "a ", 1),
                    generated,
                ]);
            }
            texts.extend(std::iter::from_fn(|| cases.invalid()).take(2));
        }
        // pest takes exponential time on some longer ones.
        for input in texts.iter().filter(|input| input.len() <= 16) {
            let ours = grammar.validity(input);
            *match ours {
                Validity::Valid => &mut valid,
                Validity::Invalid => &mut invalid,
                _ => &mut unsure,
            } += 1;
            if ours == Validity::Unsure {
                assert!(text.contains("PUSH"), "{input:?}\n{text}");
            } else {
                assert_eq!(ours, verdict(&vm, input), "{input:?}\n{text}");
            }
        }
    }
    println!("{valid} valid, {invalid} invalid, {unsure} unsure");
    assert!(valid > 300 && invalid > 300 && unsure < invalid / 20, "{valid} {invalid} {unsure}");
}

/// The grammar with the two sides of one `|` between atoms swapped, or one repeat changed.
fn edited(text: &str, dice: &mut Dice) -> String {
    let words: Vec<_> = text.split(' ').collect();
    let is_atom = |word: &str| !word.contains(['(', ')', '{', '}']) && word != "\"";
    let swappable = |&at: &usize| {
        words[at] == "|"
            && words[at - 1].strip_prefix('(').is_some_and(is_atom)
            && words[at + 1].strip_suffix(')').is_some_and(is_atom)
    };
    let places: Vec<_> = (1..words.len() - 1).filter(swappable).collect();
    if places.is_empty() {
        return text.replacen('+', "{1,}", 1).replacen('*', "+", dice.below(2));
    }
    let at = places[dice.below(places.len())];
    let swapped = format!("({} | {})", words[at + 1].trim_end_matches(')'), &words[at - 1][1..]);
    [&words[..at - 1], &[&swapped], &words[at + 2..]].concat().join(" ")
}

#[test]
fn witnesses_and_proofs_hold_in_pest_vm() {
    let (mut dice, short, mut proofs, mut witnesses) = (Dice(2), short_texts(), 0, 0);
    for _ in 0..grammars(100) / 8 {
        let old = dice.grammar();
        let new = edited(&old, &mut dice);
        let (Some(old_vm), Some(new_vm), true) = (interpreter(&old), interpreter(&new), old != new)
        else {
            continue;
        };
        let diff = read(&old).diff(&read(&new)).unwrap();
        for (changes, own, other) in
            [(diff.losses(), &old_vm, &new_vm), (diff.gains(), &new_vm, &old_vm)]
        {
            for change in changes {
                let verdicts = (verdict(own, change.text()), verdict(other, change.text()));
                assert_eq!(verdicts, (Validity::Valid, Validity::Invalid), "{diff}\n{old}\n{new}");
                witnesses += 1;
            }
        }
        if diff.is_same() && !old.contains("PUSH") {
            proofs += usize::from(diff.verdict() == DiffVerdict::Equivalent);
            for text in &short {
                assert_eq!(
                    verdict(&old_vm, text),
                    verdict(&new_vm, text),
                    "{text:?}\n{old}\n{new}"
                );
            }
        }
    }
    assert!(proofs > 0 && witnesses > 0, "{proofs} {witnesses}");
}
