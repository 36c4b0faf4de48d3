//! A limit on how many requests do some work at once, over all of the server's processes.

use std::marker::PhantomData;
use std::mem::MaybeUninit;
use std::sync::atomic::{AtomicPtr, Ordering};
use std::time::Duration;
use std::{ptr, thread};

use super::{Request, sys};

pub const TURNS: usize = 4;
const PAUSE: Duration = Duration::from_millis(5);

/// One for each turn, in memory that the children inherit. Unlike a counter, a robust mutex is
/// given back when its holder dies. Null if the system had no shared memory to give.
static MUTEXES: AtomicPtr<libc::pthread_mutex_t> = AtomicPtr::new(ptr::null_mut());

/// Held until it is dropped. It cannot leave the thread that took it.
pub struct Turn<'r>(*mut libc::pthread_mutex_t, PhantomData<&'r ()>);

/// # Safety
/// `pool` is the configuration's, and no request runs in this process.
pub(super) unsafe fn create(pool: *mut sys::apr_pool_t) {
    MUTEXES.store(ptr::null_mut(), Ordering::Release);
    let (mut memory, mut attributes) = (ptr::null_mut(), MaybeUninit::uninit());
    // SAFETY: the caller's promise. The memory has room for each mutex, and APR aligns it. The pool
    // unmaps it in this process only, so the children of an old generation keep theirs.
    unsafe {
        if sys::apr_shm_create(&mut memory, TURNS * size_of::<libc::pthread_mutex_t>(), ptr::null(), pool)
            != 0
            || libc::pthread_mutexattr_init(attributes.as_mut_ptr()) != 0
        {
            return;
        }
        let attributes = attributes.as_mut_ptr();
        libc::pthread_mutexattr_setpshared(attributes, libc::PTHREAD_PROCESS_SHARED);
        #[cfg(any(target_os = "linux", target_os = "freebsd"))]
        libc::pthread_mutexattr_setrobust(attributes, libc::PTHREAD_MUTEX_ROBUST);
        let mutexes = sys::apr_shm_baseaddr_get(memory).cast::<libc::pthread_mutex_t>();
        if (0..TURNS).all(|index| libc::pthread_mutex_init(mutexes.add(index), attributes) == 0) {
            MUTEXES.store(mutexes, Ordering::Release);
        }
        libc::pthread_mutexattr_destroy(attributes);
    }
}

impl<'r> Request<'r> {
    /// It polls, since a thread cannot wait for whichever of several mutexes comes free first.
    pub fn wait_for_turn(&self, patience: Duration) -> Option<Turn<'r>> {
        let mutexes = ptr::NonNull::new(MUTEXES.load(Ordering::Acquire))?.as_ptr();
        for _ in 0..patience.as_millis() / PAUSE.as_millis() {
            // SAFETY: `create` made that many, and the configuration's pool outlives each request.
            let turn = (0..TURNS).find_map(|index| unsafe { Turn::take(mutexes.add(index)) });
            if turn.is_some() {
                return turn;
            }
            thread::sleep(PAUSE);
        }
        None
    }
}

impl Turn<'_> {
    /// # Safety
    /// `mutex` is initialised, and outlives the turn.
    unsafe fn take(mutex: *mut libc::pthread_mutex_t) -> Option<Self> {
        // SAFETY: the caller's promise. The mutex guards no data, so a dead holder left none half written.
        unsafe {
            match libc::pthread_mutex_trylock(mutex) {
                0 => {}
                #[cfg(any(target_os = "linux", target_os = "freebsd"))]
                libc::EOWNERDEAD => _ = libc::pthread_mutex_consistent(mutex),
                _ => return None,
            }
        }
        Some(Self(mutex, PhantomData))
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        // SAFETY: the mutex is live, and this thread holds it.
        unsafe { libc::pthread_mutex_unlock(self.0) };
    }
}
