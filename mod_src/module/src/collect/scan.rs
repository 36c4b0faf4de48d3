//! Reads the folder. Helpers share the calls to the file system; the request's thread alone reads
//! the settings and calls httpd.

use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Unlistable;
use super::batch::{Batch, Names};
use super::pace::Pace;
use crate::access::Probe;
use crate::system::{Crew, Folder, FolderReader, Found, deliver_signals, has_several_cpus};

pub trait Consumer {
    fn admits(&self, name: &[u8]) -> bool;

    /// `Some` if this probe's answer would help.
    fn probe_for(&mut self, found: Found<'_>) -> Option<&Arc<Probe>>;

    /// Entries come in no particular order.
    fn take(&mut self, found: Found<'_>, has_passed_probe: bool) -> Result<(), Unlistable>;
}

enum Done {
    Examined {
        found: io::Result<Batch>,
        calls: usize,
        time: Duration,
    },
    /// With whether the probe found nothing in each.
    Probed(Batch, Vec<bool>),
}

pub fn scan(
    mut reader: FolderReader,
    folder_bytes: i64,
    consumer: &mut impl Consumer,
) -> Result<(), Unlistable> {
    let (mut crew, mut pace) = (Crew::new(), Pace::new(folder_bytes));
    let (mut has_more, mut helpers_asked_for) = (true, 0);
    loop {
        let helpers = pace.helpers();
        while has_more && crew.pending() < pace.jobs_ahead(crew.helpers()) {
            let count = pace.batch_size(helpers_asked_for > 0 && crew.helpers() == 0);
            let read = Names::read(&mut reader, count, |name| consumer.admits(name));
            let (names, folder);
            ((names, has_more), folder) =
                (read.map_err(Unlistable::CannotRead)?, Arc::clone(reader.folder()));
            crew.submit(move || examine(names, &folder));
            if has_more && helpers > helpers_asked_for {
                helpers_asked_for = helpers;
                // On a slow mount the helpers mostly wait, so they need no CPU of their own.
                if pace.is_slow() || has_several_cpus() {
                    crew.grow_to(helpers);
                }
            }
        }
        if crew.pending() == 0 {
            return Ok(());
        }
        deliver_signals();
        match crew.result() {
            Some(Done::Examined { found, calls, time }) => {
                pace.note_batch(calls, time);
                let portion = if pace.is_slow() { 1 } else { usize::MAX };
                let batch = found.map_err(Unlistable::CannotRead)?;
                hand_over(&batch, portion, reader.folder(), &mut crew, consumer)?;
            }
            Some(Done::Probed(subfolders, answers)) => {
                subfolders
                    .iter()
                    .zip(answers)
                    .try_for_each(|(found, has_passed)| consumer.take(found, has_passed))?;
            }
            None => {}
        }
    }
}

fn examine(names: Names, folder: &Folder) -> Done {
    let (start, calls) = (Instant::now(), names.len());
    Done::Examined { found: names.examine(folder), calls, time: start.elapsed() }
}

/// Subfolders that need a probe become new jobs, `portion` in each.
fn hand_over(
    batch: &Batch,
    portion: usize,
    folder: &Arc<Folder>,
    crew: &mut Crew<Done>,
    consumer: &mut impl Consumer,
) -> Result<(), Unlistable> {
    let mut waiting: Option<(Arc<Probe>, Batch)> = None;
    let mut entries = batch.iter();
    while let Some(found) = entries.next() {
        match consumer.probe_for(found) {
            Some(probe) => waiting.get_or_insert_with(|| (Arc::clone(probe), Batch::default())).1.push(found),
            None => consumer.take(found, false)?,
        }
        let is_due =
            |(_, subfolders): &mut (_, Batch)| subfolders.iter().len() == portion || entries.len() == 0;
        if let Some((probe, subfolders)) = waiting.take_if(is_due) {
            let folder = Arc::clone(folder);
            crew.submit(move || {
                let answers =
                    subfolders.iter().map(|found| probe.finds_nothing_in(&folder, found.name)).collect();
                Done::Probed(subfolders, answers)
            });
        }
    }
    Ok(())
}
