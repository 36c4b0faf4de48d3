//! Fetches the files that `HeaderName` and `ReadmeName` name, and frames the listing with them.

use std::cell::{OnceCell, RefCell};
use std::fmt::Display;

use autoindex_listing::html::{Frame, Insert, Part, Syntax};
use autoindex_listing::model::{RawInsert, RawInserts};
use autoindex_listing::settings::Settings;
use autoindex_listing::text::limits::{self, Exceeded};
use autoindex_listing::view::View;

use crate::access::{Provenance, Site};
use crate::httpd::{Included, Level, Request, Status};
use crate::system::read_start;

const TEXT_TYPES: &[u8] = b"text/html, text/plain";

struct Fetched {
    bytes: Vec<u8>,
    syntax: Syntax,
    content_type: Vec<u8>,
}

pub struct Inserts<'r> {
    request: &'r Request<'r>,
    settings: &'r Settings,
    /// It may decide the markup, and a script must not run twice.
    header: OnceCell<Option<Fetched>>,
    provenance: RefCell<Provenance>,
}

impl<'r> Inserts<'r> {
    /// Fetches nothing yet.
    pub fn new(request: &'r Request<'r>, settings: &'r Settings) -> Self {
        Self { request, settings, header: OnceCell::new(), provenance: RefCell::new(Provenance::NONE) }
    }

    pub fn has_html_header(&self) -> bool {
        self.header().is_some_and(|header| header.syntax == Syntax::Html)
    }

    /// For our own page.
    pub fn frame(&self, view: &View<'_>) -> Frame {
        let convert = |part, file: &Fetched| {
            let insert = Insert::new(&file.bytes, file.syntax, &file.content_type, view.legacy_encoding);
            insert.inspect_err(|limit| self.report(part, limit)).ok()
        };
        let header = self.header().and_then(|header| convert(Part::Header, header));
        let readme = self.readme(Some(TEXT_TYPES)).and_then(|readme| convert(Part::Readme, &readme));
        Frame::new(view, self.request.url_path(), header.as_ref(), readme.as_ref(), |part, reason| {
            self.report(part, &reason)
        })
    }

    /// For the classic page. mod_autoindex shows Markdown only if its type is text, and lets the
    /// client's own `Accept` choose among readmes.
    pub fn raw(&self) -> RawInserts {
        let copy = |file: &Fetched| {
            let is_html = file.syntax == Syntax::Html;
            let is_text = file.content_type.to_ascii_lowercase().starts_with(b"text/");
            (is_html || is_text).then(|| RawInsert { bytes: file.bytes.clone(), is_html })
        };
        RawInserts { header: self.header().and_then(copy), readme: self.readme(None).as_ref().and_then(copy) }
    }

    /// Of all that has been fetched.
    pub fn into_provenance(self, site: &Site<'_>) -> Provenance {
        let mut provenance = self.provenance.into_inner();
        provenance.add(site.provenance_of_look_ups());
        provenance
    }

    fn header(&self) -> Option<&Fetched> {
        let name = self.settings.header_name.as_deref()?;
        // Scripts among headers get the listing's query, as under mod_autoindex.
        let fetch = || match self.request.query() {
            b"" => self.fetch(Part::Header, name, Some(TEXT_TYPES)),
            query => self.fetch(Part::Header, &[name, b"?", query].concat(), Some(TEXT_TYPES)),
        };
        self.header.get_or_init(fetch).as_ref()
    }

    fn readme(&self, accept: Option<&[u8]>) -> Option<Fetched> {
        self.fetch(Part::Readme, self.settings.readme_name.as_deref()?, accept)
    }

    fn fetch(&self, part: Part, url: &[u8], accept: Option<&[u8]>) -> Option<Fetched> {
        let mut provenance = self.provenance.borrow_mut();
        let mut included = self.request.look_up_include(url, accept, limits::INSERT_BYTES)?;
        provenance.depends_on_visitor |= !included.request().shares_configuration_with(self.request);
        let (bytes, syntax) = read(&mut included, &mut provenance)?;
        let file = included.request();
        provenance.newest = provenance.newest.max(file.file_modified());
        if bytes.len() > limits::INSERT_BYTES {
            self.report(part, &Exceeded::InsertBytes);
            return None;
        }
        Some(Fetched { bytes, syntax, content_type: file.content_type().to_vec() })
    }

    fn report(&self, part: Part, reason: &dyn Display) {
        let (directive, name) = match part {
            Part::Header => ("HeaderName ", self.settings.header_name.as_deref()),
            Part::Readme => ("ReadmeName ", self.settings.readme_name.as_deref()),
            Part::Head => ("IndexHeadInsert", None),
        };
        let reason = format!(": {reason}");
        let line =
            [directive.as_bytes(), name.unwrap_or_default(), b" is left out of ", self.request.file_path()];
        self.request.log(Level::Warning, None, &[&line.concat(), reason.as_bytes()].concat());
    }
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
