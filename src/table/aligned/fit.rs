//! Says how well one cell stands under the name of one column.
//!
//! Each oddity has a cost, and the likeliest reading of a row is the one that costs least. A cost of
//! 1 is for what tables often do, and 4 or more for what they should not do at all.

use super::layout::{Alignment, Column};
use crate::text::scan::Span;

/// Another reading is as good as the best if it costs no more than this much more.
pub const CLOSE_COST: u32 = 1;

/// A row that costs this much at best was probably not laid out as the others were.
pub const MISFIT_COST: u32 = 7;

/// How a cell stands to the name of its column.
#[derive(Clone, Copy, PartialEq)]
pub enum Fit {
    Empty,
    /// It shares the left edge of the name, once any earlier push is allowed for.
    Left,
    Right,
    Both,
    /// It is further right than it should be, and a wide value explains that.
    Pushed,
    /// It shares no edge with the name, but is under it or in the room that belongs to it.
    Near,
    /// Nothing explains where it is.
    Astray,
}

/// What the cells so far mean for the next one.
#[derive(Clone, Copy)]
pub struct Progress {
    /// Where the last filled cell ends.
    pub end: isize,
    /// How far that is beyond the end of its name.
    overhang: isize,
    /// How far the row has been pushed to the right. The two differ if the last cell could be
    /// aligned at either edge.
    shifts: [isize; 2],
    /// Whether the last filled cell ran into a column that is empty.
    pub has_covered: bool,
}

impl Progress {
    pub const START: Self = Self {
        end: isize::MIN / 2,
        overhang: 0,
        shifts: [0; 2],
        has_covered: false,
    };

    #[inline]
    pub fn shift(&self) -> isize {
        self.shifts[0].min(self.shifts[1])
    }
}

/// The verdict on one cell.
#[derive(Clone, Copy)]
pub struct Placement {
    pub fit: Fit,
    pub cost: u32,
    pub progress: Progress,
}

/// Judges `cell` as that of the first of `columns`. `gap` is the least space between two columns.
#[inline]
pub fn place(columns: &[Column], cell: Span, before: &Progress, gap: isize) -> Placement {
    let column = &columns[0];
    let alignment = column.habits.alignment;
    let [start, end] = cell.map(|edge| edge as isize);
    let left = start - column.start;
    let right = end - column.end;
    let verdict = |fit: Fit, cost: u32, shifts: [isize; 2]| Placement {
        fit,
        cost,
        progress: Progress {
            end,
            overhang: right,
            shifts,
            has_covered: false,
        },
    };

    let may_be_left = alignment != Alignment::Right;
    let may_be_right = alignment != Alignment::Left;
    for shift in [0, before.shifts[0], before.shifts[1]] {
        let fit = match (may_be_left && left == shift, may_be_right && right == shift) {
            (false, false) => continue,
            _ if left == right => Fit::Both,
            (true, _) => Fit::Left,
            _ => Fit::Right,
        };
        return verdict(fit, 0, [shift; 2]);
    }

    let distance_at =
        |shift: isize| (column.start + shift + 1 - end).max(start + 1 - column.end - shift);
    let shift = if distance_at(before.shift()) < distance_at(0).max(0) {
        before.shift()
    } else {
        0
    };
    let distance = distance_at(shift).max(0);
    if alignment == Alignment::Loose && distance == 0 {
        return verdict(Fit::Near, 0, [shift; 2]);
    }

    let pushed_left = (may_be_left && left > 0).then_some(left);
    let pushed_right = (may_be_right && right > 0).then_some(right);
    if let Some(one) = pushed_left.or(pushed_right) {
        let shifts = [one, pushed_right.unwrap_or(one)];
        let follows_closely = start - before.end <= gap;
        let is_too_wide = pushed_right.is_some() && left <= before.shift() && left < right;
        if follows_closely || is_too_wide {
            return verdict(Fit::Pushed, 1, shifts);
        }
        // Padding, or an empty cell, may lie between a wide value and the cell that it pushed.
        let is_explained = |push: isize| push <= before.overhang;
        if pushed_right.is_some_and(is_explained)
            || (before.has_covered && pushed_left.is_some_and(is_explained))
        {
            return verdict(Fit::Pushed, 2, shifts);
        }
    }

    // All the room before a column that is aligned left belongs to this one.
    let is_indented = may_be_left
        && left > 0
        && columns
            .get(1)
            .is_none_or(|next| next.habits.alignment == Alignment::Left && end < next.start);
    let further = (distance / 2).min(8) as u32;
    match alignment {
        Alignment::Loose if is_indented || distance <= 2 => verdict(Fit::Near, 1, [shift; 2]),
        Alignment::Unknown if distance == 0 => verdict(Fit::Near, 2, [shift; 2]),
        _ if is_indented || distance == 0 => verdict(Fit::Near, 3, [shift; 2]),
        _ => verdict(Fit::Astray, 4 + further, [shift; 2]),
    }
}

/// Whether a word starts as a number does, or is a mark for a missing one, such as `-`.
#[inline]
pub fn may_be_number(first_byte: u8) -> bool {
    matches!(first_byte, b'0'..=b'9' | b'-' | b'+' | b'.' | b'?')
}
