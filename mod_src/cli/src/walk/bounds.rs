//! What a walk may ask for, and how much it takes in.

use std::io::{self, Read};

use percent_encoding::percent_decode_str;
use url::Url;

use crate::http::Error;

const MAX_PAGE_BYTES: u64 = 1 << 30;
pub const CYCLE: &str = "not entered, since it repeats a folder above it (a link cycle)";

pub fn folder_of(url: &Url) -> Url {
    url.join("./").unwrap_or_else(|_| url.clone())
}

/// Whether `url` names something inside `folder`, on the same server.
pub fn is_below(url: &Url, folder: &Url) -> bool {
    // A server may decode an escaped slash, and then honour the dots beside it.
    let is_one_name = |segment: &str| {
        let name: Vec<u8> = percent_decode_str(segment).collect();
        !name.is_empty() && !name.contains(&b'/') && !name.contains(&0)
    };
    let rest = url.as_str().strip_prefix(folder.as_str());
    let path = rest.and_then(|rest| rest.split(['?', '#']).next());
    path.is_some_and(|path| path.strip_suffix('/').unwrap_or(path).split('/').all(is_one_name))
}

pub fn read_page(reader: impl Read, failure: fn(io::Error) -> Error) -> Result<Vec<u8>, Error> {
    let mut page = Vec::new();
    reader.take(MAX_PAGE_BYTES + 1).read_to_end(&mut page).map_err(failure)?;
    match page.len() as u64 > MAX_PAGE_BYTES {
        true => Err(format!("the page is larger than the limit of {MAX_PAGE_BYTES} bytes").into()),
        false => Ok(page),
    }
}
