//! Reads one folder's page into the entries that a walk takes.

use std::hash::Hash;

use percent_encoding::percent_decode_str;
use url::Url;

use super::bounds::{folder_of, is_below};
use super::filter::Filter;
use super::source::Fetched;
use crate::page::{self, Layout, Member};

const OWN_PAGE: &str = "the site has a page of its own there, so the folder's files cannot be listed";

pub struct Entry {
    pub member: Member,
    pub url: Url,
    /// Decoded, and relative to the starting folder. A folder's ends in a slash.
    pub path: Vec<u8>,
}

impl Entry {
    pub fn is_folder(&self) -> bool {
        self.path.ends_with(b"/")
    }
}

pub struct Folder {
    pub fetched: Fetched,
    pub layout: Layout,
    /// As that of an entry. The top's is empty.
    pub path: Vec<u8>,
    pub entries: Vec<Entry>,
    /// Those that a filter leaves out.
    pub excluded: Vec<Entry>,
    /// Links that lead out of the folder.
    pub strays: Vec<String>,
    /// Its parent's listing says that this page is a file of the site's own. It may be older than the folder.
    pub is_own_page: bool,
    pub(super) fingerprint: Fingerprint,
}

/// What tells that a listing repeats another.
#[derive(Clone, Copy)]
pub struct Fingerprint {
    pub hash: u128,
    pub is_empty: bool,
    subfolders: usize,
    has_different_dates: bool,
}

impl Folder {
    /// The error says why this is no index page, and gives the page back.
    pub fn read(
        fetched: Fetched,
        root: &Url,
        filter: &Filter,
        is_own_page: bool,
    ) -> Result<Self, (Box<Fetched>, String)> {
        let page = match page::read_or_guess(&fetched.bytes, &fetched.url) {
            Ok(page) => page,
            Err(reason) => {
                let reason = if is_own_page { OWN_PAGE } else { &reason };
                return Err((fetched.into(), format!("not an index page: {reason}")));
            }
        };
        let path_of = |url: &Url| -> Vec<u8> {
            percent_decode_str(url.path().strip_prefix(root.path()).unwrap_or(url.path())).collect()
        };
        let own_url = folder_of(&fetched.url);
        let mut folder = Self {
            layout: page.layout,
            path: path_of(&own_url),
            entries: Vec::with_capacity(page.members.len()),
            excluded: Vec::new(),
            strays: Vec::new(),
            is_own_page,
            fingerprint: Fingerprint::of(&page.members),
            fetched,
        };
        for member in page.members {
            match folder.fetched.url.join(&member.href).ok().filter(|url| is_below(url, &own_url)) {
                Some(url) => {
                    let entry = Entry { member, path: path_of(&url), url };
                    if filter.admits(&entry.path) { &mut folder.entries } else { &mut folder.excluded }
                        .push(entry);
                }
                None => folder.strays.push(member.href),
            }
        }
        Ok(folder)
    }
}

impl Fingerprint {
    fn of(members: &[Member]) -> Self {
        let mut hasher = xxhash_rust::xxh3::Xxh3Default::new();
        for member in members {
            (&member.href, &member.size, &member.last_modified).hash(&mut hasher);
        }
        Self {
            hash: hasher.digest128(),
            is_empty: members.is_empty(),
            subfolders: members.iter().filter(|member| member.href.ends_with('/')).count(),
            has_different_dates: members
                .windows(2)
                .any(|pair| pair[0].last_modified != pair[1].last_modified),
        }
    }

    /// Folders that were made in one go can be alike without being the same. So unless the listing marks a link,
    /// it takes different dates, or a repetition that would multiply. The depth limit ends the other cycles.
    pub fn is_cycle(&self, ancestors: &[u128], is_link: bool) -> bool {
        let repeats = ancestors.iter().filter(|&&ancestor| ancestor == self.hash).count();
        (repeats > 0 && self.subfolders > 0 && (is_link || self.has_different_dates))
            || (repeats >= 6 && self.subfolders > 1)
    }
}
