//! Makes the histograms of `--hist log2` and `--hist WIDTH`, whose edges are known before any
//! number is read.
//!
//! Each bin has an integer index, and lines are tallied with that index as their key. For a fixed
//! width, bin n starts at n times the width. For log2, bin 0 holds only zero, positive indexes
//! count the powers of two, and negative indexes mirror them.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::failure::Failure;
use crate::number::decimal::{Decimal, SCALE};
use crate::pipeline::WeighedKeys;
use crate::sys::parallel::Threads;
use crate::tally::inlet::Inlet;
use crate::tally::{Measure, Tally};
use crate::text::key_list::KeyList;

/// A histogram with more bins is refused, since nobody could read it.
const MOST_BINS: i128 = 10_000;
/// The index of the log2 bin `[1, 2)`. It is chosen so that the least weight, 10^-18, which is in
/// the bin of 2^-60, gets index 1.
const INDEX_OF_ONE: i128 = 61;

/// One row of a histogram.
pub struct Bin {
    /// The edges are kept as exact text, because small powers of two have more places than a
    /// [`Decimal`].
    pub lo: String,
    pub hi: String,
    /// The interval as people read it, such as `[1, 2)`.
    pub label: String,
    pub weight: Decimal,
    /// The weight is divided by this to give the length of the bar. It is the bin's width where
    /// bars show density, and otherwise 1.
    pub bar_divisor: f64,
}

impl Bin {
    pub(super) fn new([open, close]: [char; 2], lo: String, hi: String, weight: Decimal) -> Self {
        Self {
            label: format!("{open}{lo}, {hi}{close}"),
            lo,
            hi,
            weight,
            bar_divisor: 1.0,
        }
    }
}

/// How the edges of the bins are spaced.
#[derive(Clone, Copy, Debug)]
pub enum BinScale {
    Log2,
    /// The width is positive, and in steps of 10^-18, as [`Decimal::steps`] gives it.
    Width(i128),
}

/// Tallies each line under the index of its bin.
#[derive(Clone)]
pub struct Binning {
    scale: BinScale,
    /// Whether a bin adds up its values. Otherwise it counts its lines.
    sums_values: bool,
    /// The bins that must be printed: those of `--range`, and those seen so far.
    span: Option<IndexSpan>,
    entries: KeyList<Decimal>,
}

/// The indexes from `first` to `last`, both included.
#[derive(Clone, Copy)]
struct IndexSpan {
    first: i128,
    last: i128,
}

impl Binning {
    pub fn new(
        scale: BinScale,
        sums_values: bool,
        range: Option<&RangeInclusive<Decimal>>,
    ) -> Result<Self, Failure> {
        let range = range.filter(|_| matches!(scale, BinScale::Width(_)));
        let span = range.map(|range| IndexSpan {
            first: scale.index(*range.start()),
            last: scale.index(*range.end()),
        });
        refuse_if_too_wide(span)?;
        Ok(Self {
            scale,
            sums_values,
            span,
            entries: KeyList::default(),
        })
    }

    /// Turns a tally that was made with this measure into bins, including the empty ones between
    /// the others.
    pub fn bins(&self, mut tally: Tally<'_, Decimal>) -> Result<Vec<Bin>, Failure> {
        let filled = tally.collect(Threads::ONE, |key, weight| (index_in(key), weight));
        let filled = BTreeMap::from_iter(filled);
        let span = filled
            .keys()
            .fold(self.span, |span, &index| widen(span, index));
        refuse_if_too_wide(span)?;
        // Endlessly many log2 bins lie near 0. Printing starts at the filled one that is nearest to
        // 0, or at `[1, 2)` if that is nearer.
        let nearest_to_zero = filled
            .keys()
            .map(|index| index.abs())
            .filter(|&size| size > 0)
            .min();
        let skipped = match self.scale {
            BinScale::Log2 => 1..nearest_to_zero.unwrap_or(0).min(INDEX_OF_ONE),
            BinScale::Width(_) => 0..0,
        };
        let indexes = span.into_iter().flat_map(|span| span.first..=span.last);
        let bin = |index: i128| {
            self.scale
                .bin(index, filled.get(&index).copied().unwrap_or_default())
        };
        Ok(indexes
            .filter(|index| !skipped.contains(&index.abs()))
            .map(bin)
            .collect())
    }
}

impl Measure for Binning {
    type Value = Decimal;

    fn add(
        &mut self,
        lines: &WeighedKeys<'_>,
        inlet: &mut Inlet<Decimal>,
        tally: &Tally<'_, Decimal>,
    ) {
        self.entries.clear();
        for (_, line) in lines.iter() {
            // The histogram will be refused, so more bins would only use up memory.
            if is_too_wide(self.span) {
                break;
            }
            let index = self.scale.index(line.weight);
            self.span = widen(self.span, index);
            self.entries.text.extend_from_slice(&index.to_le_bytes());
            self.entries
                .finish_key(bin_weight(line.weight, line.times, self.sums_values));
        }
        inlet.add(self.entries.iter(), tally);
    }
}

#[inline]
fn widen(span: Option<IndexSpan>, index: i128) -> Option<IndexSpan> {
    Some(IndexSpan {
        first: span.map_or(index, |span| span.first.min(index)),
        last: span.map_or(index, |span| span.last.max(index)),
    })
}

#[inline]
fn is_too_wide(span: Option<IndexSpan>) -> bool {
    span.is_some_and(|span| span.last - span.first >= MOST_BINS)
}

fn refuse_if_too_wide(span: Option<IndexSpan>) -> Result<(), Failure> {
    if is_too_wide(span) {
        let help = "Choose wider bins, or log2 bins, or a narrow --range such as 0..1000";
        return Err(Failure(format!(
            "the histogram would have more than 10,000 bins. {help}"
        )));
    }
    Ok(())
}

impl BinScale {
    /// The index of the bin that holds the value.
    #[inline]
    fn index(self, value: Decimal) -> i128 {
        if let Self::Width(width) = self {
            return value.steps().div_euclid(width);
        }
        let exponent = match value.parts() {
            (0, 0) => return 0,
            (0, fraction) => {
                // The exponent is minus the number of doublings that bring the fraction up to 1.
                let doublings = SCALE.ilog2() - fraction.ilog2();
                -i128::from(doublings + u32::from(fraction << doublings < SCALE))
            }
            (whole, _) => whole.ilog2().into(),
        };
        (INDEX_OF_ONE + exponent) * if value.is_negative() { -1 } else { 1 }
    }

    fn bin(self, index: i128, weight: Decimal) -> Bin {
        if let Self::Width(width) = self {
            let edge = |index: i128| Decimal::from_steps(index * width).to_string();
            return Bin::new(['[', ')'], edge(index), edge(index + 1), weight);
        }
        let exponent = (index.abs() - INDEX_OF_ONE) as i32;
        let near = power_of_two(exponent);
        let far = power_of_two(exponent + 1);
        match index {
            0 => Bin {
                label: "0".into(),
                ..Bin::new(['[', ']'], "0".into(), "0".into(), weight)
            },
            1.. => Bin::new(['[', ')'], near, far, weight),
            _ => Bin::new(['(', ']'], format!("-{far}"), format!("-{near}"), weight),
        }
    }
}

/// Writes 2^exponent exactly. An `f64` holds it without error, and 2^-n has n decimals.
fn power_of_two(exponent: i32) -> String {
    let size = (1u128 << exponent.abs()) as f64;
    format!(
        "{:.*}",
        (-exponent).max(0) as usize,
        if exponent < 0 { 1.0 / size } else { size }
    )
}

/// The index of the bin that a key of the tally stands for.
fn index_in(key: &[u8]) -> i128 {
    key.first_chunk()
        .map_or(0, |&bytes| i128::from_le_bytes(bytes))
}

/// What `lines` lines with this value add to their bin: their number, or their sum.
#[inline]
fn bin_weight(value: Decimal, lines: u64, sums: bool) -> Decimal {
    if sums {
        value.times(lines)
    } else {
        lines.into()
    }
}
