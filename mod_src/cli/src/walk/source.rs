//! Where a walk gets its pages.

use url::Url;

use crate::http::Error;

/// What a folder's URL gave.
pub struct Fetched {
    /// What its links are relative to.
    pub url: Url,
    pub bytes: Vec<u8>,
    pub content_type: Option<String>,
}

pub trait Source: Sync {
    fn fetch(&self, folder: &Url) -> Result<Fetched, Error>;

    /// How many threads should read pages ahead of the walk.
    fn jobs(&self) -> usize {
        0
    }
}
