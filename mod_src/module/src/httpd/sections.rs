//! What in the server's configuration could treat one file of a folder unlike another.

use std::ffi::{CString, c_char, c_void};
use std::ptr;

use super::guard::guard;
use super::{Request, bytes, c_string, items, sys};

/// The modules that have a hook in the look-up of a file, other than for access and authentication.
pub fn lookup_modules() -> Vec<CString> {
    /// # Safety
    /// `names` is the vector below, and `name` a C string.
    unsafe extern "C" fn visit(names: *mut c_void, name: *const c_char) {
        // SAFETY: the caller's promise.
        unsafe {
            guard(ptr::null(), || {
                (*names.cast::<Vec<CString>>()).push(c_string(bytes(name).unwrap_or_default()))
            })
        };
    }
    let mut names: Vec<CString> = Vec::new();
    // SAFETY: the shim calls `visit` only before it returns; hooks do not change while serving.
    unsafe { sys::aix_visit_lookup_modules(Some(visit), (&raw mut names).cast()) };
    names
}

impl<'r> Request<'r> {
    /// Whether a section or `.htaccess` file that applies here uses a directive of that module.
    pub fn has_sections_for(&self, module_name: &CString) -> bool {
        // SAFETY: the module list and both vectors are live. A merge keeps a module's
        // configuration as it is unless the inner section has one.
        unsafe {
            let module = sys::ap_find_linked_module(module_name.as_ptr());
            let defaults = (*self.fields().server).lookup_defaults;
            module.is_null()
                || sys::aix_get_config(self.fields().per_dir_config, module)
                    != sys::aix_get_config(defaults, module)
        }
    }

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
            let url = self.url_path();
            // A plain location that is no longer than the folder's URL covers all entries or none.
            let tells_entries_apart = |section: &Section<'_>| {
                section.is_pattern()
                    || (section.argument().len() > url.len() && section.argument().starts_with(url))
            };
            Some(NameSections {
                files: sections(here.sec_file).collect(),
                locations: sections(server.sec_url).filter(tells_entries_apart).collect(),
                directories: sections(server.sec_dir).filter(Section::is_pattern).collect(),
                url,
                folder: self.file_path(),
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
    url: &'r [u8],
    folder: &'r [u8],
    subject: Vec<u8>,
}

impl NameSections<'_> {
    /// May say yes where httpd would say no, but never the reverse.
    pub fn may_apply_to(&mut self, name: &[u8]) -> bool {
        let groups = [(&self.files, &b""[..]), (&self.locations, self.url), (&self.directories, self.folder)];
        groups.into_iter().filter(|(sections, _)| !sections.is_empty()).any(|(sections, prefix)| {
            self.subject.clear();
            [prefix, name, b"\0"].iter().for_each(|part| self.subject.extend_from_slice(part));
            let Ok(subject) = std::ffi::CStr::from_bytes_with_nul(&self.subject) else {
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

    /// Patterns go to the very functions that httpd's own walks use.
    fn may_match(&self, subject: &std::ffi::CStr) -> bool {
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
