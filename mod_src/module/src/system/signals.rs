//! Holds signals back on this thread.

use std::marker::PhantomData;
use std::mem::MaybeUninit;
use std::ptr;

/// Under prefork, the handlers of SIGHUP and SIGTERM free the pools and exit from wherever the
/// thread is. In the middle of `malloc`, that would hang or crash.
pub struct HeldSignals {
    before: libc::sigset_t,
    thread: PhantomData<*const ()>,
}

impl HeldSignals {
    /// All but those that report a fault of this thread.
    pub fn new() -> Self {
        let (mut held, mut before) = (MaybeUninit::uninit(), MaybeUninit::uninit());
        // SAFETY: each set is initialised by the first call that gets it.
        unsafe {
            libc::sigfillset(held.as_mut_ptr());
            for fault in [libc::SIGSEGV, libc::SIGBUS, libc::SIGILL, libc::SIGFPE, libc::SIGABRT] {
                libc::sigdelset(held.as_mut_ptr(), fault);
            }
            libc::pthread_sigmask(libc::SIG_BLOCK, held.as_ptr(), before.as_mut_ptr());
            Self { before: before.assume_init(), thread: PhantomData }
        }
    }

    /// Runs the handlers of those that have arrived.
    pub fn deliver(&self) {
        let mut held = MaybeUninit::uninit();
        // SAFETY: the first call initialises `held`.
        unsafe {
            libc::pthread_sigmask(libc::SIG_SETMASK, &self.before, held.as_mut_ptr());
            libc::pthread_sigmask(libc::SIG_SETMASK, held.as_ptr(), ptr::null_mut());
        }
    }
}

impl Drop for HeldSignals {
    fn drop(&mut self) {
        // SAFETY: the set is initialised.
        unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, &self.before, ptr::null_mut()) };
    }
}
