//! `--rate`.

use crate::run::{check_output, counts, on_files};

const LOG: &str = "/a 200\n/a 500\n/a 200\n/b 500\n/c 200\n";
const CSV_HEADER: &str = "weight,percent,cumulative,lines,rate,key\n";

/// Each row's count, lines and key.
fn rates(csv: &str) -> String {
    let rows = csv.strip_prefix(CSV_HEADER).unwrap().lines().map(|row| {
        let cells: Vec<&str> = row.split(',').collect();
        format!("{}/{} {}", cells[0], cells[3], cells[5])
    });
    rows.collect::<Vec<_>>().join("; ")
}

#[test]
fn a_key_weighs_its_lines_that_pass() {
    check_output(&[
        (
            "-k 1 --rate 2>=500",
            LOG,
            "2 counts (2>=500, in 40.0% of 5 lines)\n         \
            count                 lines   rate\n\
            (  1)        1 (50.0%, 50.0%)      3  33.3%: /a\n\
            (  2)        1 (50.0%,100.0%)      1 100.0%: /b\n\
            (  3)        0 ( 0.0%,100.0%)      1   0.0%: /c\n",
        ),
        (
            "--rate 2>=500",
            "",
            "0 counts (2>=500, in n/a of 0 lines)\n",
        ),
        (
            "-k 1 --rate 2>=500 -n 1 --sort lines --format markdown",
            LOG,
            "2 counts (`2>=500`, in 40.0% of 5 lines)\n\n\
            | rank | weight | percent | cumulative | lines | rate | key |\n\
            | --: | --: | --: | --: | --: | --: | :-- |\n\
            | 1 | 1 | 50.0% | 50.0% | 3 | 33.3% | `/a` |\n\
            | ... | 1 | 50.0% | 100.0% | 2 | 50.0% | [2 more] |\n",
        ),
    ]);
    let timed = "10:00:01 500\n10:00:02 200\n12:30:00 200\n";
    for (flags, log, expected) in [
        ("--rate 2>=500", LOG, "2/5 [all]"),
        ("--rate 2>=500 --rate 1=/b", LOG, "1/5 [all]"),
        ("--rate 2>=500 --where 1!=/b -x c", LOG, "1/3 [all]"),
        (
            "--rate 2>=500 -k 1 --sort rate",
            LOG,
            "1/1 /b; 1/3 /a; 0/1 /c",
        ),
        (
            "--rate 2>=500 -k 1 --sort lines -r",
            LOG,
            "0/1 /c; 1/1 /b; 1/3 /a",
        ),
        ("--rate 2>=500 --every 1h", timed, "1/2 10:00; 0/1 12:00"),
        (
            "--rate ok=true -k k",
            "{\"k\":1,\"ok\":true}\n{\"k\":1,\"ok\":false}\n",
            "1/2 1",
        ),
        (
            "--header --rate n>1,5 --numbers comma",
            "k;n\na;1,6\na;1,4\n",
            "1/2 [all]",
        ),
    ] {
        assert_eq!(
            rates(&counts(&format!("{flags} --format csv"), log).ok()),
            expected,
            "{flags}"
        );
    }
    let by_file = on_files(
        "--rate 2>=500 --by-file --format csv a b",
        &[LOG, "/a 200\n"],
    );
    assert_eq!(rates(&by_file.ok()), "2/5 a; 0/1 b");
}

#[test]
fn bars_show_the_rate() {
    let table = counts("-k 1 --rate 2>=500 -b --format markdown", LOG).ok();
    let bars: Vec<usize> = table
        .lines()
        .skip(4)
        .map(|row| row.matches('█').count())
        .collect();
    assert_eq!(bars, [6, 20, 0]);
}

#[test]
fn a_line_that_lacks_the_field_is_left_out_and_one_of_another_kind_does_not_pass() {
    for (test, log, words, expected) in [
        (
            "2>=500",
            "a 500\nalone\n",
            ["skipped 1 line", "alone"],
            "1/1 [all]",
        ),
        (
            "s!=200",
            "s=500\nt=1\n",
            ["skipped 1 line", "t=1"],
            "1/1 [all]",
        ),
        (
            "2>=500",
            "a 500\na -\n",
            ["--rate did not pass 1 line", "another kind of value"],
            "1/2 [all]",
        ),
    ] {
        let csv = counts(&format!("--rate {test} --format csv"), log).says(0, &words);
        assert_eq!(rates(&csv), expected);
    }
}

#[test]
fn saved_line_counts_can_be_rated_but_a_saved_rate_cannot_be_loaded() {
    let saved = counts("--format json", LOG).ok();
    let loaded = counts("--load -k 1 --rate 2<500 --format csv", saved).ok();
    assert_eq!(rates(&loaded), "2/3 /a; 1/1 /c; 0/1 /b");
    let weighted = counts("-i --format json", LOG).ok();
    assert_eq!(
        counts("--load --rate 2<500", weighted).says(2, &["sums of weights"]),
        ""
    );

    let saved = counts("-k 1 --rate 2>=500 -n 2 --format json", LOG).ok();
    let json: serde_json::Value = serde_json::from_str(&saved).unwrap();
    let row = &json["rows"][1];
    assert_eq!((&json["kind"], &json["lines"]), (&"rate".into(), &5.into()));
    assert_eq!((&row["lines"], &row["rate"]), (&1.into(), &100.0.into()));
    assert_eq!(counts("--load", saved).says(1, &["\"rate\"", "--rate"]), "");
}

#[test]
fn flags_that_weigh_or_nest_cannot_go_with_it() {
    for flags in [
        "-i",
        "-f",
        "-e",
        "-W 1",
        "--unit s",
        "--stats",
        "--percentiles 9",
        "--hist 1",
        "--distinct 1",
        "--tree=/",
        "--diff",
        "--format uniq",
        "--format folded",
        "--sort mean",
    ] {
        counts(&format!("--rate 2>=500 {flags}"), LOG).says(2, &["--rate"]);
    }
    counts("--sort rate", LOG).says(2, &["--rate 'status>=500'"]);
}
