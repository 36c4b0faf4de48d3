//! Decoded whole, so memory is the limit that a big one meets first.

use std::io::Cursor;

use image_webp::{UpsamplingMethod, WebPDecoder};

use super::webp_codes;
use crate::picture::{Picture, Size};
use crate::shrink::{Channels, Shrinker};
use crate::{Error, colour, limits, orientation};

const FILE_HEADER_BYTES: usize = 12;
const FRAME_HEADER_BYTES: usize = 16;
const LOSSLESS_HEADER_BYTES: usize = 5;
const EXIF_BYTES: usize = 1 << 20;
/// More than the decoder's tables take for the largest five codes.
const CODE_GROUP_BYTES: usize = 32 << 10;

pub fn decode(file: &[u8]) -> Result<Picture, Error> {
    let mut decoder = WebPDecoder::new(Cursor::new(file)).map_err(Error::damaged)?;
    decoder.set_memory_limit(EXIF_BYTES);
    decoder.set_lossy_upsampling(UpsamplingMethod::Simple);
    let (width, height) = decoder.dimensions();
    let size = limits::check_size(Size::new(width, height), limits::PIXELS)?;
    // The decoder allocates for a frame's own size before it compares that with the canvas.
    if lossy_frame_sizes(file).any(|frame| frame.width > size.width || frame.height > size.height) {
        return Err(Error::damaged("a frame is bigger than the picture"));
    }

    let channels = if decoder.has_alpha() { Channels::Rgba } else { Channels::Rgb };
    let scratch_per_pixel = match (decoder.is_animated(), decoder.is_lossy(), decoder.has_alpha()) {
        (true, _, _) => 12,
        (false, true, true) => 8,
        (false, true, false) => 2,
        (false, false, _) => 5,
    };
    // Lossy data is copied up to three times while it is read.
    let copies = if decoder.is_lossy() { file.len() * 3 } else { 0 };
    let profile = decoder.icc_profile().unwrap_or_default();
    let table_bytes = limits::table_bytes(profile.as_deref());
    let buffer_bytes = size.pixels() * (channels.count() + scratch_per_pixel) + copies + table_bytes;
    // The first check bounds the time that counting takes.
    limits::check_memory(file, buffer_bytes)?;
    let groups = code_groups(file, size, decoder.is_animated())
        .ok_or_else(|| Error::damaged("its frames or its prefix codes are not valid"))?;
    limits::check_memory(file, buffer_bytes + groups * CODE_GROUP_BYTES)?;

    let mut bytes = vec![0; size.pixels() * channels.count()];
    decoder.read_image(&mut bytes).map_err(Error::damaged)?;
    let exif = decoder.exif_metadata().unwrap_or_default();
    let picture = colour::in_srgb(Shrinker::whole(size, channels, &bytes), profile.as_deref());
    Ok(orientation::upright(picture, exif.as_deref()))
}

/// In the lossless stream that the decoder will read, of colours or of opacity. `None` if the file is damaged.
fn code_groups(file: &[u8], canvas: Size, is_animated: bool) -> Option<usize> {
    let first = |wanted| chunks(&file[FILE_HEADER_BYTES..]).find(|(name, _)| *name == wanted);
    let (chunk, size) = match (first(b"ANMF"), is_animated) {
        (None, _) => (first(b"VP8L").or_else(|| first(b"ALPH")), canvas),
        (Some((_, frame)), true) => {
            let (header, content) = frame.split_first_chunk::<FRAME_HEADER_BYTES>()?;
            let side = |at: usize| u32::from_le_bytes([header[at], header[at + 1], header[at + 2], 0]) + 1;
            (chunks(content).next(), Size::new(side(6), side(9)))
        }
        // The decoder would look for a still picture's chunks in it.
        (Some(_), false) => return None,
    };
    let stream = match chunk {
        Some((b"VP8L", data)) => data.get(LOSSLESS_HEADER_BYTES..)?,
        Some((b"ALPH", [method, data @ ..])) if method & 3 == 1 => data,
        _ => return Some(0),
    };
    let fits = size.width <= canvas.width && size.height <= canvas.height;
    fits.then(|| webp_codes::count_groups(stream, size))?
}

fn lossy_frame_sizes(file: &[u8]) -> impl Iterator<Item = Size> {
    let with_nested = chunks(&file[FILE_HEADER_BYTES..]).flat_map(|(name, data)| {
        let nested = if name == b"ANMF" { data.get(FRAME_HEADER_BYTES..) } else { None };
        chunks(nested.unwrap_or_default()).chain([(name, data)])
    });
    // Told by the start code: after an alpha chunk, the decoder takes a chunk of any name.
    with_nested.filter_map(|(_, data)| match *data {
        [_, _, _, 0x9D, 0x01, 0x2A, width_low, width_high, height_low, height_high, ..] => {
            let side = |low, high| u16::from_le_bytes([low, high]) & 0x3FFF;
            Some(Size::new(side(width_low, width_high), side(height_low, height_high)))
        }
        _ => None,
    })
}

/// The name and the data of each. The last may be cut short.
fn chunks(mut rest: &[u8]) -> impl Iterator<Item = (&[u8; 4], &[u8])> {
    std::iter::from_fn(move || {
        let (name, after_name) = rest.split_first_chunk()?;
        let (&length, data) = after_name.split_first_chunk()?;
        let length = (u32::from_le_bytes(length) as usize).min(data.len());
        rest = data.get(length + length % 2..).unwrap_or_default();
        Some((name, &data[..length]))
    })
}
