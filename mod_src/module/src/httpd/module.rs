//! The structure that httpd loads, and the hooks that it calls.

use std::ffi::c_int;
use std::ptr;

use super::guard::guard;
use super::{
    Commands, Module, Request, Status, c_string, config, per_server, sys, tree, turns, types_config, watch,
};
use crate::system::panic_location;

/// Exports the [`Record`] of a static [`Commands`] table, under mod_autoindex's symbol. The shim refers to
/// that symbol, so the crate must call this macro exactly once.
macro_rules! export_module {
    ($commands:expr) => {
        // httpd writes to the structure when it loads it.
        #[allow(unsafe_code)]
        #[unsafe(no_mangle)]
        pub static mut autoindex_module: $crate::httpd::Record = $crate::httpd::Record::new($commands);
    };
}
pub(crate) use export_module;

#[repr(transparent)]
pub struct Record(sys::module);

impl Record {
    pub const fn new<M: Module, const COUNT: usize>(commands: &'static Commands<M, COUNT>) -> Self {
        Self(sys::module {
            version: sys::MODULE_MAGIC_NUMBER_MAJOR,
            minor_version: sys::MODULE_MAGIC_NUMBER_MINOR,
            module_index: -1,
            // So that `<IfModule>` blocks for mod_autoindex stay in force.
            name: c"mod_autoindex.c".as_ptr(),
            dynamic_load_handle: ptr::null_mut(),
            next: ptr::null_mut(),
            magic: sys::AIX_MODULE_MAGIC_COOKIE as _,
            rewrite_args: None,
            create_dir_config: Some(config::create::<M>),
            merge_dir_config: Some(config::merge::<M>),
            create_server_config: Some(per_server::create),
            merge_server_config: Some(per_server::merge),
            cmds: commands.as_ptr(),
            register_hooks: Some(register_hooks::<M>),
            flags: sys::AP_MODULE_FLAG_ALWAYS_MERGE,
        })
    }
}

/// # Safety
/// For httpd to call, while it loads the module.
unsafe extern "C" fn register_hooks<M: Module>(_: *mut sys::apr_pool_t) {
    // SAFETY: this is when hooks may be registered; httpd forgets them when it unloads us.
    unsafe {
        guard(ptr::null(), panic_location::install_hook);
        sys::aix_register_hooks(&sys::aix_hooks {
            post_config: Some(post_config::<M>),
            handler: Some(handle::<M, false>),
            last_handler: Some(handle::<M, true>),
            dirwalk_stat: Some(watch::dirwalk_stat::<M::Watcher>),
            configured_for_url: Some(watch::configured::<M, false>),
            configured_for_file: Some(watch::configured::<M, true>),
            open_htaccess: Some(watch::open_htaccess::<M::Watcher>),
        });
    }
}

/// # Safety
/// For httpd to call, once it has read the configuration.
unsafe extern "C" fn post_config<M: Module>(
    pool: *mut sys::apr_pool_t,
    _log_pool: *mut sys::apr_pool_t,
    temporary_pool: *mut sys::apr_pool_t,
    main_server: *mut sys::server_rec,
) -> c_int {
    // SAFETY: the caller's promise.
    let has_worked = unsafe {
        guard(ptr::null(), || {
            tree::keep_file_names(main_server);
            types_config::keep_text(main_server, temporary_pool);
            turns::create(pool);
            // httpd reads its configuration twice before it starts.
            if sys::ap_state_query(sys::AP_SQ_MAIN_STATE) != sys::AP_SQ_MS_CREATE_PRE_CONFIG {
                sys::aix_log(
                    ptr::null(),
                    sys::APLOG_NOTICE,
                    0,
                    c_string(M::description().as_bytes()).as_ptr(),
                );
            }
        })
    };
    has_worked.map_or(Status::INTERNAL_SERVER_ERROR, |()| Status::OK).0
}

/// # Safety
/// For httpd to call, with a live request.
unsafe extern "C" fn handle<M: Module, const IS_LAST: bool>(record: *mut sys::request_rec) -> c_int {
    // SAFETY: the request outlives the handler, and belongs to this thread.
    unsafe {
        let request = Request::new(record);
        let config = config::of_request::<M>(&request);
        let handler = if IS_LAST { M::handle_last } else { M::handle };
        guard(record, || handler(&request, config)).unwrap_or_else(|| request.fail_midway()).0
    }
}

impl Request<'_> {
    /// Fails the request after a panic: with 500, or by aborting the connection if the body has begun.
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
        Status::OK
    }
}
