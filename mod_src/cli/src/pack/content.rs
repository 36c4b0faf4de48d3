//! Where the files of a subtree come from.

use std::io::{self, Read};

use url::Url;

use crate::page::Size;
use crate::walk::Failure;

/// What a part says of its content, besides its location.
#[derive(Default)]
pub struct Labels {
    pub content_type: Option<String>,
    /// As HTTP writes it.
    pub last_modified: Option<String>,
}

/// Writes one part. The outer error is the archive's. The inner one is the content's, of which nothing then remains.
pub type Receiver<'r> = &'r mut dyn FnMut(&Labels, &mut dyn Read) -> io::Result<io::Result<()>>;

pub trait Files {
    /// Gives `receive` the file, and does so again after a passing failure. It refuses what lies outside the
    /// starting folder. `size` is as listed.
    fn copy(&self, url: &Url, size: Option<&Size>, receive: Receiver<'_>) -> Result<(), Failure>;

    /// The `Content-Location` for a URL of the walk.
    fn location(&self, url: &Url) -> Url {
        url.clone()
    }
}
