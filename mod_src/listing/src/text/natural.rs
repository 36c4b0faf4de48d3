//! The order of `VersionSort`: the same as APR's natural comparison.

use std::cmp::Ordering;
use std::ffi::c_char;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Case {
    Matters,
    Ignored,
}

/// White space is skipped. Runs of digits compare as numbers, or as the digits of a fraction if
/// either starts with a zero.
pub fn compare(left: &[u8], right: &[u8], case: Case) -> Ordering {
    let start = start_of_difference(left, right);
    let (mut left, mut right) = (&left[start..], &right[start..]);
    loop {
        (left, right) = (skip_space(left), skip_space(right));
        let (left_digits, right_digits) = (leading_digits(left), leading_digits(right));
        let (order, step) = if left_digits.is_empty() || right_digits.is_empty() {
            (first_char(left, case).cmp(&first_char(right, case)), 1)
        } else {
            (compare_numbers(left_digits, right_digits), left_digits.len())
        };
        if order.is_ne() || left.is_empty() || right.is_empty() {
            return order;
        }
        (left, right) = (&left[step..], &right[step..]);
    }
}

/// The start of a byte string that sorts as `text` does. Where two differ, [`compare`] agrees.
pub fn key_start<const LENGTH: usize>(mut text: &[u8], case: Case) -> [u8; LENGTH] {
    let unsigned = |character: c_char| character.wrapping_sub(c_char::MIN).to_ne_bytes()[0];
    let (mut key, mut length) = ([0; LENGTH], 0);
    let mut push = |byte: u8| {
        length += 1;
        key.get_mut(length - 1).map(|slot| *slot = byte).is_some()
    };
    loop {
        let (has_room, step) = match *text {
            [] => {
                push(unsigned(0));
                return key;
            }
            [b'0'..=b'9', ..] => {
                let digits = leading_digits(text);
                // A fraction ends with a byte below all digits; a whole number starts with its length.
                let has_room = if digits[0] == b'0' {
                    push(unsigned(b'0' as c_char)) && digits.iter().all(|&digit| push(digit)) && push(0)
                } else {
                    let count = u8::try_from(digits.len()).unwrap_or(u8::MAX);
                    push(unsigned(b'1' as c_char))
                        && push(count)
                        && count < u8::MAX
                        && digits.iter().all(|&digit| push(digit))
                };
                (has_room, digits.len())
            }
            [byte, ..] => (is_space(byte) || push(unsigned(first_char(text, case))), 1),
        };
        if !has_room {
            return key;
        }
        text = &text[step..];
    }
}

/// Where the common prefix ends, moved back to the start of a number that it cuts.
pub(crate) fn start_of_difference(left: &[u8], right: &[u8]) -> usize {
    let common = left.iter().zip(right).take_while(|(a, b)| a == b).count();
    left[..common].iter().rposition(|byte| !byte.is_ascii_digit()).map_or(0, |at| at + 1)
}

fn compare_numbers(left: &[u8], right: &[u8]) -> Ordering {
    let is_fraction = left[0] == b'0' || right[0] == b'0';
    let by_length = if is_fraction { Ordering::Equal } else { left.len().cmp(&right.len()) };
    by_length.then_with(|| left.iter().cmp(right))
}

fn skip_space(text: &[u8]) -> &[u8] {
    &text[text.iter().take_while(|&&byte| is_space(byte)).count()..]
}

fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

fn leading_digits(text: &[u8]) -> &[u8] {
    &text[..text.iter().take_while(|byte| byte.is_ascii_digit()).count()]
}

/// As a C char: where those are signed, APR sorts non-ASCII before everything else.
fn first_char(text: &[u8], case: Case) -> c_char {
    let byte = text.first().copied().unwrap_or(0);
    (if case == Case::Ignored { byte.to_ascii_uppercase() } else { byte }) as c_char
}
