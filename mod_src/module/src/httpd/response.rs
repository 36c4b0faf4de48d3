//! The response's headers and body.

use std::ffi::CStr;
use std::io;

use super::{Request, Status, bytes, c_string, sys};

impl<'r> Request<'r> {
    pub fn response_header(&self, name: &CStr) -> Option<&'r [u8]> {
        let tables = [self.fields().headers_out, self.fields().err_headers_out];
        tables.into_iter().find_map(|table| self.table_value(table, name))
    }

    pub fn set_header(&self, name: &CStr, value: &str) {
        self.set_table_value(self.fields().headers_out, name, Some(value.as_bytes()));
    }

    /// Adds to a header that is a list.
    pub fn extend_header(&self, name: &CStr, value: &[u8]) {
        // SAFETY: the table is live, and copies key and value.
        unsafe { sys::apr_table_merge(self.fields().headers_out, name.as_ptr(), c_string(value).as_ptr()) };
    }

    pub fn set_variable(&self, name: &CStr) {
        self.set_table_value(self.fields().subprocess_env, name, Some(b"1"));
    }

    pub fn set_status(&self, status: Status) {
        // SAFETY: the record is live, and nothing borrows it.
        unsafe { (*self.record).status = status.0 };
    }

    pub fn set_content_type(&self, content_type: &str) {
        // SAFETY: httpd keeps the pointer, so the string is in the pool.
        unsafe { sys::ap_set_content_type(self.record, self.copy(content_type.as_bytes())) };
    }

    pub fn set_content_length(&self, length: u64) {
        // SAFETY: the record is live.
        unsafe { sys::ap_set_content_length(self.record, length as sys::apr_off_t) };
    }

    /// For mod_expires and others, which read the record and not the header.
    pub fn set_modified(&self, seconds: i64) {
        // SAFETY: the record is live.
        unsafe { sys::ap_update_mtime(self.record, seconds * 1_000_000) };
    }

    /// Puts HTML on httpd's own error page, and in `ERROR_NOTES` for an `ErrorDocument`.
    pub fn explain_error(&self, html: &str) {
        self.set_table_value(self.fields().notes, c"error-notes", Some(html.as_bytes()));
        self.set_table_value(self.fields().notes, c"verbose-error-to", Some(b"*"));
    }

    pub(super) fn unset_body_headers(&self) {
        for name in [c"Content-Length", c"ETag", c"Last-Modified"] {
            self.set_table_value(self.fields().headers_out, name, None);
        }
    }

    pub fn has_output_filter(&self, name: &str) -> bool {
        // SAFETY: the chain belongs to the live request, and each filter has a record.
        unsafe {
            std::iter::successors(self.fields().output_filters.as_ref(), |filter| filter.next.as_ref())
                .filter_map(|filter| bytes((*filter.frec).name))
                .any(|own| own.eq_ignore_ascii_case(name.as_bytes()))
        }
    }

    /// A sink for the body. It blocks while a slow client catches up, and fails once it is gone.
    pub fn body(&self) -> impl FnMut(&[u8]) -> io::Result<()> {
        // SAFETY: the pool and the connection's allocator are live; the pool frees the brigade.
        let brigade =
            unsafe { sys::apr_brigade_create(self.fields().pool, (*self.fields().connection).bucket_alloc) };
        move |piece| {
            if piece.is_empty() {
                return Ok(());
            }
            self.has_sent_body.set(true);
            // SAFETY: request and brigade are live; no filter keeps the bytes after the call.
            match unsafe { sys::aix_send(self.record, brigade, piece.as_ptr().cast(), piece.len()) } {
                0 => Ok(()),
                status => Err(io::Error::from_raw_os_error(status)),
            }
        }
    }
}

/// Seconds since 1970, from any of HTTP's three date forms.
pub fn parse_http_date(text: &[u8]) -> Option<i64> {
    // SAFETY: the string outlives the call.
    let micros = unsafe { sys::apr_date_parse_http(c_string(text).as_ptr()) };
    (micros != 0).then_some(micros / 1_000_000)
}
