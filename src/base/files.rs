//! Writes files so that none is ever seen half-written.

use std::io::Write;
use std::path::Path;

use crate::base::diagnostic::{Error, Result};

fn failure(path: &Path, error: &std::io::Error) -> Error {
    Error::new(format!("cannot write {}: {error}", path.display()))
}

/// The bytes in a hidden file beside `path`, which vanishes unless it is renamed.
fn stage(path: &Path, bytes: &[u8]) -> std::io::Result<tempfile::NamedTempFile> {
    let folder =
        path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    std::fs::create_dir_all(folder)?;
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut file = builder.prefix(".sentential-").tempfile_in(folder)?;
    file.write_all(bytes)?;
    Ok(file)
}

/// Creates or replaces a file, and the folders above it.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    let written = if path.metadata().is_ok_and(|known| !known.is_file()) {
        // A device or a pipe must be written to, and not renamed over.
        std::fs::write(path, bytes)
    } else {
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        stage(&target, bytes)
            .and_then(|file| file.persist(&target).map(drop).map_err(|error| error.error))
    };
    written.map_err(|error| failure(path, &error))
}

/// Creates a file, flushed to the disk, unless it exists. Tells whether it did.
pub fn create(path: &Path, bytes: &[u8]) -> Result<bool> {
    if path.exists() {
        return Ok(false);
    }
    let file = stage(path, bytes)
        .and_then(|file| file.as_file().sync_all().map(|()| file))
        .map_err(|error| failure(path, &error))?;
    match file.persist_noclobber(path) {
        Ok(_) => Ok(true),
        Err(error) if error.error.kind() == std::io::ErrorKind::AlreadyExists => Ok(false),
        Err(error) => Err(failure(path, &error.error)),
    }
}
