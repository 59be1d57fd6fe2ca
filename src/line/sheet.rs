//! Each input as a sheet: it has columns of its own, and may close with the total of its weights.

use std::collections::BTreeMap;

use super::{Observations, Rules};
use crate::decimal::Decimal;
use crate::input::Chunk;
use crate::notes::{Note, Notes};
use crate::text::scan::PaddedText;

/// Without `--header`, a last line is no total unless it says so.
const TOTALS: [&str; 3] = ["total", "sum", "gesamt"];

#[derive(Clone, Default)]
struct Sheet {
    sum: Decimal,
    rows: u64,
    last: Option<LastRow>,
}

/// Ordered by where its chunk starts.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct LastRow {
    offset: u64,
    /// Its text and weight, if it could be a total.
    weighed: Option<(Vec<u8>, Decimal)>,
}

impl Sheet {
    fn merge(&mut self, other: &Self) {
        (self.sum, self.rows) = (self.sum + other.sum, self.rows + other.rows);
        self.last = self.last.take().max(other.last.clone());
    }
}

/// The weights of each input, by its number.
#[derive(Clone, Default)]
pub struct Sheets {
    input: usize,
    current: Sheet,
    earlier: BTreeMap<usize, Sheet>,
}

impl Sheets {
    #[inline(always)]
    pub fn add(&mut self, weight: Decimal, times: u64) {
        self.current.sum += weight.times(times);
        self.current.rows += times;
    }

    fn turn_to(&mut self, input: usize) {
        let sheet = std::mem::take(&mut self.current);
        self.earlier
            .entry(std::mem::replace(&mut self.input, input))
            .or_default()
            .merge(&sheet);
    }

    pub fn merge(&mut self, other: &Self) {
        for (input, sheet) in other.earlier.iter().chain([(&other.input, &other.current)]) {
            self.earlier.entry(*input).or_default().merge(sheet);
        }
    }

    /// Notes each total, once all threads' sheets have been merged into these, and forgets them.
    pub fn close(&mut self, notes: &mut Notes) {
        for sheet in std::mem::take(&mut self.earlier)
            .into_values()
            .filter(|sheet| sheet.rows > 2)
        {
            if let Some((row, weight)) = sheet.last.and_then(|last| last.weighed) {
                notes.add(
                    Note::Total.when(weight != Decimal::ZERO && weight + weight == sheet.sum),
                    &row,
                    1,
                );
            }
        }
    }
}

impl Rules {
    /// Whether the lines of this chunk are to be read otherwise than those before them.
    pub fn is_new_input(&self, chunk: &Chunk, noticed: &Observations) -> bool {
        self.fields.is_some() && chunk.input != noticed.sheets.input
    }

    /// Must come before the lines of a chunk, and after all those of another input.
    pub fn start_chunk(&mut self, chunk: &Chunk, noticed: &mut Observations) {
        let is_new = self.is_new_input(chunk, noticed);
        let Some(fields) = &mut self.fields else {
            return;
        };
        if is_new {
            noticed.sheets.turn_to(chunk.input);
            chunk
                .columns
                .iter()
                .for_each(|columns| fields.use_columns(columns));
        }
        let Some(weigher) = self.weigher.as_mut().filter(|weigher| weigher.has_field) else {
            return;
        };
        weigher.syntax.spaces = fields.weight_separator().is_some();
        if let Some(row) = chunk
            .lines_backwards()
            .find(|line| line.iter().any(u8::is_ascii_alphanumeric))
        {
            let is_total = |word: &[u8]| {
                TOTALS.iter().any(|total| {
                    word.get(..total.len())
                        .is_some_and(|start| start.eq_ignore_ascii_case(total.as_bytes()))
                })
            };
            let may_be_total = chunk.columns.is_some()
                || row.split(|byte| !byte.is_ascii_alphabetic()).any(is_total);
            let weight = may_be_total.then(|| {
                self.apply(
                    PaddedText::bare(row),
                    1,
                    &mut Vec::new(),
                    &mut Observations::default(),
                )
            });
            noticed.sheets.current.last = Some(LastRow {
                offset: chunk.offset,
                weighed: weight.flatten().map(|weight| (row.into(), weight)),
            });
        }
    }
}
