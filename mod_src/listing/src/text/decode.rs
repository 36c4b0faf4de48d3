//! Turns bytes of any encoding into text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The encoding that `Charset=` names, if it can be the encoding of file names that are not UTF-8.
pub fn legacy_encoding(label: Option<&[u8]>) -> &'static Encoding {
    label.and_then(legacy_encoding_named).unwrap_or(WINDOWS_1252)
}

fn legacy_encoding_named(label: &[u8]) -> Option<&'static Encoding> {
    Encoding::for_label(label).filter(|&encoding| encoding != UTF_8 && encoding.is_ascii_compatible())
}

pub fn decode<'a>(bytes: &'a [u8], legacy: &'static Encoding) -> Cow<'a, str> {
    str::from_utf8(bytes).map_or_else(|_| legacy.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

/// Decodes a saved file. In order, it trusts a byte-order mark, the look of UTF-16, valid UTF-8,
/// and the first of `declarations` that holds `charset=`.
pub fn decode_file(bytes: &[u8], declarations: &[&[u8]], legacy: &'static Encoding) -> String {
    if let Some(utf32) = decode_utf32(bytes) {
        return utf32;
    }
    let encoding = unmarked_utf16(bytes)
        .or_else(|| str::from_utf8(bytes).is_ok().then_some(UTF_8))
        .or_else(|| declarations.iter().find_map(|text| declared_encoding(text)))
        .unwrap_or_else(|| if is_mostly_utf8(bytes) { UTF_8 } else { legacy });
    // `decode` lets a byte-order mark overrule the guess.
    encoding.decode(bytes).0.trim_start_matches('\u{FEFF}').to_owned()
}

/// A stray byte, or a cut through the last character, should not garble all the rest.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let valid = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii()).count();
    let faults_before_the_end = bytes.utf8_chunks().count() - 1;
    valid > faults_before_the_end
}

fn decode_utf32(bytes: &[u8]) -> Option<String> {
    let (units, _) = bytes.as_chunks::<4>();
    let read = match units.first()? {
        [0xFF, 0xFE, 0, 0] => u32::from_le_bytes,
        [0, 0, 0xFE, 0xFF] => u32::from_be_bytes,
        _ => return None,
    };
    Some(units[1..].iter().map(|unit| char::from_u32(read(*unit)).unwrap_or('\u{FFFD}')).collect())
}

/// In UTF-16, markup and Latin text have a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (units, _) = bytes[..bytes.len().min(512)].as_chunks::<2>();
    let is_often_zero = |half: usize| units.iter().filter(|unit| unit[half] == 0).count() * 4 > units.len();
    match (is_often_zero(0), is_often_zero(1)) {
        (false, true) => Some(UTF_16LE),
        (true, false) => Some(UTF_16BE),
        _ => None,
    }
}

/// Reads `charset=` from a media type, or from the start of a page, as far in as browsers look.
fn declared_encoding(text: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(&text[..text.len().min(1024)]).to_ascii_lowercase();
    let value = start.split_once("charset=")?.1.trim_start_matches(['"', '\'', ' ']);
    let label = value.split(|c: char| !c.is_ascii_alphanumeric() && !"-_".contains(c)).next()?;
    legacy_encoding_named(label.as_bytes())
}

/// Replaces what no line of text, or no XML document, can hold with a visible stand-in.
pub fn readable<'a>(text: impl Into<Cow<'a, str>>) -> Cow<'a, str> {
    let text = text.into();
    let is_plain = text.bytes().all(|byte| (b' '..=b'~').contains(&byte));
    if is_plain || text.chars().all(|character| stand_in(character).is_none()) {
        return text;
    }
    text.chars().map(|character| stand_in(character).unwrap_or(character)).collect()
}

fn stand_in(character: char) -> Option<char> {
    match character {
        // Unicode's Control Pictures block, such as ␊ for a line feed.
        '\0'..='\u{1F}' => char::from_u32(0x2400 + u32::from(character)),
        '\u{7F}' => Some('\u{2421}'),
        '\u{80}'..='\u{9F}' | '\u{2028}' | '\u{2029}' | '\u{FFFE}' | '\u{FFFF}' => Some('\u{FFFD}'),
        _ => None,
    }
}
