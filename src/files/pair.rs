//! Two files that belong together, such as a formula and its map. Neither is ever seen beside another's partner.

use super::unfinished::lock;
use super::write::{PendingFile, folder_of};
use crate::error::{Error, Result};
use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

/// Keeps other processes from replacing a pair in the folder. A cluster's file system can lock only a file that is
/// open for writing, so the folder itself will not do.
struct Turn {
    path: PathBuf,
    _file: File,
}

impl Turn {
    fn wait(folder: &Path) -> io::Result<Self> {
        let path = folder.join(".neverhalt-pair.lock");
        loop {
            let file = File::options().create(true).append(true).open(&path)?;
            lock(&file, 0);
            // Its last holder has removed it, and another process may hold a new one.
            if fs::metadata(&path).is_ok_and(|named| file.metadata().is_ok_and(|own| own.ino() == named.ino())) {
                return Ok(Self { path, _file: file });
            }
        }
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}

/// Gives `main` its name, and writes `text` to `partner`. Returns the partner's earlier text, if that was another.
/// A process that is killed on the way leaves at worst a partner with no main file.
pub fn commit_with_partner(main: PendingFile, partner: &Path, text: &str) -> Result<Option<String>> {
    let failed = |error| Error::in_file(partner, error);
    let pending = PendingFile::create(partner)?;
    pending.file().write_all(text.as_bytes()).map_err(failed)?;
    let _turn = Turn::wait(folder_of(partner)).map_err(failed)?;
    let earlier = super::read::read_text(partner).ok().filter(|earlier| earlier != text);
    if earlier.is_some() {
        main.remove_predecessor();
    }
    pending.commit()?;
    main.commit().map(|()| earlier)
}
