//! The value of the `Link` header.

use crate::format::Format;
use crate::model::Listing;
use crate::view::query::{Presentation, Query};

/// Each link repeats the query, and nginx answers 502 if all headers together pass 4 KB.
const MAX_ALTERNATES_BYTES: usize = 1024;

/// To the parent, to the folder's own URL from a page with a query, and to the same selection of entries in
/// each other format, unless those are too long.
pub fn links(listing: &Listing<'_>, current: Format) -> String {
    let view = listing.view;
    // Both markups of the page have the same URL.
    let current = if current == Format::Classic { Format::Html } else { current };
    let is_other = |format: &Format| {
        ![current, Format::Classic].contains(format) && view.has_formats && view.answers_queries()
    };
    let others = Format::ALL.iter().copied().filter(is_other);
    let alternates = others.map(|format| {
        let presentation = match format {
            Format::Html if view.is_names_only => Presentation::Names,
            Format::Html => Presentation::Table,
            other => Presentation::Format(other),
        };
        let query = Query { presentation: Some(presentation), ..view.query.clone() };
        ["<?", &query.encode(), ">; rel=\"alternate\"; type=\"", format.media_type(), "\""].concat()
    });
    let mut alternates: Vec<_> = alternates.collect();
    if alternates.iter().map(String::len).sum::<usize>() > MAX_ALTERNATES_BYTES {
        alternates.clear();
    }
    let up = listing.parent_href().map(|href| format!("<{href}>; rel=\"up\""));
    // Where assets cannot be asked for, the client's URL without its query leads elsewhere.
    let is_duplicate = current.is_page() && view.query != Query::default();
    let has_canonical = is_duplicate && view.can_ask_for_assets && listing.url_path.ends_with(b"/");
    let canonical = has_canonical.then(|| "<./>; rel=\"canonical\"".into());
    Vec::from_iter(up.into_iter().chain(canonical).chain(alternates)).join(", ")
}
