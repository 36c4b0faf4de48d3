//! `application/http-index-format`, as specified by Netscape and Mozilla.

use std::io;

use super::{Document, Format, Output};
use crate::model::{Entry, Listing};
use crate::settings::Column;
use crate::text::date;
use crate::text::escape::url_path;

type Value = fn(&Listing<'_>, &Entry) -> String;

/// Each field, and the column whose suppression removes it.
const FIELDS: [(&str, Column, Value); 6] = [
    ("Filename", Column::Name, |listing, entry| {
        listing.view.for_its_host(url_path(listing.bare_name(entry))).replace(':', "%3A")
    }),
    ("Content-Length", Column::Size, |_, entry| entry.size().unwrap_or(0).to_string()),
    ("Last-Modified", Column::Modified, |_, entry| date::http(entry.modified()).replace(' ', "%20")),
    ("Content-Type", Column::Type, content_type),
    ("File-type", Column::Name, file_type),
    ("Permissions", Column::Name, permissions),
];

pub fn write(document: &Document<'_>, out: &mut Output<'_>) -> io::Result<()> {
    let listing = document.listing;
    let fields: Vec<_> = FIELDS.iter().filter(|(_, column, _)| listing.view.shows(*column)).collect();
    out.text.push_str("300: ");
    out.push_server_name(document.origin)?;
    push!(out.text, listing.view.for_its_host(url_path(listing.url_path)).trim_end_matches('/'), "/\r\n200:");
    out.text.extend(fields.iter().flat_map(|(name, ..)| [" ", name]));
    out.text.push_str("\r\n");
    for entry in &listing.entries {
        out.text.push_str("201:");
        for (.., value) in &fields {
            push!(out.text, " ", &value(listing, entry));
        }
        out.text.push_str("\r\n");
        out.end_entry()?;
    }
    Ok(())
}

fn content_type(listing: &Listing<'_>, entry: &Entry) -> String {
    match listing.media(entry).content_type.as_str() {
        _ if entry.is_folder => Format::HttpIndex.media_type().into(),
        "" => "application/octet-stream".into(),
        known => url_path(known.as_bytes()),
    }
}

fn file_type(_: &Listing<'_>, entry: &Entry) -> String {
    format!(
        "{}{}",
        if entry.is_link { "SYM-" } else { "" },
        if entry.is_folder { "DIRECTORY" } else { "FILE" }
    )
}

/// What this web client may do: read a file, or read and enter a folder.
fn permissions(_: &Listing<'_>, entry: &Entry) -> String {
    match (entry.is_retrievable, entry.is_folder) {
        (false, _) => "---",
        (true, false) => "R--",
        (true, true) => "R-X",
    }
    .into()
}
