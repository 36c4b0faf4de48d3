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

use autoindex_listing::settings::Settings;
use clap::{Args, ValueHint};

use crate::site::{self, MediaTypes, Tree};
use crate::walk::{Disk, Fetched, Source, Start, Walk, WalkOptions, Web, bounds};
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
    /// Print no progress and no summary
    #[arg(short, long)]
    quiet: bool,
}

pub fn run(options: &Options) -> Outcome {
    let settings = site::ignoring(&options.ignore)?;
    let start = Start::parse(&options.source)?;
    interrupt::watch()?;
    let writer = Writer::create(&options.output).map_err(|error| cannot_write(options, &error))?;
    match start {
        Start::Web(url) => {
            let (web, first) = Web::open(url, &options.walk)?;
            let root = bounds::folder_of(&first.url);
            let files = Download { web: web.clone(), root, timeout: options.walk.timeout };
            pack(options, &settings, writer, (&web, &files), first)
        }
        Start::Path(root) if root.is_dir() => {
            let (disk, url) = Disk::open(&root)?;
            let tree = Tree {
                root: &root,
                settings: &settings,
                lists_dot_names: options.all,
                outputs: writer.paths(),
            };
            let folder = Folder::new(disk, url.clone(), tree, MediaTypes::load(None)?)?;
            let first = folder.fetch(&url).map_err(|reason| format!("{}: {reason}", root.display()))?;
            pack(options, &settings, writer, (&folder, &folder), first)
        }
        Start::Path(path) => Err(format!("{}: the source must be a folder or a URL", path.display())),
    }
}

fn pack(
    options: &Options,
    settings: &Settings,
    writer: Writer,
    (pages, files): (&dyn Source, &dyn Files),
    first: Fetched,
) -> Outcome {
    let page = first.read().map_err(|reason| format!("{}: {reason}", first.url))?;
    let mut packer = Packer::new(writer, files, settings, options.quiet);
    let mut walk = Walk::new(pages, &mut packer, &first.url, options.walk.max_depth);
    let (written, failures) = (walk.enter(first, page), walk.failures);
    written.and_then(|()| packer.finish(failures)).map_err(|error| cannot_write(options, &error))?;
    Ok(failures == 0)
}

fn cannot_write(options: &Options, error: &io::Error) -> String {
    format!("cannot write {}: {error}", options.output.display())
}
