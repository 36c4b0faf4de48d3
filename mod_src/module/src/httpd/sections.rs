//! The sections of the configuration that could treat one entry of a folder unlike another.

use std::ffi::CStr;
use std::ptr;

use super::{Request, bytes, items, sys};

impl<'r> Request<'r> {
    /// `None` if an expression is in play, as in `<If>` or `SetHandler`: it may read anything.
    pub fn name_sections(&self) -> Option<NameSections<'r>> {
        // SAFETY: the core has a configuration in each of these vectors, and each array holds
        // vectors. They outlive the request's handler, unchanged.
        unsafe {
            let sections = |array| {
                let vectors = items::<*const sys::ap_conf_vector_t>(array);
                vectors.iter().map(|&vector| Section(&*sys::aix_core_dir_config(vector)))
            };
            let here = &*sys::aix_core_dir_config(self.fields().per_dir_config);
            let server = &*sys::aix_core_server_config(self.fields().server);
            if sections(here.sec_if).next().is_some() || !here.expr_handler.is_null() {
                return None;
            }
            let (url, folder) = (self.url_path(), self.file_path());
            Some(NameSections {
                files: sections(here.sec_file).collect(),
                locations: sections(server.sec_url).filter(|section| section.may_reach_into(url)).collect(),
                directories: sections(server.sec_dir)
                    .filter(|section| section.may_reach_into(folder))
                    .collect(),
                has_covering_location: sections(server.sec_url)
                    .any(|section| url.starts_with(section.argument())),
                url,
                folder,
                subject: Vec::new(),
            })
        }
    }
}

/// The sections that are chosen by an entry's name, URL or path.
pub struct NameSections<'r> {
    files: Vec<Section<'r>>,
    locations: Vec<Section<'r>>,
    directories: Vec<Section<'r>>,
    /// A plain `<Location>` may apply to the whole folder.
    pub has_covering_location: bool,
    url: &'r [u8],
    folder: &'r [u8],
    subject: Vec<u8>,
}

impl NameSections<'_> {
    /// `path` is relative to the folder. This may say yes where httpd says no, but never the reverse.
    pub fn may_apply_to(&mut self, path: &[u8]) -> bool {
        let name = path.rsplit(|&byte| byte == b'/').next().unwrap_or(path);
        let groups = [
            (&self.files, &b""[..], name),
            (&self.locations, self.url, path),
            (&self.directories, self.folder, path),
        ];
        groups.into_iter().filter(|(sections, ..)| !sections.is_empty()).any(|(sections, prefix, rest)| {
            self.subject.clear();
            [prefix, rest, b"\0"].iter().for_each(|part| self.subject.extend_from_slice(part));
            let Ok(subject) = CStr::from_bytes_with_nul(&self.subject) else {
                return true;
            };
            sections.iter().any(|section| section.may_match(subject))
        })
    }
}

struct Section<'r>(&'r sys::core_dir_config);

impl Section<'_> {
    fn argument(&self) -> &[u8] {
        // SAFETY: the string lives as long as the section.
        unsafe { bytes(self.0.d) }.unwrap_or_default()
    }

    fn is_pattern(&self) -> bool {
        !self.0.r.is_null() || self.0.d_is_fnmatch() != 0
    }

    /// A plain argument that is no longer than the folder's covers all of its entries or none.
    fn may_reach_into(&self, folder: &[u8]) -> bool {
        self.is_pattern() || (self.argument().len() > folder.len() && self.argument().starts_with(folder))
    }

    /// Patterns go to the very functions that httpd's own walks use.
    fn may_match(&self, subject: &CStr) -> bool {
        if !self.is_pattern() {
            return subject.to_bytes().starts_with(self.argument());
        }
        // SAFETY: the section has a compiled expression, or else a pattern. Both calls only read.
        unsafe {
            match self.0.r.is_null() {
                false => sys::ap_regexec(self.0.r, subject.as_ptr(), 0, ptr::null_mut(), 0) == 0,
                true => sys::apr_fnmatch(self.0.d, subject.as_ptr(), sys::APR_FNM_PATHNAME) == 0,
            }
        }
    }
}
