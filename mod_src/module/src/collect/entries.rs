//! Takes each entry of the folder through the access check and into the model.

use std::fs::{self, File};
use std::io::{self};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;

use autoindex_listing::format::{Format, Traits};
use autoindex_listing::model::scan::{Found, Scanner};
use autoindex_listing::model::{Listing, ListingBuilder, NewEntry};
use autoindex_listing::text::limits;
use autoindex_listing::view::View;

use super::{Unlistable, read_ahead};
use crate::access::{AccessCheck, Provenance, StatMemo};
use crate::httpd::{Level, Request};
use crate::system::{self, as_path, injected_faults, read_start};

pub fn collect<'a>(
    request: &Request<'a>,
    view: &'a View<'a>,
    scanner: Scanner,
    format: Format,
    memo: &StatMemo<'_>,
) -> Result<(Listing<'a>, Provenance), Unlistable> {
    let folder = request.file_path();
    let mut check = AccessCheck::new(request, view, memo);
    let mut builder = ListingBuilder::new(view, request.url_path(), folder);
    let tells_permissions = format.has(Traits::PERMISSIONS);
    let mut newest = i64::MIN;
    let mut path = folder.to_vec();

    let admits = |name: &[u8]| {
        injected_faults::reach("scan", Some(name));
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
        newest = newest.max(found.metadata.mtime());
        let entry = NewEntry {
            name,
            path,
            metadata: &found.metadata,
            media: verdict.media,
            utc_offset: system::utc_offset(found.metadata.mtime()),
            is_link: found.is_link,
            is_retrievable: verdict.is_granted && (!tells_permissions || is_readable(found, folder)),
        };
        builder
            .add(&entry, || verdict.is_served.then(|| read_start(path, limits::TITLE_SCAN_BYTES).ok())?)
            .map_err(Unlistable::Limit)
    };
    read_ahead::for_each(&|| scanner.next_batch(admits), request.file_size(), add)?;

    // Reading a removed folder just ends early, which would pass for a complete listing.
    if fs::metadata(as_path(folder)).is_err_and(|error| error.kind() == io::ErrorKind::NotFound) {
        return Err(Unlistable::Vanished);
    }
    let provenance = Provenance { newest, depends_on_visitor: check.depends_on_visitor() };
    let listing = builder.finish().map_err(Unlistable::Limit)?;
    if request.logs(Level::Debug) {
        let line = format!("Listed {} entries with {} subrequests", listing.entries.len(), check.subrequests);
        request.log(Level::Debug, None, line.as_bytes());
    }
    Ok((listing, Provenance::of_folder(request).and(provenance)))
}

/// httpd's look-up passes a file that the server's user cannot open.
fn is_readable(found: &Found, folder: &[u8]) -> bool {
    found.metadata.mode() & 0o444 == 0o444 || File::open(as_path(folder).join(&found.name)).is_ok()
}
