//! Times as the formats write them. All take seconds since 1970.

use chrono::{DateTime, Datelike, NaiveDateTime, Timelike};

use crate::format::number::push_padded;

const MONTHS: [&str; 12] =
    ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const WEEKDAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

/// The years 1 to 9999, which every format can write.
pub fn clamp(seconds: i64) -> i64 {
    seconds.clamp(-62_135_596_800, 253_402_300_799)
}

/// `2001-03-13T10:28:00Z`
pub fn push_iso(out: &mut String, seconds: i64) {
    let time = civil(seconds);
    push_numeric_day(out, &time);
    out.push('T');
    push_clock_with_seconds(out, &time);
    out.push('Z');
}

/// `2001-03-13 10:28`, or `13-Mar-2001 10:28` in the old format.
pub fn push_visible(out: &mut String, local_seconds: i64, uses_old_format: bool) {
    let time = civil(local_seconds);
    if uses_old_format {
        push_named_day(out, &time, "-");
    } else {
        push_numeric_day(out, &time);
    }
    out.push(' ');
    push_clock(out, &time);
}

/// `Tue, 13 Mar 2001 10:28:00 GMT`
pub fn http(seconds: i64) -> String {
    let time = civil(seconds);
    let mut out = String::with_capacity(29);
    out.extend([WEEKDAYS[time.weekday().num_days_from_monday() as usize], ", "]);
    push_named_day(&mut out, &time, " ");
    out.push(' ');
    push_clock_with_seconds(&mut out, &time);
    out + " GMT"
}

fn civil(seconds: i64) -> NaiveDateTime {
    DateTime::from_timestamp(clamp(seconds), 0).unwrap_or_default().naive_utc()
}

fn push_numeric_day(out: &mut String, time: &NaiveDateTime) {
    push_padded::<4>(out, time.year().unsigned_abs());
    out.push('-');
    push_padded::<2>(out, time.month());
    out.push('-');
    push_padded::<2>(out, time.day());
}

fn push_named_day(out: &mut String, time: &NaiveDateTime, separator: &str) {
    push_padded::<2>(out, time.day());
    out.extend([separator, MONTHS[time.month0() as usize], separator]);
    push_padded::<4>(out, time.year().unsigned_abs());
}

fn push_clock(out: &mut String, time: &NaiveDateTime) {
    push_padded::<2>(out, time.hour());
    out.push(':');
    push_padded::<2>(out, time.minute());
}

fn push_clock_with_seconds(out: &mut String, time: &NaiveDateTime) {
    push_clock(out, time);
    out.push(':');
    push_padded::<2>(out, time.second());
}
