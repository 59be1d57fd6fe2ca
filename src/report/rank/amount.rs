//! Defines what ranking needs to know about a key, whatever the kind of report.

use std::any::Any;

use crate::number::decimal::Decimal;

/// What a report knows about one key: a count, a sum, a change, statistics or a bin.
pub trait Amount: Copy + Send + Sync {
    fn weight(&self) -> Decimal;

    /// The value that rows are sorted by, largest first.
    fn sort_value(&self) -> impl Ord {
        self.weight().abs()
    }

    /// What the weight is measured against: the weight before a change, or all the lines of a rate.
    fn base(&self) -> Decimal {
        Decimal::ZERO
    }

    /// A key that is the same on both sides of a diff gets no row, but is part of the totals.
    fn is_unchanged(&self) -> bool {
        false
    }

    /// Anything else that the columns of this kind of report need. They downcast it, which keeps
    /// rows and formats free of type parameters.
    fn detail(&self) -> &dyn Any {
        &()
    }
}

impl Amount for u64 {
    fn weight(&self) -> Decimal {
        (*self).into()
    }

    fn sort_value(&self) -> impl Ord {
        *self
    }
}

impl Amount for Decimal {
    fn weight(&self) -> Decimal {
        *self
    }
}

/// A key and its amount, as they are sorted.
#[derive(Clone, Copy)]
pub struct Entry<'a, A> {
    pub key: &'a [u8],
    pub amount: A,
    /// A number that settles most comparisons, and so spares the cache miss of reading the key. It
    /// holds eight bytes of the key, its numeric value, its time or its position, depending on the
    /// order.
    pub hint: u64,
}
