//! Fetches the files that `HeaderName` and `ReadmeName` name, and frames the listing with them.

use std::fmt::Display;

use autoindex_listing::html::{Frame, Insert, Part, Syntax};
use autoindex_listing::text::limits;
use autoindex_listing::view::View;

use crate::access::{Provenance, Site};
use crate::httpd::{Included, Level, Request, Status};
use crate::system::read_start;

pub fn frame(request: &Request<'_>, site: &Site<'_>, view: &View<'_>) -> (Frame, Provenance) {
    let mut provenance = Provenance::NONE;
    let (header_name, readme_name) =
        (view.settings.header_name.as_deref(), view.settings.readme_name.as_deref());
    let report = |part: Part, reason: &dyn Display| {
        let (directive, name) = match part {
            Part::Header => ("HeaderName ", header_name),
            Part::Readme => ("ReadmeName ", readme_name),
            Part::Head => ("IndexHeadInsert", None),
        };
        let reason = format!(": {reason}");
        let line = [directive.as_bytes(), name.unwrap_or_default(), b" is left out of ", request.file_path()];
        request.log(Level::Warning, None, &[&line.concat(), reason.as_bytes()].concat());
    };
    let mut load = |part, url: &[u8]| {
        let mut included =
            request.look_up_include(url, Some(b"text/html, text/plain"), limits::INSERT_BYTES)?;
        provenance.depends_on_visitor |= !included.request().shares_configuration_with(request);
        let (bytes, syntax) = read(&mut included, &mut provenance)?;
        let file = included.request();
        provenance.newest = provenance.newest.max(file.file_modified());
        let insert = Insert::new(&bytes, syntax, file.content_type(), view.legacy_encoding);
        insert.inspect_err(|limit| report(part, limit)).ok()
    };
    // Scripts among headers get the listing's query, as under mod_autoindex.
    let header = header_name.and_then(|name| match request.query() {
        b"" => load(Part::Header, name),
        query => load(Part::Header, &[name, b"?", query].concat()),
    });
    let readme = readme_name.and_then(|name| load(Part::Readme, name));
    let frame = Frame::new(view, request.url_path(), header.as_ref(), readme.as_ref(), |part, reason| {
        report(part, &reason)
    });
    provenance.add(site.provenance_of_look_ups());
    (frame, provenance)
}

/// HTML goes through its handler and filters. Other text is read as it is on disk.
fn read(included: &mut Included<'_>, provenance: &mut Provenance) -> Option<(Vec<u8>, Syntax)> {
    let file = included.request();
    if file.status() != Status::OK || !file.is_regular_file() {
        return None;
    }
    let syntax = Syntax::of(&file.media_type(), file.file_path())?;
    let on_disk = read_start(file.file_path(), limits::INSERT_BYTES + 1).ok();
    if syntax != Syntax::Html {
        return Some((on_disk?, syntax));
    }
    // Else mod_cache would keep the file under a lifetime of its own, and for every visitor.
    file.set_variable(c"no-cache");
    let served = included.run();
    // SSI, CGI or PHP may have asked who the visitor is.
    provenance.depends_on_visitor |= served.is_none() || served != on_disk;
    Some((served?, syntax))
}
