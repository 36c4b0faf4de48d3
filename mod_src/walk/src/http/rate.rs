//! Limits the bytes a second of all response bodies together.

use std::thread;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

/// How much idle time may be made up for by reading faster. This covers the gaps between small files.
const BURST: Duration = Duration::from_millis(100);

pub struct RateLimit {
    bytes_per_second: u64,
    /// When all bytes so far would have arrived at that rate.
    due: Mutex<Instant>,
}

impl RateLimit {
    pub fn new(bytes_per_second: u64) -> Self {
        Self { bytes_per_second, due: Mutex::new(Instant::now()) }
    }

    /// The most to read at once, so that the pauses stay short.
    pub fn piece_bytes(&self) -> usize {
        usize::try_from(self.bytes_per_second.div_ceil(20)).unwrap_or(usize::MAX)
    }

    pub fn pause_for(&self, bytes: usize) {
        thread::sleep(self.pause(bytes, Instant::now()));
    }

    fn pause(&self, bytes: usize, now: Instant) -> Duration {
        let mut due = self.due.lock();
        *due = due.max(now.checked_sub(BURST).unwrap_or(now))
            + Duration::from_secs_f64(bytes as f64 / self.bytes_per_second as f64);
        due.saturating_duration_since(now)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn readers_share_the_rate_and_idle_time_is_not_saved_up() {
        let limit = RateLimit::new(1000);
        let later = Instant::now() + Duration::from_secs(60);
        assert_eq!([100, 500, 500].map(|bytes| limit.pause(bytes, later).as_millis()), [0, 500, 1000]);
    }
}
