//! Where a walk starts, and the options that every walk has.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use autoindex_listing::view::query;
use clap::Args;
use url::Url;

use super::filter::Filter;
use super::reading::Walk;
use super::source::Source;
use crate::http::{Header, parse_header};
use crate::terminal::report;

#[derive(Args)]
pub struct WalkOptions {
    /// Make at most this many requests at once. A busy server gets fewer
    #[arg(short, long, value_name = "N", default_value = "4", value_parser = clap::value_parser!(u16).range(1..=64))]
    pub jobs: u16,
    /// Take only the files that match GLOB, or that lie in a folder that does. May be repeated
    #[arg(long, value_name = "GLOB")]
    include: Vec<String>,
    /// Leave out the files and folders that match GLOB. Without a / it matches names at any depth. May be repeated
    #[arg(long, value_name = "GLOB")]
    exclude: Vec<String>,
    /// Enter a linked folder even if it repeats another
    #[arg(long)]
    pub follow_links: bool,
    /// Go through at most this many levels. Without it, more than 32 levels are an error
    #[arg(long, value_name = "LEVELS", value_parser = clap::value_parser!(u16).range(1..=1000))]
    pub max_depth: Option<u16>,
    /// Give up on a page after this long, and on a file when nothing has come for this long
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = parse_seconds)]
    pub timeout: Duration,
    /// For Basic authentication. The variable keeps the password out of the process list
    #[arg(short, long, value_name = "NAME:PASSWORD", env = "AUTOINDEX_XML_USER", hide_env_values = true)]
    pub user: Option<String>,
    /// Take the name and password from ~/.netrc, or from the file that NETRC names
    #[arg(long)]
    pub netrc: bool,
    /// Send this header to the server that the URL names. May be repeated
    #[arg(long, value_name = "NAME: VALUE", value_parser = parse_header)]
    pub header: Vec<Header>,
    /// Send the URL's query, such as a token, with every request to that server
    #[arg(long)]
    pub keep_query: bool,
}

impl WalkOptions {
    pub fn filter(&self) -> Result<Filter, String> {
        Filter::new(&self.include, &self.exclude)
    }

    pub fn walk<'a>(&self, source: &'a dyn Source, filter: &'a Filter) -> Walk<'a> {
        Walk { source, filter, max_depth: self.max_depth, follows_links: self.follow_links }
    }
}

/// Warns of `?P=` in a walk through subfolders, and says whether it did.
pub fn report_name_filter(url: &Url) -> bool {
    let has_filter = query::parameter(url.query().unwrap_or_default().as_bytes(), "P").is_some();
    if has_filter {
        report(
            "P= also hides the subfolders whose names do not match. To pick files at any depth, use --include GLOB",
        );
    }
    has_filter
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=86_400.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("expected seconds from 0.001 to 86400")
}

pub enum Start {
    Web(Url),
    /// With no link in it.
    Path(PathBuf),
}

impl Start {
    pub fn parse(argument: &OsStr) -> Result<Self, String> {
        let Some(text) = argument.to_str().filter(|text| text.contains("://")) else {
            return Self::of_path(Path::new(argument));
        };
        let url = Url::parse(text).map_err(|error| format!("the URL is not valid: {error}"))?;
        match url.scheme() {
            "http" | "https" => Ok(Self::Web(url)),
            "file" => Self::of_path(&url.to_file_path().map_err(|()| "a file URL must have no host")?),
            other => Err(format!("{other}: only http, https and file URLs can be read")),
        }
    }

    fn of_path(path: &Path) -> Result<Self, String> {
        fs::canonicalize(path).map(Self::Path).map_err(|error| format!("{}: {error}", path.display()))
    }
}
