//! Safe wrappers over the C library, where Rust's own would leave thread-local destructors behind.
//! Those would outlive the module's code when httpd unloads it.

mod thread;
mod time_zone;

pub use thread::run_beside;
pub use time_zone::utc_offset;
