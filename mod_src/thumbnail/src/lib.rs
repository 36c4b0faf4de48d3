//! Makes a small JPEG of a JPEG, PNG, GIF or WebP picture. It checks what a file claims against the
//! [`limits`] before it decodes.

#![forbid(unsafe_code)]
#![cfg_attr(not(feature = "decoders"), allow(dead_code, unused_imports))]

#[cfg(feature = "decoders")]
mod colour;
#[cfg(feature = "decoders")]
mod decode;
#[cfg(feature = "decoders")]
mod encode;
mod error;
pub mod limits;
mod orientation;
mod picture;
mod shrink;

use std::fs::File;
use std::io::Read;
use std::panic;

pub use error::Error;

/// Without the Cargo feature `decoders`, [`make`] knows no format.
pub const HAS_DECODERS: bool = cfg!(feature = "decoders");
/// Goes up whenever the same file would give another thumbnail, so that stored ones are made anew.
pub const EDITION: u32 = 4;
pub const MEDIA_TYPE: &str = "image/jpeg";

const STACK_BYTES: usize = 1 << 20;

/// Whether the script asks for a thumbnail of a file of this name.
pub fn is_picture_name(name: &[u8]) -> bool {
    let name = name.to_ascii_lowercase();
    [".jpg", ".jpeg", ".jfif", ".png", ".gif", ".webp"].iter().any(|ending| name.ends_with(ending.as_bytes()))
}

#[cfg(not(feature = "decoders"))]
pub fn make(_: &File) -> Result<Vec<u8>, Error> {
    Err(Error::UnknownFormat)
}

/// The content tells the format. The same file always gives the same bytes.
#[cfg(feature = "decoders")]
pub fn make(file: &File) -> Result<Vec<u8>, Error> {
    use decode::Format;

    let length = file.metadata()?.len();
    let mut bytes = Vec::new();
    file.take(Format::SIGNATURE_BYTES).read_to_end(&mut bytes)?;
    let format = Format::of(&bytes).ok_or(Error::UnknownFormat)?;
    if length > limits::FILE_BYTES {
        return Err(Error::FileTooBig);
    }
    // A file that grows meanwhile is read only as far as it was measured.
    let rest = length.saturating_sub(bytes.len() as u64);
    bytes.try_reserve_exact(rest as usize).map_err(|_| Error::OutOfMemory)?;
    file.take(rest).read_to_end(&mut bytes)?;

    // `ThreadStackSize` may leave the decoders too little stack.
    stacker::maybe_grow(STACK_BYTES / 2, STACK_BYTES, || {
        let made = panic::catch_unwind(|| encode::jpeg(&format.decode(&bytes)?));
        made.unwrap_or_else(|_| Err(Error::damaged("the decoder gave up")))
    })
}
