//! How much memory there is, and how much a process uses.

use std::fs;
use std::path::Path;

/// The rest is for other programs, and for what is allocated between two looks.
const DEFAULT_SHARE: f64 = 0.75;

fn page_bytes() -> u64 {
    // SAFETY: sysconf takes no pointers.
    unsafe { libc::sysconf(libc::_SC_PAGESIZE) }.max(0) as u64
}

/// The resident bytes of the process with this name in /proc.
pub fn resident_in(process: &str) -> Option<u64> {
    let pages = fs::read_to_string(format!("/proc/{process}/statm")).ok()?;
    Some(pages.split(' ').nth(1)?.parse::<u64>().ok()? * page_bytes())
}

/// Without /proc, the peak stands in for the present use.
pub fn resident() -> u64 {
    resident_in("self").unwrap_or_else(|| {
        // SAFETY: zeroes are a valid `rusage`, and getrusage writes only to it.
        let usage = unsafe {
            let mut usage: libc::rusage = std::mem::zeroed();
            libc::getrusage(libc::RUSAGE_SELF, &mut usage);
            usage
        };
        usage.ru_maxrss as u64 * if cfg!(target_os = "macos") { 1 } else { 1024 }
    })
}

/// Hands freed memory back to the system, so that `resident` shows it.
pub fn release_freed() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: malloc_trim takes no pointers.
    unsafe {
        libc::malloc_trim(0);
    }
}

/// A share of the least of the machine's memory, the cgroup's limit and the limit on the address space.
pub fn default_limit() -> u64 {
    let mut address_space = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: getrlimit writes only to the value that it is given, and sysconf takes no pointers.
    let pages = unsafe {
        libc::getrlimit(libc::RLIMIT_AS, &mut address_space);
        libc::sysconf(libc::_SC_PHYS_PAGES)
    };
    let machine = u64::try_from(pages).map_or(u64::MAX, |pages| pages.saturating_mul(page_bytes()));
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    // Stacks and the allocator's arenas reserve far more addresses than they use.
    let least = machine.min(address_space.rlim_cur / 2).min(cgroup_limit(&groups, Path::new("/sys/fs/cgroup")));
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
