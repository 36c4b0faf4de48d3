//! `FILE?thumbnail`, in the real request for that file. It runs after every other handler, where
//! httpd's next step would be to send the file.

use std::fs::File;
use std::os::unix::fs::MetadataExt;
use std::time::Duration;

use autoindex_listing::format::entity_tag;
use autoindex_listing::settings::Settings;
use autoindex_listing::text::escape;
use autoindex_thumbnail::{self as thumbnail, Error};

use crate::access::VirtualHost;
use crate::httpd::{Level, NoTurn, Request, Status, TURNS};
use crate::response::{ErrorResponse, send};
use crate::system::{as_path, give_back_big_blocks, give_back_free_pages};

const PATIENCE: Duration = Duration::from_secs(10);
const RETRY_AFTER_SECONDS: &str = "1";
const MEDIA_TYPES: [&str; 4] = ["image/jpeg", "image/png", "image/gif", "image/webp"];

pub fn is_asked_for(request: &Request<'_>, settings: &Settings) -> bool {
    settings.thumbnails == Some(true)
        && request.asks_plain_file_for("thumbnail")
        && (MEDIA_TYPES.contains(&&*request.media_type()) || thumbnail::is_picture_name(request.file_path()))
        && request.offer_get()
}

pub fn serve(request: &Request<'_>, settings: &Settings) -> Result<(), ErrorResponse> {
    if let Some(filter) = VirtualHost::of(request).filter_that_may_change(request) {
        let cause = format!("the output filter {filter} may change it");
        return Err(refuse(request, Level::Error, Status::FORBIDDEN, &cause));
    }
    // The core's handler fails in the same way, and has the usual status and log line for it.
    let declined = |_| ErrorResponse::Status(Status::DECLINED);
    let file = File::open(as_path(request.file_path())).map_err(declined)?;
    let facts = file.metadata().map_err(declined)?;
    request.discard_body().map_err(ErrorResponse::Status)?;

    let version = (thumbnail::EDITION, facts.len(), facts.mtime(), facts.mtime_nsec());
    let tag = entity_tag(&format!("thumbnail {version:?}"));
    send::derived(request, settings, thumbnail::MEDIA_TYPE, &tag, facts.mtime(), || make(request, &file))
}

/// Makes the thumbnail, once the limit on concurrent decodes allows. The turn ends before the bytes are sent,
/// so that a slow client delays no other decode.
fn make(request: &Request<'_>, file: &File) -> Result<Vec<u8>, ErrorResponse> {
    let _turn = request.wait_for_turn(PATIENCE).map_err(|refusal| {
        let (level, cause) = match refusal {
            NoTurn::ClientHasGone => (Level::Debug, "the client has closed the connection".into()),
            NoTurn::QueueIsFull { slots } => (Level::Info, format!("the server is busy with {slots} others")),
            NoTurn::TimedOut => (Level::Warning, format!("the server is busy with {TURNS} others")),
        };
        refuse(request, level, Status::SERVICE_UNAVAILABLE, &cause)
    })?;
    give_back_big_blocks();
    let made = thumbnail::make(file);
    give_back_free_pages();
    made.map_err(|error| {
        let (level, status) = match error {
            Error::Io(_) => (Level::Error, Status::INTERNAL_SERVER_ERROR),
            Error::OutOfMemory => (Level::Error, Status::SERVICE_UNAVAILABLE),
            _ => (Level::Info, Status::UNPROCESSABLE),
        };
        refuse(request, level, status, &error.to_string())
    })
}

fn refuse(request: &Request<'_>, level: Level, status: Status, cause: &str) -> ErrorResponse {
    request.log(level, None, &[b"No thumbnail of ", request.file_path(), b": ", cause.as_bytes()].concat());
    let mut html = String::from("This file has no thumbnail: ");
    escape::push_text(&mut html, cause);
    request.explain_error(&html);
    if status == Status::SERVICE_UNAVAILABLE {
        request.set_error_header(c"Retry-After", RETRY_AFTER_SECONDS);
    }
    // httpd's own page for this status leaves the explanation out, and blames the request.
    if status == Status::UNPROCESSABLE {
        request.set_error_page(
            status,
            &format!("<!DOCTYPE html>\n<title>No thumbnail</title>\n<p>{html}</p>\n"),
        );
    }
    ErrorResponse::Status(status)
}
