//! The values of the `Link` header.

use crate::format::Format;
use crate::model::Listing;
use crate::view::query::{Presentation, Query};

/// To the parent, and to the same selection of entries in each other format.
pub fn links(listing: &Listing<'_>, current: Format) -> impl Iterator<Item = String> {
    let view = listing.view;
    let others =
        Format::ALL.iter().copied().filter(move |&format| format != current && view.answers_queries());
    let alternates = others.map(|format| {
        let presentation = match format {
            Format::Html if view.is_names_only => Presentation::Names,
            Format::Html => Presentation::Table,
            other => Presentation::Format(other),
        };
        let query = Query { presentation: Some(presentation), ..view.query.clone() };
        format!("<?{}>; rel=\"alternate\"; type=\"{}\"", query.encode(), format.media_type())
    });
    listing.parent_href().map(|href| format!("<{href}>; rel=\"up\"")).into_iter().chain(alternates)
}
