//! What stands before and after the entries.

use super::bytes::{Escaper, void_tag_end};
use crate::model::{Listing, RawInsert};
use crate::settings::Flags;

const HTML_START: &str = "<!DOCTYPE HTML PUBLIC \"-//W3C//DTD HTML 4.01//EN\" \
                          \"http://www.w3.org/TR/html4/strict.dtd\">\n<html>\n";
const XHTML_START: &str = "<!DOCTYPE html PUBLIC \"-//W3C//DTD XHTML 1.0 Transitional//EN\"\n\
                           \"http://www.w3.org/TR/xhtml1/DTD/xhtml1-transitional.dtd\">\n\
                           <html xmlns=\"http://www.w3.org/1999/xhtml\">\n";
/// mod_autoindex takes a text file in blocks of this size. That shows only after a NUL.
const TEXT_BLOCK_BYTES: usize = 8192;

pub fn push_start(out: &mut Vec<u8>, listing: &Listing<'_>) {
    let (view, settings) = (listing.view, listing.view.settings);
    let header = listing.raw_inserts.header.as_ref();
    let title = title(listing);
    if !stands_alone(listing, header) {
        put!(out, if view.has(Flags::XHTML) { XHTML_START } else { HTML_START });
        put!(out, " <head>\n");
        if let Some(charset) = settings.options.charset.as_deref().filter(|charset| !charset.is_empty()) {
            put!(out, "  <meta http-equiv=\"Content-Type\" content=\"text/html; charset=", charset, "\"");
            put!(out, void_tag_end(view), "\n");
        }
        put!(out, "  <title>", &title, "</title>\n");
        if let Some(url) = &settings.style_sheet {
            put!(out, "  <link rel=\"stylesheet\" href=\"", url, "\" type=\"text/css\"");
            put!(out, void_tag_end(view), "\n");
        }
        put!(out, settings.head_insert.as_deref().unwrap_or_default(), " </head>\n <body>\n");
    }
    match header {
        Some(header) => push_insert(out, header),
        None if settings.style_sheet.is_some() => put!(out, "  <h1 id=\"indextitle\">", &title, "</h1>\n"),
        None => put!(out, "<h1>", &title, "</h1>\n"),
    }
}

pub fn push_end(out: &mut Vec<u8>, listing: &Listing<'_>) {
    let readme = listing.raw_inserts.readme.as_ref();
    if let Some(readme) = readme {
        push_insert(out, readme);
    }
    if !stands_alone(listing, readme) {
        put!(out, "</body></html>\n");
    }
}

/// Whether the file brings its own end of the page.
fn stands_alone(listing: &Listing<'_>, insert: Option<&RawInsert>) -> bool {
    listing.view.has(Flags::SUPPRESS_HTML_PREAMBLE) && insert.is_some_and(|insert| insert.is_html)
}

fn title(listing: &Listing<'_>) -> Vec<u8> {
    let path = listing.url_path;
    let length = path.iter().rposition(|&byte| byte != b'/').map_or(path.len().min(1), |last| last + 1);
    let mut title = b"Index of ".to_vec();
    Escaper::new(listing.view).push_text(&mut title, &path[..length]);
    title
}

fn push_insert(out: &mut Vec<u8>, insert: &RawInsert) {
    if insert.is_html {
        return put!(out, &insert.bytes);
    }
    put!(out, "<pre>\n");
    for block in insert.bytes.chunks(TEXT_BLOCK_BYTES) {
        // A NUL hides what follows, up to the next byte that is escaped.
        let mut is_hidden = false;
        for &byte in block {
            is_hidden = byte == 0 || (is_hidden && !matches!(byte, b'&' | b'<' | b'>'));
            match byte {
                _ if is_hidden => {}
                b'&' => put!(out, "&amp;"),
                b'<' => put!(out, "&lt;"),
                b'>' => put!(out, "&gt;"),
                _ => out.push(byte),
            }
        }
    }
    put!(out, "</pre>\n");
}
