//! Sends a listing, the explorer or an asset. HEAD takes the same path as GET, so that filters
//! give it the same headers; the last filter drops the body.

use autoindex_listing::format::validator::EntityTag;
use autoindex_listing::format::{Document, Format};
use autoindex_listing::html::assets::Asset;
use autoindex_listing::negotiation::links;
use autoindex_listing::settings::Flags;
use autoindex_listing::view::query;

use super::content::Content;
use super::policy::Policy;
use super::validation::{self, Body};
use super::{ErrorResponse, compression};
use crate::access::Provenance;
use crate::httpd::{Request, Status};
use crate::system::injected_faults;

pub fn listing(
    request: &Request<'_>,
    document: &Document<'_>,
    content_type: &str,
    mut provenance: Provenance,
) -> Result<(), ErrorResponse> {
    request.set_content_type(content_type);
    let is_gzipped = compression::may_take_over(request);
    let summary = document.summarize(content_type).map_err(ErrorResponse::CannotSend)?;
    links(document.listing, document.format).for_each(|link| request.extend_header(c"Link", link.as_bytes()));
    provenance.varies_by.insert(0, b"Accept".to_vec());
    Policy {
        is_private: provenance.depends_on_visitor,
        varies_by: provenance.varies_by,
        ..Policy::ALWAYS_ASK
    }
    .apply(request);
    let modified = document.listing.view.has(Flags::TRACK_MODIFIED).then_some(provenance.newest);
    if validation::validate(request, &summary.tag, modified)? == Body::NotNeeded {
        return not_modified(request, summary.length);
    }
    let content = Content::new(document, summary, is_gzipped).map_err(ErrorResponse::CannotSend)?;
    if is_gzipped {
        compression::announce(request);
    }
    content.length().inspect(|&length| request.set_content_length(length));
    let mut body = request.body();
    let mut sink =
        |piece: &[u8]| body(piece).inspect(|()| injected_faults::reach("body", Some(request.query())));
    content.send(&mut sink).map_err(ErrorResponse::CannotSend)
}

pub fn explorer(request: &Request<'_>, page: &str) -> Result<(), ErrorResponse> {
    Policy::ALWAYS_ASK.apply(request);
    send_text(request, page, Format::Html.media_type())
}

pub fn asset(request: &Request<'_>, asset: &Asset, query: &[u8]) -> Result<(), ErrorResponse> {
    let is_pinned = query::parameter(query, "v") == Some(asset.version().as_bytes());
    let for_good = Policy { default: "max-age=31536000, immutable", ..Policy::ALWAYS_ASK };
    if is_pinned { for_good } else { Policy::ALWAYS_ASK }.apply(request);
    send_text(request, asset.body, asset.media_type())
}

fn send_text(request: &Request<'_>, text: &str, media_type: &str) -> Result<(), ErrorResponse> {
    request.set_content_type(&format!("{media_type};charset=UTF-8"));
    if validation::validate(request, &EntityTag::of(text), None)? == Body::NotNeeded {
        return not_modified(request, text.len() as u64);
    }
    request.set_content_length(text.len() as u64);
    request.body()(text.as_bytes()).map_err(ErrorResponse::CannotSend)
}

/// A 304 must have the `ETag` and `Vary` of its 200, or caches lose track of their copy. Filters
/// such as mod_deflate change both, but only if they see a body, which httpd then drops.
fn not_modified(request: &Request<'_>, length: u64) -> Result<(), ErrorResponse> {
    const WORTH_COMPRESSING: [u8; 128] = [b' '; 128];
    request.set_status(Status::NOT_MODIFIED);
    // Else mod_filter runs nothing for a status other than 200.
    request.set_variable(c"filter-errordocs");
    let stand_in = &WORTH_COMPRESSING[..WORTH_COMPRESSING.len().min(length as usize)];
    request.body()(stand_in).map_err(ErrorResponse::CannotSend)
}
