//! Who may store an answer, and the headers that say so.

mod headers;
mod sharing;

pub use headers::{CacheControl, Lifetime, is_for_shared_caches, items};
pub use sharing::{Answer, Decision, Policy, Sharing, decide};
