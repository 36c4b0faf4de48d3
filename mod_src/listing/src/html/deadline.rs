//! The processor time that one piece of outside markup may take.

use std::time::{Duration, Instant};

use rustix::time::{ClockId, clock_gettime};

use crate::text::limits::{self, Exceeded};

/// It counts this thread's own time, which does not run on while a busy machine keeps the thread waiting.
#[derive(Clone, Copy)]
pub struct Deadline {
    end: Duration,
    /// Reading the thread's time is a system call. Before this moment it cannot have run out.
    earliest_end: Instant,
}

impl Deadline {
    pub fn new() -> Self {
        Self::after(limits::HTML_PARSE_TIME)
    }

    pub fn after(time: Duration) -> Self {
        Self { earliest_end: Instant::now() + time, end: thread_time() + time }
    }

    pub fn time_left(self) -> Duration {
        self.end.saturating_sub(thread_time())
    }

    pub fn check(self) -> Result<(), Exceeded> {
        let has_passed = Instant::now() >= self.earliest_end && self.time_left().is_zero();
        if has_passed { Err(Exceeded::HtmlParseTime) } else { Ok(()) }
    }
}

fn thread_time() -> Duration {
    clock_gettime(ClockId::ThreadCPUTime).try_into().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_counts_and_sleep_does_not() {
        let deadline = Deadline::after(Duration::from_millis(20));
        std::thread::sleep(Duration::from_millis(40));
        assert_eq!(deadline.check(), Ok(()));
        while !deadline.time_left().is_zero() {}
        assert_eq!(deadline.check(), Err(Exceeded::HtmlParseTime));
    }
}
