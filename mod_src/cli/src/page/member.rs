//! One entry, as a page gives it.

use std::ops::Range;

use percent_encoding::percent_decode_str;

use super::facts::Size;

#[derive(Clone, Default)]
pub struct Member {
    pub href: String,
    pub size: Option<Size>,
    /// ISO 8601, with seconds and a zone only if the page gives them.
    pub last_modified: Option<String>,
    pub content_type: Option<String>,
    /// A symbolic link. Only our own pages tell this and the next.
    pub is_link: bool,
    pub has_own_page: bool,
    /// Where it stands in an XLink page.
    pub markup: Range<usize>,
}

impl Member {
    /// The last segment of its link, decoded, with no slash.
    pub fn name(&self) -> Vec<u8> {
        let path = self.href.split(['?', '#']).next().unwrap_or_default();
        percent_decode_str(path.trim_end_matches('/').rsplit('/').next().unwrap_or_default()).collect()
    }
}
