//! Runs a program so that neither it nor its children outlive the call.

use crate::stop::Stop;
use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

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
        let status = loop {
            match exited.recv_timeout(Duration::from_millis(10)) {
                Ok(status) => break status.map(Some),
                Err(RecvTimeoutError::Timeout) if !stop.reached() => {
                    stop.count_memory(crate::memory::resident_in(&group.to_string()).unwrap_or(0))
                }
                Err(_) => break Ok(None),
            }
        };
        // SAFETY: killpg takes no pointers. It fails harmlessly if the group is already gone.
        unsafe { libc::killpg(group, libc::SIGKILL) };
        status
    })
}
