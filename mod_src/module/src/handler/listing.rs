//! Decides what a request for a folder gets.

use autoindex_listing::format::{Document, Format, Traits, explorer};
use autoindex_listing::html::{self, Frame, Page, assets};
use autoindex_listing::negotiation::accept::{self, Offer};
use autoindex_listing::settings::{Flags, Settings};
use autoindex_listing::view::View;
use autoindex_listing::view::query::{self, Query};
use autoindex_listing::{negotiation, text};

use super::{asset_links, formats};
use crate::access::Site;
use crate::collect;
use crate::httpd::{Request, Status};
use crate::inserts::Inserts;
use crate::response::{ErrorResponse, send};
use crate::system::{FolderReader, injected_faults};

pub fn serve(request: &Request<'_>, settings: Option<&Settings>) -> Result<(), ErrorResponse> {
    if !request.allows_indexes() {
        return Err(ErrorResponse::IndexesOff);
    }
    request.discard_body().map_err(ErrorResponse::Status)?;
    request.end_file_path_with_slash();
    injected_faults::reach("handler", Some(request.query()));

    let settings = settings.ok_or(ErrorResponse::Status(Status::INTERNAL_SERVER_ERROR))?;
    let ignores_client = settings.options.flags.contains(Flags::IGNORE_CLIENT);
    if let Some(query) = asset_links::asset_query(request) {
        let asset = query::parameter(query, "asset").and_then(assets::named);
        return send::asset(request, settings, asset.ok_or(ErrorResponse::UnknownAsset)?, query);
    }
    let query = if ignores_client { b"" } else { request.query() };
    let mut view = View::new(settings, Query::parse(query)?);
    view.origin = request.origin();
    view.can_ask_for_assets = asset_links::would_arrive(request);
    let reader = FolderReader::open(request.file_path()).map_err(ErrorResponse::of_opening)?;
    let site = Site::survey(request, settings.access_shortcuts != Some(false));
    let inserts = Inserts::new(request, &site, settings);
    let has_formats = formats::are_allowed(request, &view, accept_header(request));
    view = view.with_formats(has_formats);
    if view.is_explorer() {
        let frame = inserts.frame(&view, Page::Explorer { url_path: request.url_path() });
        check_faults(&site)?;
        return send::explorer(request, settings, &explorer::page_in(&view, &frame));
    }
    if negotiation::gets_classic(&view, accept_header(request), || inserts.has_html_header()) {
        let can_ask_for_assets = view.can_ask_for_assets;
        view = View::classic(settings, query)?.with_formats(has_formats);
        view.can_ask_for_assets = can_ask_for_assets;
    }
    site.sharing_stats(|| serve_listing(request, &site, &view, reader, inserts))
}

/// What a page that includes the listing may be typed as is no wish for the listing.
fn accept_header<'r>(request: &Request<'r>) -> &'r [u8] {
    request.header(c"Accept").filter(|_| request.parent().is_none()).unwrap_or_default()
}

fn serve_listing<'r>(
    request: &Request<'r>,
    site: &'r Site<'r>,
    view: &'r View<'r>,
    reader: FolderReader,
    inserts: Inserts<'_>,
) -> Result<(), ErrorResponse> {
    let accept = accept_header(request);
    let offer = negotiation::offer(view, accept);
    let accepts_any_index = offer.media_type != Format::Html.media_type() && !accept::admits_html(accept);
    let (mut listing, newest) =
        collect::collect(request, site, view, reader, offer.format, accepts_any_index)?;
    let (frame, signature) = if view.is_classic {
        listing.raw_inserts = inserts.raw();
        (Frame::default(), view.decode(request.signature()))
    } else if offer.format.is_page() {
        (inserts.frame(view, Page::Listing { url_path: request.url_path() }), signature(request, view))
    } else {
        (Frame::default(), String::new())
    };
    check_faults(site)?;
    let origin = text::readable(view.decode(request.origin()));
    let document = Document {
        format: offer.format,
        listing: &listing,
        frame: &frame,
        signature: &signature,
        origin: &origin,
    };
    send::listing(request, &document, &content_type(view, offer), newest.max(inserts.newest()))
}

fn check_faults(site: &Site<'_>) -> Result<(), ErrorResponse> {
    site.take_fault().map_or(Ok(()), |fault| Err(ErrorResponse::CannotRead(fault)))
}

fn signature(request: &Request<'_>, view: &View<'_>) -> String {
    match request.signature() {
        b"" => String::new(),
        signature => html::signature_to_xml(view.decode(signature)),
    }
}

fn content_type(view: &View<'_>, offer: Offer) -> String {
    let configured =
        view.settings.options.content_type.as_deref().filter(|configured| !configured.is_empty());
    match (offer.format, configured) {
        (Format::Classic, _) => negotiation::classic_content_type(view),
        (Format::Html, Some(configured)) => format!("{};charset=UTF-8", view.decode(configured)),
        _ if offer.format.has(Traits::CHARSET) => format!("{};charset=UTF-8", offer.media_type),
        _ => offer.media_type.into(),
    }
}
