//! What the client gets: a body with its headers, or an error.

mod caching;
mod error;
pub mod send;

pub use error::ErrorResponse;
