//! Makes a listing of the entries that have passed the access check.

use std::collections::HashMap;
use std::fs::Metadata;
use std::os::unix::fs::MetadataExt;

use super::classic_title::classic_title;
use super::kind::Kind;
use super::listing::{Entry, Listing, Look, Media, MediaId, Parent, RawInserts};
use super::looks::{Looks, parent_look};
use super::sort;
use crate::html::Description;
use crate::settings::{Column, Flags, Subject};
use crate::text::date;
use crate::text::limits::{DEFAULT_MAX_ENTRIES, Exceeded};
use crate::view::View;

/// An entry that has passed the access check.
pub struct NewEntry<'e, M = Metadata> {
    pub name: &'e [u8],
    /// What icon and description rules are matched against. It has no slash at the end.
    pub path: &'e [u8],
    pub metadata: &'e M,
    pub media: MediaId,
    pub utc_offset: i32,
    pub is_link: bool,
    pub is_retrievable: bool,
}

/// What a listing takes from a `stat` call.
pub trait FileFacts {
    fn is_folder(&self) -> bool;
    fn length(&self) -> u64;
    /// Seconds since 1970, and nanoseconds.
    fn modified_at(&self) -> (i64, i64);
}

impl FileFacts for Metadata {
    fn is_folder(&self) -> bool {
        self.is_dir()
    }

    fn length(&self) -> u64 {
        self.len()
    }

    fn modified_at(&self) -> (i64, i64) {
        (self.mtime(), self.mtime_nsec())
    }
}

/// What rules need of a [`Media`], worked out once.
#[derive(Default)]
struct MediaKey {
    lower_type: String,
    lower_encoding: String,
    /// With its parameters, for the charset of a title.
    whole_type: Vec<u8>,
    kind: Kind,
}

pub struct ListingBuilder<'a> {
    listing: Listing<'a>,
    media_keys: Vec<MediaKey>,
    looks: Looks<'a>,
    /// By the address of the rule's text.
    description_ids: HashMap<*const u8, u32>,
}

impl<'a> ListingBuilder<'a> {
    /// `folder` is the path on disk, and ends in a slash.
    pub fn new(view: &'a View<'a>, url_path: &'a [u8], folder: &[u8]) -> Self {
        let has_parent =
            url_path.iter().any(|&byte| byte != b'/') && !view.settings.ignores.hide(folder, b"..");
        Self {
            listing: Listing {
                view,
                url_path,
                entries: Vec::new(),
                raw_inserts: RawInserts::default(),
                parent: has_parent.then(|| parent(view, url_path, folder)),
                names: Vec::new(),
                media: vec![Media::default()],
                type_ranks: Vec::new(),
                looks: Vec::new(),
                descriptions: vec![Description::default()],
                description_ranks: Vec::new(),
            },
            media_keys: vec![MediaKey::default()],
            looks: Looks::new(view),
            description_ids: HashMap::new(),
        }
    }

    /// Once for all the entries that share it.
    pub fn add_media(&mut self, media: Media) -> MediaId {
        self.add_typed_media(media, b"")
    }

    /// `whole_type` is the value of `Content-Type`, which may name a charset.
    pub fn add_typed_media(&mut self, media: Media, whole_type: &[u8]) -> MediaId {
        let lower_type = media.content_type.to_ascii_lowercase();
        let lower_encoding = media.content_encoding.to_ascii_lowercase();
        let kind = Kind::of_media(&lower_type, !lower_encoding.is_empty());
        self.media_keys.push(MediaKey { lower_type, lower_encoding, whole_type: whole_type.to_vec(), kind });
        self.listing.media.push(media);
        MediaId(self.media_keys.len() as u32 - 1)
    }

    /// `read_start` gives the start of the file, if `ScanHTMLTitles` needs it.
    pub fn add(
        &mut self,
        new: &NewEntry<'_, impl FileFacts>,
        read_start: impl FnOnce() -> Option<Vec<u8>>,
    ) -> Result<(), Exceeded> {
        let limit = self.listing.view.settings.max_entries.unwrap_or(DEFAULT_MAX_ENTRIES);
        if self.listing.entries.len() >= limit as usize {
            return Err(Exceeded::Entries(limit));
        }
        self.listing.entries.try_reserve(1).map_err(|_| Exceeded::Memory)?;
        self.listing.names.try_reserve(new.name.len() + 1).map_err(|_| Exceeded::Memory)?;

        let (is_folder, (seconds, nanos)) = (new.metadata.is_folder(), new.metadata.modified_at());
        let entry = Entry {
            modified_micros: date::clamp(seconds) * 1_000_000 + nanos / 1000,
            size: new.metadata.length(),
            name_start: self.listing.names.len().try_into().map_err(|_| Exceeded::Memory)?,
            utc_offset: new.utc_offset,
            rank: 0,
            media: new.media.0,
            look: self.look_id(new.path, new.media, is_folder),
            description: self.description_id(new.path, new.media, read_start),
            name_length: (new.name.len() + usize::from(is_folder))
                .try_into()
                .map_err(|_| Exceeded::Memory)?,
            is_folder,
            is_link: new.is_link,
            is_retrievable: new.is_retrievable,
            has_own_page: false,
        };
        self.listing.names.extend_from_slice(new.name);
        self.listing.names.extend(is_folder.then_some(b'/'));
        self.listing.entries.push(entry);
        Ok(())
    }

    /// Says that the URL of the folder that was added last gives a page of the site's own.
    pub fn mark_last_as_own_page(&mut self) {
        self.listing.entries.last_mut().into_iter().for_each(|entry| entry.has_own_page = entry.is_folder);
    }

    /// Dates the entry that was added last as mod_autoindex does: by the file at which its look-up
    /// ended, if that is known, and not before 1970 when sorting by date. `utc_offset` takes seconds.
    pub fn date_last_as_classic(&mut self, looked_up_micros: Option<i64>, utc_offset: fn(i64) -> i32) {
        let earliest = if self.listing.view.order.column == Column::Modified { 0 } else { i64::MIN };
        let Some(entry) = self.listing.entries.last_mut() else {
            return;
        };
        let micros = looked_up_micros.unwrap_or(entry.modified_micros).max(earliest);
        if micros != entry.modified_micros {
            let seconds = date::clamp(micros.div_euclid(1_000_000));
            entry.modified_micros = seconds * 1_000_000 + micros.rem_euclid(1_000_000);
            entry.utc_offset = utc_offset(seconds);
        }
    }

    pub fn finish(mut self) -> Result<Listing<'a>, Exceeded> {
        self.listing.looks = self.looks.into_all();
        sort::sort(&mut self.listing).map_err(|_| Exceeded::Memory)?;
        Ok(self.listing)
    }

    fn look_id(&mut self, path: &[u8], media: MediaId, is_folder: bool) -> u32 {
        if is_folder {
            return self.looks.of_folder(path);
        }
        let key = &self.media_keys[media.0 as usize];
        let subject = Subject {
            path,
            content_type: key.lower_type.as_bytes(),
            content_encoding: key.lower_encoding.as_bytes(),
        };
        self.looks.of_file(&subject, media, key.kind)
    }

    fn description_id(
        &mut self,
        path: &[u8],
        media: MediaId,
        read_start: impl FnOnce() -> Option<Vec<u8>>,
    ) -> u32 {
        let view = self.listing.view;
        let descriptions = &mut self.listing.descriptions;
        let mut store = |description| {
            descriptions.push(description);
            descriptions.len() as u32 - 1
        };
        if let Some(rule) = view.settings.descriptions.for_path(path) {
            let id = self.description_ids.entry(rule.html.as_ptr());
            return *id.or_insert_with(|| store(description(view, &rule.html)));
        }
        let key = &self.media_keys[media.0 as usize];
        // To mod_autoindex, a parameter makes this another type.
        let parsed_type = if view.is_classic { &key.whole_type } else { key.lower_type.as_bytes() };
        let has_title = view.has(Flags::SCAN_HTML_TITLES)
            && key.lower_encoding.is_empty()
            && (crate::html::is_html_type(&key.lower_type) || parsed_type == b"text/x-server-parsed-html");
        let start = has_title.then(read_start).flatten();
        let title = start.and_then(|start| match view.is_classic {
            true => classic_title(&start).map(|title| Description::unparsed(&title)),
            false => Description::from_typed_title(&start, &key.whole_type, view.legacy_encoding),
        });
        title.map_or(0, store)
    }
}

fn description(view: &View<'_>, html: &[u8]) -> Description {
    if view.is_classic {
        Description::unparsed(html)
    } else {
        Description::from_html(html, view.legacy_encoding)
    }
}

fn parent<'a>(view: &View<'a>, url_path: &[u8], folder: &[u8]) -> Parent<'a> {
    let mut parent = Parent {
        // Under `DirectorySlash Off`, a folder's URL may lack its slash.
        href: if url_path.ends_with(b"/") { "../" } else { "./" },
        look: Look { kind: Kind::Parent, ..Look::default() },
        description: Description::default(),
    };
    // `HTMLTable` alone leaves the parent bare in mod_autoindex.
    if view.has(Flags::FANCY_INDEXING) {
        let path = [folder, b".."].concat();
        parent.look = parent_look(view, &path);
        if let Some(rule) = view.settings.descriptions.for_path(&path) {
            parent.description = description(view, &rule.html);
        }
    }
    parent
}
