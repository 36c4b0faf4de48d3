//! Writes a thumbnail: a JPEG that holds nothing but pixels.

use jpeg_encoder::{ColorType, Encoder, SamplingFactor};

use crate::picture::Picture;
use crate::{Error, limits};

/// Only noise needs more than the first two. The encoder subsamples by dropping pixels, so thin lines would
/// lose their colour.
const QUALITIES: [(u8, SamplingFactor); 4] = [
    (78, SamplingFactor::R_4_4_4),
    (55, SamplingFactor::R_4_4_4),
    (30, SamplingFactor::R_4_2_0),
    (10, SamplingFactor::R_4_2_0),
];

pub fn jpeg(picture: &Picture) -> Result<Vec<u8>, Error> {
    let (width, height) = (picture.size.width as u16, picture.size.height as u16);
    let mut bytes = Vec::new();
    for (quality, sampling) in QUALITIES {
        bytes.clear();
        let mut encoder = Encoder::new(&mut bytes, quality);
        encoder.set_sampling_factor(sampling);
        encoder
            .encode(picture.pixels.as_flattened(), width, height, ColorType::Rgb)
            .map_err(Error::damaged)?;
        if bytes.len() < limits::THUMBNAIL_BYTES {
            break;
        }
    }
    Ok(bytes)
}
