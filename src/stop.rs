//! When to give up: a deadline, a signal, or another thread's success.

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

static SIGNALLED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

#[derive(Clone, Default)]
pub struct Stop {
    deadline: Option<Instant>,
    /// The last flag is this stop's own; the others belong to the stops that it came from.
    cancelled: Vec<Arc<AtomicBool>>,
}

impl Stop {
    /// From here on, a signal asks the work to stop, so that it can clean up and report.
    pub fn on_signal_or_after(timeout: Option<Duration>) -> Self {
        for signal in [SIGINT, SIGTERM, SIGHUP] {
            // Without a handler the signal still ends the process, only less tidily.
            let _ = signal_hook::flag::register(signal, SIGNALLED.clone());
        }
        Self::default().child(timeout)
    }

    /// A stop that also ends with this one, and can be cancelled alone.
    pub fn child(&self, timeout: Option<Duration>) -> Self {
        let own = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let mut cancelled = self.cancelled.clone();
        cancelled.push(Arc::default());
        Self { deadline: self.deadline.into_iter().chain(own).min(), cancelled }
    }

    pub fn cancel(&self) {
        if let Some(flag) = self.cancelled.last() {
            flag.store(true, Ordering::Relaxed);
        }
    }

    pub fn has_deadline(&self) -> bool {
        self.deadline.is_some()
    }

    pub fn signalled(&self) -> bool {
        SIGNALLED.load(Ordering::Relaxed)
    }

    pub fn reached(&self) -> bool {
        self.signalled()
            || self.cancelled.iter().any(|flag| flag.load(Ordering::Relaxed))
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Why the work ended, for a user who was left without an answer.
    pub fn reason(&self) -> &'static str {
        if self.signalled() { "interrupted" } else { "the time limit was reached" }
    }
}
