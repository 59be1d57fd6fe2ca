//! Finds numbers that a spreadsheet writes in a way that would be misread in silence: with points
//! that set off thousands, or negative with no minus in front.

use super::amount::style_of_plain_fraction;
use super::grammar::{NumberStyle, NumberSyntax};
use super::outcome::Weight;
use crate::notes::{Note, NoteSet, Notes};

/// An amount with a point or a comma has one of these, which says what that mark showed.
const READ_AS_AMOUNT: &[Note] = &[
    Note::HasDecimalPoint,
    Note::HasLonePoint,
    Note::DecimalComma,
    Note::CommaAsGroup,
    Note::CommaAsPoint,
    Note::CommaInDoubt,
];

/// The doubts about a weight that was read from a cell which `separator` cut out of its row.
#[inline(always)]
pub fn doubts_of_cell(
    cell: &[u8],
    separator: &[u8],
    weight: &Weight,
    syntax: NumberSyntax,
    so_far: &Notes,
) -> NoteSet {
    let has_odd_sign = matches!(cell, [b'(', .., b')'] | [.., b'0'..=b'9', b'-']);
    let mut doubts = Note::OddSign.when(has_odd_sign);
    if weight.notes.has(Note::HasFraction) && !weight.notes.has_any(READ_AS_AMOUNT) {
        doubts |= style_of_plain_fraction(cell);
    }
    // One weight that shows points to be for fractions settles the question for all.
    if so_far.has(Note::CannotGroup) {
        return doubts;
    }
    let reads_points = syntax.fractions && syntax.numbers == NumberStyle::Plain;
    if !reads_points || weight.unit.is_some() || weight.notes.has(Note::HasUnit) {
        return doubts | Note::CannotGroup;
    }
    doubts | doubts_of_points(cell, separator, weight.notes)
}

/// `1.234` is in doubt if no weight shows that points are for fractions, and something suggests that
/// they are for thousands: bare numbers under 1000, or the semicolons of a locale with decimal commas.
fn doubts_of_points(cell: &[u8], separator: &[u8], other_doubts: NoteSet) -> NoteSet {
    let start = cell.iter().position(u8::is_ascii_digit).unwrap_or(0);
    let end = cell
        .iter()
        .rposition(u8::is_ascii_digit)
        .map_or(start, |last| last + 1);
    let number = &cell[start..end];
    match number.iter().position(|byte| !byte.is_ascii_digit()) {
        None if number.len() < 4 => Note::MayGroup.into(),
        Some(point @ 1..=3)
            if number[point] == b'.' && number[0] != b'0' && number.len() == point + 4 =>
        {
            Note::MayGroup.when(separator == b";") | Note::PointGroups
        }
        // These have notes of their own.
        _ if other_doubts.has_any(&[Note::GroupTail, Note::AfterSeparator]) => NoteSet::default(),
        _ if other_doubts.has_any(READ_AS_AMOUNT) && !other_doubts.has(Note::HasDecimalPoint) => {
            NoteSet::default()
        }

        _ => Note::CannotGroup.into(),
    }
}
