//! What `stat` says of a file, in less room than the standard library takes for it.

use std::fs::Metadata;
use std::os::unix::fs::MetadataExt;

/// Seconds since 1970, and nanoseconds.
pub type Time = (i64, u32);

#[derive(Clone, Copy)]
pub struct FileStatus {
    pub mode: u32,
    pub user: u32,
    pub group: u32,
    pub links: u32,
    pub inode: u64,
    pub device: u64,
    pub size: u64,
    pub modified: Time,
    pub accessed_micros: i64,
    pub changed_micros: i64,
}

impl FileStatus {
    pub fn is_dir(&self) -> bool {
        self.is(libc::S_IFDIR)
    }

    pub fn is_file(&self) -> bool {
        self.is(libc::S_IFREG)
    }

    pub fn is_link(&self) -> bool {
        self.is(libc::S_IFLNK)
    }

    pub fn modified_micros(&self) -> i64 {
        micros(self.modified)
    }

    fn is(&self, kind: libc::mode_t) -> bool {
        self.mode as libc::mode_t & libc::S_IFMT == kind
    }
}

impl From<Metadata> for FileStatus {
    fn from(file: Metadata) -> Self {
        Self {
            mode: file.mode(),
            user: file.uid(),
            group: file.gid(),
            links: file.nlink() as u32,
            inode: file.ino(),
            device: file.dev(),
            size: file.size(),
            modified: (file.mtime(), file.mtime_nsec() as u32),
            accessed_micros: micros((file.atime(), file.atime_nsec() as u32)),
            changed_micros: micros((file.ctime(), file.ctime_nsec() as u32)),
        }
    }
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
impl From<&libc::statx> for FileStatus {
    fn from(file: &libc::statx) -> Self {
        Self {
            mode: file.stx_mode.into(),
            user: file.stx_uid,
            group: file.stx_gid,
            links: file.stx_nlink,
            inode: file.stx_ino,
            device: libc::makedev(file.stx_dev_major, file.stx_dev_minor),
            size: file.stx_size,
            modified: (file.stx_mtime.tv_sec, file.stx_mtime.tv_nsec),
            accessed_micros: micros((file.stx_atime.tv_sec, file.stx_atime.tv_nsec)),
            changed_micros: micros((file.stx_ctime.tv_sec, file.stx_ctime.tv_nsec)),
        }
    }
}

fn micros((seconds, nanos): Time) -> i64 {
    seconds.saturating_mul(1_000_000).saturating_add((nanos / 1000).into())
}
