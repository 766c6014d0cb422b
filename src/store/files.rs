//! Reading and listing files as the commands do, and writing them so
//! that a kill or a full disk leaves the old content whole.

use super::source::{Source, open};
use crate::check::{Error, Result};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;
use walkdir::{DirEntry, WalkDir};

/// A whole text file: unpacked, decoded, and refused if it is too long. `-` is standard input.
pub fn read_text(path: &Path) -> Result<String> {
    let (name, bytes) = open(path)?;
    Source::new(bytes, None, &[]).and_then(Source::into_text).map_err(|fault| fault.in_file(name))
}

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
pub fn write_atomically(path: &Path, content: &[u8]) -> Result<()> {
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
pub fn check_writable(path: &Path) -> Result<()> {
    let outcome = match path {
        _ if path.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        _ if is_stream(path) => Ok(()),
        _ => temporary_beside(path).map(drop),
    };
    outcome.map_err(Error::io(path))
}

/// Every file with this extension under `folder`, in a fixed order. Hidden names are passed over,
/// for they are unfinished writes.
pub fn files_under(folder: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    let is_shown = |entry: &DirEntry| !entry.file_name().as_encoded_bytes().starts_with(b".");
    let mut files = Vec::new();
    for entry in
        WalkDir::new(folder).min_depth(1).sort_by_file_name().into_iter().filter_entry(is_shown)
    {
        let entry = entry.map_err(|error| {
            let path = error.path().unwrap_or(folder).to_owned();
            Error::Io { path, source: error.into_io_error().unwrap_or(io::ErrorKind::Other.into()) }
        })?;
        let is_wanted =
            entry.path().extension().is_some_and(|end| end.eq_ignore_ascii_case(extension));
        files.extend((is_wanted && !entry.file_type().is_dir()).then(|| entry.into_path()));
    }
    Ok(files)
}

/// The file itself, or every `.json` file under a folder.
pub fn json_files(path: &Path) -> Result<Vec<PathBuf>> {
    if path.is_dir() { files_under(path, "json") } else { Ok(vec![path.to_owned()]) }
}
