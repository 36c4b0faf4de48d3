//! The `<ul>` layout.

use std::io;

use super::rows::Rows;
use crate::format::Output;
use crate::model::Listing;

pub fn write(listing: &Listing<'_>, output: &mut Output<'_>) -> io::Result<()> {
    put!(output.bytes(), "<ul>");
    for row in Rows::new(listing).iter() {
        let out = output.bytes();
        put!(out, "<li>");
        row.open_link(out);
        out.push(b' ');
        row.push_text(out, row.text.len());
        put!(out, "</a></li>\n");
        output.end_entry()?;
    }
    put!(output.bytes(), "</ul>\n");
    Ok(())
}
