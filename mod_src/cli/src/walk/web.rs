//! Gets index pages and files over HTTP.

use std::io::ErrorKind::{BrokenPipe, ConnectionReset, UnexpectedEof};
use std::time::Duration;

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::read::MultiGzDecoder;
use percent_encoding::percent_decode_str;
use ureq::http::{HeaderMap, Response, StatusCode};
use ureq::tls::{RootCerts, TlsConfig};
use ureq::unversioned::transport::DefaultConnector;
use ureq::{Agent, Body};
use url::{Origin, Url};

use super::bounds::{folder_of, is_below, read_page};
use super::resolver::OnThisThread;
use super::{Fetched, Source, WalkOptions};

const MAX_REDIRECTS: usize = 5;
/// Under every `IndexMarkup`, this gets the XLink page.
const PAGE_TYPES: &str = "application/xml, application/xhtml+xml;q=0.9, */*;q=0.1";

#[derive(Clone)]
pub struct Web {
    agent: Agent,
    timeout: Duration,
    /// The header's value, and the only origin that gets it.
    authorization: Option<(String, Origin)>,
    /// Set if the walk started at a page's own URL, as it must on plain object storage.
    page_name: String,
}

#[derive(Clone, Copy)]
enum Wanted {
    Page,
    /// Its very bytes, however long they take.
    File,
}

struct Failure {
    reason: String,
    is_not_found: bool,
}

impl From<String> for Failure {
    fn from(reason: String) -> Self {
        Self { reason, is_not_found: false }
    }
}

impl Web {
    /// Also gives the first page. Only its redirects may lead anywhere; the walk stays where they end.
    pub fn open(mut start: Url, options: &WalkOptions) -> Result<(Self, Fetched), String> {
        let authorization = take_credentials(&mut start, options.user.as_deref())?
            .map(|credentials| (format!("Basic {}", BASE64_STANDARD.encode(credentials)), start.origin()));
        let config = Agent::config_builder()
            .http_status_as_error(false)
            .max_redirects(0)
            .user_agent(concat!("autoindex-xml/", env!("CARGO_PKG_VERSION")))
            .tls_config(TlsConfig::builder().root_certs(RootCerts::PlatformVerifier).build());
        let agent = Agent::with_parts(config.build(), DefaultConnector::default(), OnThisThread);
        let mut web = Self { agent, timeout: options.timeout, authorization, page_name: String::new() };

        let mut url = start.clone();
        if !names_listing(&url) {
            url.set_path(&format!("{}/", url.path()));
        }
        let get = |url: &Url| web.get(url, Wanted::Page, |next| matches!(next.scheme(), "http" | "https"));
        let answer = get(&url).or_else(|failure| {
            // A short link may be known only as it was typed. A file of that name is not read.
            let as_typed = (failure.is_not_found && url != start).then(|| get(&start).ok()).flatten();
            as_typed.filter(|(answered, _)| names_listing(answered)).ok_or(failure.reason)
        });
        let first = answer.and_then(read_answer).map_err(|reason| format!("{url}: {reason}"))?;
        if names_page(&first.url) && last_segment(&first.url).starts_with("index.") {
            web.page_name = last_segment(&first.url).into();
        }
        Ok((web, first))
    }

    /// Follows a redirect only if it stays in `root`. Also gives the URL that answered.
    pub fn file(&self, url: &Url, root: &Url) -> Result<(Url, Response<Body>), String> {
        self.get(url, Wanted::File, |next| is_below(next, root)).map_err(|failure| failure.reason)
    }

    fn get(
        &self,
        url: &Url,
        wanted: Wanted,
        may_follow: impl Fn(&Url) -> bool,
    ) -> Result<(Url, Response<Body>), Failure> {
        let mut url = url.clone();
        for _ in 0..=MAX_REDIRECTS {
            let response = match self.request(&url, wanted) {
                // A server may close a kept connection just as it is used again.
                Err(ureq::Error::Io(error))
                    if matches!(error.kind(), UnexpectedEof | ConnectionReset | BrokenPipe) =>
                {
                    self.request(&url, wanted)
                }
                outcome => outcome,
            };
            let response = response.map_err(|error| error.to_string())?;
            let location = header(response.headers(), "Location").and_then(|value| url.join(value).ok());
            match (response.status().as_u16(), location) {
                (200, _) => return Ok((url, response)),
                (300..=399, Some(mut next)) => {
                    remove_credentials(&mut next);
                    if !may_follow(&next) {
                        return Err(format!("not followed: a redirect out of this folder, to {next}").into());
                    }
                    url = next;
                }
                _ => return Err(self.refusal(&url, response.status())),
            }
        }
        Err(format!("more than the limit of {MAX_REDIRECTS} redirects").into())
    }

    fn request(&self, url: &Url, wanted: Wanted) -> Result<Response<Body>, ureq::Error> {
        let (types, encoding, timeout) = match wanted {
            Wanted::Page => (PAGE_TYPES, "gzip", Some(self.timeout)),
            Wanted::File => ("*/*", "identity", None),
        };
        let mut request =
            self.agent.get(url.as_str()).header("Accept", types).header("Accept-Encoding", encoding);
        if let Some((value, _)) = self.authorization.as_ref().filter(|(_, origin)| *origin == url.origin()) {
            request = request.header("Authorization", value);
        }
        request.config().timeout_global(timeout).build().call()
    }

    fn refusal(&self, url: &Url, status: StatusCode) -> Failure {
        let advice = match (status, &self.authorization) {
            (StatusCode::UNAUTHORIZED, None) => " (see --user)".into(),
            (StatusCode::UNAUTHORIZED, Some((_, origin))) if *origin != url.origin() => {
                format!(" (credentials do not follow a redirect to another origin; start at {url})")
            }
            _ => String::new(),
        };
        Failure { reason: format!("HTTP {status}{advice}"), is_not_found: status == StatusCode::NOT_FOUND }
    }
}

impl Source for Web {
    /// Follows a redirect only if it stays in the folder that was asked for.
    fn fetch(&self, folder: &Url) -> Result<Fetched, String> {
        let mut url = folder.clone();
        url.set_path(&format!("{}{}", url.path(), self.page_name));
        let folder = folder_of(folder);
        let stays = |next: &Url| folder_of(next) == folder || is_below(next, &folder);
        read_answer(self.get(&url, Wanted::Page, stays).map_err(|failure| failure.reason)?)
    }
}

fn read_answer((url, response): (Url, Response<Body>)) -> Result<Fetched, String> {
    let (head, body) = response.into_parts();
    let bytes = match header(&head.headers, "Content-Encoding") {
        Some("gzip" | "x-gzip") => read_page(MultiGzDecoder::new(body.into_reader()))?,
        _ => read_page(body.into_reader())?,
    };
    Ok(Fetched { url, bytes, content_type: header(&head.headers, "Content-Type").map(String::from) })
}

pub fn header<'h>(headers: &'h HeaderMap, name: &str) -> Option<&'h str> {
    headers.get(name)?.to_str().ok()
}

/// Those in the URL come first, and are taken out of it.
fn take_credentials(url: &mut Url, user: Option<&str>) -> Result<Option<Vec<u8>>, String> {
    let credentials = match user {
        Some(user) if !user.contains(':') => return Err("--user needs NAME:PASSWORD".into()),
        _ if !url.username().is_empty() => {
            let encoded = format!("{}:{}", url.username(), url.password().unwrap_or_default());
            Some(percent_decode_str(&encoded).collect())
        }
        user => user.map(Vec::from),
    };
    remove_credentials(url);
    Ok(credentials)
}

fn remove_credentials(url: &mut Url) {
    // Both fail only for URLs without a host.
    let _ = (url.set_username(""), url.set_password(None));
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
