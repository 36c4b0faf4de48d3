//! Puts what the walk finds into the archive, and tells how far it is.

use std::collections::HashSet;
use std::io::{self, IsTerminal, Read, Write};
use std::time::{Duration, Instant};

use autoindex_listing::html::assets::{self, Asset};
use autoindex_listing::settings::Settings;
use url::Url;

use super::content::{Content, Files, Labels};
use super::pages;
use super::writer::Writer;
use crate::page::{Member, Page, Size, html};
use crate::terminal::{line_reset, report};
use crate::walk::bounds::folder_of;
use crate::walk::{Failure, Fetched, Visitor};

const PROGRESS_INTERVAL: Duration = Duration::from_millis(200);

pub struct Packer<'a> {
    writer: Writer,
    files: &'a dyn Files,
    settings: &'a Settings,
    /// Their locations. One may be a listed file too, and no location may come twice.
    style_sheets: HashSet<Url>,
    progress: Progress,
}

impl<'a> Packer<'a> {
    pub fn new(writer: Writer, files: &'a dyn Files, settings: &'a Settings, is_quiet: bool) -> Self {
        let is_shown = !is_quiet && io::stderr().is_terminal();
        let progress = Progress { is_quiet, is_shown, ..Progress::default() };
        Self { writer, files, settings, style_sheets: HashSet::new(), progress }
    }

    pub fn finish(self, failures: usize) -> io::Result<()> {
        self.writer.finish()?;
        if !self.progress.is_quiet {
            report(&format!("{}; failed: {failures}", self.progress.counts()));
        }
        Ok(())
    }

    fn add(&mut self, location: &Url, labels: &Labels, content: impl Read) -> Result<(), Failure> {
        self.writer.add(location, labels, content, |bytes| self.progress.count_bytes(bytes))
    }

    fn add_page(&mut self, fetched: &Fetched, bytes: &[u8], content_type: Option<String>) -> io::Result<()> {
        let location = self.files.location(&folder_of(&fetched.url));
        self.progress.pages += 1;
        despite_source(self.add(&location, &Labels { content_type, ..Labels::default() }, bytes))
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
            if self.is_ignored(name.as_bytes()) && built_in(&url).is_none()
                || self.style_sheets.contains(&location)
            {
                continue;
            }
            let Some(content) = self.files.open(&url).ok().or_else(|| built_in(&url).map(content_of)) else {
                continue;
            };
            despite_source(self.add(&location, &content.labels, content.reader).map(|()| {
                self.style_sheets.insert(location);
            }))?;
        }
        Ok(())
    }

    fn is_ignored(&self, name: &[u8]) -> bool {
        self.settings.ignores.hide(b"/", name)
    }
}

impl Visitor for Packer<'_> {
    fn page(&mut self, fetched: &Fetched, page: &mut Page) -> io::Result<()> {
        let ignored: Vec<_> = page.members.extract_if(.., |member| self.is_ignored(&member.name())).collect();
        let (bytes, content_type) = pages::stored(fetched, page, &ignored);
        self.add_page(fetched, &bytes, Some(content_type))?;
        if self.progress.pages == 1 { self.add_style_sheets(fetched) } else { Ok(()) }
    }

    fn other_page(&mut self, fetched: &Fetched) -> io::Result<()> {
        self.add_page(fetched, &fetched.bytes, fetched.content_type.clone())
    }

    fn member(&mut self, path: &[u8], url: &Url, _member: Member) -> Result<(), Failure> {
        if path.ends_with(b"/") {
            return Ok(());
        }
        let location = self.files.location(url);
        if !self.style_sheets.contains(&location) {
            let content = self.files.open(url).map_err(Failure::Member)?;
            self.add(&location, &content.labels, content.reader)?;
        }
        self.progress.files += 1;
        Ok(())
    }
}

/// For parts that the archive can do without, or that cannot fail to be read.
fn despite_source(outcome: Result<(), Failure>) -> io::Result<()> {
    match outcome {
        Err(Failure::Output(error)) => Err(error),
        _ => Ok(()),
    }
}

/// Links to assets have a version in their query.
fn built_in(url: &Url) -> Option<&'static Asset> {
    url.query().filter(|query| query.starts_with("v="))?;
    assets::named(url.path().rsplit('/').next()?.as_bytes())
}

fn content_of(asset: &'static Asset) -> Content {
    let labels = Labels { content_type: Some(asset.media_type().into()), ..Labels::default() };
    Content { labels, reader: Box::new(asset.body.as_bytes()) }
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
