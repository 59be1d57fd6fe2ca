//! Checks that a weight's unit, or its lack of one, is what the user is likely to have meant.

use super::rate::Rate;
use super::spelling::{UnitSuffix, unit_after_number};
use super::unit::{Unit, UnitScale};
use crate::notes::{Note, NoteSet};

/// The doubts about a weight when `--unit` was not given. `23K` beside `900` is in doubt.
#[inline]
pub fn doubts_without_conversion(suffix: Option<UnitSuffix>, is_zero: bool) -> NoteSet {
    match suffix {
        Some(suffix) => Note::Suffix.when(suffix.len == 1 && suffix.unit.scale().is_none()),
        // Zero is the same with any suffix.
        None => Note::HasBareNumber.when(!is_zero),
    }
}

/// The doubts about a weight that was to be converted to `wanted`. `before` is the text in which
/// the user might have meant an earlier number, and is empty if they chose the field.
#[inline]
pub fn doubts_of_conversion(
    wanted: Unit,
    has_unit: bool,
    rate: Option<Rate>,
    before: &[u8],
) -> NoteSet {
    let is_size = wanted.scale() != Some(UnitScale::Time);
    Note::MayBeBits.when(is_size && rate.is_some_and(|rate| rate.bits.is_some()))
        | Note::EarlierUnit.when(!has_unit && has_number_in(before, wanted))
}

/// Whether some number in the text has a unit of the same kind as `wanted`. A lone letter is too
/// often something else to count.
fn has_number_in(text: &[u8], wanted: Unit) -> bool {
    let is_time = |unit: Unit| unit.scale() == Some(UnitScale::Time);
    let mut number_ends =
        (1..text.len()).filter(|&at| text[at - 1].is_ascii_digit() && !text[at].is_ascii_digit());
    number_ends.any(|end| {
        unit_after_number(&text[end..]).is_some_and(|found| {
            !found.spelling.is_lone_letter && is_time(found.spelling.unit) == is_time(wanted)
        })
    })
}
