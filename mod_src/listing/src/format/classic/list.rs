//! The `<ul>` layout.

use std::io;

use super::bytes::Buffer;
use super::rows::Rows;
use crate::model::Listing;

pub fn write(listing: &Listing<'_>, buffer: &mut Buffer<'_, '_>) -> io::Result<()> {
    put!(buffer.bytes, "<ul>");
    for row in Rows::new(listing).iter() {
        let out = &mut buffer.bytes;
        put!(out, "<li>");
        row.open_link(out);
        out.push(b' ');
        row.push_text(out, row.text.len());
        put!(out, "</a></li>\n");
        buffer.end_entry()?;
    }
    put!(buffer.bytes, "</ul>\n");
    Ok(())
}
