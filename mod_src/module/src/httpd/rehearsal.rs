//! Asks the filters of mod_headers, mod_expires and mod_deflate what they would do with a response.
//!
//! They run on a copy of the request, and nothing leaves. No other filter is ever rehearsed: it may keep
//! state outside the request, as mod_charset_lite's does, or start a program.

use std::ffi::CStr;
use std::ptr;

use super::filters::ContentFilter;
use super::{Request, Status, sys};

impl<'r> Request<'r> {
    /// What the site's `Header` directives would make of a response header with that value.
    pub fn rehearse_header(&self, name: &CStr, value: &str) -> Vec<&'r [u8]> {
        let copy = self.copy_for_rehearsal();
        copy.set_header(name, value);
        // The real filter may have left the chain by now.
        // SAFETY: the name outlives the call.
        copy.run_filter(unsafe { sys::ap_get_output_filter_handle(c"FIXUP_HEADERS_OUT".as_ptr()) });
        copy.response_headers(name).collect()
    }

    /// A copy with the headers that mod_expires and mod_headers would give the file without its query.
    pub fn rehearse_plain_file(&self) -> Self {
        let copy = self.copy_for_rehearsal();
        // SAFETY: the copy is live, and nothing borrows it.
        unsafe { (*copy.record).args = ptr::null_mut() };
        let sets_headers =
            |filter: &&ContentFilter<'_>| matches!(filter.name, b"mod_expires" | b"fixup_headers_out");
        self.content_filters().iter().filter(sets_headers).for_each(|filter| copy.run_filter(filter.record));
        copy
    }

    /// The `Content-Encoding` that this filter of mod_deflate would give the response.
    pub fn rehearse_encoding(&self, deflate: &ContentFilter<'r>) -> Option<&'r [u8]> {
        let copy = self.copy_for_rehearsal();
        // For a 304 it decides as for the 200, but starts no compression.
        copy.set_status(Status::NOT_MODIFIED);
        copy.set_variable(c"filter-errordocs");
        copy.run_filter(deflate.record);
        copy.response_headers(c"Content-Encoding").next()
    }

    fn copy_for_rehearsal(&self) -> Self {
        // SAFETY: the request is live, and the copy is in its pool.
        unsafe { Self::new(sys::aix_copy_request(self.record)) }
    }

    /// Only for a copy. Null runs nothing.
    fn run_filter(&self, filter: *mut sys::ap_filter_rec_t) {
        if !filter.is_null() {
            // SAFETY: the copy and the filter's record are live.
            unsafe { sys::aix_rehearse(self.record, filter) };
        }
    }
}
