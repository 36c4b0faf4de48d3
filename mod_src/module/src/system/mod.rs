//! Safe wrappers over the C library. Rust's own threads and time zones would leave thread-local
//! destructors behind, which would outlive the module's code when httpd unloads it.

mod allocator;
mod crew;
mod file;
pub mod injected_faults;
mod loaded_objects;
pub mod panic_location;
mod signals;
mod thread;
mod time_zone;

pub use allocator::give_back_big_blocks;
pub use crew::Crew;
pub use file::{as_path, is_missing_from, read_start};
pub use loaded_objects::loaded_objects;
pub use signals::HeldSignals;
pub use thread::{Placement, with_own_threads};
pub use time_zone::utc_offset;
