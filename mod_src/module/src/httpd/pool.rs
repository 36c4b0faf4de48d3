//! Values that live as long as an APR pool.

use std::ffi::{c_char, c_void};
use std::ptr;

use super::guard::guard;
use super::sys;

/// Moves `value` to the heap, to be dropped with the pool. APR's own memory would not be aligned
/// for every type.
///
/// # Safety
/// `pool` is live, and no other thread uses it.
pub unsafe fn adopt<T: Send>(pool: *mut sys::apr_pool_t, value: T) -> *mut T {
    let value = Box::into_raw(Box::new(value));
    // SAFETY: the caller's promise. Cleanups run newest first, so this one runs before the one
    // that unloads the module.
    unsafe {
        sys::apr_pool_cleanup_register(
            pool,
            value.cast(),
            Some(release::<T>),
            Some(sys::apr_pool_cleanup_null),
        )
    };
    value
}

/// # Safety
/// `value` comes from [`adopt`], and is released once.
unsafe extern "C" fn release<T>(value: *mut c_void) -> sys::apr_status_t {
    // SAFETY: the caller's promise.
    unsafe { guard(ptr::null(), || drop(Box::from_raw(value.cast::<T>()))) };
    0
}

/// A C string in the pool. httpd aborts rather than return null when memory runs out.
///
/// # Safety
/// `pool` is live, and no other thread uses it.
pub unsafe fn copy(pool: *mut sys::apr_pool_t, text: &[u8]) -> *mut c_char {
    // SAFETY: the caller's promise; APR reads exactly `text.len()` bytes.
    unsafe { sys::apr_pstrmemdup(pool, text.as_ptr().cast(), text.len()) }
}
