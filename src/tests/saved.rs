//! Tests that `--load` gives back what was saved, and that `--diff` subtracts one tally from another.

use fastrand::Rng;
use num_bigint::BigInt;

use super::model::{self, Options};
use super::{counts, for_seeds, generate, shown};

fn with(options: &Options, more: &[&str]) -> Vec<String> {
    options
        .args()
        .into_iter()
        .chain(more.iter().map(|&arg| arg.into()))
        .collect()
}

fn save(log: &[u8], options: &Options, rng: &mut Rng) -> Vec<u8> {
    counts(&with(options, &["--format=json"]), &[log], rng).out
}

#[test]
fn parts_saved_and_loaded_print_as_the_whole() {
    for_seeds(300, |rng| {
        let log = generate::log(rng);
        let options = generate::all_options(rng);
        // A first line keeps each part from looking like another kind of file.
        let mut parts = vec![b"first\n".to_vec(); rng.usize(1..5)];
        for line in log.split_inclusive(|&byte| byte == b'\n') {
            let part = rng.usize(..parts.len());
            parts[part].extend([line.strip_suffix(b"\n").unwrap_or(line), b"\n"].concat());
        }
        let mut saved: Vec<_> = parts.iter().map(|part| save(part, &options, rng)).collect();
        if rng.bool() {
            saved = vec![generate::saved_otherwise(&saved.concat(), rng)];
        }
        let format = generate::pick(rng, &["table", "json", "csv", "markdown", "uniq"]);
        let whole = counts(
            &with(&options, &["--format", format]),
            &[parts.concat()],
            rng,
        );
        let loaded = counts(&["--load", "--format", format], &saved, rng);
        assert_eq!((loaded.shown, loaded.errors), (whole.shown, vec![]));
    });
}

#[test]
fn a_damaged_document_is_refused_or_still_adds_up() {
    for_seeds(600, |rng| {
        let log = generate::log(rng);
        let options = generate::weighting(rng);
        let mut saved = save(&log, &options, rng);
        let at = rng.usize(1..saved.len() - 1);
        let is_cut = rng.u8(..4) == 0;
        if is_cut {
            saved.truncate(at);
        } else {
            let junk = generate::pick(
                rng,
                &[
                    "", "9", "-", "e99", ".5", "\"", "[", "}", ",", "null", "\\ud800",
                ],
            );
            saved.splice(at..(at + rng.usize(..3)).min(saved.len()), junk.bytes());
        }
        let loaded = counts(&["--load", "--format=json"], &[&saved], rng);
        assert_eq!(loaded.out.is_empty(), !loaded.errors.is_empty());
        if loaded.errors.is_empty() {
            let total = |json: &[u8]| {
                let total = regex::bytes::Regex::new(r#""total":([^,]*)"#)
                    .unwrap()
                    .captures(json)
                    .unwrap();
                shown(&total[1]).parse::<f64>().unwrap()
            };
            assert!(
                !is_cut && total(&loaded.out) == total(&saved),
                "{}",
                shown(&saved)
            );
        }
    });
}

#[test]
fn a_log_diffed_with_itself_is_empty() {
    for_seeds(100, |rng| {
        let log = generate::log(rng);
        let options = generate::all_options(rng);
        let diff = counts(
            &with(&options, &["--diff", "--format=csv"]),
            &[&log, &log],
            rng,
        );
        assert_eq!(diff.out, b"weight,before,after,key\n");
    });
}

#[test]
fn a_diff_is_the_difference_of_two_tallies() {
    for_seeds(150, |rng| {
        let shared = generate::log(rng);
        let options = generate::weighting(rng);
        let logs = [0, 1].map(|_| [shared.clone(), generate::log(rng)].concat());
        let mut sides = std::collections::BTreeMap::<Vec<u8>, [BigInt; 2]>::new();
        for (side, log) in logs.iter().enumerate() {
            for (key, weights) in model::count(std::slice::from_ref(log), &options).weights {
                let sum = weights
                    .into_iter()
                    .map(|weight| weight.unwrap_or(model::one()))
                    .sum();
                sides.entry(key).or_default()[side] = sum;
            }
        }
        let mut rows: Vec<_> = sides
            .values()
            .filter(|[a, b]| a != b)
            .map(|[a, b]| [b - a, a.clone(), b.clone()])
            .collect();
        rows.sort_by(|a, b| b[0].magnitude().cmp(a[0].magnitude()));
        let expected: Vec<_> = rows
            .iter()
            .map(|row| row.each_ref().map(model::exact))
            .collect();

        let diff = counts(&with(&options, &["--diff", "--format=csv"]), &logs, rng);
        let records = csv::Reader::from_reader(&diff.out[..])
            .into_byte_records()
            .map(Result::unwrap);
        assert_eq!(
            records
                .map(|row| [0, 1, 2].map(|i| shown(&row[i])))
                .collect::<Vec<_>>(),
            expected
        );
        let saved = logs.map(|log| save(&log, &options, rng));
        assert_eq!(
            counts(&["--load", "--diff", "--format=csv"], &saved, rng).shown,
            diff.shown
        );
    });
}

#[test]
fn saved_line_counts_answer_any_question_as_the_log_does() {
    for_seeds(200, |rng| {
        let log = generate::log(rng);
        let saved = save(&log, &Options::default(), rng);
        let mut args = generate::all_options(rng).args();
        args.extend(
            generate::pick(rng, &[None, Some("--stats"), Some("--diff")]).map(String::from),
        );
        let inputs = 1 + usize::from(args.contains(&"--diff".into()));
        let direct = counts(&args, &vec![&log; inputs], rng);
        args.push("--load".into());
        assert_eq!(
            counts(&args, &vec![&saved; inputs], rng).shown,
            direct.shown,
            "{args:?} on {}",
            shown(&log)
        );
    });
}
