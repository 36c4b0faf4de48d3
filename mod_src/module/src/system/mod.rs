//! Safe wrappers over the C library, where Rust's own would leave thread-local destructors behind.
//! Those would outlive the module's code when httpd unloads it.

mod file;
pub mod injected_faults;
pub mod panic_location;
mod thread;
mod time_zone;

pub use file::{as_path, read_start};
pub use thread::run_beside;
pub use time_zone::utc_offset;
