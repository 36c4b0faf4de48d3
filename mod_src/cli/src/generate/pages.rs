//! Lists each folder of the tree, and writes its page and companions.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::fs;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use autoindex_listing::format::{Document, Format};
use autoindex_listing::html::Frame;
use autoindex_listing::model::{Listing, ListingBuilder, Media, MediaId, NewEntry};
use autoindex_listing::query::Query;
use autoindex_listing::scan::{Found, Scanner};
use autoindex_listing::settings::Settings;
use autoindex_listing::view::View;
use percent_encoding::percent_decode_str;
use rayon::prelude::*;

use super::changes::{self, Changes};
use super::options::{Options, companion_formats};
use super::progress::Progress;
use super::seal::{self, Owned};
use super::shared_assets;

pub struct Pages<'a> {
    options: &'a Options,
    settings: Settings,
    root: &'a Path,
    /// Decoded, with a slash at each end.
    root_url_path: Vec<u8>,
    origin: String,
    changes: &'a Changes<'a>,
    progress: &'a Progress,
}

impl<'a> Pages<'a> {
    pub fn new(
        options: &'a Options,
        root: &'a Path,
        changes: &'a Changes<'a>,
        progress: &'a Progress,
    ) -> Result<Self, String> {
        let base = options.base_url.as_ref();
        let base_path = base.map_or("", |url| url.path().trim_end_matches('/'));
        Ok(Self {
            options,
            settings: options.settings()?,
            root,
            root_url_path: percent_decode_str(base_path).chain(*b"/").collect(),
            origin: base
                .filter(|url| url.origin().is_tuple())
                .map(|url| url.origin().ascii_serialization())
                .unwrap_or_default(),
            changes,
            progress,
        })
    }

    pub fn write_tree(&self, folder: &Path, depth: usize) {
        self.progress.folder_done(folder, self.write_folder(folder, depth));
    }

    fn write_folder(&self, folder: &Path, depth: usize) -> io::Result<()> {
        let page = Owned::read(folder, seal::PAGE)?;
        let mut entries = self.scan(folder, &page)?;
        // Subfolders come first: where a folder's date cannot be kept, its parent shows the new one.
        let mut subfolders: Vec<_> = entries.iter_mut().filter(|found| found.metadata.is_dir()).collect();
        subfolders.par_iter_mut().try_for_each(|found| {
            let path = folder.join(&found.name);
            if !found.is_link {
                self.write_tree(&path, depth + 1);
            }
            found.metadata =
                if found.is_link { self.changes.settled_metadata(&path) } else { fs::metadata(&path) }?;
            io::Result::Ok(())
        })?;
        if let Owned::Foreign = page {
            self.progress.kept(&folder.join(seal::PAGE));
            return Ok(());
        }

        let mut settings = self.settings.clone();
        let own_assets = || format!("{}{}", "../".repeat(depth), shared_assets::FOLDER);
        settings.assets_url =
            Some(self.options.assets_url.clone().unwrap_or_else(own_assets).into_bytes().into());
        let mut view = View::new(&settings, Query::default());
        view.is_static = true;
        let below_root = folder.strip_prefix(self.root).map_err(io::Error::other)?.join("");
        let url_path = [&self.root_url_path, below_root.as_os_str().as_bytes()].concat();
        self.write_files(folder, &listing(&view, &url_path, &entries)?, &page)
    }

    fn scan(&self, folder: &Path, page: &Owned) -> io::Result<Vec<Found>> {
        let is_ours = |name: &[u8]| {
            name == seal::PAGE.as_bytes()
                || page.companions().any(|companion| companion.as_bytes() == name)
                || changes::is_temporary(name)
                || (name == shared_assets::FOLDER.as_bytes() && shared_assets::has_only_assets(folder))
        };
        let admits = |name: &[u8]| {
            (self.options.all || !name.starts_with(b"."))
                && !self.settings.ignores.hide(b"/", name)
                && !is_ours(name)
        };
        let stays_inside = |found: &Found| {
            !found.is_link
                || fs::canonicalize(folder.join(&found.name))
                    .is_ok_and(|target| target.starts_with(self.root))
        };
        let scanner = Scanner::open(folder)?;
        let read_rest = || {
            let mut entries = Vec::new();
            while let Some(batch) = scanner.next_batch(admits)? {
                self.progress.count_entries(batch.len());
                entries.extend(batch.into_iter().filter(stays_inside));
            }
            io::Result::Ok(entries)
        };
        // An idle thread takes the second half; a busy pool leaves it nothing to read.
        let (first, second) = rayon::join(read_rest, read_rest);
        let mut entries = first?;
        entries.append(&mut second?);
        Ok(entries)
    }

    fn write_files(&self, folder: &Path, listing: &Listing<'_>, page: &Owned) -> io::Result<()> {
        let frame = Frame::new(listing.view, listing.url_path, None, None, |_, _| {});
        let render = |format| {
            let mut content = Vec::new();
            let document = Document { format, listing, frame: &frame, signature: "", origin: &self.origin };
            document.write(&mut |piece| io::Write::write_all(&mut content, piece)).map(|()| content)
        };
        let is_ours = |name: &str| page.companions().any(|ours| ours == name);

        let (mut companions, mut unwanted) = (Vec::new(), Vec::new());
        for companion in companion_formats() {
            let name = companion.row().file_name;
            if !self.options.format.contains(&companion) {
                unwanted.extend(is_ours(name).then_some(name));
            } else if is_ours(name) || fs::symlink_metadata(folder.join(name)).is_err() {
                companions.push((name, render(companion)?));
            } else {
                self.progress.kept(&folder.join(name));
            }
        }
        self.changes.remove(folder, &unwanted)?;

        // The page vouches for the others. While they change it names both their hashes, so a run
        // that is killed leaves no file that the next would take for the user's.
        let html = render(Format::Html)?;
        let hashes: Vec<_> = companions.iter().map(|(name, content)| (*name, seal::hash(content))).collect();
        let mut outgoing_hashes = Vec::new();
        let mut replacements = Vec::new();
        for (name, content) in &companions {
            let old = if is_ours(name) { seal::read_regular(&folder.join(name))? } else { None };
            outgoing_hashes
                .extend(old.iter().filter(|old| *old != content).map(|old| (*name, seal::hash(old))));
            replacements.push((name, content, old));
        }
        let interim = (!outgoing_hashes.is_empty() && !self.options.dry_run)
            .then(|| seal::sealed(seal::PAGE, html.clone(), &[&outgoing_hashes[..], &hashes].concat()));
        let last = seal::sealed(seal::PAGE, html, &hashes);
        self.changes.write(folder, seal::PAGE, interim.as_ref().unwrap_or(&last), page.content())?;
        for (name, content, old) in replacements {
            self.changes.write(folder, name, content, old.as_deref())?;
        }
        interim.map_or(Ok(()), |interim| self.changes.write(folder, seal::PAGE, &last, Some(&interim)))
    }
}

/// Visible dates are in UTC, so that the pages are the same wherever they are made.
fn listing<'v>(view: &'v View<'v>, url_path: &'v [u8], entries: &[Found]) -> io::Result<Listing<'v>> {
    let mut builder = ListingBuilder::new(view, url_path, b"/");
    let mut media_by_extension: HashMap<&OsStr, MediaId> = HashMap::new();
    for found in entries {
        let extension =
            Path::new(&found.name).extension().filter(|_| found.metadata.is_file()).unwrap_or_default();
        let media = *media_by_extension.entry(extension).or_insert_with(|| {
            let content_type =
                mime_guess::from_ext(&extension.to_string_lossy()).first_raw().unwrap_or_default();
            builder.add_media(Media { content_type: content_type.into(), ..Media::default() })
        });
        let name = found.name.as_bytes();
        let entry = NewEntry {
            name,
            path: name,
            metadata: &found.metadata,
            media,
            utc_offset: 0,
            is_link: found.is_link,
            is_retrievable: true,
        };
        builder.add(&entry, || None).map_err(io::Error::other)?;
    }
    builder.finish().map_err(io::Error::other)
}
