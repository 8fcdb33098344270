//! Saved cases: one plain file each, under `<corpus>/<grammar's stem>/`.
//!
//! A file under `accept/` has to be a sentence, and one under `reject/` must not be. Any other is
//! just an input. A file is named by a hash of its bytes, so two runs that find the same case
//! write the same file.

use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::base::choices::stable_hash;
use crate::base::diagnostic::{Error, Result};
use crate::base::files;
use crate::base::limits::Limits;
use crate::notation::load;
use crate::parser::oracle::Validity;
use crate::test::known;

/// How a file holds its case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Text,
    /// Terminal names separated by spaces, for tokens that no text spells.
    Tokens,
}

pub struct Entry {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
    pub form: Form,
    /// What its place says that it is.
    pub expected: Validity,
}

/// One grammar's saved cases.
pub struct Corpus {
    root: PathBuf,
    folder: PathBuf,
}

impl Corpus {
    pub fn new(root: &Path, grammar: &Path) -> Self {
        Self { root: root.to_owned(), folder: known::grammar_folder(root, grammar) }
    }

    /// The folder of the differences that are meant, which are no cases.
    pub fn known_folder(&self) -> PathBuf {
        self.folder.join(known::FOLDER)
    }

    /// Every case, by path. `accept/` and `reject/` right under the root count for every grammar.
    pub fn load(&self, limits: &Limits) -> Result<Vec<Entry>> {
        let mut entries = Vec::new();
        let folders = [
            (self.folder.clone(), &self.folder),
            (self.root.join("accept"), &self.root),
            (self.root.join("reject"), &self.root),
        ];
        for (folder, base) in folders.iter().filter(|(folder, _)| folder.is_dir()) {
            let visible = |entry: &walkdir::DirEntry| {
                let is_hidden = entry.file_name().to_string_lossy().starts_with('.');
                let is_known =
                    [known::FOLDER, known::NEIGHBOURS].map(|name| self.folder.join(name));
                entry.depth() == 0
                    || !(is_hidden || is_known.iter().any(|path| path == entry.path()))
            };
            for found in WalkDir::new(folder)
                .follow_links(true)
                .sort_by_file_name()
                .into_iter()
                .filter_entry(visible)
            {
                let path = found
                    .map_err(|error| Error::new(format!("cannot read the corpus: {error}")))?
                    .into_path();
                if path.is_file() && path.file_name().is_some_and(|name| name != "README.md") {
                    let form = if path.extension().is_some_and(|ext| ext == "tokens") {
                        Form::Tokens
                    } else {
                        Form::Text
                    };
                    let expected = expectation(path.strip_prefix(base).unwrap_or(&path));
                    entries.push(Entry {
                        bytes: load::bytes(&path, limits)?,
                        path,
                        form,
                        expected,
                    });
                }
            }
        }
        Ok(entries)
    }

    /// Saves a case unless it is there already, and gives its path.
    pub fn save(&self, bytes: &[u8], form: Form, validity: Validity) -> Result<PathBuf> {
        let folder = match validity {
            Validity::Valid => "accept",
            Validity::Invalid => "reject",
            Validity::Unsure => "other",
        };
        let extension = if form == Form::Text { "txt" } else { "tokens" };
        let path =
            self.folder.join(folder).join(format!("{:016x}.{extension}", stable_hash(bytes)));
        files::create(&path, bytes).map(|_| path)
    }
}

/// The first word of a path that says what it holds: `accept/x`, `reject-1.txt`, `x.valid`.
fn expectation(path: &Path) -> Validity {
    let meaning = |word: &str| match word.to_ascii_lowercase().as_str() {
        "accept" | "valid" => Some(Validity::Valid),
        "reject" | "invalid" => Some(Validity::Invalid),
        _ => None,
    };
    path.to_string_lossy()
        .split(|c: char| !c.is_alphabetic())
        .find_map(meaning)
        .unwrap_or(Validity::Unsure)
}
