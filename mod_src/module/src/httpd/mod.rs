//! Safe wrappers over httpd and APR.

mod capture;
mod config;
mod file_info;
mod guard;
mod module;
mod pool;
mod request;
mod response;
mod sections;
mod server;
mod subrequest;

#[allow(warnings, clippy::all, clippy::undocumented_unsafe_blocks, reason = "generated")]
mod sys {
    include!(concat!(env!("OUT_DIR"), "/httpd.rs"));
}

use std::ffi::{CStr, CString, c_char, c_int};

pub use capture::Included;
pub use request::{Level, Request};
pub use response::parse_http_date;
pub use sections::NameSections;
pub use server::{Phases, modules_in};
pub use subrequest::Subrequest;

/// An HTTP status, or one of httpd's own results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Status(c_int);

impl Status {
    pub const HANDLED: Self = Self(sys::OK);
    pub const DECLINED: Self = Self(sys::DECLINED);
    pub const OK: Self = Self(sys::HTTP_OK);
    pub const NOT_MODIFIED: Self = Self(sys::HTTP_NOT_MODIFIED);
    pub const BAD_REQUEST: Self = Self(sys::HTTP_BAD_REQUEST);
    pub const UNAUTHORIZED: Self = Self(sys::HTTP_UNAUTHORIZED);
    pub const FORBIDDEN: Self = Self(sys::HTTP_FORBIDDEN);
    pub const NOT_FOUND: Self = Self(sys::HTTP_NOT_FOUND);
    pub const PRECONDITION_FAILED: Self = Self(sys::HTTP_PRECONDITION_FAILED);
    pub const INTERNAL_SERVER_ERROR: Self = Self(sys::HTTP_INTERNAL_SERVER_ERROR);

    pub fn is_success_or_redirect(self) -> bool {
        self == Self::HANDLED || (200..400).contains(&self.0)
    }
}

/// The bytes of a C string. Null gives none.
///
/// # Safety
/// `text` is null, or a C string that lives unchanged for `'a`.
unsafe fn bytes<'a>(text: *const c_char) -> Option<&'a [u8]> {
    // SAFETY: the caller's promise.
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) }.to_bytes())
}

/// The items of an APR array. Null gives none.
///
/// # Safety
/// `array` is null, or an array of `T` that lives unchanged for `'a`.
unsafe fn items<'a, T>(array: *const sys::apr_array_header_t) -> &'a [T] {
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
fn c_string(text: &[u8]) -> CString {
    CString::new(text.split(|&byte| byte == 0).next().unwrap_or_default()).unwrap_or_default()
}
