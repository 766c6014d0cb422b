//! Listing files, and writing them so that a kill or a full disk leaves the old content whole.

use crate::{Error, Result};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A unique hidden name, so that the leftovers of a killed process block nothing.
fn temporary_beside(path: &Path) -> io::Result<NamedTempFile> {
    fs::create_dir_all(folder_of(path))?;
    let create = |path: &Path| File::create_new(path);
    tempfile::Builder::new().prefix(".").suffix(".tmp").make_in(folder_of(path), create)
}

/// Devices and pipes, such as `/dev/stdout`, must be written to and never replaced.
fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// Replaces `path` in one step, creating its folder if need be.
pub(crate) fn write_atomically(path: &Path, content: &[u8]) -> Result<()> {
    let write = || {
        if is_stream(path) {
            return fs::write(path, content);
        }
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let mut file = temporary_beside(&target)?;
        file.as_file_mut().write_all(content)?;
        file.as_file().sync_all()?;
        file.persist(&target)?;
        // Makes the rename survive a power cut, where the platform can open a folder.
        File::open(folder_of(&target)).and_then(|folder| folder.sync_all()).ok();
        Ok(())
    };
    write().map_err(Error::io(path))
}

/// Fails now, before slow work, if `path` could not be written later.
pub(crate) fn check_writable(path: &Path) -> Result<()> {
    let outcome = match path {
        _ if path.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        _ if is_stream(path) => Ok(()),
        _ => temporary_beside(path).map(drop),
    };
    outcome.map_err(Error::io(path))
}

/// Every file with this extension under `path`, in a fixed order. Hidden names are unfinished writes.
pub(crate) fn files_under(path: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(path).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let mut entries = entries.map_err(Error::io(path))?;
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.sort_by_key(fs::DirEntry::file_name);
    let mut files = Vec::new();
    for entry in entries {
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            files.extend(files_under(&entry.path(), extension)?);
        } else if entry.path().extension().is_some_and(|end| end.eq_ignore_ascii_case(extension)) {
            files.push(entry.path());
        }
    }
    Ok(files)
}
