//! Sizes and dates as other servers print them.

use std::fmt;

use chrono::NaiveDateTime;

/// Each is 1024 times the one before, from 1024 bytes.
const UNITS: [char; 6] = ['K', 'M', 'G', 'T', 'P', 'E'];

#[derive(Clone, Hash)]
pub enum Size {
    Exact(u64),
    /// `text` is as the page has it, such as `1.5K`.
    Rounded {
        text: String,
        bytes: u64,
    },
}

impl Size {
    pub fn parse(text: &str) -> Option<Self> {
        if let Ok(bytes) = text.parse() {
            return Some(Self::Exact(bytes));
        }
        let power = UNITS.iter().position(|&unit| text.ends_with(unit))? + 1;
        let number = &text[..text.len() - 1];
        let is_decimal = number.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
        let number: f64 = number.parse().ok().filter(|_| is_decimal)?;
        Some(Self::Rounded {
            text: text.into(),
            bytes: (number * 1024_f64.powi(power as i32)).round() as u64,
        })
    }

    /// As `ls -h` of coreutils writes it: rounded up, with one decimal below 10.
    pub fn readable(&self) -> String {
        let Self::Exact(bytes @ 1024..) = *self else {
            return self.to_string();
        };
        let bytes = u128::from(bytes);
        let mut scales = UNITS.iter().zip(1..).map(|(unit, power)| (unit, 1024_u128.pow(power)));
        let text =
            scales.find_map(|(unit, scale)| match ((bytes * 10).div_ceil(scale), bytes.div_ceil(scale)) {
                (tenths @ ..100, _) => Some(format!("{}.{}{unit}", tenths / 10, tenths % 10)),
                (_, whole @ ..1024) => Some(format!("{whole}{unit}")),
                _ => None,
            });
        text.unwrap_or_else(|| self.to_string())
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exact(bytes) => bytes.fmt(f),
            Self::Rounded { text, .. } => write!(f, "~{text}"),
        }
    }
}

/// From `2001-03-13 10:28` or `13-Mar-2001 10:28`. The page names no zone, so neither does the result.
pub fn local_minute(day: &str, time: &str) -> Option<String> {
    let text = format!("{day} {time}");
    let formats = ["%Y-%m-%d %H:%M", "%d-%b-%Y %H:%M"];
    let date = formats.iter().find_map(|format| NaiveDateTime::parse_from_str(&text, format).ok())?;
    Some(date.format("%Y-%m-%dT%H:%M").to_string())
}
