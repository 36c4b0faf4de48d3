//! The bindings that `build.rs` generates.

#![allow(warnings, clippy::all, clippy::undocumented_unsafe_blocks, reason = "generated")]

include!(concat!(env!("OUT_DIR"), "/httpd.rs"));
