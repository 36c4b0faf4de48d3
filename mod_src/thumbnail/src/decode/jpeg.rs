//! The decoder scales by up to 1/8 as it goes, which saves most of the time and memory.

use jpeg_decoder::{CodingProcess, Decoder, PixelFormat};

use crate::picture::{Picture, Size};
use crate::shrink::{Channels, Shrinker};
use crate::{Error, limits, orientation};

const BLOCK_SAMPLES: usize = 64;

pub fn decode(file: &[u8]) -> Result<Picture, Error> {
    let mut decoder = Decoder::new(file);
    decoder.read_info().map_err(Error::damaged)?;
    let info = decoder.info().ok_or_else(|| Error::damaged("it has no frame"))?;
    let full_size = limits::check_size(Size::new(info.width, info.height))?;
    let channels = match (info.coding_process, info.pixel_format) {
        (CodingProcess::Lossless, _) | (_, PixelFormat::L16) => {
            return Err(Error::damaged("lossless JPEG is not supported"));
        }
        (_, PixelFormat::L8) => Channels::Gray,
        (_, PixelFormat::RGB24) => Channels::Rgb,
        (_, PixelFormat::CMYK32) => Channels::Cmyk,
    };

    let outline = Outline::of(file);
    if outline.scans > limits::JPEG_SCANS {
        return Err(Error::TooManyScans);
    }
    let samples = outline.samples(full_size);
    // Each block takes at least a bit. The decoder would make up the missing ones.
    if outline.coded_bytes * 8 < samples / BLOCK_SAMPLES {
        return Err(Error::damaged("it has too little data for its size"));
    }

    let side = limits::LONG_SIDE as u16;
    let (width, height) = decoder.scale(side, side).map_err(Error::damaged)?;
    let size = Size::new(width, height);
    // A progressive picture keeps all of them. Another needs fewer, but is counted alike.
    let coefficient_bytes = samples * 2;
    limits::check_memory(file, coefficient_bytes + size.pixels() * channels.count() * 3)?;

    let bytes = decoder.decode().map_err(Error::damaged)?;
    Ok(orientation::upright(Shrinker::whole(size, channels, &bytes), decoder.exif_data()))
}

/// What the decoder does not tell before it does the work.
#[derive(Default)]
struct Outline {
    /// Of each component: how many blocks it has across and down in one unit of the picture.
    sampling: Vec<Size>,
    scans: usize,
    coded_bytes: usize,
}

impl Outline {
    fn of(file: &[u8]) -> Self {
        let mut outline = Self::default();
        let mut rest = file;
        while let Some(skipped) = rest.iter().position(|&byte| byte == 0xFF) {
            if outline.scans > 0 {
                outline.coded_bytes += skipped + 1;
            }
            rest = &rest[skipped + 1..];
            match *rest {
                // The end of the picture. Phones append previews and videos.
                [0xD9, ..] => break,
                // Stuffing, padding, and the markers that have no segment.
                [0x00 | 0x01 | 0xD0..=0xD8 | 0xFF, ..] => {}
                [marker, high, low, ..] => {
                    let length = usize::from(u16::from_be_bytes([high, low]));
                    let Some((segment, after)) = rest[1..].split_at_checked(length) else { break };
                    outline.note(marker, segment);
                    rest = after;
                }
                _ => break,
            }
        }
        outline
    }

    fn note(&mut self, marker: u8, segment: &[u8]) {
        match marker {
            0xC0..=0xC2 if self.sampling.is_empty() => {
                let components = segment.get(8..).unwrap_or_default().as_chunks().0.iter();
                self.sampling = components.map(|&[_, both, _]| Size::new(both >> 4, both & 15)).collect();
            }
            0xDA => self.scans += 1,
            _ => {}
        }
    }

    /// In all components together.
    fn samples(&self, size: Size) -> usize {
        let largest = |side: fn(&Size) -> usize| self.sampling.iter().map(side).fold(1, usize::max);
        let unit = largest(|blocks| blocks.width) * largest(|blocks| blocks.height);
        self.sampling.iter().map(|blocks| size.pixels() / unit * blocks.pixels()).sum()
    }
}
