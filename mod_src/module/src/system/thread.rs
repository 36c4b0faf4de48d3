//! One helper thread that cannot outlive the call that started it.

use std::any::Any;
use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::panic::{self, AssertUnwindSafe};
use std::ptr;

use crate::system::panic_location::{self, Location};

const STACK_BYTES: usize = 256 * 1024;

struct Job<'a> {
    work: &'a (dyn Fn() + Sync),
    panic: Option<(Box<dyn Any + Send>, Location)>,
}

/// Runs `helper` on a new thread while `main` runs on this one, and waits for both. If no thread
/// can be had, only `main` runs. A panic of either continues on this thread.
pub fn run_beside<T>(helper: &(dyn Fn() + Sync), main: impl FnOnce() -> T) -> T {
    let mut job = Job { work: helper, panic: None };
    // SAFETY: `job` is not touched again until the thread is joined, and nothing unwinds before.
    let result = unsafe {
        let thread = spawn(&raw mut job);
        let result = panic::catch_unwind(AssertUnwindSafe(main));
        if let Some(thread) = thread {
            libc::pthread_join(thread, ptr::null_mut());
        }
        result
    };
    if let Some((payload, location)) = job.panic {
        panic_location::set(location);
        panic::resume_unwind(payload);
    }
    result.unwrap_or_else(|payload| panic::resume_unwind(payload))
}

/// # Safety
/// `job` stays live and unused until the thread is joined.
unsafe fn spawn(job: *mut Job<'_>) -> Option<libc::pthread_t> {
    let (mut thread, mut attributes) = (MaybeUninit::uninit(), MaybeUninit::uninit());
    let (mut all_signals, mut old_signals) = (MaybeUninit::uninit(), MaybeUninit::uninit());
    // SAFETY: each local is initialised by the first call that gets it.
    unsafe {
        if libc::pthread_attr_init(attributes.as_mut_ptr()) != 0 {
            return None;
        }
        libc::pthread_attr_setstacksize(attributes.as_mut_ptr(), STACK_BYTES);
        start_on_another_cpu(attributes.as_mut_ptr());
        // The thread inherits this mask, so httpd's signal handlers never run on it.
        libc::sigfillset(all_signals.as_mut_ptr());
        libc::pthread_sigmask(libc::SIG_SETMASK, all_signals.as_ptr(), old_signals.as_mut_ptr());
        let status = libc::pthread_create(thread.as_mut_ptr(), attributes.as_ptr(), start, job.cast());
        libc::pthread_sigmask(libc::SIG_SETMASK, old_signals.as_ptr(), ptr::null_mut());
        libc::pthread_attr_destroy(attributes.as_mut_ptr());
        (status == 0).then(|| thread.assume_init())
    }
}

/// Linux may queue a new thread behind its creator for milliseconds, beside an idle CPU.
///
/// # Safety
/// `attributes` is initialised.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
unsafe fn start_on_another_cpu(attributes: *mut libc::pthread_attr_t) {
    // SAFETY: the caller's promise. All zeros is an empty set, and the index is checked.
    unsafe {
        let mut allowed: libc::cpu_set_t = std::mem::zeroed();
        let own = libc::sched_getcpu();
        if (0..libc::CPU_SETSIZE).contains(&own)
            && libc::sched_getaffinity(0, size_of_val(&allowed), &mut allowed) == 0
            && libc::CPU_COUNT(&allowed) > 1
        {
            libc::CPU_CLR(own as usize, &mut allowed);
            libc::pthread_attr_setaffinity_np(attributes, size_of_val(&allowed), &allowed);
        }
    }
}

/// # Safety
/// It does nothing, and is unsafe only to match its twin.
#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
unsafe fn start_on_another_cpu(_: *mut libc::pthread_attr_t) {}

extern "C" fn start(job: *mut c_void) -> *mut c_void {
    // SAFETY: only `spawn` passes this function on, with a job that is this thread's until joined.
    let job = unsafe { &mut *job.cast::<Job<'_>>() };
    let outcome = panic::catch_unwind(AssertUnwindSafe(job.work));
    job.panic = outcome.err().map(|payload| (payload, panic_location::take()));
    ptr::null_mut()
}
