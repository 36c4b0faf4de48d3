//! Gets index pages and files over HTTP, within the bounds of a walk.

use std::time::Duration;

use flate2::read::MultiGzDecoder;
use ureq::http::{Method, StatusCode};
use url::Url;

use super::bounds::{folder_of, is_below, read_page};
use super::options::WalkOptions;
use super::source::{Fetched, Source};
use crate::http::{Answer, Client, Error, Request, Secrets};

/// Under every `IndexMarkup`, this gets the XLink page.
const PAGE_HEADERS: [(&str, &str); 2] =
    [("Accept", "application/xml, application/xhtml+xml;q=0.9, */*;q=0.1"), ("Accept-Encoding", "gzip")];
/// A file's very bytes.
const FILE_HEADERS: [(&str, &str); 2] = [("Accept", "*/*"), ("Accept-Encoding", "identity")];

pub struct Web {
    pub client: Client,
    /// The folder of the first page.
    pub root: Url,
    timeout: Duration,
    jobs: usize,
    /// Set if the walk started at a page's own URL, as it must on plain object storage.
    page_name: String,
}

impl Web {
    /// Also gives the first page. Only its redirects may lead anywhere; the walk stays where they end.
    pub fn open(mut start: Url, options: &WalkOptions) -> Result<(Self, Fetched), String> {
        let mut secrets = Secrets::new(&mut start, options.user.as_deref(), options.netrc, &options.header)?;
        if options.keep_query {
            secrets.query = start.query().map(String::from);
            start.set_query(None);
        }
        let (timeout, jobs) = (options.timeout, options.jobs.into());
        let client = Client::new(secrets, jobs, timeout)?;
        let mut web = Self { client, root: start.clone(), timeout, jobs, page_name: String::new() };

        let mut url = start.clone();
        if !names_listing(&url) {
            url.set_path(&format!("{}/", url.path()));
        }
        let first = web.client.retrying(|| {
            let answer = web.ask_for_page(&url, not_on_the_web).or_else(|error| {
                // A short link may be known only as it was typed. A file of that name is not read.
                let is_missing = matches!(error, Error::Status { code: StatusCode::NOT_FOUND, .. });
                let as_typed = (is_missing && url != start).then(|| web.ask_for_page(&start, not_on_the_web));
                as_typed.and_then(Result::ok).filter(|answer| names_listing(&answer.url)).ok_or(error)
            });
            read_answer(answer?)
        });
        let first = first.map_err(|error| format!("{url}: {error}"))?;
        if names_page(&first.url) && last_segment(&first.url).starts_with("index.") {
            web.page_name = last_segment(&first.url).into();
        }
        web.root = folder_of(&first.url);
        Ok((web, first))
    }

    /// One attempt at a folder's page. It follows a redirect only if that stays in the folder.
    pub fn page(&self, folder: &Url) -> Result<Fetched, Error> {
        let mut url = folder.clone();
        url.set_path(&format!("{}{}", url.path(), self.page_name));
        let folder = folder_of(folder);
        let leaves = |next: &Url| folder_of(next) != folder && !is_below(next, &folder);
        read_answer(self.ask_for_page(&url, |next| leaves(next).then(|| out_of_bounds(next)))?)
    }

    /// One attempt at a file. It follows a redirect only within the tree, unless `follows_mirrors`.
    pub fn file(
        &self,
        url: &Url,
        method: Method,
        conditions: &[(&'static str, &str)],
        follows_mirrors: bool,
    ) -> Result<Answer, Error> {
        let objection = |next: &Url| match next {
            _ if is_below(next, &self.root) => None,
            _ if !follows_mirrors => Some(format!("{} (see --follow-mirrors)", out_of_bounds(next))),
            _ if (url.scheme(), next.scheme()) == ("https", "http") => {
                Some(format!("a redirect from HTTPS to {next}"))
            }
            _ => not_on_the_web(next),
        };
        let request = Request { method, headers: &[&FILE_HEADERS, conditions].concat(), deadline: None };
        let answer = self.client.send(url, &request, objection)?;
        // Under AddEncoding, the type is that of the packed file's content.
        let is_page = answer.header("Content-Type").is_some_and(|name| name.starts_with("text/html"))
            && answer.header("Content-Encoding").is_none();
        if is_page && last_segment(&answer.url) != last_segment(url) {
            return Err(format!("it redirects to a page, which may ask for a login: {}", answer.url).into());
        }
        Ok(answer)
    }

    fn ask_for_page(&self, url: &Url, objection: impl Fn(&Url) -> Option<String>) -> Result<Answer, Error> {
        let request = Request { method: Method::GET, headers: &PAGE_HEADERS, deadline: Some(self.timeout) };
        self.client.send(url, &request, objection)
    }
}

impl Source for Web {
    fn fetch(&self, folder: &Url) -> Result<Fetched, Error> {
        self.client.retrying(|| self.page(folder))
    }

    fn jobs(&self) -> usize {
        self.jobs
    }
}

fn read_answer(answer: Answer) -> Result<Fetched, Error> {
    let encoding = answer.header("Content-Encoding").unwrap_or_default().to_ascii_lowercase();
    let content_type = answer.header("Content-Type").map(String::from);
    let body = answer.response.into_body().into_reader();
    let bytes = match encoding.split(',').any(|coding| matches!(coding.trim(), "gzip" | "x-gzip")) {
        true => read_page(MultiGzDecoder::new(body), Error::of_reading)?,
        false => read_page(body, Error::of_reading)?,
    };
    Ok(Fetched { url: answer.url, bytes, content_type })
}

fn out_of_bounds(next: &Url) -> String {
    format!("a redirect out of this folder, to {next}")
}

fn not_on_the_web(next: &Url) -> Option<String> {
    (!matches!(next.scheme(), "http" | "https")).then(|| out_of_bounds(next))
}

fn last_segment(url: &Url) -> &str {
    url.path().rsplit('/').next().unwrap_or_default()
}

fn names_page(url: &Url) -> bool {
    [".html", ".xhtml", ".xml"].iter().any(|extension| url.path().ends_with(extension))
}

fn names_listing(url: &Url) -> bool {
    url.path().ends_with('/') || names_page(url)
}
