//! What a key can amount to: a count, a sum, a change, statistics or a bin.

use crate::base::decimal::Decimal;
use crate::distribution::{Bin, Stats};

/// What can be ranked.
pub trait Amount: Copy + Send + Sync {
    fn weight(&self) -> Decimal;

    /// Orders as the absolute weight does.
    fn size(&self) -> impl Ord {
        self.weight().abs()
    }

    fn detail(&self) -> Detail<'_> {
        Detail::None
    }
}

/// What a row has besides its weight.
#[derive(Clone, Copy)]
pub enum Detail<'a> {
    None,
    /// The weight is a change from this.
    Before(Decimal),
    Stats(&'a Stats),
    Bin(&'a Bin),
}

impl Detail<'_> {
    #[inline]
    pub fn before(self) -> Decimal {
        if let Self::Before(before) = self {
            before
        } else {
            Decimal::ZERO
        }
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

impl Amount for &Stats {
    fn weight(&self) -> Decimal {
        self.sum
    }

    fn detail(&self) -> Detail<'_> {
        Detail::Stats(self)
    }
}

impl Amount for &Bin {
    fn weight(&self) -> Decimal {
        self.weight
    }

    fn detail(&self) -> Detail<'_> {
        Detail::Bin(self)
    }
}
