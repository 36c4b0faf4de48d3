//! Every change to the tree goes through here, so that `--dry-run` misses none.

use std::ffi::OsStr;
use std::fs::{self, File, Metadata, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::sync::{PoisonError, RwLock};

use super::progress::Progress;
use crate::terminal::printable;

const TEMPORARY_PREFIX: &str = ".autoindex-xml-";
const TEMPORARY_SUFFIX: &str = ".partial";

pub fn is_temporary(name: &[u8]) -> bool {
    name.starts_with(TEMPORARY_PREFIX.as_bytes()) && name.ends_with(TEMPORARY_SUFFIX.as_bytes())
}

pub struct Changes<'a> {
    is_dry_run: bool,
    progress: &'a Progress,
    /// Held for reading while some folder's date is off.
    folder_dates: RwLock<()>,
}

impl<'a> Changes<'a> {
    pub fn new(is_dry_run: bool, progress: &'a Progress) -> Self {
        Self { is_dry_run, progress, folder_dates: RwLock::default() }
    }

    /// Readers see the old file or the new one. `ours` is what we know to stand there; without
    /// it, a file that has appeared meanwhile is not replaced.
    pub fn write(&self, folder: &Path, name: &str, content: &[u8], ours: Option<&[u8]>) -> io::Result<()> {
        if ours == Some(content) {
            return Ok(());
        }
        let path = folder.join(name);
        self.change(folder, "write", &path, || {
            let mut file = tempfile::Builder::new()
                .prefix(TEMPORARY_PREFIX)
                .suffix(TEMPORARY_SUFFIX)
                .permissions(Permissions::from_mode(0o666))
                .tempfile_in(folder)?;
            file.write_all(content)?;
            if ours.is_some() { file.persist(&path) } else { file.persist_noclobber(&path) }?;
            Ok(())
        })?;
        self.progress.count_written();
        Ok(())
    }

    pub fn remove(&self, folder: &Path, names: &[impl AsRef<OsStr>]) -> io::Result<()> {
        names.iter().map(|name| folder.join(name.as_ref())).try_for_each(|path| {
            self.change(folder, "remove", &path, || fs::remove_file(&path))?;
            self.progress.count_removed();
            Ok(())
        })
    }

    pub fn create_folder(&self, parent: &Path, name: &str) -> io::Result<()> {
        self.change(parent, "create", &parent.join(name), || fs::create_dir(parent.join(name)))
    }

    pub fn remove_folder_if_empty(&self, parent: &Path, name: &str) -> io::Result<()> {
        let path = parent.join(name);
        if fs::read_dir(&path)?.next().is_some() {
            return Ok(());
        }
        self.change(parent, "remove", &path, || fs::remove_dir(&path))
    }

    /// For a folder that another thread may be writing into.
    pub fn settled_metadata(&self, path: &Path) -> io::Result<Metadata> {
        let _no_change_under_way = self.folder_dates.write().unwrap_or_else(PoisonError::into_inner);
        fs::metadata(path)
    }

    /// The folder keeps its date, or every folder would show the time of the run.
    fn change(
        &self,
        folder: &Path,
        verb: &str,
        path: &Path,
        act: impl FnOnce() -> io::Result<()>,
    ) -> io::Result<()> {
        if self.is_dry_run {
            return writeln!(io::stdout(), "would {verb} {}", printable(path.as_os_str().as_encoded_bytes()));
        }
        let _under_way = self.folder_dates.read().unwrap_or_else(PoisonError::into_inner);
        let handle = File::open(folder)?;
        let date = handle.metadata()?.modified()?;
        let outcome = act();
        // Only the folder's owner may do this. For others, the new date is the true one.
        let _ = handle.set_modified(date);
        outcome
    }
}
