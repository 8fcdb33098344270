//! The file behind `key check --known`. It names keys by their paths from its own folder.

use std::path::{Component, Path, PathBuf};

use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::limits::Limits;
use crate::key::{Checked, Comparison, Known, Record};
use crate::notation::load;

pub struct KnownFile<'a> {
    path: &'a Path,
    known: Known,
}

/// A path from the root, through no link and no `..` as far as it exists.
fn resolved(path: &Path) -> PathBuf {
    let whole = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let existing =
        |above: &Path| Some(above.canonicalize().ok()?.join(whole.strip_prefix(above).ok()?));
    whole.ancestors().skip(1).find_map(existing).unwrap_or_else(|| whole.clone())
}

impl<'a> KnownFile<'a> {
    pub fn open(path: &'a Path, may_be_new: bool, limits: &Limits) -> Result<Self> {
        let name = load::name(path);
        if !path.exists() && may_be_new {
            return Ok(Self { path, known: Known::default() });
        } else if !path.exists() {
            let error = Diagnostic::error(format!("{name} does not exist"));
            return Err(error.help("write it with --update-known").into());
        }
        let source = load::source(path, limits, &mut Vec::new())?;
        let known = Known::parse(source.text()).map_err(|reason| {
            Diagnostic::error(format!("{name} is not a file of known findings: {reason}"))
                .help("mend it, or name a new file and write that with --update-known")
        })?;
        Ok(Self { path, known })
    }

    fn folder(&self) -> PathBuf {
        let mut folder = resolved(self.path);
        folder.pop();
        folder
    }

    /// The same wherever the command is run, and on every system.
    fn entry(&self, key: &Path) -> String {
        if key == "-" {
            return "-".to_owned();
        }
        let (folder, key) = (self.folder(), resolved(key));
        let shared = folder.components().zip(key.components()).take_while(|(a, b)| a == b).count();
        let up = folder.components().skip(shared).map(|_| Component::ParentDir);
        let steps = up.chain(key.components().skip(shared));
        steps.map(|step| step.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/")
    }

    pub fn compare(&self, key: &Path, checked: &Checked) -> Comparison {
        let record = self.known.records.get(&self.entry(key));
        record.map(|record| record.compare(checked)).unwrap_or_default()
    }

    pub fn record(&mut self, key: &Path, checked: &Checked) {
        let entry = self.entry(key);
        if checked.claims.is_empty() {
            self.known.records.remove(&entry);
        } else {
            self.known.records.insert(entry, Record::new(checked));
        }
    }

    /// Keys that were not checked keep their records for as long as they exist.
    pub fn save(mut self) -> Result<()> {
        let folder = self.folder();
        let exists = |entry: &str| {
            let mut path = folder.clone();
            for step in entry.split('/') {
                if step == ".." { _ = path.pop() } else { path.push(step) }
            }
            path.exists()
        };
        self.known.records.retain(|entry, _| entry == "-" || exists(entry));
        crate::base::files::write(self.path, self.known.text().as_bytes())
    }
}
