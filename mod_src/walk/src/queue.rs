//! The crate's job queue: threads do jobs ahead of a consumer, which takes the results in its own order.
//!
//! The consumer does a job itself if no thread has started it, so the queue works even without threads.

use std::collections::BTreeMap;
use std::panic::{self, AssertUnwindSafe};
use std::thread;

use parking_lot::{Condvar, Mutex};

const STACK_BYTES: usize = 1 << 20;
/// A job starts only if fewer results than this wait before it.
const RESULTS_AHEAD: usize = 128;
/// A job starts only if all waiting results together hold less memory than this.
const BYTES_AHEAD: usize = 16 << 20;
/// How often [`map_in_order`] wakes while the threads work through `ahead` jobs.
const WAKE_UPS: usize = 64;

/// Calls `work` for each job on up to `threads` threads, and `each` for the results in the jobs' order.
///
/// `jobs` and `each` run on the calling thread, so `jobs` may be a [`Walk`](crate::Walk). At most `ahead` jobs
/// have been taken from it whose results `each` has not had. The first error of `each` ends the run, once the
/// jobs under way are done.
pub fn map_in_order<Job: Send, T: Send, E>(
    threads: usize,
    ahead: usize,
    jobs: impl IntoIterator<Item = Job>,
    work: impl Fn(Job) -> T + Sync,
    mut each: impl FnMut(T) -> Result<(), E>,
) -> Result<(), E> {
    let queue = Queue::new(None);
    let work = |_: &usize, job| work(job);
    thread::scope(|scope| {
        let _closer = Closer(&queue);
        let start = || new_thread().spawn_scoped(scope, || queue.help(work));
        let has_threads = (0..threads).filter(|_| start().is_ok()).count() > 0;
        let ahead = if has_threads { ahead } else { 0 };
        let (mut taken, mut added) = (0, 0);
        let take = |place: usize, added: usize| {
            // To be woken for each result costs as much as a small job. So wait for several at once.
            if ahead >= WAKE_UPS && !queue.is_done(&place) {
                queue.wait_for(&(place + ahead / WAKE_UPS).min(added - 1));
            }
            queue.take(&place, work)
        };
        for job in jobs {
            queue.add(added, job);
            added += 1;
            while taken < added && (added - taken >= ahead || queue.is_done(&taken)) {
                each(take(taken, added))?;
                taken += 1;
            }
        }
        (taken..added).try_for_each(|place| each(take(place, added)))
    })
}

pub(crate) fn new_thread() -> thread::Builder {
    thread::Builder::new().stack_size(STACK_BYTES)
}

/// The rules that bound reading ahead, for a queue whose jobs add further jobs and so has no other bound.
pub(crate) struct ReadAhead<Place, Job, T> {
    /// The memory that a result holds.
    pub bytes_of: fn(&T) -> usize,
    /// The job that joins the queue when this one leaves it.
    pub successor: fn(&Job) -> Option<(Place, Job)>,
}

/// Jobs and their results, each under its place in the consumer's order.
pub(crate) struct Queue<Place, Job, T> {
    read_ahead: Option<ReadAhead<Place, Job, T>>,
    state: Mutex<State<Place, Job, T>>,
    has_job: Condvar,
    has_result: Condvar,
}

struct State<Place, Job, T> {
    waiting: BTreeMap<Place, Job>,
    done: BTreeMap<Place, (thread::Result<T>, usize)>,
    done_bytes: usize,
    /// The consumer's current place. Jobs and results before it are no longer wanted.
    position: Place,
    /// The place whose result wakes the consumer.
    awaited: Place,
    is_closed: bool,
}

impl<Place: Ord + Clone + Default, Job, T> Queue<Place, Job, T> {
    pub fn new(read_ahead: Option<ReadAhead<Place, Job, T>>) -> Self {
        let (waiting, done) = (BTreeMap::new(), BTreeMap::new());
        let (position, awaited) = Default::default();
        let state = State { waiting, done, done_bytes: 0, position, awaited, is_closed: false };
        Self { read_ahead, state: Mutex::new(state), has_job: Condvar::new(), has_result: Condvar::new() }
    }

    pub fn add(&self, place: Place, job: Job) {
        let mut state = self.state.lock();
        if place >= state.position {
            state.waiting.insert(place, job);
            self.has_job.notify_one();
        }
    }

    pub fn is_done(&self, place: &Place) -> bool {
        self.state.lock().done.contains_key(place)
    }

    /// Waits until a thread has done that job.
    fn wait_for(&self, place: &Place) {
        let mut state = self.state.lock();
        state.awaited.clone_from(place);
        self.has_result.wait_while(&mut state, |state| !state.done.contains_key(place));
    }

    /// The result of a job that has been added. All earlier jobs and results are dropped.
    pub fn take(&self, place: &Place, work: impl Fn(&Place, Job) -> T) -> T {
        let mut state = self.state.lock();
        state.position.clone_from(place);
        state.awaited.clone_from(place);
        loop {
            let mut found = None;
            while let Some(first) = state.done.first_entry().filter(|first| first.key() <= place) {
                let (own_place, (result, bytes)) = first.remove_entry();
                state.done_bytes -= bytes;
                found = (own_place == *place).then_some(result);
            }
            let mut own_job = None;
            while state.waiting.first_key_value().is_some_and(|(first, _)| first <= place) {
                own_job = self.pop(&mut state).filter(|(own_place, _)| own_place == place);
            }
            if self.may_start(&state) {
                self.has_job.notify_one();
            }
            if let Some(result) = found {
                return result.unwrap_or_else(|payload| panic::resume_unwind(payload));
            } else if let Some((_, job)) = own_job {
                drop(state);
                return work(place, job);
            }
            self.has_result.wait(&mut state);
        }
    }

    /// Does jobs until the queue is closed.
    pub fn help(&self, work: impl Fn(&Place, Job) -> T) {
        let mut state = self.state.lock();
        while !state.is_closed {
            let Some((place, job)) = self.may_start(&state).then(|| self.pop(&mut state)).flatten() else {
                self.has_job.wait(&mut state);
                continue;
            };
            if self.may_start(&state) {
                self.has_job.notify_one();
            }
            drop(state);
            let result = panic::catch_unwind(AssertUnwindSafe(|| work(&place, job)));
            let sized = self.read_ahead.as_ref().zip(result.as_ref().ok());
            let bytes = sized.map_or(0, |(rules, result)| (rules.bytes_of)(result));
            state = self.state.lock();
            if place == state.awaited {
                self.has_result.notify_one();
            }
            if place >= state.position {
                state.done_bytes += bytes;
                state.done.insert(place, (result, bytes));
            }
        }
    }

    /// Each thread returns from [`help`](Self::help) once its job is done.
    pub fn close(&self) {
        self.state.lock().is_closed = true;
        self.has_job.notify_all();
    }

    fn pop(&self, state: &mut State<Place, Job, T>) -> Option<(Place, Job)> {
        let (place, job) = state.waiting.pop_first()?;
        state.waiting.extend(self.read_ahead.as_ref().and_then(|rules| (rules.successor)(&job)));
        Some((place, job))
    }

    /// Whether a thread may start the next job. Results that come after that job do not count towards
    /// `RESULTS_AHEAD`, or they could hold up the jobs that are needed first.
    fn may_start(&self, state: &State<Place, Job, T>) -> bool {
        state.waiting.first_key_value().is_some_and(|(next, _)| {
            self.read_ahead.is_none()
                || state.done_bytes < BYTES_AHEAD && state.done.range(..next).nth(RESULTS_AHEAD - 1).is_none()
        })
    }
}

/// Closes the queue also in a panic, since the scope waits for its threads.
struct Closer<'q, Job, T>(&'q Queue<usize, Job, T>);

impl<Job, T> Drop for Closer<'_, Job, T> {
    fn drop(&mut self) {
        self.0.close();
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;
    use std::sync::Barrier;

    use super::*;

    #[test]
    fn results_come_in_order_and_the_source_is_held_back() {
        for threads in [0, 1, 8] {
            let (given, mut results) = (Cell::new(0), Vec::new());
            let jobs = (0..2000).inspect(|_| given.set(given.get() + 1));
            let each = |result| {
                assert!(given.get() - results.len() <= 10);
                results.push(result);
                Ok::<_, ()>(())
            };
            map_in_order(threads, 10, jobs, |job| job * 2, each).unwrap();
            assert_eq!(results, Vec::from_iter((0..4000).step_by(2)));
        }
    }

    #[test]
    fn jobs_run_at_once_and_an_error_ends_them() {
        let together = Barrier::new(4);
        assert_eq!(map_in_order(4, 8, 0..4, |_| together.wait(), |_| Ok::<_, ()>(())), Ok(()));
        assert_eq!(
            map_in_order(4, 8, 0.., |job| job, |job| if job < 50 { Ok(()) } else { Err(job) }),
            Err(50)
        );
    }

    #[test]
    #[should_panic = "in a job"]
    fn a_panic_reaches_the_caller() {
        let _ = map_in_order(2, 8, 0..100, |job| assert_ne!(job, 70, "in a job"), Ok::<_, ()>);
    }

    #[test]
    fn threads_stop_when_enough_is_held() {
        for (bytes, expected) in [(1, RESULTS_AHEAD), (BYTES_AHEAD / 4, 4)] {
            let queue = Queue::new(Some(ReadAhead { bytes_of: |&bytes| bytes, successor: |_| None }));
            (0..1000).for_each(|place| queue.add(place, ()));
            thread::scope(|scope| {
                let _closer = Closer(&queue);
                scope.spawn(|| queue.help(|_, ()| bytes));
                while !queue.is_done(&(expected - 1)) {
                    thread::yield_now();
                }
            });
            assert_eq!(queue.state.lock().waiting.len(), 1000 - expected);
        }
    }
}
