//! Converts to sRGB by a picture's ICC profile, since a thumbnail carries none.
//!
//! As in a browser, a profile that is damaged or is for other channels counts as none.

use std::panic::{self, UnwindSafe};

use moxcms::{ColorProfile, DataColorSpace, Layout, ParsingOptions, TransformOptions};

use crate::limits;
use crate::picture::Picture;

pub fn in_srgb(mut picture: Picture, profile: Option<&[u8]>) -> Picture {
    let converted = with_profile(profile, |source| match source.color_space {
        DataColorSpace::Rgb => convert(picture.pixels.as_flattened(), Layout::Rgb, source),
        DataColorSpace::Gray => convert(&grays(&picture)?, Layout::Gray, source),
        _ => None,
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
    with_profile(profile, |source| match source.color_space {
        DataColorSpace::Cmyk => convert(inks, Layout::Rgba, source),
        _ => None,
    })
}

/// A damaged profile may cause a panic, when it is parsed or when it is applied.
fn with_profile<T>(
    profile: Option<&[u8]>,
    apply: impl FnOnce(&ColorProfile) -> Option<T> + UnwindSafe,
) -> Option<T> {
    let bounds = ParsingOptions {
        max_profile_size: limits::PROFILE_BYTES,
        max_allowed_clut_size: limits::PROFILE_BYTES / 4,
        ..ParsingOptions::default()
    };
    panic::catch_unwind(|| apply(&ColorProfile::new_from_slice_with_options(profile?, bounds).ok()?)).ok()?
}

fn convert(bytes: &[u8], layout: Layout, source: &ColorProfile) -> Option<Vec<[u8; 3]>> {
    let srgb = ColorProfile::new_srgb();
    let transform =
        source.create_transform_8bit(layout, &srgb, Layout::Rgb, TransformOptions::default()).ok()?;
    let mut pixels = vec![[0; 3]; bytes.len() / layout.channels()];
    transform.transform(bytes, pixels.as_flattened_mut()).ok()?;
    Some(pixels)
}
