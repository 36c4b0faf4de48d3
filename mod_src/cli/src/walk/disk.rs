//! Gets index pages from a generated tree.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use url::Url;

use super::bounds;
use super::source::{Fetched, Source};
use crate::http::Error;

const PAGE_NAME: &str = "index.html";

pub struct Disk {
    root: PathBuf,
}

impl Disk {
    /// Also gives the URL of `path`, which is a folder or a page and has no link in it.
    pub fn open(path: &Path) -> Result<(Self, Url), String> {
        let (root, url) = match path.parent() {
            Some(parent) if !path.is_dir() => (parent, Url::from_file_path(path)),
            _ => (path, Url::from_directory_path(path)),
        };
        let url = url.map_err(|()| format!("{}: no URL for this path", path.display()))?;
        Ok((Self { root: root.to_owned() }, url))
    }

    /// The folder that `url` names, with no link in its path.
    pub fn folder(&self, url: &Url) -> Result<PathBuf, String> {
        let path = path_of(url)?;
        let folder = self.resolve(&path).map_err(|error| error.to_string())?;
        let mut above = path.ancestors().skip(1).take_while(|above| above.starts_with(&self.root));
        if folder != path && above.any(|above| self.resolve(above).is_ok_and(|above| above == folder)) {
            return Err(bounds::CYCLE.into());
        }
        Ok(folder)
    }

    pub fn open_file(&self, url: &Url) -> Result<File, String> {
        self.open_regular(&path_of(url)?).map_err(|error| error.to_string())
    }

    fn open_regular(&self, path: &Path) -> io::Result<File> {
        let path = self.resolve(path)?;
        if path.is_file() { File::open(path) } else { Err(io::Error::other("it is no regular file")) }
    }

    fn resolve(&self, path: &Path) -> io::Result<PathBuf> {
        let path = fs::canonicalize(path)?;
        match path.starts_with(&self.root) {
            true => Ok(path),
            false => Err(io::Error::other("not read, since a link leads out of the starting folder")),
        }
    }
}

impl Source for Disk {
    fn fetch(&self, url: &Url) -> Result<Fetched, Error> {
        let file = if url.path().ends_with('/') {
            let page = self.open_regular(&self.folder(url)?.join(PAGE_NAME));
            page.map_err(|error| format!("no index page ({PAGE_NAME}): {error}"))?
        } else {
            self.open_file(url)?
        };
        Ok(Fetched {
            url: url.clone(),
            bytes: bounds::read_page(file, |error| error.to_string().into())?,
            content_type: None,
        })
    }
}

fn path_of(url: &Url) -> Result<PathBuf, String> {
    url.to_file_path().map_err(|()| "not a path".into())
}
