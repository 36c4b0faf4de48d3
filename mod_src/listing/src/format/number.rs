//! Numbers as text, without the cost of `fmt` in every row.

pub fn push_number(out: &mut String, number: impl itoa::Integer) {
    out.push_str(itoa::Buffer::new().format(number));
}

pub fn push_digits(out: &mut Vec<u8>, number: impl itoa::Integer) {
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

pub fn push_visible_size(out: &mut String, size: Option<u64>) {
    out.extend(visible_size(size).map(char::from));
}

/// A size in four columns, rounded as httpd rounds it: `  6 `, `1.5K`, `686K`, or `  - ` for none.
pub fn visible_size(size: Option<u64>) -> [u8; 4] {
    /// From 95% of a unit on, httpd shows the next unit.
    const NEXT_UNIT_AT: u64 = 973;
    let Some(mut whole) = size else {
        return *b"  - ";
    };
    let (mut unit, mut remainder) = (0, 0);
    while whole >= NEXT_UNIT_AT {
        (whole, remainder, unit) = (whole / 1024, whole % 1024, unit + 1);
    }
    let (digit, letter) = (|number: u64| b'0' + (number % 10) as u8, b" KMGTPE"[unit]);
    if unit > 0 && whole * 1024 + remainder < 9 * 1024 + NEXT_UNIT_AT {
        let tenths = whole * 10 + (remainder * 10 + 512) / 1024;
        return [digit(tenths / 10), b'.', digit(tenths), letter];
    }
    let rounded = whole + u64::from(remainder >= 512);
    let leading = |place: u64| if rounded < place { b' ' } else { digit(rounded / place) };
    [leading(100), leading(10), digit(rounded), letter]
}
