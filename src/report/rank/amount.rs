//! What can be ranked.

use std::any::Any;

use crate::decimal::Decimal;

/// What a key amounts to: a count, a sum, a change, statistics or a bin.
pub trait Amount: Copy + Send + Sync {
    fn weight(&self) -> Decimal;

    /// What rows go by, largest first.
    fn size(&self) -> impl Ord {
        self.weight().abs()
    }

    /// What the weight is a change from, if it is one.
    fn before(&self) -> Decimal {
        Decimal::ZERO
    }

    /// Whether it gets no row, although it is part of the totals.
    fn is_unchanged(&self) -> bool {
        false
    }

    /// What the columns of its kind of report draw on, besides the above.
    fn detail(&self) -> &dyn Any {
        &()
    }
}

impl Amount for u64 {
    fn weight(&self) -> Decimal {
        (*self).into()
    }

    fn size(&self) -> impl Ord {
        *self
    }
}

impl Amount for Decimal {
    fn weight(&self) -> Decimal {
        *self
    }
}

#[derive(Clone, Copy)]
pub struct Entry<'a, A> {
    pub key: &'a [u8],
    pub amount: A,
    /// Settles most comparisons without a cache miss on the key. Each order has its own use for it.
    pub hint: u64,
}
