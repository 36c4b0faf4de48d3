//! The httpd module. `httpd` and `system` wrap the C interfaces and hold all unsafe code.

#![deny(unsafe_code)]

#[allow(unsafe_code)]
mod httpd;
#[allow(unsafe_code)]
mod system;

mod access;
mod caching;
mod collect;
mod failure;
mod faults;
mod handler;
mod inserts;
mod lookalikes;
mod panic_location;
mod read_ahead;
mod respond;
mod stat_memo;
