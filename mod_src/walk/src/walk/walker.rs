//! Gives a subtree step by step: each folder's entries in their order, and each subfolder at its place.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use super::entry::Entry;
use super::folder::{Choice, Cursor, Folder};
use super::gap::{Cause, Gap};
use super::reading::{DEFAULT_MAX_DEPTH, Parent, Reader};
use super::source::Source;
use super::tree::{Origin, Tree};
use crate::error::{Error, ErrorKind};
use crate::parse::Size;
use crate::queue::new_thread;

/// The most gaps that one page gets for links that lead out of its folder.
const MAX_STRAYS: usize = 100;

/// What a [`Walk`] gives.
pub enum Step {
    /// A folder has been read. Its entries follow.
    Folder(Arc<Folder>),
    /// A file or a subfolder. A subfolder's [`Folder`](Self::Folder) or [`Gap`](Self::Gap) comes next.
    Entry(Entry),
    /// Something is missing. The walk goes on, unless it is past the limit on folders.
    Gap(Gap),
}

/// An iterator over a tree, depth first and in the order of its listings, whatever the number of jobs.
///
/// Its threads read a bounded number of listings ahead. Once it is dropped, each ends after its current request.
pub struct Walk {
    reader: Arc<Reader>,
    top: Arc<Folder>,
    has_started: bool,
    gives_files: bool,
    /// From the top down to the current folder.
    open: Vec<Open>,
    /// The subfolder whose entry was the last step.
    subfolder: Option<Entry>,
    gaps: VecDeque<Gap>,
    folders_listed: u64,
    /// The paths under which links have led to each folder on disk.
    linked: HashMap<(u64, u64), Vec<Vec<u8>>>,
}

struct Open {
    parent: Parent,
    rest: Cursor,
    is_too_deep: bool,
}

impl Tree {
    /// Another walk, through the listings as they are now.
    pub fn walk(&self) -> Result<Walk, Error> {
        let top = self.folder(self.root()).map_err(|error| error.about(self.root()))?;
        Ok(Walk::new(self.clone(), self.source(), top.into()))
    }
}

impl Walk {
    pub(super) fn new(tree: Tree, source: Arc<dyn Source>, top: Arc<Folder>) -> Self {
        Self {
            reader: Reader::new(tree, source).into(),
            top,
            has_started: false,
            gives_files: true,
            open: Vec::new(),
            subfolder: None,
            gaps: VecDeque::new(),
            folders_listed: 0,
            linked: HashMap::new(),
        }
    }

    /// The tree, for fetching its files.
    pub fn tree(&self) -> &Tree {
        &self.reader.tree
    }

    /// The starting folder, which is also the first step.
    pub fn top(&self) -> &Folder {
        &self.top
    }

    /// The same walk from its start, with the listings of all subfolders from `source`.
    pub fn through(self, source: Arc<dyn Source>) -> Self {
        Self::new(self.tree().clone(), source, self.top.clone())
    }

    /// Gives no [`Step::Entry`] for a file from now on. That saves time if the caller takes the files from each
    /// [`Folder`], or needs none.
    pub fn skip_files(&mut self) {
        self.gives_files = false;
    }

    /// Leaves out all that is below the folder whose [`Step::Entry`] or [`Step::Folder`] was the last step.
    /// After any other step, it leaves out the rest of the current folder.
    pub fn skip_folder(&mut self) {
        self.gaps.clear();
        if self.subfolder.take().is_none() {
            self.open.pop();
        }
    }

    /// Whether the next step may have to wait for a listing.
    pub fn may_wait(&self) -> bool {
        self.subfolder.is_some()
    }

    fn start(&mut self) -> Option<Step> {
        let top = self.reader.start(self.top.clone());
        for _ in (0..self.tree().jobs()).take_while(|_| !self.reader.is_at_max_depth(&top)) {
            let reader = self.reader.clone();
            // Without threads, the walk reads each page when it needs it.
            let _ = new_thread().spawn(move || reader.queue.help(|place, job| reader.read(place, job)));
        }
        Some(self.enter(top))
    }

    fn enter(&mut self, parent: Parent) -> Step {
        let folder = parent.folder.clone();
        let gap = |error| {
            let (url, path) = (folder.url.clone(), folder.path.clone());
            Gap { url, path, is_link: false, same_as: None, cause: Cause::Failed(error) }
        };
        let mut rest = Cursor::default();
        self.folders_listed +=
            std::iter::from_fn(|| folder.next_entry(&mut rest, Choice::Taken, true)).count() as u64;
        let limit = self.tree().rules.max_folders;
        if self.folders_listed > limit {
            self.open.clear();
            self.reader.queue.close();
            let reason = format!("the walk ends here, past the limit of {limit} folders (see --max-folders)");
            return Step::Gap(gap(Error::new(ErrorKind::Limit, reason)));
        }
        self.gaps.extend(folder.strays().take(MAX_STRAYS).map(|href| {
            gap(Error::new(ErrorKind::Listing, format!("skipped '{href}', which is not inside this folder")))
        }));
        self.open.push(Open { parent, rest: Cursor::default(), is_too_deep: false });
        Step::Folder(folder)
    }

    fn descend(&mut self, entry: &Entry) -> Option<Step> {
        let open = self.open.last_mut()?;
        let cause = if entry.same_as.is_some() {
            Cause::Link
        } else if !self.reader.is_at_max_depth(&open.parent) {
            let place = open.parent.place_before(open.rest);
            match self.reader.queue.take(&place, |place, job| self.reader.read(place, job)) {
                Ok(read) => {
                    return Some(match self.earlier_link(entry, &read.folder) {
                        None => self.enter(read),
                        same_as => Step::Gap(Gap { same_as, ..Gap::at(entry, Cause::Link) }),
                    });
                }
                Err(cause) => cause,
            }
        } else if self.reader.tree.rules.max_depth.is_none()
            && !std::mem::replace(&mut open.is_too_deep, true)
        {
            let reason = format!("deeper than the limit of {DEFAULT_MAX_DEPTH} levels (see --max-depth)");
            Cause::Failed(Error::new(ErrorKind::Limit, reason))
        } else {
            Cause::MaxDepth
        };
        Some(Step::Gap(Gap::at(entry, cause)))
    }

    /// The path of an earlier link that has led to the same folder on disk. Only the first link is entered:
    /// otherwise each folder with two links to the next would double the walk.
    fn earlier_link(&mut self, entry: &Entry, folder: &Folder) -> Option<Vec<u8>> {
        let rules = &self.reader.tree.rules;
        let inode = folder.listing.inode.filter(|_| entry.is_link && !rules.follows_links)?;
        let paths = self.linked.entry(inode).or_default();
        let depth = |path: &[u8]| path.iter().filter(|&&byte| byte == b'/').count();
        let covers = |path: &&Vec<u8>| {
            rules.selection.filter.takes_alike(path, &entry.path)
                && (rules.max_depth.is_none() || depth(path) <= depth(&entry.path))
        };
        let earlier = paths.iter().find(covers).cloned();
        paths.extend(earlier.is_none().then(|| entry.path.clone()));
        earlier
    }

    /// The step for a file. An archive's page may name a file that `pack` could not fetch, or give a size
    /// other than the packed one, so the archive's part decides.
    fn as_found(&self, mut entry: Entry) -> Step {
        if let Origin::Archive(archive) = &self.tree().origin {
            match archive.size_of(&entry.url()) {
                Ok(size) => entry.size = Some(Size::Exact(size)),
                Err(error) => return Step::Gap(Gap::at(&entry, Cause::Failed(error))),
            }
        }
        Step::Entry(entry)
    }
}

impl Iterator for Walk {
    type Item = Step;

    fn next(&mut self) -> Option<Step> {
        if !std::mem::replace(&mut self.has_started, true) {
            return self.start();
        } else if let Some(gap) = self.gaps.pop_front() {
            return Some(Step::Gap(gap));
        } else if let Some(entry) = self.subfolder.take() {
            return self.descend(&entry);
        }
        while let Some(open) = self.open.last_mut() {
            match open.parent.folder.next_entry(&mut open.rest, Choice::Taken, !self.gives_files) {
                Some(entry) if entry.is_folder() => {
                    return Some(Step::Entry(self.subfolder.insert(entry).clone()));
                }
                Some(entry) => return Some(self.as_found(entry)),
                None => drop(self.open.pop()),
            }
        }
        self.reader.queue.close();
        None
    }
}

impl Drop for Walk {
    fn drop(&mut self) {
        self.reader.queue.close();
    }
}
