//! D. J. Bernstein's Easily Parsed LIST Format.

use std::io;

use xxhash_rust::xxh3::xxh3_128;

use super::number::push_number;
use super::{Document, Output};
use crate::settings::Column;
use crate::text::escape;

pub fn write(document: &Document<'_>, output: &mut Output<'_>) -> io::Result<()> {
    let listing = document.listing;
    let view = listing.view;
    for entry in &listing.entries {
        let mut facts = String::new();
        if entry.is_retrievable {
            facts.push_str(if entry.is_folder { "/," } else { "r," });
        }
        if let Some(size) = entry.size().filter(|_| entry.is_retrievable && view.shows(Column::Size)) {
            facts.push('s');
            push_number(&mut facts, size);
            facts.push(',');
        }
        if view.shows(Column::Modified) {
            facts.push('m');
            push_number(&mut facts, entry.modified());
            facts.push(',');
        }

        let name = listing.bare_name(entry);
        // Made only of what is shown, so it gives nothing away and is the same on every mirror.
        let identity = xxh3_128(&[listing.url_path, name, b"\0", facts.as_bytes()].concat());
        let readable = listing.readable(name);
        if readable.as_bytes() != name {
            push!(facts, "x", &escape::url_path(name).replace(',', "%2C"), ",");
        }
        push!(output.text, "+i", &format!("{identity:032x},"), &facts, "\t", &readable, "\r\n");
        output.end_entry()?;
    }
    Ok(())
}
