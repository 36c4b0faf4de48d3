//! Bounds the requests under way, tries failed ones again, and slows down for a busy server.

use std::thread;
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex};

use crate::error::{Error, ErrorKind};

/// After a busy server has halved the jobs, it takes this many successes in a row to win one job back.
const ANSWERS_PER_JOB: usize = 20;
/// After so many requests in a row have used up their attempts, the server counts as gone, and further
/// requests are not retried.
const HOPELESS_AFTER: usize = 16;

pub struct Throttle {
    most_jobs: usize,
    state: Mutex<State>,
    has_room: Condvar,
}

struct State {
    jobs: usize,
    running: usize,
    /// Until then, no request starts.
    quiet_until: Instant,
    answers_in_a_row: usize,
    given_up_in_a_row: usize,
    has_been_reached: bool,
}

impl Throttle {
    pub fn new(jobs: usize) -> Self {
        let state = State {
            jobs,
            running: 0,
            quiet_until: Instant::now(),
            answers_in_a_row: 0,
            given_up_in_a_row: 0,
            has_been_reached: false,
        };
        Self { most_jobs: jobs, state: Mutex::new(state), has_room: Condvar::new() }
    }

    /// Repeats `attempt` by the rule for retries. An attempt holds one job while it runs, so it must not call
    /// this itself.
    pub fn retrying<T>(&self, mut attempt: impl FnMut() -> Result<T, Error>) -> Result<T, Error> {
        let mut failures = 0;
        loop {
            let turn = self.wait_for_turn();
            let error = match attempt() {
                Ok(result) => {
                    self.note_answer();
                    return Ok(result);
                }
                Err(error) => error,
            };
            failures = if error.has_progressed() { 0 } else { failures + 1 };
            let pause = self.note_failure(&error, failures).ok_or(error)?;
            drop(turn);
            thread::sleep(pause);
        }
    }

    fn wait_for_turn(&self) -> Turn<'_> {
        let mut state = self.state.lock();
        loop {
            let quiet = state.quiet_until.saturating_duration_since(Instant::now());
            if !quiet.is_zero() {
                drop(state);
                thread::sleep(quiet);
                state = self.state.lock();
            } else if state.running >= state.jobs {
                self.has_room.wait(&mut state);
            } else {
                state.running += 1;
                return Turn(self);
            }
        }
    }

    fn note_answer(&self) {
        let mut state = self.state.lock();
        (state.has_been_reached, state.given_up_in_a_row) = (true, 0);
        state.answers_in_a_row += 1;
        if state.answers_in_a_row >= ANSWERS_PER_JOB && state.jobs < self.most_jobs {
            (state.jobs, state.answers_in_a_row) = (state.jobs + 1, 0);
            self.has_room.notify_one();
        }
    }

    /// The pause before the next attempt, if there is one.
    fn note_failure(&self, error: &Error, failures: u32) -> Option<Duration> {
        let mut state = self.state.lock();
        // A server that has never been reached most likely has a mistyped address, so it gets no retries.
        state.has_been_reached |= error.kind() != ErrorKind::Unreachable;
        let has_hope = state.has_been_reached && state.given_up_in_a_row < HOPELESS_AFTER;
        let pause = error.pause_after(failures).filter(|_| has_hope);
        let now = Instant::now();
        match pause {
            Some(pause) if error.is_busy() => {
                // Halve the jobs only once for all the requests that were under way together.
                if state.quiet_until <= now {
                    (state.jobs, state.answers_in_a_row) = (state.jobs.div_ceil(2), 0);
                }
                state.quiet_until = state.quiet_until.max(now + pause);
            }
            None if error.pause_after(1).is_some() => state.given_up_in_a_row += 1,
            _ => {}
        }
        pause
    }
}

struct Turn<'t>(&'t Throttle);

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        self.0.state.lock().running -= 1;
        self.0.has_room.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn attempts(throttle: &Throttle, error: impl Fn(usize) -> Option<Error>) -> usize {
        let mut count = 0;
        let _ = throttle.retrying(|| {
            count += 1;
            error(count).map_or(Ok(()), Err)
        });
        count
    }

    #[test]
    fn a_busy_server_halves_the_jobs_and_answers_win_them_back() {
        let throttle = Throttle::new(8);
        let busy = || Error::of_status(429, Duration::ZERO, String::new());
        assert_eq!(attempts(&throttle, |count| (count == 1).then(busy)), 2);
        assert_eq!(throttle.state.lock().jobs, 4);
        (0..200).for_each(|_| drop(throttle.retrying(|| Ok(()))));
        assert_eq!(throttle.state.lock().jobs, 8);
    }

    #[test]
    fn a_transfer_that_gets_further_is_never_given_up() {
        let further = || Error::new(ErrorKind::BrokeOff, "").after_progress();
        assert_eq!(attempts(&Throttle::new(1), |count| (count < 50).then(further)), 50);
    }

    #[test]
    fn a_server_that_was_never_reached_or_is_gone_gets_one_attempt() {
        let throttle = Throttle::new(1);
        assert_eq!(attempts(&throttle, |_| Some(Error::new(ErrorKind::Unreachable, ""))), 1);
        let broken_once = |count| (count == 1).then(|| Error::new(ErrorKind::BrokeOff, ""));
        throttle.state.lock().given_up_in_a_row = HOPELESS_AFTER;
        assert_eq!(attempts(&throttle, broken_once), 1);
        assert_eq!([attempts(&throttle, |_| None), attempts(&throttle, broken_once)], [1, 2]);
    }
}
