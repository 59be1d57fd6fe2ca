//! Hands out the rows of a report in batches, so that several threads can draw them.
//!
//! The rows may come from a list, a tree or a temporary file, and may have any type of amount.
//! These traits hide all that, so that the formats need not be generic.

use super::rank::{Amount, Entry};
use super::row::{Percentages, Row};
use crate::sys::cpu::prefetch_later_key;

/// All the rows of a report but its final remainder, in order. They can be read more than once.
pub trait RowSource: Sync {
    fn len(&self) -> usize;
    /// Splits the rows into batches of at most `most_rows`.
    fn batches(&self, most_rows: usize) -> Batches<'_>;
}

pub type Batches<'a> = Box<dyn Iterator<Item = Box<dyn RowBatch + 'a>> + Send + 'a>;

/// Consecutive rows that one thread draws together.
pub trait RowBatch {
    /// Visits each row, and adds it to `percentages`, which must already hold all the earlier rows.
    fn for_each_row(&self, percentages: &mut Percentages, visit: &mut dyn FnMut(&Row<'_>));
    /// Adds the rows to `percentages` without building them.
    fn add_to(&self, percentages: &mut Percentages);
}

impl<A: Amount> RowSource for Vec<Entry<'_, A>> {
    fn len(&self) -> usize {
        self.as_slice().len()
    }

    fn batches(&self, most_rows: usize) -> Batches<'_> {
        Box::new(
            self.chunks(most_rows)
                .enumerate()
                .map(move |(number, entries)| {
                    let first_index = number * most_rows;
                    Box::new(EntryBatch {
                        first_index,
                        entries,
                    }) as _
                }),
        )
    }
}

struct EntryBatch<'a, A> {
    first_index: usize,
    entries: &'a [Entry<'a, A>],
}

impl<A: Amount> RowBatch for EntryBatch<'_, A> {
    fn for_each_row(&self, percentages: &mut Percentages, visit: &mut dyn FnMut(&Row<'_>)) {
        let Self {
            first_index,
            entries,
        } = *self;
        for (offset, entry) in entries.iter().enumerate() {
            prefetch_later_key(entries, offset, |entry| entry.key);
            visit(&Row::new(
                first_index + offset,
                entry.key,
                &entry.amount,
                percentages,
            ));
        }
    }

    fn add_to(&self, percentages: &mut Percentages) {
        for entry in self.entries {
            percentages.add(entry.amount.weight());
        }
    }
}
