//! Asks the sentential binary for texts and verdicts, and compares those with a real parser's.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use fastrand::Rng;

/// A grammar with its flags.
pub struct Grammar {
    pub folder: PathBuf,
    arguments: Vec<String>,
    /// Its files, for a failure's message.
    shown: String,
}

/// How many texts got each verdict.
#[derive(Debug, Default)]
pub struct Counts {
    pub valid: usize,
    pub invalid: usize,
    pub unsure: usize,
}

/// An empty folder for the running test, in the place of its last one.
fn scratch_folder() -> PathBuf {
    let test = std::thread::current().name().unwrap().replace(':', "-");
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(test);
    _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir(&folder).unwrap();
    folder
}

impl Grammar {
    /// The first file is the grammar, and any other a lexicon.
    pub fn new(files: &[(&str, &str)], flags: &[&str]) -> Self {
        let (folder, mut arguments) = (scratch_folder(), Vec::new());
        for (at, (name, text)) in files.iter().enumerate() {
            std::fs::write(folder.join(name), text).unwrap();
            arguments.push(if at == 0 { (*name).to_owned() } else { format!("--lexicon={name}") });
        }
        arguments.extend(flags.iter().map(|&flag| flag.to_owned()));
        let shown = files.iter().map(|(name, text)| format!("\n{name}:\n{text}")).collect();
        Self { folder, arguments, shown }
    }

    pub fn run(&self, command: &str, flags: &[&str]) -> Output {
        let binary = std::env::var("SENTENTIAL").expect("SENTENTIAL names the binary to test");
        let mut run = Command::new(Path::new(&binary).canonicalize().expect("SENTENTIAL exists"));
        run.arg(command).args(&self.arguments).args(flags).current_dir(&self.folder);
        run.output().unwrap()
    }

    pub fn sentences(&self, count: usize) -> Vec<String> {
        self.generate("valid", &["-n", &count.to_string()])
    }

    pub fn near_misses(&self, count: usize) -> Vec<String> {
        self.generate("invalid", &["-n", &count.to_string(), "--invalid"])
    }

    /// It gives none where the grammar has none.
    fn generate(&self, folder: &str, flags: &[&str]) -> Vec<String> {
        self.run("generate", &[&["--seed=1", "--max-length=20", "--out", folder], flags].concat());
        let files = std::fs::read_dir(self.folder.join(folder)).into_iter().flatten();
        files.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap()).collect()
    }

    /// Panics on a text whose verdict is not the real parser's, and adds up the verdicts.
    #[track_caller]
    pub fn compare(&self, texts: &[String], accepts: impl Fn(&str) -> bool, counts: &mut Counts) {
        let names: Vec<_> = (0..texts.len()).map(|at| format!("text-{at}")).collect();
        for (name, text) in names.iter().zip(texts) {
            std::fs::write(self.folder.join(name), text).unwrap();
        }
        let flags = Vec::from_iter(["--json"].into_iter().chain(names.iter().map(String::as_str)));
        let output = self.run("parse", &flags);
        let (lines, errors) =
            (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
        for (name, text) in names.iter().zip(texts) {
            let start = format!("\"input\":\"{name}\",\"accepted\":");
            let Some((_, verdict)) = lines.split_once(&start) else {
                let is_unsure =
                    errors.contains("no verdict") && errors.contains(&format!("{name}:"));
                assert!(is_unsure, "{errors}{}", self.shown);
                counts.unsure += 1;
                continue;
            };
            // `lost_by` says that the resolved table rejects a sentence.
            let is_valid = verdict.starts_with("true") && !verdict.starts_with("true,\"lost_by\"");
            assert_eq!(
                is_valid,
                accepts(text),
                "our verdict on {text:?}, and theirs{}",
                self.shown
            );
            *if is_valid { &mut counts.valid } else { &mut counts.invalid } += 1;
        }
    }
}

/// Runs of up to `most` pieces, which owe nothing to our reading of a grammar.
pub fn jumbles(pieces: &[&str], most: usize, count: usize, rng: &mut Rng) -> Vec<String> {
    let mut jumble =
        || (0..rng.usize(..=most)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
    (0..count).map(|_| jumble()).collect()
}
