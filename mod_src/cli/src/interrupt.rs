//! Lets Ctrl-C and the like end the process only where that leaves nothing half done.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, RwLock, RwLockReadGuard};
use std::thread;

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::flag::register_conditional_default;
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;

static STEPS_UNDER_WAY: RwLock<()> = RwLock::new(());
static UNFINISHED_FILE: Mutex<Option<PathBuf>> = Mutex::new(None);

/// The process still dies of the signal, so that a calling shell stops too.
pub fn watch() -> Result<(), String> {
    let failure = |error: io::Error| format!("cannot watch for signals: {error}");
    let wanted: Vec<_> =
        [SIGHUP, SIGINT, SIGTERM].into_iter().filter(|&signal| !is_ignored(signal)).collect();
    let mut signals = Signals::new(&wanted).map_err(failure)?;
    let end_on_signal = move || {
        let Some(signal) = signals.forever().next() else { return };
        let _no_step_under_way = STEPS_UNDER_WAY.write();
        if let Some(path) = &*UNFINISHED_FILE.lock().unwrap_or_else(PoisonError::into_inner) {
            let _ = fs::remove_file(path);
        }
        let _ = emulate_default_handler(signal);
    };
    if thread::Builder::new().spawn(end_on_signal).is_ok() {
        return Ok(());
    }
    // Without a thread, a signal ends the process at once, as SIGKILL would.
    let end_at_once = |signal| register_conditional_default(signal, Arc::new(true.into())).map(drop);
    wanted.into_iter().try_for_each(end_at_once).map_err(failure)
}

/// A signal waits until the guard is dropped. A thread must hold no more than one.
pub fn postpone() -> RwLockReadGuard<'static, ()> {
    STEPS_UNDER_WAY.read().unwrap_or_else(PoisonError::into_inner)
}

pub fn remove_on_signal(path: &Path) {
    *UNFINISHED_FILE.lock().unwrap_or_else(PoisonError::into_inner) = Some(path.to_owned());
}

/// As under `nohup`. Only Linux tells this without unsafe code.
fn is_ignored(signal: i32) -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask =
        status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| mask & (1 << (signal - 1)) != 0)
}
