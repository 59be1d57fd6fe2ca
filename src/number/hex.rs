//! `--numbers hex`: reads a field that is one hex number, with or without `0x`.

use std::ops::Range;

use super::grammar::is_negative;
use super::outcome::{NoWeight, Weight};
use crate::notes::{Note, NoteSet};
use crate::number::decimal::Decimal;
use crate::text::scan::{run_end, run_start};

/// The whole field must be the number, since many a word ends in a letter that is a hex digit.
pub fn weigh_hex(line: &[u8], field: Range<usize>) -> Result<Weight, NoWeight> {
    let is_padding = |byte: &u8| b" \t\",;:".contains(byte);
    let end = run_start(line, field.end, is_padding).max(field.start);
    let start = run_end(&line[..end], field.start, is_padding);
    let number = &line[start..end];
    let ([b'-' | b'+', unsigned @ ..] | unsigned) = number;
    let ([b'0', b'x' | b'X', digits @ ..] | digits) = unsigned;
    if digits.is_empty() || !digits.iter().all(u8::is_ascii_hexdigit) || is_type(line, start..end) {
        return Err(NoWeight::NoNumber);
    }
    let size = digits.iter().try_fold(0u64, |size, &digit| {
        Some(size.checked_mul(16)? | u64::from(char::from(digit).to_digit(16)?))
    });
    let size = Decimal::from(size.ok_or(Note::TooLarge)?);
    let value = match is_negative(number) {
        true => Decimal::ZERO - size,
        false => size,
    };
    Ok(Weight::new(value, start..end, NoteSet::default()))
}

/// Whether the field is the type of a symbol with no size. `nm -S` prints that where the size would
/// be, as in `00004010 B __bss_start`.
fn is_type(line: &[u8], field: Range<usize>) -> bool {
    let ([address @ .., b' '], [letter, b' ', ..]) = line.split_at(field.start) else {
        return false;
    };
    letter.is_ascii_alphabetic()
        && matches!(address.len(), 8 | 16)
        && address.iter().all(u8::is_ascii_hexdigit)
}
