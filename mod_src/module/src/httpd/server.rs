//! The server's modules and its configuration tree.

use std::ffi::{CStr, c_char, c_void};
use std::ptr;

use super::guard::guard;
use super::{Request, bytes, sys};

#[derive(Clone, Copy)]
pub enum Phases {
    /// All that a subrequest for a file runs, but for access checks and authentication.
    FileLookup,
    /// What a subrequest for a URL runs before that.
    UrlMapping,
}

/// The module of each hook in those phases. A name lives until a restart, which no request outlives.
pub fn modules_in(phases: Phases) -> Vec<&'static CStr> {
    /// # Safety
    /// `names` is the vector below, and `name` a module's name.
    unsafe extern "C" fn visit(names: *mut c_void, name: *const c_char) {
        // SAFETY: the caller's promise.
        unsafe { guard(ptr::null(), || (*names.cast::<Vec<&CStr>>()).push(CStr::from_ptr(name))) };
    }
    let mut names: Vec<&CStr> = Vec::with_capacity(32);
    let visit_all = match phases {
        Phases::FileLookup => sys::aix_visit_lookup_modules,
        Phases::UrlMapping => sys::aix_visit_mapping_modules,
    };
    // SAFETY: the shim calls `visit` only before it returns; hooks do not change while serving.
    unsafe { visit_all(Some(visit), (&raw mut names).cast()) };
    names
}

impl<'r> Request<'r> {
    /// Whether a section or `.htaccess` file that applies here uses a directive of that module.
    pub fn has_sections_for(&self, module_name: &CStr) -> bool {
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

    /// The words of `AccessFileName`.
    pub fn access_file_names(&self) -> Vec<&'r [u8]> {
        // SAFETY: the core has a configuration for every server, which outlives the request.
        let names = unsafe { bytes((*sys::aix_core_server_config(self.fields().server)).access_name) };
        names.unwrap_or_default().split(u8::is_ascii_whitespace).filter(|name| !name.is_empty()).collect()
    }

    /// Name and arguments of the directives of the main server and of this virtual host, without
    /// those in per-directory sections.
    pub fn server_level_directives(&self) -> Vec<(&'r [u8], &'r [u8])> {
        let mut directives = Vec::new();
        // SAFETY: the server record and the tree, with its directives and their arguments, live
        // unchanged until a restart.
        unsafe {
            let server = &*self.fields().server;
            let mut waiting = vec![sys::ap_conftree.cast_const()];
            while let Some(first) = waiting.pop() {
                for node in std::iter::successors(first.as_ref(), |node| node.next.as_ref()) {
                    let name = bytes(node.directive).unwrap_or_default();
                    if node.first_child.is_null() {
                        directives.push((name, bytes(node.args).unwrap_or_default()));
                        continue;
                    }
                    // By address: mod_macro's file names are freed once the configuration is read.
                    let is_this_host =
                        node.filename == server.defn_name && node.line_num as u32 == server.defn_line_number;
                    let applies = match name.to_ascii_lowercase().as_slice() {
                        b"<virtualhost" => is_this_host,
                        name => ![&b"<directory"[..], b"<location", b"<files"]
                            .iter()
                            .any(|kind| name.starts_with(kind)),
                    };
                    waiting.extend(applies.then_some(node.first_child.cast_const()));
                }
            }
        }
        directives
    }
}
