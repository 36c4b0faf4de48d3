//! The parent and the entries, as rows of one shape.

use super::bytes::Escaper;
use crate::model::{Entry, Listing};

/// To mod_autoindex, this instant means that there is no date.
const NO_DATE_MICROS: i64 = -1;

pub struct Row<'a> {
    /// Where it links to, before any escape.
    pub target: &'a [u8],
    pub text: &'a [u8],
    /// `None` for the parent.
    pub entry: Option<&'a Entry>,
    /// Neither target nor text needs an escape.
    is_plain: bool,
    escaper: Escaper,
}

impl Row<'_> {
    /// `<a href="…">`
    pub fn open_link(&self, out: &mut Vec<u8>) {
        put!(out, "<a href=\"");
        if self.is_plain {
            put!(out, self.target);
        } else {
            self.escaper.push_href(out, self.target);
        }
        put!(out, "\">");
    }

    /// The first `length` bytes of the text.
    pub fn push_text(&self, out: &mut Vec<u8>, length: usize) {
        if self.is_plain {
            put!(out, &self.text[..length]);
        } else {
            self.escaper.push_text(out, &self.text[..length]);
        }
    }

    /// The date on the server's clock, in seconds since 1970.
    pub fn local_time(&self) -> Option<i64> {
        let entry = self.entry.filter(|entry| entry.modified_micros != NO_DATE_MICROS)?;
        Some(entry.modified_micros / 1_000_000 + i64::from(entry.utc_offset))
    }
}

pub struct Rows<'a> {
    listing: &'a Listing<'a>,
    parent_path: Option<Vec<u8>>,
    escaper: Escaper,
}

impl<'a> Rows<'a> {
    pub fn new(listing: &'a Listing<'a>) -> Self {
        let parent_path = listing.parent.as_ref().map(|_| parent_path(listing.url_path));
        Self { listing, parent_path, escaper: Escaper::new(listing.view) }
    }

    pub fn iter(&self) -> impl Iterator<Item = Row<'_>> {
        let escaper = self.escaper;
        let parent = self.parent_path.as_deref().map(|target| Row {
            target,
            text: b"Parent Directory",
            entry: None,
            is_plain: false,
            escaper,
        });
        let entries = self.listing.entries.iter().map(move |entry| {
            let name = self.listing.name(entry);
            Row { target: name, text: name, entry: Some(entry), is_plain: escaper.is_plain(name), escaper }
        });
        parent.into_iter().chain(entries)
    }
}

/// It starts with one slash: after two, a folder's name would be the name of a host.
fn parent_path(url_path: &[u8]) -> Vec<u8> {
    let folder = url_path.strip_suffix(b"/").unwrap_or(url_path);
    let parent = &folder[..folder.iter().rposition(|&byte| byte == b'/').map_or(0, |slash| slash + 1)];
    let slashes = parent.iter().take_while(|&&byte| byte == b'/').count();
    [b"/", &parent[slashes..]].concat()
}
