//! The `<ul>` layout: names and nothing else.

use std::io;

use super::{ARCS, MEMBER_LOCATOR, Output, PARENT_LOCATOR, PARENT_TEXT, RESOURCE, own_look};
use crate::escape::{push_href, push_text};
use crate::format::number::push_number;
use crate::model::Listing;

pub fn write(listing: &Listing<'_>, is_themed: bool, output: &mut Output<'_>) -> io::Result<()> {
    let identity = if is_themed { String::new() } else { own_look(listing) };
    output.text.extend(["<ul", &identity, " xlink:type=\"extended\">\n"]);
    if let Some(href) = listing.parent_href() {
        output.text.extend([
            "<li",
            PARENT_LOCATOR,
            href,
            "\"><a href=\"",
            href,
            "\">",
            PARENT_TEXT,
            "</a></li>\n",
        ]);
    }
    let mut href = String::new();
    for entry in &listing.entries {
        let (out, name) = (&mut output.text, listing.name(entry));
        href.clear();
        push_href(&mut href, name);
        out.extend(["<li", MEMBER_LOCATOR, &href, "\" http-equiv=\"url\" rank=\""]);
        push_number(out, entry.rank);
        out.extend(["\"><a href=\"", &href, "\">"]);
        push_text(out, &listing.readable(name));
        out.push_str("</a></li>\n");
        output.end_entry()?;
    }
    // XLink wants these as children of the list, and XHTML allows no child but <li>.
    // Our CSS hides them. A themed page has none of our CSS.
    let hidden = if is_themed { " style=\"display:none\"" } else { "" };
    for attributes in [RESOURCE, ARCS[0], ARCS[1]] {
        output.text.extend(["<li ", attributes, hidden, "></li>"]);
    }
    output.text.push_str("\n</ul>\n");
    Ok(())
}
