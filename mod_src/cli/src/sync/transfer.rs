//! Brings one file up to date.

use std::io::{self, ErrorKind, Read, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use chrono::DateTime;
use ureq::http::{Method, StatusCode};
use url::Url;

use super::checksums::{self, Checksum};
use super::compare::{Freshness, Listed};
use super::local::{LocalFolder, split};
use super::partial::{Partial, PartialName};
use super::{Pass, pool};
use crate::http::{Answer, Error};
use crate::page::Size;
use crate::walk::ListedBody;

/// A file that is larger, or that took longer, may have been rewritten while the server read it.
const READ_AT_ONCE: (u64, Duration) = (1 << 20, Duration::from_secs(1));
const MISMATCH: &str = "it does not match its checksum";

pub struct Job {
    pub url: Url,
    pub path: Vec<u8>,
    pub listed: Listed,
    pub freshness: Freshness,
    /// What an earlier run has left of it.
    pub partial: Option<PartialName>,
    pub checksums: Vec<Checksum>,
    /// Its `NAME.sha256`.
    pub own_list: Option<Box<Url>>,
    pub has_mismatched: bool,
}

impl Job {
    fn expected_bytes(&self) -> u64 {
        match (&self.listed.size, self.freshness) {
            (Some(Size::Exact(bytes) | Size::Rounded { bytes, .. }), Freshness::Stale) => *bytes,
            _ => 0,
        }
    }
}

enum Failure {
    /// The file may have changed since it was listed.
    Doubt(String),
    Remote(Error),
    Local(io::Error),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Local(error)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Status { code, .. } if matches!(code.as_u16(), 404 | 410 | 416) => {
                Self::Doubt(error.to_string())
            }
            Error::NotAsListed(reason) => Self::Doubt(reason),
            _ => Self::Remote(error),
        }
    }
}

pub struct Transfers<'a> {
    pass: &'a Pass<'a>,
    doubtful: Mutex<Vec<(Job, String)>>,
    is_disk_full: AtomicBool,
}

impl<'a> Transfers<'a> {
    pub fn new(pass: &'a Pass<'a>) -> Self {
        Self { pass, doubtful: Mutex::default(), is_disk_full: false.into() }
    }

    /// Does all jobs that `source` submits.
    pub fn run<T>(&self, source: impl FnOnce(&dyn Fn(Job)) -> T) -> T {
        pool::run(
            self.pass.options.walk.jobs.into(),
            |job| self.work(job),
            |submit| {
                source(&|job: Job| {
                    self.pass.progress.add_job(job.expected_bytes());
                    submit(job);
                })
            },
        )
    }

    /// The files that were not as listed, each with what was wrong.
    pub fn take_doubtful(&self) -> Vec<(Job, String)> {
        std::mem::take(&mut self.doubtful.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn work(&self, mut job: Job) {
        let (progress, expected) = (&self.pass.progress, job.expected_bytes());
        if self.is_disk_full.load(Ordering::Relaxed) && job.freshness == Freshness::Stale {
            return progress.count_missing(1);
        }
        let mut transfer = Transfer { pass: self.pass, job: &mut job, brought: 0, furthest: 0 };
        let outcome = transfer.run();
        progress.end_job(expected, transfer.brought);
        match outcome {
            Ok(()) => {}
            Err(Failure::Doubt(reason)) => {
                self.doubtful.lock().unwrap_or_else(PoisonError::into_inner).push((job, reason));
            }
            Err(Failure::Remote(error)) => progress.fail(&job.url, error),
            Err(Failure::Local(error)) => {
                let is_full = matches!(error.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded);
                self.is_disk_full.fetch_or(is_full, Ordering::Relaxed);
                let rest = if is_full { ". No more files are fetched" } else { "" };
                progress.fail(&job.url, format!("cannot write its copy: {error}{rest}"));
            }
        }
    }
}

struct Transfer<'t> {
    pass: &'t Pass<'t>,
    job: &'t mut Job,
    /// In all attempts.
    brought: u64,
    /// The greatest length that the partial file has had.
    furthest: u64,
}

/// What the answer with a file's last bytes said.
struct Arrival {
    url: Url,
    last_modified: Option<i64>,
    date_to_keep: Option<i64>,
}

impl Transfer<'_> {
    fn run(&mut self) -> Result<(), Failure> {
        let checksums = self.checksums();
        let (Pass { tree, progress, .. }, path) = (self.pass, self.job.path.clone());
        let (parent, name) = split(&path);
        if self.job.freshness != Freshness::Stale && !checksums.is_empty() {
            let copy = tree.folder(parent)?.read(name)?;
            if !checksums::all_fit(&checksums, &copy)? {
                self.job.freshness = Freshness::Stale;
            }
        }
        if self.is_current()? {
            progress.count(|counts| counts.unchanged += 1);
        } else if progress.only_announces("fetch", &path) {
            progress.count_fetched(self.job.expected_bytes());
            return Ok(());
        } else {
            progress.count_fetched(self.fetch(&tree.created_folder(parent)?, name, &checksums)?);
        }
        progress.count(|counts| counts.verified += usize::from(!checksums.is_empty()));
        Ok(())
    }

    fn checksums(&self) -> Vec<Checksum> {
        let mut all = self.job.checksums.clone();
        if let Some(url) = &self.job.own_list {
            let complain = |error: &_| self.pass.progress.complain(&format!("{url}: not used: {error}"));
            let lines = checksums::fetch(self.pass, url).inspect_err(complain).unwrap_or_default();
            // A single line may have the path under which the file was built, or none.
            let is_for_it = |path: &[u8]| lines.len() == 1 || split(path).1 == split(&self.job.path).1;
            all.extend(
                lines.iter().filter(|(path, _)| is_for_it(path)).map(|(_, checksum)| checksum.clone()),
            );
        }
        all
    }

    /// Where the listing cannot tell, it asks the server.
    fn is_current(&mut self) -> Result<bool, Error> {
        if let Freshness::Unknown(date) = self.job.freshness {
            let since = http_date(date);
            let ask = || self.ask(&self.job.url, Method::HEAD, &[("If-Modified-Since", &since)]);
            let is_same = match self.pass.web.client.retrying(ask) {
                // A file that was replaced with an older one is "not modified" too.
                Ok(answer) => {
                    answer.date("Last-Modified").map_or(answer.response.status() == 304, |own| own == date)
                }
                // The server, or a mirror's signed URL, may refuse HEAD alone.
                Err(Error::Status { code, .. }) if matches!(code.as_u16(), 403 | 405 | 501) => false,
                Err(error) => return Err(error),
            };
            self.job.freshness = if is_same { Freshness::Current } else { Freshness::Stale };
        }
        Ok(self.job.freshness == Freshness::Current)
    }

    /// Gives the file's length.
    fn fetch(&mut self, folder: &LocalFolder, name: &[u8], checksums: &[Checksum]) -> Result<u64, Failure> {
        let (started, client) = (Instant::now(), &self.pass.web.client);
        let mut partial = self.job.partial.take().and_then(|name| Partial::reopen(folder, name));
        let outcome = client.retrying(|| match self.attempt(folder, &mut partial) {
            Err(Failure::Remote(error)) => Err(error),
            other => Ok(other),
        });
        let (arrival, partial) = match (outcome, partial) {
            (Ok(Ok(arrival)), Some(partial)) => (arrival, partial),
            (Ok(outcome), _) => {
                return Err(outcome.err().unwrap_or(Failure::Local(ErrorKind::NotFound.into())));
            }
            (Err(error), partial) => {
                partial.into_iter().for_each(Partial::keep);
                return Err(Failure::Remote(error));
            }
        };
        let length = partial.length();
        if (length > READ_AT_ONCE.0 || started.elapsed() > READ_AT_ONCE.1) && arrival.last_modified.is_some()
        {
            let now = client.retrying(|| self.ask(&arrival.url, Method::HEAD, &[])).ok();
            if now
                .and_then(|now| now.date("Last-Modified"))
                .is_some_and(|date| Some(date) != arrival.last_modified)
            {
                return Err(Failure::Doubt("it changes while it is fetched".into()));
            }
        }
        if !checksums::all_fit(checksums, &partial.file)? {
            return Err(match std::mem::replace(&mut self.job.has_mismatched, true) {
                false => Failure::Doubt(MISMATCH.into()),
                true => Failure::Remote(MISMATCH.to_string().into()),
            });
        }
        partial.finish(name, arrival.date_to_keep)?;
        Ok(length)
    }

    fn attempt<'f>(
        &mut self,
        folder: &'f LocalFolder,
        partial: &mut Option<Partial<'f>>,
    ) -> Result<Arrival, Failure> {
        let size = self.job.listed.size.clone();
        let so_far = partial.as_ref().and_then(|partial| Some((partial.length(), partial.name.date?)));
        let so_far = so_far.filter(|&(length, _)| {
            length > 0 && size.as_ref().is_none_or(|size| length < *size.lengths().end())
        });
        let answer = match so_far {
            Some((length, date)) => {
                let conditions = [("Range", &*format!("bytes={length}-")), ("If-Range", &*http_date(date))];
                self.ask(&self.job.url, Method::GET, &conditions)?
            }
            None => self.ask(&self.job.url, Method::GET, &[])?,
        };
        let (last_modified, now) = (answer.date("Last-Modified"), answer.date("Date"));
        // Within its own second, a date does not tell one version from the next.
        let validator = last_modified.filter(|&date| now.is_none_or(|now| date < now));
        let (start, partial) = match (so_far, partial) {
            (Some((length, date)), Some(partial))
                if answer.response.status() == StatusCode::PARTIAL_CONTENT =>
            {
                if !is_the_rest(&answer, length) || last_modified.is_some_and(|own| own != date) {
                    return Err(Failure::Doubt("the server sent another part than was asked for".into()));
                }
                (length, partial)
            }
            (_, partial) => {
                *partial = None;
                let key = PartialName::key_for(split(&self.job.path).1, size.as_ref());
                (0, partial.insert(Partial::create(folder, PartialName { key, date: validator })?))
            }
        };
        let date_to_keep = self.job.listed.date_to_keep(last_modified.or(partial.name.date), now);
        // A date that is the present says nothing when it differs a moment later.
        let arrival = Arrival { url: answer.url.clone(), last_modified: validator, date_to_keep };
        self.receive(ListedBody::new(answer, start, size.as_ref()), partial).map(|()| arrival)
    }

    fn receive(&mut self, mut body: ListedBody, partial: &mut Partial<'_>) -> Result<(), Failure> {
        let mut buffer = vec![0; 64 << 10];
        loop {
            let count = match body.read(&mut buffer).map_err(ListedBody::failure) {
                Ok(0) => return Ok(()),
                Ok(count) => count,
                Err(error @ Error::NotAsListed(_)) => return Err(error.into()),
                Err(error) if partial.name.date.is_some() && body.length > self.furthest => {
                    self.furthest = body.length;
                    return Err(Failure::Remote(Error::Interrupted(error.into())));
                }
                Err(error) => return Err(error.into()),
            };
            partial.file.write_all(&buffer[..count])?;
            self.brought += count as u64;
            self.pass.progress.add_bytes(count as u64);
        }
    }

    fn ask(&self, url: &Url, method: Method, conditions: &[(&'static str, &str)]) -> Result<Answer, Error> {
        self.pass.web.file(url, method, conditions, self.pass.options.follow_mirrors)
    }
}

/// Whether its `Content-Range` goes from `start` to the end of the file.
fn is_the_rest(answer: &Answer, start: u64) -> bool {
    let range =
        answer.header("Content-Range").and_then(|range| range.strip_prefix(&format!("bytes {start}-")));
    let numbers =
        range.and_then(|rest| rest.split_once('/')).map(|(last, all)| [last, all].map(str::parse::<u64>));
    matches!(numbers, Some([Ok(last), Ok(all)]) if all.checked_sub(1) == Some(last))
}

fn http_date(date: i64) -> String {
    DateTime::from_timestamp(date, 0).unwrap_or_default().format("%a, %d %b %Y %H:%M:%S GMT").to_string()
}
