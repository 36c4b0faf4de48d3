//! How many threads share the `stat` calls of a folder, and in what portions.

use std::time::Duration;

/// A call that takes this long has waited for a disk or a network.
const SLOW_CALL: Duration = Duration::from_micros(100);
/// One slow batch may only mean that the thread lost its CPU.
const SLOW_BATCHES: usize = 2;
const SLOW_MOUNT_HELPERS: usize = 16;
/// Below this, a thread costs more than it saves.
const ENTRIES_BEFORE_HELP: usize = 128;
/// On most file systems a folder's own size grows with its entries, and then help can start at once.
const BIG_FOLDER_BYTES: i64 = 16 * 1024;

pub struct Pace {
    is_big_folder: bool,
    batches: usize,
    entries: usize,
    slow_batches_in_a_row: usize,
}

impl Pace {
    pub fn new(folder_bytes: i64) -> Self {
        Self {
            is_big_folder: folder_bytes > BIG_FOLDER_BYTES,
            batches: 0,
            entries: 0,
            slow_batches_in_a_row: 0,
        }
    }

    pub fn note_batch(&mut self, entries: usize, time: Duration) {
        if entries > 0 && !self.is_slow() {
            self.batches += 1;
            self.entries += entries;
            let was_slow = time >= SLOW_CALL * entries as u32;
            self.slow_batches_in_a_row = if was_slow { self.slow_batches_in_a_row + 1 } else { 0 };
        }
    }

    pub fn is_slow(&self) -> bool {
        self.slow_batches_in_a_row >= SLOW_BATCHES
    }

    fn is_known(&self) -> bool {
        self.batches >= SLOW_BATCHES
    }

    /// A thread that has been refused help keeps the kernel's code in its caches for longer.
    pub fn batch_size(&self, is_refused_help: bool) -> usize {
        match (self.is_known() && !self.is_slow(), is_refused_help) {
            (false, _) => 4,
            (true, false) => 64,
            (true, true) => 256,
        }
    }

    pub fn helpers(&self) -> usize {
        if self.is_slow() {
            return SLOW_MOUNT_HELPERS;
        }
        let is_worth_it = self.is_known() && (self.is_big_folder || self.entries >= ENTRIES_BEFORE_HELP);
        usize::from(is_worth_it)
    }

    /// Enough to keep that many helpers busy while the request's thread does something else.
    pub fn jobs_ahead(&self, helpers: usize) -> usize {
        if helpers == 0 { 1 } else { 6 + 2 * helpers }
    }
}
