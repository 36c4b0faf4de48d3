//! Times as the formats write them. All take seconds since 1970.

use chrono::{Datelike, NaiveDate};

const MONTHS: &[u8; 36] = b"JanFebMarAprMayJunJulAugSepOctNovDec";
const WEEKDAYS: &[u8; 21] = b"MonTueWedThuFriSatSun";
const DAY: i64 = 86_400;

pub(crate) const ISO: [u8; 20] = *b"YYYY-mm-ddThh:ii:ssZ";
pub(crate) const VISIBLE: [u8; 16] = *b"YYYY-mm-dd hh:ii";
pub(crate) const OLD_VISIBLE: [u8; 17] = *b"dd-bbb-YYYY hh:ii";

/// Clamps a time to the years 1 to 9999, which every format can write.
pub fn clamp(seconds: i64) -> i64 {
    seconds.clamp(-62_135_596_800, 253_402_300_799)
}

/// `2001-03-13T10:28:00Z`
pub fn push_iso(out: &mut String, seconds: i64) {
    push_ascii(out, &iso(seconds));
}

/// `2001-03-13 10:28`, or `13-Mar-2001 10:28` in the old format.
pub fn push_visible(out: &mut String, local_seconds: i64, uses_old_format: bool) {
    if uses_old_format {
        push_ascii(out, &visible_in_old_format(local_seconds));
    } else {
        push_ascii(out, &visible(local_seconds));
    }
}

/// `Tue, 13 Mar 2001 10:28:00 GMT`
pub fn http(seconds: i64) -> String {
    String::from_utf8_lossy(&http_bytes(seconds)).into()
}

#[inline]
pub(crate) fn http_bytes(seconds: i64) -> [u8; 29] {
    filled(*b"www, dd bbb YYYY hh:ii:ss GMT", seconds)
}

#[inline]
pub(crate) fn iso(seconds: i64) -> [u8; 20] {
    filled(ISO, seconds)
}

#[inline]
pub(crate) fn visible(local_seconds: i64) -> [u8; 16] {
    filled(VISIBLE, local_seconds)
}

pub(crate) fn visible_in_old_format(local_seconds: i64) -> [u8; 17] {
    filled(OLD_VISIBLE, local_seconds)
}

fn push_ascii(out: &mut String, text: &[u8]) {
    out.push_str(str::from_utf8(text).unwrap_or_default());
}

/// Fills in a template. Inlined, the search for each field is done when compiling, and a date
/// takes a fraction of the time of `strftime`.
#[inline(always)]
fn filled<const LENGTH: usize>(template: [u8; LENGTH], seconds: i64) -> [u8; LENGTH] {
    let seconds = clamp(seconds);
    let date = NaiveDate::from_epoch_days(seconds.div_euclid(DAY) as i32).unwrap_or_default();
    let time = seconds.rem_euclid(DAY) as u32;
    let year = date.year().unsigned_abs();
    let two = |number: u32| [b'0' + (number / 10) as u8, b'0' + (number % 10) as u8];

    let mut text = template;
    let mut fill = |letter: u8, value: &[u8]| {
        if let Some(at) = template.iter().position(|&byte| byte == letter) {
            text[at..at + value.len()].copy_from_slice(value);
        }
    };
    fill(b'Y', [two(year / 100), two(year % 100)].as_flattened());
    fill(b'm', &two(date.month()));
    fill(b'b', &MONTHS[date.month0() as usize * 3..][..3]);
    fill(b'd', &two(date.day()));
    fill(b'w', &WEEKDAYS[date.weekday().num_days_from_monday() as usize * 3..][..3]);
    fill(b'h', &two(time / 3600));
    fill(b'i', &two(time / 60 % 60));
    fill(b's', &two(time % 60));
    text
}
