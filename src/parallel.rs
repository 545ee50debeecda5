//! Maps a stream on several threads, in order, with a bounded number of items under way.

use crate::error::{Error, Result};
use crate::rewriting::large_thread;
use crate::stop::Stop;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Mutex, PoisonError};

/// The first error cancels the stop that `work` is given. Only an error ends the stream early, so `work` must say
/// what a stop means.
pub fn map_in_order<I, O: Send>(
    items: impl Iterator<Item = Result<I>> + Send,
    [threads, window]: [usize; 2],
    stop: &Stop,
    work: impl Fn(I, &Stop) -> Result<O> + Sync,
    mut consume: impl FnMut(O) -> Result<()>,
) -> Result<()> {
    let (stop, items) = (stop.child(), Mutex::new(items.fuse()));
    let (in_order, promised) = sync_channel::<Receiver<Result<O>>>(window);
    let worker = |in_order: SyncSender<_>| {
        loop {
            let mut items = items.lock().unwrap_or_else(PoisonError::into_inner);
            let (result, promise) = sync_channel(1);
            let Some(item) = items.next().filter(|_| in_order.send(promise).is_ok()) else { return };
            drop(items);
            let _ = result.send(item.and_then(|item| work(item, &stop)));
        }
    };
    std::thread::scope(|scope| {
        let mut started = 0;
        for in_order in std::iter::repeat_n(in_order, threads) {
            let builder = large_thread();
            // Fewer threads will do.
            started += usize::from(builder.spawn_scoped(scope, || worker(in_order)).is_ok());
        }
        let consumed =
            promised.into_iter().try_for_each(|promise| consume(promise.recv().unwrap_or(Err(Error::Stopped))?));
        stop.cancel();
        if started == 0 { Err(Error::input("cannot start a thread")) } else { consumed }
    })
}
