//! `--every`, `--time-field` and `--time-format`.

use crate::run::{check_output, check_rows, counts, on_files, rows};

const THREE_LINES: &str =
    "2026-05-03T10:16:02Z a\n2026-05-03T10:19:59Z b\n2026-05-03T10:27:00Z a\n";

/// The rows of the CSV, which has the empty buckets too, as `weight key` joined by `; `.
#[track_caller]
pub fn timeline(flags: &str, input: &str) -> String {
    let csv = counts(&format!("-q --format csv {flags}"), input).ok();
    let row = |line: &str| {
        let cells: Vec<&str> = line.split(',').collect();
        format!("{} {}", cells[0], cells[cells.len() - 1])
    };
    csv.lines().skip(1).map(row).collect::<Vec<_>>().join("; ")
}

/// Checks cases of one line and the label of its bucket. None may get a note.
#[track_caller]
pub fn check_labels(flags: &str, cases: &[(&str, &str)]) {
    for (line, label) in cases {
        let out = counts(&format!("--format folded {flags}"), line).ok();
        assert_eq!(out, format!("{label} 1\n"), "{flags} on {line}");
    }
}

#[track_caller]
pub fn check_left_out(flags: &str, words: &str, lines: &[&str]) {
    for line in lines {
        let out = counts(flags, line).says(0, &["skipped 1 line ", words]);
        assert_eq!(out, "0 counts\n", "{flags} on {line}");
    }
}

#[test]
fn a_timeline_has_its_empty_buckets() {
    check_output(&[(
        "--every 5m",
        THREE_LINES,
        "3 counts\n\
         (  1)        2 (66.7%, 66.7%): 2026-05-03T10:15\n\
         (  2)        0 ( 0.0%, 66.7%): 2026-05-03T10:20\n\
         (  3)        1 (33.3%,100.0%): 2026-05-03T10:25\n",
    )]);
    let markdown = counts("--every 5m --format markdown -b", THREE_LINES).ok();
    assert!(markdown.contains("| 2 | 0 | 0.0% | 66.7% | `2026-05-03T10:20` |"));
}

#[test]
fn a_label_is_only_as_precise_as_the_span_needs() {
    let line = "2026-05-03T10:15:30.123456789Z";
    for (span, label) in [
        ("year", "2026"),
        ("month", "2026-05"),
        ("week", "2026-04-27"),
        ("1d", "2026-05-03"),
        ("24h", "2026-05-03"),
        ("6h", "2026-05-03T06:00"),
        ("1h30m", "2026-05-03T09:00"),
        ("5m", "2026-05-03T10:15"),
        ("90s", "2026-05-03T10:15:00"),
        ("10s", "2026-05-03T10:15:30"),
        ("100ms", "2026-05-03T10:15:30.100"),
        ("50us", "2026-05-03T10:15:30.123450"),
        ("1ns", "2026-05-03T10:15:30.123456789"),
    ] {
        check_labels(&format!("--every {span}"), &[(line, label)]);
    }
}

#[test]
fn the_usual_forms_need_no_flag() {
    let whole = "2026-05-03T10:11:12";
    let yearless = "05-03T10:11:12";
    let east = "2026-05-03T10:11:12+02:00";
    check_labels(
        "--every 1s",
        &[
            ("2026-05-03T10:11:12.5+02:00", east),
            ("2026-05-03 10:11:12,345 INFO", whole),
            ("2026/05/03 10:11:12 [error]", whole),
            ("Start-Date: 2026-05-03  10:11:12", whole),
            ("2026-05-03 10:11:12.5 +0200 CEST", east),
            ("2026-05-03T10:11:12-0330", "2026-05-03T10:11:12-03:30"),
            ("2026-05-03 10:11:12 -1234 left", whole),
            ("app.log:2026-05-03 10:11:12 up", whole),
            (
                "192.0.2.1 - - [03/May/2026:10:11:12 +0000] \"GET /\"",
                whole,
            ),
            ("May  3 10:11:12 WEB 2048 bytes", yearless),
            ("[Sun May 03 10:11:12.123 2026] [core]", whole),
            ("Sun May  3 10:11:12 UTC 2026", whole),
            ("Sun May  3 10:11:12 CEST 2026", whole),
            ("Sun May  3 10:11:12 PM UTC 2026", "2026-05-03T22:11:12"),
            ("Date:   Sun May 3 10:11:12 2026 +0200", east),
            ("Date: Sun, 3 May 2026 10:11:12 +0200", east),
            ("I0503 10:11:12.123456 1 main.go:5]", yearless),
            ("05-03 10:11:12.123  500  501 I tag", yearless),
            ("1777803072.5 read(3)", whole),
            ("1777803072500 a", whole),
            ("1777803072500000", whole),
            ("[1777803072500000000] a", whole),
            ("10:11:12.123456 read(3)", "10:11:12"),
            ("4242 10:11:12.123456 read(3)", "10:11:12"),
            ("12:11:12 AM all", "00:11:12"),
        ],
    );
    check_labels("--every 1d", &[("on 2026-05-03.", "2026-05-03")]);
    check_labels("--every month", &[("May  3 10:11:12", "05")]);
}

#[test]
fn nothing_is_guessed_and_no_impossible_date_is_read() {
    check_left_out(
        "--every 1h",
        "--time-format",
        &[
            "03/05/2026 10:11:12",
            "26/05/03 10:11:12",
            "26-05-03 10:11:12.123",
            "[03.05.2026, 10:11:12]",
            "5/3/2026 10:11:12 AM",
            "05-03 10:11:12",
            "2026-02-29 10:11:12",
            "2100-02-29T10:11:12",
            "2026-04-31 10:11:12",
            "2026-13-01T10:11:12",
            "2026-05-03T24:00:00",
            "2026-05-03T10:60:00",
            "2026-05-03T10:11:61",
            "Feb 30 10:11:12 host",
            "I0230 10:11:12.123456",
            "[31/Apr/2026:10:11:12 +0000]",
            "order 1777803072",
            "17778030725 a",
            "link 10:11:12:13:14:15",
            "fe80::10:11:12",
            "GET /2026/05/03/title",
            "open app-2026-05-03.log",
        ],
    );
}

#[test]
fn a_named_member_or_pair_comes_first_if_it_holds_a_stamp() {
    let label = "2026-05-03T10:00";
    check_labels(
        "--every 1h",
        &[
            (
                r#"{"born":"1999-01-01","time":"2026-05-03T10:11:12Z"}"#,
                label,
            ),
            (r#"{"born":"1999-01-01","ts":1777803072.5}"#, label),
            (
                r#"{"born":"1999-01-01","@timestamp":"2026\/05\/03 10:11:12"}"#,
                label,
            ),
            (r#"{"time":0.25,"timestamp":1777803072500}"#, label),
            ("born=1999-01-01 time=2026-05-03 10:11:12", label),
            ("2026-05-03 10:11:12 time: 0.25", label),
        ],
    );
    check_labels(
        "--every 1h --header",
        &[
            ("born,Timestamp\n1999-01-01,1777803072", label),
            ("date time\n2026-05-03 10:11:12", label),
        ],
    );
}

#[test]
fn a_chosen_field_is_where_the_stamp_starts() {
    let label = "2026-05-03T10:00";
    check_labels(
        "--every 1h --time-field 2",
        &[
            ("1999-01-01T01:01:01 2026-05-03 10:11:12", label),
            ("1999-01-01T01:01:01 [03/May/2026:10:11:12 +0000]", label),
            ("a 1777803072", label),
        ],
    );
    check_labels(
        "--every 1h --time-field at",
        &[("ts=1000000000 at=1777803072", label)],
    );
    check_labels(
        "--every 1h --time-field -1 -d ;",
        &[("a;2026-05-03 10:11:12", label)],
    );
    check_left_out(
        "--every 1h --time-field 1",
        "no time",
        &["a 2026-05-03T10:11:12"],
    );
    check_left_out(
        "--every 1h --time-field at",
        "\"at\"",
        &["2026-05-03T10:11:12"],
    );
    // The 200 is a column, and not milliseconds.
    let row = "2026-05-03 10:11:12,200";
    check_left_out("--every 100ms -d , --time-field 1", "lacks a part", &[row]);
}

#[test]
fn a_format_reads_any_other_form() {
    for (format, line, label) in [
        ("%d/%m/%Y␣%T", "x 03/05/2026 10:11:12 y", "2026-05-03T10:00"),
        ("%m/%d/%Y␣%I:%M␣%p", "5/3/2026 1:11 PM", "2026-05-03T13:00"),
        ("%y/%m/%d␣%H", "26/05/03 10", "2026-05-03T10:00"),
        (
            "%b␣%d,␣%Y␣%T␣%z",
            "on May 3, 2026 10:11:12 +0200",
            "2026-05-03T10:00+02:00",
        ),
        ("%Y%m%d%H%M%S", "id 20260503101112", "2026-05-03T10:00"),
        ("%Y.%j␣%R", "2026.123 10:11", "2026-05-03T10:00"),
        (
            "audit(%s%.f",
            "msg=audit(1777803072.123:45)",
            "2026-05-03T10:00",
        ),
        ("%Hh%M", "2026-05-03 at 10h11", "10:00"),
    ] {
        check_labels(
            &format!("--every 1h --time-format {format}"),
            &[(line, label)],
        );
    }
    let flags = "--every 1d --time-format %d/%m/%y";
    check_left_out(flags, "no time", &["03/05/2026", "30/02/26", "2026-05-03"]);
    check_left_out(
        "--every 1d --time-format %d/%m/%Y",
        "no time",
        &["03/05/26"],
    );
}

#[test]
fn a_stamp_that_lacks_a_needed_part_is_left_out() {
    for (span, line) in [
        ("1h", "2026-05-03"),
        ("week", "May  3 10:11:12"),
        ("year", "May  3 10:11:12"),
        ("1d", "10:11:12"),
        ("10s", "2026-05-03T10:11"),
        ("100ms", "2026-05-03T10:11:12"),
    ] {
        check_left_out(&format!("--every {span}"), "lacks a part", &[line]);
    }
}

#[test]
fn the_calendar_is_followed() {
    for (span, input, expected) in [
        (
            "1d",
            "2024-03-01\n2024-02-28",
            "1 2024-02-28; 0 2024-02-29; 1 2024-03-01",
        ),
        ("1d", "2100-02-28\n2100-03-01", "1 2100-02-28; 1 2100-03-01"),
        (
            "1d",
            "2026-04-29\n2026-05-01",
            "1 2026-04-29; 0 2026-04-30; 1 2026-05-01",
        ),
        ("1d", "Feb 28 10:11:12\nMar  1 10:11:12", "1 02-28; 1 03-01"),
        (
            "1d",
            "Feb 27 10:11:12\nFeb 29 10:11:12",
            "1 02-27; 0 02-28; 1 02-29",
        ),
        (
            "month",
            "2025-12-31\n2026-02-01",
            "1 2025-12; 0 2026-01; 1 2026-02",
        ),
        ("year", "2024-12-31\n2026-01-01", "1 2024; 0 2025; 1 2026"),
        (
            "week",
            "2025-12-29\n2026-01-04\n2026-01-12",
            "2 2025-12-29; 0 2026-01-05; 1 2026-01-12",
        ),
        (
            "1s",
            "2016-12-31T23:59:60Z\n2017-01-01T00:00:01Z",
            "1 2016-12-31T23:59:59; 0 2017-01-01T00:00:00; 1 2017-01-01T00:00:01",
        ),
    ] {
        assert_eq!(timeline(&format!("--every {span}"), input), expected);
    }
}

#[test]
fn a_long_run_of_empty_buckets_is_one_row() {
    let stray = "2026-05-03T00:00:00Z\n1970-01-01T00:00:00Z\n";
    // 3 May 2026 starts at the Unix time 1777766400.
    assert_eq!(
        counts("--every 1s", stray).ok(),
        "2 counts\n\
         (  1)        1 (50.0%, 50.0%): 1970-01-01T00:00:00\n\
         (  2)        0 ( 0.0%, 50.0%): [1777766399 empty buckets]\n\
         (  3)        1 (50.0%,100.0%): 2026-05-03T00:00:00\n"
    );
    assert_eq!(timeline("--every 1d", stray), "1 1970-01-01; 1 2026-05-03");
    let lines = |input| counts("--every 1m", input).ok().lines().count();
    assert_eq!(lines("10:00:00\n11:41:00"), 1 + 2 + 100);
    assert_eq!(lines("10:00:00\n11:42:00"), 1 + 2 + 1);
}

#[test]
fn rows_are_chosen_and_ordered_with_the_empty_buckets_among_them() {
    let input = "10:04:00\n10:00:00\n10:02:00\n10:02:30\n";
    for (flags, expected) in [
        ("", "1 10:00; 0 10:01; 2 10:02; 0 10:03; 1 10:04"),
        ("--tree", "1 10:00; 0 10:01; 2 10:02; 0 10:03; 1 10:04"),
        ("-r -n 3", "1 10:04; 0 10:03; 2 10:02"),
        ("--min 1", "1 10:00; 2 10:02; 1 10:04"),
        ("--max 0", "0 10:01; 0 10:03"),
        ("--max 1 -n 3", "1 10:00; 0 10:01; 0 10:03"),
        ("--sort weight", "2 10:02; 1 10:00; 1 10:04"),
        ("--sort key", "1 10:00; 2 10:02; 1 10:04"),
    ] {
        assert_eq!(timeline(&format!("--every 1m {flags}"), input), expected);
    }
    let top = counts("--every 1m -n 2", input).ok();
    assert!(
        top.ends_with("(...)        3 (75.0%,100.0%): [2 more]\n"),
        "{top}"
    );
    let uniq = counts("--every 1m --format uniq", input).ok();
    assert_eq!(uniq, "      1 10:00\n      2 10:02\n      1 10:04\n");
}

#[test]
fn the_bucket_comes_before_the_usual_key() {
    let input = "11:00:00 a 1\n10:00:00 a 2\n10:30:00 b 3\n10:40:00 b 4\n";
    check_rows(&[
        ("--every 1h -k 2", input, "2 10:00 b; 1 10:00 a; 1 11:00 a"),
        (
            "--every 1h -o [ab]",
            input,
            "2 10:00 b; 1 10:00 a; 1 11:00 a",
        ),
        ("--every 1h -s .+ x", input, "3 10:00 x; 1 11:00 x"),
        (
            "--every 1h -m -g a",
            input,
            "1 10:00 NNN a NNN; 1 11:00 NNN a NNN",
        ),
        ("--every 1h -i -e", input, "9 10:00; 1 11:00"),
        (
            r"--every 1h -o (a)␣(?<n>\d) -W n",
            input,
            "2 10:00 a; 1 11:00 a",
        ),
        (
            "--every 5m -I -k 2 -n 1",
            THREE_LINES,
            "1 2026-05-03T10:15 a",
        ),
    ]);
}

#[test]
fn the_bucket_is_the_top_level_of_a_tree() {
    let input = "11:00:00 /usr/a\n10:00:00 /usr/a\n10:00:00 /usr/b\n10:00:00 /usr/b\n";
    check_output(&[
        (
            "--every 1h -k 2 --tree=/",
            input,
            "4 counts\n\
             (  1)        3 (75.0%, 75.0%): 10:00\n\
             (  1)        3 (75.0%, 75.0%):   /usr\n\
             (  1)        2 (50.0%, 50.0%):     b\n\
             (  2)        1 (25.0%, 75.0%):     a\n\
             (  2)        1 (25.0%,100.0%): 11:00\n\
             (  1)        1 (25.0%,100.0%):   /usr/a\n",
        ),
        (
            "--every 1h -k 2 --tree=: --format folded",
            "10:00:00 a:b\n",
            "10:00;a;b 1\n",
        ),
    ]);
    assert_eq!(
        rows("--every 1h -d , -k 2,3 --tree", "10:00:00 x,a,b\n"),
        "1 10:00; 1 10:00 a; 1 10:00 a,b"
    );
}

#[test]
fn statistics_and_diffs_are_in_time_order_with_no_empty_buckets() {
    let before = "12:00:00 9\n10:00:00 1\n10:30:00 3\n";
    assert_eq!(timeline("--every 1h --stats", before), "4 10:00; 9 12:00");
    let after = "12:00:00 1\n12:00:00 1\n12:00:00 1\n10:00:00 1\n";
    for flags in ["", "--stats"] {
        let diff = on_files(&format!("--every 1h --diff {flags} a b"), &[before, after]).ok();
        let keys = diff.lines().filter_map(|line| line.split_once(": "));
        assert_eq!(
            keys.map(|(_, key)| key).collect::<Vec<_>>(),
            ["10:00", "12:00"]
        );
    }
}

#[test]
fn different_offsets_get_a_note_and_are_ordered_by_the_moment() {
    let input = "2026-10-25T02:10:00+01:00\n2026-10-25T02:10:00+02:00\n";
    counts("--every 30m", input).says(0, &["+01:00 and +02:00", "two rows"]);
    assert_eq!(
        timeline("--every 30m", input),
        "1 2026-10-25T02:00+02:00; 0 2026-10-25T02:30+02:00; 1 2026-10-25T02:00+01:00"
    );
    let all_utc = "2026-05-03T10:11:12Z\n2026-05-03T10:11:12+00:00\n1777803072\n";
    assert!(
        counts("--every 1h", all_utc)
            .ok()
            .starts_with("3 counts\n(  1)        3")
    );
    counts("--every 1h -o [+]02", input).ok();
}

#[test]
fn the_notes_say_what_to_do() {
    let trace = "2026-05-03 10:11:12 oops\n  at main\n";
    let ran = counts("--every 1h", trace);
    assert!(!ran.err.contains("--time-format"));
    ran.says(0, &["skipped 1 line ", "at main", "--records"]);
    counts("--every 1h --records ^20", trace).ok();
    counts("--every 1h -o oops", trace).ok();

    counts("--every 1d", "Dec 31 23:59:59\nJan  1 00:00:00\n").says(0, &["order is unknown"]);
    counts("--every 1d", "Nov 30 23:59:59\nDec  1 00:00:00\n").ok();
    counts("--every 1d", "2025-12-31\n2026-01-01\n").ok();
}

#[test]
fn a_saved_timeline_has_no_empty_buckets_and_can_be_bucketed_again() {
    assert_eq!(
        rows("--every 5m", THREE_LINES),
        "2 2026-05-03T10:15; 1 2026-05-03T10:25"
    );
    let spans = ["1us", "100ms", "10s", "5m", "1h", "1d", "month", "year"];
    for line in [
        "2026-05-03T10:11:12.123456-05:00 a",
        "2026-05-03T10:11:12.123456Z a",
        "I0503 10:11:12.123456 a",
        "10:11:12.123456+02:00 a",
    ] {
        for (index, span) in spans.iter().enumerate() {
            let saved = counts(&format!("-q --every {span} -k -1 --format json"), line).ok();
            for coarser in &spans[index..] {
                assert_eq!(
                    rows(&format!("--load --every {coarser} -k 2"), &saved),
                    rows(&format!("--every {coarser} -k -1"), line),
                    "{span} to {coarser} on {line}"
                );
            }
        }
    }
    for (span, finer) in [
        ("100ms", "10us"),
        ("5m", "10s"),
        ("1d", "1h"),
        ("year", "month"),
    ] {
        let line = "2026-05-03T10:11:12.123456Z";
        let saved = counts(&format!("--every {span} --format json"), line).ok();
        check_left_out(
            &format!("--load --every {finer}"),
            "lacks a part",
            &[&saved],
        );
    }
    let whole_lines = counts("--format json", THREE_LINES).ok();
    assert_eq!(
        counts("--load --every 5m", whole_lines).ok(),
        counts("--every 5m", THREE_LINES).ok()
    );
}

#[test]
fn wrong_flags_are_usage_errors() {
    for (flags, words) in [
        ("--every 7m", "divides a day"),
        ("--every 2d", "divides a day"),
        ("--every 0s", "divides a day"),
        ("--every 5", "divides a day"),
        ("--every=-5m", "divides a day"),
        ("--every fortnight", "divides a day"),
        (
            "--every 1h --hist log2",
            "--hist cannot be used with --every",
        ),
        ("--time-field 1", "--time-field is only for"),
        ("--time-format %F", "nothing here uses them"),
        ("--every 1h --time-field 1-2", "not a range"),
        (
            "--every 1h --time-format %K",
            "a code in place of each part",
        ),
        (
            "--every 1h --time-format %F%",
            "a code in place of each part",
        ),
        (
            "--every 1h --time-format %T␣%Z",
            "a code in place of each part",
        ),
        (
            "--every 1h --time-format dd/MM/yyyy",
            "not describe a whole date or time",
        ),
        (
            "--every 1h --time-format %Y␣%H",
            "not describe a whole date or time",
        ),
        (
            "--every 1h --time-format %M:%S",
            "not describe a whole date or time",
        ),
    ] {
        assert_eq!(counts(flags, THREE_LINES).says(2, &[words]), "");
    }
}

/// There are enough keys for each thread's cache to be emptied many times as the buckets pass.
#[test]
fn long_keys_keep_their_counts_from_bucket_to_bucket() {
    let (mut log, mut expected) = (String::new(), String::new());
    for minute in 0..600 {
        let label = format!("2026-05-03T{:02}:{:02}", minute / 60, minute % 60);
        for route in 10..40 {
            log += &format!("{label}:00Z /a/route/with/a/long/name/{route}\n").repeat(8);
            expected += &format!("{label} /a/route/with/a/long/name/{route} 8\n");
        }
    }
    let out = counts("--every 1m -k 2 --format folded", &log).ok();
    let mut rows: Vec<&str> = out.lines().collect();
    rows.sort_unstable();
    assert!(rows.into_iter().eq(expected.lines()));
}
