//! Descriptions, cut to the width of their column.

use crate::settings::{Flags, Width};
use crate::view::View;

/// The room that a suppressed column leaves to descriptions, unless their width is set.
const FREED_BY: [(Flags, usize); 3] =
    [(Flags::SUPPRESS_ICON, 6), (Flags::SUPPRESS_SIZE, 7), (Flags::SUPPRESS_LAST_MODIFIED, 19)];

/// `None` if no description is cut.
pub fn width(view: &View<'_>) -> Option<usize> {
    let freed = FREED_BY.iter().filter(|(flag, _)| view.has(*flag)).map(|(_, room)| room);
    match view.settings.options.description_width {
        None => Some(Width::DEFAULT_BYTES + freed.sum::<usize>()),
        Some(width) => (!width.fits_longest).then_some(width.bytes),
    }
}

pub fn push(out: &mut Vec<u8>, html: &[u8], width: Option<usize>) {
    let start = out.len();
    match width.and_then(|width| start_of_excess(html, width)) {
        None => put!(out, html),
        Some(0) => {}
        Some(excess) => put!(out, &html[..excess - 1], ">"),
    }
    // Else the next row's quote would end the value, and its name would become attributes.
    if let Some(quote) = open_quote(&out[start..]) {
        out.extend_from_slice(&[quote, b'>']);
    }
}

/// Tags take no room, and all from a `&` to the next `;` takes one place.
fn start_of_excess(html: &[u8], width: usize) -> Option<usize> {
    let after = |at: usize, end: u8| Some(at + html[at..].iter().position(|&byte| byte == end)? + 1);
    let (mut at, mut room) = (0, width);
    loop {
        (at, room) = match *html.get(at)? {
            b'<' => (after(at, b'>')?, room),
            _ if room == 0 => return Some(at),
            b'&' => (after(at, b';')?, room - 1),
            _ => (at + 1, room - 1),
        };
    }
}

/// The quote of the attribute value in which a browser would be at the end of `html`.
fn open_quote(html: &[u8]) -> Option<u8> {
    #[derive(Clone, Copy)]
    enum Place {
        Text,
        TagStart,
        Tag,
        BeforeValue,
        BareValue,
        Quoted(u8),
    }
    let end = html.iter().fold(Place::Text, |place, &byte| match (place, byte) {
        (Place::Quoted(quote), _) if byte == quote => Place::Tag,
        (Place::Quoted(_), _) => place,
        (Place::Text | Place::TagStart, b'<') => Place::TagStart,
        (Place::TagStart, b'/' | b'a'..=b'z' | b'A'..=b'Z') => Place::Tag,
        (Place::Text | Place::TagStart, _) | (_, b'>') => Place::Text,
        (Place::Tag, b'=') => Place::BeforeValue,
        (Place::BeforeValue, b'"' | b'\'') => Place::Quoted(byte),
        (Place::BeforeValue, _) if !byte.is_ascii_whitespace() => Place::BareValue,
        (Place::BareValue, _) if byte.is_ascii_whitespace() => Place::Tag,
        _ => place,
    });
    if let Place::Quoted(quote) = end { Some(quote) } else { None }
}
