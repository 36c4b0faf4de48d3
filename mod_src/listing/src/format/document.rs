//! What a format is given to write.

use crate::html::Frame;
use crate::model::Listing;
use crate::view::query::Format;

pub struct Document<'a> {
    pub format: Format,
    pub listing: &'a Listing<'a>,
    /// Only pages use it.
    pub frame: &'a Frame,
    /// The server's signature, as well-formed markup.
    pub signature: &'a str,
    /// Scheme, host and port of the folder's URL.
    pub origin: &'a str,
}
