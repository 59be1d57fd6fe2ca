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
#[rustfmt::skip]
fn a_list_or_a_range_counts_different_combinations() {
    check_rows(&[
        ("--distinct 1,2", VISITS, "3 [all]"),
        ("--distinct -1,-2", VISITS, "3 [all]"),
        ("-k 1 --distinct 2-", "a Ann Lee\na Ann Wu\na Ann  Lee\na Ann\n", "3 a"),
        ("-d ; --distinct 1-2", "a b;c\na;b c\nab;c\na;bc\n", "4 [all]"),
        ("--distinct ip,agent -I", "ip=1 agent=x\nagent=X ip=1\nip=1 agent=y\n", "2 [all]"),
        ("--distinct a,b", r#"[{"a":1,"b":1},{"a":1,"b":2},{"a":1,"b":2}]"#, "2 [all]"),
        ("--distinct a,b", "{\"a,b\":1,\"a\":1,\"b\":1}\n{\"a,b\":1,\"a\":1,\"b\":2}\n", "1 [all]"),
        ("--header --distinct a,b", "title\nb,c,a\n1,1,1\n1,2,1\n2,1,1\n", "2 [all]"),
        ("--header --distinct a,b", "a;b;a,b\n1;1;x\n1;2;x\n", "1 [all]"),
        ("--header --distinct 2-", "a,b,c\n1,1,1\n2,1,1\n3,1,2\n", "2 [all]"),
        ("--load -k 1 --distinct 2-", &counts("--format json", "a Ann Lee\na Ann Wu\n").ok(), "2 a"),
    ]);
    assert!(counts("--distinct 2-", VISITS).ok().contains("field 2-)"));
    counts("--distinct ip,agnet", "ip=1 agent=x\n").says(0, &["lacks agnet", "mean \"agent\""]);
    counts("--distinct 1,3", VISITS).says(0, &["4 lines", "has 2 fields"]);
    counts("--header --distinct a,x", "a,b\n1,2\n").says(1, &["\"x\""]);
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
