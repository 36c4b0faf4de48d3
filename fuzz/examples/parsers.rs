//! Fuzzes the query, `Accept`, pattern, HTML and Markdown parsers, and the decoders.

#![no_main]

#[path = "../../mod_src/listing/tests/invariants/mod.rs"]
mod invariants;

libfuzzer_sys::fuzz_target!(|input: &[u8]| invariants::any(input));
