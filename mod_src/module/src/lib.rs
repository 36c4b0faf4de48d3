//! The httpd module. `httpd` and `system` wrap the C interfaces and hold all unsafe code.

#![deny(unsafe_code)]

#[allow(unsafe_code)]
mod httpd;
#[allow(unsafe_code)]
mod system;

mod access;
mod collect;
mod handler;
mod inserts;
mod response;
