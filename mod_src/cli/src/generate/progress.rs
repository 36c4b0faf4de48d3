//! Counts the work, and reports on standard error.

use std::io::{self, Write};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::terminal::{line_reset, report};

/// A shorter run shows no progress.
const INTERVAL: Duration = Duration::from_secs(1);

pub struct Progress {
    is_quiet: bool,
    counts: Mutex<Counts>,
}

struct Counts {
    folders: usize,
    entries: usize,
    written: usize,
    removed: usize,
    failed: usize,
    shown_at: Instant,
}

impl Progress {
    pub fn new(is_quiet: bool) -> Self {
        let counts =
            Counts { folders: 0, entries: 0, written: 0, removed: 0, failed: 0, shown_at: Instant::now() };
        Self { is_quiet, counts: Mutex::new(counts) }
    }

    pub fn count_written(&self) {
        self.counts().written += 1;
    }

    pub fn count_removed(&self) {
        self.counts().removed += 1;
    }

    pub fn count_entries(&self, entries: usize) {
        let mut counts = self.counts();
        counts.entries += entries;
        if !self.is_quiet && counts.shown_at.elapsed() >= INTERVAL {
            counts.shown_at = Instant::now();
            let end = if line_reset().is_empty() { "\n" } else { "" };
            let _ = write!(
                io::stderr(),
                "{}{} folders, {} entries so far{end}",
                line_reset(),
                counts.folders,
                counts.entries
            );
        }
    }

    pub fn kept(&self, path: &Path) {
        report(&format!("{}: left alone, since this command did not write it as it is", path.display()));
    }

    pub fn folder_done(&self, folder: &Path, outcome: io::Result<()>) {
        match outcome {
            Ok(()) => self.counts().folders += 1,
            Err(error) => {
                self.counts().failed += 1;
                report(&format!("{}: {error}", folder.display()));
            }
        }
        self.count_entries(0);
    }

    /// Whether nothing failed.
    pub fn finish(&self, is_dry_run: bool) -> bool {
        let Counts { folders, written, removed, failed, .. } = *self.counts();
        if !self.is_quiet {
            let mode = if is_dry_run { "dry run: " } else { "" };
            report(&format!(
                "{mode}folders done: {folders}, failed: {failed}; files written: {written}, removed: {removed}"
            ));
        }
        failed == 0
    }

    fn counts(&self) -> MutexGuard<'_, Counts> {
        self.counts.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
