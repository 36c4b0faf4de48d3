//! Gets index pages over HTTP or from disk, and only from below where the walk started.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

use base64::prelude::{BASE64_STANDARD, Engine};
use percent_encoding::percent_decode_str;
use ureq::tls::{RootCerts, TlsConfig};
use url::Url;

use super::xlink::{self, Member};

const PAGE_NAME: &str = "index.html";
const MAX_PAGE_BYTES: u64 = 1 << 30;
const MAX_REDIRECTS: usize = 5;

pub enum Source {
    Disk {
        root: PathBuf,
    },
    Web {
        agent: ureq::Agent,
        authorization: Option<String>,
        /// Set if the walk started at a page's own URL, as it must on plain object storage.
        page_name: String,
    },
}

impl Source {
    /// Also gives the URL of the first page, without credentials.
    pub fn open(start: &OsStr, user: Option<&str>, timeout: Duration) -> Result<(Self, Url), String> {
        let Some(text) = start.to_str().filter(|text| text.contains("://")) else {
            return Self::open_path(Path::new(start));
        };
        let mut url = Url::parse(text).map_err(|error| format!("the URL is not valid: {error}"))?;
        match url.scheme() {
            "http" | "https" => {}
            "file" => {
                return Self::open_path(&url.to_file_path().map_err(|()| "a file URL must have no host")?);
            }
            other => return Err(format!("{other}: only http, https and file URLs can be read")),
        }
        let credentials = match user {
            Some(user) if !user.contains(':') => return Err("--user needs NAME:PASSWORD".into()),
            _ if !url.username().is_empty() => Some(
                percent_decode_str(&format!("{}:{}", url.username(), url.password().unwrap_or_default()))
                    .collect(),
            ),
            user => user.map(Vec::from),
        };
        // Both fail only for URLs without a host.
        let _ = (url.set_username(""), url.set_password(None));

        let last_segment = url.path().rsplit('/').next().unwrap_or_default().to_owned();
        let is_page = [".html", ".xhtml", ".xml"].iter().any(|extension| last_segment.ends_with(extension));
        if !is_page && !last_segment.is_empty() {
            url.set_path(&format!("{}/", url.path()));
        }
        let config = ureq::Agent::config_builder()
            .http_status_as_error(false)
            .max_redirects(0)
            .timeout_global(Some(timeout))
            .user_agent(concat!("autoindex-xml/", env!("CARGO_PKG_VERSION")))
            .accept("application/xml, application/xhtml+xml;q=0.9, */*;q=0.1")
            .tls_config(TlsConfig::builder().root_certs(RootCerts::PlatformVerifier).build());
        let source = Self::Web {
            agent: config.build().into(),
            authorization: credentials
                .map(|bytes: Vec<u8>| format!("Basic {}", BASE64_STANDARD.encode(bytes))),
            page_name: if last_segment.starts_with("index.") && is_page {
                last_segment
            } else {
                String::new()
            },
        };
        Ok((source, url))
    }

    fn open_path(path: &Path) -> Result<(Self, Url), String> {
        let path = fs::canonicalize(path).map_err(|error| format!("{}: {error}", path.display()))?;
        let (root, url) = match path.parent() {
            Some(parent) if !path.is_dir() => (parent.to_owned(), Url::from_file_path(&path)),
            _ => (path.clone(), Url::from_directory_path(&path)),
        };
        Ok((Self::Disk { root }, url.map_err(|()| format!("{}: no URL for this path", path.display()))?))
    }

    /// The members, and the URL that their links are relative to.
    pub fn read(&self, url: &Url) -> Result<(Url, Vec<Member>), String> {
        let (page_url, page) = match self {
            Self::Disk { root } => (url.clone(), read_file(root, url)?),
            Self::Web { agent, authorization, page_name } => {
                let mut url = url.clone();
                if url.path().ends_with('/') {
                    url.set_path(&format!("{}{page_name}", url.path()));
                }
                download(agent, authorization.as_deref(), url)?
            }
        };
        Ok((page_url, xlink::members(&page).map_err(|reason| format!("not an index page: {reason}"))?))
    }
}

pub fn folder_of(url: &Url) -> Url {
    url.join("./").unwrap_or_else(|_| url.clone())
}

/// Whether `url` names something inside `folder`, on the same server.
pub fn is_below(url: &Url, folder: &Url) -> bool {
    // A server may decode an escaped slash, and then honour the dots beside it.
    let is_one_name = |segment: &str| {
        let name: Vec<u8> = percent_decode_str(segment).collect();
        !name.is_empty() && !name.contains(&b'/') && !name.contains(&0)
    };
    let rest = url.as_str().strip_prefix(folder.as_str());
    let path = rest.and_then(|rest| rest.split(['?', '#']).next());
    path.is_some_and(|path| path.strip_suffix('/').unwrap_or(path).split('/').all(is_one_name))
}

fn read_file(root: &Path, url: &Url) -> Result<Vec<u8>, String> {
    let mut path = url.to_file_path().map_err(|()| "not a path")?;
    if url.path().ends_with('/') {
        path.push(PAGE_NAME);
    }
    let path = fs::canonicalize(path).map_err(|error| format!("no index page ({PAGE_NAME}): {error}"))?;
    if !path.starts_with(root) {
        return Err("not read, since a link leads out of the starting folder".into());
    }
    if !path.is_file() {
        return Err("not an index page: it is no regular file".into());
    }
    read_page(File::open(path).map_err(|error| error.to_string())?)
}

/// Follows a redirect only if it stays in the folder that was asked for.
fn download(
    agent: &ureq::Agent,
    authorization: Option<&str>,
    mut url: Url,
) -> Result<(Url, Vec<u8>), String> {
    let folder = folder_of(&url);
    for _ in 0..=MAX_REDIRECTS {
        let mut request = agent.get(url.as_str());
        if let Some(authorization) = authorization {
            request = request.header("Authorization", authorization);
        }
        let response = request.call().map_err(|error| error.to_string())?;
        let location =
            response.headers().get("Location").and_then(|value| url.join(value.to_str().ok()?).ok());
        match (response.status().as_u16(), location) {
            (200, _) => return Ok((url, read_page(response.into_body().into_reader())?)),
            (300..=399, Some(next)) if folder_of(&next) == folder || is_below(&next, &folder) => url = next,
            (300..=399, Some(next)) => {
                return Err(format!("not followed: a redirect out of this folder, to {next}"));
            }
            (401, _) if authorization.is_none() => return Err("HTTP 401 Unauthorized (see --user)".into()),
            _ => return Err(format!("HTTP {}", response.status())),
        }
    }
    Err(format!("more than the limit of {MAX_REDIRECTS} redirects"))
}

fn read_page(reader: impl Read) -> Result<Vec<u8>, String> {
    let mut page = Vec::new();
    reader.take(MAX_PAGE_BYTES + 1).read_to_end(&mut page).map_err(|error| error.to_string())?;
    match page.len() as u64 > MAX_PAGE_BYTES {
        true => Err(format!("the page is larger than the limit of {MAX_PAGE_BYTES} bytes")),
        false => Ok(page),
    }
}
