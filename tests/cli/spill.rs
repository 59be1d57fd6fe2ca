//! `--memory`. Every input here is finite, or else the size of files is limited.

use crate::run::bash;

const SETUP: &str = "mkdir tmp; export TMPDIR=$PWD/tmp; seq 400000 >a; seq 300000 500000 >b";

#[test]
fn a_run_that_spills_prints_the_same_bytes_and_leaves_no_file() {
    for flags in [
        "a b",
        "-i --sort key -r -n 9 -b a b",
        "--diff --format json a b",
        "--load saved",
        "-k 1 --rate 1~7 --sort rate a b",
    ] {
        let script = format!(
            "{SETUP}; counts --format json a >saved; ulimit -n 16
            cmp <(counts {flags}) <(counts --memory 16M {flags}) && ls -A tmp"
        );
        assert_eq!(
            bash(&script).says(0, &["note: ", "16 MiB", "temporary files in ", "/tmp"]),
            "",
            "{flags}"
        );
    }
    assert_eq!(
        bash("echo a | TMPDIR=missing counts --memory 16M --format uniq").ok(),
        "      1 a\n"
    );
}

#[test]
fn the_values_of_stats_spill_too() {
    let script = format!(
        "{SETUP}; seq 3000000 | awk '{{print \"k\" $1 % 40, $1}}' >c
        counts -k 1 --percentiles 50,99.9 --format csv --sort key -n 1 --memory 16M c"
    );
    // The key has the multiples of 40, of which there are 75,000.
    let csv = bash(&script).says(0, &["temporary files"]);
    assert!(
        csv.ends_with(",75000,1500020,40,1500000,2997000,3000000,k0\n"),
        "{csv}"
    );
    let one_key = bash(&format!(
        "{SETUP}; seq 3000000 | counts --stats --all --memory 16M"
    ));
    assert_eq!(
        one_key.says(1, &["--stats", "all the values of one key"]),
        ""
    );
}

#[test]
fn keys_that_fit_do_not_spill_however_often_they_come() {
    let script = format!(
        "{SETUP}; for _ in {{1..40}}; do seq 60000; done | counts --memory 16M --tree=/ -n 1 --format folded"
    );
    assert_eq!(bash(&script).ok(), "1 40\n");
}

#[test]
fn a_key_may_be_larger_than_the_budget() {
    let script = format!(
        "{SETUP}; head -c 20000000 /dev/zero | tr '\\0' x >c; counts -q --memory 16M -n 1 --format uniq c a c | wc -c"
    );
    assert_eq!(bash(&script).ok().trim(), "20000009");
}

#[test]
fn a_folder_that_cannot_take_the_keys_is_an_error_and_no_table() {
    for (setup, cause) in [
        ("TMPDIR=missing", "missing: No such file"),
        ("ulimit -f 500", "tmp: File too large"),
    ] {
        let ran = bash(&format!(
            "{SETUP}; {setup}; seq 99999999 2>&- | counts --memory 16M"
        ));
        assert_eq!(ran.says(1, &[cause, "TMPDIR"]), "");
    }
}

#[test]
fn a_mode_that_cannot_spill_says_so() {
    for flag in ["--stats", "--tree=/"] {
        assert_eq!(
            bash(&format!(
                "{SETUP}; sed 's/$/th 1/' a | counts --memory 16M {flag}"
            ))
            .says(1, &[&flag[..6], "in memory"]),
            ""
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_default_follows_the_limit_on_address_space() {
    let ran = bash(&format!(
        "{SETUP}; ulimit -v 100000; seq 3000000 | counts -j 2 -n 0"
    ));
    assert!(ran.says(0, &["48 MiB"]).ends_with("[3000000 more]\n"));
}

#[test]
fn ctrl_c_still_prints_the_table_so_far() {
    let script = format!(
        "{SETUP}; set -m; mkfifo f; counts --memory 16M -n 0 f & exec 3>f; cat a >&3; kill -INT $!; wait $!"
    );
    let ran = bash(&script);
    assert!(
        ran.err.contains("temporary files") && ran.out.starts_with("400000 counts\n"),
        "{ran:?}"
    );
}
