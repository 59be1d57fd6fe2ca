//! Compares `--tree` and `--stats --diff` with plain recursion and sorted lists.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::generate::pick;
use super::{counts, for_seeds};

/// Builds the rows that a tree should have.
struct Model<'a> {
    separator: &'a str,
    joins: bool,
    tops: Vec<usize>,
    rows: Vec<Row>,
}

struct Row {
    depth: usize,
    key: String,
    weight: i64,
    children: usize,
    /// The sum of the weights up to the end of this row's branch.
    cumulative: i64,
}

/// The parts of each key, with its weight.
type Keys = Vec<(Vec<String>, i64)>;

impl Model<'_> {
    /// Finds the children of the row for the first `len` parts of these keys. Each has a label, a
    /// number of parts, and keys.
    fn children(&self, keys: &Keys, len: usize) -> Vec<(String, usize, Keys)> {
        let mut groups = BTreeMap::<Option<&String>, Keys>::new();
        keys.iter()
            .for_each(|key| groups.entry(key.0.get(len)).or_default().push(key.clone()));
        if groups.keys().eq([&None]) {
            return vec![];
        }
        let child = |(part, keys): (Option<&String>, Keys)| {
            let parts = &keys[0].0;
            let mut end = len + 1;
            while self.joins
                && keys
                    .iter()
                    .all(|key| key.0.len() > end && key.0[end] == parts[end])
            {
                end += 1;
            }
            match part {
                Some(_) => (parts[len..end].join(self.separator), end, keys.clone()),
                None => ("[self]".into(), len, keys.clone()),
            }
        };
        groups.into_iter().map(child).collect()
    }

    fn add_rows(&mut self, keys: &Keys, len: usize, depth: usize, mut passed: i64) {
        let weight = |keys: &Keys| keys.iter().map(|key| key.1).sum::<i64>();
        let mut children = self.children(keys, len);
        children.sort_by_key(|(label, _, keys)| (Reverse(weight(keys).abs()), label.clone()));
        for (_, end, keys) in children
            .iter()
            .take(self.tops[depth.min(self.tops.len() - 1)])
        {
            let key = keys[0].0[..*end].join(self.separator);
            let below = self.children(keys, *end).len();
            self.rows.push(Row {
                depth: depth + 1,
                key,
                weight: weight(keys),
                children: below,
                cumulative: passed + weight(keys),
            });
            self.add_rows(keys, *end, depth + 1, passed);
            passed += weight(keys);
        }
    }
}

#[test]
fn a_tree_is_its_keys_grouped_part_by_part() {
    for_seeds(400, |rng| {
        let separator = pick(rng, &["/", "::"]);
        let joins = rng.u8(..3) > 0;
        let mut sums = BTreeMap::<String, i64>::new();
        let mut log = String::new();
        for _ in 0..rng.usize(..60) {
            let key: String = (0..rng.usize(..8))
                .map(|_| pick(rng, &["a", "b", ".", ":", separator, separator]))
                .collect();
            let weight = rng.i64(-3..9);
            log += &format!("{weight}{separator}{key}\n");
            *sums.entry(key).or_default() += weight;
        }
        let parts = |key: &String| {
            let lead = if joins && key.starts_with(separator) {
                separator
            } else {
                ""
            };
            let mut parts: Vec<String> = key[lead.len()..]
                .split(separator)
                .map(String::from)
                .collect();
            parts[0].insert_str(0, lead);
            parts
        };
        let keys: Keys = sums
            .iter()
            .map(|(key, weight)| (parts(key), *weight))
            .collect();
        let tops: Vec<usize> = (0..rng.usize(1..4))
            .map(|_| pick(rng, &[0, 1, 2, 99, 99]))
            .collect();
        let top = tops
            .iter()
            .map(usize::to_string)
            .collect::<Vec<_>>()
            .join(",");
        let mut model = Model {
            separator,
            joins,
            tops,
            rows: vec![],
        };
        model.add_rows(&keys, 0, 0, 0);

        let tree = if joins {
            format!("--tree={separator}")
        } else {
            "--tree".into()
        };
        let args = [
            "-i",
            "-W1",
            "-k2-",
            "-d",
            separator,
            &tree,
            "-n",
            &top,
            "--format=json",
        ];
        let report: Value = serde_json::from_slice(&counts(&args, &[&log], rng).out).unwrap();
        let rows = report["rows"].as_array().unwrap();
        let total = sums.values().sum::<i64>() as f64;
        let shown = rows
            .iter()
            .map(|row| json!([row["depth"], row["key"], row["weight"], row["distinct"]]));
        let expected = model
            .rows
            .iter()
            .map(|row| json!([row.depth, row.key, row.weight, row.children]));
        assert_eq!(
            shown.collect::<Vec<_>>(),
            expected.collect::<Vec<_>>(),
            "{args:?} on {log}"
        );
        for (row, expected) in rows.iter().zip(&model.rows).filter(|_| total != 0.0) {
            assert!(
                (row["cumulative"].as_f64().unwrap() * total / 100.0 - expected.cumulative as f64)
                    .abs()
                    < 1e-6
            );
        }
    });
}

#[test]
fn a_diff_of_statistics_pairs_those_of_each_side() {
    for_seeds(200, |rng| {
        let mut logs = [String::new(), String::new()];
        let mut values = BTreeMap::<u8, [Vec<i64>; 2]>::new();
        for _ in 0..rng.usize(..24) {
            // Every mean of these is an integer.
            let key = rng.u8(..6);
            let side = rng.usize(..2);
            let value = rng.i64(-2..9) * 27_720;
            if values.entry(key).or_default()[side].len() < 12 {
                values.entry(key).or_default()[side].push(value);
                logs[side] += &format!("{key} {value}\n");
            }
        }
        let summary = |values: &Vec<i64>| {
            let mut sorted = values.clone();
            let lines = values.len();
            let sum = values.iter().sum::<i64>();
            sorted.sort();
            (lines > 0).then(|| json!({
                "weight": sum, "lines": lines, "mean": sum / lines as i64, "min": sorted[0],
                "p50": sorted[lines.div_ceil(2) - 1], "p99": sorted[lines - 1], "max": sorted[lines - 1],
            }))
        };
        let row = |(key, sides): (&u8, &[Vec<i64>; 2])| json!({"key": key.to_string(), "before": summary(&sides[0]), "after": summary(&sides[1])});
        let mut rows = values.iter().map(row).collect::<Vec<_>>();
        let sort = pick(rng, &["", "weight", "lines", "mean", "p50", "max"]);
        rows.sort_by_key(|row| {
            let figure = |side: &str, name: &str| row[side][name].as_i64().unwrap_or(0);
            let change = |name: &str| figure("after", name) - figure("before", name);
            Reverse(i64::abs(match sort {
                "" if row["before"].is_null() || row["after"].is_null() => change("weight"),
                "" => change("mean") * figure("after", "lines"),
                _ => change(sort),
            }))
        });
        let args = ["--stats", "--diff", "-k1", "--format=json", "--sort", sort];
        let out = counts(&args[..if sort.is_empty() { 4 } else { 6 }], &logs, rng).out;
        assert_eq!(
            serde_json::from_slice::<Value>(&out).unwrap()["rows"],
            json!(rows),
            "{sort} on {logs:?}"
        );
    });
}
