//! `--distinct`.

use crate::run::{check_output, check_rows, counts, on_files};

const VISITS: &str = "/a ann\n/a bo\n/a ann\n/b ann\n";

#[test]
fn a_key_weighs_its_number_of_different_values() {
    check_output(&[(
        "-k 1 --distinct 2",
        VISITS,
        "3 counts (distinct values of field 2)\n\
         (  1)        2 (66.7%, 66.7%): /a\n\
         (  2)        1 (33.3%,100.0%): /b\n",
    )]);
    let long = "x".repeat(300);
    check_rows(&[
        ("--distinct 2", VISITS, "2 [all]"),
        ("--distinct 1 --where 2=ann -x b", VISITS, "1 [all]"),
        ("--distinct u -I", "u=Ann\nu=\"ann\"\nu=\n", "2 [all]"),
        ("--distinct 2 -k 1", "a bc\nab c\n", "1 a; 1 ab"),
        (
            "--distinct 2 -k 1",
            &format!("a {long}\na {long}y\na {long}\n"),
            "2 a",
        ),
        (
            "--header --distinct user -k city",
            "user,city\nann,\nbo,\n",
            "2 ",
        ),
    ]);
    counts("--distinct 2", "a b\nalone\n").says(0, &["1 line ", "--distinct", "alone"]);
}

#[test]
fn counts_of_values_can_be_compared_but_not_added() {
    let diff = on_files(
        "--diff -k 1 --distinct 2 --format csv a b",
        &[VISITS, "/a x\n/b ann\n"],
    );
    assert_eq!(diff.ok(), "weight,before,after,key\n-1,2,1,/a\n");
    let saved = counts("--distinct 2 --format json", VISITS).ok();
    assert_eq!(counts("--load", saved).says(1, &["distinct"]), "");
    for flags in [
        "-i",
        "-f",
        "-e",
        "-W 1",
        "--unit s",
        "--stats",
        "--hist 1",
        "--tree -k 1",
    ] {
        counts(&format!("--distinct 2 {flags}"), VISITS).says(2, &["--distinct"]);
    }
}

#[test]
fn the_name_of_the_field_stays_text_in_the_heading() {
    let heading = counts("--distinct *a* --format markdown", "*a*=1\n").ok();
    assert!(
        heading.starts_with("1 counts (distinct values of field `*a*`)\n"),
        "{heading}"
    );
}

#[test]
#[cfg(unix)]
fn the_count_is_exact_when_the_values_outgrow_memory() {
    let script = "seq 600000 | awk '{ print $1 % 3, $1 % 450000 }' | counts --memory 16M -k 1 --distinct 2 --format uniq";
    let table = crate::run::bash(script).says(0, &["temporary files"]);
    assert_eq!(table, " 150000 0\n 150000 1\n 150000 2\n");
}
