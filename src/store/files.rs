//! Reading and listing files as the commands do, and writing them so
//! that a kill or a full disk leaves the old content whole.

use super::source::{Source, open};
use crate::check::{Error, Result};
use same_file::Handle;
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

/// Devices, pipes and the process's own output must be written to, and never replaced.
enum Stream {
    Stdout,
    Stderr,
    Other,
}

impl Stream {
    fn at(path: &Path) -> Option<Self> {
        let found = fs::metadata(path).ok().filter(|found| !found.is_dir())?;
        let is_descriptor = fs::canonicalize(folder_of(path)).is_ok_and(|folder| {
            folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd")
        });
        match () {
            _ if !found.is_file() => Some(Self::Other),
            _ if is_open_as(path, Handle::stdout()) => Some(Self::Stdout),
            _ if is_open_as(path, Handle::stderr()) => Some(Self::Stderr),
            _ => is_descriptor.then_some(Self::Other),
        }
    }

    fn write(self, path: &Path, content: &[u8]) -> io::Result<()> {
        match self {
            Self::Stdout => io::stdout().write_all(content).and_then(|()| io::stdout().flush()),
            Self::Stderr => io::stderr().write_all(content),
            Self::Other => File::options().append(true).open(path)?.write_all(content),
        }
    }
}

/// Opening a pipe would block, so only a regular file is compared.
fn is_open_as(path: &Path, handle: io::Result<Handle>) -> bool {
    path.is_file()
        && handle.is_ok_and(|handle| Handle::from_path(path).is_ok_and(|it| it == handle))
}

/// Whether a second write would follow the first, and not replace it.
pub(crate) fn is_stream(path: &Path) -> bool {
    Stream::at(path).is_some()
}

/// Where a search against a rival that saves to `out` saves the reverse direction. A stream has no such place.
#[doc(hidden)]
pub fn reverse_of(out: &Path) -> Option<PathBuf> {
    (!is_stream(out)).then(|| out.with_extension("reverse.json"))
}

/// The file that a link leads to, whether or not it exists yet.
fn target_of(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let follow = |link: &PathBuf| fs::read_link(link).ok().map(|to| folder_of(link).join(to));
    let chain = std::iter::successors(Some(path.to_owned()), follow);
    chain.take(MOST_LINKS).last().expect("the chain starts with the path")
}

/// Keeps other runs from reading and then replacing `path` while the result lives. The file itself
/// changes with each save, so the lock is on its folder. `None` where a folder cannot be locked.
pub(crate) fn lock_folder_of(path: &Path) -> Option<File> {
    let folder = (!is_stream(path)).then(|| File::open(folder_of(&target_of(path))).ok())??;
    folder.lock().ok().map(|()| folder)
}

/// Replaces `path` in one step, creating its folder if need be. A file keeps its permissions. A
/// device, a pipe, or the file that the process's output goes to is appended to.
pub fn write_atomically(path: &Path, content: &[u8]) -> Result<()> {
    let write = || {
        if let Some(stream) = Stream::at(path) {
            return stream.write(path, content);
        }
        let target = target_of(path);
        let mut file = temporary_beside(&target)?;
        if let Ok(old) = fs::metadata(&target) {
            // Some file systems have no permissions to set.
            file.as_file().set_permissions(old.permissions()).ok();
        }
        file.as_file_mut().write_all(content)?;
        file.as_file().sync_all()?;
        file.persist(&target)?;
        // Makes the rename survive a power cut, where the platform can open a folder.
        File::open(folder_of(&target)).and_then(|folder| folder.sync_all()).ok();
        Ok(())
    };
    write().map_err(Error::io(path))
}

/// Fails now, before slow work, if `path` could not be written later, or is marked read-only.
pub fn check_writable(path: &Path) -> Result<()> {
    let text = path.as_os_str().as_encoded_bytes();
    let names_a_file = path.file_name().is_some_and(|name| text.ends_with(name.as_encoded_bytes()));
    let outcome = match fs::metadata(path) {
        _ if !names_a_file || path.is_dir() => {
            Err(io::Error::new(io::ErrorKind::IsADirectory, "it is a directory; name a file in it"))
        }
        _ if is_stream(path) => Ok(()),
        Ok(old) if old.permissions().readonly() => {
            Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is marked read-only"))
        }
        // Such as a name that is too long, or a loop of links.
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
        _ => temporary_beside(&target_of(path)).map(drop),
    };
    outcome.map_err(Error::io(path))
}

/// Fails if writing `out` would replace `input`, under any name. `-` is standard input.
pub fn check_distinct(out: &Path, input: &Path) -> Result<()> {
    let is_input = match input == Path::new("-") {
        true => is_open_as(out, Handle::stdin()),
        false => input.is_file() && is_open_as(out, Handle::from_path(input)),
    };
    let cause = "it is the input, which the result would replace; name another file";
    if is_input { Err(Error::input(out, None, cause)) } else { Ok(()) }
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
