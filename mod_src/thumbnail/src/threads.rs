//! Where a decode runs. Left to itself, the JPEG decoder starts threads, and fails if it gets none. With its
//! `rayon` feature it uses the pool of the thread that calls it, and a pool can be had without a new thread.

use std::mem;
use std::sync::mpsc;

use rayon::ThreadPoolBuilder;

const STACK_BYTES: usize = 1 << 20;

/// Runs `work` on a thread of its own, or on this one if no other can be had. `work` must not panic.
pub fn run<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    let builder = || ThreadPoolBuilder::new().num_threads(1).stack_size(STACK_BYTES);
    let Ok(pool) = builder().build() else {
        // Outside any pool, rayon would start a global one, and panic. This fails if the thread is in one.
        mem::forget(builder().use_current_thread().build());
        return stacker::maybe_grow(STACK_BYTES / 2, STACK_BYTES, work);
    };
    // Not `install`, in which a thread of another pool would take up that pool's jobs while it waits.
    let (sender, result) = mpsc::channel();
    pool.spawn(move || drop(sender.send(work())));
    result.recv().expect("the work does not panic")
}
