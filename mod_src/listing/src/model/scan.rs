//! Reads a folder in batches. Several threads may draw batches from one scanner.

use std::ffi::OsString;
use std::fs::{self, DirEntry, Metadata, ReadDir};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

const BATCH_SIZE: usize = 64;

/// A regular file or a folder. For a symbolic link, `metadata` is its target's.
pub struct Found {
    pub name: OsString,
    pub metadata: Metadata,
    pub is_link: bool,
}

pub struct Scanner(Mutex<std::iter::Fuse<ReadDir>>);

impl Scanner {
    pub fn open(folder: &Path) -> io::Result<Self> {
        Ok(Self(Mutex::new(fs::read_dir(folder)?.fuse())))
    }

    /// The next entries whose name `admits` lets through, or `None` at the end.
    pub fn next_batch(&self, admits: impl Fn(&[u8]) -> bool) -> io::Result<Option<Vec<Found>>> {
        self.next_names(BATCH_SIZE, admits)?.map(Unexamined::examine).transpose()
    }

    /// Reads at most `count` names, and keeps those that `admits` lets through. `None` at the end.
    pub fn next_names(&self, count: usize, admits: impl Fn(&[u8]) -> bool) -> io::Result<Option<Unexamined>> {
        let (mut admitted, mut has_read) = (Vec::with_capacity(count), false);
        for entry in self.0.lock().unwrap_or_else(PoisonError::into_inner).by_ref().take(count) {
            let entry = entry?;
            let name = entry.file_name();
            has_read = true;
            if admits(name.as_bytes()) {
                admitted.push((name, entry));
            }
        }
        Ok(has_read.then_some(Unexamined(admitted)))
    }
}

/// Names that still need their `stat` calls. It keeps the folder open, and borrows nothing.
pub struct Unexamined(Vec<(OsString, DirEntry)>);

impl Unexamined {
    pub fn names(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.0.iter().map(|(name, _)| name.as_bytes())
    }

    pub fn examine(self) -> io::Result<Vec<Found>> {
        let mut batch = Vec::with_capacity(self.0.len());
        for (name, entry) in self.0 {
            match inspect(&entry) {
                Ok((metadata, is_link)) if metadata.is_file() || metadata.is_dir() => {
                    batch.push(Found { name, metadata, is_link });
                }
                Err(error) if is_fault(&error) => return Err(error),
                _ => {}
            }
        }
        Ok(batch)
    }
}

fn inspect(entry: &DirEntry) -> io::Result<(Metadata, bool)> {
    let own = entry.metadata()?;
    if own.is_symlink() { Ok((fs::metadata(entry.path())?, true)) } else { Ok((own, false)) }
}

/// A fault of the disk or the machine would make the listing silently incomplete. Other errors
/// mean that this entry cannot be had: it vanished, dangles, loops, is barred or is a dead mount.
fn is_fault(error: &io::Error) -> bool {
    matches!(error.raw_os_error(), Some(libc::EIO | libc::ENOMEM | libc::EBADMSG | libc::EOVERFLOW))
}
