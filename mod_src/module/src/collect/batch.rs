//! Entries in the portions that one thread takes at a time. All names of a portion share one buffer.

use std::ffi::CStr;
use std::io;
use std::ops::Range;

use autoindex_listing::model::FileFacts;
use autoindex_listing::model::scan::is_fault;

use crate::system::{FileStatus, Folder, FolderReader, Found, injected_faults};

const USUAL_NAME_BYTES: usize = 32;

/// Names that still need their `stat` calls.
pub struct Names {
    /// Each with a NUL after it.
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

#[derive(Default)]
pub struct Batch {
    names: Vec<u8>,
    /// Each with whether it is a link.
    entries: Vec<(Range<usize>, FileStatus, bool)>,
}

impl Names {
    /// Reads at most `count` names, and keeps those that `admits` lets through. It also says
    /// whether there may be more.
    pub fn read(
        reader: &mut FolderReader,
        count: usize,
        admits: impl Fn(&[u8]) -> bool,
    ) -> io::Result<(Self, bool)> {
        let mut names =
            Self { bytes: Vec::with_capacity(count * USUAL_NAME_BYTES), ends: Vec::with_capacity(count) };
        for _ in 0..count {
            let Some(name) = reader.next_name()? else {
                return Ok((names, false));
            };
            if !matches!(name.to_bytes(), b"." | b"..") && admits(name.to_bytes()) {
                names.bytes.extend_from_slice(name.to_bytes_with_nul());
                names.ends.push(names.bytes.len());
            }
        }
        Ok((names, true))
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Keeps the regular files and the folders.
    pub fn examine(self, folder: &Folder) -> io::Result<Batch> {
        let (mut entries, mut start) = (Vec::with_capacity(self.len()), 0);
        for end in self.ends {
            let name = CStr::from_bytes_with_nul(&self.bytes[start..end]).map_err(io::Error::other)?;
            injected_faults::reach("scan", Some(name.to_bytes()));
            match inspect(folder, name) {
                Ok((status, is_link)) if status.is_file() || status.is_dir() => {
                    entries.push((start..end - 1, status, is_link));
                }
                Err(error) if is_fault(&error) => return Err(error),
                _ => {}
            }
            start = end;
        }
        Ok(Batch { names: self.bytes, entries })
    }
}

fn inspect(folder: &Folder, name: &CStr) -> io::Result<(FileStatus, bool)> {
    let own = folder.status_of(name)?;
    if own.is_link() { Ok((folder.status_of_target(name)?, true)) } else { Ok((own, false)) }
}

impl Batch {
    pub fn push(&mut self, found: Found<'_>) {
        let start = self.names.len();
        self.names.extend_from_slice(found.name);
        self.entries.push((start..self.names.len(), *found.status, found.is_link));
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = Found<'_>> {
        self.entries.iter().map(|(name, status, is_link)| Found {
            name: &self.names[name.clone()],
            status,
            is_link: *is_link,
        })
    }
}

impl FileFacts for FileStatus {
    fn is_folder(&self) -> bool {
        self.is_dir()
    }

    fn length(&self) -> u64 {
        self.size
    }

    fn modified_at(&self) -> (i64, i64) {
        (self.modified.0, self.modified.1.into())
    }
}
