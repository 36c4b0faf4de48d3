//! The files whose absence makes a subfolder like one that passed.

use std::ffi::CStr;
use std::io;

use crate::system::Folder;

/// It owns what it needs, so that any thread can ask it.
pub struct Probe {
    pub(super) names: Vec<Vec<u8>>,
}

impl Probe {
    pub fn finds_nothing_in(&self, folder: &Folder, subfolder: &[u8]) -> bool {
        let mut path = Vec::with_capacity(subfolder.len() + 32);
        self.names.iter().all(|name| {
            path.clear();
            [subfolder, b"/", name, b"\0"].iter().for_each(|part| path.extend_from_slice(part));
            CStr::from_bytes_with_nul(&path).is_ok_and(|path| is_missing_from(folder, path))
        })
    }
}

/// Any other error is a no.
fn is_missing_from(folder: &Folder, path: &CStr) -> bool {
    folder.status_of(path).is_err_and(|error| error.kind() == io::ErrorKind::NotFound)
}
