//! `--mask-all`: makes raw log lines that differ only in their numbers, dates and padding the same.

use super::erasure::PLACEHOLDER;
use crate::text::blanks::is_blank;
use crate::time::is_name_in_date;

/// Masks each word that holds a digit, and each name of a month or a weekday that is part of a
/// date. Each run of blanks becomes one space.
pub fn mask_all(text: &[u8], out: &mut Vec<u8>) {
    let mut words = text.split(is_blank).filter(|word| !word.is_empty());
    // Whether a name is part of a date depends on the word before it and the two after it.
    let mut previous: &[u8] = b"";
    let mut upcoming = [(); 3].map(|()| words.next().unwrap_or_default());
    let mut needs_space = text.first().is_some_and(is_blank);
    while let [word @ [_, ..], next, after_next] = upcoming {
        if needs_space {
            out.push(b' ');
        }
        let is_masked = word.iter().any(u8::is_ascii_digit)
            || is_name_in_date(previous, word, next, after_next);
        out.extend_from_slice(if is_masked { PLACEHOLDER } else { word });
        previous = word;
        upcoming = [next, after_next, words.next().unwrap_or_default()];
        needs_space = true;
    }
    if text.last().is_some_and(is_blank) {
        out.push(b' ');
    }
}
