//! A tree on disk as a site without a server: what is listed, and which files are this command's
//! own. `generate` and `pack` share this. Nothing here changes the tree.

mod listing;
mod media_types;
pub mod own_names;
mod scan;
pub mod seal;

pub use listing::{listing, read_start, render};
pub use media_types::MediaTypes;
pub use scan::{LeftOut, Scan, Tree, ignoring};
