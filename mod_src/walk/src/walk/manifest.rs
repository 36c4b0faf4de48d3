//! Takes a walk's listings from the manifest that its first page links.

use std::collections::HashMap;
use std::io::Read;
use std::sync::Arc;

use parking_lot::Mutex;
use percent_encoding::percent_decode_str;
use url::Url;

use super::bounds::folder_of;
use super::disk::Disk;
use super::source::Source;
use super::tree::{Origin, Tree};
use super::walker::Walk;
use crate::error::{Error, ErrorKind};
use crate::parse::{self, Layout, Listing, Members};

/// The manifest that a walk reads.
#[derive(Clone, Debug)]
pub struct Snapshot {
    /// The manifest's URL, as the first page links it.
    pub url: Url,
    /// When it was made, in seconds since 1970. Whatever shows its entries should give its age.
    pub made: i64,
}

impl Walk {
    /// The same walk from its start, with the subfolders from the manifest that the first page links. The first
    /// page, and each folder that the manifest does not cover, is still read as it is now.
    pub fn through_manifest(self) -> Result<(Self, Snapshot), Error> {
        let tree = self.tree();
        let unusable = |reason: String| Error::new(ErrorKind::Listing, reason).about(tree.root());
        let url = self.top().index_url().cloned();
        let url = url.ok_or_else(|| unusable("the page links no manifest (see IndexManifest)".into()))?;
        let folder = folder_of(&url);
        let start = path_below(&folder, tree.root()).ok_or_else(|| {
            unusable(format!("the manifest that it links describes {folder}, and not this folder"))
        })?;
        let manifest = tree.retrying(|| parse::read_manifest(open(tree, &url)?, &start));
        let manifest = manifest.map_err(|error| error.about(&url))?;
        let source = Covered { folder, members: Mutex::new(manifest.folders), live: tree.source() };
        Ok((self.through(Arc::new(source)), Snapshot { url, made: manifest.made }))
    }
}

/// Opens the manifest, which may lie above the starting folder, on disk as on a server.
fn open(tree: &Tree, url: &Url) -> Result<Box<dyn Read + Send>, Error> {
    match (&tree.origin, folder_of(url).to_file_path()) {
        (Origin::Disk(_), Ok(folder)) => Ok(Box::new(Disk::open(&folder)?.0.open_file(url)?)),
        _ => tree.open(url),
    }
}

struct Covered {
    /// The folder that the manifest lies in.
    folder: Url,
    /// The members of each covered folder. They are handed out once, which frees the memory as the walk goes
    /// on.
    members: Mutex<HashMap<Vec<u8>, Members>>,
    live: Arc<dyn Source>,
}

impl Source for Covered {
    fn read(&self, url: &Url) -> Result<Listing, Error> {
        let take = |path: Vec<u8>| self.members.lock().remove(&path);
        match path_below(&self.folder, url).and_then(take) {
            Some(members) => Ok(Listing::new(url.clone(), Layout::Manifest, members)),
            None => self.live.read(url),
        }
    }
}

/// The path of `url` below `folder`. It is decoded, since two links to one folder may encode it differently.
fn path_below(folder: &Url, url: &Url) -> Option<Vec<u8>> {
    let [above, path]: [Vec<u8>; 2] = [folder, url].map(|url| percent_decode_str(url.path()).collect());
    let is_same_server = (folder.scheme(), folder.authority()) == (url.scheme(), url.authority());
    path.strip_prefix(&above[..]).filter(|_| is_same_server).map(Vec::from)
}
