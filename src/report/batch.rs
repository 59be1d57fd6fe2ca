//! Hands out the rows of a report in batches, so that several threads can draw them.
//!
//! The rows may come from a list, a tree or a temporary file, and may have any type of amount. A
//! batch hides all that, so that the formats need not be generic.

use std::marker::PhantomData;

use super::rank::{Amount, Entry};
use super::row::{Percentages, Row};
use crate::number::decimal::Decimal;
use crate::sys::cpu::prefetch_later_key;

/// All the rows of a report but its final remainder, in order. They can be read more than once.
pub trait Rows: Sync {
    fn len(&self) -> usize;
    /// Splits the rows into batches of at most `most_rows`.
    fn batches(&self, most_rows: usize) -> Batches<'_>;
}

pub type Batches<'a> = Box<dyn Iterator<Item = Batch<'a>> + Send + 'a>;

/// Consecutive rows that one thread draws together. A call takes a pass through them.
pub type Batch<'a> = Box<dyn Fn(&mut Pass<'_>) + 'a>;

/// Makes the rows of any report. `split` gives lists of at most the number of rows that it is told,
/// and `pass_through` gives the rows of one list to a pass.
pub fn rows_from<List, Lists: Iterator<Item = List> + Send>(
    len: usize,
    split: impl Fn(usize) -> Lists + Sync,
    pass_through: impl Fn(&List, &mut Pass<'_>) + Sync,
) -> impl Rows {
    Source {
        len,
        split,
        pass_through,
        list_types: PhantomData,
    }
}

struct Source<Split, PassThrough, List, Lists> {
    len: usize,
    split: Split,
    pass_through: PassThrough,
    /// This shows that the lists live as long as their source.
    list_types: PhantomData<fn() -> (List, Lists)>,
}

impl<Split, PassThrough, List, Lists> Rows for Source<Split, PassThrough, List, Lists>
where
    Split: Fn(usize) -> Lists + Sync,
    PassThrough: Fn(&List, &mut Pass<'_>) + Sync,
    Lists: Iterator<Item = List> + Send,
{
    fn len(&self) -> usize {
        self.len
    }

    fn batches(&self, most_rows: usize) -> Batches<'_> {
        let batch =
            move |list| -> Batch<'_> { Box::new(move |pass| (self.pass_through)(&list, pass)) };
        Box::new((self.split)(most_rows).map(batch))
    }
}

pub fn rows_of_entries(entries: &[Entry<'_, impl Amount>]) -> impl Rows {
    let split = |most_rows| entries.chunks(most_rows);
    rows_from(entries.len(), split, |entries, pass| {
        for (place, entry) in entries.iter().enumerate() {
            let row = pass.next_row(entry.key, &entry.amount);
            pass.show(|_, _| {
                prefetch_later_key(entries, place, |entry| entry.key);
                row
            });
        }
    })
}

/// Collects the items into lists of at most `most`, each only when it is asked for.
pub fn in_lists<T>(
    mut items: impl Iterator<Item = T>,
    most: usize,
) -> impl Iterator<Item = Vec<T>> {
    let lists = std::iter::repeat_with(move || Vec::from_iter(items.by_ref().take(most)));
    lists.take_while(|list| !list.is_empty())
}

/// What a row needs to know about all the rows before it.
#[derive(Clone, Copy)]
pub struct Position {
    pub index: usize,
    pub percentages: Percentages,
}

impl Position {
    /// The position of the first row, in a report whose weights add up to `total`.
    pub fn first(total: Decimal) -> Self {
        Self {
            index: 0,
            percentages: Percentages::of(total),
        }
    }

    /// Moves past a batch that starts here. With no `visit`, its rows only add to the running sum.
    pub fn go_through(&mut self, batch: &Batch<'_>, visit: Option<Visit<'_>>) {
        let mut pass = Pass { at: *self, visit };
        batch(&mut pass);
        *self = pass.at;
    }
}

type Visit<'v> = &'v mut dyn FnMut(&Row<'_>);

/// One walk through the rows of a batch.
pub struct Pass<'v> {
    pub at: Position,
    visit: Option<Visit<'v>>,
}

impl Pass<'_> {
    /// Adds a key to the running sum, and returns its row, which must then be shown.
    #[inline(always)]
    pub fn next_row<'r>(&mut self, key: &'r [u8], amount: &'r impl Amount) -> Row<'r> {
        Row::new(self.at.index, key, amount, &mut self.at.percentages)
    }

    /// Moves on by one row. `make` is called only if the row is wanted, with its index and a copy of
    /// the running sum.
    #[inline(always)]
    pub fn show<'r>(&mut self, make: impl FnOnce(usize, Percentages) -> Row<'r>) {
        if let Some(visit) = &mut self.visit {
            visit(&make(self.at.index, self.at.percentages));
        }
        self.at.index += 1;
    }
}
