//! Holds signals back on this thread.
//!
//! Under prefork, the handlers of SIGHUP and SIGTERM free the pools and exit from wherever the thread is.
//! In the middle of `malloc`, that would hang or crash. httpd's own code seldom calls `malloc`, and ours does
//! all the time. So our work runs with signals held, and lets them in where it waits or has done a portion.

use std::cell::Cell;
use std::mem::MaybeUninit;
use std::ptr;

thread_local! {
    /// While signals are held, the mask from before.
    static BEFORE: Cell<Option<libc::sigset_t>> = const { Cell::new(None) };
}

/// Holds all but those that report a fault of this thread.
pub fn with_signals_held<T>(work: impl FnOnce() -> T) -> T {
    let _undo = hold().then(|| Undo(release));
    work()
}

/// For a call that may wait, or start a program, which would inherit the mask.
pub fn with_signals_released<T>(work: impl FnOnce() -> T) -> T {
    let _undo = release().then(|| Undo(hold));
    work()
}

/// Runs the handlers of those that have arrived.
pub fn deliver_signals() {
    with_signals_released(|| {});
}

struct Undo(fn() -> bool);

impl Drop for Undo {
    fn drop(&mut self) {
        self.0();
    }
}

/// False if they are held already.
fn hold() -> bool {
    if BEFORE.get().is_some() {
        return false;
    }
    let (mut held, mut before) = (MaybeUninit::uninit(), MaybeUninit::zeroed());
    // SAFETY: `held` is initialised by the first call that gets it, and all zeros is a valid set.
    unsafe {
        libc::sigfillset(held.as_mut_ptr());
        for fault in [libc::SIGSEGV, libc::SIGBUS, libc::SIGILL, libc::SIGFPE, libc::SIGABRT] {
            libc::sigdelset(held.as_mut_ptr(), fault);
        }
        libc::pthread_sigmask(libc::SIG_BLOCK, held.as_ptr(), before.as_mut_ptr());
        BEFORE.set(Some(before.assume_init()));
    }
    true
}

/// False if they are not held.
fn release() -> bool {
    let Some(before) = BEFORE.take() else { return false };
    // SAFETY: the set is initialised.
    unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, &before, ptr::null_mut()) };
    true
}
