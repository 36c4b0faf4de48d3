//! httpd's configuration callbacks. A section's configuration is a [`Settings`] owned by its pool.

use std::ffi::{c_char, c_int, c_void};
use std::ptr;

use autoindex_listing::settings::{Arguments, Context, DIRECTIVES, Directive, Settings};

use super::guard::guard;
use super::{bytes, pool, sys};

/// `None` if building it panicked. That spreads through merges, and fails the listings that need
/// it: a null would silently drop the section's `IndexIgnore`.
pub type Config = Option<Settings>;

pub struct Commands([sys::command_rec; DIRECTIVES.len() + 1]);

// SAFETY: the table is never written, and points only to constants.
unsafe impl Sync for Commands {}

pub static COMMANDS: Commands = {
    // SAFETY: all zeros is a valid record, and the one that ends the table.
    let mut records = [unsafe { std::mem::zeroed() }; DIRECTIVES.len() + 1];
    let mut index = 0;
    while index < DIRECTIVES.len() {
        records[index] = command(&DIRECTIVES[index]);
        index += 1;
    }
    Commands(records)
};

impl Commands {
    pub const fn as_ptr(&self) -> *const sys::command_rec {
        self.0.as_ptr()
    }
}

const fn command(directive: &'static Directive) -> sys::command_rec {
    let (args_how, func) = match directive.arguments() {
        Arguments::One => (sys::TAKE1, sys::cmd_func { take1: Some(set_one) }),
        Arguments::Each => (sys::ITERATE, sys::cmd_func { take1: Some(set_one) }),
        Arguments::Unsplit => (sys::RAW_ARGS, sys::cmd_func { raw_args: Some(set_one) }),
        Arguments::Two => (sys::TAKE2, sys::cmd_func { take2: Some(set_two) }),
        Arguments::FirstWithEach => (sys::ITERATE2, sys::cmd_func { take2: Some(set_two) }),
        Arguments::All => (sys::TAKE_ARGV, sys::cmd_func { take_argv: Some(set_all) }),
    };
    sys::command_rec {
        name: directive.name.as_ptr(),
        func,
        cmd_data: ptr::from_ref(directive).cast_mut().cast(),
        req_override: match directive.context() {
            Context::Anywhere => sys::OR_INDEXES,
            Context::NotInHtaccess => sys::RSRC_CONF | sys::ACCESS_CONF,
        },
        args_how,
        errmsg: directive.help.as_ptr(),
    }
}

/// # Safety
/// For httpd to call, with a live pool.
pub unsafe extern "C" fn create(pool: *mut sys::apr_pool_t, _section: *mut c_char) -> *mut c_void {
    // SAFETY: the caller's promise.
    unsafe { pool::adopt::<Config>(pool, guard(ptr::null(), Settings::default)).cast() }
}

/// # Safety
/// For httpd to call, with a live pool and two results of [`create`] or of this function.
pub unsafe extern "C" fn merge(
    pool: *mut sys::apr_pool_t,
    outer: *mut c_void,
    inner: *mut c_void,
) -> *mut c_void {
    // SAFETY: the caller's promise. Other threads may read the same two, and none writes them.
    unsafe {
        let (outer, inner) = (&*outer.cast::<Config>(), &*inner.cast::<Config>());
        let merged = guard(ptr::null(), || {
            let (outer, inner) = (outer.as_ref()?, inner.as_ref()?);
            crate::faults::reach("merge", inner.header_name.as_deref());
            Some(inner.within(outer))
        });
        pool::adopt::<Config>(pool, merged.flatten()).cast()
    }
}

/// # Safety
/// As for [`apply`].
unsafe extern "C" fn set_one(
    parms: *mut sys::cmd_parms,
    config: *mut c_void,
    word: *const c_char,
) -> *const c_char {
    // SAFETY: the caller's promise.
    unsafe { apply(parms, config, &[word]) }
}

/// # Safety
/// As for [`apply`].
unsafe extern "C" fn set_two(
    parms: *mut sys::cmd_parms,
    config: *mut c_void,
    first: *const c_char,
    second: *const c_char,
) -> *const c_char {
    // SAFETY: the caller's promise.
    unsafe { apply(parms, config, &[first, second]) }
}

/// # Safety
/// As for [`apply`], and `words` is an array of at least `count`.
unsafe extern "C" fn set_all(
    parms: *mut sys::cmd_parms,
    config: *mut c_void,
    count: c_int,
    words: *const *mut c_char,
) -> *const c_char {
    // SAFETY: the caller's promise.
    unsafe { apply(parms, config, std::slice::from_raw_parts(words.cast(), count as usize)) }
}

/// Returns null, or the error message.
///
/// # Safety
/// The arguments are those that httpd passes for a record of [`COMMANDS`].
unsafe fn apply(parms: *mut sys::cmd_parms, config: *mut c_void, words: &[*const c_char]) -> *const c_char {
    // SAFETY: `info` is the record's `cmd_data`. `config` comes from `create`, and only the
    // thread that reads the file knows it yet. The strings outlive the call, and are copied.
    unsafe {
        let parms = &*parms;
        let outcome = guard(ptr::null(), || {
            let words: Vec<&[u8]> = words.iter().filter_map(|&word| bytes(word)).collect();
            crate::faults::reach("directive", words.first().copied());
            let settings = (*config.cast::<Config>()).as_mut()?;
            Some((*parms.info.cast::<Directive>()).apply(
                settings,
                bytes(parms.path).unwrap_or_default(),
                &words,
            ))
        });
        match outcome.flatten() {
            Some(Ok(())) => ptr::null(),
            Some(Err(message)) => pool::copy(parms.pool, message.as_bytes()),
            None => c"internal error in mod_autoindex_xml".as_ptr(),
        }
    }
}
