//! One folder, as a walk gives it.

use std::collections::HashMap;
use std::sync::Arc;

use url::Url;

use super::entry::Entry;
use crate::parse::{self, Layout, Listing, Member, Page};

/// What a walk does with a member of a listing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Choice {
    Taken,
    Excluded,
    /// An earlier member has its name.
    Repeated,
    /// Its link does not lead to a child of the folder.
    Stray,
}

/// The place of the next member in a [`Folder`].
#[derive(Clone, Copy, Default)]
pub struct Cursor {
    pub index: usize,
    offset: usize,
}

/// A folder that has been read.
pub struct Folder {
    /// The folder's URL, ending in a slash.
    pub url: Url,
    /// The folder's path, as in [`Entry::path`]. It is empty for the starting folder.
    pub path: Vec<u8>,
    /// Whether its parent's listing says that this page is a file of the site's own. It may then be out of date.
    pub is_own_page: bool,
    pub(super) shared_url: Arc<Url>,
    pub(super) listing: Listing,
    /// What the walk does with each member, by its index.
    pub(super) choices: Vec<Choice>,
    /// False if no member is a folder, so that a search for subfolders can end at once.
    pub(super) has_subfolders: bool,
    /// [`Entry::same_as`], by the member's index.
    pub(super) same_as: HashMap<usize, Vec<u8>>,
}

impl Folder {
    /// The files and subfolders that the filter takes, in the listing's order. No path comes twice.
    pub fn entries(&self) -> impl Iterator<Item = Entry> {
        self.chosen(Choice::Taken)
    }

    /// The entries that the server lists and the filter leaves out.
    pub fn excluded(&self) -> impl Iterator<Item = Entry> {
        self.chosen(Choice::Excluded)
    }

    /// The [names](Entry::name) of all that the server lists, whether the filter takes it or not.
    pub fn names(&self) -> impl Iterator<Item = Vec<u8>> {
        let names =
            self.listing.members.records().filter_map(|record| parse::child_name(record.href, &self.url));
        names.map(|mut name| {
            name.pop_if(|last| *last == b'/');
            name
        })
    }

    /// Whether a name that is not listed can be taken to be gone: the layout is known, and every link was understood.
    pub fn is_whole(&self) -> bool {
        self.layout() != Layout::Guessed && !self.is_own_page && !self.choices.contains(&Choice::Stray)
    }

    /// How its listing was written.
    pub fn layout(&self) -> Layout {
        self.listing.layout.expect("a folder is made only of a listing")
    }

    /// The manifest that its page links.
    pub fn index_url(&self) -> Option<&Url> {
        self.listing.index_url.as_ref()
    }

    /// Whether its listing may be shown to anybody: the answer says that a shared cache may store it, or it is a
    /// file of a static host or on disk.
    pub fn is_shareable(&self) -> bool {
        self.listing.is_shareable
    }

    /// Its page, under [`keep_pages`](crate::WalkBuilder::keep_pages). A folder from a manifest has none.
    pub fn page(&self) -> Option<&Page> {
        self.listing.page.as_ref()
    }

    fn chosen(&self, choice: Choice) -> impl Iterator<Item = Entry> {
        let mut cursor = Cursor::default();
        std::iter::from_fn(move || self.next_entry(&mut cursor, choice, false))
    }

    /// The next entry with that choice, after which `cursor` then stands.
    pub(super) fn next_entry(
        &self,
        cursor: &mut Cursor,
        choice: Choice,
        only_folders: bool,
    ) -> Option<Entry> {
        if only_folders && !self.has_subfolders {
            return None;
        }
        loop {
            let record = self.listing.members.record_at(&mut cursor.offset)?;
            cursor.index += 1;
            if self.choices[cursor.index - 1] != choice || only_folders && !record.href.contains('/') {
                continue;
            }
            let entry = self.entry(record.unpack(), cursor.index - 1)?;
            if entry.is_folder() || !only_folders {
                return Some(entry);
            }
        }
    }

    pub(super) fn entry(&self, member: Member, index: usize) -> Option<Entry> {
        Some(Entry {
            path: [&self.path[..], &parse::child_name(&member.href, &self.url)?].concat(),
            href: member.href,
            size: member.size,
            last_modified: member.last_modified,
            content_type: member.content_type,
            description: member.description,
            is_link: member.is_link,
            link_target: member.link_target,
            has_own_page: member.has_own_page,
            same_as: self.same_as.get(&index).cloned(),
            is_snapshot: self.layout() == Layout::Manifest,
            markup: member.markup,
            folder_url: self.shared_url.clone(),
        })
    }

    /// The links that lead to no child.
    pub(super) fn strays(&self) -> impl Iterator<Item = &str> {
        let records = self.listing.members.records().zip(&self.choices);
        let strays = records.filter(|&(_, &choice)| choice == Choice::Stray).map(|(record, _)| record.href);
        strays.take(self.choices.iter().filter(|&&choice| choice == Choice::Stray).count())
    }

    /// The memory that it holds, roughly.
    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>() + self.listing.members.bytes() + self.page().map_or(0, |page| page.bytes.len())
    }
}
