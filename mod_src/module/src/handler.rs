//! The content handler: decides what a request for a folder gets.

use autoindex_listing::accept::{self, Offer};
use autoindex_listing::format::{Document, Format, explorer};
use autoindex_listing::html::{self, Frame};
use autoindex_listing::query::{self, Presentation, Query};
use autoindex_listing::scan::Scanner;
use autoindex_listing::settings::Flags;
use autoindex_listing::view::View;
use autoindex_listing::{assets, text};

use crate::failure::Failure;
use crate::httpd::{Request, Status};
use crate::stat_memo::StatMemo;
use crate::{caching, collect, faults, inserts, respond};

pub fn handle(request: &Request<'_>) -> Status {
    if !request.is_for_folder_handler() || !request.offer_get() {
        return Status::DECLINED;
    }
    serve(request).map_or_else(|failure| failure.report(request), |()| Status::HANDLED)
}

fn serve(request: &Request<'_>) -> Result<(), Failure> {
    if !request.allows_indexes() {
        return Err(Failure::IndexesOff);
    }
    request.discard_body().map_err(Failure::Status)?;
    request.end_file_path_with_slash();
    faults::reach("handler", Some(request.query()));

    let settings = request.settings().ok_or(Failure::Status(Status::INTERNAL_SERVER_ERROR))?;
    let ignores_client = settings.options.flags.contains(Flags::IGNORE_CLIENT);
    if let Some(name) = query::parameter(request.query(), "asset") {
        return respond::asset(request, assets::named(name).ok_or(Failure::UnknownAsset)?);
    }
    let view =
        View::new(settings, if ignores_client { Query::default() } else { Query::parse(request.query())? });
    let scanner = Scanner::open(collect::as_path(request.file_path())).map_err(Failure::CannotOpen)?;
    if view.query.presentation == Some(Presentation::Explorer) {
        return respond::explorer(request, &explorer::page(&view, request.url_path()));
    }
    let memo = StatMemo::new(request.file_path());
    request.with_stat_memo(&memo, || serve_listing(request, &view, scanner, &memo))
}

fn serve_listing(
    request: &Request<'_>,
    view: &View<'_>,
    scanner: Scanner,
    memo: &StatMemo<'_>,
) -> Result<(), Failure> {
    let offer = accept::choose(
        view.query.presentation,
        request.header(c"Accept").unwrap_or_default(),
        view.has_xslt(),
    );
    let mut provenance = caching::Provenance::of(request);
    let listing = collect::collect(request, view, scanner, offer.format, memo, &mut provenance)?;
    let (frame, signature) = match offer.format.is_page() {
        true => (inserts::frame(request, view, &mut provenance), signature(request, view)),
        false => (Frame::default(), String::new()),
    };
    let origin = text::readable(view.decode(request.origin()));
    let document = Document {
        format: offer.format,
        listing: &listing,
        frame: &frame,
        signature: &signature,
        origin: &origin,
    };
    respond::listing(request, &document, &content_type(view, offer), &provenance)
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
        // JSON has no charset parameter, and the index format is ASCII.
        (Format::Json | Format::HttpIndex, _) => offer.media_type.into(),
        _ => format!("{};charset=UTF-8", offer.media_type),
    }
}
