//! What went into a page, as far as caches care.

/// Each part of a page comes with its own, and the page has their sum.
pub struct Provenance {
    /// When the newest source was modified.
    pub newest: i64,
    /// Another visitor may get something else, or be refused.
    pub depends_on_visitor: bool,
    /// The request headers that can change it, each item as in a line of `Vary`.
    pub varies_by: Vec<Vec<u8>>,
}

impl Provenance {
    pub const NONE: Self = Self { newest: i64::MIN, depends_on_visitor: false, varies_by: Vec::new() };

    pub fn add(&mut self, other: Self) {
        self.newest = self.newest.max(other.newest);
        self.depends_on_visitor |= other.depends_on_visitor;
        for names in other.varies_by {
            if !self.varies_by.contains(&names) {
                self.varies_by.push(names);
            }
        }
    }
}
