//! The HTTP client of `ls`, `pack` and `sync`. It knows nothing of listings.

mod client;
mod credentials;
mod error;
mod forwarding;
mod proxy;
mod resolver;
mod throttle;

pub use client::{Answer, Client, Request};
pub use credentials::{Header, Secrets, parse_header};
pub use error::Error;
