//! What the decoder does not tell before it does the work, from one pass over the file's markers.

use crate::picture::Size;

#[derive(Default)]
pub struct Segments<'a> {
    /// Of each component: how many blocks it has across and down in one unit of the picture.
    sampling: Vec<Size>,
    pub scans: usize,
    /// Where the last one's marker is.
    pub last_scan: usize,
    pub coded_bytes: usize,
    pub has_huffman_tables: bool,
    pub has_end: bool,
    /// In units of the picture. 0 if there are no restart markers.
    pub restart_interval: usize,
    /// Those of the last scan.
    pub restarts: usize,
    /// The first block, as for a browser. An editor may have added another.
    pub exif: Option<&'a [u8]>,
}

impl<'a> Segments<'a> {
    pub fn of(file: &'a [u8]) -> Self {
        let mut segments = Self::default();
        let mut rest = file;
        while let Some(skipped) = rest.iter().position(|&byte| byte == 0xFF) {
            if segments.scans > 0 {
                segments.coded_bytes += skipped + 1;
            }
            rest = &rest[skipped + 1..];
            match *rest {
                // The end of the picture. Phones append previews and videos.
                [0xD9, ..] => return Self { has_end: true, ..segments },
                [0xD0..=0xD7, ..] => segments.restarts += 1,
                // Stuffing, padding, and the other markers that have no segment.
                [0x00 | 0x01 | 0xD8 | 0xFF, ..] => {}
                [marker, high, low, ..] => {
                    let length = usize::from(u16::from_be_bytes([high, low]));
                    let Some((segment, after)) = rest[1..].split_at_checked(length) else { return segments };
                    segments.note(marker, segment.get(2..).unwrap_or_default(), file.len() - rest.len() - 1);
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

    fn note(&mut self, marker: u8, content: &'a [u8], position: usize) {
        match (marker, content) {
            (0xC0..=0xC2, _) if self.sampling.is_empty() => {
                let components = content.get(6..).unwrap_or_default().as_chunks().0.iter();
                self.sampling = components.map(|&[_, both, _]| Size::new(both >> 4, both & 15)).collect();
            }
            (0xC4, _) => self.has_huffman_tables = true,
            (0xDA, _) => (self.scans, self.last_scan, self.restarts) = (self.scans + 1, position, 0),
            (0xDD, &[high, low]) => self.restart_interval = u16::from_be_bytes([high, low]).into(),
            (0xE1, _) if content.starts_with(b"Exif\0\0") => self.exif = self.exif.or(Some(content)),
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
