//! Does jobs on several threads while their source goes on.

use std::sync::{Mutex, PoisonError, mpsc};
use std::thread;

use crate::walk::HELPER_STACK_BYTES;

/// The source waits while this many do, which bounds the memory.
const MAX_WAITING: usize = 8192;

/// Returns when `source` has, and all jobs that it submitted are done.
pub fn run<Job: Send, T>(
    threads: usize,
    work: impl Fn(Job) + Sync,
    source: impl FnOnce(&dyn Fn(Job)) -> T,
) -> T {
    let (sender, receiver) = mpsc::sync_channel(MAX_WAITING);
    let receiver = Mutex::new(receiver);
    let next = || receiver.lock().unwrap_or_else(PoisonError::into_inner).recv().ok();
    let serve = || std::iter::from_fn(next).for_each(&work);
    thread::scope(|scope| {
        let start = || thread::Builder::new().stack_size(HELPER_STACK_BYTES).spawn_scoped(scope, serve);
        let has_threads = (0..threads).filter(|_| start().is_ok()).count() > 0;
        let outcome = source(&|job| if has_threads { drop(sender.send(job)) } else { work(job) });
        drop(sender);
        outcome
    })
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    use super::*;

    #[test]
    fn every_job_is_done_even_without_a_thread() {
        for threads in [0, 3] {
            let sum = AtomicUsize::new(0);
            let add = |job| _ = sum.fetch_add(job, Relaxed);
            run(threads, add, |submit| (1..=20_000).for_each(submit));
            assert_eq!(sum.into_inner(), 200_010_000);
        }
    }
}
