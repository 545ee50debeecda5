//! Temporary files and folders. A process that must end at once removes its own, and the next one to write in
//! a folder removes those that a killed process has left. Each is locked while its owner lives.

use super::checksum::sha256;
use std::fs::{self, File};
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use tempfile::{Builder, TempDir};

const PREFIX: &str = ".neverhalt-";
/// A cluster's file system may keep locks to one machine, so another's file must also be this old.
const FOREIGN_AGE: Duration = Duration::from_secs(24 * 3600);

static PATHS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
static SWEPT: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
/// The prefix, and a mark of this machine.
static OWN_PREFIX: LazyLock<String> =
    LazyLock::new(|| format!("{PREFIX}{}-", &sha256(&sysinfo::System::host_name().unwrap_or_default())[..8]));

fn locked(list: &'static Mutex<Vec<PathBuf>>) -> MutexGuard<'static, Vec<PathBuf>> {
    list.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) fn lock(file: &File, flags: i32) -> bool {
    // SAFETY: flock takes no pointers.
    unsafe { libc::flock(file.as_raw_fd(), libc::LOCK_EX | flags) == 0 }
}

fn remove(path: &Path) {
    let _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path));
}

/// A temporary file or folder, which is listed and locked for as long as it lives.
pub struct Unfinished<T> {
    pub temporary: T,
    _claim: Claim,
}

struct Claim {
    path: PathBuf,
    _lock: File,
}

impl Drop for Claim {
    fn drop(&mut self) {
        locked(&PATHS).retain(|path| *path != self.path);
    }
}

impl<T: AsRef<Path>> Unfinished<T> {
    pub fn new(folder: &Path, create: impl Fn(&mut Builder) -> io::Result<T>) -> io::Result<Self> {
        sweep(folder);
        loop {
            let temporary = create(Builder::new().prefix(&*OWN_PREFIX))?;
            // Another process may sweep it away before it is locked.
            let file = match File::options().read(true).write(!temporary.as_ref().is_dir()).open(&temporary) {
                Err(error) if error.kind() == io::ErrorKind::NotFound => continue,
                opened => opened?,
            };
            lock(&file, 0);
            if file.metadata()?.nlink() > 0 {
                let path = temporary.as_ref().to_path_buf();
                locked(&PATHS).push(path.clone());
                return Ok(Self { temporary, _claim: Claim { path, _lock: file } });
            }
        }
    }
}

pub fn folder_in(parent: &Path) -> io::Result<Unfinished<TempDir>> {
    Unfinished::new(parent, |builder| builder.tempdir_in(parent))
}

/// Removes what killed processes have left in the folder. Only the first call for it does anything.
pub fn sweep(folder: &Path) {
    let mut swept = locked(&SWEPT);
    if swept.iter().any(|other| other == folder) {
        return;
    }
    swept.push(folder.into());
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        let Some(rest) = name.strip_prefix(PREFIX) else { continue };
        let Ok(about) = entry.metadata() else { continue };
        let is_random = |part: &str, length| part.len() == length && part.chars().all(|c| c.is_ascii_alphanumeric());
        let is_old = about.modified().is_ok_and(|time| time.elapsed().is_ok_and(|age| age > FOREIGN_AGE));
        let may_go = match rest.split_once('-') {
            Some((machine, end)) => {
                is_random(machine, 8) && is_random(end, 6) && (name.starts_with(&*OWN_PREFIX) || is_old)
            }
            None => is_random(rest, 6) && about.is_file(),
        };
        let open = || File::options().read(true).write(about.is_file()).open(entry.path()).ok();
        if let Some(file) = (may_go && (about.is_file() || about.is_dir())).then(open).flatten()
            && lock(&file, libc::LOCK_NB)
        {
            remove(&entry.path());
        }
    }
}

pub fn remove_all() {
    locked(&PATHS).iter().for_each(|path| remove(path));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sweep_takes_only_what_is_abandoned() {
        let folder = tempfile::tempdir().unwrap();
        let live = folder_in(folder.path()).unwrap();
        let kept = [".neverhalt-notes.txt", ".neverhalt-0123abcd-Ab3dE9"].map(|name| folder.path().join(name));
        let left = [format!("{}Ab3dE9", *OWN_PREFIX), format!("{PREFIX}Ab3dE9")].map(|name| folder.path().join(name));
        kept.iter().chain(&left).for_each(|path| fs::write(path, "").unwrap());
        locked(&SWEPT).retain(|swept| swept != folder.path());
        sweep(folder.path());
        assert!(live.temporary.path().exists() && kept.iter().all(|path| path.exists()));
        assert!(!left.iter().any(|path| path.exists()));
    }
}
