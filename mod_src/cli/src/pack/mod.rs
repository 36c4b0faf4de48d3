//! `autoindex-xml pack`: a subtree as one multipart/related file (RFC 2387 and RFC 2557).

mod content;
mod download;
mod folder;
mod packer;
mod pages;
mod writer;

use std::ffi::OsString;
use std::io;
use std::path::PathBuf;

use clap::{Args, ValueHint};

use crate::site::{self, MediaTypes, Tree};
use crate::walk::{
    Disk, Fetched, Source, Start, Stop, Walk, WalkOptions, Web, report_max_depth, report_name_filter,
};
use crate::{Outcome, interrupt};
use content::Files;
use download::Download;
use folder::Folder;
use packer::Packer;
use writer::Writer;

/// Save a subtree, with its index pages and its files, as one MHTML file
///
/// It reads what `ls -R` lists, within the same bounds. A folder on disk that has no generated page
/// is listed as `generate` would list it. A file that fails is reported and left out, and the exit
/// status is 1. The output appears only once the run has ended.
#[derive(Args)]
pub struct Options {
    /// An http, https or file URL, or the path of a folder
    #[arg(value_hint = ValueHint::AnyPath)]
    source: OsString,
    /// The file to write or replace. Browsers want its name to end in .mhtml
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Leave out the names that match PATTERN, in which * and ? are wildcards. May be repeated
    #[arg(short, long, value_name = "PATTERN")]
    ignore: Vec<OsString>,
    /// In a folder on disk that has no page, take names that start with a dot too
    #[arg(short, long)]
    all: bool,
    #[command(flatten)]
    walk: WalkOptions,
    /// Let a file redirect to any server. No credentials, own headers or query go there
    #[arg(long)]
    follow_mirrors: bool,
    /// Print no progress and no summary
    #[arg(short, long)]
    quiet: bool,
}

pub fn run(options: &Options) -> Outcome {
    let mut filter = options.walk.filter()?;
    filter.ignored = site::ignoring(&options.ignore)?;
    let start = Start::parse(&options.source)?;
    interrupt::watch()?;
    let writer = Writer::create(&options.output).map_err(|error| cannot_write(options, &error))?;
    match start {
        Start::Web(url) => {
            report_name_filter(&url);
            let (web, first) = Web::open(url, &options.walk)?;
            let files = Download { web: &web, follows_mirrors: options.follow_mirrors };
            pack(options, &options.walk.walk(&web, &filter), writer, &files, first)
        }
        Start::Path(root) if root.is_dir() => {
            let (disk, url) = Disk::open(&root)?;
            let tree = Tree {
                root: &root,
                settings: &filter.ignored,
                lists_dot_names: options.all,
                outputs: writer.paths(),
            };
            let folder = Folder::new(disk, url.clone(), tree, MediaTypes::load(None)?)?;
            let first = folder.fetch(&url).map_err(|reason| format!("{}: {reason}", root.display()))?;
            // On disk, every link stays in the tree, and is packed as what it points to.
            let walk = Walk { follows_links: true, ..options.walk.walk(&folder, &filter) };
            pack(options, &walk, writer, &folder, first)
        }
        Start::Path(path) => Err(format!("{}: the source must be a folder or a URL", path.display())),
    }
}

fn pack(options: &Options, walk: &Walk<'_>, writer: Writer, files: &dyn Files, first: Fetched) -> Outcome {
    let mut packer = Packer::new(writer, files, walk.filter, options.quiet);
    let gaps = walk.run(first, &mut packer).map_err(|stop| match stop {
        Stop::NoIndexPage(message) => message,
        Stop::Output(error) => cannot_write(options, &error),
    })?;
    if !options.quiet {
        report_max_depth(&gaps);
    }
    let failures = gaps.iter().filter(|(_, gap)| gap.is_failure()).count();
    packer.finish(failures).map_err(|error| cannot_write(options, &error))?;
    Ok(failures == 0)
}

fn cannot_write(options: &Options, error: &io::Error) -> String {
    format!("cannot write {}: {error}", options.output.display())
}
