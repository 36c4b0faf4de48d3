//! Decides what a request for a folder gets.

use autoindex_listing::format::{Document, Format, Traits, explorer};
use autoindex_listing::html::{self, Frame, assets};
use autoindex_listing::model::scan::Scanner;
use autoindex_listing::negotiation::accept::{self, Offer};
use autoindex_listing::settings::{Flags, Settings};
use autoindex_listing::text;
use autoindex_listing::view::View;
use autoindex_listing::view::query::{self, Presentation, Query};

use crate::access::{Provenance, StatMemo};
use crate::httpd::{Request, Status};
use crate::response::{ErrorResponse, send};
use crate::system::{as_path, injected_faults};
use crate::{collect, inserts};

pub fn serve(request: &Request<'_>, settings: Option<&Settings>) -> Result<(), ErrorResponse> {
    if !request.allows_indexes() {
        return Err(ErrorResponse::IndexesOff);
    }
    request.discard_body().map_err(ErrorResponse::Status)?;
    request.end_file_path_with_slash();
    injected_faults::reach("handler", Some(request.query()));

    let settings = settings.ok_or(ErrorResponse::Status(Status::INTERNAL_SERVER_ERROR))?;
    let ignores_client = settings.options.flags.contains(Flags::IGNORE_CLIENT);
    if let Some(name) = query::parameter(request.query(), "asset") {
        return send::asset(request, assets::named(name).ok_or(ErrorResponse::UnknownAsset)?);
    }
    let view =
        View::new(settings, if ignores_client { Query::default() } else { Query::parse(request.query())? });
    let scanner = Scanner::open(as_path(request.file_path())).map_err(ErrorResponse::CannotOpen)?;
    if view.query.presentation == Some(Presentation::Explorer) {
        return send::explorer(request, &explorer::page(&view, request.url_path()));
    }
    let memo = StatMemo::new(request.file_path());
    request.with_stat_source(&memo, || serve_listing(request, &view, scanner, &memo))
}

fn serve_listing(
    request: &Request<'_>,
    view: &View<'_>,
    scanner: Scanner,
    memo: &StatMemo<'_>,
) -> Result<(), ErrorResponse> {
    let offer = accept::choose(
        view.query.presentation,
        request.header(c"Accept").unwrap_or_default(),
        view.has_xslt(),
    );
    let (listing, of_entries) = collect::collect(request, view, scanner, offer.format, memo)?;
    let ((frame, of_frame), signature) = match offer.format.is_page() {
        true => (inserts::frame(request, view), signature(request, view)),
        false => ((Frame::default(), Provenance::NONE), String::new()),
    };
    let origin = text::readable(view.decode(request.origin()));
    let document = Document {
        format: offer.format,
        listing: &listing,
        frame: &frame,
        signature: &signature,
        origin: &origin,
    };
    send::listing(request, &document, &content_type(view, offer), &of_entries.and(of_frame))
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
        (Format::Html, Some(configured)) => format!("{};charset=UTF-8", view.decode(configured)),
        _ if offer.format.has(Traits::CHARSET) => format!("{};charset=UTF-8", offer.media_type),
        _ => offer.media_type.into(),
    }
}
