//! The index page: an XLink extended link, as a table or as a list of names.

mod blanks;
mod icon;
mod layout;
mod list;
mod markup;
mod rows;
mod table;
mod template;

use std::io;

use self::layout::Layout;
use super::{Document, Output};
use crate::view::query::{Format, Presentation};

pub fn write(document: &Document<'_>, out: &mut Output<'_>) -> io::Result<()> {
    let Document { format, listing, frame, .. } = document;
    // Hardened XML parsers refuse any doctype. Under `Accept` it stays, since `pack` stores that answer as HTML.
    let view = listing.view;
    if view.query.presentation == Some(Presentation::Format(Format::Xml))
        || (view.is_static && *format == Format::Xml)
    {
        out.text.push_str(&frame.before_as_xml());
    } else {
        out.text.push_str(&frame.before);
    }
    if view.is_names_only {
        list::write(listing, frame.is_themed, out)?;
    } else {
        table::write(&Layout::new(listing, frame.is_themed, *format == Format::Xml), out)?;
    }
    // As in mod_autoindex, a readme takes the signature's place.
    if !frame.has_readme {
        out.push_server_name(document.signature)?;
    }
    out.text.push_str(&frame.after);
    Ok(())
}
