//! The settings and the cache that weighing needs. The ways to weigh have files of their own.

use super::ending_cache::EndingCache;
use super::grammar::{NumberStyle, NumberSyntax};
use super::unit::Unit;
use crate::tuning::{FastPath, Tuning};
use wide::u8x16;

/// Weighs lines. Each thread has its own copy, because it holds a cache.
#[derive(Clone)]
pub struct WeightExtractor {
    pub syntax: NumberSyntax,
    /// The unit that `--unit` converts every weight to.
    pub unit: Option<Unit>,
    /// Whether the weight comes from a field that the user picked.
    pub has_field: bool,
    /// Whether the result is a distribution, in which a line needs a number of its own.
    pub needs_number: bool,
    pub endings: EndingCache,
    /// The decimal point, as a loop compares it.
    pub(super) points: u8x16,
    /// Whether the fast path `PlainNumbers` is on. It reads only decimal numbers.
    pub reads_plain_numbers: bool,
}

impl WeightExtractor {
    pub fn new(
        syntax: NumberSyntax,
        unit: Option<Unit>,
        has_field: bool,
        needs_number: bool,
        tuning: &Tuning,
    ) -> Self {
        Self {
            syntax,
            unit,
            has_field,
            needs_number,
            endings: EndingCache::default(),
            points: u8x16::splat(syntax.point()),
            reads_plain_numbers: tuning.uses(FastPath::PlainNumbers)
                && syntax.numbers != NumberStyle::Hex,
        }
    }

    /// Whether a line that ends in `nan` or `inf` is left out. With only `-i` or `-f` it is still
    /// counted, because those flags must give the same table as the original `counts`.
    pub fn leaves_out_nan(&self) -> bool {
        self.needs_number || self.unit.is_some()
    }
}
