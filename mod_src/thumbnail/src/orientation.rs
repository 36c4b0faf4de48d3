//! Turns a picture upright by its EXIF orientation.

use crate::picture::{Picture, Size};

const ORIENTATION_TAG: u32 = 0x0112;
const ENTRY_BYTES: usize = 12;

pub fn upright(picture: Picture, exif: Option<&[u8]>) -> Picture {
    // How a pixel of the upright picture finds its place in the stored one.
    let (swaps_axes, mirrors_x, mirrors_y) = match exif.and_then(orientation) {
        Some(2) => (false, true, false),
        Some(3) => (false, true, true),
        Some(4) => (false, false, true),
        Some(5) => (true, false, false),
        Some(6) => (true, false, true),
        Some(7) => (true, true, true),
        Some(8) => (true, true, false),
        _ => return picture,
    };
    let stored = picture.size;
    let size = if swaps_axes { Size { width: stored.height, height: stored.width } } else { stored };
    let pixel = |index: usize| {
        let (x, y) = (index % size.width, index / size.width);
        let (x, y) = if swaps_axes { (y, x) } else { (x, y) };
        let x = if mirrors_x { stored.width - 1 - x } else { x };
        let y = if mirrors_y { stored.height - 1 - y } else { y };
        picture.pixels[y * stored.width + x]
    };
    Picture { size, pixels: (0..size.pixels()).map(pixel).collect() }
}

/// EXIF data is a TIFF file, whose first directory has the tag.
fn orientation(exif: &[u8]) -> Option<u32> {
    let tiff = exif.strip_prefix(b"Exif\0\0").unwrap_or(exif);
    let is_big_endian = tiff.starts_with(b"MM");
    let number = |offset: usize, length: usize| {
        let bytes = tiff.get(offset..)?.get(..length)?.iter();
        let shift_in = |number: u32, &byte: &u8| number << 8 | u32::from(byte);
        Some(if is_big_endian { bytes.fold(0, shift_in) } else { bytes.rfold(0, shift_in) })
    };
    let directory = number(4, 4)? as usize;
    let entry = (0..number(directory, 2)? as usize)
        .map(|index| directory + 2 + index * ENTRY_BYTES)
        .find(|&entry| number(entry, 2) == Some(ORIENTATION_TAG))?;
    number(entry + 8, 2)
}
