//! The output filters that stand between the handler and the client.

use std::ffi::c_void;

use super::guard::guard;
use super::mpm::undisturbed;
use super::{Request, bytes, pool, sys};

type Finish = Option<Box<dyn FnOnce(&Request<'_>) + Send>>;

pub struct ContentFilter<'r> {
    pub name: &'r [u8],
    pub(super) record: *mut sys::ap_filter_rec_t,
}

impl<'r> Request<'r> {
    /// The output filters that can change the content, in order. Protocol and network filters are left out.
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

    /// Calls `finish` once mod_expires and mod_headers have run, and before mod_cache reads the
    /// headers. It also keeps the body of a HEAD or a 304 from leaving.
    pub fn finish_headers_with(&self, finish: impl FnOnce(&Request<'_>) + Send + 'static) {
        self.add_finisher(Box::new(finish), sys::AP_FTYPE_CONTENT_SET);
    }

    /// Like [`Self::finish_headers_with`], for an error response, from which httpd drops all content filters.
    /// `finish` may get the request of an `ErrorDocument`. Not for a subrequest, which shares its parent's
    /// protocol filters.
    pub fn finish_error_headers_with(&self, finish: impl FnOnce(&Request<'_>) + Send + 'static) {
        self.add_finisher(Box::new(finish), sys::AP_FTYPE_PROTOCOL);
    }

    fn add_finisher(&self, finish: Box<dyn FnOnce(&Request<'_>) + Send>, kind: sys::ap_filter_type) {
        // SAFETY: the pool is live, and keeps both values as long as the filter.
        unsafe {
            let pool = self.fields().pool;
            let context = pool::adopt::<Finish>(pool, Some(finish)).cast();
            let finisher = sys::apr_palloc(pool, size_of::<sys::aix_finisher>()).cast::<sys::aix_finisher>();
            finisher.write(sys::aix_finisher { finish: Some(run_finish), context, has_run: 0 });
            sys::aix_add_finisher(self.record, finisher, kind);
        }
    }
}

/// # Safety
/// `finish` is the context from above, and `record` a live request.
unsafe extern "C" fn run_finish(finish: *mut c_void, record: *mut sys::request_rec) {
    // SAFETY: the caller's promise.
    unsafe {
        let request = Request::new(record);
        let finish = (*finish.cast::<Finish>()).take();
        if guard(record, || finish.map(|finish| undisturbed(|| finish(&request)))).is_none() {
            request.replace_cache_control(b"no-store");
        }
    }
}
