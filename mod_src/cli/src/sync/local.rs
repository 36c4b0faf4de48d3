//! The copy on disk. Every step goes from one open folder to a name in it and follows no symbolic link, so
//! nothing outside the copy can be reached, even if a link appears during the run.

use std::fs::File;
use std::io;
use std::os::fd::OwnedFd;
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, OnceLock};

use rustix::fs::{self, AtFlags, Dir, FileType, Mode, OFlags, Timespec, Timestamps};
use rustix::io::Errno;

const FOLDER: OFlags = OFlags::DIRECTORY.union(OFlags::CLOEXEC);
/// The flags for opening a file. `NONBLOCK` keeps a FIFO under that name from making the run wait.
const FILE: OFlags = OFlags::NOFOLLOW.union(OFlags::NONBLOCK).union(OFlags::CLOEXEC);

pub struct LocalTree {
    path: PathBuf,
    /// Opened on first use, since it may not exist yet.
    top: OnceLock<LocalFolder>,
    refuses_links: AtomicBool,
}

pub struct LocalFolder(OwnedFd);

#[derive(Clone, Copy)]
pub struct Status {
    pub kind: FileType,
    pub size: u64,
    /// In seconds since 1970.
    pub date: i64,
    /// The permissions, without setuid and its like.
    pub mode: Mode,
}

/// Splits a path into that of its folder, and its name with no slash.
pub fn split(path: &[u8]) -> (&[u8], &[u8]) {
    let bare = path.strip_suffix(b"/").unwrap_or(path);
    bare.split_at(bare.iter().rposition(|&byte| byte == b'/').map_or(0, |slash| slash + 1))
}

/// The paths of the folders that lead to `path`, without the top. A folder's own path is among them.
pub fn folders_on(path: &[u8]) -> impl Iterator<Item = &[u8]> {
    (1..=path.len()).filter(|&end| path[end - 1] == b'/').map(|end| &path[..end])
}

/// The folder in `cell`, which `open` gives on first use. After an error, the next use tries again.
pub fn get_or_open(
    cell: &OnceLock<LocalFolder>,
    open: impl FnOnce() -> io::Result<LocalFolder>,
) -> io::Result<&LocalFolder> {
    match cell.get() {
        Some(folder) => Ok(folder),
        None => open().map(|opened| cell.get_or_init(|| opened)),
    }
}

impl LocalTree {
    pub fn new(path: PathBuf) -> Self {
        Self { path, top: OnceLock::new(), refuses_links: false.into() }
    }

    /// Opens the folder at `path`, which is relative as an entry's is. If a file or link is in the way, the
    /// error is `NotADirectory`.
    pub fn folder(&self, path: &[u8]) -> io::Result<LocalFolder> {
        let top = get_or_open(&self.top, || Ok(LocalFolder(fs::open(&self.path, FOLDER, Mode::empty())?)))?;
        let mut names = path.split(|&byte| byte == b'/').filter(|name| !name.is_empty());
        let first = top.subfolder(names.next().unwrap_or(b"."))?;
        names.try_fold(first, |folder, name| folder.subfolder(name))
    }

    /// Whether the disk has turned out to have no symbolic links, as FAT has none.
    pub fn refuses_links(&self) -> bool {
        self.refuses_links.load(Ordering::Relaxed)
    }

    /// Makes a symbolic link in the folder at `path`. False if the disk does not support links.
    pub fn link(&self, path: &[u8], name: &[u8], target: &[u8]) -> io::Result<bool> {
        match fs::symlinkat(target, &self.folder(path)?.0, name) {
            Err(Errno::PERM | Errno::NOSYS | Errno::OPNOTSUPP) => {
                self.refuses_links.store(true, Ordering::Relaxed)
            }
            made => made?,
        }
        Ok(!self.refuses_links())
    }
}

impl LocalFolder {
    pub fn subfolder(&self, name: &[u8]) -> io::Result<Self> {
        match name {
            b".." => Err(Errno::INVAL),
            _ => fs::openat(&self.0, name, FOLDER | OFlags::NOFOLLOW, Mode::empty()).map(Self),
        }
        .map_err(|error| if error == Errno::LOOP { Errno::NOTDIR } else { error }.into())
    }

    pub fn names(&self) -> io::Result<Vec<Vec<u8>>> {
        let mut names = Vec::new();
        for entry in Dir::read_from(&self.0)? {
            names.push(entry?.file_name().to_bytes().to_vec());
        }
        names.retain(|name| name != b"." && name != b"..");
        Ok(names)
    }

    // The fields' types differ from one system to the next.
    #[allow(clippy::unnecessary_cast)]
    pub fn status(&self, name: &[u8]) -> io::Result<Option<Status>> {
        match fs::statat(&self.0, name, AtFlags::SYMLINK_NOFOLLOW) {
            Ok(stat) => Ok(Some(Status {
                kind: FileType::from_raw_mode(stat.st_mode),
                size: stat.st_size as u64,
                date: stat.st_mtime as i64,
                mode: Mode::from_raw_mode(stat.st_mode & 0o777),
            })),
            Err(Errno::NOENT) => Ok(None),
            Err(error) => Err(error.into()),
        }
    }

    pub fn read(&self, name: &[u8]) -> io::Result<File> {
        Ok(fs::openat(&self.0, name, FILE, Mode::empty())?.into())
    }

    /// Opens a file for appending. `None` unless it is a regular file with no other hard link, which might
    /// lie outside the copy.
    pub fn append_to(&self, name: &[u8]) -> Option<File> {
        let file: File =
            fs::openat(&self.0, name, FILE | OFlags::RDWR | OFlags::APPEND, Mode::empty()).ok()?.into();
        file.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.nlink() == 1).then_some(file)
    }

    pub fn create(&self, name: &[u8], mode: Mode) -> io::Result<File> {
        let flags = FILE | OFlags::RDWR | OFlags::APPEND | OFlags::CREATE | OFlags::EXCL;
        Ok(fs::openat(&self.0, name, flags, mode)?.into())
    }

    pub fn create_folder(&self, name: &[u8]) -> io::Result<()> {
        Ok(fs::mkdirat(&self.0, name, Mode::from(0o777))?)
    }

    pub fn rename(&self, from: &[u8], to: &[u8]) -> io::Result<()> {
        Ok(fs::renameat(&self.0, from, &self.0, to)?)
    }

    /// False if the name is taken, also by one that differs in case on a disk that ignores that.
    pub fn rename_to_free_name(&self, from: &[u8], to: &[u8]) -> io::Result<bool> {
        #[cfg(target_os = "linux")]
        if fs::renameat_with(&self.0, from, &self.0, to, fs::RenameFlags::NOREPLACE).is_ok() {
            return Ok(true);
        }
        // NFS and many FUSE disks lack that flag. There, one thread at a time looks and then renames.
        static LOOKING: Mutex<()> = Mutex::new(());
        let _turn = LOOKING.lock();
        Ok(self.status(to)?.is_none() && self.rename(from, to).map(|()| true)?)
    }

    /// Removes a file or an empty folder.
    pub fn remove(&self, name: &[u8], is_folder: bool) -> io::Result<()> {
        Ok(fs::unlinkat(&self.0, name, if is_folder { AtFlags::REMOVEDIR } else { AtFlags::empty() })?)
    }

    /// Removes whatever has that name, and a folder's content.
    pub fn remove_all(&self, name: &[u8]) -> io::Result<()> {
        let Some(status) = self.status(name)? else { return Ok(()) };
        if status.kind.is_dir() {
            let folder = self.subfolder(name)?;
            folder.names()?.iter().try_for_each(|name| folder.remove_all(name))?;
        }
        self.remove(name, status.kind.is_dir())
    }

    pub fn link_target(&self, name: &[u8]) -> Option<Vec<u8>> {
        Some(fs::readlinkat(&self.0, name, Vec::new()).ok()?.into_bytes())
    }

    pub fn set_mode(&self, name: &[u8], mode: Mode) -> io::Result<()> {
        Ok(fs::fchmod(self.read(name)?, mode)?)
    }

    pub fn set_date(&self, name: &[u8], date: i64) -> io::Result<()> {
        Ok(fs::utimensat(&self.0, name, &timestamps(date), AtFlags::SYMLINK_NOFOLLOW)?)
    }
}

pub fn set_date_of(file: &File, date: i64) -> io::Result<()> {
    Ok(fs::futimens(file, &timestamps(date))?)
}

fn timestamps(date: i64) -> Timestamps {
    // exFAT through FUSE sets neither time unless it is given both.
    let time = Timespec { tv_sec: date, tv_nsec: 0 };
    Timestamps { last_access: time, last_modification: time }
}

#[cfg(test)]
mod tests {
    use std::io::ErrorKind;

    use super::*;

    #[test]
    fn no_path_leads_out() {
        let outside = tempfile::tempdir().unwrap();
        let top = outside.path().join("copy");
        std::fs::create_dir_all(top.join("a/b")).unwrap();
        std::os::unix::fs::symlink("../..", top.join("a/link")).unwrap();
        std::fs::write(outside.path().join("file"), "").unwrap();
        std::fs::hard_link(outside.path().join("file"), top.join("hard")).unwrap();
        let tree = LocalTree::new(top.clone());
        let kind = |path: &str| tree.folder(path.as_bytes()).err().map(|error| error.kind());
        assert_eq!(kind("a/link/copy/"), Some(ErrorKind::NotADirectory));
        assert_eq!(kind("a/../../"), Some(ErrorKind::InvalidInput));
        assert_eq!(kind("a/b/"), None);
        assert!(tree.folder(b"").unwrap().append_to(b"hard").is_none());
        tree.folder(b"").unwrap().remove_all(b"a").unwrap();
        assert!(!top.join("a").exists() && outside.path().join("file").exists());
    }
}
