//! Text of any kind: encodings, escaping, dates, natural order, patterns and limits.

pub mod date;
mod decode;
pub mod escape;
pub mod limits;
pub mod natural;
pub mod pattern;

pub use decode::{decode, decode_file, legacy_encoding, readable};
