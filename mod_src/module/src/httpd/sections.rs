//! The sections of the configuration that could treat one entry of a folder unlike another.

use std::ffi::CStr;

use super::matching::{Regex, matches_wildcards};
use super::server::LoadedModule;
use super::{Request, bytes, c_string, items, sys};

impl<'r> Request<'r> {
    /// Whether an expression is in play, as in `<If>` or `SetHandler`. It may read anything.
    pub fn is_under_expression(&self) -> bool {
        // SAFETY: the core has a configuration in this vector, which outlives the request's handler.
        unsafe {
            let here = &*sys::aix_core_dir_config(self.fields().per_dir_config);
            sections(here.sec_if).next().is_some() || !here.expr_handler.is_null()
        }
    }

    pub fn name_sections(&self) -> NameSections<'r> {
        let (url, folder) = (self.url_path(), self.file_path());
        // SAFETY: as above, and the core has a configuration for every server.
        unsafe {
            let here = &*sys::aix_core_dir_config(self.fields().per_dir_config);
            let server = &*sys::aix_core_server_config(self.fields().server);
            NameSections {
                files: sections(here.sec_file).collect(),
                files_without_dot: sections(here.sec_file)
                    .filter(|section| !section.needs_leading_dot())
                    .collect(),
                locations: sections(server.sec_url).filter(|section| section.may_reach_into(url)).collect(),
                directories: sections(server.sec_dir)
                    .filter(|section| section.may_reach_into(folder))
                    .collect(),
                url,
                folder,
                subject: Vec::new(),
            }
        }
    }

    /// Whether a `.htaccess` file on the way here uses a directive of that module for this file.
    pub fn access_files_use(&self, module: LoadedModule) -> bool {
        if self.access_files().all(|file| file.htaccess.is_null()) {
            return false;
        }
        let file_name = c_string(self.file_path().rsplit(|&byte| byte == b'/').next().unwrap_or_default());
        // SAFETY: the module and the vectors are live. A module has a configuration in a
        // vector only if one of its directives stands there; that holds for the core too.
        unsafe {
            let is_used_in = |vector| !sys::aix_get_config(vector, module.0).is_null();
            self.access_files().filter(|file| !file.htaccess.is_null()).any(|file| {
                let core = sys::aix_core_dir_config(file.htaccess).as_ref();
                let inner = core.map_or(&[][..], |core| items::<*const sys::ap_conf_vector_t>(core.sec_file));
                is_used_in(file.htaccess.cast_const())
                    || inner.iter().any(|&vector| {
                        is_used_in(vector)
                            && Section(&*sys::aix_core_dir_config(vector)).may_match(&file_name)
                    })
            })
        }
    }
}

/// # Safety
/// `array` is null, or holds the vectors of sections that live unchanged for `'r`.
unsafe fn sections<'r>(array: *const sys::apr_array_header_t) -> impl Iterator<Item = Section<'r>> {
    // SAFETY: the caller's promise. The core has a configuration in each section.
    unsafe {
        let vectors: &'r [*const sys::ap_conf_vector_t] = items(array);
        vectors.iter().map(|&vector| Section(&*sys::aix_core_dir_config(vector)))
    }
}

/// The sections that are chosen by an entry's name, URL or path.
pub struct NameSections<'r> {
    files: Vec<Section<'r>>,
    /// Those that may match a name that does not start with a dot.
    files_without_dot: Vec<Section<'r>>,
    locations: Vec<Section<'r>>,
    directories: Vec<Section<'r>>,
    url: &'r [u8],
    folder: &'r [u8],
    subject: Vec<u8>,
}

impl NameSections<'_> {
    /// `path` is relative to the folder. This may say yes where httpd says no, but never the reverse.
    pub fn may_apply_to(&mut self, path: &[u8]) -> bool {
        let name = path.rsplit(|&byte| byte == b'/').next().unwrap_or(path);
        let groups = [
            (if name.starts_with(b".") { &self.files } else { &self.files_without_dot }, &b""[..], name),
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

    /// Nearly every server has `^\.ht`, and a name is checked far sooner than an expression is run.
    fn needs_leading_dot(&self) -> bool {
        let rest = self.argument().strip_prefix(br"^\.").filter(|_| !self.0.r.is_null());
        rest.is_some_and(|rest| rest.iter().all(u8::is_ascii_alphanumeric))
    }

    /// Patterns go to the very functions that httpd's own walks use.
    fn may_match(&self, subject: &CStr) -> bool {
        if !self.is_pattern() {
            return subject.to_bytes().starts_with(self.argument());
        }
        // SAFETY: the section has a compiled expression, or else a pattern.
        unsafe {
            match self.0.r.as_ref() {
                Some(compiled) => Regex(compiled).matches(subject),
                None => matches_wildcards(CStr::from_ptr(self.0.d), subject),
            }
        }
    }
}
