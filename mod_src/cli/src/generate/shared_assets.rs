//! The one copy of the CSS and the script, at the top of the tree.

use std::fs;
use std::io;
use std::path::Path;

use autoindex_listing::assets::{Asset, INDEX_CSS, INDEX_JS};

use super::changes::Changes;
use super::progress::Progress;
use super::seal::{self, Owned};

/// With no dot or underscore in front, since static hosts drop such folders.
pub const FOLDER: &str = "autoindex-assets";
static NEEDED: [&Asset; 2] = [&INDEX_CSS, &INDEX_JS];

pub fn write(root: &Path, changes: &Changes<'_>, progress: &Progress) -> Result<(), String> {
    let folder = root.join(FOLDER);
    let write_all = || {
        match fs::symlink_metadata(&folder) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => changes.create_folder(root, FOLDER)?,
            Ok(metadata) if metadata.is_dir() => {}
            Ok(_) => return Err(io::Error::other("the assets need this name; move it, or use --assets-url")),
            Err(error) => return Err(error),
        }
        NEEDED.iter().try_for_each(|asset| match Owned::read(&folder, asset.name)? {
            Owned::Foreign => {
                progress.kept(&folder.join(asset.name));
                Ok(())
            }
            owned => changes.write(
                &folder,
                asset.name,
                &seal::sealed(asset.name, asset.body.into(), &[]),
                owned.content(),
            ),
        })
    };
    write_all().map_err(|error: io::Error| format!("{}: {error}", folder.display()))
}

pub fn remove(parent: &Path, changes: &Changes<'_>) -> io::Result<()> {
    let folder = parent.join(FOLDER);
    if !fs::symlink_metadata(&folder).is_ok_and(|metadata| metadata.is_dir()) {
        return Ok(());
    }
    let is_ours = |name: &&str| Owned::read(&folder, name).is_ok_and(|owned| owned.is_ours());
    let ours: Vec<_> = NEEDED.iter().map(|asset| asset.name).filter(is_ours).collect();
    changes.remove(&folder, &ours)?;
    if ours.is_empty() { Ok(()) } else { changes.remove_folder_if_empty(parent, FOLDER) }
}

/// Whether `parent` has an assets folder with nothing of the user's in it.
pub fn has_only_assets(parent: &Path) -> bool {
    let is_asset = |entry: io::Result<fs::DirEntry>| {
        entry.is_ok_and(|entry| NEEDED.iter().any(|asset| entry.file_name() == asset.name))
    };
    fs::read_dir(parent.join(FOLDER)).is_ok_and(|mut entries| entries.all(is_asset))
}
