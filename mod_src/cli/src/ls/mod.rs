//! `autoindex-xml ls`: the reference client of the index page.

mod print;

use std::borrow::Cow;
use std::ffi::OsString;
use std::io;

use clap::{ArgAction, Args};
use url::Url;

use crate::Outcome;
use crate::page::Size;
use crate::walk::{
    Archive, Disk, Entry, Failure, Fetched, Source, Start, Stop, Visitor, Walk, WalkOptions, Web,
    report_max_depth, report_name_filter,
};
use print::{Printer, Style};

/// List a folder from its index page: live, generated or packed
///
/// It reads XLink pages, and the listings of mod_autoindex and nginx. A size that such a page has
/// rounded is printed with ~ in front. The pages of other servers are read by their links.
///
/// Once the first page is found, it never leaves that folder. A subfolder that fails is reported,
/// the walk goes on, and the exit status is 1. HTTPS trusts the system's certificates, or those in
/// the file that SSL_CERT_FILE names.
#[derive(Args)]
#[command(disable_help_flag = true)]
pub struct Options {
    /// An http, https or file URL, or the path of a generated folder, a page or an archive of `pack`
    #[arg(value_name = "URL|PATH", value_hint = clap::ValueHint::AnyPath)]
    start: OsString,
    /// Show size, date and media type
    #[arg(short)]
    long: bool,
    /// With -l, show sizes such as 1.5K and 23M
    #[arg(short, long)]
    human_readable: bool,
    /// Walk through subfolders
    #[arg(short = 'R', long)]
    recursive: bool,
    /// Print a JSON array
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    walk: WalkOptions,
    /// Print help, as -h alone does
    #[arg(long, action = ArgAction::HelpLong)]
    help: Option<bool>,
}

pub fn run(options: &Options) -> Outcome {
    let first_page =
        |source: &dyn Source, url: &Url| source.fetch(url).map_err(|reason| format!("{url}: {reason}"));
    match Start::parse(&options.start)? {
        Start::Web(url) => {
            if options.recursive {
                report_name_filter(&url);
            }
            let (web, first) = Web::open(url, &options.walk)?;
            list(options, &web, first, None)
        }
        Start::Path(path) if Archive::is_at(&path) => {
            let (archive, url) =
                Archive::open(&path).map_err(|error| format!("{}: {error}", path.display()))?;
            list(options, &archive, first_page(&archive, &url)?, Some(&archive))
        }
        Start::Path(path) => {
            let (disk, url) = Disk::open(&path)?;
            list(options, &disk, first_page(&disk, &url)?, None)
        }
    }
}

fn list(options: &Options, source: &dyn Source, first: Fetched, archive: Option<&Archive>) -> Outcome {
    let style = match options {
        Options { json: true, .. } => Style::Json,
        Options { long: true, .. } => Style::Long { has_readable_sizes: options.human_readable },
        _ => Style::Names,
    };
    let mut lister = Lister { printer: Printer::new(style), archive };
    let filter = options.walk.filter()?;
    let max_depth = if options.recursive { options.walk.max_depth } else { Some(1) };
    let gaps = Walk { max_depth, ..options.walk.walk(source, &filter) }.run(first, &mut lister);
    match gaps.and_then(|gaps| lister.printer.finish().map(|()| gaps).map_err(Stop::Output)) {
        Ok(gaps) => {
            if options.recursive {
                report_max_depth(&gaps);
            }
            Ok(!gaps.iter().any(|(_, gap)| gap.is_failure()))
        }
        Err(Stop::NoIndexPage(message)) => Err(message),
        // The reader has seen enough.
        Err(Stop::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => Ok(true),
        Err(Stop::Output(error)) => Err(format!("cannot write: {error}")),
    }
}

struct Lister<'a> {
    printer: Printer,
    archive: Option<&'a Archive>,
}

impl Visitor for Lister<'_> {
    fn entry(&mut self, entry: &Entry) -> Result<(), Failure> {
        let mut member = Cow::Borrowed(&entry.member);
        // A packed page may name a file that could not be had, or whose size was another.
        if let Some(archive) = self.archive.filter(|_| !entry.is_folder()) {
            member.to_mut().size = Some(Size::Exact(archive.size_of(&entry.url)?));
        }
        Ok(self.printer.print(&entry.path, &entry.url, &member)?)
    }

    fn before_fetch(&mut self) -> io::Result<()> {
        self.printer.flush()
    }
}
