use serde_json::{Value, json};

use crate::run::{check_output, check_rows, counts, rows};

fn json_of(flags: &str, input: &str) -> Value {
    serde_json::from_str(&counts(&format!("--format json {flags}"), input).ok()).unwrap()
}

fn edges(flags: &str, values: &str) -> Vec<f64> {
    let json = json_of(&format!("--hist blocks {flags}"), values);
    let rows = json["rows"].as_array().unwrap();
    let edges = rows
        .iter()
        .map(|row| &row["lo"])
        .chain(rows.last().map(|row| &row["hi"]));
    edges.map(|edge| edge.as_f64().unwrap()).collect()
}

#[test]
#[rustfmt::skip]
fn stats_add_columns() {
    let log = "a 1\na 2\na 3\na 14\nb 5\n";
    check_output(&[
        ("--stats -i -n 1", log, "\
25 counts (weighted integral, erased)
           sum                lines mean min p50 p99 max
(  1)       20 (80.0%, 80.0%)     4 5.00   1   2  14  14: a NNN
(...)        5 (20.0%,100.0%)                           : [1 more]
"),
        ("--stats --format csv --range 2..5", log, "\
weight,percent,cumulative,lines,mean,min,p50,p99,max,key
5,50.0,50.0,2,2.5,2,2,3,3,a NNN
5,50.0,100.0,1,5,5,5,5,5,b NNN
"),
        ("--stats", "", "0.0 counts (weighted fractional, erased)\n"),
    ]);
    let hundred: String = (1..=200).map(|n| format!("t {n}ms\n")).collect();
    let expected = json!({"key": "t NNN", "weight": 20.1, "percent": 100.0, "cumulative": 100.0,
        "lines": 200, "mean": 0.1005, "min": 0.001, "p50": 0.1, "p99": 0.198, "max": 0.2});
    assert_eq!(json_of("--stats --unit s -p 1", &hundred)["rows"][0], expected);
    let markdown = counts("--stats -i --format markdown", log).ok();
    assert!(markdown.contains("| 1 | 20 | 80.0% | 80.0% | 4 | 5.00 | 1 | 2 | 14 | 14 | `a NNN` |"));
}

#[test]
#[rustfmt::skip]
fn bins_go_in_order_of_value() {
    check_rows(&[
        ("--hist log2", "0\n0.5\n3\n2", "1 0; 1 [0.5, 1); 0 [1, 2); 2 [2, 4)"),
        ("--hist log2", "-2\n-1\n4", "1 (-4, -2]; 1 (-2, -1]; 0 0; 0 [1, 2); 0 [2, 4); 1 [4, 8)"),
        ("--hist log2 -i", "16\n31\n64", "47 [16, 32); 0 [32, 64); 64 [64, 128)"),
        ("--hist log2", "18446744073709551615", "1 [9223372036854775808, 18446744073709551616)"),
        ("--hist log2", "0.000001", "1 [0.00000095367431640625, 0.0000019073486328125)"),
        ("--hist 10", "-0.1\n0\n9.9\n20", "1 [-10, 0); 2 [0, 10); 0 [10, 20); 1 [20, 30)"),
        ("--hist 0.1", "0.3", "1 [0.3, 0.4)"),
        ("--hist 0.25 -f", "0.3\n0.4", "0.7 [0.25, 0.5)"),
        ("--hist 10 --range -5..20", "7\n20\n21\n1e15", "0 [-10, 0); 1 [0, 10); 0 [10, 20); 1 [20, 30)"),
        ("--hist 1 --unit s -W 2 -x b", "a 1500ms 9\nb 1s", "1 [1, 2)"),
        ("--hist 1 --sort weight -n 1", "1\n2\n2", "2 [2, 3)"),
        ("--hist 1 -r", "1\n2\n2", "2 [2, 3); 1 [1, 2)"),
        ("--hist blocks", "5\n5", "2 [5, 5]"),
        ("--hist blocks -i", "-1\n4", "3 [-1, 4]"),
        ("--hist blocks", "none", ""),
        ("--hist log2", "none", ""),
    ]);
    let json = json_of("--hist 10", "15\n");
    assert_eq!((&json["kind"], &json["rows"][0]["lo"], &json["rows"][0]["hi"]), (&json!("histogram"), &json!(10), &json!(20)));
}

#[test]
fn a_match_outside_the_range_shows_that_the_regex_is_no_mistake() {
    counts("--stats -o x --range 100..400", "x 5\ny 300\n").ok();
    counts("--stats -o z --range 100..400", "x 5\ny 300\n").says(0, &["-o matched no line"]);
}

#[test]
fn more_than_10000_bins_are_refused() {
    assert_eq!(rows("--hist 1", "0\n9999\n").split("; ").count(), 10_000);
    assert_eq!(
        counts("--hist 1", "0\n10000\n5\n").says(1, &["10,000", "--range"]),
        ""
    );
    counts("--hist 1e-18", "-1e19\n1e19\n").says(1, &["--range"]);
}

#[test]
fn blocks_have_astropys_edges() {
    let lines: Vec<_> = include_str!("../data/blocks.txt")
        .lines()
        .filter(|line| !line.starts_with('#'))
        .collect();
    assert_eq!(lines.len(), 7 * 4);
    for [shape, p0, expected, values] in lines.as_chunks().0 {
        let expected: Vec<f64> = expected
            .split(' ')
            .map(|edge| edge.parse().unwrap())
            .collect();
        assert_eq!(
            edges(&format!("--p0 {p0}"), &values.replace(' ', "\n")),
            expected,
            "{shape}"
        );
    }
}

#[test]
fn blocks_find_a_plateau_and_bars_show_its_density() {
    let times = |n: usize| if (11..=15).contains(&n) { 40 } else { 2 };
    let log: String = (1..=30)
        .map(|n| format!("{n}\n").repeat(times(n)))
        .collect();
    assert_eq!(
        rows("--hist blocks", &log),
        "20 [1, 10.5); 200 [10.5, 15.5); 30 [15.5, 30]"
    );
    // Densities of 2.1, 40 and 2.07 in 20 cells.
    let markdown = counts("--hist blocks -b --format markdown", &log).ok();
    assert_eq!(
        markdown
            .lines()
            .skip(4)
            .map(|row| row.matches('█').count())
            .collect::<Vec<_>>(),
        [1, 20, 1]
    );
}

#[test]
fn blocks_merge_more_than_10000_values_and_bear_a_far_outlier() {
    // Twenty stretches of 1000 values, by turns 1 and 10 apart.
    let mut value = 0;
    let log: String = (0..20_000)
        .map(|i| {
            value += 1 + i / 1000 % 2 * 9;
            format!("{value}\n")
        })
        .collect();
    assert_eq!(edges("", &log).len(), 21);
    let outlier = rows("--hist blocks", "-1e19\n0.001\n0.002\n0.003\n0.004\n");
    assert!(
        outlier.starts_with("2 [-10000000000000000000, 0.0015); 3 "),
        "{outlier}"
    );
}

#[test]
fn statistics_sort_by_any_of_their_columns() {
    let log = "many 1\nmany 1\nmany 1\nmany 1\nspike 0\nspike 0\nspike 9\nslow 5\nneg -20\n";
    for (column, first) in [
        ("lines", "many"),
        ("mean", "slow"),
        ("p50", "slow"),
        ("p99", "spike"),
        ("max", "spike"),
        ("weight", "neg"),
    ] {
        assert_eq!(
            json_of(&format!("--stats -k 1 --sort {column}"), log)["rows"][0]["key"],
            first
        );
    }
}

#[test]
fn fewer_but_slower_requests_are_no_gain() {
    let logs = ["get 10\n".repeat(1000) + "old 5\n", "get 18\n".repeat(400)];
    let run = |flags: &str| crate::run::on_files(&format!("--diff -k 1 a b {flags}"), &logs);
    run("-i").says(0, &["1001 and 400 lines", "--stats"]);
    run("").ok();
    let expected = "\
3195 counts (weighted integral, erased)
       cost  lines          mean          change  p99
(  1) +3200   1000 -> 400  10.00 -> 18.00 +80.0%   10 -> 18: get
(  2)    -5      1 ->   -   5.00 ->     -   gone    5 ->  -: old
";
    assert_eq!(run("--stats -i").ok(), expected);
    assert!(
        run("--stats --format csv")
            .ok()
            .ends_with("\n-5,5,,1,,5,,5,,5,,5,,5,,old\n")
    );
    assert!(
        run("--stats -i --format markdown")
            .ok()
            .contains("| 1 | +3200 | 1000 | 400 | 10.00 | 18.00 | +80.0% | 10 | 18 | `get` |")
    );
    counts("--load", run("--stats --format json").ok()).says(1, &["\"stats-diff\""]);
}
