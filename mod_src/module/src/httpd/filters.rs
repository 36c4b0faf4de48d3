//! The output filters that stand between the handler and the client.

use std::ffi::{CStr, c_void};

use super::guard::guard;
use super::{Request, bytes, pool, sys};

type Finish = Option<Box<dyn FnOnce(&Request<'_>) + Send>>;

pub struct ContentFilter<'r> {
    pub name: &'r [u8],
    record: *mut sys::ap_filter_rec_t,
}

impl<'r> Request<'r> {
    /// Those that can change the content, in order. The rest only frame and carry it.
    pub fn content_filters(&self) -> Vec<ContentFilter<'r>> {
        // SAFETY: the chain belongs to the live request, and each filter has a record that outlives it.
        unsafe {
            std::iter::successors(self.fields().output_filters.as_ref(), |filter| filter.next.as_ref())
                .filter(|filter| (*filter.frec).ftype < sys::AP_FTYPE_PROTOCOL)
                .map(|filter| ContentFilter {
                    name: bytes((*filter.frec).name).unwrap_or_default(),
                    record: filter.frec,
                })
                .collect()
        }
    }

    /// The `Content-Encoding` that this filter of mod_deflate would give the response.
    pub fn rehearse_encoding(&self, filter: &ContentFilter<'r>) -> Option<&'r [u8]> {
        // SAFETY: request and record are live. The result is a constant or in the pool.
        unsafe { bytes(sys::aix_rehearse_encoding(self.record, filter.record)) }
    }

    /// Whether it is from `AddOutputFilterByType`, for other types than the request's.
    pub fn is_spared_by(&self, filter: &ContentFilter<'r>) -> bool {
        let is_by_type = filter.name.to_ascii_lowercase().starts_with(b"bytype:");
        // SAFETY: request and record are live. The trial runs on a copy of the request.
        is_by_type && unsafe { sys::aix_stands_aside(self.record, filter.record) } != 0
    }

    /// Calls `finish` once mod_expires and mod_headers have run, and before mod_cache reads the
    /// headers. It also keeps the body of a HEAD or a 304 from leaving.
    pub fn finish_headers_with(&self, finish: impl FnOnce(&Request<'_>) + Send + 'static) {
        // SAFETY: the pool is live, and keeps both values as long as the filter.
        unsafe {
            let pool = self.fields().pool;
            let context = pool::adopt::<Finish>(pool, Some(Box::new(finish))).cast();
            let finisher = sys::apr_palloc(pool, size_of::<sys::aix_finisher>()).cast::<sys::aix_finisher>();
            finisher.write(sys::aix_finisher { finish: Some(run_finish), context, has_run: 0 });
            sys::aix_add_finisher(self.record, finisher);
        }
    }

    /// What the site's `Header` directives would make of a response header with that value.
    pub fn rehearse_header(&self, name: &CStr, value: &[u8]) -> Option<&'r [u8]> {
        // SAFETY: the record is live. The result is in its pool, as the value is.
        unsafe { bytes(sys::aix_rehearse_header(self.record, name.as_ptr(), self.copy(value))) }
    }
}

/// # Safety
/// `finish` is the context from above, and `record` a live request.
unsafe extern "C" fn run_finish(finish: *mut c_void, record: *mut sys::request_rec) {
    // SAFETY: the caller's promise.
    unsafe {
        let request = Request::new(record);
        let finish = (*finish.cast::<Finish>()).take();
        if guard(record, || finish.map(|finish| finish(&request))).is_none() {
            request.replace_cache_control(Some(b"no-store"));
        }
    }
}
