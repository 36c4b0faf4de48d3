//! Goes through a subtree by its index pages, and never leaves it. `ls`, `pack` and `sync` share this.

mod archive;
mod body;
pub mod bounds;
mod disk;
mod filter;
mod folder;
mod gap;
mod options;
mod queue;
mod reading;
mod source;
mod walker;
mod web;

pub use archive::Archive;
pub use body::ListedBody;
pub use disk::Disk;
pub use filter::Filter;
pub use folder::{Entry, Folder};
pub use gap::report_max_depth;
pub use options::{Start, WalkOptions, report_name_filter};
pub use reading::Walk;
pub use source::{Fetched, Source};
pub use walker::{Failure, HELPER_STACK_BYTES, Stop, Visitor};
pub use web::Web;
