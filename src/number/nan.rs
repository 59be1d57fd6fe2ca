//! Recognises a last value of `nan` or `inf`. In `step 7 loss nan`, the 7 is not the weight that
//! the user meant.

use std::ops::Range;

use super::grammar::sign_start;
use super::spelling;
use crate::text::scan::run_start;

const NAN_WORDS: [&[u8]; 3] = [b"nan", b"inf", b"infinity"];

/// Whether the last word of `text`, apart from a unit, is `nan` or `inf`. A word that starts before
/// `from` does not count.
pub fn ends_in_nan(text: &[u8], from: usize) -> bool {
    let mut word = last_word(text);
    let is_unit = word.start > from
        && text[word.start - 1] == b' '
        && spelling::unit_after_number(&text[word.clone()]).is_some();
    if is_unit {
        word = last_word(&text[..word.start]);
    }
    word.start >= from
        && NAN_WORDS
            .iter()
            .any(|nan| text[word.clone()].eq_ignore_ascii_case(nan))
        && !is_part_of_name(text, word)
}

/// Where the last run of letters is.
fn last_word(text: &[u8]) -> Range<usize> {
    let end = run_start(text, text.len(), |byte| !byte.is_ascii_alphabetic());
    run_start(text, end, u8::is_ascii_alphabetic)..end
}

/// Whether the word is only a part of a name, as in `META-INF`, `setup.inf` and `/dev/nan`.
fn is_part_of_name(text: &[u8], word: Range<usize>) -> bool {
    let is_name_byte =
        |byte: &u8| byte.is_ascii_alphanumeric() || !byte.is_ascii() || b"_/".contains(byte);
    let head = &text[..sign_start(text, word.start)];
    head.last()
        .is_some_and(|byte| is_name_byte(byte) || *byte == b'.')
        || text.get(word.end).is_some_and(is_name_byte)
}
