#!/usr/bin/env python3
"""Races our mutator against plain libFuzzer and Nautilus on three real parsers. It runs on Linux.

    benches/race.py SENTENTIAL GRAMMARS_V4 WORK [--subjects ...] [--fuzzers ...]

All fuzzers start from the seeds and the dictionary of `fuzz init`, and only call the parser. Time is
the CPU time of all their processes, start-up included. At each checkpoint the corpus is copied, and its
edges are counted on the plain target, which holds none of our code. A fuzzer that a crash ends is
started again on its corpus. Nautilus cannot read texts, so it starts from 1,000 trees of its own, and the
seeds only count towards its edges.
"""

import argparse
import json
import os
import re
import shutil
import signal
import statistics
import subprocess
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import nautilus

GRAMMARS = {"lua": "lua/LuaParser.g4", "sql": "sql/sqlite/SQLiteParser.g4", "graphql": "graphql/GraphQL.g4"}
# The seconds after which each fuzzer's corpus is looked at.
EARLY = [1, 3, 6, 10, 15]
CHECKPOINTS = {"libfuzzer": [*EARLY, 30, 60], "cargo-fuzz": EARLY, "fuzz-run": EARLY, "nautilus": EARLY}
TICK = 0.05
# libFuzzer's handler for a time-out can deadlock in malloc. A fuzzer that idles so long is started again.
MOST_IDLE_TICKS = 100

MANIFEST = """\
[package]
name = "subjects"
edition = "2024"

[workspace]

[dependencies]
apollo-parser = "=0.8.8"
full_moon = { version = "=3.0.0", default-features = false, features = ["lua54"] }
sqlparser = "=0.50.0"
"""

PARSERS = """\
pub fn lua(text: &str) -> Result<(), ()> {
    // It panics at a backquote, which would end a plain fuzzer several times a second.
    if text.contains('`') {
        return Err(());
    }
    full_moon::parse(text).map(drop).map_err(drop)
}

pub fn sql(text: &str) -> Result<(), ()> {
    let dialect = sqlparser::dialect::SQLiteDialect {};
    sqlparser::parser::Parser::parse_sql(&dialect, text).map(drop).map_err(drop)
}

pub fn graphql(text: &str) -> Result<(), ()> {
    let tree = apollo_parser::Parser::new(text).parse();
    if tree.errors().len() == 0 { Ok(()) } else { Err(()) }
}
"""

PLAIN_TARGET = """\
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Ok(text) = std::str::from_utf8(data) {
        _ = std::hint::black_box(subjects::SUBJECT(text));
    }
});
"""


class Curve(NamedTuple):
    edges: list[int]
    runs_a_second: float
    starts: int


def cpu_seconds(group: int) -> float:
    """The CPU time of the processes of a group, and of their children that have ended."""
    ticks = 0
    for pid in filter(str.isdigit, os.listdir("/proc")):
        with suppress(OSError):
            if os.getpgid(int(pid)) == group:
                fields = Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()
                ticks += sum(map(int, fields[11:15]))
    return ticks / os.sysconf("SC_CLK_TCK")


def has_ended(pid: int) -> bool:
    """The process is not reaped, so that its CPU time can still be read."""
    return os.waitid(os.P_PID, pid, os.WEXITED | os.WNOHANG | os.WNOWAIT) is not None


def edges(plain_target: Path, corpus: Path) -> int:
    replay = subprocess.run([plain_target, "-runs=0", corpus], capture_output=True, cwd=corpus.parent, check=True)
    return int(re.findall(rb"INITED cov: (\d+)", replay.stderr)[0])


def copy_corpus(corpus: Path, copy: Path) -> None:
    shutil.rmtree(copy, ignore_errors=True)
    copy.mkdir(parents=True)
    for file in corpus.iterdir():
        os.link(file, copy / file.name)


def curve(command: list[str], corpus: Path, plain_target: Path, seed: int, checkpoints: list[int]) -> Curve:
    """Runs a fuzzer in the crate that has `corpus` as its fuzz/corpus/TARGET."""
    project, starts, spent = corpus.parents[2], 0, 0.0
    log, pending = project / "race.log", list(checkpoints)
    with log.open("wb") as output:
        while pending:
            flags = [f"-seed={seed + 1000 * starts}", "-print_final_stats=1", "-timeout=5", "-max_total_time=3600"]
            fuzzer = subprocess.Popen(command + flags, cwd=project, stdout=output, stderr=output, process_group=0)
            starts += 1
            used, idle_ticks = 0.0, 0
            while pending and idle_ticks < MOST_IDLE_TICKS and not has_ended(fuzzer.pid):
                time.sleep(TICK)
                before, used = used, cpu_seconds(fuzzer.pid)
                idle_ticks = idle_ticks + 1 if used == before else 0
                if spent + used >= pending[0]:
                    os.killpg(fuzzer.pid, signal.SIGSTOP)
                    copy_corpus(corpus, project / f"after-{pending.pop(0)}")
                    os.killpg(fuzzer.pid, signal.SIGCONT)
            spent += cpu_seconds(fuzzer.pid)
            # One interrupt makes libFuzzer print its count of runs, and a second ends the shrinking.
            for ending in [signal.SIGINT, signal.SIGINT, signal.SIGKILL]:
                os.killpg(fuzzer.pid, ending)
                time.sleep(0.3)
            fuzzer.wait()
    runs = sum(map(int, re.findall(rb"number_of_executed_units: (\d+)", log.read_bytes())))
    reached = [edges(plain_target, project / f"after-{seconds}") for seconds in checkpoints]
    return Curve(reached, runs / spent, starts)


def report(name: str, run: Callable[[int], Curve], seeds: int) -> None:
    curves = []
    for seed in range(1, seeds + 1):
        curves.append(run(seed))
        print(f"  seed {seed}: {curves[-1].edges}, {curves[-1].runs_a_second:.0f} runs/s, {curves[-1].starts} starts")
    medians = [statistics.median(column) for column in zip(*(own.edges for own in curves))]
    rate = statistics.median(own.runs_a_second for own in curves)
    print(f"{name}: median edges {medians}, {rate:.0f} runs/s", flush=True)


def set_up(project: Path, sentential: Path, grammars: Path) -> None:
    (project / "src").mkdir(parents=True)
    (project / "Cargo.toml").write_text(MANIFEST)
    (project / "src/lib.rs").write_text(PARSERS)
    for subject, grammar in GRAMMARS.items():
        init = [sentential, "fuzz", "init", grammars / grammar, "--call", f"subjects::{subject}", "--crashes-only"]
        subprocess.run(init, cwd=project, check=True, capture_output=True)
        subprocess.run(["cargo", "fuzz", "add", f"plain_{subject}"], cwd=project, check=True)
        (project / f"fuzz/fuzz_targets/plain_{subject}.rs").write_text(PLAIN_TARGET.replace("SUBJECT", subject))
    shutil.copytree(project / "fuzz/corpus", project / "seeds")


def built(project: Path, target: str) -> Path:
    build = ["cargo", "fuzz", "build", "-s", "none", "--target-dir", "plain", target]
    subprocess.run(build, cwd=project, check=True, capture_output=True)
    return next(project.glob(f"plain/*/release/{target}"))


def race(project: Path, sentential: Path, grammars: Path, subject: str, fuzzer: str, seeds: int) -> None:
    target, plain_target = Path(GRAMMARS[subject]).stem, built(project, f"plain_{subject}")
    corpus = project / "fuzz/corpus" / target
    if fuzzer == "fuzz-run":
        command = [str(sentential), "fuzz", "run", target, "--sanitizer", "none", "--"]
        copy_corpus(project / "seeds" / target, corpus)
        subprocess.run(command + ["-runs=0"], cwd=project, check=True, capture_output=True)
    elif fuzzer == "nautilus":
        rules = project / f"{target}.json"
        rules.write_text(json.dumps(nautilus.rules(sentential, grammars / GRAMMARS[subject], project / "seeds" / target)))
        command = [str(nautilus.built(project)), subject, str(rules), str(corpus)]
    else:
        binary = plain_target if fuzzer == "libfuzzer" else built(project, target)
        command = [str(binary), f"-dict=fuzz/{target}.dict", "-artifact_prefix=fuzz/", str(corpus)]

    def run(seed: int) -> Curve:
        copy_corpus(project / "seeds" / target, corpus)
        return curve(command, corpus, plain_target, seed, CHECKPOINTS[fuzzer])

    report(f"{subject}, {fuzzer}, after {CHECKPOINTS[fuzzer]} s", run, seeds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sentential", type=Path, help="the binary")
    parser.add_argument("grammars", type=Path, help="a checkout of antlr/grammars-v4")
    parser.add_argument("work", type=Path, help="a folder for the crate and its builds, which a later race reuses")
    parser.add_argument("--subjects", nargs="+", choices=GRAMMARS, default=GRAMMARS)
    parser.add_argument("--fuzzers", nargs="+", choices=CHECKPOINTS, default=CHECKPOINTS)
    parser.add_argument("--seeds", type=int, default=5)
    args = parser.parse_args()
    project, sentential = args.work.resolve() / "subjects", args.sentential.resolve()
    if not project.exists():
        set_up(project, sentential, args.grammars.resolve())
    for subject in args.subjects:
        for fuzzer in args.fuzzers:
            race(project, sentential, args.grammars.resolve(), subject, fuzzer, args.seeds)


if __name__ == "__main__":
    main()
