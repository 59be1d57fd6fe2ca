//! `--every`, `--by-file`, `--all`, `--where`, `--distinct`, weights and keys, in any combination.

use std::collections::{BTreeMap, BTreeSet};

use super::generate::pick;
use super::{counts, for_seeds};

#[test]
fn the_parts_of_a_key_come_in_order_and_every_line_is_in_its_own_file() {
    for_seeds(400, |rng| {
        let [by_time, by_file, by_level, only_slow] = [(); 4].map(|()| rng.bool());
        let is_all = !by_level && (rng.bool() || !(by_time || by_file));
        let measure = pick(
            rng,
            &[
                "--quiet",
                "--distinct=ms",
                "--distinct=level,ms",
                "--distinct=2-",
                "-iWms",
            ],
        );

        let mut logs = vec![String::new(); rng.usize(1..5)];
        let mut values = BTreeMap::<String, Vec<(&str, u64)>>::new();
        for _ in 0..rng.usize(..120) {
            let file = rng.usize(..logs.len());
            let hour = rng.u8(8..11);
            let level = ["info", "warn"][rng.usize(..2)];
            let ms = rng.u64(1..6);
            logs[file] += &format!("2026-05-03T{hour:02}:59:59Z level={level} ms={ms}\n");
            let parts = [
                by_time.then(|| format!("2026-05-03T{hour:02}:00")),
                by_file.then(|| file.to_string()),
                by_level.then(|| level.into()),
                (is_all && !by_time && !by_file).then(|| "[all]".into()),
            ];
            if !only_slow || ms >= 3 {
                let key = Vec::from_iter(parts.into_iter().flatten()).join(" ");
                values.entry(key).or_default().push((level, ms));
            }
        }
        let weight = |values: &Vec<(&str, u64)>| match (measure, values.iter().map(|value| value.1))
        {
            ("--distinct=ms", times) => BTreeSet::from_iter(times).len() as u64,
            ("--distinct=level,ms" | "--distinct=2-", _) => {
                BTreeSet::from_iter(values).len() as u64
            }
            ("-iWms", times) => times.sum(),
            _ => values.len() as u64,
        };
        let rows = values.iter();
        let expected: String = rows
            .map(|(key, values)| format!("{key} {}\n", weight(values)))
            .collect();

        let mut args = vec!["--format=folded", "--sort=key", measure];
        args.extend(by_time.then_some("--every=1h"));
        args.extend(by_file.then_some("--by-file"));
        args.extend(by_level.then_some("-klevel"));
        args.extend(is_all.then_some("--all"));
        args.extend(only_slow.then_some("--where=ms>=3"));
        let outcome = counts(&args, &logs, rng);
        assert_eq!(
            String::from_utf8_lossy(&outcome.out),
            expected,
            "{args:?} on {logs:?}"
        );
    });
}

#[test]
fn a_hex_field_weighs_the_number_that_was_printed_in_it() {
    for_seeds(200, |rng| {
        let (flags, gap) = pick(rng, &[("-f", " "), ("-d;", ";"), ("-i", "\t")]);
        let mut log = String::new();
        let mut sums = BTreeMap::<&str, u128>::new();
        for _ in 0..rng.usize(..80) {
            let key = pick(rng, &["B", "T", "ms"]);
            let size = rng.u64(..) >> rng.u8(..64);
            let written = match rng.u8(..4) {
                0 => format!("{size:x}"),
                1 => format!("{size:X}"),
                2 => format!("{size:#x}"),
                _ => format!("{size:016x}"),
            };
            log += &format!("x{gap}{written}{gap}{key}\n");
            *sums.entry(key).or_default() += u128::from(size);
        }
        let args = [
            "--numbers=hex",
            "-W2",
            "-k3",
            "--format=folded",
            "--sort=key",
            flags,
        ];
        let outcome = counts(&args, &[&log], rng);
        let rows = sums.iter().map(|(key, sum)| format!("{key} {sum}\n"));
        assert_eq!(
            String::from_utf8_lossy(&outcome.out),
            String::from_iter(rows),
            "{log}"
        );
        assert_eq!(outcome.notes, [""; 0], "{log}");
    });
}
