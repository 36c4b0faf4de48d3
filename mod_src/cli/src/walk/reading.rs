//! The part of a walk that any thread can do: it reads a folder's page, and finds the subfolders to read next.

use std::sync::Arc;

use url::Url;

use super::filter::Filter;
use super::folder::{Entry, Folder};
use super::gap::Gap;
use super::queue::{Done, Order};
use super::source::{Fetched, Source};
use crate::http::Error;

pub const DEFAULT_MAX_DEPTH: usize = 32;

pub struct Walk<'a> {
    pub source: &'a dyn Source,
    pub filter: &'a Filter,
    pub max_depth: Option<u16>,
    /// Linked folders are walked as any others, at their place.
    pub follows_links: bool,
}

/// A folder that is to be read.
pub struct Job {
    pub url: Url,
    /// The first page has been fetched before the walk.
    page: Option<Fetched>,
    /// The hash of each listing from the top down to its parent.
    ancestors: Arc<[u128]>,
    pub is_link: bool,
    is_own_page: bool,
    /// It is a link that has waited, or lies in one.
    is_behind_link: bool,
}

impl Job {
    pub fn for_top(page: Fetched) -> Self {
        let (url, ancestors) = (page.url.clone(), Arc::default());
        Self { url, page: Some(page), ancestors, is_link: false, is_own_page: false, is_behind_link: false }
    }
}

pub struct Listed {
    pub folder: Folder,
    /// It is a link that has come after the other folders, and may repeat any of them.
    pub has_waited: bool,
    /// No subfolder of it is read.
    pub is_at_depth_limit: bool,
    /// The jobs behind links. They join the queue only if this folder is entered.
    pub held_back: Vec<(Order, Job)>,
}

pub enum Outcome {
    Listed(Box<Listed>),
    OtherPage(Box<Fetched>, String),
    /// The folder at `path` repeats a listing above it, which has that hash.
    Cycle {
        hash: u128,
        path: Vec<u8>,
    },
    Missing(Gap),
}

impl Walk<'_> {
    pub(super) fn read(&self, order: &Order, mut job: Job, root: &Url) -> Done<Job, Outcome> {
        let alone = |result, bytes| Done { result, bytes, next_jobs: Vec::new() };
        let fetched = match job.page.take().map_or_else(|| self.source.fetch(&job.url), Ok) {
            Ok(fetched) => fetched,
            Err(Error::NotInArchive) if job.is_behind_link => {
                return alone(Outcome::Missing(Gap::Repeat(None)), 0);
            }
            Err(error) => return alone(Outcome::Missing(Gap::Failed(error.to_string())), 0),
        };
        let bytes = fetched.bytes.len();
        let folder = match Folder::read(fetched, root, self.filter, job.is_own_page) {
            Ok(folder) if folder.fingerprint.is_cycle(&job.ancestors, job.is_link) => {
                return alone(Outcome::Cycle { hash: folder.fingerprint.hash, path: folder.path }, 0);
            }
            Ok(folder) => folder,
            Err((fetched, reason)) => return alone(Outcome::OtherPage(fetched, reason), bytes),
        };
        let ancestors: Arc<[u128]> = job.ancestors.iter().copied().chain([folder.fingerprint.hash]).collect();
        let is_at_depth_limit = ancestors.len() >= self.max_depth.map_or(DEFAULT_MAX_DEPTH, usize::from);
        let subfolders = folder.entries.iter().zip(0..).filter(|(entry, _)| entry.is_folder());
        let jobs = subfolders.filter(|_| !is_at_depth_limit).map(|(entry, position)| {
            let job = Job {
                url: entry.url.clone(),
                page: None,
                ancestors: ancestors.clone(),
                is_link: entry.member.is_link,
                is_own_page: entry.member.has_own_page,
                is_behind_link: job.is_behind_link || self.waits(entry),
            };
            ([&order[..], &[position]].concat(), job)
        });
        let (held_back, next_jobs) = jobs.partition(|(_, job)| job.is_behind_link);
        let has_waited = job.is_link && job.is_behind_link;
        let listed = Listed { folder, has_waited, is_at_depth_limit, held_back };
        // The entries take about as much as their page.
        Done { result: Outcome::Listed(Box::new(listed)), bytes: 2 * bytes, next_jobs }
    }

    /// For a subfolder that comes after all others.
    pub(super) fn waits(&self, entry: &Entry) -> bool {
        entry.member.is_link && !self.follows_links
    }
}
