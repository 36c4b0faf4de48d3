//! On a big folder, a helper thread reads and stats entries while the request's thread, which
//! alone may call httpd, checks access.

use std::collections::VecDeque;
use std::io;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use autoindex_listing::model::scan::Found;

use super::Unlistable;
use crate::system;

/// Below this, a thread costs more than it saves.
const BATCHES_BEFORE_HELP: usize = 2;
/// On most file systems a folder's own size grows with its entries, and then help can start at once.
const BIG_FOLDER_BYTES: i64 = 16 * 1024;
const MAX_BATCHES_AHEAD: usize = 16;

type Batch = io::Result<Vec<Found>>;
type Source<'a> = &'a (dyn Fn() -> io::Result<Option<Vec<Found>>> + Sync);

struct Queue {
    state: Mutex<State>,
    has_room: Condvar,
}

struct State {
    batches: VecDeque<Batch>,
    is_closed: bool,
}

/// Passes every entry to `consume`, on this thread and in no particular order.
pub fn for_each(
    source: Source<'_>,
    folder_bytes: i64,
    mut consume: impl FnMut(&Found) -> Result<(), Unlistable>,
) -> Result<(), Unlistable> {
    let next = || source().transpose();
    let mut consume_batch =
        |batch: Batch| batch.map_err(Unlistable::CannotRead)?.iter().try_for_each(&mut consume);
    let batches_before_help = if folder_bytes > BIG_FOLDER_BYTES { 0 } else { BATCHES_BEFORE_HELP };
    let batches: VecDeque<Batch> = std::iter::from_fn(next).take(batches_before_help).collect();
    if batches.len() < batches_before_help {
        return batches.into_iter().try_for_each(consume_batch);
    }

    let queue = Queue { state: Mutex::new(State { batches, is_closed: false }), has_room: Condvar::new() };
    let help = || while next().is_some_and(|batch| queue.push(batch)) {};
    system::run_beside(&help, || {
        let _closes_even_on_panic = Closing(&queue);
        // With nothing queued this thread reads too, so it never waits for the helper.
        std::iter::from_fn(|| queue.pop().or_else(next)).try_for_each(&mut consume_batch)
    })?;
    std::iter::from_fn(|| queue.pop()).try_for_each(consume_batch)
}

impl Queue {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Always keeps the batch. Returns whether more are wanted.
    fn push(&self, batch: Batch) -> bool {
        let mut state = self.lock();
        state.batches.push_back(batch);
        let is_full = |state: &mut State| state.batches.len() >= MAX_BATCHES_AHEAD && !state.is_closed;
        !self.has_room.wait_while(state, is_full).unwrap_or_else(PoisonError::into_inner).is_closed
    }

    fn pop(&self) -> Option<Batch> {
        let mut state = self.lock();
        // A waiting helper sleeps until there is room for several batches.
        if state.batches.len() == MAX_BATCHES_AHEAD / 2 {
            self.has_room.notify_one();
        }
        state.batches.pop_front()
    }
}

struct Closing<'a>(&'a Queue);

impl Drop for Closing<'_> {
    fn drop(&mut self) {
        self.0.lock().is_closed = true;
        self.0.has_room.notify_one();
    }
}
