//! Safe wrappers over the C library. Rust's own threads and time zones would leave thread-local
//! destructors behind, which would outlive the module's code when httpd unloads it.

mod allocator;
mod file;
pub mod injected_faults;
mod loaded_objects;
pub mod panic_location;
mod signals;
mod thread;
mod time_zone;
mod workers;

pub use allocator::{give_back_big_blocks, give_back_free_pages};
pub use file::{as_path, parent_path, read_start};
pub use loaded_objects::loaded_objects;
pub use signals::{deliver_signals, with_signals_held, with_signals_released};
pub use thread::has_several_cpus;
pub use time_zone::utc_offset;
pub use workers::Workers;
