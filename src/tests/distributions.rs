//! Compares `--stats` and `--hist` with sorted lists of the values.

use std::cell::Cell;

use fastrand::Rng;
use num_bigint::BigInt;

use super::model::{self, Options, exact};
use super::{counts, for_seeds, generate, shown};
use crate::notes::Note;

fn csv_rows(out: &[u8]) -> Vec<Vec<String>> {
    let records = csv::Reader::from_reader(out).into_byte_records();
    records
        .map(|record| record.unwrap().iter().map(shown).collect())
        .collect()
}

#[test]
fn statistics_are_exact() {
    let saw_no_number = Cell::new(false);
    for_seeds(300, |rng| {
        let weights = Some(generate::pick(rng, &["-i", "-f"]));
        let options = Options {
            weights,
            erase: true,
            stats: true,
            ..generate::all_options(rng)
        };
        let log = if rng.bool() {
            generate::log(rng)
        } else {
            numbers(rng, 400).1
        };
        let mut expected = Vec::new();
        let counted = model::count(std::slice::from_ref(&log), &options);
        for weights in counted.weights.into_values() {
            let mut values: Vec<BigInt> = weights.into_iter().flatten().collect();
            values.sort();
            let n = values.len();
            let sum = values.iter().sum::<BigInt>();
            if n > 0 {
                let ranked = [1, n.div_ceil(2), (n * 99).div_ceil(100), n]
                    .map(|rank| exact(&values[rank - 1]));
                let row = [
                    [exact(&sum), n.to_string(), exact(&(&sum / n))].as_slice(),
                    &ranked,
                ]
                .concat();
                expected.push((sum, row));
            }
        }
        expected.sort_by(|a, b| b.0.magnitude().cmp(a.0.magnitude()));
        let args = [options.args(), vec!["--format=csv".into()]].concat();
        let outcome = counts(&args, &[&log], rng);
        let wrong_note = counted.notes.mismatch(&outcome.notes_on_lines);
        assert_eq!(wrong_note, None, "{args:?} on {}", shown(&log));
        if counted.notes.certain().contains(&Note::NoNumber) {
            saw_no_number.set(true);
        }
        let rows = csv_rows(&outcome.out);
        let rows: Vec<_> = rows
            .iter()
            .map(|row| [&row[..1], &row[3..9]].concat())
            .collect();
        assert_eq!(
            rows,
            expected.into_iter().map(|(_, row)| row).collect::<Vec<_>>()
        );
    });
    assert!(saw_no_number.get());
}

/// Returns random numbers, in thousandths, and a log of them.
fn numbers(rng: &mut Rng, most: usize) -> (Vec<i64>, Vec<u8>) {
    let spread = generate::pick(rng, &[1, 10, 90]);
    let step = generate::pick(rng, &[1, 100, 125]);
    let lowest = if rng.bool() { -spread } else { 0 };
    let values: Vec<i64> = (0..rng.usize(1..most))
        .map(|_| rng.i64(lowest..=spread) * step)
        .collect();
    let log = values
        .iter()
        .map(|&value| format!("took {:.3}\n", value as f64 / 1000.0));
    (values.clone(), log.collect::<String>().into())
}

#[test]
fn bins_adjoin_and_hold_what_their_labels_say() {
    for_seeds(300, |rng| {
        let (values, log) = numbers(rng, 60);
        let bins = generate::pick(rng, &["log2", "blocks", "0.1", "0.25", "3"]);
        let sums = rng.bool();
        let args = [
            "--hist",
            bins,
            "--format=csv",
            if sums { "-f" } else { "-q" },
        ];
        let rows = csv_rows(&counts(&args, &[log], rng).out);
        let mut placed = 0;
        let mut previous = None;
        for row in rows {
            let [weight, lo, hi] = [0, 3, 4].map(|column| row[column].parse::<f64>().unwrap());
            let holds = |&&value: &&i64| {
                let value = value as f64 / 1000.0;
                let is_above = lo < value || (lo == value && !row[5].starts_with('('));
                is_above && (value < hi || (value == hi && !row[5].ends_with(')')))
            };
            let members: Vec<_> = values.iter().filter(holds).copied().collect();
            let expected = if sums {
                members.iter().sum::<i64>() as f64 / 1000.0
            } else {
                members.len() as f64
            };
            assert_eq!(weight, expected, "{row:?} of {values:?}");
            assert!(
                previous.is_none_or(|end| end == lo || (bins == "log2" && end * lo == 0.0)),
                "{row:?}"
            );
            placed += members.len();
            previous = Some(hi);
        }
        assert_eq!(placed, values.len());
    });
}

/// Lists that are long enough to be merged many times, of values with any number of decimals.
#[test]
fn percentiles_are_exact_however_the_values_repeat() {
    for_seeds(150, |rng| {
        let largest = generate::pick(rng, &[3, 40, 1 << 40, u64::MAX]);
        let most_places = generate::pick(rng, &[0, 2, 18]);
        let mut values = Vec::new();
        let mut log = String::new();
        for _ in 0..rng.usize(1..400) {
            let units = BigInt::from(rng.u64(..largest)) * generate::pick(rng, &[1, 1, -1, 0]);
            values.push(units * BigInt::from(10).pow(18 - rng.u32(..=most_places)));
            log += &format!(
                "a key that is not a short one {}\n",
                exact(&values[values.len() - 1])
            );
        }
        values.sort();
        let count = values.len();
        let sum = exact(&values.iter().sum());
        // These are in thousandths of a percent. Some fall exactly on a value, and some are the same.
        let mut chosen: Vec<usize> = (0..rng.usize(..6))
            .map(|_| {
                let step = generate::pick(rng, &[1, 100, 12_500]);
                step * rng.usize(1..=100_000 / step)
            })
            .collect();
        let list = chosen.iter().map(|units| format!("{units}e-3"));
        let flag = if chosen.is_empty() {
            chosen = vec![50_000, 99_000];
            "--stats".into()
        } else {
            format!("--percentiles={}", list.collect::<Vec<_>>().join(","))
        };
        chosen.sort();
        chosen.dedup();
        let ranks = chosen.iter().map(|units| (count * units).div_ceil(100_000));
        let ranks = [1].into_iter().chain(ranks).chain([count]);
        let ranked: Vec<_> = ranks.map(|rank| exact(&values[rank - 1])).collect();
        let row = &csv_rows(&counts(&[&flag, "--format=csv"], &[log], rng).out)[0];
        assert_eq!(
            (&row[0], &row[5..row.len() - 1]),
            (&sum, &ranked[..]),
            "{flag}"
        );
    });
}
