//! Runs work on threads that own all that they touch, so that nobody need wait for them.
//!
//! Linux often queues a new thread behind its creator for a millisecond, beside an idle CPU, but wakes
//! a sleeping thread on that idle CPU. So a thread that is done sleeps a while, in case more work comes.
//! Pinning it to a CPU would do the same, but sandboxes kill a process for `sched_setaffinity`.

use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::panic::{self, AssertUnwindSafe};
use std::ptr;
use std::sync::{Condvar, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::loaded_objects::pin_own_code;
use super::signals::with_signals_held;

const STACK_BYTES: usize = 256 * 1024;
const MAX_IDLE_THREADS: usize = 4;
const IDLE_TIME: Duration = Duration::from_secs(5);

type Work = Box<dyn FnOnce() + Send>;

struct Idle {
    threads: usize,
    /// Never more than there are idle threads, so no work waits for other work.
    work: Vec<Work>,
}

static IDLE: Mutex<Idle> = Mutex::new(Idle { threads: 0, work: Vec::new() });
static HAS_WORK: Condvar = Condvar::new();

/// Whether a second thread that computes would make anything faster.
pub fn has_several_cpus() -> bool {
    static HAS_SEVERAL: LazyLock<bool> =
        LazyLock::new(|| std::thread::available_parallelism().is_ok_and(|cpus| cpus.get() > 1));
    *HAS_SEVERAL
}

/// False if no thread can be had. `work` is then dropped.
pub fn spawn(work: impl FnOnce() + Send + 'static) -> bool {
    let mut idle = lock_idle();
    if idle.work.len() == idle.threads {
        drop(idle);
        pin_own_code();
        // The thread inherits the mask, so httpd's signal handlers never run on it.
        return with_signals_held(|| create(Box::new(work)));
    }
    idle.work.push(Box::new(work));
    drop(idle);
    HAS_WORK.notify_one();
    true
}

fn lock_idle() -> MutexGuard<'static, Idle> {
    IDLE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn wait_for_work() -> Option<Work> {
    let mut idle = lock_idle();
    if idle.threads == MAX_IDLE_THREADS {
        return None;
    }
    idle.threads += 1;
    let woken = HAS_WORK.wait_timeout_while(idle, IDLE_TIME, |idle| idle.work.is_empty());
    let mut idle = woken.unwrap_or_else(PoisonError::into_inner).0;
    idle.threads -= 1;
    idle.work.pop()
}

fn create(work: Work) -> bool {
    let work: *mut Work = Box::into_raw(Box::new(work));
    let (mut thread, mut attributes) = (MaybeUninit::uninit(), MaybeUninit::uninit());
    let attributes = attributes.as_mut_ptr();
    // SAFETY: the attributes are initialised first. `work` goes to the thread, or else is freed here.
    unsafe {
        let mut has_started = false;
        if libc::pthread_attr_init(attributes) == 0 {
            libc::pthread_attr_setstacksize(attributes, STACK_BYTES);
            libc::pthread_attr_setdetachstate(attributes, libc::PTHREAD_CREATE_DETACHED);
            has_started = libc::pthread_create(thread.as_mut_ptr(), attributes, start, work.cast()) == 0;
            libc::pthread_attr_destroy(attributes);
        }
        if !has_started {
            drop(Box::from_raw(work));
        }
        has_started
    }
}

extern "C" fn start(work: *mut c_void) -> *mut c_void {
    // SAFETY: only `create` passes this function on, with a box that it gives up.
    let first = *unsafe { Box::from_raw(work.cast::<Work>()) };
    for work in std::iter::once(first).chain(std::iter::from_fn(wait_for_work)) {
        // A panic must not reach C. Work that cares catches its own.
        let _ = panic::catch_unwind(AssertUnwindSafe(work));
    }
    ptr::null_mut()
}
