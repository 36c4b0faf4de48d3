//! The entries of a folder: found, described and sorted.

mod builder;
pub mod kind;
mod listing;
pub mod scan;
mod sort;

pub use builder::{ListingBuilder, NewEntry};
pub use listing::{Entry, Listing, Media, MediaId};
pub(crate) use listing::{Look, Parent};
