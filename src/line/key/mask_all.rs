//! `--mask-all`: makes raw log lines that differ only in their numbers, dates and padding the same.

use crate::line::field::PLACEHOLDER;
use crate::text::blanks::is_blank;
use crate::text::scan::run_start;

const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];
const WEEKDAYS: [&str; 7] = [
    "Monday",
    "Tuesday",
    "Wednesday",
    "Thursday",
    "Friday",
    "Saturday",
    "Sunday",
];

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
        let is_masked = has_digit(word)
            || is_month_in_date(previous, word, next)
            || is_weekday_in_date(word, next, after_next);
        out.extend_from_slice(if is_masked { PLACEHOLDER } else { word });
        previous = word;
        upcoming = [next, after_next, words.next().unwrap_or_default()];
        needs_space = true;
    }
    if text.last().is_some_and(is_blank) {
        out.push(b' ');
    }
}

fn has_digit(word: &[u8]) -> bool {
    word.iter().any(u8::is_ascii_digit)
}

/// As in `May 3`, `May 2026`, `3 May 10:11` and `on 3 May`; but not `May I` or `step 3 May fail`.
fn is_month_in_date(previous: &[u8], word: &[u8], next: &[u8]) -> bool {
    let is_year = matches!(without_punctuation(next), [b'1' | b'2', rest @ ..] if rest.len() == 3 && rest.iter().all(u8::is_ascii_digit));
    let follows_day = || {
        is_day(previous)
            && (next.is_empty() || has_digit(next) || without_punctuation(word) != word)
    };
    is_one_of(word, &MONTHS) && (is_day(next) || is_year || follows_day())
}

/// As in `Sun May 3`, `Sun, 3 May`, `Sun 2026-05-03` and `Sun 10:11`; but not `Sun 5`.
fn is_weekday_in_date(word: &[u8], next: &[u8], after_next: &[u8]) -> bool {
    let is_date_or_time = || {
        matches!(next, [b'0'..=b'9', ..])
            && without_punctuation(next)
                .iter()
                .any(|byte| b"-/:".contains(byte))
    };
    is_one_of(word, &WEEKDAYS)
        && (is_month_in_date(b"", next, after_next)
            || (is_day(next) && is_one_of(after_next, &MONTHS))
            || is_date_or_time())
}

/// A number from 1 to 31, perhaps after a bracket or before `th` or a comma.
fn is_day(word: &[u8]) -> bool {
    let word = without_punctuation(word);
    let word = [b"st", b"nd", b"rd", b"th"]
        .iter()
        .find_map(|end| word.strip_suffix(*end))
        .unwrap_or(word);
    let start = run_start(word, word.len(), u8::is_ascii_digit);
    let is_alone = !word[..start]
        .last()
        .is_some_and(|byte| byte.is_ascii_alphanumeric() || b".:-/".contains(byte));
    is_alone
        && matches!(
            word[start..],
            [b'1'..=b'9'] | [b'0', b'1'..=b'9'] | [b'1' | b'2', _] | [b'3', b'0' | b'1']
        )
}

/// Whether the word ends in one of the names, or in at least its first three letters. The name must
/// start with a capital, since `may`, `march` and `sat` are ordinary words.
fn is_one_of(word: &[u8], names: &[&str]) -> bool {
    let word = without_punctuation(word);
    let letters = &word[run_start(word, word.len(), |byte| {
        byte.is_ascii_alphabetic() || !byte.is_ascii()
    })..];
    let is_spelling = |name: &&str| {
        let is_whole_or_short = [name.len(), 3].contains(&letters.len())
            || ["sept", "tues", "thur", "thurs"]
                .iter()
                .any(|short| letters.eq_ignore_ascii_case(short.as_bytes()));
        is_whole_or_short
            && name
                .as_bytes()
                .get(..letters.len())
                .is_some_and(|start| start.eq_ignore_ascii_case(letters))
    };
    matches!(letters, [b'A'..=b'Z', _, _, ..]) && names.iter().any(is_spelling)
}

/// The word without any punctuation at its end.
fn without_punctuation(word: &[u8]) -> &[u8] {
    &word[..run_start(word, word.len(), u8::is_ascii_punctuation)]
}
