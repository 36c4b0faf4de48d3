//! C strings and APR arrays as slices.

use std::ffi::{CStr, CString, c_char};

use super::sys;

/// The bytes of a C string. Null gives none.
///
/// # Safety
/// `text` is null, or a C string that lives unchanged for `'a`.
pub unsafe fn bytes<'a>(text: *const c_char) -> Option<&'a [u8]> {
    // SAFETY: the caller's promise.
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) }.to_bytes())
}

/// The items of an APR array. Null gives none.
///
/// # Safety
/// `array` is null, or an array of `T` that lives unchanged for `'a`.
pub unsafe fn items<'a, T>(array: *const sys::apr_array_header_t) -> &'a [T] {
    // SAFETY: the caller's promise. An empty array may have no storage.
    unsafe {
        match array.as_ref() {
            Some(array) if array.nelts > 0 => {
                std::slice::from_raw_parts(array.elts.cast(), array.nelts as usize)
            }
            _ => &[],
        }
    }
}

/// Ends at the first NUL, as C would read it.
pub fn c_string(text: &[u8]) -> CString {
    CString::new(text.split(|&byte| byte == 0).next().unwrap_or_default()).unwrap_or_default()
}
