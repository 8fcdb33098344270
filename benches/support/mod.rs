//! What the benchmarks share: timing, scratch files, and running the binary and its peers.

// Each benchmark uses its own part of this.
#![allow(dead_code)]

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::time::Instant;

pub const BINARY: &str = env!("CARGO_BIN_EXE_sentential");
const ROUNDS: usize = 5;

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Writes a file in the build's scratch folder.
pub fn scratch(name: &str, content: impl AsRef<[u8]>) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, content).expect("the scratch folder is writable");
    path
}

/// Whether the command line asks for a section: it names none, or this one.
pub fn wanted(section: &str) -> bool {
    let named: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    named.is_empty() || named.iter().any(|name| name == section)
}

/// PostgreSQL's `gram.y`, which is not ours to ship.
pub fn postgres(section: &str) -> Option<PathBuf> {
    let path = std::env::var_os("SENTENTIAL_POSTGRES").map(PathBuf::from);
    if path.is_none() {
        println!(
            "{section}: not measured; set SENTENTIAL_POSTGRES to PostgreSQL's src/backend/parser/gram.y"
        );
    }
    path
}

/// The least of several timings, in seconds: whatever else the machine does only adds to one.
pub fn best(mut timing: impl FnMut() -> f64) -> f64 {
    (0..ROUNDS).map(|_| timing()).fold(f64::INFINITY, f64::min)
}

pub fn seconds<R>(mut work: impl FnMut() -> R) -> f64 {
    best(|| {
        let start = Instant::now();
        std::hint::black_box(work());
        start.elapsed().as_secs_f64()
    })
}

pub fn command(program: impl AsRef<OsStr>, words: &str, paths: &[&Path]) -> Command {
    let mut command = Command::new(program);
    command.args(words.split_whitespace()).args(paths).current_dir(env!("CARGO_TARGET_TMPDIR"));
    command
}

/// Runs a command that has to succeed.
pub fn output(command: &mut Command) -> Output {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    output
}

/// The time of a whole process, start-up included, with its output thrown away.
pub fn process_seconds(mut command: Command) -> f64 {
    seconds(|| output(command.stdout(Stdio::null())))
}

/// The peak memory of the binary in MB, by GNU time.
pub fn megabytes(words: &str, paths: &[&Path]) -> f64 {
    let mut timed = command("time", "-f %M", &[Path::new(BINARY)]);
    let stderr =
        output(timed.args(words.split_whitespace()).args(paths).stdout(Stdio::null())).stderr;
    let kilobytes: f64 = String::from_utf8_lossy(&stderr)
        .lines()
        .last()
        .and_then(|line| line.parse().ok())
        .expect("GNU time prints kilobytes");
    kilobytes / 1024.0
}

/// Builds a C file at `-O2`, and gives the program.
pub fn compile(source: &Path) -> PathBuf {
    let program = source.with_extension("out");
    output(&mut command("cc", "-O2 -o", &[&program, source]));
    program
}

/// The best rate that the `bnf` crate reaches on these files, in millions of bytes a second.
pub fn bnf_rate(files: &[&Path]) -> f64 {
    let manifest = repository("benches/peers/bnf/Cargo.toml");
    let mut peer =
        command("cargo", "run --quiet --release --target-dir bnf --manifest-path", &[&manifest]);
    peer.arg("--").args(files);
    1.0 / best(|| {
        1.0 / String::from_utf8_lossy(&output(&mut peer).stdout)
            .trim()
            .parse::<f64>()
            .expect("it prints a rate")
    })
}
