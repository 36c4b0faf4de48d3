//! Read row by row, unless it is interlaced.

use std::io::Cursor;

use png::{ColorType, Decoder, Limits, Transformations};

use crate::picture::{Picture, Size};
use crate::shrink::{Channels, Shrinker};
use crate::{Error, colour, limits, orientation};

/// For the decoder's own buffers: rows and metadata.
const DECODER_BYTES: usize = 4 << 20;

pub fn decode(file: &[u8]) -> Result<Picture, Error> {
    let mut decoder = Decoder::new_with_limits(Cursor::new(file), Limits { bytes: DECODER_BYTES });
    decoder.set_transformations(Transformations::normalize_to_color8());
    decoder.set_ignore_text_chunk(true);
    let header = decoder.read_header_info().map_err(Error::damaged)?;
    let size = limits::check_size(Size::new(header.width, header.height), limits::PIXELS)?;

    let mut reader = decoder.read_info().map_err(Error::damaged)?;
    let channels = match reader.output_color_type().0 {
        ColorType::Grayscale => Channels::Gray,
        ColorType::GrayscaleAlpha => Channels::GrayAlpha,
        ColorType::Rgb | ColorType::Indexed => Channels::Rgb,
        ColorType::Rgba => Channels::Rgba,
    };
    let profile = reader.info().icc_profile.clone();
    let table_bytes = limits::table_bytes(profile.as_deref());
    let picture = if reader.info().interlaced {
        let length = size.pixels() * channels.count();
        limits::check_memory(file, length + table_bytes)?;
        let mut bytes = vec![0; length];
        reader.next_frame(&mut bytes).map_err(Error::damaged)?;
        Shrinker::whole(size, channels, &bytes)
    } else {
        limits::check_memory(file, table_bytes)?;
        let mut shrinker = Shrinker::new(size);
        for y in 0..size.height {
            let row = reader.next_row().map_err(Error::damaged)?;
            shrinker.add_row(y, channels, row.ok_or_else(|| Error::damaged("rows are missing"))?.data());
        }
        shrinker.finish()
    };
    let picture = colour::in_srgb(picture, profile.as_deref());
    Ok(orientation::upright(picture, reader.info().exif_metadata.as_deref()))
}
