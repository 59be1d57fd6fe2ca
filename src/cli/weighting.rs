//! Works out what the weight flags come to, since several of them imply others.

use super::flags::Flags;
use crate::number::{NumberStyle, WeightKind, Weighting};

impl Flags {
    /// Whether `-i` or `-f` was given itself. A histogram then adds up numbers, and not lines.
    pub(super) fn asks_for_sums(&self) -> bool {
        self.weights.integral || self.weights.fractional
    }

    pub(super) fn is_distribution(&self) -> bool {
        self.distribution.has_stats() || self.distribution.hist.is_some()
    }

    /// The style of `--numbers` for the fields other than that of `-W`, which alone may be hex.
    pub(super) fn decimal_style(&self) -> Option<NumberStyle> {
        (self.weights.numbers).filter(|&style| style != NumberStyle::Hex)
    }

    /// Which kind of number is read from each line. It is `Lines` if none is.
    pub(super) fn kind_of_number(&self) -> WeightKind {
        let flags = &self.weights;
        let implies_fractions =
            flags.unit.is_some() || flags.field().is_some() || self.is_distribution();
        if flags.integral && flags.unit.is_none() {
            WeightKind::Integral
        } else if flags.fractional || implies_fractions {
            WeightKind::Fractional
        } else {
            WeightKind::Lines
        }
    }

    /// What the weights in the report mean.
    pub(super) fn weighting(&self) -> Weighting {
        let is_histogram = self.distribution.hist.is_some();
        let weights = if is_histogram && !self.asks_for_sums() {
            WeightKind::Lines
        } else {
            self.kind_of_number()
        };
        let asks_to_erase = self.weights.erase || self.distribution.has_stats();
        Weighting {
            weights,
            erased: asks_to_erase && weights != WeightKind::Lines && !is_histogram,
            unit: self.weights.unit,
        }
    }
}
