//! How many single faults `diff` finds, beside sampling alone.

use std::time::{Duration, Instant};

use crate::binary::{accepts_all, diff, samples, tokens};
use crate::grammar::{Dice, Grammar};

#[derive(Clone, Copy, Default)]
pub struct Tally {
    faults: usize,
    proved_harmless: usize,
    different: usize,
    shortest: usize,
    false_witnesses: usize,
    by_sampling: usize,
    time: Duration,
}

impl Tally {
    pub fn print(&self, name: &str) {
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

pub fn inject(name: &str, grammar: &Grammar, count: usize, total: &mut Tally) {
    let (mut tally, mut dice, old) =
        (Tally::default(), Dice(0x5eed), grammar.save(&format!("{name}.y")));
    let old_samples = samples(&old);
    for number in 0..count {
        let (faulty, what) = grammar.with_fault(number, &mut dice);
        let (new, clock) = (faulty.save(&format!("{name}-{number}.y")), Instant::now());
        let result = diff(&old, &new);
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
