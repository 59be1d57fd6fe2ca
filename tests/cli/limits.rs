//! Endless input ends in a message, within limited memory and time.

use std::io::Write;

use tempfile::TempDir;

use crate::run::{bash, bash_in, counts, gzip, zstd};

fn limited(megabytes: usize, flags: &str) -> String {
    format!(
        "(ulimit -v {}; exec timeout 120 counts {flags})",
        megabytes << 10
    )
}

#[test]
fn endless_keys_that_cannot_spill_run_out_of_memory_with_advice() {
    for flags in ["-j 1", "-j 64", "--tree=/"] {
        let ran = bash(&format!(
            "export TMPDIR=missing; seq inf 2>&- | {}",
            limited(100, flags)
        ));
        assert_eq!(
            ran.says(1, &["out of memory", "coarser keys", "--tree"]),
            ""
        );
    }
}

#[test]
fn an_endless_line_is_refused() {
    assert_eq!(
        bash(&limited(500, "</dev/zero")).says(1, &["standard input", "256 MiB"]),
        ""
    );
    for compress in [gzip, zstd] {
        let bomb = [compress(b"a\n"), compress(&vec![0; 1 << 20]).repeat(300)].concat();
        assert_eq!(
            counts("--format uniq", bomb).says(1, &["256 MiB"]),
            "      1 a\n"
        );
    }
}

#[test]
fn repeated_keys_need_little_memory() {
    let ran = bash(&format!(
        "seq 1000000 | {}",
        limited(60, "-j 64 -m --format uniq")
    ));
    assert_eq!(ran.ok(), "1000000 NNN\n");
}

#[test]
fn a_hole_in_a_file_needs_little_memory() {
    let script = format!(
        "truncate -s 400M log; echo a >>log; {}",
        limited(30, "--format uniq log")
    );
    assert_eq!(bash(&script).says(0, &["run of NULs"]), "      1 a\n");
}

#[test]
fn an_endless_quote_or_record_is_refused() {
    for (start, flags, cause) in [
        (r#"a,b\nx,1\n"y"#, "--header -k a", "a quote does not close"),
        (r"x\nx", "--records ^x", "a record does not end"),
    ] {
        let limited = limited(200, &format!("--format uniq {flags}"));
        let ran = bash(&format!(
            "(printf '{start}'; yes 'a long enough line') 2>&- | {limited}"
        ));
        assert_eq!(ran.says(1, &[cause, "16 MiB"]), "      1 x\n");
    }
}

#[test]
fn decoders_with_large_windows_take_turns() {
    let log = "a line of a log\n".repeat(500_000);
    let mut with_wide_window = zstd::Encoder::new(Vec::new(), 1).unwrap();
    with_wide_window.window_log(26).unwrap();
    with_wide_window.write_all(log.as_bytes()).unwrap();
    let xz = liblzma::encode_all(log.as_bytes(), 9).unwrap();
    // Each asks for 64 MiB.
    for compressed in [xz, with_wide_window.finish().unwrap()] {
        let folder = TempDir::new().unwrap();
        for number in 0..16 {
            std::fs::write(folder.path().join(number.to_string()), &compressed).unwrap();
        }
        let ran = bash_in(&folder, &limited(500, "-j 16 --format uniq *"));
        assert_eq!(ran.ok(), "8000000 a line of a log\n");
        let ran = bash_in(&folder, &limited(60, "0"));
        assert!(!ran.err.contains("Test the file"), "{ran:?}");
        ran.says(1, &["needs more memory"]);
    }
}

#[test]
fn keys_that_are_far_longer_than_their_lines_keep_within_the_budget() {
    let path = "./".repeat(1000) + "log";
    let flags = format!("-q -j 2 --by-file --distinct 1 --memory 16M --format uniq {path}");
    let ran = bash(&format!("seq 100000 >log; {}", limited(100, &flags)));
    assert_eq!(ran.ok(), format!(" 100000 {path}\n"));
}
