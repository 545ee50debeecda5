//! Runs a program so that neither it nor its children outlive the call, and measures the run.

use crate::stop::Stop;
use std::io;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};
use sysinfo::{Pid, Process, ProcessRefreshKind, ProcessesToUpdate, System};

/// Between two looks at the stop.
const INTERVAL: Duration = Duration::from_millis(10);
/// A look at all processes takes longer on a busy machine. This keeps it to a fiftieth of a core.
const WAIT_PER_LOOK: u32 = 50;
/// A process may start another between a look and its end, so the look is repeated.
const MAX_KILL_ROUNDS: usize = 4;
/// The unit of `ru_maxrss`.
const RSS_BYTES: u64 = if cfg!(target_os = "macos") { 1 } else { 1024 };

/// What a run has cost.
#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    /// By the clock.
    pub seconds: f64,
    /// Of all its processes together.
    pub peak_bytes: u64,
}

impl Usage {
    pub fn peak_megabytes(&self) -> f64 {
        self.peak_bytes as f64 / f64::from(1 << 20)
    }
}

impl std::fmt::Display for Usage {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "time {:.2} s, peak memory {:.0} MB", self.seconds, self.peak_megabytes())
    }
}

/// The exit status, or `None` if `stop` came first.
pub fn run(command: &mut Command, stop: &Stop) -> io::Result<(Option<ExitStatus>, Usage)> {
    // SAFETY: setsid and prctl are async-signal-safe.
    unsafe {
        command.stdin(Stdio::null()).pre_exec(|| {
            // A wrapper such as `timeout` starts a process group of its own, but stays in the session.
            libc::setsid();
            // This covers the case that this process is killed outright.
            #[cfg(target_os = "linux")]
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
            Ok(())
        });
    }
    let (inherited_bytes, started) = (crate::memory::resident(), Instant::now());
    let mut family = Family::of(command.spawn()?.id() as libc::pid_t);
    let (leader, (sender, exited)) = (family.leader, channel());
    std::thread::scope(|scope| {
        let waiting = std::thread::Builder::new().spawn_scoped(scope, move || {
            let (ended, elapsed) = (wait_for(leader), started.elapsed());
            let _ = sender.send(());
            ended.map(|(status, peak_bytes)| (status, peak_bytes, elapsed))
        });
        let (mut next_look, mut seen_bytes) = (Instant::now(), 0);
        let has_exited = loop {
            match exited.recv_timeout(INTERVAL) {
                Err(RecvTimeoutError::Timeout) if !stop.reached() => {}
                ended => break ended.is_ok(),
            }
            let now = Instant::now();
            if now >= next_look {
                seen_bytes = seen_bytes.max(family.look());
                stop.count_memory(seen_bytes);
                next_look = now + WAIT_PER_LOOK * now.elapsed();
            }
        };
        family.kill();
        let (status, peak_bytes, elapsed) = waiting?.join().expect("waiting does not panic")?;
        // The system counts what the child held as a copy of this process, before it became the program.
        let is_own = peak_bytes > inherited_bytes || seen_bytes == 0;
        let peak_bytes = if is_own { peak_bytes } else { 0 };
        Ok((
            has_exited.then_some(status),
            Usage { seconds: elapsed.as_secs_f64(), peak_bytes: peak_bytes.max(seen_bytes) },
        ))
    })
}

/// Also gives the most memory that the process, or one that it has waited for, has held.
fn wait_for(process: libc::pid_t) -> io::Result<(ExitStatus, u64)> {
    // SAFETY: zeroes are a valid `rusage`.
    let (mut status, mut usage) = (0, unsafe { std::mem::zeroed::<libc::rusage>() });
    // SAFETY: wait4 writes only to the two values that it is given.
    while unsafe { libc::wait4(process, &mut status, 0, &mut usage) } < 0 {
        let error = io::Error::last_os_error();
        if error.kind() != io::ErrorKind::Interrupted {
            return Err(error);
        }
    }
    Ok((ExitStatus::from_raw(status), usage.ru_maxrss as u64 * RSS_BYTES))
}

/// The session that a process leads, with all who descend from it.
struct Family {
    leader: libc::pid_t,
    /// Each with its start, since numbers are used again. One that has left the session is known after its parent ends.
    members: Vec<(Pid, u64)>,
}

impl Family {
    fn of(leader: libc::pid_t) -> Self {
        Self { leader, members: Vec::new() }
    }

    /// Finds the living members, and returns their resident bytes.
    fn look(&mut self) -> u64 {
        let (mut system, wanted) = (System::new(), ProcessRefreshKind::nothing().without_tasks().with_memory());
        system.refresh_processes_specifics(ProcessesToUpdate::All, true, wanted);
        let identity = |process: &Process| (process.pid(), process.start_time());
        let is_known = |process: &Process| {
            // SAFETY: getsid takes no pointers.
            let session = unsafe { libc::getsid(process.pid().as_u32() as libc::pid_t) };
            session == self.leader || self.members.contains(&identity(process))
        };
        let belongs = |process: &&Process| {
            let ancestors = std::iter::successors(Some(*process), |process| system.process(process.parent()?));
            process.status() != sysinfo::ProcessStatus::Zombie && ancestors.take(system.processes().len()).any(is_known)
        };
        let members: Vec<&Process> = system.processes().values().filter(belongs).collect();
        self.members = members.iter().copied().map(identity).collect();
        members.into_iter().map(Process::memory).sum()
    }

    fn kill(&mut self) {
        for _ in 0..MAX_KILL_ROUNDS {
            self.look();
            // SAFETY: neither call takes a pointer. They fail harmlessly on what is already gone.
            unsafe {
                libc::killpg(self.leader, libc::SIGKILL);
                self.members.iter().for_each(|(id, _)| _ = libc::kill(id.as_u32() as libc::pid_t, libc::SIGKILL));
            }
            if self.members.is_empty() {
                return;
            }
        }
    }
}
