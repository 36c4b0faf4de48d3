//! httpd's regular expressions.

use std::ptr;

use super::{c_string, sys};

pub struct Regex(sys::ap_regex_t);

// SAFETY: it owns its compiled form, and matching only reads that.
unsafe impl Send for Regex {}
// SAFETY: as above.
unsafe impl Sync for Regex {}

impl Regex {
    /// As a module compiles a directive's pattern. `None` if that fails.
    pub fn new(pattern: &[u8], ignores_case: bool) -> Option<Self> {
        let mut regex = sys::ap_regex_t::default();
        let flags = if ignores_case { sys::AP_REG_ICASE } else { 0 };
        // SAFETY: both arguments outlive the call, and the structure holds no pointer to itself.
        (unsafe { sys::ap_regcomp(&mut regex, c_string(pattern).as_ptr(), flags) } == 0).then(|| Self(regex))
    }

    pub fn is_match(&self, subject: &[u8]) -> bool {
        // SAFETY: it is compiled.
        unsafe { is_match(&self.0, subject) }
    }
}

impl Drop for Regex {
    fn drop(&mut self) {
        // SAFETY: it is compiled, and nothing else frees it.
        unsafe { sys::ap_regfree(&mut self.0) };
    }
}

/// # Safety
/// `regex` is compiled.
pub(super) unsafe fn is_match(regex: &sys::ap_regex_t, subject: &[u8]) -> bool {
    // SAFETY: the caller's promise. The subject outlives the call, which reads only that many bytes.
    unsafe { sys::ap_regexec_len(regex, subject.as_ptr().cast(), subject.len(), 0, ptr::null_mut(), 0) == 0 }
}
