//! `--hist log2` and `--hist WIDTH`: bins whose edges are known before any number is read.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::{append_number, bin_weight, split_number};
use crate::decimal::{Decimal, SCALE};
use crate::failure::Failure;
use crate::line::WeighedKeys;
use crate::tally::{KeyList, Measure, Tally};
use crate::text::scan::PaddedText;

const MOST_BINS: i128 = 10_000;
/// The index of `[1, 2)`. The least weight, 10^-18, is in the bin of 2^-60, whose index is 1.
const LOG2_OF_ONE: i128 = 61;

pub struct Bin {
    /// Exact decimals. Small powers of two have more places than a [`Decimal`].
    pub lo: String,
    pub hi: String,
    pub label: String,
    pub weight: Decimal,
    /// The bin's width where bars show density, and otherwise 1.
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

#[derive(Clone, Copy, Debug)]
pub enum BinScale {
    Log2,
    /// In steps, and more than 0.
    Width(i128),
}

/// Tallies each line under the index of its bin.
#[derive(Clone)]
pub struct Binning {
    scale: BinScale,
    sums: bool,
    /// The first and last index that must print: those of `--range`, or those seen so far.
    span: Option<(i128, i128)>,
    entries: KeyList<Decimal>,
}

impl Binning {
    pub fn new(
        scale: BinScale,
        sums: bool,
        range: Option<&RangeInclusive<Decimal>>,
    ) -> Result<Self, Failure> {
        let range = range.filter(|_| matches!(scale, BinScale::Width(_)));
        let span = range.map(|range| (scale.index(*range.start()), scale.index(*range.end())));
        check(span)?;
        Ok(Self {
            scale,
            sums,
            span,
            entries: KeyList::default(),
        })
    }

    /// The bins of a tally that this made, empty ones between them included.
    pub fn bins(&self, tally: &mut Tally<'_, Decimal>) -> Result<Vec<Bin>, Failure> {
        let full: BTreeMap<i128, Decimal> = tally
            .take_entries()
            .map(|(key, weight)| (split_number(key).1, weight))
            .collect();
        let span = full
            .keys()
            .fold(self.span, |span, &index| widen(span, index));
        check(span)?;
        // Endlessly many log2 bins lie near 0. They print from the least full one, or from 1.
        let least = full
            .keys()
            .map(|index| index.abs())
            .filter(|&size| size > 0)
            .min();
        let skipped = match self.scale {
            BinScale::Log2 => 1..least.unwrap_or(0).min(LOG2_OF_ONE),
            BinScale::Width(_) => 0..0,
        };
        let indexes = span.into_iter().flat_map(|(first, last)| first..=last);
        let bin = |index: i128| {
            self.scale
                .bin(index, full.get(&index).copied().unwrap_or_default())
        };
        Ok(indexes
            .filter(|index| !skipped.contains(&index.abs()))
            .map(bin)
            .collect())
    }
}

impl Measure for Binning {
    type Value = Decimal;

    fn entries<'a>(
        &'a mut self,
        lines: &'a WeighedKeys,
    ) -> impl ExactSizeIterator<Item = (PaddedText<'a>, Decimal)> {
        self.entries.clear();
        for (_, line) in lines.iter() {
            // The histogram will be refused, so more bins would only use up memory.
            if is_too_wide(self.span) {
                break;
            }
            let index = self.scale.index(line.weight);
            self.span = widen(self.span, index);
            append_number(index, &mut self.entries.text);
            self.entries
                .finish_key(bin_weight(line.weight, line.times, self.sums));
        }
        self.entries.iter()
    }
}

#[inline]
fn widen(span: Option<(i128, i128)>, index: i128) -> Option<(i128, i128)> {
    Some(span.map_or((index, index), |(first, last)| {
        (first.min(index), last.max(index))
    }))
}

#[inline]
fn is_too_wide(span: Option<(i128, i128)>) -> bool {
    span.is_some_and(|(first, last)| last - first >= MOST_BINS)
}

fn check(span: Option<(i128, i128)>) -> Result<(), Failure> {
    if is_too_wide(span) {
        let help = "narrow --range LO..HI, widen the bins, or use --hist log2";
        return Err(Failure(format!(
            "the histogram would have more than 10,000 bins; {help}"
        )));
    }
    Ok(())
}

impl BinScale {
    #[inline]
    fn index(self, value: Decimal) -> i128 {
        if let Self::Width(width) = self {
            return value.steps().div_euclid(width);
        }
        let exponent = match value.parts() {
            (0, 0) => return 0,
            (0, fraction) => {
                let doublings = SCALE.ilog2() - fraction.ilog2();
                -i128::from(doublings + u32::from(fraction << doublings < SCALE))
            }
            (whole, _) => whole.ilog2().into(),
        };
        (LOG2_OF_ONE + exponent) * if value.is_negative() { -1 } else { 1 }
    }

    fn bin(self, index: i128, weight: Decimal) -> Bin {
        if let Self::Width(width) = self {
            let edge = |index: i128| Decimal::from_steps(index * width).to_string();
            return Bin::new(['[', ')'], edge(index), edge(index + 1), weight);
        }
        let [near, far] =
            [0, 1].map(|step| power_of_two((index.abs() - LOG2_OF_ONE + step) as i32));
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

/// Exact, since an `f64` holds it exactly and 2^-n has n decimals.
fn power_of_two(exponent: i32) -> String {
    let size = (1u128 << exponent.abs()) as f64;
    format!(
        "{:.*}",
        (-exponent).max(0) as usize,
        if exponent < 0 { 1.0 / size } else { size }
    )
}
