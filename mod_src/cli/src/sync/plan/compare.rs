//! Compares one listing with the copy's folder.

use std::collections::HashMap;
use std::io;
use std::sync::Arc;

use autoindex_walk::{Entry, Filter, Folder, Layout};

use super::check::Candidate;
use super::names::{Found, Names};
use super::removal;
use super::value::{Link, Origin, Place, Plan, Removal, Source};
use crate::output::printable;
use crate::sync::checksums::Lists;
use crate::sync::failure::Failure;
use crate::sync::history::History;
use crate::sync::listed::{Facts, Freshness, Listed};
use crate::sync::local::{LocalFolder, LocalTree, Status, folders_on, split};
use crate::sync::partial::PartialName;
use crate::sync::run::Run;

/// What the parent's listing and the copy say of a folder that the walk has not reached yet.
#[derive(Default)]
pub struct Subfolder {
    pub on_disk: Vec<u8>,
    pub exists: bool,
    /// `Some` if a file or link has the folder's name, with what `--delete` must remove. That is empty for a
    /// link that `sync` made.
    pub in_the_way: Option<Removal>,
    pub date: Option<i64>,
    /// The parent's listing marks folders with a page of the site's own, and does not mark this one.
    pub must_be_listing: bool,
}

pub struct Comparison<'c> {
    pub run: &'c Run<'c>,
    pub history: &'c History,
    pub plan: &'c mut Plan,
    pub lists: &'c mut Lists,
    pub subfolders: &'c mut HashMap<Vec<u8>, Subfolder>,
    pub place: Arc<Place>,
    pub folder: Arc<Folder>,
    /// The copy's folder. `None` if it is still to be created.
    pub local: Option<LocalFolder>,
    /// What earlier runs have left under hidden names, by key. Each entry removes its own; the rest is
    /// litter.
    pub partials: HashMap<u64, PartialName>,
}

impl Comparison<'_> {
    /// Adds the folder's changes to the plan, and gives the files that may have to be fetched.
    pub fn run(mut self) -> io::Result<Vec<Candidate>> {
        let mut names = self.read_names()?;
        let (folder, mut candidates) = (self.folder.clone(), Vec::new());
        if !names.is_empty() {
            folder.names().for_each(|name| names.claim(&name));
        }
        let origin = Arc::new(Origin { place: self.place.clone(), source: Source::Listing(folder.clone()) });
        for (entry, position) in folder.entries().zip(0..) {
            // The served tree may be a copy too, with a run under way.
            if PartialName::parse(entry.name()).is_some() {
                continue;
            }
            let outcome = self.look_up(&mut names, entry.name()).and_then(|old| match &entry.same_as {
                Some(target) => self.link(&entry, target, old),
                None if entry.is_folder() => self.subfolder(&entry, old),
                None => {
                    self.file(&entry, old, &origin, position).map(|candidate| candidates.extend(candidate))
                }
            });
            if let Err(failure) = outcome {
                self.run.progress.fail(&entry.url(), failure);
            }
        }
        for partial in std::mem::take(&mut self.partials).into_values() {
            self.add_litter(partial);
        }
        if self.may_delete() {
            folder.excluded().for_each(|entry| _ = self.find(&mut names, entry.name()));
            self.add_unlisted(&names)?;
        }
        Ok(candidates)
    }

    /// Gives the names in the copy's folder, and sets the hidden ones aside.
    fn read_names(&mut self) -> io::Result<Names> {
        let mut names = self.local.as_ref().map(LocalFolder::names).transpose()?.unwrap_or_default();
        names.retain(|name| {
            let Some(partial) = PartialName::parse(name) else { return true };
            if let Some(other) = self.partials.insert(partial.key, partial) {
                self.add_litter(other);
            }
            false
        });
        Ok(Names::new(names))
    }

    fn add_litter(&mut self, partial: PartialName) {
        self.plan.litter.push([&self.place.on_disk[..], &partial.to_bytes()].concat());
    }

    fn find(&self, names: &mut Names, name: &[u8]) -> Found {
        // If the disk cannot say, the name counts as taken, so that nothing is removed by mistake.
        names.find(name, || !matches!(self.status(name), Ok(None)))
    }

    fn status(&self, name: &[u8]) -> io::Result<Option<Status>> {
        self.local.as_ref().map_or(Ok(None), |local| local.status(name))
    }

    /// What has that name in the copy.
    fn look_up(&self, names: &mut Names, name: &[u8]) -> Result<Option<Status>, Failure> {
        match self.find(names, name) {
            Found::Missing => Ok(None),
            Found::Present => Ok(self.status(name)?),
            Found::Clash(other) => Err(Failure::conflict(format!(
                "the copy's disk takes '{}' and '{}' for one name (see --exclude)",
                printable(name),
                printable(&other)
            ))),
        }
    }

    fn file(
        &mut self,
        entry: &Entry,
        old: Option<Status>,
        origin: &Arc<Origin>,
        position: u32,
    ) -> Result<Option<Candidate>, Failure> {
        let partial = match self.partials.is_empty() {
            true => None,
            false => self.partials.remove(&PartialName::key_for(entry.name(), entry.size.as_ref())),
        };
        let freshness = match old {
            Some(old) if old.kind.is_file() => match Facts::of(entry).freshness_of(old.size, old.date) {
                // The copy may be newer than the manifest.
                Freshness::Stale if entry.is_snapshot => Freshness::Unknown,
                freshness => freshness,
            },
            Some(old) => {
                let in_the_way = self.make_way(entry, old)?;
                self.plan.displaced.push(in_the_way);
                Freshness::Stale
            }
            None => Freshness::Stale,
        };
        let (expected, was_hashed) = (self.lists.take(&entry.path), self.history.has_settled(&entry.path));
        if freshness == Freshness::Current && (expected.is_none() || was_hashed) {
            partial.into_iter().for_each(|partial| self.add_litter(partial));
            self.plan.unchanged += 1;
            return Ok(None);
        }
        let listed = Listed::of(entry);
        let candidate = Candidate {
            origin: origin.clone(),
            position,
            listed,
            old,
            freshness,
            partial,
            expected,
            was_hashed,
        };
        Ok((!self.run.progress.has_failed(&candidate.listed.url)).then_some(candidate))
    }

    fn subfolder(&mut self, entry: &Entry, old: Option<Status>) -> Result<(), Failure> {
        let in_the_way =
            old.filter(|old| !old.kind.is_dir()).map(|old| self.make_way(entry, old)).transpose()?;
        let (name, exists) = match in_the_way {
            Some(_) => {
                let hidden = PartialName::other(entry.name(), "folder");
                (hidden.to_bytes(), self.partials.remove(&hidden.key).is_some())
            }
            None => (entry.name().to_vec(), old.is_some()),
        };
        let subfolder = Subfolder {
            on_disk: [&self.place.on_disk[..], &name, b"/"].concat(),
            exists,
            in_the_way,
            date: entry.date(),
            must_be_listing: !entry.has_own_page
                && matches!(self.folder.layout(), Layout::XLink | Layout::Manifest),
        };
        self.subfolders.insert(entry.path.clone(), subfolder);
        Ok(())
    }

    /// Plans a symbolic link. `target` is the path of a member of this folder, or the folder's own.
    fn link(&mut self, entry: &Entry, target: &[u8], old: Option<Status>) -> Result<(), Failure> {
        let target = if target == self.place.path { b"." } else { split(target).1 };
        match old {
            Some(_) if self.link_target(entry).as_deref() == Some(target) => return Ok(()),
            // A copy of the target becomes a link to it, and nothing is lost.
            Some(old) if old.kind.is_file() && !entry.is_folder() && self.may_delete() => {}
            Some(old) => {
                let in_the_way = self.make_way(entry, old)?;
                self.plan.displaced.push(in_the_way);
            }
            None => {}
        }
        let url = entry.url();
        let target_url = entry.link_target.as_ref().and_then(|href| self.place.url.join(href).ok());
        self.plan.links.push(Link {
            place: self.place.clone(),
            name: entry.name().into(),
            target: target.into(),
            target_url: target_url.unwrap_or_else(|| url.clone()),
            url,
        });
        Ok(())
    }

    /// What must be removed so that `entry` can have the name of `old`, which is of another kind. Fails if
    /// `--delete` is off or must spare it.
    fn make_way(&self, entry: &Entry, old: Status) -> Result<Removal, Failure> {
        let mut removal = Removal::new();
        // The server has a link here, so a link that points within the copy is from an earlier run, and may
        // go.
        if entry.is_link
            && self.link_target(entry).is_some_and(|target| stays_inside(&self.place.path, &target))
        {
            return Ok(removal);
        }
        if let Some(local) = self.local.as_ref().filter(|_| self.may_delete())
            && removal::collect(self.run.tree.filter(), local, &self.place.path, entry.name(), &mut removal)?
        {
            return Ok(removal);
        }
        let what = match old.kind {
            kind if kind.is_dir() => "a folder",
            kind if kind.is_symlink() => "a symbolic link",
            _ => "a file",
        };
        let advice = if self.run.options.delete { ", which --delete must spare" } else { " (see --delete)" };
        Err(Failure::conflict(format!("in the copy, {what} has its name{advice}")))
    }

    fn link_target(&self, entry: &Entry) -> Option<Vec<u8>> {
        self.local.as_ref()?.link_target(entry.name())
    }

    fn may_delete(&self) -> bool {
        self.run.options.delete && self.folder.is_whole()
    }

    fn add_unlisted(&mut self, names: &Names) -> io::Result<()> {
        let Self { local: Some(local), place, folder, .. } = self else { return Ok(()) };
        self.plan.is_top_empty |= place.path.is_empty() && folder.names().next().is_none();
        for name in names.unclaimed() {
            let mut removal = Removal::new();
            removal::collect(self.run.tree.filter(), local, &place.path, name, &mut removal)?;
            self.plan.unlisted.push(removal);
        }
        Ok(())
    }
}

/// Whether a served link is copied as what it points to, although its target is copied too.
///
/// That happens on a disk without links, and where the copy has a file or folder of that name that must not
/// be removed.
pub fn copies_link(copy: &LocalTree, deletes_within: Option<&Filter>, entry: &Entry) -> bool {
    let (path, name) = split(&entry.path);
    let must_stay = |folder: LocalFolder| {
        let goes =
            |filter| removal::collect(filter, &folder, path, name, &mut Removal::new()).unwrap_or(false);
        folder.status(name).is_ok_and(|old| old.is_some_and(|old| !old.kind.is_symlink()))
            && !deletes_within.is_some_and(goes)
    };
    copy.refuses_links() || copy.folder(path).is_ok_and(must_stay)
}

/// Whether a link with that text, in the folder at `path`, has the form that `sync` gives links.
fn stays_inside(path: &[u8], target: &[u8]) -> bool {
    let levels_up = target.split(|&byte| byte == b'/').filter(|name| name == b"..").count();
    !target.starts_with(b"/") && levels_up <= folders_on(path).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_link_that_leaves_the_copy_is_the_users() {
        let cases =
            [("", ".", true), ("a/b/", "../../c", true), ("a/", "../../c", false), ("a/", "/c", false)];
        for (path, target, expected) in cases {
            assert_eq!(stays_inside(path.as_bytes(), target.as_bytes()), expected, "{path} {target}");
        }
    }
}
