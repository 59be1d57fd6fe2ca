//! Replaces numbers and ids with `NNN`, for `-m` and `-mm`, so that lines which differ only in
//! those are counted together.
//!
//! A *token* here is one number or id: `42`, `0x1f`, `1e5`, a hash or a UUID.

use std::ops::Range;

use super::erasure::PLACEHOLDER;
use crate::text::blanks::is_blank;
use crate::text::scan::{before, byte_at, run_end, run_start, seek, within};

/// Without a `0x`, it takes this many hex digits to be an id and not a word.
const SHORTEST_HEX_ID: usize = 8;
/// Each `x` stands for a hex digit.
const UUID: &[u8; 36] = b"xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx";
/// Where each group after the first starts in a UUID, last group first.
const UUID_GROUP_OFFSETS: [usize; 4] = [24, 19, 14, 9];

/// Appends `text` to `out`, with `NNN` for every blank-separated word that holds a digit.
pub fn words(text: &[u8], out: &mut Vec<u8>) {
    let mut copied = 0;
    while let Some(digit) = next_digit(text, copied) {
        out.extend_from_slice(&text[copied..run_start(text, digit, |byte| !is_blank(byte))]);
        out.extend_from_slice(PLACEHOLDER);
        copied = run_end(text, digit, |byte| !is_blank(byte));
    }
    out.extend_from_slice(&text[copied..]);
}

/// Appends `text` to `out`, with `NNN` for each token and its sign. Tokens that punctuation joins,
/// as in `2024-12-31`, share one `NNN`. Digits that end a name, as in `utf8`, are kept.
pub fn numbers(text: &[u8], out: &mut Vec<u8>) {
    let mut copied = 0;
    let mut search_from = 0;
    while let Some(digit) = next_digit(text, search_from) {
        let Some(Range { start, mut end }) = token_around(text, copied, digit) else {
            search_from = run_end(text, digit, u8::is_ascii_alphanumeric);
            continue;
        };
        while matches!(byte_at(text, end), b'.' | b':' | b'-' | b'/' | b',')
            && let Some(next_end) = token_end(text, end + 1)
        {
            end = next_end;
        }
        let has_sign = start > copied && matches!(text[start - 1], b'+' | b'-');
        out.extend_from_slice(&text[copied..start - usize::from(has_sign)]);
        out.extend_from_slice(PLACEHOLDER);
        copied = end;
        // Any later digits in the same word follow a letter, so they are part of a name.
        search_from = run_end(text, end, u8::is_ascii_alphanumeric);
    }
    out.extend_from_slice(&text[copied..]);
}

#[inline]
fn next_digit(text: &[u8], from: usize) -> Option<usize> {
    Some(seek(text, from, |bytes| within(bytes, b'0', b'9'))).filter(|&at| at < text.len())
}

/// The token that holds `digit`, which is the first digit of its word. The text before `copied`
/// has been written already, so a UUID cannot start there.
#[inline]
fn token_around(text: &[u8], copied: usize, digit: usize) -> Option<Range<usize>> {
    let word_start = run_start(text, digit, u8::is_ascii_alphabetic);
    // The first groups of a UUID may happen to be all letters, so this word may be a later group.
    if before(text, word_start, 1) == b'-' {
        for offset in UUID_GROUP_OFFSETS {
            if let Some(start) = word_start.checked_sub(offset)
                && start >= copied
                && !before(text, start, 1).is_ascii_alphanumeric()
                && is_uuid(text, start)
            {
                return Some(start..start + UUID.len());
            }
        }
    }
    Some(word_start..token_end(text, word_start)?)
}

/// Where the token that starts at `start` ends, if one starts there.
#[inline(always)]
fn token_end(text: &[u8], start: usize) -> Option<usize> {
    let digits_end = seek(text, start, |bytes| !within(bytes, b'0', b'9'));
    // Most tokens are a few digits with no letter after them.
    if digits_end - start < SHORTEST_HEX_ID && !byte_at(text, digits_end).is_ascii_alphabetic() {
        return (start < digits_end).then_some(digits_end);
    }
    complex_token_end(text, start, digits_end)
}

/// Does the work of [`token_end`] where the leading digits are many, or a letter follows them.
fn complex_token_end(text: &[u8], start: usize, digits_end: usize) -> Option<usize> {
    if is_uuid(text, start) {
        return Some(start + UUID.len());
    }
    let ends_word = |end: usize| !byte_at(text, end).is_ascii_alphanumeric();
    let hex_end = run_end(text, digits_end, u8::is_ascii_hexdigit);
    let hex = &text[start..hex_end];
    if hex.len() >= SHORTEST_HEX_ID && ends_word(hex_end) && hex.iter().any(u8::is_ascii_digit) {
        return Some(hex_end);
    }
    if start == digits_end {
        return None;
    }
    let number_end = match text[digits_end..] {
        [b'x' | b'X', b'0'..=b'9' | b'a'..=b'f' | b'A'..=b'F', ..]
            if text[start..digits_end] == *b"0" =>
        {
            run_end(text, digits_end + 1, u8::is_ascii_hexdigit)
        }
        [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => {
            run_end(text, digits_end + 2, u8::is_ascii_digit)
        }
        _ => digits_end,
    };
    // If the word goes on, as in `1e5x`, it was no hex number or exponent after all.
    Some(if ends_word(number_end) {
        number_end
    } else {
        digits_end
    })
}

/// Whether a UUID starts at `start`, and ends its word.
fn is_uuid(text: &[u8], start: usize) -> bool {
    let fits = |(byte, expected): (&u8, &u8)| {
        if *expected == b'-' {
            *byte == b'-'
        } else {
            byte.is_ascii_hexdigit()
        }
    };
    text.get(start..start + UUID.len())
        .is_some_and(|id| id.iter().zip(UUID).all(fits))
        && !byte_at(text, start + UUID.len()).is_ascii_alphanumeric()
}
