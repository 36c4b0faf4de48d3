//! An open folder. Unlike the standard library's, it allocates nothing for an entry.

use std::ffi::{CStr, CString, c_int};
use std::ptr::NonNull;
use std::sync::Arc;
use std::{fs, io};

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
use libc::readdir;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
use libc::readdir64 as readdir;

use super::file::as_path;
use super::status::FileStatus;

/// An entry that is a regular file or a folder. For a symbolic link, `status` is its target's.
#[derive(Clone, Copy)]
pub struct Found<'e> {
    pub name: &'e [u8],
    pub status: &'e FileStatus,
    pub is_link: bool,
}

/// Any thread may ask it about names.
pub struct Folder {
    stream: NonNull<libc::DIR>,
    descriptor: c_int,
    /// It ends in a slash.
    path: Vec<u8>,
}

// SAFETY: only the one `FolderReader` reads the stream, and only the last owner closes it.
unsafe impl Send for Folder {}
// SAFETY: as above.
unsafe impl Sync for Folder {}

pub struct FolderReader(Arc<Folder>);

impl FolderReader {
    /// `path` ends in a slash.
    pub fn open(path: &[u8]) -> io::Result<Self> {
        let terminated = CString::new(path)?;
        // SAFETY: the string outlives the call.
        let stream = unsafe { libc::opendir(terminated.as_ptr()) };
        let stream = NonNull::new(stream).ok_or_else(io::Error::last_os_error)?;
        // SAFETY: the stream is open.
        let descriptor = unsafe { libc::dirfd(stream.as_ptr()) };
        Ok(Self(Arc::new(Folder { stream, descriptor, path: terminated.into_bytes() })))
    }

    pub fn folder(&self) -> &Arc<Folder> {
        &self.0
    }

    /// `None` at the end. `.` and `..` are among them.
    pub fn next_name(&mut self) -> io::Result<Option<&CStr>> {
        errno::set_errno(errno::Errno(0));
        // SAFETY: the stream is open, and nobody else reads it. The record lasts until the next call.
        // It may be shorter than its type, so no reference to it is made.
        unsafe {
            let record = readdir(self.0.stream.as_ptr());
            if !record.is_null() {
                return Ok(Some(CStr::from_ptr((&raw const (*record).d_name).cast())));
            }
        }
        if errno::errno().0 == 0 { Ok(None) } else { Err(io::Error::last_os_error()) }
    }
}

impl Folder {
    /// `lstat` of a relative path.
    #[inline]
    pub fn status_of(&self, name: &CStr) -> io::Result<FileStatus> {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        {
            let mut answer = std::mem::MaybeUninit::uninit();
            let flags = libc::AT_SYMLINK_NOFOLLOW | libc::AT_NO_AUTOMOUNT;
            // SAFETY: the descriptor and the string outlive the call, and success fills the buffer.
            unsafe {
                let wanted = libc::STATX_BASIC_STATS;
                if libc::statx(self.descriptor, name.as_ptr(), flags, wanted, answer.as_mut_ptr()) == 0 {
                    return Ok(answer.assume_init_ref().into());
                }
            }
            // Old kernels and sandboxes refuse the call, with errors that a file could give too. The standard
            // library tells the two apart, and has another call. A failing disk is not asked twice.
            if matches!(errno::errno().0, libc::ENOENT | libc::EIO) {
                return Err(io::Error::last_os_error());
            }
        }
        fs::symlink_metadata(as_path(&[&self.path, name.to_bytes()].concat())).map(FileStatus::from)
    }

    /// `stat` of a relative path.
    pub fn status_of_target(&self, name: &CStr) -> io::Result<FileStatus> {
        fs::metadata(as_path(&[&self.path, name.to_bytes()].concat())).map(FileStatus::from)
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        // SAFETY: the stream is open, and nothing else has it.
        unsafe { libc::closedir(self.stream.as_ptr()) };
    }
}
