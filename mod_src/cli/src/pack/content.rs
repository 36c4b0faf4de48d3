//! Where the files of a subtree come from.

use std::io::Read;

use url::Url;

/// What a part says of its content, besides its location.
#[derive(Default)]
pub struct Labels {
    pub content_type: Option<String>,
    /// As HTTP writes it.
    pub last_modified: Option<String>,
}

pub struct Content {
    pub labels: Labels,
    /// It fails if the content is not whole.
    pub reader: Box<dyn Read>,
}

pub trait Files {
    /// Refuses what lies outside the starting folder.
    fn open(&self, url: &Url) -> Result<Content, String>;

    /// The `Content-Location` for a URL of the walk.
    fn location(&self, url: &Url) -> Url {
        url.clone()
    }
}
