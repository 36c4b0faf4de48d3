//! Takes each entry of the folder through the access check and into the model.

use std::fs::{self, File};
use std::io;
use std::sync::Arc;

use autoindex_listing::format::{Format, Traits};
use autoindex_listing::model::{Listing, ListingBuilder, MediaId, NewEntry};
use autoindex_listing::text::limits;
use autoindex_listing::view::View;

use super::Unlistable;
use super::scan::{Consumer, scan};
use crate::access::{AccessCheck, Probe, Site, Verdict};
use crate::httpd::Request;
use crate::system::{self, FolderReader, Found, TimeZone, as_path, read_start};

struct Collector<'a> {
    site: &'a Site<'a>,
    view: &'a View<'a>,
    /// It ends in a slash.
    folder: &'a [u8],
    tells_permissions: bool,
    check: AccessCheck<'a>,
    builder: ListingBuilder<'a>,
    newest: i64,
    time_zone: TimeZone,
    /// That of the current entry.
    path: Vec<u8>,
}

/// Also gives the newest date among the folder and its listed entries. `accepts_any_index`: see [`AccessCheck`].
pub fn collect<'a>(
    request: &Request<'a>,
    site: &'a Site<'a>,
    view: &'a View<'a>,
    reader: FolderReader,
    format: Format,
    accepts_any_index: bool,
) -> Result<(Listing<'a>, i64), Unlistable> {
    let folder = request.file_path();
    let mut collector = Collector {
        site,
        view,
        folder,
        tells_permissions: format.has(Traits::PERMISSIONS),
        check: AccessCheck::new(site, view, accepts_any_index),
        builder: ListingBuilder::new(view, request.url_path(), folder),
        newest: request.file_modified(),
        time_zone: TimeZone::of_server(),
        path: folder.to_vec(),
    };
    scan(reader, request.file_size(), &mut collector)?;

    // Reading a removed folder just ends early, which would pass for a complete listing.
    if fs::metadata(as_path(folder)).is_err_and(|error| error.kind() == io::ErrorKind::NotFound) {
        return Err(Unlistable::Vanished);
    }
    let Collector { check, builder, newest, .. } = collector;
    let listing = builder.finish().map_err(Unlistable::Limit)?;
    check.log_work(listing.entries.len());
    Ok((listing, newest))
}

impl Consumer for Collector<'_> {
    fn admits(&self, name: &[u8]) -> bool {
        // httpd cannot open such a path, and mod_autoindex leaves it out.
        self.folder.len() + name.len() < libc::PATH_MAX as usize && self.view.admits(self.folder, name)
    }

    fn probe_for(&mut self, found: Found<'_>) -> Option<&Arc<Probe>> {
        self.check.probe_for(found)
    }

    fn take(&mut self, found: Found<'_>, has_passed_probe: bool) -> Result<(), Unlistable> {
        let name = found.name;
        self.path.truncate(self.folder.len());
        self.path.extend_from_slice(name);
        let verdict = match has_passed_probe {
            true => Some(Verdict::alike(MediaId::default())),
            false => self.check.examine(found, &self.path, &mut self.builder),
        };
        let Some(verdict) = verdict else {
            return Ok(());
        };
        let path = verdict.mapped_path.as_deref().unwrap_or(&self.path);
        self.newest = self.newest.max(found.status.modified.0);
        let entry = NewEntry {
            name,
            path,
            metadata: found.status,
            media: verdict.media,
            utc_offset: self.time_zone.offset(found.status.modified.0),
            is_link: found.is_link,
            is_retrievable: verdict.is_granted && (!self.tells_permissions || self.is_readable(found)),
        };
        let read_title = || {
            verdict.is_served.then(|| self.site.unless_failed(read_start(path, limits::TITLE_SCAN_BYTES)))?
        };
        self.builder.add(&entry, read_title).map_err(Unlistable::Limit)?;
        if verdict.has_own_page {
            self.builder.mark_last_as_own_page();
        }
        if self.view.is_classic {
            self.newest =
                self.newest.max(verdict.modified_micros.map_or(i64::MIN, |micros| micros / 1_000_000));
            self.builder.date_last_as_classic(verdict.modified_micros, system::utc_offset);
        }
        Ok(())
    }
}

impl Collector<'_> {
    /// httpd's look-up passes a file that the server's user cannot open.
    fn is_readable(&self, found: Found<'_>) -> bool {
        found.status.mode & 0o444 == 0o444
            || self.site.unless_failed(File::open(as_path(&self.path))).is_some()
    }
}
