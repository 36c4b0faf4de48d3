//! Turns bytes of any encoding into text.

use std::borrow::Cow;

use encoding_rs::{Encoding, ISO_2022_JP, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use icu_normalizer::ComposingNormalizerBorrowed;

use super::declaration::declared_encoding;
use super::lookalike::is_utf8_by_chance;

/// The encoding that `Charset=` names, if it can be the encoding of file names that are not UTF-8.
pub fn legacy_encoding(label: Option<&[u8]>) -> &'static Encoding {
    label.and_then(Encoding::for_label).filter(|&encoding| is_legacy(encoding)).unwrap_or(WINDOWS_1252)
}

fn is_legacy(encoding: &'static Encoding) -> bool {
    encoding != UTF_8 && encoding.is_ascii_compatible()
}

/// Reads the bytes as UTF-8 if that is what they are, and else in the legacy encoding.
pub fn decode<'a>(bytes: &'a [u8], legacy: &'static Encoding) -> Cow<'a, str> {
    as_utf8(bytes, legacy).map_or_else(|| legacy.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

fn as_utf8<'a>(bytes: &'a [u8], legacy: &'static Encoding) -> Option<&'a str> {
    str::from_utf8(bytes).ok().filter(|text| legacy == WINDOWS_1252 || !is_utf8_by_chance(text, legacy))
}

/// Unicode's form NFC, in which text that looks the same is the same.
pub fn composed(text: &str) -> Cow<'_, str> {
    ComposingNormalizerBorrowed::new_nfc().normalize(text)
}

/// Decodes a saved file. In order, it trusts a byte-order mark, the look of UTF-16, ISO-2022-JP or
/// UTF-8, and the first of `declarations` that names an encoding. Each is a media type or a page.
pub fn decode_file(bytes: &[u8], declarations: &[&[u8]], legacy: &'static Encoding) -> String {
    if let Some(utf32) = decode_utf32(bytes) {
        return utf32;
    }
    let encoding = unmarked_utf16(bytes).unwrap_or_else(|| match bytes.is_ascii() {
        true if has_kanji_escape(bytes) => ISO_2022_JP,
        true => UTF_8,
        false => eight_bit_encoding(bytes, declarations, legacy),
    });
    // `decode` lets a byte-order mark overrule the guess.
    let (text, used, has_faults) = encoding.decode(bytes);
    let text = if has_faults && used == UTF_8 { mend_utf8(bytes, legacy).into() } else { text };
    text.trim_start_matches('\u{FEFF}').to_owned()
}

/// A single stray byte beside a letter was typed in an editor that used the legacy encoding.
fn mend_utf8(bytes: &[u8], legacy: &'static Encoding) -> String {
    let mut text = String::with_capacity(bytes.len());
    let mut chunks = bytes.utf8_chunks().peekable();
    while let Some(chunk) = chunks.next() {
        text.push_str(chunk.valid());
        // With nothing after it, it may be a character that was cut short.
        let is_in_word = chunks.peek().is_some_and(|next| {
            text.ends_with(char::is_alphabetic) || next.valid().starts_with(char::is_alphabetic)
        });
        match chunk.invalid() {
            [] => {}
            stray @ [_] if is_in_word => text.push_str(&legacy.decode_without_bom_handling(stray).0),
            _ => text.push(char::REPLACEMENT_CHARACTER),
        }
    }
    text
}

fn eight_bit_encoding(bytes: &[u8], declarations: &[&[u8]], legacy: &'static Encoding) -> &'static Encoding {
    let mut declared = declarations.iter().filter_map(|text| declared_encoding(text)).peekable();
    let is_declared_utf8 = declared.peek() == Some(&UTF_8);
    let declared = declared.find(|&encoding| is_legacy(encoding));
    let rival = if is_declared_utf8 { WINDOWS_1252 } else { declared.unwrap_or(legacy) };
    if as_utf8(bytes, rival).is_some() {
        return UTF_8;
    }
    let is_damaged_utf8 = || str::from_utf8(bytes).is_err() && is_mostly_utf8(bytes);
    declared.unwrap_or_else(|| if is_damaged_utf8() { UTF_8 } else { legacy })
}

/// ISO-2022-JP is all ASCII, with escapes that no other text has.
fn has_kanji_escape(bytes: &[u8]) -> bool {
    bytes.contains(&0x1B)
        && bytes.windows(3).any(|escape| matches!(escape, b"\x1B$B" | b"\x1B$@" | b"\x1B(I"))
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
