//! Throughput beside the peers, as ratios from one run: `cargo bench --bench peers [SECTION…]`.
//!
//! It needs `bison`, `cc` and `python3`. Everything runs on one thread unless it says otherwise.

mod generation;
mod programs;
mod recognition;
#[path = "../support/mod.rs"]
mod support;

use support::{BINARY, best, command, output, postgres, process_seconds, repository, wanted};

fn main() {
    let sections: [(&str, fn()); 5] = [
        ("generate", generation::run),
        ("recognize", recognition::run),
        ("table", table),
        ("check", check),
        ("test", programs::run),
    ];
    sections.into_iter().filter(|(name, _)| wanted(name)).for_each(|(_, run)| run());
}

/// Bison's reader, LR(0) and LALR phases against our whole process, conflicts counted too.
fn table() {
    let Some(grammar) = postgres("table") else { return };
    let bison = best(|| {
        let trace =
            output(&mut command("bison", "-Wnone --trace=time -o postgres.c", &[&grammar])).stderr;
        let phases = String::from_utf8_lossy(&trace).into_owned();
        let phases = phases.lines().map(str::trim_start).filter(|line| {
            ["reader", "LR(0)", "LALR(1)"].iter().any(|phase| line.starts_with(phase))
        });
        // A row is the phase, then user, system and wall time, each with its share in brackets.
        phases
            .filter_map(|line| {
                line.split_whitespace().filter_map(|word| word.parse::<f64>().ok()).next_back()
            })
            .sum()
    });
    let ours =
        process_seconds(command(BINARY, "table --kind lalr --summary --jobs 1", &[&grammar]));
    println!(
        "PostgreSQL's LALR table: {:.1} ms, Bison {:.1} ms: {:.1}x",
        ours * 1e3,
        bison * 1e3,
        bison / ours
    );
}

fn check() {
    const CASES: f64 = 1e6;
    let rate = |jobs: usize| {
        CASES
            / process_seconds(command(
                BINARY,
                &format!("check --cases {CASES} --jobs {jobs}"),
                &[&repository("grammars/json.cfg")],
            ))
    };
    let (one, two) = (rate(1), rate(2));
    println!(
        "check on JSON, all parsers: {one:.0} cases/s; on two threads {two:.0}: {:.2}x",
        two / one
    );
}
