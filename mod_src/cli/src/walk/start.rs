//! Where a walk starts, and the options that every walk has.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use url::Url;

#[derive(Args)]
pub struct WalkOptions {
    /// Go through at most this many levels. Without it, more than 32 levels are an error
    #[arg(long, value_name = "LEVELS", value_parser = clap::value_parser!(u16).range(1..=1000))]
    pub max_depth: Option<u16>,
    /// Give up on a page after this long, and on a file when nothing has come for this long
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = parse_seconds)]
    pub timeout: Duration,
    /// For Basic authentication. The variable keeps the password out of the process list
    #[arg(short, long, value_name = "NAME:PASSWORD", env = "AUTOINDEX_XML_USER", hide_env_values = true)]
    pub user: Option<String>,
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
