//! Which entries of a folder are listed.

use std::collections::HashSet;
use std::ffi::{OsStr, OsString};
use std::fmt;
use std::fs;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use autoindex_listing::model::scan::{Found, Scanner};
use autoindex_listing::settings::Settings;

use super::own_names::{self, OFFLINE_WORKER, PAGE};
use super::seal::{self, Owned};

const VERSION_CONTROL_NAMES: [&str; 8] = [".git", ".hg", ".svn", ".bzr", ".jj", ".pijul", ".sl", "_darcs"];

/// The settings that hide what `--ignore` names.
pub fn ignoring(patterns: &[OsString]) -> Result<Settings, String> {
    let mut settings = Settings::default();
    for pattern in patterns {
        let pattern = pattern.as_encoded_bytes();
        // `build/` is a common way to name a folder.
        let name = pattern.strip_suffix(b"/").unwrap_or(pattern);
        if name.contains(&b'/') {
            return Err(format!(
                "--ignore {}: a pattern matches names, so it has no /",
                pattern.escape_ascii()
            ));
        }
        settings.set("IndexIgnore", &[name])?;
    }
    Ok(settings)
}

pub struct Tree<'a> {
    /// With no link in it.
    pub root: &'a Path,
    pub settings: &'a Settings,
    pub lists_dot_names: bool,
    /// What this run writes, in case that lies in the tree.
    pub outputs: Vec<PathBuf>,
}

#[derive(Default)]
pub struct Scan {
    pub entries: Vec<Found>,
    /// What is missing though nobody asked for that.
    pub left_out: Vec<(OsString, LeftOut)>,
    /// The temporary files of a run that was killed.
    pub leftovers: Vec<OsString>,
}

#[derive(Clone, Copy)]
pub enum LeftOut {
    DanglingLink,
    LinkOutOfTree,
    VersionControl,
    Special,
}

impl fmt::Display for LeftOut {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::DanglingLink => "left out, since it is a link that leads to no file or folder",
            Self::LinkOutOfTree => "left out, since it is a link out of the tree",
            Self::VersionControl => "left out, since it belongs to version control",
            Self::Special => "left out, since it is no file or folder that can be read",
        })
    }
}

impl Tree<'_> {
    /// `page` is the folder's own `index.html`. `on_batch` gets the number of entries just read.
    pub fn scan(&self, folder: &Path, page: &Owned, on_batch: impl Fn(usize) + Sync) -> io::Result<Scan> {
        let outputs = self.outputs.iter().filter(|path| path.parent() == Some(folder));
        let mut own_names: Vec<&OsStr> = outputs.filter_map(|path| path.file_name()).collect();
        for name in page.companions().chain(page.is_ours().then_some(PAGE)) {
            own_names.push(OsStr::new(name));
        }
        let is_wanted = |name: &[u8]| {
            (self.lists_dot_names || !name.starts_with(b"."))
                && !self.settings.ignores.hide(b"/", name)
                && !own_names.contains(&OsStr::from_bytes(name))
                && !own_names::is_temporary(name)
                && !own_names::is_own_folder(folder, name)
                && !(name == OFFLINE_WORKER.as_bytes() && seal::is_ours(folder, OFFLINE_WORKER))
        };

        let (wanted, leftovers) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
        let admits = |name: &[u8]| {
            if own_names::is_temporary(name) {
                leftovers.lock().unwrap_or_else(PoisonError::into_inner).push(OsStr::from_bytes(name).into());
            }
            let is_wanted = is_wanted(name);
            wanted.fetch_add(usize::from(is_wanted), Ordering::Relaxed);
            is_wanted
        };
        let scanner = Scanner::open(folder)?;
        let read_rest = || {
            let mut entries = Vec::new();
            while let Some(batch) = scanner.next_batch(admits)? {
                on_batch(batch.len());
                entries.extend(batch.into_iter().filter(|found| self.objection(folder, found).is_none()));
            }
            io::Result::Ok(entries)
        };
        // An idle thread takes the second half; a busy pool leaves it nothing to read.
        let (first, second) = rayon::join(read_rest, read_rest);
        let mut entries = first?;
        entries.append(&mut second?);

        let is_complete = entries.len() == wanted.into_inner();
        let left_out = if is_complete { Vec::new() } else { self.left_out(folder, &entries, is_wanted)? };
        Ok(Scan {
            entries,
            left_out,
            leftovers: leftovers.into_inner().unwrap_or_else(PoisonError::into_inner),
        })
    }

    fn objection(&self, folder: &Path, found: &Found) -> Option<LeftOut> {
        let path = || folder.join(&found.name);
        if found.is_link && !fs::canonicalize(path()).is_ok_and(|target| target.starts_with(self.root)) {
            return Some(LeftOut::LinkOutOfTree);
        }
        let is_version_control = VERSION_CONTROL_NAMES.iter().any(|name| found.name == *name)
            || (found.metadata.is_dir() && is_repository(&path()));
        is_version_control.then_some(LeftOut::VersionControl)
    }

    /// The scanner drops what it cannot inspect without a word, so this reads the folder again.
    fn left_out(
        &self,
        folder: &Path,
        listed: &[Found],
        is_wanted: impl Fn(&[u8]) -> bool,
    ) -> io::Result<Vec<(OsString, LeftOut)>> {
        let listed: HashSet<_> = listed.iter().map(|found| &found.name).collect();
        let mut left_out = Vec::new();
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            let name = entry.file_name();
            if listed.contains(&name) || !is_wanted(name.as_bytes()) {
                continue;
            }
            let is_link = entry.file_type().is_ok_and(|kind| kind.is_symlink());
            let reason = match fs::metadata(entry.path()) {
                Ok(metadata) if metadata.is_file() || metadata.is_dir() => {
                    self.objection(folder, &Found { name: name.clone(), metadata, is_link })
                }
                _ if is_link => Some(LeftOut::DanglingLink),
                _ => Some(LeftOut::Special),
            };
            left_out.extend(reason.map(|reason| (name, reason)));
        }
        Ok(left_out)
    }
}

/// Those that their name does not give away: a bare git repository, and CVS's folder.
fn is_repository(folder: &Path) -> bool {
    let has_all = |names: &[&str]| names.iter().all(|name| folder.join(name).exists());
    has_all(&["HEAD", "objects", "refs"]) || (folder.ends_with("CVS") && has_all(&["Entries", "Repository"]))
}
