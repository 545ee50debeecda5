//! The lines of a file that have no answer yet. If one of them holds a survey up past its limit, another thread can
//! mark them all as not finished.

use super::judge::Judged;
use super::summary::Summary;
use super::terms::{self, Batch};
use crate::error::{Error, Result};
use crate::files::Lines;
use crate::rewriting::{System, large_thread};
use crate::stop::Stop;
use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// A pipe may have no end, so after a time limit its lines are marked only for this long.
const PIPE_MARKING: Duration = Duration::from_millis(100);
/// Between two looks at the stop, while a pipe is silent.
const INTERVAL: Duration = Duration::from_millis(10);
/// Enough that no thread waits for the reader.
const BATCHES_AHEAD: usize = 16;

pub struct Backlog {
    pub(super) path: PathBuf,
    has_end: bool,
    unread: Mutex<Receiver<Result<Batch>>>,
    unanswered: Mutex<VecDeque<Vec<(u64, String)>>>,
    /// Of the answers so far. `None` once `mark_rest` has taken over.
    summary: Mutex<Option<Summary>>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Backlog {
    /// A thread of its own reads the file, since a pipe may block for ever.
    pub fn open(system: &Arc<System>, decides: bool, path: &Path) -> Result<Self> {
        let (system, lines, (sender, unread)) = (system.clone(), Lines::open(path)?, sync_channel(BATCHES_AHEAD));
        let read = move || terms::by_line(&system, lines, 0).try_for_each(|batch| sender.send(batch));
        large_thread().spawn(read).map_err(|error| Error::input(format!("cannot start a thread: {error}")))?;
        Ok(Self {
            path: path.into(),
            has_end: path != Path::new("-") && path.is_file(),
            unread: unread.into(),
            unanswered: Mutex::default(),
            summary: Some(Summary::empty(decides)).into(),
        })
    }

    pub(super) fn batches(&self, stop: &Stop) -> impl Iterator<Item = Result<Batch>> + Send {
        let mut stopped_at = None;
        std::iter::from_fn(move || {
            loop {
                let is_late = stop.reached() && stopped_at.get_or_insert_with(Instant::now).elapsed() > PIPE_MARKING;
                if stop.is_cancelled() || is_late && !self.has_end {
                    return Some(Err(Error::Stopped));
                }
                let unread = locked(&self.unread);
                match unread.recv_timeout(INTERVAL) {
                    Ok(Ok(Batch::Lines(lines))) => {
                        locked(&self.unanswered).push_back(lines.clone());
                        return Some(Ok(Batch::Lines(lines)));
                    }
                    Ok(other) => return Some(other),
                    Err(RecvTimeoutError::Disconnected) => return None,
                    Err(RecvTimeoutError::Timeout) => {}
                }
            }
        })
    }

    /// `answer` shows the results of the oldest batch, and adds them to the summary.
    pub(super) fn answer(&self, answer: impl FnOnce(&mut Summary) -> Result<()>) -> Result<()> {
        let mut summary = locked(&self.summary);
        let summary = summary.as_mut().ok_or(Error::Stopped)?;
        locked(&self.unanswered).pop_front();
        answer(summary)
    }

    pub(super) fn summary(&self) -> Result<Summary> {
        locked(&self.summary).clone().ok_or(Error::Stopped)
    }

    /// Shows each line that has no answer as not finished. The survey shows nothing after that.
    pub fn mark_rest(&self, stop: &Stop, mut show: impl FnMut(&str) -> Result<()>) -> Result<Summary> {
        let mut summary = locked(&self.summary).take().ok_or(Error::Stopped)?;
        let (mut batches, mut ending) = (self.batches(stop), None);
        loop {
            let mut judged = Judged::default();
            let waiting = std::mem::take(&mut *locked(&self.unanswered));
            waiting.iter().flatten().for_each(|(number, line)| judged.mark_unfinished(*number, line, stop));
            summary.add(&judged.summary);
            show(&judged.results)?;
            if let Some(ending) = ending {
                return Result::map(ending, |()| summary);
            }
            ending = batches.next().map_or(Some(Ok(())), |batch| batch.err().map(Err));
        }
    }
}
