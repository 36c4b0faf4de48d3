//! Validators and conditional requests.

use autoindex_listing::format::validator::EntityTag;
use autoindex_listing::text::date;

use super::ErrorResponse;
use crate::httpd::{Request, Status, parse_http_date};

#[derive(PartialEq, Eq)]
pub enum Body {
    Needed,
    NotNeeded,
}

/// Sets the validators, and checks the request's conditions. One that does not hold fails with 412.
pub fn validate(
    request: &Request<'_>,
    tag: &EntityTag,
    modified: Option<i64>,
) -> Result<Body, ErrorResponse> {
    let tag = request.wants_entity_tag().then_some(tag);
    tag.inspect(|tag| request.set_header(c"ETag", &tag.header_value()));
    modified.inspect(|&modified| set_last_modified(request, modified));
    if !request.may_be_conditional() {
        return Ok(Body::Needed);
    }
    let is_unchanged_since = |header| {
        let since = parse_http_date(request.header(header)?).filter(|&since| since <= request.arrival())?;
        Some(modified? <= since)
    };

    let holds = match request.header(c"If-Match") {
        Some(list) => list == b"*" || tag.is_some_and(|tag| tag.is_strongly_in(list)),
        None => is_unchanged_since(c"If-Unmodified-Since").unwrap_or(true),
    };
    if !holds {
        return Err(ErrorResponse::Status(Status::PRECONDITION_FAILED));
    }
    let is_current = match request.header(c"If-None-Match") {
        Some(list) => list == b"*" || tag.is_some_and(|tag| tag.is_in(list)),
        None => is_unchanged_since(c"If-Modified-Since").unwrap_or(false),
    };
    Ok(if is_current { Body::NotNeeded } else { Body::Needed })
}

pub fn set_last_modified(request: &Request<'_>, modified: i64) {
    // The current second may see more changes, so no date vouches for it.
    let vouched = modified.min(request.arrival() - 1);
    request.set_header(c"Last-Modified", &date::http(vouched));
    request.set_modified(date::clamp(vouched));
}
