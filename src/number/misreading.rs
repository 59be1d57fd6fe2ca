//! Checks whether the number that a line was weighed by is only the end of something longer, such
//! as the `234` of `1,234` or the `31` of `2024-12-31`.
//!
//! These checks only choose a note. They never change a weight.

use std::ops::Range;

use super::end_pattern::{EndPattern, WORD_START};
use crate::notes::Note;
use crate::text::scan::{before, run_end, run_start};
use crate::time::ends_in_date;

/// The fewest hex digits that are taken for a hash.
const SHORTEST_HASH: usize = 8;
/// How far before the last group of digits the previous one can start: three digits and a mark of
/// up to three bytes.
const LONGEST_GROUP: usize = 6;

/// A number that was taken as a weight, and how it was read.
pub struct NumberInText<'a> {
    /// The `-W` field, or else the whole line.
    pub text: &'a [u8],
    /// Where the number is in `text`, sign included.
    pub span: Range<usize>,
    pub is_hex: bool,
    /// Where the number starts as `-f` reads it. Under `-i`, that may be before `span`.
    pub full_start: usize,
    /// Whether the number has a fraction as `-f` reads it.
    pub full_has_fraction: bool,
    pub has_unit: bool,
    /// Whether the bytes beside the number show that it is a value of its own. That overrules a
    /// mere likeness to something longer: `1234567B` is a size, although it could be a hash.
    pub is_set_apart: bool,
    /// Whether `text` is a field that the user picked.
    pub is_in_chosen_field: bool,
    /// Whether a plain space may group digits, as in `1 234`.
    pub spaces_group_digits: bool,
    /// Whether the byte before the number is one that could join it to earlier digits.
    pub follows_separator: bool,
}

/// The note for the most likely way in which the number was misread, if there is one.
pub fn misreading(number: &NumberInText<'_>) -> Option<Note> {
    let prefix = number.prefix();
    // The regexes are slow, so they are not tried on a mere name and integer, such as `size:24`.
    let has_complex_prefix = prefix
        .iter()
        .filter(|byte| !byte.is_ascii_alphabetic())
        .count()
        > 1
        || prefix.iter().any(u8::is_ascii_digit)
        || (number.full_has_fraction && !prefix.is_empty());
    let may_be_identifier = !number.is_in_chosen_field && !number.is_set_apart;

    if number.is_in_chosen_field && is_bare_hex(number.text) {
        Some(Note::BareHex)
    } else if !number.is_set_apart && number.ends_grouped_digits(has_complex_prefix) {
        Some(Note::GroupTail)
    } else if may_be_identifier && has_complex_prefix && number.ends_identifier() {
        Some(Note::NameTail)
    } else if number.ends_fraction(prefix) {
        Some(Note::FractionTail)
    } else if number.follows_separator && follows_digit_and_mark(number.text, number.span.start) {
        Some(Note::AfterSeparator)
    } else if number.is_in_chosen_field && number.shares_its_field() {
        Some(Note::UnclearField)
    } else if may_be_identifier && number.lies_in_hash() {
        Some(Note::NameTail)
    } else {
        None
    }
}

/// Whether a field looks like a hex number with no `0x`, as `nm` prints them. It must be long or
/// padded with zeros, since `1e3` and `512B` are ordinary numbers.
pub fn is_bare_hex(field: &[u8]) -> bool {
    let is_padded = matches!(field, [b'0', b'0', _, _, ..]);
    let letters = field
        .iter()
        .filter(|byte| byte.is_ascii_alphabetic())
        .count();
    let may_have_unit = letters == 1 && !field.last().is_some_and(u8::is_ascii_digit);
    let is_in_bytes = letters == 1 && field.ends_with(b"B");
    letters > 0
        && !is_in_bytes
        && field.iter().all(u8::is_ascii_hexdigit)
        && (is_padded || (field.len() >= SHORTEST_HASH && !may_have_unit))
}

/// Whether `text` has digits that are more than the end of a name such as `p99`.
pub fn has_number(text: &[u8]) -> bool {
    let starts_number = |at: usize| {
        let previous = before(text, at, 1);
        text[at].is_ascii_digit() && !previous.is_ascii_alphanumeric() && previous != b'_'
    };
    (0..text.len()).any(starts_number)
}

impl NumberInText<'_> {
    /// What comes before the number in the same word, such as the `2024-12` of `day=2024-12-31`.
    fn prefix(&self) -> &[u8] {
        let is_in_word = |byte: &u8| !matches!(byte, b' ' | b'\t' | b'=');
        &self.text[run_start(self.text, self.full_start, is_in_word)..self.full_start]
    }

    /// Whether it is the last group of a number such as `1_234`. A comma has a note of its own,
    /// because it may also separate two values.
    fn ends_grouped_digits(&self, has_complex_prefix: bool) -> bool {
        let head = &self.text[..self.span.end];
        let is_worth_trying = has_complex_prefix
            || (self.spaces_group_digits && follows_digit_and_mark(self.text, self.full_start));
        is_worth_trying
            && !self.follows_separator
            && (GROUPED.ends(head) || (self.spaces_group_digits && GROUPED_BY_SPACES.ends(head)))
            && has_number(
                &self.text[self.full_start.saturating_sub(LONGEST_GROUP)..self.full_start],
            )
    }

    /// Whether it ends a date, a version, an address or a UUID.
    fn ends_identifier(&self) -> bool {
        let head = &self.text[..self.span.end];
        !self.has_unit && (ends_in_date(head) || IDENTIFIER.ends(head))
    }

    /// Whether `-i` took the end of a fraction or exponent. `1.2.3` is not one, so `-f` would not help.
    fn ends_fraction(&self, prefix: &[u8]) -> bool {
        let has_several_points =
            follows_digit_and_mark(self.text, self.full_start) && prefix.ends_with(b".");
        self.full_start < self.span.start && !has_several_points
    }

    /// Whether the field holds another number too, or the digits only end a name such as `p99`.
    fn shares_its_field(&self) -> bool {
        let previous = before(self.text, self.span.start, 1);
        has_number(&self.text[..self.span.start])
            || previous.is_ascii_alphabetic()
            || previous == b'_'
    }

    /// Whether it lies in a long word of hex digits that has letters among them.
    fn lies_in_hash(&self) -> bool {
        let word_start = run_start(self.text, self.span.end, u8::is_ascii_alphanumeric);
        let word_end = run_end(self.text, self.span.end, u8::is_ascii_alphanumeric);
        let word = &self.text[word_start..word_end];
        !self.is_hex
            && self.full_start == self.span.start
            && word.len() >= SHORTEST_HASH
            && word.iter().all(u8::is_ascii_hexdigit)
            && !word.iter().all(u8::is_ascii_digit)
    }
}

/// Whether a digit is at `start`, and just one byte separates it from an earlier digit.
fn follows_digit_and_mark(text: &[u8], start: usize) -> bool {
    before(text, start, 2).is_ascii_digit() && text[start].is_ascii_digit()
}

static GROUPED: EndPattern = EndPattern::new(|| {
    vec![
        // Groups after an underscore, an apostrophe, or a no-break or thin space.
        format!(r"{WORD_START}\d{{1,3}}(([_']|\xc2\xa0|\xe2\x80[\x89\x99\xaf])\d{{3}})+([.,]\d+)?"),
        // `1.234.567`. With one point it could be a fraction, and with three an address.
        format!(r"{WORD_START}[1-9]\d{{0,2}}(\.\d{{3}}){{2}}"),
    ]
});

static GROUPED_BY_SPACES: EndPattern =
    EndPattern::new(|| vec![r"(^|[^\w.,])\d{1,3}( \d{3})+([.,]\d+)?".into()]);

static IDENTIFIER: EndPattern = EndPattern::new(|| {
    vec![
        // A version or an IPv4 address, perhaps with a revision or a port: `10.0.0.1:80`.
        r"\d\.\d+\.\d[\w.+~:-]*".into(),
        // A package's version: `2.1-3`.
        format!(r"{WORD_START}\d[\w.:]*[+~-][\w.+~-]*"),
        // A version of two parts: `HTTP/1.1` or `v1.2`.
        format!(r"([[:alpha:]]{{2}}/|{WORD_START}v)\d+\.\d+"),
        // A MAC address, or a full IPv6 address.
        r"([[:xdigit:]]{1,4}:){3}[[:xdigit:]]{1,4}".into(),
        // A shortened IPv6 address, perhaps with a port: `[::1]:80`.
        r"(^|[^\w:])([[:xdigit:]]{1,4}:)*[[:xdigit:]]{0,4}::[[:xdigit:]:]*(\]:\d+)?".into(),
        // A UUID.
        r"([[:xdigit:]]{2,8}-){4}[[:xdigit:]]+".into(),
    ]
});
