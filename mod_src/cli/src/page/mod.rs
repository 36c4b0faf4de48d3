//! Reads the members out of an index page: ours, mod_autoindex's or nginx's, or by a guess any server's.

mod classic;
mod facts;
mod guess;
pub mod html;
mod member;
mod nginx;
mod xlink;

use std::ops::Range;

use url::Url;

pub use facts::Size;
pub use member::Member;

const UNKNOWN: &str = "it has no XLink arc to members, and does not look like a server's listing";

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
    /// Only its links were read, so entries may be missing, or may be none.
    Guessed,
}

/// The error says why this is no index page in a layout that we know.
pub fn read(bytes: &[u8]) -> Result<Page, String> {
    read_known(bytes)?.ok_or(UNKNOWN.into())
}

/// `url` is the page's own. The error says why this is no index page.
pub fn read_or_guess(bytes: &[u8], url: &Url) -> Result<Page, String> {
    if let Some(page) = read_known(bytes)? {
        return Ok(page);
    }
    let members = guess::members(&String::from_utf8_lossy(bytes), url).ok_or(UNKNOWN)??;
    Ok(Page { members, layout: Layout::Guessed })
}

/// The error is for a page that has a known layout, and is damaged.
fn read_known(bytes: &[u8]) -> Result<Option<Page>, String> {
    let xlink_failure = match xlink::read(bytes) {
        Ok(page) => return Ok(Some(page)),
        Err(reason) => reason,
    };
    if let Some(members) = nginx::members(bytes) {
        return Ok(Some(Page { members: members?, layout: Layout::Data }));
    }
    let text = String::from_utf8_lossy(bytes);
    // A damaged page of ours would pass for a table of mod_autoindex, and lose rows unnoticed.
    if text.contains(&format!("arcrole=\"{}\"", xlink::ITEM_ARCROLE)) {
        return Err(xlink_failure);
    }
    Ok(classic::members(&text)?.map(|members| Page { members, layout: Layout::Html }))
}
