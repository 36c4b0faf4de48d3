//! Files by their paths as bytes, which is how httpd has them.

use std::ffi::{CStr, OsStr};
use std::fs::File;
use std::io::{self, Read};
use std::mem::MaybeUninit;
use std::os::fd::AsRawFd;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

const FIRST_READ_BYTES: usize = 16 * 1024;

pub fn as_path(path: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(path))
}

pub fn read_start(path: &[u8], length: usize) -> io::Result<Vec<u8>> {
    let mut start = Vec::with_capacity(length.min(FIRST_READ_BYTES));
    File::open(as_path(path))?.take(length as u64).read_to_end(&mut start)?;
    Ok(start)
}

/// Whether `lstat` says that the open folder has nothing at that relative path. Any other error is a no.
pub fn is_missing_from(folder: &File, path: &CStr) -> bool {
    let mut unused = MaybeUninit::uninit();
    // SAFETY: the descriptor and the string outlive the call, and the buffer has room.
    let status = unsafe {
        libc::fstatat(folder.as_raw_fd(), path.as_ptr(), unused.as_mut_ptr(), libc::AT_SYMLINK_NOFOLLOW)
    };
    status != 0 && io::Error::last_os_error().kind() == io::ErrorKind::NotFound
}
