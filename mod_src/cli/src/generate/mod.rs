//! `autoindex-xml generate`: index pages as files, for a tree without a server.

mod changes;
mod options;
mod pages;
mod progress;
mod seal;
mod shared_assets;

use std::ffi::OsString;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::Outcome;
use changes::Changes;
pub use options::Options;
use pages::Pages;
use progress::Progress;
use seal::Owned;

pub fn run(options: &Options) -> Outcome {
    let failure = |error: io::Error| format!("{}: {error}", options.dir.display());
    let root = fs::canonicalize(&options.dir).map_err(failure)?;
    fs::read_dir(&root).map_err(failure)?;

    let progress = Progress::new(options.quiet);
    let changes = Changes::new(options.dry_run, &progress);
    if options.clean {
        clean(&root, &changes, &progress);
    } else {
        let pages = Pages::new(options, &root, &changes, &progress)?;
        if options.assets_url.is_none() {
            shared_assets::write(&root, &changes, &progress)?;
        }
        pages.write_tree(&root, 0);
    }
    Ok(progress.finish(options.dry_run))
}

/// Goes through ignored folders too: an earlier run may have had other patterns.
fn clean(folder: &Path, changes: &Changes<'_>, progress: &Progress) {
    let outcome = subfolders_and_leftovers(folder).and_then(|(subfolders, leftovers)| {
        subfolders.par_iter().for_each(|subfolder| clean(subfolder, changes, progress));
        let page = Owned::read(folder, seal::PAGE)?;
        let mut names: Vec<OsString> = leftovers;
        // The page vouches for the others, so it goes last.
        names.extend(page.companions().map(OsString::from));
        names.extend(page.is_ours().then(|| seal::PAGE.into()));
        changes.remove(folder, &names)?;
        shared_assets::remove(folder, changes)
    });
    progress.folder_done(folder, outcome);
}

/// Leftovers are the temporary files of a run that was killed.
fn subfolders_and_leftovers(folder: &Path) -> io::Result<(Vec<PathBuf>, Vec<OsString>)> {
    let (mut subfolders, mut leftovers) = (Vec::new(), Vec::new());
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if entry.file_type()?.is_dir() {
            subfolders.push(entry.path());
        } else if changes::is_temporary(entry.file_name().as_encoded_bytes()) {
            leftovers.push(entry.file_name());
        }
    }
    Ok((subfolders, leftovers))
}
