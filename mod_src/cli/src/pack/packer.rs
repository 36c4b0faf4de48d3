//! Puts what the walk finds into the archive, and tells how far it is.

use std::collections::HashSet;
use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use autoindex_listing::html::assets::{self, Asset};
use url::Url;

use super::content::{Files, Labels};
use super::pages;
use super::writer::Writer;
use crate::page::{Size, html};
use crate::terminal::{line_reset, report};
use crate::walk::bounds::folder_of;
use crate::walk::{Entry, Failure, Fetched, Filter, Folder, Visitor};

const PROGRESS_INTERVAL: Duration = Duration::from_millis(200);

pub struct Packer<'a> {
    writer: Writer,
    files: &'a dyn Files,
    filter: &'a Filter,
    /// Their locations. One may be a listed file too, and no location may come twice.
    style_sheets: HashSet<Url>,
    progress: Progress,
}

impl<'a> Packer<'a> {
    pub fn new(writer: Writer, files: &'a dyn Files, filter: &'a Filter, is_quiet: bool) -> Self {
        let is_shown = !is_quiet && io::stderr().is_terminal();
        let progress = Progress { is_quiet, is_shown, ..Progress::default() };
        Self { writer, files, filter, style_sheets: HashSet::new(), progress }
    }

    pub fn finish(self, failures: usize) -> io::Result<()> {
        self.writer.finish()?;
        if !self.progress.is_quiet {
            report(&format!("{}; failed: {failures}", self.progress.counts()));
        }
        Ok(())
    }

    /// For content that is in memory, and so cannot fail to be read.
    fn add_bytes(&mut self, location: &Url, content_type: Option<String>, bytes: &[u8]) -> io::Result<()> {
        let labels = Labels { content_type, ..Labels::default() };
        self.writer.add(location, &labels, bytes, |count| self.progress.count_bytes(count))?
    }

    fn add_file(&mut self, url: &Url, location: &Url, size: Option<&Size>) -> Result<(), Failure> {
        self.files.copy(url, size, &mut |labels, content| {
            self.writer.add(location, labels, content, |count| self.progress.count_bytes(count))
        })
    }

    fn add_page(&mut self, fetched: &Fetched, bytes: &[u8], content_type: Option<String>) -> io::Result<()> {
        self.progress.pages += 1;
        self.add_bytes(&self.files.location(&folder_of(&fetched.url)), content_type, bytes)
    }

    /// A browser shows only the first page, so only that one's look is packed. Our own style sheets
    /// may lie out of bounds, and then the built-in copy serves.
    fn add_style_sheets(&mut self, fetched: &Fetched) -> io::Result<()> {
        let page_location = self.files.location(&folder_of(&fetched.url));
        for href in html::style_sheets(&String::from_utf8_lossy(&fetched.bytes)) {
            let (Ok(url), Ok(location)) = (fetched.url.join(&href), page_location.join(&href)) else {
                continue;
            };
            let name = url.path().rsplit('/').next().unwrap_or_default();
            let is_unwanted = self.filter.excludes(name.as_bytes()) && built_in(&url).is_none();
            if is_unwanted || self.style_sheets.contains(&location) {
                continue;
            }
            match (self.add_file(&url, &location, None), built_in(&url)) {
                (Ok(()), _) => {}
                (Err(Failure::Output(error)), _) => return Err(error),
                (Err(_), Some(asset)) => {
                    self.add_bytes(&location, Some(asset.media_type().into()), asset.body.as_bytes())?;
                }
                (Err(_), None) => continue,
            }
            self.style_sheets.insert(location);
        }
        Ok(())
    }
}

impl Visitor for Packer<'_> {
    fn folder(&mut self, folder: &Folder) -> Result<(), Failure> {
        let (bytes, content_type) = pages::stored(folder);
        self.add_page(&folder.fetched, &bytes, Some(content_type))?;
        if self.progress.pages == 1 {
            self.add_style_sheets(&folder.fetched)?;
        }
        Ok(())
    }

    fn other_page(&mut self, fetched: &Fetched) -> io::Result<()> {
        self.add_page(fetched, &fetched.bytes, fetched.content_type.clone())
    }

    fn entry(&mut self, entry: &Entry) -> Result<(), Failure> {
        if entry.is_folder() {
            return Ok(());
        }
        let location = self.files.location(&entry.url);
        if !self.style_sheets.contains(&location) {
            self.add_file(&entry.url, &location, entry.member.size.as_ref())?;
        }
        self.progress.files += 1;
        Ok(())
    }
}

/// Links to assets have a version in their query.
fn built_in(url: &Url) -> Option<&'static Asset> {
    url.query().filter(|query| query.starts_with("v="))?;
    assets::named(url.path().rsplit('/').next()?.as_bytes())
}

#[derive(Default)]
struct Progress {
    is_quiet: bool,
    is_shown: bool,
    pages: usize,
    files: usize,
    bytes: u64,
    shown_at: Option<Instant>,
}

impl Progress {
    fn count_bytes(&mut self, bytes: usize) {
        self.bytes += bytes as u64;
        if self.is_shown && self.shown_at.is_none_or(|then| then.elapsed() >= PROGRESS_INTERVAL) {
            self.shown_at = Some(Instant::now());
            let _ = write!(io::stderr(), "{}{} so far", line_reset(), self.counts());
        }
    }

    fn counts(&self) -> String {
        format!(
            "pages: {}, files: {}, bytes read: {}",
            self.pages,
            self.files,
            Size::Exact(self.bytes).readable()
        )
    }
}
