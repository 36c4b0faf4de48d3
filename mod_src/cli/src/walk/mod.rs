//! Goes through a subtree by its index pages, and never leaves it. `ls` and `pack` share this.

mod archive;
pub mod bounds;
mod disk;
mod resolver;
mod start;
pub mod web;

use std::hash::Hash;
use std::io;

use percent_encoding::percent_decode_str;
use url::Url;

use crate::page::{self, Member, Page};
use crate::terminal::report;
pub use archive::Archive;
use bounds::{folder_of, is_below};
pub use disk::Disk;
pub use start::{Start, WalkOptions};
pub use web::Web;

const DEFAULT_MAX_DEPTH: usize = 32;
const CYCLE: &str = "not entered, since it repeats a folder above it (a link cycle)";

/// What a folder's URL gave.
pub struct Fetched {
    /// What its links are relative to.
    pub url: Url,
    pub bytes: Vec<u8>,
    pub content_type: Option<String>,
}

impl Fetched {
    pub fn read(&self) -> Result<Page, String> {
        page::read(&self.bytes).map_err(|reason| format!("not an index page: {reason}"))
    }
}

pub trait Source {
    fn fetch(&self, folder: &Url) -> Result<Fetched, String>;
}

pub enum Failure {
    /// Of one member. The walk goes on.
    Member(String),
    /// The walk ends.
    Output(io::Error),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

pub trait Visitor {
    /// Comes before the page's members, and may take some of them out.
    fn page(&mut self, _fetched: &Fetched, _page: &mut Page) -> io::Result<()> {
        Ok(())
    }

    /// A subfolder has this in place of an index page.
    fn other_page(&mut self, _fetched: &Fetched) -> io::Result<()> {
        Ok(())
    }

    /// `path` is decoded, and relative to the starting folder.
    fn member(&mut self, path: &[u8], url: &Url, member: Member) -> Result<(), Failure>;

    /// The next page may be long in coming.
    fn before_fetch(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub struct Walk<'a> {
    source: &'a dyn Source,
    visitor: &'a mut dyn Visitor,
    max_depth: Option<u16>,
    root: Url,
    /// The hash of each listing from the root down.
    ancestors: Vec<u128>,
    /// Each has been reported.
    pub failures: usize,
}

impl<'a> Walk<'a> {
    pub fn new(
        source: &'a dyn Source,
        visitor: &'a mut dyn Visitor,
        start: &Url,
        max_depth: Option<u16>,
    ) -> Self {
        Self { source, visitor, max_depth, root: folder_of(start), ancestors: Vec::new(), failures: 0 }
    }

    /// The error is the visitor's, who could not write.
    pub fn enter(&mut self, fetched: Fetched, mut page: Page) -> io::Result<()> {
        self.ancestors.push(fingerprint(&page.members));
        self.visitor.page(&fetched, &mut page)?;
        drop(fetched.bytes);
        let folder = folder_of(&fetched.url);
        for member in page.members {
            let Some(url) = fetched.url.join(&member.href).ok().filter(|url| is_below(url, &folder)) else {
                self.fail(&folder, &format!("skipped '{}', which is not inside this folder", member.href));
                continue;
            };
            let below_root = url.path().strip_prefix(self.root.path()).unwrap_or(url.path());
            match self.visitor.member(&percent_decode_str(below_root).collect::<Vec<u8>>(), &url, member) {
                Ok(()) if url.path().ends_with('/') => self.descend(&url)?,
                Ok(()) => {}
                Err(Failure::Member(reason)) => self.fail(&url, &reason),
                Err(Failure::Output(error)) => return Err(error),
            }
        }
        self.ancestors.pop();
        Ok(())
    }

    fn descend(&mut self, url: &Url) -> io::Result<()> {
        let limit = self.max_depth.map_or(DEFAULT_MAX_DEPTH, usize::from);
        if self.ancestors.len() >= limit {
            if self.max_depth.is_none() {
                self.fail(url, &format!("deeper than the limit of {limit} levels (see --max-depth)"));
            }
            return Ok(());
        }
        self.visitor.before_fetch()?;
        match self.source.fetch(url).map(|fetched| (fetched.read(), fetched)) {
            Ok((Ok(page), _)) if self.is_cycle(&page.members) => self.fail(url, CYCLE),
            Ok((Ok(page), fetched)) => self.enter(fetched, page)?,
            Ok((Err(reason), fetched)) => {
                self.visitor.other_page(&fetched)?;
                self.fail(url, &reason);
            }
            Err(reason) => self.fail(url, &reason),
        }
        Ok(())
    }

    /// Folders that were made in one go can be alike without being the same. So it takes different
    /// dates, or a repetition that would multiply. The depth limit ends the other cycles.
    fn is_cycle(&self, members: &[Member]) -> bool {
        let own = fingerprint(members);
        let repeats = self.ancestors.iter().filter(|&&ancestor| ancestor == own).count();
        let has_different_dates =
            members.windows(2).any(|pair| pair[0].last_modified != pair[1].last_modified);
        let subfolders = members.iter().filter(|member| member.href.ends_with('/')).count();
        (repeats > 0 && subfolders > 0 && has_different_dates) || (repeats >= 6 && subfolders > 1)
    }

    fn fail(&mut self, url: &Url, reason: &str) {
        self.failures += 1;
        report(&format!("{url}: {reason}"));
    }
}

fn fingerprint(members: &[Member]) -> u128 {
    let mut hasher = xxhash_rust::xxh3::Xxh3Default::new();
    for member in members {
        (&member.href, &member.size, &member.last_modified).hash(&mut hasher);
    }
    hasher.digest128()
}
