//! A limit on how many requests do some work at once, and on how many wait for that, over all of the
//! server's processes.
//!
//! A request first takes a slot in the queue, or is refused at once. With its slot it waits for a turn. Each slot and each
//! turn is a robust mutex, which unlike a counter is given back when its holder dies.

use std::marker::PhantomData;
use std::mem::MaybeUninit;
use std::ops::Range;
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering};
use std::time::{Duration, Instant};
use std::{ptr, thread};

use super::{Request, mpm, sys};
use crate::system::with_signals_released;

pub const TURNS: usize = 4;
/// The longest queue. A longer one gets no more work done. It is also shorter than the usual 25 threads of
/// one process, whose open connections no other process could serve.
const MAX_SLOTS: usize = 16;
const PAUSE: Duration = Duration::from_millis(5);

/// The turns and then the slots, in memory that the children inherit.
static MUTEXES: AtomicPtr<libc::pthread_mutex_t> = AtomicPtr::new(ptr::null_mut());
static SLOTS: AtomicUsize = AtomicUsize::new(0);

/// The right to do the limited work, held until it is dropped. It cannot leave the thread that took it.
pub struct Turn<'r> {
    _turn: Lock<'r>,
    _slot: Lock<'r>,
}

pub enum NoTurn {
    QueueIsFull { slots: usize },
    TimedOut,
    ClientHasGone,
}

struct Lock<'r>(*mut libc::pthread_mutex_t, PhantomData<&'r ()>);

/// # Safety
/// `pool` is the configuration's, the MPM has settled its limits, and no request runs in this process.
pub(super) unsafe fn create(pool: *mut sys::apr_pool_t) {
    // SAFETY: the caller's promise. The memory has room for each mutex, and APR aligns it. The pool
    // unmaps it in this process only, so the children of an old generation keep theirs.
    unsafe {
        let query = |question| mpm::query(question).max(1) as usize;
        let max_request_workers = query(sys::AP_MPMQ_MAX_DAEMONS) * query(sys::AP_MPMQ_MAX_THREADS);
        let slots = (max_request_workers / 4).clamp(1, MAX_SLOTS);

        let (mut shared, bytes) = (ptr::null_mut(), (TURNS + slots) * size_of::<libc::pthread_mutex_t>());
        // Without shared memory, each process gets a copy, and so limits of its own.
        let mutexes: *mut libc::pthread_mutex_t =
            match sys::apr_shm_create(&mut shared, bytes, ptr::null(), pool) {
                0 => sys::apr_shm_baseaddr_get(shared).cast(),
                _ => sys::apr_palloc(pool, bytes).cast(),
            };
        let mut attributes = MaybeUninit::zeroed();
        let attributes = attributes.as_mut_ptr();
        libc::pthread_mutexattr_init(attributes);
        libc::pthread_mutexattr_setpshared(attributes, libc::PTHREAD_PROCESS_SHARED);
        #[cfg(any(target_os = "linux", target_os = "freebsd"))]
        libc::pthread_mutexattr_setrobust(attributes, libc::PTHREAD_MUTEX_ROBUST);
        for mutex in (0..TURNS + slots).map(|index| mutexes.add(index)) {
            // Emulators and some sandboxes have no robust mutexes.
            if libc::pthread_mutex_init(mutex, attributes) != 0 {
                mutex.write(libc::PTHREAD_MUTEX_INITIALIZER);
            }
        }
        libc::pthread_mutexattr_destroy(attributes);
        MUTEXES.store(mutexes, Ordering::Release);
        SLOTS.store(slots, Ordering::Release);
    }
}

impl<'r> Request<'r> {
    /// Queues for a turn, for at most `patience`. This polls, since a thread cannot wait for whichever of
    /// several mutexes comes free first.
    pub fn wait_for_turn(&self, patience: Duration) -> Result<Turn<'r>, NoTurn> {
        let slots = SLOTS.load(Ordering::Acquire);
        let slot = self.lock_any(TURNS..TURNS + slots).ok_or(NoTurn::QueueIsFull { slots })?;
        let start = Instant::now();
        while !self.has_client_gone() {
            if let Some(turn) = self.lock_any(0..TURNS) {
                return Ok(Turn { _turn: turn, _slot: slot });
            }
            if start.elapsed() > patience {
                return Err(NoTurn::TimedOut);
            }
            with_signals_released(|| thread::sleep(PAUSE));
        }
        Err(NoTurn::ClientHasGone)
    }

    fn lock_any(&self, mut indexes: Range<usize>) -> Option<Lock<'r>> {
        let mutexes = ptr::NonNull::new(MUTEXES.load(Ordering::Acquire))?.as_ptr();
        // SAFETY: `create` made that many, and the configuration's pool outlives each request. A mutex
        // guards no data, so a dead holder left none half written.
        indexes.find_map(|index| unsafe {
            let mutex = mutexes.add(index);
            match libc::pthread_mutex_trylock(mutex) {
                0 => {}
                #[cfg(any(target_os = "linux", target_os = "freebsd"))]
                libc::EOWNERDEAD => _ = libc::pthread_mutex_consistent(mutex),
                _ => return None,
            }
            Some(Lock(mutex, PhantomData))
        })
    }
}

impl Drop for Lock<'_> {
    fn drop(&mut self) {
        // SAFETY: the mutex is live, and this thread holds it.
        unsafe { libc::pthread_mutex_unlock(self.0) };
    }
}
