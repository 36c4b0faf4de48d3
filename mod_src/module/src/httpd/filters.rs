//! The output filters that stand between the handler and the client.

use std::ffi::{CStr, c_void};

use super::guard::guard;
use super::{Request, bytes, pool, sys};

type Finish = Option<Box<dyn FnOnce(&Request<'_>) + Send>>;

impl<'r> Request<'r> {
    /// In order, and in lower case. They end with the filters of the connection.
    pub fn output_filters(&self) -> Vec<&'r [u8]> {
        // SAFETY: the chain belongs to the live request, and each filter has a record.
        unsafe {
            std::iter::successors(self.fields().output_filters.as_ref(), |filter| filter.next.as_ref())
                .filter_map(|filter| bytes((*filter.frec).name))
                .collect()
        }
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
