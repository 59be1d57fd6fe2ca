//! Finds inputs whose last row is the total of the others, which would double the sum.

use std::collections::BTreeMap;

use crate::notes::{Note, Notes};
use crate::number::decimal::Decimal;

/// Without `--header`, a last line is a total only if one of its words starts with one of these.
const WORDS_FOR_TOTAL: [&[u8]; 3] = [b"total", b"sum", b"gesamt"];

/// The last of these lines that has any letter or digit, and whether it could be a total.
pub fn possible_total<'a>(
    mut lines_backwards: impl Iterator<Item = &'a [u8]>,
    has_header: bool,
) -> Option<(&'a [u8], bool)> {
    let row = lines_backwards.find(|line| line.iter().any(u8::is_ascii_alphanumeric))?;
    let means_total = |word: &[u8]| {
        let starts_with = |start: &&[u8]| {
            word.get(..start.len())
                .is_some_and(|w| w.eq_ignore_ascii_case(start))
        };
        WORDS_FOR_TOTAL.iter().any(starts_with)
    };
    Some((
        row,
        has_header
            || row
                .split(|byte| !byte.is_ascii_alphabetic())
                .any(means_total),
    ))
}

/// The last row of one chunk. The greatest of these is the last row of the input.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct LastRow {
    /// Where its chunk starts in the input.
    pub offset: u64,
    /// Its text and weight, if it could be a total.
    pub weighed: Option<(Vec<u8>, Decimal)>,
}

/// The weights of one input, or of the part of it that one thread saw.
#[derive(Clone, Default)]
struct InputSum {
    sum: Decimal,
    rows: u64,
    last: Option<LastRow>,
}

impl InputSum {
    fn merge(&mut self, other: &Self) {
        self.sum += other.sum;
        self.rows += other.rows;
        self.last = self.last.take().max(other.last.clone());
    }
}

/// The sum of each input, by the input's number. It is kept only for weights that `-W` picks.
#[derive(Clone, Default)]
pub struct Totals {
    current: Option<(usize, InputSum)>,
    earlier: BTreeMap<usize, InputSum>,
}

impl Totals {
    pub fn start_input(&mut self, input: usize) {
        if let Some((input, sum)) = self.current.replace((input, InputSum::default())) {
            self.earlier.entry(input).or_default().merge(&sum);
        }
    }

    pub fn is_watching(&self) -> bool {
        self.current.is_some()
    }

    pub fn add(&mut self, sum: Decimal, rows: u64) {
        if let Some((_, current)) = &mut self.current {
            current.sum += sum;
            current.rows += rows;
        }
    }

    pub fn set_last_row(&mut self, row: LastRow) {
        if let Some((_, current)) = &mut self.current {
            current.last = Some(row);
        }
    }

    pub fn merge(&mut self, other: &Self) {
        let current = other.current.iter().map(|(input, sum)| (input, sum));
        for (input, sum) in other.earlier.iter().chain(current) {
            self.earlier.entry(*input).or_default().merge(sum);
        }
    }

    /// Notes each total among the inputs that were merged into these, and forgets those inputs.
    pub fn note_totals(&mut self, notes: &mut Notes) {
        for input in std::mem::take(&mut self.earlier).into_values() {
            // Two equal rows are a coincidence, so a total needs at least two rows before it.
            if input.rows > 2
                && let Some((row, weight)) = input.last.and_then(|last| last.weighed)
                && weight != Decimal::ZERO
                && weight + weight == input.sum
            {
                notes.add(Note::Total, &row, 1);
            }
        }
    }
}
