//! Reads pages ahead of the walk, on several threads. The walk still takes them in its own order.

use std::collections::BTreeMap;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

/// A job starts only if fewer results than this wait before it.
const RESULTS_AHEAD: usize = 128;
const BYTES_AHEAD: usize = 16 << 20;

/// A job's place in the walk: the position of each folder on the way to it.
pub type Order = Vec<u32>;

pub struct Done<Job, T> {
    pub result: T,
    /// The memory that the result holds, roughly.
    pub bytes: usize,
    pub next_jobs: Vec<(Order, Job)>,
}

pub struct Queue<'w, Job, T> {
    work: &'w (dyn Fn(&Order, Job) -> Done<Job, T> + Sync),
    state: Mutex<State<Job, T>>,
    has_changed: Condvar,
}

struct State<Job, T> {
    waiting: BTreeMap<Order, Job>,
    done: BTreeMap<Order, (thread::Result<T>, usize)>,
    /// The walk has passed all that comes before it.
    position: Order,
    is_closed: bool,
}

impl<'w, Job, T> Queue<'w, Job, T> {
    pub fn new(work: &'w (dyn Fn(&Order, Job) -> Done<Job, T> + Sync)) -> Self {
        let state =
            State { waiting: BTreeMap::new(), done: BTreeMap::new(), position: Vec::new(), is_closed: false };
        Self { work, state: Mutex::new(state), has_changed: Condvar::new() }
    }

    pub fn add(&self, jobs: impl IntoIterator<Item = (Order, Job)>) {
        self.lock().waiting.extend(jobs);
        self.has_changed.notify_all();
    }

    /// The result of a job that has been added. One that no helper has started runs here, so the walk needs none.
    /// All earlier jobs and results are dropped.
    pub fn take(&self, order: &Order) -> T {
        let mut state = self.lock();
        state.position.clone_from(order);
        state.waiting = state.waiting.split_off(order);
        state.done = state.done.split_off(order);
        if let Some(job) = state.waiting.remove(order) {
            drop(state);
            self.run(order.clone(), job);
            state = self.lock();
        }
        loop {
            if let Some((result, _)) = state.done.remove(order) {
                self.has_changed.notify_all();
                return result.unwrap_or_else(|payload| panic::resume_unwind(payload));
            }
            state = self.has_changed.wait(state).unwrap_or_else(PoisonError::into_inner);
        }
    }

    /// For a helper's thread. It returns once the guard of [`open`](Self::open) is dropped.
    pub fn help(&self) {
        let mut state = self.lock();
        while !state.is_closed {
            let Some((order, job)) = state.has_room().then(|| state.waiting.pop_first()).flatten() else {
                state = self.has_changed.wait(state).unwrap_or_else(PoisonError::into_inner);
                continue;
            };
            drop(state);
            self.run(order, job);
            state = self.lock();
        }
    }

    pub fn open(&self) -> Open<'_, 'w, Job, T> {
        Open(self)
    }

    fn run(&self, order: Order, job: Job) {
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| (self.work)(&order, job)));
        let mut state = self.lock();
        if order >= state.position {
            let entry = match outcome {
                Ok(Done { result, bytes, next_jobs }) => {
                    state.waiting.extend(next_jobs);
                    (Ok(result), bytes)
                }
                Err(payload) => (Err(payload), 0),
            };
            state.done.insert(order, entry);
        }
        self.has_changed.notify_all();
    }

    fn lock(&self) -> MutexGuard<'_, State<Job, T>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<Job, T> State<Job, T> {
    /// Results that come later than the next job do not count, or they could hold up those that are needed first.
    fn has_room(&self) -> bool {
        self.waiting.first_key_value().is_some_and(|(next, _)| {
            self.done.range::<Order, _>(..next).nth(RESULTS_AHEAD - 1).is_none()
                && self.done.values().map(|(_, bytes)| bytes).sum::<usize>() < BYTES_AHEAD
        })
    }
}

pub struct Open<'q, 'w, Job, T>(&'q Queue<'w, Job, T>);

impl<Job, T> Drop for Open<'_, '_, Job, T> {
    fn drop(&mut self) {
        self.0.lock().is_closed = true;
        self.0.has_changed.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    use super::*;

    /// Each job has five below it, down to the fourth level.
    fn below(order: &Order) -> Vec<(Order, ())> {
        (0..5).filter(|_| order.len() < 4).map(|last| ([&order[..], &[last]].concat(), ())).collect()
    }

    fn walk(queue: &Queue<'_, (), Order>, order: &Order, taken: &mut Vec<Order>) {
        taken.push(queue.take(order));
        // As when a visitor refuses a folder.
        if order.last() != Some(&3) {
            below(order).iter().for_each(|(next, ())| walk(queue, next, taken));
        }
    }

    #[test]
    fn results_come_in_the_walks_order_with_any_number_of_helpers() {
        let work = |order: &Order, ()| Done { result: order.clone(), bytes: 1, next_jobs: below(order) };
        for helpers in [0, 1, 8] {
            let (queue, mut taken) = (Queue::new(&work), Vec::new());
            queue.add([(Vec::new(), ())]);
            thread::scope(|scope| {
                let _open = queue.open();
                (0..helpers).for_each(|_| drop(scope.spawn(|| queue.help())));
                walk(&queue, &Vec::new(), &mut taken);
            });
            assert!(taken.is_sorted() && taken.len() == 426, "{}", taken.len());
        }
    }

    #[test]
    fn helpers_stop_when_enough_is_held() {
        for (bytes, expected) in [(1, RESULTS_AHEAD), (BYTES_AHEAD / 4, 4)] {
            let started = AtomicUsize::new(0);
            let work =
                |_: &Order, ()| Done { result: started.fetch_add(1, Relaxed), bytes, next_jobs: Vec::new() };
            let queue = Queue::new(&work);
            queue.add((0..1000).map(|position| (vec![position], ())));
            thread::scope(|scope| {
                let _open = queue.open();
                scope.spawn(|| queue.help());
                while queue.lock().has_room() || queue.lock().done.len() < expected {
                    thread::yield_now();
                }
            });
            assert_eq!(started.load(Relaxed), expected);
        }
    }
}
