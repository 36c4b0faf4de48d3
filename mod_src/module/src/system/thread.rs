//! Starts threads that own all that they touch, so that nobody need wait for them.

use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::panic::{self, AssertUnwindSafe};
use std::ptr;

use super::loaded_objects::pin_own_code;
use super::signals::HeldSignals;

const STACK_BYTES: usize = 256 * 1024;

type Work = Box<dyn FnOnce() + Send>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Placement {
    /// For a thread that computes. It is not started if the process has only one CPU.
    AnotherCpu,
    /// For a thread that mostly waits.
    Anywhere,
}

/// Runs `work`, which may start threads. Their code stays loaded, and they inherit a mask under
/// which httpd's signal handlers never run on them.
pub fn with_own_threads<T>(work: impl FnOnce() -> T) -> T {
    pin_own_code();
    let _held = HeldSignals::new();
    work()
}

/// False if no thread can be had. `work` is then dropped.
pub fn spawn(placement: Placement, work: impl FnOnce() + Send + 'static) -> bool {
    with_own_threads(|| create(placement, Box::new(work)))
}

fn create(placement: Placement, work: Work) -> bool {
    let work: *mut Work = Box::into_raw(Box::new(work));
    let (mut thread, mut attributes) = (MaybeUninit::uninit(), MaybeUninit::uninit());
    let attributes = attributes.as_mut_ptr();
    // SAFETY: the attributes are initialised first. `work` goes to the thread, or else is freed here.
    unsafe {
        let mut has_started = false;
        if libc::pthread_attr_init(attributes) == 0 {
            libc::pthread_attr_setstacksize(attributes, STACK_BYTES);
            libc::pthread_attr_setdetachstate(attributes, libc::PTHREAD_CREATE_DETACHED);
            has_started = (placement == Placement::Anywhere || avoid_this_cpu(attributes))
                && libc::pthread_create(thread.as_mut_ptr(), attributes, start, work.cast()) == 0;
            libc::pthread_attr_destroy(attributes);
        }
        if !has_started {
            drop(Box::from_raw(work));
        }
        has_started
    }
}

/// Linux may queue a new thread behind its creator for milliseconds, beside an idle CPU.
/// False if there is no other.
///
/// # Safety
/// `attributes` is initialised.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
unsafe fn avoid_this_cpu(attributes: *mut libc::pthread_attr_t) -> bool {
    // SAFETY: the caller's promise. All zeros is an empty set, and the index is checked.
    unsafe {
        let mut allowed: libc::cpu_set_t = std::mem::zeroed();
        let own = libc::sched_getcpu();
        if !(0..libc::CPU_SETSIZE).contains(&own)
            || libc::sched_getaffinity(0, size_of_val(&allowed), &mut allowed) != 0
        {
            return true;
        }
        libc::CPU_CLR(own as usize, &mut allowed);
        libc::CPU_COUNT(&allowed) > 0
            && libc::pthread_attr_setaffinity_np(attributes, size_of_val(&allowed), &allowed) == 0
    }
}

/// # Safety
/// It does nothing, and is unsafe only to match its twin.
#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
unsafe fn avoid_this_cpu(_: *mut libc::pthread_attr_t) -> bool {
    true
}

extern "C" fn start(work: *mut c_void) -> *mut c_void {
    // SAFETY: only `create` passes this function on, with a box that it gives up.
    let work = unsafe { Box::from_raw(work.cast::<Work>()) };
    // A panic must not reach C. Work that cares catches its own.
    let _ = panic::catch_unwind(AssertUnwindSafe(work));
    ptr::null_mut()
}
