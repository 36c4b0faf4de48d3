//! The first frame, which has a place and a size of its own on the canvas.

use gif::{ColorOutput, DecodeOptions};

use crate::picture::{Picture, Size};
use crate::shrink::{Channels, Shrinker};
use crate::{Error, limits};

pub fn decode(file: &[u8]) -> Result<Picture, Error> {
    let mut options = DecodeOptions::new();
    options.set_color_output(ColorOutput::Indexed);
    let mut decoder = options.read_info(file).map_err(Error::damaged)?;
    let frame = decoder.next_frame_info().map_err(Error::damaged)?.cloned();
    let frame = frame.ok_or_else(|| Error::damaged("it has no frame"))?;
    let frame_size = limits::check_size(Size::new(frame.width, frame.height), limits::PIXELS)?;
    let (left, top) = (usize::from(frame.left), usize::from(frame.top));
    // As in browsers, the canvas grows to hold the frame.
    let canvas = limits::check_size(
        Size {
            width: usize::from(decoder.width()).max(left + frame_size.width),
            height: usize::from(decoder.height()).max(top + frame_size.height),
        },
        limits::PIXELS,
    )?;
    // The decoder keeps comments and profiles, which can be as big as the file.
    limits::check_memory(file, frame_size.pixels() + file.len())?;

    let colors = colors(decoder.palette().map_err(Error::damaged)?, frame.transparent);
    let mut indexes = vec![0; frame_size.pixels()];
    decoder.read_into_buffer(&mut indexes).map_err(Error::damaged)?;

    let mut shrinker = Shrinker::new(canvas);
    let mut row = vec![[0; 4]; canvas.width];
    for (y, frame_row) in indexes.chunks_exact(frame_size.width).enumerate() {
        for (pixel, &index) in row[left..].iter_mut().zip(frame_row) {
            *pixel = colors[usize::from(index)];
        }
        shrinker.add_row(top + y, Channels::Rgba, row.as_flattened());
    }
    Ok(shrinker.finish())
}

fn colors(palette: &[u8], transparent: Option<u8>) -> [[u8; 4]; 256] {
    let mut colors = [[0; 4]; 256];
    for (color, &[red, green, blue]) in colors.iter_mut().zip(palette.as_chunks().0) {
        *color = [red, green, blue, u8::MAX];
    }
    if let Some(index) = transparent {
        colors[usize::from(index)] = [0; 4];
    }
    colors
}
