//! The one place where a panic stops, before it could reach C.

use std::panic::{self, AssertUnwindSafe};

use super::{c_string, sys};
use crate::system::panic_location;

/// Runs `work`. If it panics, logs that and returns `None`.
///
/// # Safety
/// `request` is null or live.
pub unsafe fn guard<T>(request: *const sys::request_rec, work: impl FnOnce() -> T) -> Option<T> {
    let payload = match panic::catch_unwind(AssertUnwindSafe(work)) {
        Ok(result) => return Some(result),
        Err(payload) => payload,
    };
    let text = payload.downcast_ref::<String>().map(String::as_str);
    let text = text.or_else(|| payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
    let location = c_string(&panic_location::take());
    let line = format!("mod_autoindex_xml panicked: {text} ({})", location.to_string_lossy());
    // SAFETY: the caller's promise; the message outlives the call.
    unsafe { sys::aix_log(request, sys::APLOG_CRIT, 0, c_string(line.as_bytes()).as_ptr()) };
    None
}
