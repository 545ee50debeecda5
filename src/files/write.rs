//! Writing files whole or not at all.

use super::unfinished::Unfinished;
use crate::error::{Error, Result};
use std::fs::{self, File};
use std::io::{self, Write};
use std::os::fd::{FromRawFd, RawFd};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

/// What a path leads to, after all links.
enum Destination {
    /// One of this process's own, as with /dev/stdout. Opening it anew would empty the file behind it.
    Descriptor(RawFd),
    /// A device or a pipe, which cannot be renamed onto.
    Stream,
    File(PathBuf),
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The path, and each one that its links lead to in turn.
fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    let follow = |link: &PathBuf| Some(folder_of(link).join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.into()), follow).take(MAX_LINKS + 1)
}

pub(super) fn link_target(path: &Path) -> PathBuf {
    links(path).last().unwrap_or_default()
}

pub(super) fn descriptor(path: &Path) -> Option<RawFd> {
    let descriptors = fs::canonicalize("/dev/fd").ok()?;
    links(path).find_map(|link| {
        let number = link.file_name()?.to_str()?.parse().ok()?;
        (fs::canonicalize(folder_of(&link)).ok()? == descriptors).then_some(number)
    })
}

fn destination(path: &Path) -> Result<Destination> {
    if let Some(number) = descriptor(path) {
        return Ok(Destination::Descriptor(number));
    }
    match fs::metadata(path) {
        Ok(about) if about.is_dir() => Err(Error::in_file(path, "cannot write here: it is a folder")),
        Ok(about) if !about.is_file() => Ok(Destination::Stream),
        // A rename would succeed, so the permission must be tested.
        Ok(about) if about.permissions().readonly() || is_denied(path) => {
            Err(Error::in_file(path, "the file is read-only"))
        }
        _ => Ok(Destination::File(link_target(path))),
    }
}

fn is_denied(path: &Path) -> bool {
    File::options().append(true).open(path).is_err_and(|error| error.kind() == io::ErrorKind::PermissionDenied)
}

/// A file that takes its name only once it is complete. Dropping it leaves nothing behind.
pub struct PendingFile {
    unfinished: Unfinished<NamedTempFile>,
    destination: PathBuf,
}

impl PendingFile {
    pub fn create(path: &Path) -> Result<Self> {
        let Destination::File(destination) = destination(path)? else {
            return Err(Error::in_file(path, "cannot write here: not a regular file"));
        };
        let create = || {
            let folder = folder_of(&destination);
            fs::create_dir_all(folder)?;
            let permissions = fs::Permissions::from_mode(0o666);
            let unfinished =
                Unfinished::new(folder, |builder| builder.permissions(permissions.clone()).tempfile_in(folder))?;
            if let Ok(replaced) = fs::metadata(&destination) {
                unfinished.temporary.as_file().set_permissions(replaced.permissions())?;
            }
            io::Result::Ok(unfinished)
        };
        Ok(Self { unfinished: create().map_err(|error| Error::in_file(path, error))?, destination })
    }

    pub fn file(&self) -> &File {
        self.unfinished.temporary.as_file()
    }

    pub fn temporary_path(&self) -> &Path {
        self.unfinished.temporary.path()
    }

    pub(super) fn remove_predecessor(&self) {
        let _ = fs::remove_file(&self.destination);
    }

    pub fn commit(self) -> Result<()> {
        let renamed = self.unfinished.temporary.persist(&self.destination);
        renamed.map(drop).map_err(|failure| Error::in_file(&self.destination, failure.error))
    }
}

fn duplicate(descriptor: RawFd) -> io::Result<File> {
    // SAFETY: dup takes no pointers, and the descriptor that it returns has no other owner.
    unsafe {
        let copy = libc::dup(descriptor);
        if copy < 0 { Err(io::Error::last_os_error()) } else { Ok(File::from_raw_fd(copy)) }
    }
}

/// Fails if `write` could not even begin.
pub fn probe(path: &Path) -> Result<()> {
    match destination(path)? {
        Destination::Descriptor(number) => duplicate(number).map(drop).map_err(|error| Error::in_file(path, error)),
        Destination::Stream => Ok(()),
        Destination::File(_) => PendingFile::create(path).map(drop),
    }
}

pub fn write(path: &Path, contents: &str) -> Result<()> {
    let fill = |mut file: &File| file.write_all(contents.as_bytes());
    let failed = |error| Error::in_file(path, error);
    match destination(path)? {
        Destination::Descriptor(number) => duplicate(number).and_then(|file| fill(&file)).map_err(failed),
        Destination::Stream => fs::write(path, contents).map_err(failed),
        Destination::File(_) => {
            let pending = PendingFile::create(path)?;
            fill(pending.file()).map_err(failed)?;
            pending.commit()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_abandoned_write_keeps_the_old_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("result");
        write(&path, "old").unwrap();
        PendingFile::create(&path).unwrap().file().write_all(b"new").unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
