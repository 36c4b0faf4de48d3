//! Lets one subrequest answer for all files that httpd cannot tell apart.
//!
//! httpd skips access checks and authentication for a subrequest whose configuration is that of
//! its parent. The rest of such a look-up depends on the file's extensions alone, provided that no
//! section is chosen by the name and that every module with a hook in it is known to be harmless.
//! Anything else gets a subrequest of its own.

use std::collections::HashMap;
use std::os::unix::ffi::OsStrExt;

use autoindex_listing::model::MediaId;
use autoindex_listing::scan::Found;

use crate::httpd::{self, NameSections, Request};

/// Their hooks neither refuse nor move an existing regular file, and type it by extensions only.
const HARMLESS_MODULES: [&str; 13] = [
    "core.c",
    "http_core.c",
    "mod_autoindex.c",
    "mod_dir.c",
    "mod_env.c",
    "mod_headers.c",
    "mod_http2.c",
    "mod_include.c",
    "mod_mime.c",
    "mod_negotiation.c",
    "mod_proxy.c",
    "mod_speling.c",
    "mod_ssl.c",
];

/// Harmless as long as no section or `.htaccess` file in force uses their directives.
const MODULES_HARMLESS_IF_UNUSED: [&str; 4] =
    ["mod_alias.c", "mod_auth_basic.c", "mod_dav.c", "mod_rewrite.c"];

/// Names such as `a.1`, `a.2`, … would otherwise make a class each.
const MAX_CLASSES: usize = 4096;

pub struct Lookalikes<'r> {
    sections: NameSections<'r>,
    passed: HashMap<Box<[u8]>, MediaId>,
}

impl<'r> Lookalikes<'r> {
    /// `None` where every entry needs its own subrequest.
    pub fn new(request: &Request<'r>) -> Option<Self> {
        let is_harmless = |module: &std::ffi::CString| {
            let name = module.to_string_lossy();
            HARMLESS_MODULES.contains(&&*name)
                || (MODULES_HARMLESS_IF_UNUSED.contains(&&*name) && !request.has_sections_for(module))
        };
        // Then an entry's URL and path are the folder's with the name added.
        let is_regular = |path: &[u8]| {
            let is_odd_segment = |segment: &[u8]| matches!(segment, b"" | b"." | b"..");
            let inner = path.strip_prefix(b"/").and_then(|rest| rest.strip_suffix(b"/"));
            path == b"/"
                || inner
                    .is_some_and(|inner| is_plain(inner) && !inner.split(|&b| b == b'/').any(is_odd_segment))
        };
        let applies = request.path_info().is_empty()
            && is_regular(request.url_path())
            && is_regular(request.file_path())
            && httpd::lookup_modules().iter().all(is_harmless);
        Some(Self { sections: applies.then(|| request.name_sections())??, passed: HashMap::new() })
    }

    /// All extensions of the name, if they are all that can matter.
    pub fn class_of<'n>(&mut self, found: &'n Found) -> Option<&'n [u8]> {
        let name = found.name.as_bytes();
        let is_ordinary =
            found.metadata.is_file() && !found.is_link && is_plain(name) && !name.starts_with(b".");
        (is_ordinary && !self.sections.may_apply_to(name))
            .then(|| &name[name.iter().position(|&byte| byte == b'.').unwrap_or(name.len())..])
    }

    pub fn recall(&self, class: &[u8]) -> Option<MediaId> {
        self.passed.get(class).copied()
    }

    /// For a file whose look-up passed, unmoved and under the folder's own configuration.
    pub fn remember(&mut self, class: &[u8], media: MediaId) {
        if self.passed.len() < MAX_CLASSES {
            self.passed.insert(class.into(), media);
        }
    }
}

/// Free of the bytes that httpd's encoding and decoding of URLs gives special treatment.
fn is_plain(text: &[u8]) -> bool {
    !text.iter().any(|byte| byte.is_ascii_control() || b"%\\".contains(byte))
}
