//! Takes a visitor through a subtree, each folder's entries in their order and each subfolder at its place.
//!
//! A folder that the listing marks as a symbolic link comes after all others. By then it is known whether it
//! repeats one of them. So it is not walked twice, and a link that leads out of the tree loses nothing.

use std::collections::{HashMap, VecDeque};
use std::{io, thread};

use url::Url;

use super::bounds::folder_of;
use super::folder::{Entry, Folder};
use super::gap::Gap;
use super::queue::{Order, Queue};
use super::reading::{DEFAULT_MAX_DEPTH, Job, Listed, Outcome, Walk};
use super::source::Fetched;
use crate::http::Error;
use crate::page::Layout;
use crate::terminal::report;

pub const HELPER_STACK_BYTES: usize = 1 << 20;

pub enum Failure {
    /// Of one file or folder. The walk goes on, and does not enter that folder.
    Member(String),
    /// The walk ends.
    Output(io::Error),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Member(error.to_string())
    }
}

/// Why a walk did not come to its end.
pub enum Stop {
    /// The first page is none. This is the whole message.
    NoIndexPage(String),
    Output(io::Error),
}

pub trait Visitor {
    /// Comes before its entries.
    fn folder(&mut self, _folder: &Folder) -> Result<(), Failure> {
        Ok(())
    }

    /// A subfolder has this in place of an index page.
    fn other_page(&mut self, _fetched: &Fetched) -> io::Result<()> {
        Ok(())
    }

    fn entry(&mut self, _entry: &Entry) -> Result<(), Failure> {
        Ok(())
    }

    /// A subfolder repeats the folder with the path `target`. Unless the visitor takes it as a link, it is a gap.
    fn takes_link(&mut self, _url: &Url, _target: &[u8]) -> Result<bool, Failure> {
        Ok(false)
    }

    /// The next page may be long in coming.
    fn before_fetch(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Walk<'_> {
    /// Gives what is missing. All but what `--max-depth` cuts off has been reported.
    pub fn run(&self, first: Fetched, visitor: &mut dyn Visitor) -> Result<Vec<(Url, Gap)>, Stop> {
        let root = folder_of(&first.url);
        let work = |order: &Order, job| self.read(order, job, &root);
        let queue = Queue::new(&work);
        queue.add([(vec![0], Job::for_top(first))]);
        let outcome = queue.take(&vec![0]);
        if let Outcome::OtherPage(fetched, reason) = outcome {
            return Err(Stop::NoIndexPage(format!("{}: {reason}", fetched.url)));
        }
        thread::scope(|scope| {
            let _open = queue.open();
            for _ in 0..self.source.jobs() {
                // Without helpers, this thread reads each page when it needs it.
                let _ = thread::Builder::new()
                    .stack_size(HELPER_STACK_BYTES)
                    .spawn_scoped(scope, || queue.help());
            }
            let mut run = Run { walk: self, queue: &queue, visitor, state: State::default() };
            run.visit(&vec![0], &root, outcome).map_err(Stop::Output)?;
            while let Some((order, url)) = run.state.links.pop_front() {
                run.descend(&order, &url).map_err(Stop::Output)?;
            }
            Ok(run.state.gaps)
        })
    }
}

#[derive(Default)]
struct State {
    gaps: Vec<(Url, Gap)>,
    /// The paths of the folders that were walked, by their listings' hash. Folders that were made in one go
    /// can have the same listing, and differ further down.
    walked: HashMap<u128, Vec<Vec<u8>>>,
    /// The linked folders that wait.
    links: VecDeque<(Order, Url)>,
    link_count: u32,
    has_guessed: bool,
}

struct Run<'r, 'w> {
    walk: &'r Walk<'r>,
    queue: &'r Queue<'w, Job, Outcome>,
    visitor: &'r mut dyn Visitor,
    state: State,
}

impl Run<'_, '_> {
    fn descend(&mut self, order: &Order, url: &Url) -> io::Result<()> {
        self.visitor.before_fetch()?;
        self.visit(order, url, self.queue.take(order))
    }

    fn visit(&mut self, order: &Order, url: &Url, outcome: Outcome) -> io::Result<()> {
        match outcome {
            Outcome::Listed(listed) => {
                let fingerprint = listed.folder.fingerprint;
                // Among several folders that are alike, no listing tells which one a link leads to.
                match self.state.walked.get(&fingerprint.hash).map(Vec::as_slice) {
                    Some([path]) if listed.has_waited && !fingerprint.is_empty => {
                        self.repeat(url, Some(path.clone()), Gap::Repeat(Some(path.clone())))?;
                    }
                    _ => self.enter(order, url, *listed)?,
                }
            }
            Outcome::OtherPage(fetched, reason) => {
                self.visitor.other_page(&fetched)?;
                self.note(url, Gap::Failed(reason));
            }
            Outcome::Cycle { hash, path } => {
                let mut alike = self.state.walked.get(&hash).into_iter().flatten();
                let ancestor = alike.rfind(|other| path.starts_with(other)).cloned();
                self.repeat(url, ancestor, Gap::Cycle)?;
            }
            Outcome::Missing(gap) => self.note(url, gap),
        }
        Ok(())
    }

    fn repeat(&mut self, url: &Url, target: Option<Vec<u8>>, gap: Gap) -> io::Result<()> {
        match target.map_or(Ok(false), |target| self.visitor.takes_link(url, &target)) {
            Ok(false) => self.note(url, gap),
            taken => _ = self.passes(url, taken.map(drop))?,
        }
        Ok(())
    }

    fn enter(&mut self, order: &Order, url: &Url, listed: Listed) -> io::Result<()> {
        let Listed { mut folder, is_at_depth_limit, held_back, .. } = listed;
        if matches!(folder.layout, Layout::Guessed) && !std::mem::replace(&mut self.state.has_guessed, true) {
            report(&format!(
                "{url}: the layout is unknown, so the entries of such pages are guessed from their links"
            ));
        }
        let outcome = self.visitor.folder(&folder);
        if !self.passes(url, outcome)? {
            return Ok(());
        }
        folder.fetched.bytes = Vec::new();
        self.state.walked.entry(folder.fingerprint.hash).or_default().push(folder.path.clone());
        for href in &folder.strays {
            self.note(url, Gap::Failed(format!("skipped '{href}', which is not inside this folder")));
        }
        let jobs = held_back.into_iter().map(|(own_order, job)| {
            if !job.is_link {
                return (own_order, job);
            }
            self.state.link_count += 1;
            let late = vec![self.state.link_count];
            self.state.links.push_back((late.clone(), job.url.clone()));
            (late, job)
        });
        self.queue.add(jobs);
        for (entry, position) in folder.entries.iter().zip(0..) {
            let outcome = self.visitor.entry(entry);
            if !self.passes(&entry.url, outcome)? || !entry.is_folder() {
                continue;
            }
            match (is_at_depth_limit, self.walk.max_depth) {
                (true, Some(_)) => self.state.gaps.push((entry.url.clone(), Gap::AtMaxDepth)),
                (true, None) => {
                    let reason =
                        format!("deeper than the limit of {DEFAULT_MAX_DEPTH} levels (see --max-depth)");
                    self.note(&entry.url, Gap::Failed(reason));
                }
                _ if self.walk.waits(entry) => {}
                _ => self.descend(&[&order[..], &[position]].concat(), &entry.url)?,
            }
        }
        Ok(())
    }

    fn passes(&mut self, url: &Url, outcome: Result<(), Failure>) -> io::Result<bool> {
        match outcome {
            Ok(()) => return Ok(true),
            Err(Failure::Member(reason)) => self.note(url, Gap::Failed(reason)),
            Err(Failure::Output(error)) => return Err(error),
        }
        Ok(false)
    }

    fn note(&mut self, url: &Url, gap: Gap) {
        report(&format!("{url}: {gap}"));
        self.state.gaps.push((url.clone(), gap));
    }
}
