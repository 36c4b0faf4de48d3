//! The array of nginx's `autoindex_format json`, with more facts in each object.

use std::io;

use super::number::push_digits;
use super::{Document, Output};
use crate::model::Media;
use crate::settings::Column;
use crate::text::{self, date, escape};

pub fn write(document: &Document<'_>, output: &mut Output<'_>) -> io::Result<()> {
    let listing = document.listing;
    let view = listing.view;
    let members_of = |media: &Media| {
        let mut out = Vec::new();
        media.shown_facts(view).try_for_each(|(key, value)| push_member(&mut out, key, value)).map(|()| out)
    };
    let media_members = listing.media.iter().map(members_of).collect::<io::Result<Vec<_>>>()?;
    let mut href = String::new();
    output.text.push('[');
    for (index, entry) in listing.entries.iter().enumerate() {
        let (out, name) = (output.bytes(), listing.name(entry));
        put!(out, if index == 0 { "\n{\"name\":" } else { ",\n{\"name\":" });
        let href = if escape::is_plain(name) {
            put!(out, "\"", listing.bare_name(entry), "\"");
            name
        } else {
            // JSON can escape control characters, so a name in UTF-8 needs no stand-ins.
            push_string(out, &text::decode(listing.bare_name(entry), view.legacy_encoding))?;
            href.clear();
            view.push_href(&mut href, name);
            href.as_bytes()
        };
        put!(out, if entry.is_folder { ",\"type\":\"directory\"" } else { ",\"type\":\"file\"" });
        if view.shows(Column::Modified) {
            put!(out, ",\"mtime\":\"", &date::http_bytes(entry.modified()));
            put!(out, "\",\"lastMod\":\"", &date::iso(entry.modified()), "\"");
        }
        if let Some(size) = entry.size().filter(|_| view.shows(Column::Size)) {
            put!(out, ",\"size\":");
            push_digits(out, size);
        }
        put!(out, ",\"href\":\"", href, "\"");
        if entry.is_link && !view.is_names_only {
            put!(out, ",\"symlink\":true");
        }
        if let Some(href) = listing.link_target(entry) {
            put!(out, ",\"linkTarget\":\"", href, "\"");
        }
        if !entry.is_retrievable {
            put!(out, ",\"refused\":true");
        }
        if entry.has_own_page {
            put!(out, ",\"ownPage\":true");
        }
        put!(out, &media_members[entry.media as usize]);
        let description = &listing.description(entry).text;
        if view.shows(Column::Description) && !description.is_empty() {
            push_member(out, "description", description)?;
        }
        out.push(b'}');
        output.end_entry()?;
    }
    output.text.push_str("\n]\n");
    Ok(())
}

fn push_member(out: &mut Vec<u8>, key: &str, value: &str) -> io::Result<()> {
    put!(out, ",\"", key, "\":");
    push_string(out, value)
}

/// Appends a JSON string. DEL and the C1 controls are escaped too: JSON allows them, but a terminal would act
/// on them.
fn push_string(out: &mut Vec<u8>, text: &str) -> io::Result<()> {
    let quoted = serde_json::to_string(text)?;
    let mut written = 0;
    for (at, control) in quoted.char_indices().filter(|(_, character)| character.is_control()) {
        put!(out, &quoted[written..at], &format!("\\u{:04x}", u32::from(control)));
        written = at + control.len_utf8();
    }
    put!(out, &quoted[written..]);
    Ok(())
}
