//! The order of a run's steps, and what holds each of them back.

use std::thread;

use autoindex_walk::{Size, Walk};

use super::checksums;
use super::failure::Failure;
use super::fetch::{Fetched, fetch};
use super::history::History;
use super::local::split;
use super::plan::{Plan, plan};
use super::publish::publish;
use super::remove::{self, remove};
use super::run::Run;
use crate::output::Action;

pub fn take(run: &Run<'_>, mut walk: Walk) {
    let mut history = History::default();
    loop {
        let plan = plan(run, &history, walk);
        // A later plan would count what this run has fetched as unchanged.
        if history.is_first_round() {
            count(run, &plan);
        }
        if run.options.dry_run {
            return announce(run, &plan);
        }
        let fetched = fetch(run, &history, &plan);
        // If a file was not as listed, it may be a newer package index that names new files. So the whole
        // tree is read again.
        let Some(pause) = history.pause().filter(|_| !fetched.doubted.is_empty() || fetched.lacks_links)
        else {
            return finish(run, &plan, fetched);
        };
        thread::sleep(pause);
        walk = match run.tree.walk() {
            Ok(walk) => walk,
            Err(error) => return run.progress.complain(None, &error.into()),
        };
        let waiting = fetched.files.iter().map(|file| [&file.place.path[..], &file.name].concat());
        history.start_next_round(fetched.doubted, waiting);
    }
}

fn count(run: &Run<'_>, plan: &Plan) {
    run.progress.count(|summary| (summary.folders, summary.unchanged) = (plan.folders, plan.unchanged));
    run.progress.count_verified(plan.verified);
    if run.options.verify && !plan.has_checksum_list {
        let message = "--verify has found no checksum list in the tree, so no file is checked";
        run.progress.complain(None, &Failure::lasting(checksums::UNUSABLE, message));
    }
}

/// Publishes and removes, as far as the run's failures allow.
fn finish(run: &Run<'_>, plan: &Plan, fetched: Fetched<'_>) {
    let may_remove = remove::is_allowed(run, plan);
    match run.progress.holds_back_changes() {
        true => run
            .progress
            .hold_back(fetched.files.len() + fetched.links.len() + plan.hidden_folders.len(), "change"),
        false => publish(run, plan, fetched, may_remove),
    }
    if may_remove && !holds_back_removal(run, plan) {
        remove(run, plan);
    }
    set_folder_dates(run, plan);
}

/// Prints the changes that the plan would make, for a dry run.
fn announce(run: &Run<'_>, plan: &Plan) {
    let progress = run.progress;
    plan.new_folders.iter().for_each(|place| progress.change(Action::Create, &place.path));
    for (wanted, listed) in plan.listed_files() {
        let size = listed.facts.size.as_ref().map(Size::bytes);
        progress.change(
            if wanted.is_update { Action::Update { size } } else { Action::Add { size } },
            &listed.path,
        );
    }
    for link in &plan.links {
        progress.change(Action::Link { target: &link.target }, &[&link.place.path[..], &link.name].concat());
    }
    if remove::is_allowed(run, plan) {
        let unlisted = if holds_back_removal(run, plan) { &[] } else { &plan.unlisted[..] };
        plan.displaced
            .iter()
            .chain(unlisted)
            .flatten()
            .for_each(|path| progress.change(Action::Remove, path));
    }
}

/// Whether failures hold back the removal. If so, this reports it.
fn holds_back_removal(run: &Run<'_>, plan: &Plan) -> bool {
    let is_held_back = run.progress.holds_back_removal();
    if is_held_back {
        run.progress.hold_back(plan.unlisted.iter().map(Vec::len).sum(), "removal");
    }
    is_held_back
}

/// Gives the folders their listed dates. This comes last, as each change in a folder gives it a new date.
fn set_folder_dates(run: &Run<'_>, plan: &Plan) {
    for siblings in plan.folder_dates.chunk_by(|one, next| split(&one.0).0 == split(&next.0).0) {
        let Ok(parent) = run.copy.folder(split(&siblings[0].0).0) else { continue };
        for (path, date) in siblings {
            let name = split(path).1;
            if parent
                .status(name)
                .is_ok_and(|old| old.is_some_and(|old| old.kind.is_dir() && old.date != *date))
            {
                // Only the folder's owner may set its date. No later run relies on it, so a failure does no harm.
                let _ = parent.set_date(name, *date);
            }
        }
    }
}
