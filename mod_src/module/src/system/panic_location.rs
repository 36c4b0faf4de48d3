//! Where this thread's last panic happened, which the panic's payload does not say.

use std::cell::Cell;
use std::io::Write;
use std::panic;

/// Text, padded with zeros. Plain bytes, since a thread-local destructor would outlive the
/// module's code when httpd unloads it.
pub type Location = [u8; 128];

pub const UNKNOWN: Location = [0; 128];

thread_local! {
    static LAST: Cell<Location> = const { Cell::new(UNKNOWN) };
}

/// Replaces the default hook, which would write unescaped lines into the error log.
pub fn install_hook() {
    panic::set_hook(Box::new(|info| {
        let mut text = UNKNOWN;
        if let Some(location) = info.location() {
            // A location that does not fit is cut.
            let _ = write!(&mut text[..], "{location}");
        }
        set(text);
    }));
}

pub fn set(location: Location) {
    LAST.set(location);
}

pub fn take() -> Location {
    LAST.replace(UNKNOWN)
}
