//! httpd's own ways to match a section's argument.

use std::ffi::CStr;
use std::ptr;

use super::{Request, bytes, sys};

#[derive(Clone, Copy)]
pub struct Regex<'r>(pub(super) &'r sys::ap_regex_t);

impl Regex<'_> {
    pub fn matches(self, subject: &CStr) -> bool {
        // SAFETY: the expression is compiled, and the call only reads.
        unsafe { sys::ap_regexec(self.0, subject.as_ptr(), 0, ptr::null_mut(), 0) == 0 }
    }
}

/// No wildcard matches a slash.
pub fn matches_wildcards(pattern: &CStr, subject: &CStr) -> bool {
    // SAFETY: both strings outlive the call.
    unsafe { sys::apr_fnmatch(pattern.as_ptr(), subject.as_ptr(), sys::APR_FNM_PATHNAME) == 0 }
}

impl<'r> Request<'r> {
    pub fn compile(&self, pattern: &CStr) -> Option<Regex<'r>> {
        // SAFETY: the pool is live, and keeps the result.
        unsafe { sys::ap_pregcomp(self.fields().pool, pattern.as_ptr(), 0).as_ref().map(Regex) }
    }

    /// Absolute, and without `.`, `..` or runs of slashes.
    pub fn canonical_path(&self, path: &CStr) -> Option<&'r [u8]> {
        let mut merged = ptr::null_mut();
        // SAFETY: the pool is live, and keeps the result.
        unsafe {
            let status =
                sys::apr_filepath_merge(&mut merged, ptr::null(), path.as_ptr(), 0, self.fields().pool);
            bytes(merged).filter(|_| status == 0)
        }
    }
}
