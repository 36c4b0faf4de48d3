//! What a thumbnail is held to, and what a picture may cost.

use std::hint;

use crate::Error;
use crate::picture::Size;

/// Of a thumbnail, in pixels. A smaller picture keeps its size.
pub const LONG_SIDE: usize = 400;
/// A thumbnail is smaller than this.
pub const THUMBNAIL_BYTES: usize = 60_000;

pub const FILE_BYTES: u64 = 64 << 20;
pub const PIXELS: usize = 70_000_000;
/// A JPEG is scaled as it is decoded, and phones write 200 million.
pub const JPEG_PIXELS: usize = 210_000_000;
pub const SIDE: usize = 65_535;
/// Each scan of a progressive JPEG goes over the whole picture, however few bytes it has.
pub const JPEG_SCANS: usize = 64;
/// A larger colour profile is not applied.
pub const PROFILE_BYTES: usize = 4 << 20;
/// For one picture, with its file.
pub const MEMORY_BYTES: usize = 192 << 20;

/// For rows, tables, metadata and the thumbnail itself.
const SMALL_BUFFERS_BYTES: usize = 16 << 20;

pub(crate) fn check_size(size: Size, pixels: usize) -> Result<Size, Error> {
    if size.width == 0 || size.height == 0 {
        return Err(Error::damaged("it has no pixels"));
    }
    if size.long_side() > SIDE || size.pixels() > pixels {
        return Err(Error::TooManyPixels);
    }
    Ok(size)
}

/// A profile's tables are unpacked to four bytes a value, and copied.
pub(crate) fn table_bytes(profile: Option<&[u8]>) -> usize {
    profile.map_or(0, |profile| profile.len() * 10)
}

/// `buffer_bytes` is what the decoder will allocate, going by the header.
pub(crate) fn check_memory(file: &[u8], buffer_bytes: usize) -> Result<(), Error> {
    let needed = buffer_bytes + SMALL_BUFFERS_BYTES;
    if file.len() + needed > MEMORY_BYTES {
        return Err(Error::TooMuchMemory);
    }
    // An allocation that fails in a decoder ends the process. This one fails softly, and touches no page.
    let mut trial = Vec::<u8>::new();
    trial.try_reserve_exact(needed).map_err(|_| Error::OutOfMemory)?;
    hint::black_box(&trial);
    Ok(())
}
