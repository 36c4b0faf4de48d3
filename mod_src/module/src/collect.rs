//! Builds the listing of the requested folder: scan, access check, model.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use autoindex_listing::format::Format;
use autoindex_listing::limits;
use autoindex_listing::model::{Listing, ListingBuilder, NewEntry};
use autoindex_listing::scan::{Found, Scanner};
use autoindex_listing::view::View;

use crate::access::AccessCheck;
use crate::caching::Provenance;
use crate::failure::Failure;
use crate::httpd::{Level, Request};
use crate::stat_memo::StatMemo;
use crate::{faults, read_ahead, system};

const FIRST_READ_BYTES: usize = 16 * 1024;

pub fn collect<'a>(
    request: &Request<'a>,
    view: &'a View<'a>,
    scanner: Scanner,
    format: Format,
    memo: &StatMemo<'_>,
    provenance: &mut Provenance,
) -> Result<Listing<'a>, Failure> {
    let folder = request.file_path();
    let mut check = AccessCheck::new(request, view, memo);
    let mut builder = ListingBuilder::new(view, request.url_path(), folder);
    let tells_permissions = matches!(format, Format::HttpIndex | Format::Eplf);
    let mut path = folder.to_vec();

    let admits = |name: &[u8]| {
        faults::reach("scan", Some(name));
        // httpd cannot open such a path, and mod_autoindex leaves it out.
        folder.len() + name.len() < libc::PATH_MAX as usize && view.admits(folder, name)
    };
    let add = |found: &Found| {
        let name = found.name.as_bytes();
        path.truncate(folder.len());
        path.extend_from_slice(name);
        let Some(verdict) = check.examine(found, &path, &mut builder) else {
            return Ok(());
        };
        let path = verdict.mapped_path.as_deref().unwrap_or(&path);
        provenance.note_modified(found.metadata.mtime());
        let entry = NewEntry {
            name,
            path,
            metadata: &found.metadata,
            media: verdict.media,
            utc_offset: system::utc_offset(found.metadata.mtime()),
            is_link: found.is_link,
            is_retrievable: verdict.is_granted && (!tells_permissions || is_readable(found, folder)),
        };
        Ok(builder
            .add(&entry, || verdict.is_served.then(|| read_start(path, limits::TITLE_SCAN_BYTES).ok())?)?)
    };
    read_ahead::for_each(&|| scanner.next_batch(admits), request.file_size(), add)?;

    // Reading a removed folder just ends early, which would pass for a complete listing.
    if fs::metadata(as_path(folder)).is_err_and(|error| error.kind() == io::ErrorKind::NotFound) {
        return Err(Failure::Vanished);
    }
    provenance.depends_on_visitor |= check.depends_on_visitor();
    let listing = builder.finish()?;
    if request.logs(Level::Debug) {
        let line = format!("Listed {} entries with {} subrequests", listing.entries.len(), check.subrequests);
        request.log(Level::Debug, None, line.as_bytes());
    }
    Ok(listing)
}

pub fn as_path(path: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(path))
}

/// httpd's look-up passes a file that the server's user cannot open.
fn is_readable(found: &Found, folder: &[u8]) -> bool {
    found.metadata.mode() & 0o444 == 0o444 || File::open(as_path(folder).join(&found.name)).is_ok()
}

pub fn read_start(path: &[u8], length: usize) -> io::Result<Vec<u8>> {
    let mut start = Vec::with_capacity(length.min(FIRST_READ_BYTES));
    File::open(as_path(path))?.take(length as u64).read_to_end(&mut start)?;
    Ok(start)
}
