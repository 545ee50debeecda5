//! Signals, limits and a closed pipe. The main thread watches for them while another runs the command.
//!
//! A command normally ends by itself once its `Stop` is reached. If it is deep in work that cannot
//! look up, the watch says what is known, removes the unfinished files, and ends the process.

use super::exit::{self, Exit};
use crate::error::{Error, Result};
use crate::files::unfinished;
use crate::memory;
use crate::rewriting::{large_thread, note_large_stack};
use crate::stop::Stop;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, SendError, channel};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Between two looks at signals and limits. It costs nothing, and nobody notices the delay.
const INTERVAL: Duration = Duration::from_millis(10);
/// With the interval and the exit, this stays within a quarter of a second.
const GRACE: Duration = Duration::from_millis(130);
/// A command that is this quick keeps its exit code, though nobody reads its output.
const PIPE_PATIENCE: Duration = Duration::from_millis(100);

type LastWords = Box<dyn FnOnce(&Stop) -> Result<Exit> + Send>;

#[derive(Default)]
struct Watch {
    stop: Stop,
    signalled: Arc<AtomicBool>,
    minds_pipe: bool,
    last_words: Option<LastWords>,
    /// The result is being written, which only a further signal may cut short.
    is_finishing: bool,
    stopped_at: Option<Instant>,
}

fn watch() -> MutexGuard<'static, Watch> {
    static WATCH: LazyLock<Mutex<Watch>> = LazyLock::new(Mutex::default);
    WATCH.lock().unwrap_or_else(PoisonError::into_inner)
}

/// `nohup` ignores SIGHUP, and a handler would undo that.
fn is_ignored(signal: i32) -> bool {
    // SAFETY: zeroes are a valid `sigaction`, and with no new action the call only writes to it.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}

/// The stop for a command that may run long. From now on, signals reach it.
pub fn stop(timeout: Option<Duration>) -> Stop {
    let mut watch = watch();
    watch.stop = watch.stop.clone().after(timeout.unwrap_or(Duration::MAX));
    for signal in [SIGINT, SIGTERM, SIGHUP].into_iter().filter(|&signal| signal != SIGHUP || !is_ignored(signal)) {
        for flag in [watch.stop.own_flag(), &watch.signalled] {
            let _ = signal_hook::flag::register(signal, flag.clone());
        }
    }
    watch.stop.clone()
}

/// The result goes to standard output, so the work is in vain once its reader has gone.
pub fn mind_the_pipe() {
    watch().minds_pipe = true;
}

/// What to do if the command overruns. It must call nothing in this module.
pub fn fall_back_on(last_words: impl FnOnce(&Stop) -> Result<Exit> + Send + 'static) {
    watch().last_words = Some(Box::new(last_words));
}

/// The command has its result. If the watch has begun to end the process, this never returns.
pub fn stand_down() {
    let mut watch = watch();
    watch.is_finishing = true;
    memory::release_reserve();
    watch.signalled.store(false, Ordering::Relaxed);
}

/// They may wait for a slow reader, so a further signal cuts them short.
fn speak(last_words: LastWords, watch: &Watch) -> Result<Exit> {
    watch.signalled.store(false, Ordering::Relaxed);
    if memory::is_exhausted() {
        memory::release_reserve();
        return last_words(&watch.stop);
    }
    let (stop, (hand_over, handed), (sender, finished)) = (watch.stop.clone(), channel::<LastWords>(), channel());
    let _ = large_thread().spawn(move || handed.recv().map(|last_words| sender.send(last_words(&stop))).is_ok());
    memory::release_reserve();
    // Without a thread, they come back.
    if let Err(SendError(last_words)) = hand_over.send(last_words) {
        return last_words(&watch.stop);
    }
    loop {
        match finished.recv_timeout(INTERVAL) {
            Err(RecvTimeoutError::Timeout) if !watch.signalled.load(Ordering::Relaxed) => {}
            result => return result.unwrap_or(Err(Error::Stopped)),
        }
    }
}

fn is_pipe_closed() -> bool {
    let mut stdout = libc::pollfd { fd: libc::STDOUT_FILENO, events: 0, revents: 0 };
    // SAFETY: poll writes only to the one value that it is given.
    unsafe { libc::poll(&mut stdout, 1, 0) > 0 && stdout.revents & libc::POLLERR != 0 }
}

/// Runs the command, and returns its exit code.
pub fn over(memory_limit: u64, command: impl FnOnce() -> Result<Exit> + Send + 'static) -> u8 {
    // Past `ulimit -f`, a write then fails like any other.
    let _ = signal_hook::flag::register(SIGXFSZ, Arc::default());
    memory::prepare();
    watch().stop = Stop::new().with_memory_limit(memory_limit);
    let (sender, finished) = channel();
    let worker = large_thread().spawn(move || {
        note_large_stack();
        sender.send(command())
    });
    let started = Instant::now();
    loop {
        let result = finished.recv_timeout(INTERVAL);
        let mut watch = watch();
        match result {
            Ok(result) => return exit::code(result, &watch.stop),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => match worker.map(std::thread::JoinHandle::join) {
                Ok(Err(panic)) => std::panic::resume_unwind(panic),
                _ => return exit::code(Err(Error::input("cannot start a thread")), &watch.stop),
            },
        }
        if watch.minds_pipe && started.elapsed() > PIPE_PATIENCE && is_pipe_closed() {
            watch.stop.cancel();
        }
        let must_end = if watch.is_finishing { watch.signalled.load(Ordering::Relaxed) } else { watch.stop.reached() };
        watch.stopped_at = must_end.then(|| watch.stopped_at.unwrap_or_else(Instant::now));
        if watch.stopped_at.is_some_and(|since| since.elapsed() > GRACE) {
            let last_words = watch.last_words.take().filter(|_| !watch.is_finishing);
            let result = last_words.map_or(Err(Error::Stopped), |last_words| speak(last_words, &watch));
            memory::release_reserve();
            unfinished::remove_all();
            let code = exit::code(result, &watch.stop);
            // SAFETY: _exit takes no pointers. Unlike `exit`, it runs no destructor under a running solver.
            unsafe { libc::_exit(code.into()) }
        }
    }
}
