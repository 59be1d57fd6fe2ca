//! Checks that a rival did the same work, since a ratio means nothing otherwise.

use std::collections::BTreeMap;

use crate::measure::Bench;

/// How closely a rival's output must match ours.
#[derive(Clone, Copy)]
pub enum Agreement {
    /// The same output.
    Bytes,
    /// The same keys with the same weights, to within a rival's floating-point error.
    Rows,
    /// The same sum, lines, least value, percentiles and greatest value for each key. The rival
    /// prints them as one key, after the sum.
    Statistics,
    /// The same total, where the keys differ by design.
    Total,
    /// The rival does other work and is only a point of reference, so nothing is checked.
    Unrelated,
}

impl Agreement {
    pub fn check(self, bench: &Bench, ours: &str, theirs: &str) {
        let rows = || [ours, theirs].map(|command| rows(&bench.output(command)));
        let agrees = match self {
            Self::Bytes => bench.output(ours) == bench.output(theirs),
            Self::Rows => {
                let [ours, theirs] = rows();
                let is_close = |(a, b): (&f64, &f64)| (a - b).abs() < 0.11;
                !ours.is_empty()
                    && ours.keys().eq(theirs.keys())
                    && ours.values().zip(theirs.values()).all(is_close)
            }
            Self::Statistics => {
                let table = bench.output(&format!("{ours} --format csv"));
                let row = |line: &str| {
                    let cells: Vec<&str> = line.split(',').collect();
                    [0, 9, 3, 5, 6, 7, 8].map(|column| cells[column]).join(" ")
                };
                let ours: Vec<String> = table.lines().skip(1).map(row).collect();
                !ours.is_empty() && bench.output(theirs).lines().eq(&ours)
            }
            Self::Total => {
                let [ours, theirs] = rows().map(|rows| rows.values().sum::<f64>());
                ours > 0.0 && ours == theirs
            }
            Self::Unrelated => true,
        };
        assert!(agrees, "`{ours}` and `{theirs}` disagree");
    }
}

/// Returns the weight of each key, from our table or from lines that hold a weight, a blank and a
/// key.
fn rows(output: &str) -> BTreeMap<String, f64> {
    let is_table = output
        .lines()
        .next()
        .is_some_and(|line| line.split(' ').nth(1) == Some("counts"));
    let row = |line: &str| {
        let (weight, key) = if is_table {
            let (numbers, key) = line.split_once(": ")?;
            (numbers.split_once(')')?.1.split_whitespace().next()?, key)
        } else {
            line.trim_start().split_once([' ', '\t'])?
        };
        Some((key.to_owned(), weight.parse().ok()?))
    };
    let lines = output
        .lines()
        .filter(|line| !is_table || (line.starts_with('(') && !line.starts_with("(...)")));
    lines
        .map(|line| row(line).unwrap_or_else(|| panic!("not a row: {line}")))
        .collect()
}
