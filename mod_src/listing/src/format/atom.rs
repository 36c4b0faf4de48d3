//! An Atom feed (RFC 4287) of the newest files.

use std::io;

use super::document::Document;
use super::number::push_number;
use super::output::Output;
use crate::html::Frame;
use crate::model::{Entry, Listing};
use crate::settings::Column;
use crate::text::{date, escape};
use crate::view::query::{Presentation, Query};

const FILES: usize = 20;
/// An id must be absolute, also in a static tree whose URL is not known. This is a `tag:` URI (RFC 4151),
/// under a name that nobody can register.
const ID_WITHOUT_ORIGIN: &str = "tag:autoindex.invalid,2026:";

pub fn write(document: &Document<'_>, out: &mut Output<'_>) -> io::Result<()> {
    let listing = document.listing;
    let path = format!("{}/", escape::url_path(listing.url_path).trim_end_matches('/'));
    let folder = Folder { origin: escape::inline(document.origin), path: listing.view.for_its_host(path) };
    let files = newest_files(listing);
    let newest =
        files.first().copied().or_else(|| listing.entries.iter().max_by_key(|entry| entry.modified()));
    let title = Frame::title_path(listing.view, listing.url_path);
    // A filter makes another feed. The order of the listing does not.
    let filter = Query { pattern: listing.view.query.pattern.clone(), ..Query::default() };
    let filter = if filter.pattern.is_some() { format!("?{}", filter.encode()) } else { String::new() };

    out.text.push_str(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<feed xmlns=\"http://www.w3.org/2005/Atom\">\n",
    );
    folder.push_id(out, &filter)?;
    push!(
        out.text,
        "<title>Index of ",
        &title,
        "</title>\n<author><name>Index of ",
        &title,
        "</name></author>\n"
    );
    push_updated(&mut out.text, listing, newest);
    folder.push_link(out, " rel=\"alternate\" type=\"text/html\"", &filter)?;
    if let Some(own) = own_reference(document) {
        folder.push_link(out, " rel=\"self\" type=\"application/atom+xml\"", &own)?;
    }
    for file in files {
        push_entry(out, listing, &folder, file)?;
    }
    out.text.push_str("</feed>\n");
    Ok(())
}

/// Where dates are suppressed, their order is too: then these are the listing's first files.
fn newest_files<'l>(listing: &'l Listing<'_>) -> Vec<&'l Entry> {
    let shows_dates = listing.view.shows(Column::Modified);
    let mut newest: Vec<&Entry> = Vec::with_capacity(FILES + 1);
    for file in listing.entries.iter().filter(|entry| !entry.is_folder) {
        let place =
            newest.partition_point(|kept| !shows_dates || kept.modified_micros >= file.modified_micros);
        newest.insert(place, file);
        newest.truncate(FILES);
    }
    newest
}

/// The feed's URL relative to the folder. Under `IgnoreClient` it has none.
fn own_reference(document: &Document<'_>) -> Option<String> {
    let view = document.listing.view;
    if view.is_static {
        return Some(document.format.row().file_name.into());
    }
    let query = Query { presentation: Some(Presentation::Format(document.format)), ..view.query.clone() };
    view.answers_queries().then(|| format!("?{}", query.encode()))
}

fn push_entry(out: &mut Output<'_>, listing: &Listing<'_>, folder: &Folder, file: &Entry) -> io::Result<()> {
    let view = listing.view;
    let name = listing.name(file);
    let segment = escape::url_path(name);
    let mut enclosure = String::from(" rel=\"enclosure\"");
    let content_type = &listing.media(file).content_type;
    if view.shows(Column::Type) && !content_type.is_empty() {
        escape::push_attribute(&mut enclosure, "type", content_type);
    }
    if let Some(size) = file.size().filter(|_| view.shows(Column::Size)) {
        enclosure.push_str(" length=\"");
        push_number(&mut enclosure, size);
        enclosure.push('"');
    }

    out.text.push_str("<entry>\n");
    folder.push_id(out, &segment)?;
    push!(out.text, "<title>", &escape::inline(&listing.readable(name)), "</title>\n");
    push_updated(&mut out.text, listing, Some(file));
    let segment = view.for_its_host(segment);
    folder.push_link(out, " rel=\"alternate\"", &segment)?;
    folder.push_link(out, &enclosure, &segment)?;
    if let Some(description) = listing.description_line(file) {
        push!(out.text, "<summary>", &escape::inline(&description), "</summary>\n");
    }
    out.text.push_str("</entry>\n");
    Ok(())
}

/// Atom requires a date, so 1970 stands for one that is suppressed or missing.
fn push_updated(out: &mut String, listing: &Listing<'_>, entry: Option<&Entry>) {
    out.push_str("<updated>");
    date::push_iso(out, entry.filter(|_| listing.view.shows(Column::Modified)).map_or(0, Entry::modified));
    out.push_str("</updated>\n");
}

/// The folder's URL, as markup. Each `rest` below is encoded, and follows the path's last slash.
struct Folder {
    origin: String,
    path: String,
}

impl Folder {
    fn push_id(&self, out: &mut Output<'_>, rest: &str) -> io::Result<()> {
        push!(out.text, "<id>", if self.origin.is_empty() { ID_WITHOUT_ORIGIN } else { "" });
        out.push_server_name(&self.origin)?;
        push!(out.text, &self.path, rest, "</id>\n");
        Ok(())
    }

    fn push_link(&self, out: &mut Output<'_>, attributes: &str, rest: &str) -> io::Result<()> {
        push!(out.text, "<link", attributes, " href=\"");
        out.push_server_name(&self.origin)?;
        push!(out.text, if self.origin.is_empty() { "./" } else { &self.path }, rest, "\"/>\n");
        Ok(())
    }
}
