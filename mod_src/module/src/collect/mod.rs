//! Builds the listing of the requested folder: scan, access check, model.

mod entries;
mod read_ahead;
mod unlistable;

pub use entries::collect;
pub use unlistable::Unlistable;
