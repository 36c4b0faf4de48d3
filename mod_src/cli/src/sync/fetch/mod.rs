//! The second step: fetches files to hidden names. A new file gets its real name as soon as it is whole.

mod transfer;

use std::collections::HashSet;
use std::io::ErrorKind;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use autoindex_walk::{Error, ErrorKind as WalkErrorKind, Size};
use rustix::fs::Mode;
use url::Url;

use super::failure::Failure;
use super::history::{History, Trust};
use super::listed::Listed;
use super::local::{LocalFolder, folders_on, get_or_open, set_date_of, split};
use super::partial::{Partial, PartialName};
use super::plan::{Link, Place, Plan, Wanted};
use super::run::Run;
use crate::output::Action;
use transfer::{Setback, Transfer};

const NAME_IS_TAKEN: &str = "in the copy, something has taken its name";

#[derive(Default)]
pub struct Fetched<'p> {
    /// The changed files, which wait to be published.
    pub files: Vec<Waiting>,
    /// The links that wait under their hidden names.
    pub links: Vec<&'p Link>,
    /// The files and folders that were not as the plan has them.
    pub doubted: Vec<Listed>,
    /// The plan has symbolic links, and the disk does not support them.
    pub lacks_links: bool,
}

pub struct Waiting {
    pub place: Arc<Place>,
    pub url: Url,
    pub name: Vec<u8>,
    pub hidden: PartialName,
    pub size: u64,
    pub is_verified: bool,
}

pub fn fetch<'p>(run: &Run<'_>, history: &History, plan: &'p Plan) -> Fetched<'p> {
    for path in &plan.litter {
        let (folder, name) = split(path);
        // What stays is found again by the next run.
        let _ = run.copy.folder(folder).and_then(|folder| folder.remove_all(name));
    }
    let fetcher = Fetcher { run, history, is_disk_full: false.into() };
    let mut fetched = Fetched::default();
    let missing = fetcher.create_folders(plan, &mut fetched.doubted);
    let has_folder = |place: &Place| !folders_on(&place.path).any(|path| missing.contains(path));

    run.progress.start_fetching(plan.files.len(), || {
        plan.listed_files().map(|(_, listed)| expected_bytes(&listed)).fold(0, u64::saturating_add)
    });
    let jobs = plan.files_by_folder().filter(|(place, _)| has_folder(place)).flat_map(|(_, files)| {
        let folder = Arc::new(OnceLock::new());
        files.map(move |(wanted, listed)| (wanted, listed, folder.clone()))
    });
    run.in_parallel(
        jobs,
        |(wanted, listed, folder)| match fetcher.file(wanted, &listed, &folder) {
            Ok(waiting) => (waiting.map(Box::new), None),
            Err(setback) => (None, fetcher.settle(listed, setback).map(Box::new)),
        },
        |(waiting, doubted)| {
            fetched.files.extend(waiting.map(|waiting| *waiting));
            fetched.doubted.extend(doubted.map(|listed| *listed));
        },
    );
    for link in plan.links.iter().filter(|link| has_folder(&link.place)) {
        match run.copy.link(&link.place.on_disk, &link.hidden_name(), &link.target) {
            Ok(true) => fetched.links.push(link),
            Ok(false) if history.pause().is_some() => fetched.lacks_links = true,
            Ok(false) => {
                run.progress.fail(&link.url, Failure::lasting("disk", "the copy's disk has no links"))
            }
            Err(error) => run.progress.fail(&link.url, error),
        }
    }
    fetched
}

fn expected_bytes(listed: &Listed) -> u64 {
    listed.facts.size.as_ref().map_or(0, Size::bytes)
}

struct Fetcher<'f> {
    run: &'f Run<'f>,
    history: &'f History,
    is_disk_full: AtomicBool,
}

impl Fetcher<'_> {
    /// Creates the plan's new folders, and gives the paths of those that could not be created.
    fn create_folders<'p>(&self, plan: &'p Plan, doubted: &mut Vec<Listed>) -> HashSet<&'p [u8]> {
        let mut missing = HashSet::new();
        for place in &plan.new_folders {
            if folders_on(&place.path).any(|path| missing.contains(path)) {
                continue;
            }
            let (parent, name) = split(&place.on_disk);
            let setback = match self.run.copy.folder(parent).and_then(|parent| parent.create_folder(name)) {
                Ok(()) => {
                    self.run.progress.change(Action::Create, &place.path);
                    continue;
                }
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                    Setback::Doubt(Failure::conflict(NAME_IS_TAKEN))
                }
                Err(error) => error.into(),
            };
            missing.insert(&place.path[..]);
            let listed =
                Listed { url: place.url.clone(), path: place.path.clone(), facts: Default::default() };
            doubted.extend(self.settle(listed, setback));
        }
        missing
    }

    /// Reports a setback as a failure, or gives the file back if another round is to try it.
    fn settle(&self, listed: Listed, setback: Setback) -> Option<Listed> {
        let mut failure = match setback {
            // A manifest may well list a file that has gone since.
            Setback::Gone(_) if listed.facts.is_snapshot => return None,
            Setback::Doubt(failure) | Setback::Gone(failure)
                if self.history.trust(&listed) == Trust::Untested =>
            {
                match self.history.pause() {
                    Some(_) => return Some(listed),
                    None => failure.passing(),
                }
            }
            Setback::Doubt(failure) | Setback::Gone(failure) | Setback::Failed(failure) => failure,
        };
        if failure.is_disk_full() {
            if self.is_disk_full.swap(true, Ordering::Relaxed) {
                self.run.progress.skip(&listed.url);
                return None;
            }
            failure.message.push_str(". No more files are fetched");
        }
        self.run.progress.fail(&listed.url, failure);
        None
    }

    /// Fetches one file. A new one gets its name at once; a changed one is returned, to be published later.
    ///
    /// `folder` is shared by the files of one folder. The first opens it, and it closes after the last.
    fn file(
        &self,
        wanted: &Wanted,
        listed: &Listed,
        folder: &OnceLock<LocalFolder>,
    ) -> Result<Option<Waiting>, Setback> {
        let (run, place, name) = (self.run, &wanted.origin.place, listed.name());
        if self.is_disk_full.load(Ordering::Relaxed) {
            run.progress.skip(&listed.url);
            return Ok(None);
        }
        let folder = get_or_open(folder, || run.copy.folder(&place.on_disk))?;
        let old = if wanted.is_update { folder.status(name)?.filter(|old| old.kind.is_file()) } else { None };
        let (partial, checksums) =
            wanted.extras.as_ref().map_or((None, &[][..]), |extras| (extras.partial, &extras.checksums));
        let trust = self.history.trust(listed);
        let mut transfer = Transfer {
            run,
            folder,
            listed,
            trust,
            // Whoever may not read the old version may not read the new one while it waits.
            mode: old.map_or(Mode::from(0o666), |old| old.mode | Mode::RUSR | Mode::WUSR),
            partial: partial.and_then(|name| Partial::reopen(folder, name)),
            brought: 0,
        };
        let outcome = transfer.run(checksums);
        run.progress.end_file(expected_bytes(listed), transfer.brought);
        let (partial, arrival) = outcome?;
        let (hidden, size, is_verified) = (partial.name, arrival.length, !checksums.is_empty());
        if let Some(date) = listed.facts.date_to_keep(arrival.last_modified, arrival.now) {
            set_date_of(&partial.file, date)?;
        }
        if !wanted.is_update {
            if !folder.rename_to_free_name(&hidden.to_bytes(), name)? {
                return Err(Setback::Doubt(Failure::conflict(NAME_IS_TAKEN)));
            }
            partial.keep();
            run.progress.change(Action::Add { size: Some(size) }, &listed.path);
            run.progress.count_verified(is_verified.into());
            return Ok(None);
        }
        // A package index that is newer than its listing may name files that the plan lacks.
        if trust == Trust::Untested
            && listed.facts.date.is_some_and(|date| arrival.last_modified > Some(date))
        {
            partial.keep_for_later();
            return Err(Error::new(WalkErrorKind::Changed, "it has changed since it was listed").into());
        }
        // Without this, a power cut after the rename could leave neither version. New files skip the wait,
        // since they replace nothing.
        partial.file.sync_all()?;
        partial.keep();
        Ok(Some(Waiting {
            place: place.clone(),
            url: listed.url.clone(),
            name: name.into(),
            hidden,
            size,
            is_verified,
        }))
    }
}
