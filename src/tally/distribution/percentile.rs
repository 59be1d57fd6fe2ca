//! A percentile that `--stats` shows, and where its value stands among the others.

use crate::number::decimal::Decimal;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Percentile {
    pub percent: Decimal,
    /// The name of its column, such as `p99.9`.
    pub name: &'static str,
}

impl Percentile {
    pub const MEDIAN: Self = Self {
        percent: Decimal::new(50, 0),
        name: "p50",
    };

    /// Those that are shown unless the user chooses others.
    pub const USUAL: &[Self] = &[
        Self::MEDIAN,
        Self {
            percent: Decimal::new(99, 0),
            name: "p99",
        },
    ];

    /// Returns `None` unless the percent is above 0, and at most 100.
    pub fn new(percent: Decimal) -> Option<Self> {
        (Decimal::ZERO < percent && percent <= 100.into()).then(|| Self {
            percent,
            name: format!("p{percent}").leak(),
        })
    }

    /// It goes by nearest rank: of n values, it is the one at position ⌈p·n⌉, counted from 1.
    pub fn position(self, lines: u64) -> u64 {
        let (whole, fraction) = self.percent.times(lines).parts();
        (whole + u128::from(fraction > 0)).div_ceil(100) as u64
    }
}
