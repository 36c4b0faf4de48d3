//! Reads the folder. Helpers share the calls to the file system; the request's thread alone reads
//! the settings and calls httpd.

use std::io;
use std::os::unix::ffi::OsStrExt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use autoindex_listing::model::scan::{Found, Scanner, Unexamined};

use super::Unlistable;
use super::pace::Pace;
use crate::access::Probe;
use crate::system::{Crew, HeldSignals, injected_faults};

pub trait Consumer {
    fn admits(&self, name: &[u8]) -> bool;

    /// `Some` if this probe's answer would help.
    fn probe_for(&mut self, found: &Found) -> Option<&Arc<Probe>>;

    /// Entries come in no particular order.
    fn take(&mut self, found: &Found, has_passed_probe: bool) -> Result<(), Unlistable>;
}

enum Done {
    Examined {
        found: io::Result<Vec<Found>>,
        calls: usize,
        time: Duration,
    },
    /// Each with whether the probe found nothing in it.
    Probed(Vec<(Found, bool)>),
}

pub fn scan(scanner: &Scanner, folder_bytes: i64, consumer: &mut impl Consumer) -> Result<(), Unlistable> {
    let signals = HeldSignals::new();
    let (mut crew, mut pace) = (Crew::new(), Pace::new(folder_bytes));
    let (mut has_more, mut helpers_asked_for) = (true, 0);
    loop {
        let (helpers, placement) = pace.helpers();
        while has_more && crew.pending() < pace.jobs_ahead(crew.helpers()) {
            let names = scanner.next_names(pace.batch_size(), |name| consumer.admits(name));
            match names.map_err(Unlistable::CannotRead)? {
                Some(names) => crew.submit(move || examine(names)),
                None => has_more = false,
            }
            if has_more && helpers > helpers_asked_for {
                helpers_asked_for = helpers;
                crew.grow_to(helpers, placement);
            }
        }
        if crew.pending() == 0 {
            return Ok(());
        }
        signals.deliver();
        match crew.result() {
            Some(Done::Examined { found, calls, time }) => {
                pace.note_batch(calls, time);
                let portion = if pace.is_slow() { 1 } else { usize::MAX };
                hand_over(found.map_err(Unlistable::CannotRead)?, portion, &mut crew, consumer)?;
            }
            Some(Done::Probed(subfolders)) => {
                subfolders.iter().try_for_each(|(found, has_passed)| consumer.take(found, *has_passed))?;
            }
            None => {}
        }
    }
}

fn examine(names: Unexamined) -> Done {
    names.names().for_each(|name| injected_faults::reach("scan", Some(name)));
    let (start, calls) = (Instant::now(), names.names().len());
    Done::Examined { found: names.examine(), calls, time: start.elapsed() }
}

/// Subfolders that need a probe become new jobs, `portion` in each.
fn hand_over(
    batch: Vec<Found>,
    portion: usize,
    crew: &mut Crew<Done>,
    consumer: &mut impl Consumer,
) -> Result<(), Unlistable> {
    let mut waiting = Vec::new();
    let mut batch = batch.into_iter();
    while let Some(found) = batch.next() {
        match consumer.probe_for(&found) {
            Some(probe) => waiting.push((Arc::clone(probe), found)),
            None => consumer.take(&found, false)?,
        }
        if waiting.len() == portion || (batch.len() == 0 && !waiting.is_empty()) {
            let subfolders = std::mem::take(&mut waiting);
            crew.submit(move || Done::Probed(subfolders.into_iter().map(probe).collect()));
        }
    }
    Ok(())
}

fn probe((probe, subfolder): (Arc<Probe>, Found)) -> (Found, bool) {
    let has_passed = probe.finds_nothing_in(subfolder.name.as_bytes());
    (subfolder, has_passed)
}
