//! What the multi-processing module is like.

use std::ffi::c_int;

use super::sys;
use crate::system::with_signals_held;

/// The answer to one of the `AP_MPMQ_` questions, or 0 if the MPM has none.
pub(super) fn query(question: c_int) -> c_int {
    let mut answer = 0;
    // SAFETY: the pointer is to a local.
    unsafe { sys::ap_mpm_query(question, &mut answer) };
    answer
}

/// Runs `work` where none of httpd's signal handlers can interrupt it. A threaded MPM blocks those signals on
/// its workers anyway.
pub fn undisturbed<T>(work: impl FnOnce() -> T) -> T {
    if query(sys::AP_MPMQ_IS_THREADED) == sys::AP_MPMQ_NOT_SUPPORTED {
        with_signals_held(work)
    } else {
        work()
    }
}
