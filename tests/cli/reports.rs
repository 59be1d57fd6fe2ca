use unicode_width::UnicodeWidthStr;

use crate::run::{HITS, check_output, check_rows, counts, on_files};

#[test]
#[rustfmt::skip]
fn rows_are_chosen_and_ordered() {
    let log = "a 1\nb -5\nc 3\nd 3\ne 9";
    check_rows(&[
        ("-ik1 --min 3 --max 5", log, "-5 b; 3 c; 3 d"),
        ("-ik1 -r", log, "1 a; 3 d; 3 c; -5 b; 9 e"),
        ("-ik1 -n 2 -r --min 2.5", log, "3 d; 3 c"),
        ("-ik1 -n 2 --sort key", log, "1 a; -5 b"),
        ("--sort key", "L10\nL2\nL02\nM\nL", "1 L; 1 L02; 1 L2; 1 L10; 1 M"),
        ("--sort key", "1.25\n-3\nx\n1.5\n-20\n1e2\n0x10", "1 -20; 1 -3; 1 1.25; 1 1.5; 1 0x10; 1 1e2; 1 x"),
    ]);
}

#[test]
#[rustfmt::skip]
fn rows_left_out_fold_into_one() {
    check_output(&[
        ("-n 1", HITS, "5 counts\n(  1)        3 (60.0%, 60.0%): hit\n(...)        2 (40.0%,100.0%): [2 more]\n"),
        ("-n 0", HITS, "5 counts\n(...)        5 (100.0%,100.0%): [3 more]\n"),
        ("-n 1", "a\n", "1 counts\n(  1)        1 (100.0%,100.0%): a\n"),
        ("--max 1 -r", HITS, "\
5 counts
(  1)        1 (20.0%, 20.0%): miss 5
(  2)        1 (20.0%, 40.0%): miss 3
(...)        3 (60.0%,100.0%): [1 more]
"),
        ("-f -p 3", "a 2\nb 1\n", "\
3.000 counts (weighted fractional)
(  1)    2.000 (66.667%,66.667%): a 2
(  2)    1.000 (33.333%,100.000%): b 1
"),
    ]);
}

#[test]
fn bars_fill_80_columns_in_eighths() {
    // 80 columns, less 32 for the numbers (185.0% is wide) and 9 for a space and the widest key,
    // leave 39 cells: 312 eighths for 320, so 156 for 160, and 12.7 for 13.
    let table = counts("-b -W 2 -k 1", "日本語本 320\nb -160\nc 13\nd 0.001\ne 0\n").ok();
    let rows: Vec<_> = table
        .lines()
        .skip(1)
        .map(|row| row.split_once("): ").unwrap().1)
        .collect();
    let bars = [
        "█".repeat(39),
        "░".repeat(20),
        "█▋".into(),
        "▏".into(),
        String::new(),
    ];
    let expected = bars
        .iter()
        .zip(["日本語本", "b", "c", "d", "e"])
        .map(|(bar, key)| format!("{bar:39} {key}"));
    assert_eq!(rows, expected.collect::<Vec<_>>());
    assert_eq!(table.lines().map(str::width).max(), Some(80));
}

#[test]
fn bars_survive_a_zero_total_and_long_keys() {
    let cancelled = counts("-ib", "a 5\nb -5\n").ok();
    assert!(
        cancelled.contains("n/a): ████") && cancelled.contains("n/a): ░░░░"),
        "{cancelled}"
    );
    assert!(!counts("-ib", "a 0\n").ok().contains(['█', '▏']));
    let long = "k".repeat(200);
    assert!(counts("-b", &long).ok().ends_with(&format!("██ {long}\n")));
}

#[test]
fn a_diff_ranks_the_changes() {
    let logs = [
        "hit\nhit\nhit\nmiss\nmiss\nmiss\nmiss\n",
        "hit\nhit\nhit\nmiss\nretry\nretry\n",
    ];
    let diff = |flags: &str| on_files(&format!("--diff a b {flags}"), &logs).ok();
    let expected = "\
-1 counts (7 -> 6)
(  1)       -3 (       4 ->        1,  -75.0%): miss
(  2)       +2 (       0 ->        2,     new): retry
";
    assert_eq!(diff(""), expected);
    assert!(diff("-n 1").ends_with("(...)       +2 (       0 ->        2,     new): [1 more]\n"));
    assert_eq!(diff("-b").lines().map(str::width).max(), Some(80));
    assert_eq!(
        diff("--format csv"),
        "weight,before,after,key\n-3,4,1,miss\n2,0,2,retry\n"
    );
    let json: serde_json::Value = serde_json::from_str(&diff("--format json")).unwrap();
    assert_eq!(json["kind"], "diff");
    assert_eq!(
        json["rows"][0],
        serde_json::json!({"key": "miss", "weight": -3, "before": 4, "after": 1})
    );
    assert_eq!(on_files("--diff a a", &logs).ok(), "0 counts (7 -> 7)\n");
    let weighted = on_files("--diff -fe a b", &["t -2\n", "t -1\n"]).ok();
    assert!(
        weighted.ends_with("(  1)     +1.0 (    -2.0 ->     -1.0,  +50.0%): t NNN\n"),
        "{weighted}"
    );
}
