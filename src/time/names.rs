//! The names of months and weekdays, and whether such a word is a part of a date.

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
const SHORT_MONTHS: [[u8; 3]; 12] = shortened(MONTHS);
const SHORT_WEEKDAYS: [[u8; 3]; 7] = shortened(WEEKDAYS);

const fn shortened<const N: usize>(names: [&str; N]) -> [[u8; 3]; N] {
    let mut short = [[0; 3]; N];
    let mut index = 0;
    while index < N {
        let name = names[index].as_bytes();
        short[index] = [name[0], name[1], name[2]];
        index += 1;
    }
    short
}

/// The number of the month, if these letters are one of `Jan` to `Dec`.
#[inline]
pub(super) fn short_month(letters: [u8; 3]) -> Option<u32> {
    let index = SHORT_MONTHS.iter().position(|name| *name == letters)?;
    Some(index as u32 + 1)
}

#[inline]
pub(super) fn is_short_weekday(letters: [u8; 3]) -> bool {
    SHORT_WEEKDAYS.contains(&letters)
}

/// The number of the month that this word names, whole or short and in any case.
#[inline]
pub(super) fn month(word: &[u8]) -> Option<u32> {
    let number = short_month(capitalised_start(word)?)?;
    is_spelling(word, MONTHS[number as usize - 1]).then_some(number)
}

/// Whether this word names a weekday, whole or short and in any case.
#[inline]
pub(super) fn is_weekday(word: &[u8]) -> bool {
    capitalised_start(word)
        .and_then(|start| SHORT_WEEKDAYS.iter().position(|name| *name == start))
        .is_some_and(|index| is_spelling(word, WEEKDAYS[index]))
}

#[inline]
fn capitalised_start(word: &[u8]) -> Option<[u8; 3]> {
    let [first, second, third] = word.first_chunk()?;
    Some([
        first.to_ascii_uppercase(),
        second.to_ascii_lowercase(),
        third.to_ascii_lowercase(),
    ])
}

/// Whether a word that starts with the first three letters of `name` is a way to write it.
fn is_spelling(word: &[u8], name: &str) -> bool {
    let spellings = [name, "sept", "tues", "thur", "thurs"];
    word.len() == 3 || (spellings.iter()).any(|known| word.eq_ignore_ascii_case(known.as_bytes()))
}

/// Whether `word` names a month or a weekday as a part of a date. These are four words in a row,
/// as blanks part them, and one that the text lacks is empty.
#[inline]
pub fn is_name_in_date(previous: &[u8], word: &[u8], next: &[u8], after_next: &[u8]) -> bool {
    is_month_in_date(previous, word, next) || is_weekday_in_date(word, next, after_next)
}

/// As in `May 3`, `May 2026`, `3 May 10:11` and `on 3 May`; but not `May I` or `step 3 May fail`.
fn is_month_in_date(previous: &[u8], word: &[u8], next: &[u8]) -> bool {
    let follows_day = || {
        let has_digit = next.iter().any(u8::is_ascii_digit);
        is_day(previous) && (next.is_empty() || has_digit || without_punctuation(word) != word)
    };
    month(name_at_end(word)).is_some()
        && (is_day(next) || is_year(without_punctuation(next)) || follows_day())
}

/// As in `Sun May 3`, `Sun, 3 May`, `Sun 2026-05-03` and `Sun 10:11`; but not `Sun 5`.
fn is_weekday_in_date(word: &[u8], next: &[u8], after_next: &[u8]) -> bool {
    let is_date_or_time = || {
        matches!(next, [b'0'..=b'9', ..])
            && without_punctuation(next)
                .iter()
                .any(|byte| b"-/:".contains(byte))
    };
    is_weekday(name_at_end(word))
        && (is_month_in_date(b"", next, after_next)
            || (is_day(next) && month(name_at_end(after_next)).is_some())
            || is_date_or_time())
}

pub(super) fn is_year(word: &[u8]) -> bool {
    matches!(word, [b'1' | b'2', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9'])
}

/// A number from 1 to 31, perhaps after a bracket or before `th` or a comma.
pub(super) fn is_day(word: &[u8]) -> bool {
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

/// The letters that end the word, if they start with a capital. Without one, `may`, `march` and
/// `sat` are ordinary words.
fn name_at_end(word: &[u8]) -> &[u8] {
    let word = without_punctuation(word);
    let is_letter = |byte: &u8| byte.is_ascii_alphabetic() || !byte.is_ascii();
    match &word[run_start(word, word.len(), is_letter)..] {
        name @ [b'A'..=b'Z', ..] => name,
        _ => b"",
    }
}

/// The word without any punctuation at its end.
fn without_punctuation(word: &[u8]) -> &[u8] {
    &word[..run_start(word, word.len(), u8::is_ascii_punctuation)]
}
