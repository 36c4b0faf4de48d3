//! Makes a listing of the entries that have passed the access check.

use std::collections::HashMap;
use std::fs::Metadata;
use std::os::unix::fs::MetadataExt;

use super::kind::Kind;
use super::listing::{Entry, Listing, Look, Media, MediaId, Parent};
use super::sort;
use crate::html::Description;
use crate::settings::{Flags, LabelRule, Subject};
use crate::text::date;
use crate::text::limits::{DEFAULT_MAX_ENTRIES, Exceeded};
use crate::view::View;

/// An entry that has passed the access check.
pub struct NewEntry<'e> {
    pub name: &'e [u8],
    /// What icon and description rules are matched against. It has no slash at the end.
    pub path: &'e [u8],
    pub metadata: &'e Metadata,
    pub media: MediaId,
    pub utc_offset: i32,
    pub is_link: bool,
    pub is_retrievable: bool,
}

/// What rules need of a [`Media`], worked out once.
#[derive(Default)]
struct MediaKey {
    lower_type: String,
    lower_encoding: String,
    kind: Kind,
}

pub struct ListingBuilder<'a> {
    listing: Listing<'a>,
    media_keys: Vec<MediaKey>,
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
                parent: has_parent.then(|| parent(view, url_path, folder)),
                names: Vec::new(),
                media: vec![Media::default()],
                type_ranks: Vec::new(),
                looks: Vec::new(),
                descriptions: vec![Description::default()],
                description_ranks: Vec::new(),
            },
            media_keys: vec![MediaKey::default()],
            description_ids: HashMap::new(),
        }
    }

    /// Once for all the entries that share it.
    pub fn add_media(&mut self, media: Media) -> MediaId {
        let lower_type = media.content_type.to_ascii_lowercase();
        let lower_encoding = media.content_encoding.to_ascii_lowercase();
        let kind = Kind::of_media(&lower_type, !lower_encoding.is_empty());
        self.media_keys.push(MediaKey { lower_type, lower_encoding, kind });
        self.listing.media.push(media);
        MediaId(self.media_keys.len() as u32 - 1)
    }

    /// `read_start` gives the start of the file, if `ScanHTMLTitles` needs it.
    pub fn add(
        &mut self,
        new: &NewEntry<'_>,
        read_start: impl FnOnce() -> Option<Vec<u8>>,
    ) -> Result<(), Exceeded> {
        let limit = self.listing.view.settings.max_entries.unwrap_or(DEFAULT_MAX_ENTRIES);
        if self.listing.entries.len() >= limit as usize {
            return Err(Exceeded::Entries(limit));
        }
        self.listing.entries.try_reserve(1).map_err(|_| Exceeded::Memory)?;
        self.listing.names.try_reserve(new.name.len() + 1).map_err(|_| Exceeded::Memory)?;

        let is_folder = new.metadata.is_dir();
        let entry = Entry {
            modified_micros: date::clamp(new.metadata.mtime()) * 1_000_000 + new.metadata.mtime_nsec() / 1000,
            size: new.metadata.len(),
            name_start: self.listing.names.len().try_into().map_err(|_| Exceeded::Memory)?,
            utc_offset: new.utc_offset,
            rank: 0,
            media: new.media.0,
            look: self.look_id(new),
            description: self.description_id(new, read_start),
            name_length: (new.name.len() + usize::from(is_folder))
                .try_into()
                .map_err(|_| Exceeded::Memory)?,
            is_folder,
            is_link: new.is_link,
            is_retrievable: new.is_retrievable,
        };
        self.listing.names.extend_from_slice(new.name);
        self.listing.names.extend(is_folder.then_some(b'/'));
        self.listing.entries.push(entry);
        Ok(())
    }

    pub fn finish(mut self) -> Result<Listing<'a>, Exceeded> {
        sort::sort(&mut self.listing).map_err(|_| Exceeded::Memory)?;
        Ok(self.listing)
    }

    fn look_id(&mut self, new: &NewEntry<'_>) -> u32 {
        let view = self.listing.view;
        let look = if view.has(Flags::SUPPRESS_ICON) && !view.has(Flags::ADD_ALT_CLASS) {
            Look::default()
        } else if new.metadata.is_dir() {
            folder_look(view, new.path, Kind::Folder, b"DIR")
        } else {
            let key = &self.media_keys[new.media.0 as usize];
            let subject = Subject {
                path: new.path,
                content_type: key.lower_type.as_bytes(),
                content_encoding: key.lower_encoding.as_bytes(),
            };
            Look {
                icon: view.settings.icons.for_entry(&subject).map(label),
                alt: view.settings.alts.for_entry(&subject).map(label),
                kind: key.kind,
            }
        };
        let looks = &mut self.listing.looks;
        let identity =
            |look: &Look<'_>| (look.icon.map(<[u8]>::as_ptr), look.alt.map(<[u8]>::as_ptr), look.kind);
        let known = looks.iter().position(|known| identity(known) == identity(&look));
        known.unwrap_or_else(|| {
            looks.push(look);
            looks.len() - 1
        }) as u32
    }

    fn description_id(&mut self, new: &NewEntry<'_>, read_start: impl FnOnce() -> Option<Vec<u8>>) -> u32 {
        let view = self.listing.view;
        let descriptions = &mut self.listing.descriptions;
        let mut store = |description| {
            descriptions.push(description);
            descriptions.len() as u32 - 1
        };
        if let Some(rule) = view.settings.descriptions.for_path(new.path) {
            let id = self.description_ids.entry(rule.html.as_ptr());
            return *id.or_insert_with(|| store(Description::from_html(&rule.html, view.legacy_encoding)));
        }
        let key = &self.media_keys[new.media.0 as usize];
        let has_title = view.has(Flags::SCAN_HTML_TITLES)
            && key.lower_encoding.is_empty()
            && (crate::html::is_html_type(&key.lower_type) || key.lower_type == "text/x-server-parsed-html");
        let start = has_title.then(read_start).flatten();
        start.and_then(|start| Description::from_title(&start, view.legacy_encoding)).map_or(0, store)
    }
}

fn label(rule: &LabelRule) -> &[u8] {
    &rule.label
}

fn folder_look<'a>(view: &View<'a>, path: &[u8], kind: Kind, default_alt: &'static [u8]) -> Look<'a> {
    let subject = Subject { path, ..Subject::default() };
    let [icon, alt] = [&view.settings.icons, &view.settings.alts]
        .map(|rules| rules.for_entry(&subject).or_else(|| rules.for_any_folder()).map(label));
    Look { icon, alt: alt.or(Some(default_alt)), kind }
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
        parent.look = folder_look(view, &path, Kind::Parent, b"PARENTDIR");
        if let Some(rule) = view.settings.descriptions.for_path(&path) {
            parent.description = Description::from_html(&rule.html, view.legacy_encoding);
        }
    }
    parent
}
