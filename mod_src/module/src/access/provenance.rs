//! What went into a listing, as far as caches care.

use crate::httpd::Request;

/// Each part of a page comes with its own, and the page has their sum.
pub struct Provenance {
    /// When the newest source was modified.
    pub newest: i64,
    pub depends_on_visitor: bool,
}

impl Provenance {
    pub const NONE: Self = Self { newest: i64::MIN, depends_on_visitor: false };

    pub fn of_folder(request: &Request<'_>) -> Self {
        Self { newest: request.file_modified(), depends_on_visitor: request.has_user() }
    }

    pub fn and(self, other: Self) -> Self {
        Self {
            newest: self.newest.max(other.newest),
            depends_on_visitor: self.depends_on_visitor || other.depends_on_visitor,
        }
    }
}
