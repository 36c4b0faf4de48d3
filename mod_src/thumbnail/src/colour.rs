//! Converts to sRGB by a picture's ICC profile, since a thumbnail carries none.

use std::panic;

use moxcms::{ColorProfile, DataColorSpace, Layout, ParsingOptions, TransformOptions};

use crate::limits;
use crate::picture::Picture;

pub fn in_srgb(mut picture: Picture, profile: Option<&[u8]>) -> Picture {
    let converted = profile.and_then(|profile| {
        convert(picture.pixels.as_flattened(), DataColorSpace::Rgb, profile)
            .or_else(|| convert(&grays(&picture)?, DataColorSpace::Gray, profile))
    });
    picture.pixels = converted.unwrap_or(picture.pixels);
    picture
}

/// `None` if a pixel has a colour.
fn grays(picture: &Picture) -> Option<Vec<u8>> {
    picture.pixels.iter().map(|&[red, green, blue]| (red == green && green == blue).then_some(red)).collect()
}

/// Each pixel has four bytes, in which 255 is full ink.
pub fn of_inks(inks: &[u8], profile: Option<&[u8]>) -> Option<Vec<[u8; 3]>> {
    convert(inks, DataColorSpace::Cmyk, profile?)
}

/// As in a browser, a profile that is damaged or is for other channels counts as none.
fn convert(bytes: &[u8], space: DataColorSpace, profile: &[u8]) -> Option<Vec<[u8; 3]>> {
    let bounds = ParsingOptions {
        max_profile_size: limits::PROFILE_BYTES,
        max_allowed_clut_size: limits::PROFILE_BYTES / 4,
        ..ParsingOptions::default()
    };
    let layout = match space {
        DataColorSpace::Cmyk => Layout::Rgba,
        DataColorSpace::Gray => Layout::Gray,
        _ => Layout::Rgb,
    };
    let attempt = || {
        let source = ColorProfile::new_from_slice_with_options(profile, bounds).ok()?;
        if source.color_space != space {
            return None;
        }
        let srgb = ColorProfile::new_srgb();
        let transform =
            source.create_transform_8bit(layout, &srgb, Layout::Rgb, TransformOptions::default()).ok()?;
        let mut pixels = vec![[0; 3]; bytes.len() / layout.channels()];
        transform.transform(bytes, pixels.as_flattened_mut()).ok()?;
        Some(pixels)
    };
    panic::catch_unwind(attempt).ok()?
}
