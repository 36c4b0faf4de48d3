//! A cache of values computed from a server's configuration. They are freed with that configuration.

use std::any::Any;
use std::ffi::c_void;
use std::ptr;
use std::sync::{PoisonError, RwLock};

use super::mpm::undisturbed;
use super::{Request, pool, sys};

/// One value of each type. None is ever removed or replaced.
type Values = RwLock<Vec<Box<dyn Any + Send + Sync>>>;

/// # Safety
/// For httpd to call, with a live pool.
pub unsafe extern "C" fn create(pool: *mut sys::apr_pool_t, _: *mut sys::server_rec) -> *mut c_void {
    // SAFETY: the caller's promise.
    unsafe { pool::adopt(pool, Values::default()).cast() }
}

/// Keeps a virtual host's own values. Without this function and `AP_MODULE_FLAG_ALWAYS_MERGE`, the host would
/// share those of the main server.
pub extern "C" fn merge(_: *mut sys::apr_pool_t, _main: *mut c_void, host: *mut c_void) -> *mut c_void {
    host
}

impl<'r> Request<'r> {
    /// The `T` of this virtual host, which `find` makes for a process's first request. It must
    /// depend on nothing but the server's configuration.
    pub fn per_server<T: Any + Send + Sync>(&self, find: impl FnOnce() -> T) -> &'r T {
        // SAFETY: the server outlives the request.
        unsafe { get_or_init(self.fields().server, find) }
    }
}

/// # Safety
/// `server` is live for `'a`.
pub unsafe fn get_or_init<'a, T: Any + Send + Sync>(
    server: *const sys::server_rec,
    find: impl FnOnce() -> T,
) -> &'a T {
    // SAFETY: the caller's promise, and `create` has filled our slot of each server.
    let values = unsafe { &*sys::aix_get_own_config((*server).module_config).cast::<Values>() };
    let search = |known: &[Box<dyn Any + Send + Sync>]| {
        known.iter().find_map(|value| value.downcast_ref::<T>()).map(ptr::from_ref)
    };
    let known = search(&values.read().unwrap_or_else(PoisonError::into_inner));
    let add = || {
        let new = Box::new(find());
        let mut known = values.write().unwrap_or_else(PoisonError::into_inner);
        if search(&known).is_none() {
            known.push(new);
        }
        search(&known).expect("it has just been added")
    };
    let found = known.unwrap_or_else(|| undisturbed(add));
    // SAFETY: the box stays as it is until the configuration's pool ends.
    unsafe { &*found }
}
