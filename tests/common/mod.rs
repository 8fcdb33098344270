//! Runs the binary in a scratch folder, as a user would.

pub mod json;

use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_sentential");

/// The `PATH` with Python's own folder first. A version manager's shim takes longer to start than
/// Python does, and some tests start it hundreds of times.
static PATH: LazyLock<OsString> = LazyLock::new(|| {
    let usual = std::env::var_os("PATH").unwrap_or_default();
    let asked = Command::new("python3").args(["-c", "import sys; print(sys.executable)"]).output();
    let python =
        asked.map_or(String::new(), |output| String::from_utf8_lossy(&output.stdout).into_owned());
    let folder = Path::new(python.trim()).parent().map(Path::to_owned);
    std::env::join_paths(folder.into_iter().chain(std::env::split_paths(&usual))).unwrap()
});

/// A path in the repository.
pub fn repository(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

/// The context-free grammars under `grammars/`, without the lexer of one.
pub fn shipped_grammars() -> impl Iterator<Item = PathBuf> {
    let entries = std::fs::read_dir(repository("grammars")).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    paths.filter(|path| {
        path.extension().is_some_and(|extension| extension != "l" && extension != "pest")
    })
}

/// The files in a folder and below it. A missing folder has none.
pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries =
        std::fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

pub struct Folder(tempfile::TempDir);

#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        folder.write(name, content);
        folder
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, content).unwrap();
        path
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path().join(name)).unwrap()
    }

    /// Runs `test --batch --json` on a grammar in this folder. `judge` is the Python for a function
    /// `judge(t)`, which gives the answer to a text.
    pub fn serve(&self, grammar: &str, judge: &str, args: &[&str]) -> Run {
        let serve = "while size := sys.stdin.buffer.readline():\n    \
                     print(judge(sys.stdin.buffer.read(int(size)).decode()), flush=True)";
        self.write("server.py", format!("import os, re, sys, time\n{judge}\n{serve}\n"));
        self.run(
            &[&["test", grammar, "--batch", "--json"], args, &["--", "python3", "server.py"]]
                .concat(),
        )
    }

    pub fn run(&self, args: &[&str]) -> Run {
        self.feed(args, "")
    }

    pub fn feed(&self, args: &[&str], stdin: impl AsRef<[u8]>) -> Run {
        let mut command = Command::new(BINARY);
        command
            .args(args)
            .env("PATH", &*PATH)
            .current_dir(self.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let (mut pipe, stdin) = (child.stdin.take().unwrap(), stdin.as_ref().to_vec());
        std::thread::spawn(move || pipe.write_all(&stdin));
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let run = Run {
            code: output.status.code().unwrap_or(-1),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        };
        assert!((0..=2).contains(&run.code), "{args:?}: {run:#?}");
        run
    }
}

impl Run {
    /// Asserts the exit code.
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "\n{}{}", self.stdout, self.stderr);
        self
    }

    /// Asserts that standard output holds some text.
    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.stdout.contains(text), "no {text:?} in:\n{}", self.stdout);
        self
    }

    /// Asserts that standard error holds some text.
    #[track_caller]
    pub fn notes(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "no {text:?} in:\n{}", self.stderr);
        self
    }

    pub fn json_lines(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).expect(line)).collect()
    }

    /// The one object printed.
    #[track_caller]
    pub fn json(&self) -> Value {
        let mut lines = self.json_lines();
        assert_eq!(lines.len(), 1, "{self:#?}");
        lines.remove(0)
    }
}

/// Whether a tool that a test needs is installed. With `CI` set, its absence fails the test.
pub fn has_tool(name: &str) -> bool {
    let found = Command::new(name).arg("--version").output().is_ok();
    assert!(found || std::env::var_os("CI").is_none(), "{name} is not installed");
    if !found {
        eprintln!("skipped: {name} is not installed");
    }
    found
}
