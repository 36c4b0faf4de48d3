//! `autoindex-xml ls`: the reference client of the index page.

mod print;
mod source;
mod xlink;

use std::ffi::OsString;
use std::io;
use std::time::Duration;

use clap::Args;
use percent_encoding::percent_decode_str;
use url::Url;

use crate::Outcome;
use crate::terminal::report;
use print::Printer;
use source::Source;
use xlink::Member;

const DEFAULT_MAX_DEPTH: usize = 32;

/// List a folder from its index page, live or generated
///
/// It follows XLink attributes alone, and never leaves the folder it starts in. A subfolder that
/// fails is reported, the walk goes on, and the exit status is 1. HTTPS trusts the system's
/// certificates, or those in the file that SSL_CERT_FILE names.
#[derive(Args)]
pub struct Options {
    /// An http, https or file URL, or the path of a generated folder or page
    #[arg(value_name = "URL|PATH")]
    start: OsString,
    /// Show size, date and media type
    #[arg(short)]
    long: bool,
    /// Walk through subfolders
    #[arg(short = 'R', long)]
    recursive: bool,
    /// Print a JSON array
    #[arg(long)]
    json: bool,
    /// With -R, list at most this many levels. Without it, more than 32 levels are an error
    #[arg(long, value_name = "LEVELS", value_parser = clap::value_parser!(u16).range(1..=1000))]
    max_depth: Option<u16>,
    /// Give up on a request after this long
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = parse_seconds)]
    timeout: Duration,
    /// For Basic authentication. The variable keeps the password out of the process list
    #[arg(short, long, value_name = "NAME:PASSWORD", env = "AUTOINDEX_XML_USER", hide_env_values = true)]
    user: Option<String>,
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=86_400.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("expected seconds from 0.001 to 86400")
}

pub fn run(options: &Options) -> Outcome {
    let (source, start) = Source::open(&options.start, options.user.as_deref(), options.timeout)?;
    let (page_url, members) = source.read(&start).map_err(|reason| format!("{start}: {reason}"))?;
    let mut walk = Walk {
        options,
        root: source::folder_of(&page_url),
        source,
        printer: Printer::new(options.long, options.json),
        ancestors: Vec::new(),
        has_failed: false,
    };
    match walk.list(&page_url, members).and_then(|()| walk.printer.finish()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(format!("cannot write: {error}")),
        _ => Ok(!walk.has_failed),
    }
}

struct Walk<'a> {
    options: &'a Options,
    source: Source,
    root: Url,
    printer: Printer,
    /// The hash of each listing from the root down.
    ancestors: Vec<u128>,
    has_failed: bool,
}

impl Walk<'_> {
    fn list(&mut self, page_url: &Url, members: Vec<Member>) -> io::Result<()> {
        let folder = source::folder_of(page_url);
        self.ancestors.push(fingerprint(&members));
        for member in members {
            let Some(url) = page_url.join(&member.href).ok().filter(|url| source::is_below(url, &folder))
            else {
                self.fail(&format!("{folder}: skipped '{}', which is not inside this folder", member.href));
                continue;
            };
            let below_root = url.path().strip_prefix(self.root.path()).unwrap_or(url.path());
            self.printer.print(&percent_decode_str(below_root).collect::<Vec<u8>>(), &url, &member)?;
            if self.options.recursive && url.path().ends_with('/') {
                self.descend(&url)?;
            }
        }
        self.ancestors.pop();
        Ok(())
    }

    fn descend(&mut self, url: &Url) -> io::Result<()> {
        let limit = self.options.max_depth.map_or(DEFAULT_MAX_DEPTH, usize::from);
        if self.ancestors.len() >= limit {
            if self.options.max_depth.is_none() {
                self.fail(&format!("{url}: deeper than the limit of {limit} levels (see --max-depth)"));
            }
            return Ok(());
        }
        self.printer.flush()?;
        match self.source.read(url) {
            Ok((_, members)) if self.is_cycle(&members) => {
                self.fail(&format!("{url}: not entered, since it repeats a folder above it (a link cycle)"));
            }
            Ok((page_url, members)) => self.list(&page_url, members)?,
            Err(reason) => self.fail(&format!("{url}: {reason}")),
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

    fn fail(&mut self, message: &str) {
        self.has_failed = true;
        report(message);
    }
}

fn fingerprint(members: &[Member]) -> u128 {
    let mut hasher = xxhash_rust::xxh3::Xxh3Default::new();
    std::hash::Hash::hash(members, &mut hasher);
    hasher.digest128()
}
