//! The copy on disk. Every step goes from one open folder to a name in it and follows no symbolic link, so
//! nothing outside the copy can be reached, even if a link appears during the run.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, ErrorKind};
use std::os::fd::OwnedFd;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use rustix::fs::{self, AtFlags, Dir, FileType, Mode, OFlags, Timespec, Timestamps, UTIME_OMIT};
use rustix::io::Errno;

const FOLDER: OFlags = OFlags::DIRECTORY.union(OFlags::CLOEXEC);
/// A FIFO under that name must not make the run wait.
const FILE: OFlags = OFlags::NOFOLLOW.union(OFlags::NONBLOCK).union(OFlags::CLOEXEC);

pub struct LocalTree {
    /// A dry run does not create it.
    top: Option<OwnedFd>,
}

pub struct LocalFolder(OwnedFd);

#[derive(Clone, Copy)]
pub struct Status {
    pub kind: FileType,
    pub size: u64,
    /// In seconds since 1970.
    pub date: i64,
    pub inode: u64,
}

/// Into the path of its folder, and its name with no slash.
pub fn split(path: &[u8]) -> (&[u8], &[u8]) {
    let bare = path.strip_suffix(b"/").unwrap_or(path);
    bare.split_at(bare.iter().rposition(|&byte| byte == b'/').map_or(0, |slash| slash + 1))
}

impl LocalTree {
    pub fn open(top: &Path) -> io::Result<Self> {
        match fs::open(top, FOLDER, Mode::empty()) {
            Err(Errno::NOENT) => Ok(Self { top: None }),
            top => Ok(Self { top: Some(top?) }),
        }
    }

    /// `path` is as that of an entry. If a file or link is in the way, the error is `NotADirectory`.
    pub fn folder(&self, path: &[u8]) -> io::Result<LocalFolder> {
        self.descend(path, false)
    }

    /// The same, but it creates what is missing.
    pub fn created_folder(&self, path: &[u8]) -> io::Result<LocalFolder> {
        self.descend(path, true)
    }

    fn descend(&self, path: &[u8], creates: bool) -> io::Result<LocalFolder> {
        let mut folder = self.top.as_ref().ok_or(ErrorKind::NotFound)?.try_clone()?;
        for name in path.split(|&byte| byte == b'/').filter(|name| !name.is_empty()) {
            let open = || fs::openat(&folder, name, FOLDER | OFlags::NOFOLLOW, Mode::empty());
            let next = match open() {
                _ if name == b".." => Err(Errno::INVAL),
                Err(Errno::NOENT) if creates => match fs::mkdirat(&folder, name, Mode::from(0o777)) {
                    Ok(()) | Err(Errno::EXIST) => open(),
                    Err(error) => Err(error),
                },
                opened => opened,
            };
            folder = next.map_err(|error| if error == Errno::LOOP { Errno::NOTDIR } else { error })?;
        }
        Ok(LocalFolder(folder))
    }
}

impl LocalFolder {
    pub fn entries(&self) -> io::Result<HashMap<Vec<u8>, Status>> {
        let mut entries = HashMap::new();
        for entry in Dir::read_from(&self.0)? {
            let entry = entry?;
            let name = entry.file_name().to_bytes();
            if name != b"." && name != b".." {
                entries.extend(self.status(name)?.map(|status| (name.to_vec(), status)));
            }
        }
        Ok(entries)
    }

    // The fields' types differ from one system to the next.
    #[allow(clippy::unnecessary_cast)]
    pub fn status(&self, name: &[u8]) -> io::Result<Option<Status>> {
        match fs::statat(&self.0, name, AtFlags::SYMLINK_NOFOLLOW) {
            Ok(stat) => Ok(Some(Status {
                kind: FileType::from_raw_mode(stat.st_mode),
                size: stat.st_size as u64,
                date: stat.st_mtime as i64,
                inode: stat.st_ino as u64,
            })),
            Err(Errno::NOENT) => Ok(None),
            Err(error) => Err(error.into()),
        }
    }

    pub fn read(&self, name: &[u8]) -> io::Result<File> {
        Ok(fs::openat(&self.0, name, FILE, Mode::empty())?.into())
    }

    /// `None` unless this is the only name of a regular file. Another name might lie outside the copy.
    pub fn append_to(&self, name: &[u8]) -> Option<File> {
        let file: File =
            fs::openat(&self.0, name, FILE | OFlags::RDWR | OFlags::APPEND, Mode::empty()).ok()?.into();
        file.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.nlink() == 1).then_some(file)
    }

    pub fn create(&self, name: &[u8]) -> io::Result<File> {
        let flags = FILE | OFlags::RDWR | OFlags::APPEND | OFlags::CREATE | OFlags::EXCL;
        Ok(fs::openat(&self.0, name, flags, Mode::from(0o666))?.into())
    }

    pub fn rename(&self, from: &[u8], to: &[u8]) -> io::Result<()> {
        Ok(fs::renameat(&self.0, from, &self.0, to)?)
    }

    /// A folder must be empty.
    pub fn remove(&self, name: &[u8], is_folder: bool) -> io::Result<()> {
        Ok(fs::unlinkat(&self.0, name, if is_folder { AtFlags::REMOVEDIR } else { AtFlags::empty() })?)
    }

    pub fn link_target(&self, name: &[u8]) -> Option<Vec<u8>> {
        Some(fs::readlinkat(&self.0, name, Vec::new()).ok()?.into_bytes())
    }

    pub fn link(&self, name: &[u8], target: &[u8]) -> io::Result<()> {
        Ok(fs::symlinkat(target, &self.0, name)?)
    }

    pub fn set_date(&self, name: &[u8], date: i64) -> io::Result<()> {
        let times = Timestamps {
            last_access: Timespec { tv_sec: 0, tv_nsec: UTIME_OMIT },
            last_modification: Timespec { tv_sec: date, tv_nsec: 0 },
        };
        Ok(fs::utimensat(&self.0, name, &times, AtFlags::SYMLINK_NOFOLLOW)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_path_leads_out() {
        let outside = tempfile::tempdir().unwrap();
        let top = outside.path().join("copy");
        std::fs::create_dir(&top).unwrap();
        std::os::unix::fs::symlink("..", top.join("link")).unwrap();
        std::fs::write(outside.path().join("file"), "").unwrap();
        std::fs::hard_link(outside.path().join("file"), top.join("hard")).unwrap();
        let tree = LocalTree::open(&top).unwrap();
        let kind = |path: &str| tree.created_folder(path.as_bytes()).err().map(|error| error.kind());
        assert_eq!(kind("link/new/"), Some(ErrorKind::NotADirectory));
        assert_eq!(kind("a/../../new/"), Some(ErrorKind::InvalidInput));
        assert_eq!(kind("a/b/"), None);
        assert!(tree.folder(b"").unwrap().append_to(b"hard").is_none());
        assert!(!outside.path().join("new").exists());
    }
}
