//! Saves httpd's directory walk from asking the kernel the same thing again.
//!
//! For the folder and for each subfolder, mod_dir looks up every `DirectoryIndex` name, and each of those walks
//! examines every folder from the root down. The walks still run in full; only `lstat` is shared.

use std::cell::RefCell;

use autoindex_listing::model::scan::{Found, Metadata};
use rustix::io::Errno;

use crate::httpd::Stat;

/// Bounds the paths kept for one entry, whose subrequest may try many, as under `MultiViews`.
const MAX_PATHS_PER_ENTRY: usize = 32;

/// Paths with their `lstat` results. `None` means that httpd must examine the path itself.
type Known = Vec<(Vec<u8>, Option<Stat>)>;

pub struct StatMemo {
    folder: Vec<u8>,
    /// The listed folder and those above it, kept for the whole listing.
    above: RefCell<Known>,
    /// All other paths, kept until the next entry.
    below: RefCell<Known>,
}

impl StatMemo {
    pub fn new(folder: &[u8]) -> Self {
        Self { folder: folder.to_vec(), above: RefCell::default(), below: RefCell::default() }
    }

    /// Takes over what `other` knows of its folder and of those above it.
    pub fn knowing_folders_of(self, other: Option<&Self>) -> Self {
        Self { above: other.map(|other| other.above.clone()).unwrap_or_default(), ..self }
    }

    /// Forgets all but the folder and those above it.
    pub fn forget_below(&self) {
        self.below.borrow_mut().clear();
    }

    pub fn begin_entry(&self, found: &Found, path: &[u8]) {
        self.forget_below();
        if !found.is_link {
            self.below.borrow_mut().push((path.to_vec(), Some(Stat::Exists(found.metadata.0))));
        }
    }

    /// The names that the current entry's look-up did not find in the folder `entry`. `None` if it
    /// found anything there, or looked anywhere else.
    pub fn names_missing_from(&self, entry: &[u8]) -> Option<Vec<Vec<u8>>> {
        let below = self.below.borrow();
        let others = below.iter().filter(|(path, _)| path.strip_suffix(b"/").unwrap_or(path) != entry);
        let names = others.map(|(path, answer)| {
            let name = path.strip_prefix(entry)?.strip_prefix(b"/")?;
            (matches!(answer, Some(Stat::Missing)) && !name.contains(&b'/')).then(|| name.to_vec())
        });
        names.collect::<Option<_>>().filter(|_| below.len() < MAX_PATHS_PER_ENTRY)
    }

    /// The `lstat` result of a path, remembered or new. `None` if httpd must examine the path itself.
    pub fn stat(&self, path: &[u8]) -> Option<Stat> {
        let is_above = self.folder.starts_with(path);
        let mut known = if is_above { &self.above } else { &self.below }.borrow_mut();
        if let Some((_, answer)) = known.iter().find(|(known_path, _)| known_path == path) {
            return *answer;
        }
        let answer = match rustix::fs::lstat(path).map(Metadata) {
            Ok(metadata) if metadata.is_file() || metadata.is_dir() => Some(Stat::Exists(metadata.0)),
            Err(Errno::NOENT) => Some(Stat::Missing),
            _ => None,
        };
        if is_above || known.len() < MAX_PATHS_PER_ENTRY {
            known.push((path.to_vec(), answer));
        }
        answer
    }
}
