//! A plan: the changes that would make the copy equal to the served tree.

use std::sync::Arc;

use autoindex_walk::Folder;
use url::Url;

use crate::sync::checksums::Checksum;
use crate::sync::listed::Listed;
use crate::sync::partial::PartialName;

#[derive(Default)]
pub struct Plan {
    /// The folders to create, each before those inside it.
    pub new_folders: Vec<Arc<Place>>,
    /// The files to fetch, in the order of their listings.
    pub files: Vec<Wanted>,
    pub links: Vec<Link>,
    /// The folders that are filled under a hidden name, since a file or link still has their real one.
    pub hidden_folders: Vec<Arc<Place>>,
    /// What the server no longer lists.
    pub unlisted: Vec<Removal>,
    /// What stands in the way of an entry of another kind, and is removed when that entry is published.
    pub displaced: Vec<Removal>,
    /// The paths on disk of what earlier runs have left under hidden names, and is of no more use.
    pub litter: Vec<Vec<u8>>,
    pub folder_dates: Vec<(Vec<u8>, i64)>,
    pub is_top_empty: bool,
    pub has_checksum_list: bool,
    pub folders: usize,
    pub unchanged: usize,
    /// How many of the unchanged files matched their checksums.
    pub verified: usize,
}

/// A folder of the served tree, and where its files go.
pub struct Place {
    pub url: Url,
    pub path: Vec<u8>,
    /// The path in the copy. It differs from `path` in and below a hidden folder.
    pub on_disk: Vec<u8>,
}

/// Where files are listed, and where they go.
pub struct Origin {
    pub place: Arc<Place>,
    pub source: Source,
}

pub enum Source {
    Listing(Arc<Folder>),
    /// The page that a folder has in place of a listing.
    OwnPage(Listed),
}

/// A file to fetch. A plan may hold millions, so it only points into the packed listing.
pub struct Wanted {
    pub origin: Arc<Origin>,
    /// The file's position among the listing's entries.
    pub position: u32,
    /// Something in the copy has the file's name, so the file waits to be published.
    pub is_update: bool,
    pub extras: Option<Box<Extras>>,
}

/// The parts of a [`Wanted`] that few files have, kept apart to save memory.
#[derive(Default)]
pub struct Extras {
    /// The partial file that an earlier attempt has left.
    pub partial: Option<PartialName>,
    pub checksums: Vec<Checksum>,
}

pub struct Link {
    pub place: Arc<Place>,
    pub url: Url,
    pub name: Vec<u8>,
    /// A name in the same folder, or `.`.
    pub target: Vec<u8>,
    pub target_url: Url,
}

/// The paths of a file, or of a folder and its content. A folder's ends in a slash, and comes after those inside it.
pub type Removal = Vec<Vec<u8>>;

impl Link {
    pub fn hidden_name(&self) -> Vec<u8> {
        PartialName::other(&self.name, "link").to_bytes()
    }
}

impl Plan {
    /// Each file to fetch, with what its listing says of it.
    pub fn listed_files(&self) -> impl Iterator<Item = (&Wanted, Listed)> {
        self.files_by_folder().flat_map(|(_, files)| files)
    }

    /// [`Self::listed_files`], in groups that have one folder.
    pub fn files_by_folder(&self) -> impl Iterator<Item = (&Place, impl Iterator<Item = (&Wanted, Listed)>)> {
        self.files.chunk_by(|one, next| Arc::ptr_eq(&one.origin, &next.origin)).map(|files| {
            let mut entries = None;
            let listed = files.iter().filter_map(move |wanted| match &wanted.origin.source {
                Source::Listing(folder) => {
                    let entries = entries.get_or_insert_with(|| folder.entries().zip(0..));
                    Some((wanted, Listed::of(&entries.find(|&(_, own)| own == wanted.position)?.0)))
                }
                Source::OwnPage(page) => Some((wanted, page.clone())),
            });
            (&*files[0].origin.place, listed)
        })
    }
}
