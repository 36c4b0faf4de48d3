//! What the client gets: a body with its headers, or an error.

mod compression;
mod content;
mod error;
mod gzip;
mod policy;
pub mod send;
mod validation;

pub use error::ErrorResponse;
pub use policy::Policy;
