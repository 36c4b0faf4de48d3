//! Answers a request for a folder.

use autoindex_listing::format::{Document, Format, Traits, explorer};
use autoindex_listing::html::{self, Frame, Page, assets};
use autoindex_listing::model::scan::Scanner;
use autoindex_listing::negotiation::accept::{self, Offer};
use autoindex_listing::settings::{Feature, Flags, Settings};
use autoindex_listing::view::View;
use autoindex_listing::view::query::{self, Presentation, Query};
use autoindex_listing::{negotiation, text};

use super::{asset_links, formats};
use crate::access::Subrequests;
use crate::collect::collect;
use crate::httpd::{Request, Status};
use crate::inserts::Inserts;
use crate::response::{ErrorResponse, send};
use crate::system::{as_path, injected_faults};

pub fn serve(request: &Request<'_>, settings: Option<&Settings>) -> Result<(), ErrorResponse> {
    if !request.allows_indexes() {
        return Err(ErrorResponse::IndexesOff);
    }
    request.discard_body().map_err(ErrorResponse::Status)?;
    request.end_file_path_with_slash();
    injected_faults::reach("handler", Some(request.query()));

    let settings = settings.ok_or(ErrorResponse::Status(Status::INTERNAL_SERVER_ERROR))?;
    if let Some(query) = asset_links::asset_query(request) {
        let asset = query::parameter(query, "asset").and_then(assets::named);
        return send::asset(request, settings, asset.ok_or(ErrorResponse::UnknownAsset)?, query);
    }

    let raw_query = if settings.options.flags.contains(Flags::IGNORE_CLIENT) { b"" } else { request.query() };
    let query = Query::parse(raw_query)?;
    // A page that includes the listing has the client's `Accept`, which was not meant for the listing.
    let accept = request.header(c"Accept").filter(|_| request.parent().is_none()).unwrap_or_default();
    let can_ask_for_assets = asset_links::would_arrive(request);
    let scanner = Scanner::open(as_path(request.file_path())).map_err(ErrorResponse::of_opening)?;
    let subrequests = Subrequests::new(request, settings);
    let inserts = Inserts::new(request, &subrequests, settings);

    let has_formats = formats::are_allowed(request, settings, &query, accept);
    let is_explorer = query.presentation == Some(Presentation::Explorer)
        && settings.features.setting(Feature::EXPLORER) != Some(false)
        && (can_ask_for_assets || settings.has_assets_url());
    let is_classic = !is_explorer
        && negotiation::gets_classic(settings, &query, has_formats, accept, || inserts.has_html_header());
    let view = if is_classic { View::classic(settings, raw_query)? } else { View::new(settings, query) };
    let mut view = view.with_formats(has_formats);
    (view.origin, view.can_ask_for_assets) = (request.origin(), can_ask_for_assets);

    if is_explorer {
        let frame = inserts.frame(&view, Page::Explorer { url_path: request.url_path() });
        check_faults(&subrequests)?;
        return send::explorer(request, settings, &explorer::page_in(&view, &frame));
    }

    let offer = match is_classic {
        true => Offer { format: Format::Classic, media_type: Format::Classic.media_type() },
        false => negotiation::offer(&view, accept),
    };
    let accepts_any_index = offer.media_type != Format::Html.media_type() && !accept::admits_html(accept);
    let (mut listing, newest) =
        collect(request, &subrequests, &view, scanner, offer.format, accepts_any_index)?;
    let (frame, signature) = match offer.format {
        Format::Classic => {
            listing.raw_inserts = inserts.raw();
            (Frame::default(), view.decode(request.signature()))
        }
        format if format.is_page() => {
            (inserts.frame(&view, Page::Listing { url_path: request.url_path() }), signature(request, &view))
        }
        _ => (Frame::default(), String::new()),
    };
    check_faults(&subrequests)?;

    let origin = text::readable(view.decode(request.origin()));
    let document = Document {
        format: offer.format,
        listing: &listing,
        frame: &frame,
        signature: &signature,
        origin: &origin,
    };
    send::listing(request, &document, &content_type(&view, offer), newest.max(inserts.newest()))
}

fn check_faults(subrequests: &Subrequests<'_>) -> Result<(), ErrorResponse> {
    subrequests.take_fault().map_or(Ok(()), |fault| Err(ErrorResponse::CannotRead(fault)))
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
