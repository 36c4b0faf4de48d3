//! httpd's configuration callbacks. A section's configuration is owned by its pool.

use std::ffi::{c_char, c_int, c_void};
use std::marker::PhantomData;
use std::ptr;

use super::contract::{Arguments, Command, Module};
use super::guard::guard;
use super::{Request, bytes, pool, sys};

/// `None` if building it panicked. That spreads through merges, and fails the requests that need
/// it: a null would silently drop the section's rules.
type Slot<M> = Option<<M as Module>::Config>;

/// The directives of `M`, as httpd reads them.
#[repr(C)]
pub struct Commands<M, const COUNT: usize> {
    records: [sys::command_rec; COUNT],
    end: sys::command_rec,
    module: PhantomData<M>,
}

// SAFETY: the table is never written, and points only to constants.
unsafe impl<M, const COUNT: usize> Sync for Commands<M, COUNT> {}

impl<M: Module, const COUNT: usize> Commands<M, COUNT> {
    pub const fn new(commands: [Command; COUNT]) -> Self {
        // SAFETY: all zeros is a valid record, and the one that ends the table.
        let end = unsafe { std::mem::zeroed() };
        let mut records = [end; COUNT];
        let mut index = 0;
        while index < COUNT {
            records[index] = record::<M>(commands[index], index);
            index += 1;
        }
        Self { records, end, module: PhantomData }
    }

    pub(super) const fn as_ptr(&self) -> *const sys::command_rec {
        ptr::from_ref(self).cast()
    }
}

const fn record<M: Module>(command: Command, index: usize) -> sys::command_rec {
    let (args_how, func) = match command.arguments {
        Arguments::Take1 => (sys::TAKE1, sys::cmd_func { take1: Some(set_one::<M>) }),
        Arguments::Iterate => (sys::ITERATE, sys::cmd_func { take1: Some(set_one::<M>) }),
        Arguments::Raw => (sys::RAW_ARGS, sys::cmd_func { raw_args: Some(set_one::<M>) }),
        Arguments::Take2 => (sys::TAKE2, sys::cmd_func { take2: Some(set_two::<M>) }),
        Arguments::Iterate2 => (sys::ITERATE2, sys::cmd_func { take2: Some(set_two::<M>) }),
        Arguments::TakeArgv => (sys::TAKE_ARGV, sys::cmd_func { take_argv: Some(set_all::<M>) }),
    };
    sys::command_rec {
        name: command.name.as_ptr(),
        func,
        cmd_data: ptr::without_provenance_mut(index),
        req_override: match command.is_allowed_in_htaccess {
            true => sys::OR_INDEXES,
            false => sys::RSRC_CONF | sys::ACCESS_CONF,
        },
        args_how,
        errmsg: command.help.as_ptr(),
    }
}

/// # Safety
/// `M` is the exported module.
pub unsafe fn of_request<'r, M: Module>(request: &Request<'r>) -> Option<&'r M::Config> {
    // SAFETY: our slot holds a `Slot<M>` of this pool or a longer-lived one, no longer written.
    unsafe { sys::aix_get_own_config(request.fields().per_dir_config).cast::<Slot<M>>().as_ref()?.as_ref() }
}

/// # Safety
/// For httpd to call, with a live pool.
pub unsafe extern "C" fn create<M: Module>(pool: *mut sys::apr_pool_t, _section: *mut c_char) -> *mut c_void {
    // SAFETY: the caller's promise.
    unsafe { pool::adopt::<Slot<M>>(pool, guard(ptr::null(), M::Config::default)).cast() }
}

/// # Safety
/// For httpd to call, with a live pool and two results of [`create`] or of this function.
pub unsafe extern "C" fn merge<M: Module>(
    pool: *mut sys::apr_pool_t,
    outer: *mut c_void,
    inner: *mut c_void,
) -> *mut c_void {
    // SAFETY: the caller's promise. Other threads may read the same two, and none writes them.
    unsafe {
        let (outer, inner) = (&*outer.cast::<Slot<M>>(), &*inner.cast::<Slot<M>>());
        let merged = guard(ptr::null(), || Some(M::merge(outer.as_ref()?, inner.as_ref()?)));
        pool::adopt::<Slot<M>>(pool, merged.flatten()).cast()
    }
}

/// # Safety
/// As for [`apply`].
unsafe extern "C" fn set_one<M: Module>(
    parms: *mut sys::cmd_parms,
    config: *mut c_void,
    word: *const c_char,
) -> *const c_char {
    // SAFETY: the caller's promise.
    unsafe { apply::<M>(parms, config, &[bytes(word).unwrap_or_default()]) }
}

/// # Safety
/// As for [`apply`].
unsafe extern "C" fn set_two<M: Module>(
    parms: *mut sys::cmd_parms,
    config: *mut c_void,
    first: *const c_char,
    second: *const c_char,
) -> *const c_char {
    // SAFETY: the caller's promise.
    unsafe { apply::<M>(parms, config, &[first, second].map(|word| bytes(word).unwrap_or_default())) }
}

/// # Safety
/// As for [`apply`], and `words` is an array of at least `count`.
unsafe extern "C" fn set_all<M: Module>(
    parms: *mut sys::cmd_parms,
    config: *mut c_void,
    count: c_int,
    words: *const *mut c_char,
) -> *const c_char {
    // SAFETY: the caller's promise.
    unsafe {
        let words = std::slice::from_raw_parts(words, count as usize);
        apply::<M>(parms, config, &Vec::from_iter(words.iter().filter_map(|&word| bytes(word))))
    }
}

/// Returns null, or the error message.
///
/// # Safety
/// The arguments are those that httpd passes for a record of [`Commands`].
unsafe fn apply<M: Module>(
    parms: *mut sys::cmd_parms,
    config: *mut c_void,
    words: &[&[u8]],
) -> *const c_char {
    // SAFETY: `info` is the record's `cmd_data`. `config` comes from `create`, and only the
    // thread that reads the file knows it yet. The strings outlive the call, and are copied.
    unsafe {
        let parms = &*parms;
        let outcome = guard(ptr::null(), || {
            let config = (*config.cast::<Slot<M>>()).as_mut()?;
            Some(M::apply(config, parms.info.addr(), bytes(parms.path).unwrap_or_default(), words))
        });
        match outcome.flatten() {
            Some(Ok(())) => ptr::null(),
            Some(Err(message)) => pool::copy(parms.pool, message.as_bytes()),
            None => c"internal error in mod_autoindex_xml".as_ptr(),
        }
    }
}
