"""LibAFL's Nautilus as a runner in race.py: its crate, and a grammar in its notation."""

import json
import os
import re
import subprocess
from collections import defaultdict
from pathlib import Path

MOST_TEXTS = 30

# Only the parsers are instrumented, which needs a feature of Cargo that is not stable.
MANIFEST = """\
cargo-features = ["profile-rustflags"]

[package]
name = "nautilus"
edition = "2024"

[workspace]

[dependencies]
libafl = { version = "=0.16.1", default-features = false, features = ["std", "nautilus", "serdeany_autoreg"] }
libafl_bolts = { version = "=0.16.1", default-features = false, features = ["std"] }
libafl_targets = { version = "=0.16.1", default-features = false, features = ["std", "sancov_8bit"] }
subjects = { path = ".." }
"""

INSTRUMENTED = """
[profile.release.package.NAME]
debug-assertions = true
overflow-checks = true
rustflags = [
    "-Cpasses=sancov-module",
    "-Cllvm-args=-sanitizer-coverage-level=3",
    "-Cllvm-args=-sanitizer-coverage-inline-8bit-counters",
]
"""

MAIN = """\
use libafl::corpus::{Corpus, CorpusId, InMemoryCorpus};
use libafl::events::NopEventManager;
use libafl::executors::{ExitKind, InProcessExecutor};
use libafl::feedbacks::{CrashFeedback, MaxMapFeedback, NautilusChunksMetadata, NautilusFeedback};
use libafl::generators::{NautilusContext, NautilusGenerator};
use libafl::inputs::NautilusInput;
use libafl::mutators::{HavocScheduledMutator, NautilusRandomMutator, NautilusRecursionMutator, NautilusSpliceMutator};
use libafl::observers::HitcountsMapObserver;
use libafl::observers::StdMapObserver;
use libafl::schedulers::QueueScheduler;
use libafl::stages::StdMutationalStage;
use libafl::state::{HasCorpus, HasExecutions, StdState};
use libafl::{Fuzzer, HasMetadata, StdFuzzer, feedback_or};
use libafl_bolts::rands::StdRand;
use libafl_bolts::tuples::tuple_list;

/// The arguments are the subject, the grammar, the folder for texts, and libFuzzer's `-seed=N`.
fn main() -> Result<(), libafl::Error> {
    let args: Vec<String> = std::env::args().collect();
    let parse = match args[1].as_str() {
        "lua" => subjects::lua,
        "sql" => subjects::sql,
        _ => subjects::graphql,
    };
    let seed: u64 = args[4].trim_start_matches("-seed=").parse()?;
    let context = NautilusContext::from_file(TREE_SIZE, &args[2])?;
    let text_of = |input: &NautilusInput| {
        let mut bytes = Vec::new();
        input.unparse(&context, &mut bytes);
        String::from_utf8_lossy(&bytes).into_owned()
    };

    // LibAFL has no safe way to the counters. Nothing else here looks at them.
    let counters = unsafe { libafl_targets::extra_counters() }.remove(0);
    let observer = HitcountsMapObserver::new(StdMapObserver::from_mut_slice("edges", counters));
    let mut feedback = feedback_or!(MaxMapFeedback::new(&observer), NautilusFeedback::new(&context));
    let mut objective = CrashFeedback::new();
    let (corpus, crashes) = (InMemoryCorpus::new(), InMemoryCorpus::new());
    let mut state = StdState::new(StdRand::with_seed(seed), corpus, crashes, &mut feedback, &mut objective)?;
    state.add_metadata(NautilusChunksMetadata::new("nautilus/target".into()));
    let mut events = NopEventManager::new();
    let mut fuzzer = StdFuzzer::new(QueueScheduler::new(), feedback, objective);
    let harness = |input: &NautilusInput| {
        _ = std::hint::black_box(parse(&text_of(input)));
        ExitKind::Ok
    };
    let mut executor = InProcessExecutor::builder()
        .harness(harness)
        .observers(tuple_list!(observer))
        .fuzzer(&mut fuzzer)
        .state(&mut state)
        .event_mgr(&mut events)
        .build()?;
    let mut generator = NautilusGenerator::new(&context);
    state.generate_initial_inputs(&mut fuzzer, &mut executor, &mut generator, &mut events, 1000)?;

    let mutators = tuple_list!(
        NautilusRandomMutator::new(&context),
        NautilusRandomMutator::new(&context),
        NautilusRandomMutator::new(&context),
        NautilusRecursionMutator::new(&context),
        NautilusSpliceMutator::new(&context),
        NautilusSpliceMutator::new(&context),
    );
    let mut stages = tuple_list!(StdMutationalStage::new(HavocScheduledMutator::with_max_stack_pow(mutators, 2)));
    let (mut saved, mut reported) = (0, 0);
    loop {
        while saved < state.corpus().count() {
            let input = state.corpus().cloned_input_for_id(CorpusId(saved))?;
            std::fs::write(format!("{}/nautilus-{seed}-{saved}", args[3]), text_of(&input))?;
            saved += 1;
        }
        if state.executions() - reported >= 500 {
            eprintln!("number_of_executed_units: {}", state.executions() - reported);
            reported = *state.executions();
        }
        fuzzer.fuzz_one(&mut stages, &mut executor, &mut state, &mut events)?;
    }
}

const TREE_SIZE: usize = 50;
"""


def built(project: Path) -> Path:
    crate = project / "nautilus"
    if not crate.exists():
        (crate / "src").mkdir(parents=True)
        parsers = ["subjects", "apollo-parser", "full_moon", "sqlparser"]
        (crate / "Cargo.toml").write_text(MANIFEST + "".join(INSTRUMENTED.replace("NAME", name) for name in parsers))
        (crate / "src/main.rs").write_text(MAIN)
    environment = {**os.environ, "RUSTC_BOOTSTRAP": "1"}
    subprocess.run(["cargo", "build", "--release", "--target-dir", "target"], cwd=crate, env=environment, check=True)
    return crate / "target/release/nautilus"


def token_texts(sentential: Path, grammar: Path, seeds: Path) -> dict[str, list[str]]:
    """The texts that each token has in the seeds."""
    parse = [sentential, "parse", grammar, "--tree", "--json", *sorted(seeds.iterdir())]
    texts: dict[str, list[str]] = defaultdict(list)
    for line in subprocess.run(parse, capture_output=True).stdout.splitlines():
        for node in json.loads(line).get("tree", []):
            own = texts[node["symbol"]]
            if "text" in node and node["text"] not in own and len(own) < MOST_TEXTS:
                own.append(node["text"])
    return texts


def literal(text: str) -> str:
    return text.replace("{", "\\{").replace("}", "\\}") + " "


def rules(sentential: Path, grammar: Path, seeds: Path) -> list[list[str]]:
    """Pairs of a head and a body, in which `{Name}` is a nonterminal. The first head is the start."""
    transform = [sentential, "transform", grammar, "--remove-useless", "--to", "yacc"]
    yacc = subprocess.run(transform, capture_output=True, text=True, check=True).stdout
    start = re.findall(r"^%start (\w+)", yacc, re.MULTILINE)[0]
    pairs, head, names = [["ROOT", f"{{N{start}}}"]], "", set[str]()
    for line in yacc.split("\n%%\n")[1].splitlines():
        if line[:1].strip():
            head = line
        elif line.startswith(("  :", "  |")):
            body = ""
            for symbol in line[3:].split("%prec")[0].replace("%empty", "").split():
                is_name = symbol[0] not in "'\""
                names.update([symbol] if is_name else [])
                body += f"{{N{symbol}}}" if is_name else literal(symbol[1:-1])
            pairs.append([f"N{head}", body])
    texts = token_texts(sentential, grammar, seeds)
    texts.update({name: [alias] for name, alias in re.findall(r'^// %token (\w+) "(.+)"$', yacc, re.MULTILINE)})
    for token in sorted(names - {head[1:] for head, _ in pairs}):
        assert texts[token], f"no seed has a text for {token}"
        pairs.extend([f"N{token}", literal(text)] for text in texts[token])
    return pairs
