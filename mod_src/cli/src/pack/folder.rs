//! Pages and files from a folder on disk.

use std::collections::HashSet;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use autoindex_listing::format::Format;
use autoindex_listing::html::Frame;
use autoindex_listing::text::date;
use autoindex_listing::view::View;
use autoindex_listing::view::query::Query;
use percent_encoding::percent_decode_str;
use url::Url;

use super::content::{Files, Labels, Receiver};
use crate::http::Error;
use crate::page::{self, Member, Size};
use crate::site::own_names::{self, PAGE};
use crate::site::seal::Owned;
use crate::site::{self, MediaTypes, Scan, Tree};
use crate::terminal::report;
use crate::walk::{Disk, Failure, Fetched, Source};

/// A host that can never exist (RFC 2606). Browsers load no `file:` parts, and those would also
/// give the local path away.
const ORIGIN: &str = "http://pack.invalid";

pub struct Folder<'a> {
    disk: Disk,
    root: Url,
    /// What the archive calls the root.
    location: Url,
    tree: Tree<'a>,
    types: MediaTypes,
}

impl<'a> Folder<'a> {
    pub fn new(disk: Disk, root: Url, tree: Tree<'a>, types: MediaTypes) -> Result<Self, String> {
        let name = root.path().trim_end_matches('/').rsplit('/').next().unwrap_or_default();
        let location = Url::parse(&format!("{}/", format!("{ORIGIN}/{name}").trim_end_matches('/')));
        Ok(Self { disk, root, location: location.map_err(|error| error.to_string())?, tree, types })
    }

    /// A generated page is kept, since the options that made it may have hidden names.
    fn page(&self, folder: &Path, url: &Url) -> io::Result<Vec<u8>> {
        let own = Owned::read(folder, PAGE)?;
        let scan = self.tree.scan(folder, &own, drop)?;
        if let Some(content) = own.content() {
            report_unlisted(folder, content, &scan);
            return Ok(content.into());
        }
        for (name, reason) in &scan.left_out {
            report(&format!("{}: {reason}", folder.join(name).display()));
        }
        let depth = url.path().matches('/').count() - self.root.path().matches('/').count();
        let mut settings = self.tree.settings.clone();
        settings.assets_url = Some(own_names::assets_url(depth).into_bytes().into());
        let mut view = View::new(&settings, Query::default());
        view.is_static = true;
        let url_path: Vec<u8> = percent_decode_str(self.location(url).path()).collect();
        let listing = site::listing(&view, &url_path, folder, &scan.entries, &self.types, |_| false)?;
        site::render(Format::Html, &listing, &Frame::new(&view, &url_path, None, None, |_, _| {}), "")
    }
}

impl Source for Folder<'_> {
    fn fetch(&self, url: &Url) -> Result<Fetched, Error> {
        let bytes = self.page(&self.disk.folder(url)?, url).map_err(|error| error.to_string())?;
        Ok(Fetched { url: url.clone(), bytes, content_type: None })
    }
}

impl Files for Folder<'_> {
    /// The file on disk counts, even if a generated page is older.
    fn copy(&self, url: &Url, _size: Option<&Size>, receive: Receiver<'_>) -> Result<(), Failure> {
        let mut file = self.disk.open_file(url).map_err(Failure::Member)?;
        let name: Vec<u8> = percent_decode_str(url.path().rsplit('/').next().unwrap_or_default()).collect();
        let labels = Labels {
            content_type: Some(self.types.of(&name).into()),
            last_modified: file.metadata().ok().map(|metadata| date::http(metadata.mtime())),
        };
        receive(&labels, &mut file)?.map_err(|error| Failure::Member(error.to_string()))
    }

    fn location(&self, url: &Url) -> Url {
        let below_root = url.as_str().strip_prefix(self.root.as_str());
        below_root
            .and_then(|rest| self.location.join(&format!("./{rest}")).ok())
            .unwrap_or_else(|| url.clone())
    }
}

/// The page may also be older than the folder, and then the archive is short of what was meant.
fn report_unlisted(folder: &Path, page: &[u8], scan: &Scan) {
    let Ok(page) = page::read(page) else { return };
    let listed: HashSet<_> = page.members.iter().map(Member::name).collect();
    let unlisted = scan.entries.iter().filter(|found| !listed.contains(found.name.as_bytes())).count();
    if unlisted > 0 {
        report(&format!(
            "{}: names left out, since its generated page lacks them: {unlisted}",
            folder.display()
        ));
    }
}
