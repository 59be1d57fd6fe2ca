//! `-m` and `-mm`: numbers and ids become `NNN`, so that lines of one shape count together.

use crate::line::field::PLACEHOLDER;
use crate::text::blanks::is_blank;
use crate::text::scan::{before, byte_at, run_end, run_start, seek, within};

/// The fewest hex digits that are an id and not a word, without a `0x`.
const LONG_HEX: usize = 8;
const UUID: &[u8; 36] = b"xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx";

/// Masks every blank-separated word that holds a digit.
pub fn words(text: &[u8], out: &mut Vec<u8>) {
    let mut copied = 0;
    while let Some(digit) = next_digit(text, copied) {
        out.extend_from_slice(&text[copied..run_start(text, digit, |byte| !is_blank(byte))]);
        out.extend_from_slice(PLACEHOLDER);
        copied = run_end(text, digit, |byte| !is_blank(byte));
    }
    out.extend_from_slice(&text[copied..]);
}

/// Masks each number or id, along with its sign and any others joined to it.
pub fn numbers(text: &[u8], out: &mut Vec<u8>) {
    let (mut copied, mut from) = (0, 0);
    while let Some(digit) = next_digit(text, from) {
        let Some((start, mut end)) = first_part(text, copied, digit) else {
            from = run_end(text, digit, u8::is_ascii_alphanumeric);
            continue;
        };
        while matches!(byte_at(text, end), b'.' | b':' | b'-' | b'/' | b',')
            && let Some(further) = part(text, end + 1)
        {
            end = further;
        }
        let has_sign = start > copied && matches!(text[start - 1], b'+' | b'-');
        out.extend_from_slice(&text[copied..start - usize::from(has_sign)]);
        out.extend_from_slice(PLACEHOLDER);
        copied = end;
        // Digits later in the same word follow a letter.
        from = run_end(text, end, u8::is_ascii_alphanumeric);
    }
    out.extend_from_slice(&text[copied..]);
}

#[inline(always)]
fn next_digit(text: &[u8], from: usize) -> Option<usize> {
    Some(seek(text, from, |bytes| within(bytes, b'0', b'9'))).filter(|&at| at < text.len())
}

/// The number or id that holds this digit, the first of its word.
#[inline(always)]
fn first_part(text: &[u8], copied: usize, digit: usize) -> Option<(usize, usize)> {
    let word = run_start(text, digit, u8::is_ascii_alphabetic);
    // The first groups of a UUID may happen to be all letters.
    if before(text, word, 1) == b'-' {
        for start in [24, 19, 14, 9]
            .into_iter()
            .filter_map(|back| word.checked_sub(back))
        {
            if start >= copied
                && !before(text, start, 1).is_ascii_alphanumeric()
                && is_uuid(text, start)
            {
                return Some((start, start + UUID.len()));
            }
        }
    }
    Some((word, part(text, word)?))
}

/// The end of the number or id at the start of a word.
#[inline(always)]
fn part(text: &[u8], start: usize) -> Option<usize> {
    let digits = seek(text, start, |bytes| !within(bytes, b'0', b'9'));
    if digits - start < LONG_HEX && !byte_at(text, digits).is_ascii_alphabetic() {
        return (start < digits).then_some(digits);
    }
    elaborate_part(text, start, digits)
}

/// The same, where the digits `start..digits` are many or have a letter after them.
fn elaborate_part(text: &[u8], start: usize, digits: usize) -> Option<usize> {
    let ends_word = |end: usize| !byte_at(text, end).is_ascii_alphanumeric();
    let hex_end = |from: usize| run_end(text, from, u8::is_ascii_hexdigit);
    let hex = hex_end(digits);
    if is_uuid(text, start) {
        return Some(start + UUID.len());
    }
    if hex - start >= LONG_HEX && ends_word(hex) && text[start..hex].iter().any(u8::is_ascii_digit)
    {
        return Some(hex);
    }
    let longer = match text[digits..] {
        _ if start == digits => return None,
        [b'x' | b'X', b'0'..=b'9' | b'a'..=b'f' | b'A'..=b'F', ..]
            if text[start..digits] == *b"0" =>
        {
            hex_end(digits + 1)
        }
        [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => {
            run_end(text, digits + 2, u8::is_ascii_digit)
        }
        _ => digits,
    };
    Some(if ends_word(longer) { longer } else { digits })
}

fn is_uuid(text: &[u8], start: usize) -> bool {
    let fits = |(byte, shape): (&u8, &u8)| {
        if *shape == b'-' {
            *byte == b'-'
        } else {
            byte.is_ascii_hexdigit()
        }
    };
    text.get(start..start + UUID.len())
        .is_some_and(|id| id.iter().zip(UUID).all(fits))
        && !byte_at(text, start + UUID.len()).is_ascii_alphanumeric()
}
