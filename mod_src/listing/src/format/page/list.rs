//! The `<ul>` layout: names and nothing else.

use std::io;

use super::markup::{
    LinkBuffer, MEMBER_LOCATOR, OWN_PAGE, PARENT_LOCATOR, PARENT_TEXT, RESOURCE, arcs, own_look, themed_look,
};
use crate::format::Output;
use crate::format::number::push_number;
use crate::model::Listing;

pub fn write(listing: &Listing<'_>, is_themed: bool, output: &mut Output<'_>) -> io::Result<()> {
    let identity = if is_themed { themed_look(listing) } else { own_look(listing) };
    push!(output.text, "<ul", &identity, " xlink:type=\"extended\">\n");
    if let Some(href) = listing.parent_href() {
        push!(
            output.text,
            "<li",
            PARENT_LOCATOR,
            href,
            "\"><a href=\"",
            href,
            "\">",
            PARENT_TEXT,
            "</a></li>\n",
        );
    }
    let mut links = LinkBuffer::default();
    for entry in &listing.entries {
        let (out, link) = (&mut output.text, links.link(listing, entry));
        push!(
            out,
            "<li",
            MEMBER_LOCATOR,
            link.href,
            "\"",
            if entry.has_own_page { OWN_PAGE } else { "" },
            " http-equiv=\"url\" rank=\""
        );
        push_number(out, entry.rank);
        out.push_str("\">");
        link.push(out);
        out.push_str("</li>\n");
        output.end_entry()?;
    }
    // XLink wants these as children of the list, and XHTML allows no child but <li>.
    // Our CSS hides them. A themed page has none of our CSS.
    let hidden = if is_themed { " style=\"display:none\"" } else { "" };
    for attributes in [RESOURCE].iter().chain(arcs(listing)) {
        push!(output.text, "<li ", attributes, hidden, "></li>");
    }
    output.text.push_str("\n</ul>\n");
    Ok(())
}
