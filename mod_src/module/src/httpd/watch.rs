//! Shows a watcher every subrequest that is made for a folder, however deeply nested, starting with those
//! that mod_dir makes before the handler runs.

use std::any::Any;
use std::ffi::{c_char, c_int, c_void};
use std::{io, ptr};

use super::guard::guard;
use super::{Module, Request, Stat, Watcher, bytes, config, file_info, pool, sys};

/// The outermost GET of a folder among the request and its ancestors.
///
/// # Safety
/// `request` is null or live.
unsafe fn folder_of(request: *mut sys::request_rec) -> Option<*mut sys::request_rec> {
    // SAFETY: a subrequest's ancestors outlive it, on this thread.
    unsafe {
        std::iter::successors(Some(request), |&inner| inner.as_ref().map(|inner| inner.main))
            .filter(|outer| {
                outer.as_ref().is_some_and(|outer| {
                    outer.finfo.filetype == sys::APR_DIR
                        && outer.method_number == sys::M_GET
                        && !outer.request_config.is_null()
                })
            })
            .last()
    }
}

/// # Safety
/// `folder` is live for `'r`, and has a vector.
unsafe fn watcher<'r, W: Watcher + Default>(folder: *mut sys::request_rec) -> &'r dyn Watcher {
    // SAFETY: the caller's promise. Only this function fills our place in the vector, and the box stays until
    // the pool ends.
    unsafe {
        let vector = (*folder).request_config;
        if sys::aix_get_own_config(vector).is_null() {
            let watcher = pool::adopt::<Box<dyn Watcher>>((*folder).pool, Box::new(W::default()));
            sys::aix_set_own_config(vector, watcher.cast());
        }
        &**sys::aix_get_own_config(vector).cast::<Box<dyn Watcher>>()
    }
}

impl<'r> Request<'r> {
    /// The watcher of this folder's subrequests. `None` unless this request or an ancestor is a GET of a
    /// folder, and `W` is the module's watcher.
    pub fn watcher<W: Watcher + Default>(&self) -> Option<&'r W> {
        // SAFETY: the request is live, and so are its ancestors.
        let watcher: &dyn Any = unsafe { watcher::<W>(folder_of(self.record)?) };
        watcher.downcast_ref()
    }
}

/// # Safety
/// For httpd to call, with a live request.
pub unsafe extern "C" fn configured<M: Module, const IS_FOR_FILE: bool>(
    look_up: *mut sys::request_rec,
) -> c_int {
    // SAFETY: the caller's promise. A pool's children end before its own cleanups run, so the
    // watcher outlives `ended`.
    unsafe {
        let Some(folder) = folder_of((*look_up).main) else {
            return sys::DECLINED;
        };
        let has_watched = guard(look_up, || {
            let outer = Request::new(folder);
            if !IS_FOR_FILE {
                M::before_look_up(&outer, config::of_request::<M>(&outer));
            }
            watcher::<M::Watcher>(folder).configured(&Request::new(look_up), &outer, IS_FOR_FILE);
            let pair = sys::apr_palloc((*look_up).pool, size_of::<Pair>()).cast::<Pair>();
            pair.write([look_up, folder]);
            // After a fast redirect, the subrequest's tables point into a child pool, so `ended` must run
            // before the child pools are destroyed.
            sys::apr_pool_pre_cleanup_register((*look_up).pool, pair.cast(), Some(ended::<M::Watcher>));
        });
        // If the watcher panicked, the subrequest must fail: its access rules may not have been recorded.
        has_watched.map_or(sys::HTTP_INTERNAL_SERVER_ERROR, |()| sys::DECLINED)
    }
}

/// Does what the core's hook would do next, unless the watcher knows the answer.
///
/// # Safety
/// For httpd to call, with a live request and room for the result.
pub unsafe extern "C" fn dirwalk_stat<W: Watcher + Default>(
    result: *mut sys::apr_finfo_t,
    look_up: *mut sys::request_rec,
    wanted: sys::apr_int32_t,
) -> sys::apr_status_t {
    // SAFETY: the caller's promise. `result` may lie inside the request, to which no reference is held.
    unsafe {
        let (name, pool) = ((*look_up).filename, (*look_up).pool);
        let (Some(folder), Some(path)) = (folder_of((*look_up).main), bytes(name)) else {
            return sys::AP_DECLINED;
        };
        let stat = || match watcher::<W>(folder).stat(path) {
            Some(Stat::Exists(status)) => {
                result.write(sys::apr_finfo_t { fname: name, ..file_info::from_status(&status, pool) });
                if wanted & !(file_info::VALID_FIELDS | sys::APR_FINFO_LINK) == 0 {
                    0
                } else {
                    sys::APR_INCOMPLETE
                }
            }
            Some(Stat::Missing) => libc::ENOENT,
            None => {
                let status = sys::apr_stat(result, name, wanted, pool);
                if status != 0 && status != sys::APR_INCOMPLETE {
                    watcher::<W>(folder).failed(path, io::Error::from_raw_os_error(status));
                }
                status
            }
        };
        guard(look_up, stat).unwrap_or(sys::AP_DECLINED)
    }
}

/// Does what the core's hook would do next, and tells the watcher.
///
/// # Safety
/// For httpd to call, with a live request, two strings and room for the results.
pub unsafe extern "C" fn open_htaccess<W: Watcher + Default>(
    look_up: *mut sys::request_rec,
    directory: *const c_char,
    name: *const c_char,
    file: *mut *mut sys::ap_configfile_t,
    path: *mut *const c_char,
) -> sys::apr_status_t {
    // SAFETY: the caller's promise. The path is in the request's pool.
    unsafe {
        let Some(folder) = folder_of((*look_up).main) else {
            return sys::AP_DECLINED;
        };
        *path = sys::ap_make_full_path((*look_up).pool, directory, name);
        let status = sys::ap_pcfg_openfile(file, (*look_up).pool, *path);
        let outcome = if status == 0 { Ok(()) } else { Err(io::Error::from_raw_os_error(status)) };
        guard(look_up, || watcher::<W>(folder).tried_access_file(bytes(*path).unwrap_or_default(), outcome));
        status
    }
}

/// A subrequest, and the folder's request that it is made for.
type Pair = [*mut sys::request_rec; 2];

/// # Safety
/// `pair` comes from [`configured`].
unsafe extern "C" fn ended<W: Watcher + Default>(pair: *mut c_void) -> sys::apr_status_t {
    // SAFETY: the caller's promise. The look-up's memory is freed only after its cleanups.
    unsafe {
        let [look_up, folder] = pair.cast::<Pair>().read();
        guard(ptr::null(), || watcher::<W>(folder).ended(&Request::new(look_up)));
    }
    0
}
