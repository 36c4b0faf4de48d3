//! Reads the members out of an index page: ours, mod_autoindex's or nginx's.

mod classic;
mod facts;
pub mod html;
mod nginx;
mod xlink;

use std::ops::Range;

use percent_encoding::percent_decode_str;

pub use facts::Size;

pub struct Page {
    pub members: Vec<Member>,
    pub layout: Layout,
}

pub enum Layout {
    /// `counts` is where the page says how many members it has.
    XLink {
        counts: Range<usize>,
    },
    Html,
    /// nginx's JSON or XML.
    Data,
}

#[derive(Default)]
pub struct Member {
    pub href: String,
    pub size: Option<Size>,
    /// ISO 8601, with seconds and a zone only if the page gives them.
    pub last_modified: Option<String>,
    pub content_type: Option<String>,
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

/// The error says why this is no index page.
pub fn read(bytes: &[u8]) -> Result<Page, String> {
    let xlink_failure = match xlink::read(bytes) {
        Ok(page) => return Ok(page),
        Err(reason) => reason,
    };
    if let Some(members) = nginx::members(bytes) {
        return Ok(Page { members: members?, layout: Layout::Data });
    }
    let text = String::from_utf8_lossy(bytes);
    // A damaged page of ours would pass for a table of mod_autoindex, and lose rows unnoticed.
    if text.contains(&format!("arcrole=\"{}\"", xlink::ITEM_ARCROLE)) {
        return Err(xlink_failure);
    }
    Ok(Page { members: classic::members(&text)?, layout: Layout::Html })
}
