//! Decides whether a weight is only the end of something longer, such as a version or a fraction.
//!
//! A line gets at most one such note: that of the first rule that holds. The program tries its
//! rules only where the bytes next to the number suggest them, so for a few odd kinds of line the
//! note depends on those shortcuts and not on the manual. There a rule answers `Maybe`, and says why.

use std::ops::Range;

use crate::notes::Note;
use crate::tests::model::numbers::GROUP_MARKS;
use crate::tests::model::options::Options;
use crate::tests::model::regexes::fixed;
use crate::tests::model::shapes;
use crate::tests::model::weights::Weight;

#[derive(Clone, Copy, PartialEq)]
enum Answer {
    Yes,
    Maybe,
    No,
}

impl From<bool> for Answer {
    fn from(holds: bool) -> Self {
        if holds { Self::Yes } else { Self::No }
    }
}

/// Returns each note that the line may get, with `None` if it may get none. `whole` is the number
/// as `-f` reads it.
pub fn doubts(weight: &Weight<'_>, whole: &Range<usize>, options: &Options) -> Vec<Option<Note>> {
    let text = weight.text;
    let (head, number) = text.split_at(weight.number.start);
    let has_field = options.weight_field.is_some();
    let follows_separator =
        head.ends_with(b",") || (options.numbers == Some("comma") && head.ends_with(b"."));
    let is_after_separator =
        follows_separator && fixed!("[0-9].$").is_match(head) && number[0].is_ascii_digit();
    // In `1.2.3`, even `-f` reads only a part, so it would not help.
    let has_more_points =
        fixed!(r"[0-9]\.$").is_match(&text[..whole.start]) && text[whole.start].is_ascii_digit();
    let is_tail = *whole != weight.number;
    let is_unclear = has_field && (has_number(head) || fixed!("[a-zA-Z_]$").is_match(head));

    let unless = |is_ruled_out: bool, rule: &dyn Fn() -> Answer| {
        if is_ruled_out { Answer::No } else { rule() }
    };
    let is_bare_hex = fixed!("^[[:xdigit:]]*[a-fA-F][[:xdigit:]]*$").is_match(text)
        && !fixed!("^[0-9]+B$").is_match(text)
        && (fixed!("^00..").is_match(text)
            || (text.len() >= 8 && !fixed!("^[0-9]+.$").is_match(text)));
    let rules = [
        (Note::BareHex, (has_field && is_bare_hex).into()),
        (
            Note::GroupTail,
            unless(follows_separator, &|| ends_group(text, whole, options)),
        ),
        (
            Note::NameTail,
            unless(has_field || weight.unit.is_some(), &|| {
                ends_name(text, whole, options)
            }),
        ),
        (Note::FractionTail, (is_tail && !has_more_points).into()),
        (Note::AfterSeparator, is_after_separator.into()),
        (Note::UnclearField, is_unclear.into()),
        (
            Note::NameTail,
            unless(has_field || is_tail, &|| is_in_hash(weight)),
        ),
    ];
    let mut doubts = Vec::new();
    for (note, answer) in rules {
        if answer != Answer::No {
            doubts.push(Some(note));
        }
        if answer == Answer::Yes {
            return doubts;
        }
    }
    doubts.push(None);
    doubts
}

/// Whether a text has digits that are more than the end of a name, such as `p99`.
pub fn has_number(text: &[u8]) -> bool {
    fixed!(r"(?-u)\b[0-9]").is_match(text)
}

/// Whether the number is the end of grouped digits, such as `1'234` or `1.234.567`.
fn ends_group(text: &[u8], number: &Range<usize>, options: &Options) -> Answer {
    const GROUP: &str = "[0-9]{3}";
    let shapes = [
        Some(fixed!(
            r"(?-u:^|[^\w.])([0-9]{{1,3}}([_{GROUP_MARKS}]{GROUP})+([.,][0-9]+)?)$"
        )),
        Some(fixed!(
            r"(?-u:^|[^\w.])([1-9][0-9]{{0,2}}\.{GROUP}\.{GROUP})$"
        )),
        options
            .weighs_cells()
            .then(|| fixed!(r"(?-u:^|[^\w.,])([0-9]{{1,3}}( {GROUP})+([.,][0-9]+)?)$")),
    ];
    let found = shapes
        .iter()
        .flatten()
        .filter_map(|shape| shape.captures(&text[..number.end])?.get(1));
    match found.map(|grouped| grouped.start()).min() {
        Some(start) if start < number.start => Answer::Yes,
        // The number was read whole, but the program takes any digit shortly before it for one
        // more group, as in `5/1'234`.
        Some(_) if fixed!("(?s-u)[0-9].{{0,5}}$").is_match(&text[..number.start]) => Answer::Maybe,
        _ => Answer::No,
    }
}

/// Whether the number is the end of a date, a version, an address or a UUID.
fn ends_name(text: &[u8], number: &Range<usize>, options: &Options) -> Answer {
    let word = fixed!(r"(?-u)[^ \t=]*$")
        .find(&text[..number.start])
        .unwrap();
    if word.is_empty() {
        return Answer::No;
    }
    let word_and_number = &text[word.start()..number.end];
    let start = shapes::name_start(&text[..number.end]);
    // The program looks at only the last 80 bytes, which may cut a name or seem to start one.
    if word_and_number.len() >= 80 {
        let cut_start = shapes::name_start(&text[number.end - 80..number.end]);
        if cut_start.is_some() != start.is_some() {
            return Answer::Maybe;
        }
    }
    let Some(start) = start else {
        return Answer::No;
    };
    // The number alone looks like a version, as `1e-5` does. The program says so only after a word
    // with enough punctuation, as in `a/b/1e-5`.
    let is_number_alone = start >= number.start;
    // The program takes a number after `~`, or after a label such as `x:`, to stand by itself, even
    // in `1.2.3x:5`.
    let seems_to_stand_alone = fixed!(r"(?-u)(~|[^[:xdigit:]:\]]:)$").is_match(word.as_bytes());
    // Under `--numbers comma`, the digits of `v1.234` are one integer, which it takes for no version.
    let is_one_integer = options.numbers == Some("comma")
        && fixed!(r"(?-u)^\D+\d+\.\d{{3}}$").is_match(word_and_number);
    if is_number_alone || seems_to_stand_alone || is_one_integer {
        Answer::Maybe
    } else {
        Answer::Yes
    }
}

/// Whether the number's last digit lies in a word of eight or more hex digits, with a letter in it.
fn is_in_hash(weight: &Weight<'_>) -> Answer {
    let text = weight.text;
    if !fixed!("[[:xdigit:]]{{8}}").is_match(text) {
        return Answer::No;
    }
    let mut words = fixed!("[[:alnum:]]+").find_iter(text);
    let word = words.find(|word| word.end() >= weight.number.end).unwrap();
    let is_hash = fixed!("^[[:xdigit:]]{{8,}}$").is_match(word.as_bytes())
        && !fixed!("^[0-9]+$").is_match(word.as_bytes());
    // `1234567B` and `123456e1` are both hashes and good numbers. The program calls them hashes only
    // if something else about the line makes it look closely.
    let is_good_number = weight.number.start <= word.start()
        && (weight.unit.is_some() || fixed!("[eE]").is_match(&text[weight.number.clone()]));
    if is_hash && is_good_number {
        Answer::Maybe
    } else {
        is_hash.into()
    }
}
