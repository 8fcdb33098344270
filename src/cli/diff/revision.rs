//! Reads `REV:path` from git.

use std::io::{Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use crate::base::decode;
use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::limits::{Limit, Limits};
use crate::base::source::Source;
use crate::notation::{Neighbours, load};

/// The revision and the path, unless a file has this very name.
fn split(path: &Path) -> Option<(&str, &str)> {
    path.to_str()?
        .split_once(':')
        .filter(|(revision, _)| !revision.starts_with('-') && !path.exists())
}

/// A file on disk or in git. A path in git starts at the repository's root, or else here.
pub fn source(path: &Path, limits: &Limits, notes: &mut Vec<Diagnostic>) -> Result<Source> {
    let Some((revision, file)) = split(path) else { return load::source(path, limits, notes) };
    let name = load::name(path);
    let bytes = blob(&name, limits)
        .or_else(|reason| blob(&format!("{revision}:./{file}"), limits).map_err(|_| reason))
        .map_err(|reason| {
            Diagnostic::error(format!("cannot read {name}: no file has that name, and {reason}"))
                .help("REV:path reads a file as it was at a git revision, such as HEAD:src/gram.y")
        })?;
    limits.allow(Limit::FileSize, bytes.len(), &name)?;
    decode::document(&name, &bytes, notes)
}

/// Takes an ANTLR grammar's lexer and imports from the revision that the grammar came from.
pub struct SameRevision;

impl Neighbours for SameRevision {
    fn open(
        &self,
        beside: &Source,
        name: &str,
        limits: &Limits,
        notes: &mut Vec<Diagnostic>,
    ) -> Result<Source> {
        let Some((revision, file)) = split(beside.name().as_ref()) else {
            return load::Folder.open(beside, name, limits, notes);
        };
        let folder = &file[..file.rfind('/').map_or(0, |slash| slash + 1)];
        source(format!("{revision}:{folder}{name}").as_ref(), limits, notes)
    }
}

fn failure(error: std::io::Error) -> String {
    format!("git cannot be run: {error}")
}

/// The id of the file to which a path leads through symbolic links, if git has one.
fn follow_links(object: &str) -> Result<Option<String>, String> {
    let mut command = Command::new("git");
    command
        .args(["cat-file", "--batch-check", "--follow-symlinks"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null());
    let mut git = command.spawn().map_err(failure)?;
    if let Some(mut stdin) = git.stdin.take() {
        // Outside a repository git ends at once, and the next call reports that.
        _ = writeln!(stdin, "{object}");
    }
    let output = git.wait_with_output().map_err(failure)?;
    let answer = String::from_utf8_lossy(&output.stdout);
    let (head, target) = answer.trim_end().split_once('\n').unwrap_or((&answer, ""));
    match Vec::from_iter(head.split_whitespace())[..] {
        [id, "blob", _] => Ok(Some(id.to_owned())),
        ["symlink", _] => {
            Err(format!("in git it is a symbolic link to {target}, outside the repository"))
        }
        ["dangling", _] => Err("in git it is a symbolic link to a file that is not there".into()),
        ["loop", _] => Err("in git it is a symbolic link that leads back to itself".into()),
        _ => Ok(None),
    }
}

/// The bytes, or one more than the limit allows. An `Err` is the reason in words.
fn blob(object: &str, limits: &Limits) -> Result<Vec<u8>, String> {
    let target = follow_links(object)?;
    let mut command = Command::new("git");
    command
        .args(["cat-file", "blob", target.as_deref().unwrap_or(object)])
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let (mut git, mut bytes) = (command.spawn().map_err(failure)?, Vec::new());
    if let Some(stdout) = git.stdout.take() {
        stdout
            .take((limits.file_size as u64).saturating_add(1))
            .read_to_end(&mut bytes)
            .map_err(failure)?;
    }
    let output = git.wait_with_output().map_err(failure)?;
    if output.status.success() || bytes.len() > limits.file_size {
        return Ok(bytes);
    }
    let message = String::from_utf8_lossy(&output.stderr);
    Err(format!("git says: {}", message.lines().next().unwrap_or("").trim_start_matches("fatal: ")))
}
