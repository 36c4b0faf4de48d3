//! One file for each format. Each gives the picture small and upright; of an animation, the first frame.

mod gif;
mod jpeg;
mod jpeg_segments;
mod png;
mod webp;
mod webp_codes;

use crate::Error;
use crate::picture::Picture;

#[derive(Clone, Copy)]
pub enum Format {
    Jpeg,
    Png,
    Gif,
    WebP,
}

impl Format {
    pub const SIGNATURE_BYTES: u64 = 12;

    pub fn of(start: &[u8]) -> Option<Self> {
        match start {
            [0xFF, 0xD8, 0xFF, ..] => Some(Self::Jpeg),
            [0x89, b'P', b'N', b'G', ..] => Some(Self::Png),
            [b'G', b'I', b'F', b'8', ..] => Some(Self::Gif),
            [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => Some(Self::WebP),
            _ => None,
        }
    }

    pub fn decode(self, file: &[u8]) -> Result<Picture, Error> {
        match self {
            Self::Jpeg => jpeg::decode(file),
            Self::Png => png::decode(file),
            Self::Gif => gif::decode(file),
            Self::WebP => webp::decode(file),
        }
    }
}
