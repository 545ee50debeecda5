//! No output may replace an input, or another output.

use super::write::{descriptor, folder_of, link_target};
use crate::error::{Error, Result};
use crate::wording::display_name;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Component, Path, PathBuf};

/// What all names of one file share.
#[derive(PartialEq)]
enum Identity {
    Existing { device: u64, inode: u64 },
    Planned(PathBuf),
}

/// `None` for anything but a regular file, or the place for one.
fn identity(path: &Path) -> Option<Identity> {
    let place = if path.exists() { path.into() } else { resolved(&link_target(path)) };
    let Ok(about) = fs::metadata(&place) else { return Some(Identity::Planned(place)) };
    about.is_file().then(|| Identity::Existing { device: about.dev(), inode: about.ino() })
}

/// The absolute path with no links, once the missing folders on the way are made.
fn resolved(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| match path.components().next_back() {
        Some(Component::Normal(name)) => {
            let place = resolved(folder_of(path)).join(name);
            fs::canonicalize(&place).unwrap_or(place)
        }
        Some(Component::ParentDir) => folder_of(&resolved(folder_of(path))).into(),
        _ => path.into(),
    })
}

/// Fails if an output is the same file as an input or as another output, under any name. Streams may be shared.
pub fn refuse_overlap(inputs: &[&Path], outputs: &[&Path]) -> Result<()> {
    let dash = Path::new("-");
    // The shell may have opened a file as standard input.
    let read = |path: &Path| identity(if path == dash { Path::new("/dev/stdin") } else { path });
    let mut taken: Vec<_> = inputs.iter().filter_map(|&path| Some((read(path)?, path, "an input"))).collect();
    for &output in outputs.iter().filter(|&&path| path != dash && descriptor(path).is_none()) {
        let Some(file) = identity(output) else { continue };
        if let Some(&(_, other, role)) = taken.iter().find(|(known, ..)| *known == file) {
            let alias = if other == output { String::new() } else { format!(" ({})", display_name(other)) };
            let cause = format!("this file is also {role}{alias}, which would be overwritten; choose another name");
            return Err(Error::in_file(output, cause));
        }
        taken.push((file, output, "another output"));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::os::unix::fs::symlink;

    #[test]
    fn a_file_is_known_under_each_of_its_names() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name: &str| folder.path().join(name);
        fs::write(at("old"), "").unwrap();
        fs::hard_link(at("old"), at("hard")).unwrap();
        for (link, target) in [("soft", "old"), ("dangling", "new"), ("here", ".")] {
            symlink(target, at(link)).unwrap();
        }
        for name in ["old", "./old", "hard", "soft", "here/old", "missing/../old"] {
            assert!(refuse_overlap(&[&at("old")], &[&at(name)]).is_err(), "{name}");
            assert!(refuse_overlap(&[&at("old"), &at(name)], &[&at("new")]).is_ok(), "{name}");
        }
        for name in ["new", "./new", "dangling", "here/new", "missing/../new"] {
            assert!(refuse_overlap(&[], &[&at("new"), &at(name)]).is_err(), "{name}");
        }
        for stream in ["-", "/dev/null", "/dev/stdout"].map(Path::new) {
            assert!(refuse_overlap(&[stream], &[stream, stream]).is_ok());
        }
    }
}
