//! What the decoder does not tell before it does the work, from one pass over the file's markers.

use crate::picture::Size;

#[derive(Default)]
pub struct Segments<'a> {
    /// Of each component: how many blocks it has across and down in one unit of the picture.
    sampling: Vec<Size>,
    pub scans: usize,
    pub coded_bytes: usize,
    /// The first block, as for a browser. An editor may have added another.
    pub exif: Option<&'a [u8]>,
}

impl<'a> Segments<'a> {
    pub fn of(file: &'a [u8]) -> Self {
        let mut segments = Self::default();
        let mut rest = file;
        while let Some(skipped) = memchr::memchr(0xFF, rest) {
            if segments.scans > 0 {
                segments.coded_bytes += skipped + 1;
            }
            rest = &rest[skipped + 1..];
            match *rest {
                // The end of the picture. Phones append previews and videos.
                [0xD9, ..] => return segments,
                // Stuffing, padding, and the other markers that have no segment.
                [0x00 | 0x01 | 0xD0..=0xD8 | 0xFF, ..] => {}
                [marker, high, low, ..] => {
                    let length = usize::from(u16::from_be_bytes([high, low]));
                    let Some((segment, after)) = rest[1..].split_at_checked(length) else { return segments };
                    segments.note(marker, segment.get(2..).unwrap_or_default());
                    rest = after;
                }
                _ => return segments,
            }
        }
        if segments.scans > 0 {
            segments.coded_bytes += rest.len();
        }
        segments
    }

    fn note(&mut self, marker: u8, content: &'a [u8]) {
        match marker {
            0xC0..=0xC2 if self.sampling.is_empty() => {
                let components = content.get(6..).unwrap_or_default().as_chunks().0.iter();
                self.sampling = components.map(|&[_, both, _]| Size::new(both >> 4, both & 15)).collect();
            }
            0xDA => self.scans += 1,
            0xE1 if content.starts_with(b"Exif\0\0") => self.exif = self.exif.or(Some(content)),
            _ => {}
        }
    }

    /// In all components together.
    pub fn samples(&self, size: Size) -> usize {
        let largest = |side: fn(&Size) -> usize| self.sampling.iter().map(side).fold(1, usize::max);
        let unit = largest(|blocks| blocks.width) * largest(|blocks| blocks.height);
        self.sampling.iter().map(|blocks| size.pixels() / unit * blocks.pixels()).sum()
    }
}
