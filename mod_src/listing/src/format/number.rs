//! Numbers as text, without the cost of `fmt` in every row.

pub fn push_number(out: &mut String, number: impl itoa::Integer) {
    out.push_str(itoa::Buffer::new().format(number));
}

/// A size in four columns, rounded as httpd rounds it: `  6 `, `1.5K`, `686K`, or `  - ` for none.
pub fn push_visible_size(out: &mut String, size: Option<u64>) {
    /// From 95% of a unit on, httpd shows the next unit.
    const NEXT_UNIT_AT: u64 = 973;
    let Some(mut whole) = size else {
        return out.push_str("  - ");
    };
    let (mut unit, mut remainder) = (0, 0);
    while whole >= NEXT_UNIT_AT {
        (whole, remainder, unit) = (whole / 1024, whole % 1024, unit + 1);
    }
    if unit > 0 && whole * 1024 + remainder < 9 * 1024 + NEXT_UNIT_AT {
        let tenths = whole * 10 + (remainder * 10 + 512) / 1024;
        push_number(out, tenths / 10);
        out.push('.');
        push_number(out, tenths % 10);
    } else {
        let rounded = whole + u64::from(remainder >= 512);
        out.push_str(&"  "[..usize::from(rounded < 100) + usize::from(rounded < 10)]);
        push_number(out, rounded);
    }
    out.push(char::from(b" KMGTPE"[unit]));
}
