//! The one place where a panic stops, before it could reach C.

use std::cell::Cell;
use std::io::Write;
use std::panic::{self, AssertUnwindSafe};

use super::{c_string, sys};

thread_local! {
    /// Where the last panic happened. Plain bytes, since a thread-local destructor would outlive
    /// the module's code when httpd unloads it.
    static LOCATION: Cell<[u8; 128]> = const { Cell::new([0; 128]) };
}

/// Replaces the default hook, which would write unescaped lines into the error log.
pub fn install_panic_hook() {
    panic::set_hook(Box::new(|info| {
        let mut text = [0; 128];
        if let Some(location) = info.location() {
            // A location that does not fit is cut.
            let _ = write!(&mut text[..], "{location}");
        }
        LOCATION.set(text);
    }));
}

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
    let location = c_string(&LOCATION.replace([0; 128]));
    let line = format!("mod_autoindex_xml panicked: {text} ({})", location.to_string_lossy());
    // SAFETY: the caller's promise; the message outlives the call.
    unsafe { sys::aix_log(request, sys::APLOG_CRIT, 0, c_string(line.as_bytes()).as_ptr()) };
    None
}
