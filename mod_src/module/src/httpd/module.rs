//! The structure that httpd loads, and the hooks that it calls.

use std::ffi::c_int;
use std::ptr;

use super::guard::guard;
use super::{Request, Status, config, file_info, sys};

/// Under mod_autoindex's symbol and name, so that `<IfModule>` blocks for it stay in force.
/// httpd writes to the structure when it loads it.
#[unsafe(no_mangle)]
pub static mut autoindex_module: sys::module = sys::module {
    version: sys::MODULE_MAGIC_NUMBER_MAJOR,
    minor_version: sys::MODULE_MAGIC_NUMBER_MINOR,
    module_index: -1,
    name: c"mod_autoindex.c".as_ptr(),
    dynamic_load_handle: ptr::null_mut(),
    next: ptr::null_mut(),
    magic: sys::AIX_MODULE_MAGIC_COOKIE as _,
    rewrite_args: None,
    create_dir_config: Some(config::create),
    merge_dir_config: Some(config::merge),
    create_server_config: None,
    merge_server_config: None,
    cmds: config::COMMANDS.as_ptr(),
    register_hooks: Some(register_hooks),
    flags: 0,
};

pub fn this_module() -> *const sys::module {
    &raw const autoindex_module
}

/// # Safety
/// For httpd to call, while it loads the module.
unsafe extern "C" fn register_hooks(_pool: *mut sys::apr_pool_t) {
    // SAFETY: this is when hooks may be registered; httpd forgets them when it unloads us.
    unsafe {
        guard(ptr::null(), crate::panic_location::install_hook);
        sys::aix_register_hooks(Some(handle), Some(file_info::dirwalk_stat));
    }
}

/// # Safety
/// For httpd to call, with a live request.
unsafe extern "C" fn handle(record: *mut sys::request_rec) -> c_int {
    // SAFETY: the request outlives the handler, and belongs to this thread.
    unsafe {
        let request = Request::new(record);
        guard(record, || crate::handler::handle(&request)).unwrap_or_else(|| request.fail_midway()).0
    }
}

impl Request<'_> {
    /// Once the headers are out, only a broken connection can tell the client of a failure.
    fn fail_midway(&self) -> Status {
        if !self.has_sent_body.get() {
            self.unset_body_headers();
            return Status::INTERNAL_SERVER_ERROR;
        }
        // SAFETY: a live request has a live connection.
        unsafe {
            let connection = (*self.record).connection;
            (*connection).aborted = 1;
            (*connection).keepalive = sys::AP_CONN_CLOSE;
        }
        Status::HANDLED
    }
}
