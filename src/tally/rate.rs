//! What the tally holds under `--rate`: how many lines each key has, and how many of those passed.

use std::ops::AddAssign;

use super::inlet::Inlet;
use super::measure::Measure;
use super::shared::Tally;
use super::spill::Stored;
use crate::number::decimal::Decimal;
use crate::pipeline::WeighedKeys;

#[derive(Clone, Copy, Default)]
pub struct Rate {
    pub passed: u64,
    pub lines: u64,
}

/// The pipeline has given the weight 0 to the lines that did not pass.
#[derive(Clone)]
pub struct PassedLines;

impl Measure for PassedLines {
    type Value = Rate;

    fn add(&mut self, lines: &WeighedKeys<'_>, inlet: &mut Inlet<Rate>, tally: &Tally<'_, Rate>) {
        let rates = lines.iter().map(|(key, line)| {
            let passed = u64::from(line.weight != Decimal::ZERO) * line.times;
            (
                key,
                Rate {
                    passed,
                    lines: line.times,
                },
            )
        });
        inlet.add(rates, tally);
    }
}

impl AddAssign for Rate {
    fn add_assign(&mut self, other: Self) {
        self.passed += other.passed;
        self.lines += other.lines;
    }
}

impl Stored for Rate {
    const MOST_BYTES: usize = 2 * u64::MOST_BYTES;

    fn put(&self, out: &mut Vec<u8>) {
        self.passed.put(out);
        self.lines.put(out);
    }

    fn take(bytes: &mut &[u8]) -> Self {
        Self {
            passed: u64::take(bytes),
            lines: u64::take(bytes),
        }
    }
}
