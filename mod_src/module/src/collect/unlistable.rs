//! Why a folder that could be opened has no listing.

use std::io;

use autoindex_listing::text::limits::Exceeded;

pub enum Unlistable {
    CannotRead(io::Error),
    Vanished,
    Limit(Exceeded),
}
