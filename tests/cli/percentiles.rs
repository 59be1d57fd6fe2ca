//! `--percentiles`.

use crate::run::{check_output, counts, on_files};

/// Lines of the key with each value from 1 to `count`, times the factor.
fn values(key: &str, count: usize, factor: usize) -> String {
    (1..=count)
        .map(|value| format!("{key} {}\n", value * factor))
        .collect()
}

#[test]
fn the_chosen_columns_take_the_place_of_the_usual_ones_in_every_format() {
    let log = values("a", 1000, 1);
    let flags = |format| format!("-i -k 1 --percentiles 99.90,p95,0.1,95,100 --format {format}");
    check_output(&[
        (
            &flags("table"),
            &log,
            "500500 counts (weighted integral, erased)\n           \
            sum                 lines  mean min p0.1 p95 p99.9 p100  max\n\
            (  1)   500500 (100.0%,100.0%)  1000 500.5   1    1 950   999 1000 1000: a\n",
        ),
        (
            &flags("csv"),
            &log,
            "weight,percent,cumulative,lines,mean,min,p0.1,p95,p99.9,p100,max,key\n\
            500500,100.0,100.0,1000,500.5,1,1,950,999,1000,1000,a\n",
        ),
    ]);
    let markdown = counts(&flags("markdown"), &log).ok();
    assert!(markdown.contains("| min | p0.1 | p95 | p99.9 | p100 | max |"));
    let json = counts(&flags("json"), &log).ok();
    assert!(json.contains(r#""min":1,"p0.1":1,"p95":950,"p99.9":999,"p100":1000,"max":1000}"#));
}

#[test]
fn a_diff_shows_each_of_them_on_both_sides() {
    let logs = [values("a", 1000, 1), values("a", 1000, 2)];
    let diff = |format| {
        on_files(
            &format!("-i -k 1 --percentiles 50,99.9 --diff --format {format} a b"),
            &logs,
        )
        .ok()
    };
    let table = diff("table");
    assert!(
        table.contains(" p50 ") && table.ends_with("500 -> 1000    999 -> 1998: a\n"),
        "{table}"
    );
    assert!(diff("csv").contains("before_p50,after_p50,before_p99.9,after_p99.9,before_max"));
    assert!(diff("markdown").contains("| before p99.9 | after p99.9 |"));
    let json: serde_json::Value = serde_json::from_str(&diff("json")).unwrap();
    assert_eq!(json["rows"][0]["after"]["p99.9"], 1998);
}

#[test]
fn rows_can_be_sorted_by_any_percentile_that_is_shown() {
    let log = values("steady", 100, 0).replace(" 0", " 90") + &values("rising", 100, 1);
    let first_key = |flags: &str| {
        let table = counts(&format!("-k 1 {flags}"), &log).ok();
        table
            .lines()
            .nth(2)
            .unwrap()
            .rsplit(' ')
            .next()
            .unwrap()
            .to_owned()
    };
    assert_eq!(first_key("--percentiles 85,95 --sort p85"), "steady");
    assert_eq!(first_key("--percentiles 85,95 --sort p95.0"), "rising");
    for (flags, advice) in [
        ("", "--percentiles 95"),
        ("--stats", "--percentiles 50,95,99"),
        ("--percentiles 99.9", "--percentiles 95,99.9"),
    ] {
        counts(&format!("{flags} --sort p95"), &log).says(2, &[advice]);
        assert_eq!(first_key(&format!("{flags} {advice} --sort p95")), "rising");
    }
}

#[test]
fn a_list_that_makes_no_sense_is_a_usage_error() {
    for list in ["0", "100.1", "-5", "50,", "median"] {
        counts(&format!("--percentiles {list}"), "").says(2, &["above 0 and up to 100"]);
    }
    let list = |count: u8| Vec::from_iter((1..=count).map(|n| n.to_string())).join(",");
    counts(&format!("--percentiles {} --range 0..9", list(20)), "a 1\n").ok();
    counts(&format!("--percentiles {}", list(21)), "").says(2, &["at most 20"]);
    for flag in ["--hist 1", "--distinct 1", "--tree=/"] {
        counts(&format!("--percentiles 95 {flag}"), "").says(2, &[&flag[..6]]);
    }
}
