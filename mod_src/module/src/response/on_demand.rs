//! Sends a body that is costly to make, and whose validators are known without it.

use autoindex_listing::format::validator::EntityTag;

use super::ErrorResponse;
use super::policy::Policy;
use super::validation::{self, Body};
use crate::httpd::{Request, Status};

/// `make` runs only if the client's copy is not current. It runs for HEAD too, which states the length.
pub fn send(
    request: &Request<'_>,
    media_type: &str,
    tag: &EntityTag,
    modified: i64,
    make: impl FnOnce() -> Result<Vec<u8>, ErrorResponse>,
) -> Result<(), ErrorResponse> {
    let body = match validation::validate(request, tag, Some(modified))? {
        Body::Needed => Some(make()?),
        Body::NotNeeded => None,
    };
    Policy::ALWAYS_ASK.apply(request);
    request.set_content_type(media_type);
    let Some(body) = body else {
        request.set_status(Status::NOT_MODIFIED);
        return Ok(());
    };
    request.set_content_length(body.len() as u64);
    request.body()(&body).map_err(ErrorResponse::CannotSend)
}
