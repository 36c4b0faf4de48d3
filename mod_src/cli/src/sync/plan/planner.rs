//! Takes the steps of a walk, and makes a plan of them.

use std::collections::{HashMap, HashSet};
use std::io::{self, ErrorKind};
use std::sync::Arc;

use autoindex_walk::{Cause, ErrorKind as WalkErrorKind, Folder, Gap, Layout, Step, Walk};
use url::Url;

use super::check::{Candidate, Verdict};
use super::compare::{Comparison, Subfolder};
use super::value::{Link, Place, Plan};
use super::{own_page, removal};
use crate::options::Gaps;
use crate::sync::checksums::Lists;
use crate::sync::failure::Failure;
use crate::sync::history::History;
use crate::sync::local::{LocalFolder, folders_on};
use crate::sync::run::Run;

pub fn plan(run: &Run<'_>, history: &History, mut walk: Walk) -> Plan {
    run.progress.start_planning();
    walk.skip_files();
    let mut planner = Planner {
        run,
        history,
        plan: Plan::default(),
        lists: Lists::default(),
        subfolders: HashMap::from([(Vec::new(), Subfolder { exists: true, ..Subfolder::default() })]),
        notices: Gaps::default(),
        not_entered: HashSet::new(),
        reads_manifest: false,
    };
    let candidates = std::iter::from_fn(|| {
        let step = walk.next()?;
        if history.is_first_round()
            && matches!(step, Step::Folder(_) | Step::Gap(Gap { cause: Cause::MaxDepth, .. }))
        {
            planner.notices.note(&step);
        }
        Some(match step {
            Step::Folder(folder) => planner.folder(folder).unwrap_or_else(|| {
                walk.skip_folder();
                Vec::new()
            }),
            Step::Gap(gap) => Vec::from_iter(planner.gap(gap)),
            Step::Entry(_) => Vec::new(),
        })
    });
    let mut checked = Plan::default();
    run.in_parallel(
        candidates.flatten(),
        |candidate| candidate.check(run),
        |verdict| match verdict {
            Verdict::Wanted(wanted) => checked.files.push(wanted),
            Verdict::Unchanged { is_verified, litter } => {
                checked.unchanged += 1;
                checked.verified += usize::from(is_verified);
                checked.litter.extend(litter);
            }
            Verdict::Failed => {}
        },
    );
    planner.finish(checked)
}

struct Planner<'p> {
    run: &'p Run<'p>,
    history: &'p History,
    plan: Plan,
    lists: Lists,
    /// The folders still to come, by path. One that has failed in its parent's comparison is not here.
    subfolders: HashMap<Vec<u8>, Subfolder>,
    /// For the notices on guessed layouts and on `--max-depth`, which the first round gives.
    notices: Gaps,
    /// The paths of the folders that lie too deep or are cycles, so that planned links to them can be
    /// dropped.
    not_entered: HashSet<Vec<u8>>,
    reads_manifest: bool,
}

impl Planner<'_> {
    /// The folder's files that may have to be fetched. `None` if it cannot be copied.
    fn folder(&mut self, folder: Arc<Folder>) -> Option<Vec<Candidate>> {
        let (run, url) = (self.run, folder.url.clone());
        let Some(subfolder) = self.subfolders.remove(&folder.path) else {
            // A folder that failed in its parent's comparison ends here too, and `fail` does not report it
            // twice.
            run.progress.fail(
                &url,
                Failure::lasting(WalkErrorKind::Redirect.name(), "a folder above it redirects here"),
            );
            return None;
        };
        self.plan.folders += 1;
        run.progress.show_folders(self.plan.folders);
        self.reads_manifest |= folder.layout() == Layout::Manifest;
        self.plan.has_checksum_list |= run.options.verify && self.lists.add(run, &folder);
        let compared = self.enter(&url, &folder.path, subfolder).and_then(|(place, local)| {
            let Self { history, plan, lists, subfolders, .. } = self;
            Comparison {
                run,
                history,
                plan,
                lists,
                subfolders,
                place,
                folder,
                local,
                partials: HashMap::new(),
            }
            .run()
        });
        compared.map_err(|error| run.progress.fail(&url, error)).ok()
    }

    /// Plans the folder itself, and opens it if the copy has it.
    fn enter(
        &mut self,
        url: &Url,
        path: &[u8],
        subfolder: Subfolder,
    ) -> io::Result<(Arc<Place>, Option<LocalFolder>)> {
        let local = match subfolder.exists.then(|| self.run.copy.folder(&subfolder.on_disk)) {
            // A dry run has not created the top.
            Some(Err(error)) if error.kind() == ErrorKind::NotFound && path.is_empty() => None,
            opened => opened.transpose()?,
        };
        let place = Arc::new(Place { url: url.clone(), path: path.into(), on_disk: subfolder.on_disk });
        self.plan.new_folders.extend((!subfolder.exists).then(|| place.clone()));
        self.plan.folder_dates.extend(subfolder.date.map(|date| (path.into(), date)));
        if let Some(in_the_way) = subfolder.in_the_way {
            self.plan.hidden_folders.push(place.clone());
            self.plan.displaced.push(in_the_way);
        }
        Ok((place, local))
    }

    fn gap(&mut self, gap: Gap) -> Option<Candidate> {
        let (progress, subfolder) = (self.run.progress, self.subfolders.remove(&gap.path));
        // Where a listing is due, another page may be a proxy's error or be truncated. The folder may hold
        // files that a package index names, so that failure holds back the changed files.
        let lacks_listing = subfolder.as_ref().is_some_and(|subfolder| subfolder.must_be_listing);
        if matches!(gap.cause, Cause::MaxDepth | Cause::Cycle) && !self.plan.links.is_empty() {
            self.not_entered.insert(gap.path.clone());
        }
        let line = gap.to_string();
        let reason = line.split_once(": ").map_or(&line[..], |(_url, reason)| reason);
        match gap.cause {
            Cause::Failed(error) if lacks_listing && error.kind() == WalkErrorKind::Listing => {
                progress.fail(&gap.url, Failure::from(error).passing());
            }
            Cause::Failed(error) => progress.fail(&gap.url, error),
            Cause::OwnPage(_) if lacks_listing => {
                let message = "not an index page, though its parent lists no page of its own there";
                progress.fail(&gap.url, Failure::lasting(WalkErrorKind::Listing.name(), message).passing());
            }
            Cause::OwnPage(page) => {
                progress.miss(&gap.url, &Failure::lasting("ownPage", reason));
                let entered = self.enter(&gap.url, &gap.path, subfolder?);
                let candidate =
                    entered.and_then(|(place, local)| own_page::candidate(self.run, place, local, &page));
                return candidate.map_err(|error| progress.fail(&page.url, error)).ok()?;
            }
            // The copy has all that lies behind a link to a folder above it.
            Cause::Cycle if gap.is_link => self.history.is_first_round().then(|| progress.notice(&line))?,
            Cause::Cycle => progress.miss(&gap.url, &Failure::lasting("cycle", reason)),
            Cause::MaxDepth | Cause::Link => {}
        }
        None
    }

    fn finish(self, checked: Plan) -> Plan {
        let mut plan = Plan { files: checked.files, verified: checked.verified, ..self.plan };
        let mut not_entered = self.not_entered;
        plan.unchanged += checked.unchanged;
        plan.litter.extend(checked.litter);
        if self.run.tree.filter().picks_files() {
            not_entered.extend(drop_empty_folders(&mut plan));
        }
        drop_links(&mut plan, not_entered);
        if self.reads_manifest {
            removal::spare_served(self.run, &mut plan.unlisted);
        }
        self.notices.report_max_depth();
        plan
    }
}

/// Drops the new folders that get no file, for a filter that picks files. Gives their paths.
fn drop_empty_folders(plan: &mut Plan) -> HashSet<Vec<u8>> {
    let needed: HashSet<_> = plan.files.iter().flat_map(|file| folders_on(&file.origin.place.path)).collect();
    let empty = plan.new_folders.extract_if(.., |place| !needed.contains(&place.path[..]));
    let dropped: HashSet<_> = empty.map(|place| place.path.clone()).collect();
    plan.hidden_folders.retain(|place| !dropped.contains(&place.path));
    dropped
}

/// Drops the links in and to the folders that the copy is not to have, and the links to those links.
fn drop_links(plan: &mut Plan, mut dropped: HashSet<Vec<u8>>) {
    loop {
        let count = dropped.len();
        plan.links.retain(|Link { place, name, target, .. }| {
            let as_folder = |name: &[u8]| [&place.path, name, b"/"].concat();
            let leads_nowhere = dropped.contains(&place.path) || dropped.contains(&as_folder(target));
            dropped.extend(leads_nowhere.then(|| as_folder(name)));
            !leads_nowhere
        });
        if dropped.len() == count {
            return;
        }
    }
}
