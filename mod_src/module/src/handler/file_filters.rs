//! The output filters that stand between a file and its client.

use crate::httpd::Request;

/// These leave a file's content as it is. Any other may run the file, censor it or put a watermark on it.
const HARMLESS: [&str; 10] = [
    "brotli_compress",
    "buffer",
    "bytype:brotli_compress",
    "bytype:deflate",
    "cache",
    "cache_save",
    "deflate",
    "fixup_headers_out",
    "mod_expires",
    "mod_session_out",
];

/// The name of the first that may change the requested file.
pub fn that_may_change<'r>(request: &Request<'r>) -> Option<&'r [u8]> {
    let is_harmless = |name: &[u8]| HARMLESS.iter().any(|own| name.eq_ignore_ascii_case(own.as_bytes()));
    let mut filters = request.content_filters().into_iter();
    filters
        .find(|filter| !is_harmless(filter.name) && !request.is_spared_by(filter))
        .map(|filter| filter.name)
}
