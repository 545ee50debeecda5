//! Runs a program so that neither it nor its children outlive the call.

use crate::stop::Stop;
use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

/// A look at all processes takes longer on a busy machine. This keeps it to a fiftieth of a core.
const WAIT_PER_LOOK: u32 = 50;

/// The exit status, or `None` if `stop` came first.
pub fn run(command: &mut Command, stop: &Stop) -> io::Result<Option<ExitStatus>> {
    // In a group of its own, a wrapper script's children can be ended with it.
    command.stdin(Stdio::null()).process_group(0);
    #[cfg(target_os = "linux")]
    // SAFETY: prctl is async-signal-safe. It covers the case that this process is killed outright.
    unsafe {
        command.pre_exec(|| {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
            Ok(())
        });
    }
    let mut child = command.spawn()?;
    let group = child.id() as libc::pid_t;
    let (sender, exited) = channel();
    std::thread::scope(|scope| {
        scope.spawn(move || sender.send(child.wait()));
        let mut next_look = Instant::now();
        let status = loop {
            match exited.recv_timeout(Duration::from_millis(10)) {
                Ok(status) => break status.map(Some),
                Err(RecvTimeoutError::Timeout) if !stop.reached() => {
                    let now = Instant::now();
                    if stop.memory_limit().is_some() && now >= next_look {
                        stop.count_memory(crate::memory::resident_below(group as u32));
                        next_look = now + WAIT_PER_LOOK * now.elapsed();
                    }
                }
                Err(_) => break Ok(None),
            }
        };
        // SAFETY: killpg takes no pointers. It fails harmlessly if the group is already gone.
        unsafe { libc::killpg(group, libc::SIGKILL) };
        status
    })
}
