//! Sends a listing, the explorer, an asset or a thumbnail. HEAD takes the same path as GET, so that filters
//! give it the same headers; the last filter drops the body.

use autoindex_decisions::caching::Answer;
use autoindex_listing::format::{Document, Format, entity_tag};
use autoindex_listing::html::assets::Asset;
use autoindex_listing::negotiation::links;
use autoindex_listing::settings::{Flags, Settings};
use autoindex_listing::view::query;

use super::content::Content;
use super::policy::{self, Policy};
use super::validation::{self, Body};
use super::{ErrorResponse, compression};
use crate::access::VirtualHost;
use crate::httpd::{Request, Status};
use crate::system::injected_faults;

/// A stand-in body for a 304, long enough for mod_deflate to act on it.
const WORTH_COMPRESSING: [u8; 128] = [b' '; 128];

/// Sends a listing, or a 304. `newest` is the latest modification time of its folder, entries and inserts.
pub fn listing(
    request: &Request<'_>,
    document: &Document<'_>,
    content_type: &str,
    newest: i64,
) -> Result<(), ErrorResponse> {
    let view = document.listing.view;
    request.set_content_type(content_type);
    let is_gzipped = compression::may_take_over(request);
    let summary = document.summarize(content_type).map_err(ErrorResponse::CannotSend)?;
    let links = links(document.listing, document.format);
    if !links.is_empty() {
        request.extend_header(c"Link", links.as_bytes());
    }

    let is_html = [Format::Html, Format::Classic].contains(&document.format);
    let answer = if is_html { Answer::Page } else { Answer::Variant };
    Policy::of(request, view.settings, answer).varying_by([&b"Accept"[..]]).apply(request);

    let modified = view.has(Flags::TRACK_MODIFIED).then_some(newest);
    if !VirtualHost::of(request).unknown_filters(request, &request.media_type()).is_empty() {
        // Our tag is not that of the filtered body, and a 304 would slip past a filter that refuses the page.
        modified.inspect(|&modified| validation::set_last_modified(request, modified));
    } else if validation::validate(request, &summary.tag, modified)? == Body::NotNeeded {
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

pub fn explorer(request: &Request<'_>, settings: &Settings, page: &str) -> Result<(), ErrorResponse> {
    Policy::of(request, settings, Answer::Variant).apply(request);
    send_text(request, page, Format::Html.media_type())
}

pub fn asset(
    request: &Request<'_>,
    settings: &Settings,
    asset: &Asset,
    query: &[u8],
) -> Result<(), ErrorResponse> {
    let is_pinned = query::parameter(query, "v") == Some(asset.version().as_bytes());
    Policy::of(request, settings, Answer::Asset { is_pinned }).apply(request);
    send_text(request, &asset.body_at_folder_url(), asset.media_type())
}

/// Sends something made from the request's file, such as its thumbnail. `make` runs only if the client's copy
/// is not current. It runs for HEAD too, which states the length.
pub fn derived(
    request: &Request<'_>,
    settings: &Settings,
    content_type: &str,
    tag: &str,
    modified: i64,
    make: impl FnOnce() -> Result<Vec<u8>, ErrorResponse>,
) -> Result<(), ErrorResponse> {
    let file = request.dry_run_plain_file();
    let body = match validation::validate(request, tag, Some(modified))? {
        Body::Needed => Some(make()?),
        Body::NotNeeded => None,
    };
    let answer = Answer::Derived { file: policy::cache_control(&file) };
    Policy::of(request, settings, answer).varying_by(file.response_headers(c"Vary")).apply(request);
    // mod_negotiation's headers would claim that the body is the file that it chose.
    request.unset_header(c"Content-Location");
    request.unset_header(c"TCN");
    request.set_content_type(content_type);
    match body {
        Some(body) => send_whole(request, &body),
        None => not_modified(request, u64::MAX),
    }
}

fn send_text(request: &Request<'_>, text: &str, media_type: &str) -> Result<(), ErrorResponse> {
    request.set_content_type(&format!("{media_type};charset=UTF-8"));
    match validation::validate(request, &entity_tag(text), None)? {
        Body::Needed => send_whole(request, text.as_bytes()),
        Body::NotNeeded => not_modified(request, text.len() as u64),
    }
}

fn send_whole(request: &Request<'_>, body: &[u8]) -> Result<(), ErrorResponse> {
    request.set_content_length(body.len() as u64);
    request.body()(body).map_err(ErrorResponse::CannotSend)
}

/// A 304 must have the `ETag` and `Vary` of its 200, or caches lose track of their copy. Filters
/// such as mod_deflate change both, but only if they see a body, which httpd then drops.
fn not_modified(request: &Request<'_>, length: u64) -> Result<(), ErrorResponse> {
    request.set_status(Status::NOT_MODIFIED);
    // Else mod_filter runs nothing for a status other than 200.
    request.set_variable(c"filter-errordocs");
    let stand_in = &WORTH_COMPRESSING[..length.min(WORTH_COMPRESSING.len() as u64) as usize];
    request.body()(stand_in).map_err(ErrorResponse::CannotSend)
}
