//! Describes what the weights of a whole tally mean, for reports and saved tallies.

use super::unit::Unit;

/// How lines are weighed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WeightKind {
    /// Every line weighs 1.
    Lines,
    /// A line weighs its last integer, as with `-i`.
    Integral,
    /// A line weighs its last number, fraction included, as with `-f`.
    Fractional,
}

impl WeightKind {
    pub const ALL: [Self; 3] = [Self::Lines, Self::Integral, Self::Fractional];

    pub fn name(self) -> &'static str {
        match self {
            Self::Lines => "lines",
            Self::Integral => "integral",
            Self::Fractional => "fractional",
        }
    }
}

/// What the weights of a tally mean. Only tallies that agree on this can be added up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Weighting {
    pub weights: WeightKind,
    /// Whether `-e` replaced the weights in the keys.
    pub erased: bool,
    pub unit: Option<Unit>,
}
