//! How much memory there is, and how much a process uses.

mod ceiling;

pub use ceiling::{Allocator, is_exhausted, max_threads, prepare, release_reserve, stack_bytes};

use std::fs;
use std::io::Read;
use std::path::Path;
use sysinfo::{Pid, Process, ProcessRefreshKind, ProcessesToUpdate, System};

/// The rest is for other programs, and for what is allocated between two looks.
const DEFAULT_SHARE: f64 = 0.75;

fn page_bytes() -> u64 {
    // SAFETY: sysconf takes no pointers.
    unsafe { libc::sysconf(libc::_SC_PAGESIZE) }.max(0) as u64
}

/// This process's resident bytes. Where there is a /proc, one small file there is all it takes.
pub fn resident() -> u64 {
    // It allocates nothing, so it works with no memory left.
    let from_proc = || {
        let mut line = [0; 128];
        let length = fs::File::open("/proc/self/statm").ok()?.read(&mut line).ok()?;
        str::from_utf8(&line[..length]).ok()?.split(' ').nth(1)?.parse::<u64>().ok()
    };
    from_proc().map_or_else(resident_anywhere, |pages| pages * page_bytes())
}

fn resident_anywhere() -> u64 {
    let (own, mut system) = (Pid::from_u32(std::process::id()), System::new());
    let wanted = ProcessRefreshKind::nothing().without_tasks().with_memory();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[own]), true, wanted);
    system.process(own).map_or(0, Process::memory)
}

/// Hands freed memory back to the system, so that `resident` shows it.
pub fn release_freed() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: malloc_trim takes no pointers.
    unsafe {
        libc::malloc_trim(0);
    }
}

/// From now on, large blocks go back to the system as they are freed. Otherwise each thread keeps up to 64 MB of them,
/// which `release_freed` cannot reach. It costs some speed.
pub fn keep_nothing_freed() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: mallopt takes no pointers.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 1 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 1 << 20);
    }
}

/// A share of the least of the machine's memory, the cgroup's limit and the process's own.
pub fn default_limit() -> u64 {
    // SAFETY: sysconf takes no pointers.
    let pages = unsafe { libc::sysconf(libc::_SC_PHYS_PAGES) };
    let machine = u64::try_from(pages).map_or(u64::MAX, |pages| pages.saturating_mul(page_bytes()));
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    // Stacks and the allocator's arenas reserve far more addresses than they use.
    let least = machine
        .min(ceiling::ceiling().map_or(u64::MAX, |bytes| bytes / 2))
        .min(cgroup_limit(&groups, Path::new("/sys/fs/cgroup")));
    (least as f64 * DEFAULT_SHARE) as u64
}

/// A group is bound by all groups above it, in version 1 and 2 alike.
fn cgroup_limit(groups: &str, mount: &Path) -> u64 {
    let mut least = u64::MAX;
    for line in groups.lines() {
        let (root, file, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => (mount.to_path_buf(), "memory.max", group),
            [_, controllers, group] if controllers.split(',').any(|name| name == "memory") => {
                (mount.join("memory"), "memory.limit_in_bytes", group)
            }
            _ => continue,
        };
        for folder in Path::new(group.trim_start_matches('/')).ancestors() {
            let limit = fs::read_to_string(root.join(folder).join(file)).unwrap_or_default();
            least = least.min(limit.trim().parse().unwrap_or(u64::MAX));
        }
    }
    least
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_portable_measure_sees_memory_that_is_in_use() {
        let held = std::hint::black_box(vec![1u8; 64 << 20]);
        assert!(resident_anywhere() >= held.len() as u64);
    }

    #[test]
    fn the_tightest_group_above_the_process_counts() {
        let mount = tempfile::tempdir().unwrap();
        for (file, limit) in
            [("job/memory.max", "5000\n"), ("job/step/memory.max", "max\n"), ("memory/memory.limit_in_bytes", "700\n")]
        {
            crate::files::write(&mount.path().join(file), limit).unwrap();
        }
        assert_eq!(cgroup_limit("0::/job/step\n", mount.path()), 5000);
        assert_eq!(cgroup_limit("3:cpu:/job\n4:memory:/elsewhere\n", mount.path()), 700);
        assert_eq!(cgroup_limit("0::/\n", mount.path()), u64::MAX);
    }
}
