//! Decodes a JPEG. The decoder scales down to as little as 1/8 as it goes, which saves most of the time and
//! memory. What a truncated file lacks is gray.

use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;
use zune_jpeg::{JpegDecoder, JpegScale};

use super::jpeg_segments::Segments;
use crate::picture::{Picture, Size};
use crate::shrink::{Channels, Shrinker};
use crate::{Error, colour, limits, orientation};

const BLOCK_SAMPLES: usize = 64;
/// From the smallest result to the largest.
const SCALES: [JpegScale; 4] =
    [JpegScale::Eighth, JpegScale::Quarter, JpegScale::ThreeEighths, JpegScale::Half];

pub fn decode(file: &[u8]) -> Result<Picture, Error> {
    let options = DecoderOptions::default()
        .set_max_width(limits::SIDE)
        .set_max_height(limits::SIDE)
        .jpeg_set_max_metadata_size(limits::PROFILE_BYTES);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(file), options);
    decoder.decode_headers().map_err(Error::damaged)?;
    let info = decoder.info().ok_or_else(|| Error::damaged("it has no frame"))?;
    let full_size = limits::check_size(Size::new(info.width, info.height), limits::JPEG_PIXELS)?;
    if info.sof.is_lossless() {
        return Err(Error::damaged("lossless JPEG is not supported"));
    }
    let (channels, colour_space) = match info.components {
        1 => (Channels::Gray, ColorSpace::Luma),
        4 => (Channels::Cmyk, ColorSpace::CMYK),
        _ => (Channels::Rgb, ColorSpace::RGB),
    };
    drop(info);
    let scaled =
        |scale| decoder.scaled_dimensions(scale).map(|(width, height)| (Some(scale), Size { width, height }));
    let is_enough = |(_, size): &(_, Size)| size.long_side() >= limits::LONG_SIDE;
    let (scale, size) = SCALES.into_iter().filter_map(scaled).find(is_enough).unwrap_or((None, full_size));
    decoder.set_options(options.jpeg_set_scale(scale).jpeg_set_out_colorspace(colour_space));
    let profile = decoder.icc_profile();

    let segments = Segments::of(file);
    if segments.scans > limits::JPEG_SCANS {
        return Err(Error::TooManyScans);
    }
    let samples = segments.samples(full_size);
    // Each block takes at least a bit. The decoder would make up the missing ones.
    if segments.coded_bytes * 8 < samples / BLOCK_SAMPLES {
        return Err(Error::damaged("it has too little data for its size"));
    }
    // A picture in several scans keeps all its coefficients in memory, and any other one row of blocks.
    let coefficient_bytes = if decoder.buffers_all_coefficients() == Some(false) { 0 } else { samples * 2 };
    let pixel_bytes = size.pixels() * channels.count() * 4;
    limits::check_memory(file, coefficient_bytes + pixel_bytes + limits::table_bytes(profile.as_deref()))?;

    let mut bytes = decoder.decode().map_err(Error::damaged)?;
    drop(decoder);
    let is_in_inks = matches!(channels, Channels::Cmyk);
    if is_in_inks {
        // A JPEG stores inks inverted, as Photoshop does: 0 is full ink.
        bytes.iter_mut().for_each(|ink| *ink = !*ink);
    }
    let picture = match is_in_inks.then(|| colour::of_inks(&bytes, profile.as_deref())).flatten() {
        Some(pixels) => Shrinker::whole(size, Channels::Rgb, pixels.as_flattened()),
        None => colour::in_srgb(Shrinker::whole(size, channels, &bytes), profile.as_deref()),
    };
    Ok(orientation::upright(picture, segments.exif))
}
