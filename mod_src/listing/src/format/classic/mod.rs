//! The page of mod_autoindex, byte for byte, for `IndexMarkup classic` and `auto`.
//!
//! Nothing is decoded here: names, descriptions, header and readme keep their bytes, and widths
//! count bytes. `tests/test_classic.py` holds every oddity against mod_autoindex itself.

#[macro_use]
mod bytes;

mod cells;
mod description;
mod frame;
mod list;
mod pre;
mod rows;
mod table;

use std::io;

use super::document::Document;
use super::output::Output;
use crate::settings::Flags;

pub fn write(document: &Document<'_>, output: &mut Output<'_>) -> io::Result<()> {
    let listing = document.listing;
    let mut out = bytes::Buffer::new(output);
    frame::push_start(&mut out.bytes, listing);
    if listing.view.is_names_only {
        list::write(listing, &mut out)?;
    } else if listing.view.has(Flags::HTML_TABLE) {
        table::write(listing, &mut out)?;
    } else {
        pre::write(listing, &mut out)?;
    }
    if listing.raw_inserts.readme.is_none() {
        out.push_server_name(document.signature)?;
    }
    frame::push_end(&mut out.bytes, listing);
    out.flush()
}
