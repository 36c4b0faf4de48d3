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
        let entries: Vec<DirEntry> = {
            let mut folder = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            folder.by_ref().take(BATCH_SIZE).collect::<io::Result<_>>()?
        };
        if entries.is_empty() {
            return Ok(None);
        }
        let mut batch = Vec::with_capacity(entries.len());
        for entry in entries {
            let name = entry.file_name();
            if !admits(name.as_bytes()) {
                continue;
            }
            match inspect(&entry) {
                Ok((metadata, is_link)) if metadata.is_file() || metadata.is_dir() => {
                    batch.push(Found { name, metadata, is_link });
                }
                Err(error) if is_fault(&error) => return Err(error),
                _ => {}
            }
        }
        Ok(Some(batch))
    }
}

fn inspect(entry: &DirEntry) -> io::Result<(Metadata, bool)> {
    let own = entry.metadata()?;
    if own.is_symlink() { Ok((fs::metadata(entry.path())?, true)) } else { Ok((own, false)) }
}

/// A fault of the disk or the machine would make the listing silently incomplete. Other errors
/// mean that this entry cannot be had: it vanished, dangles, loops, is barred or is a dead mount.
pub fn is_fault(error: &io::Error) -> bool {
    let faults =
        [libc::EIO, libc::EBADMSG, libc::EOVERFLOW, libc::ENOMEM, libc::EMFILE, libc::ENFILE, libc::ENOSYS];
    error.raw_os_error().is_some_and(|number| faults.contains(&number))
}
