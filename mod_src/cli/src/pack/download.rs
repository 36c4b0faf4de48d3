//! Files from a server.

use ureq::http::Method;
use url::Url;

use super::content::{Files, Labels, Receiver};
use crate::page::Size;
use crate::walk::{Failure, ListedBody, Web, bounds};

pub struct Download<'a> {
    pub web: &'a Web,
    pub follows_mirrors: bool,
}

impl Files for Download<'_> {
    fn copy(&self, url: &Url, size: Option<&Size>, receive: Receiver<'_>) -> Result<(), Failure> {
        let root = &self.web.root;
        if bounds::folder_of(url) != *root && !bounds::is_below(url, root) {
            return Err(Failure::Member("it is not inside the starting folder".into()));
        }
        let written = self.web.client.retrying(|| {
            let answer = self.web.file(url, Method::GET, &[], self.follows_mirrors)?;
            let value = |name| answer.header(name).map(String::from);
            // Under AddEncoding, the bytes are those of the packed file, and the type is its content's.
            let content_type = value("Content-Type").filter(|_| value("Content-Encoding").is_none());
            let labels = Labels { content_type, last_modified: value("Last-Modified") };
            // A name such as `latest` may stand for another file of the tree.
            let is_alias = answer.url.path() != url.path() && bounds::is_below(&answer.url, root);
            let mut body = ListedBody::new(answer, 0, size.filter(|_| !is_alias));
            match receive(&labels, &mut body) {
                Ok(read) => read.map(Ok).map_err(ListedBody::failure),
                Err(unwritten) => Ok(Err(unwritten)),
            }
        })?;
        Ok(written?)
    }
}
