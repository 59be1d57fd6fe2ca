//! `--by-file`, alone and beside the other flags that start a key.

use crate::run::{counts, gzip, on_files};

const A: &str = "2026-05-03T10:00:00Z level=error ms=5\n2026-05-03T11:00:00Z level=info ms=1\n";
const B: &str = "2026-05-03T10:30:00Z level=error ms=7\n2026-05-03T10:40:00Z level=error ms=7\n\
                 2026-05-03T11:00:00Z level=INFO ms=2\n";

#[test]
fn the_name_is_the_key_or_comes_before_it() {
    for (flags, expected) in [
        ("a b -", "b 3\na 2\n- 1\n"),
        ("a ./a a", "a 4\n./a 2\n"),
        ("-g error a b", "b 2\na 1\n"),
        ("-W ms a b", "b 16\na 6\n"),
        ("--distinct ms a b", "a 2\nb 2\n"),
        ("--where ms>2 -k level a b", "b error 2\na error 1\n"),
        ("-k level -I -g info a b", "a info 1\nb info 1\n"),
        ("-o error -s b X a b", "b error 2\na error 1\n"),
        ("--every 1d a b", "2026-05-03 b 3\n2026-05-03 a 2\n"),
        (
            "--every 1h -k level -g error a b",
            "2026-05-03T10:00 b error 2\n2026-05-03T10:00 a error 1\n",
        ),
        ("-k level --tree -g error a b", "b;error 2\na;error 1\n"),
        ("-o erro --tree=r a", "a;e;;o 1\n"),
    ] {
        for threads in [1, 3] {
            let flags = format!("--by-file --format folded -j {threads} {flags}");
            let mut rows: Vec<_> = on_files(&flags, &[A, B])
                .ok()
                .lines()
                .map(String::from)
                .collect();
            let mut expected: Vec<_> = expected.lines().collect();
            rows.sort();
            expected.sort();
            assert_eq!(rows, expected, "{flags}");
        }
    }
}

#[test]
fn equal_lines_in_different_files_stay_apart() {
    let lines = |count: usize| "the same line\n".repeat(count).into_bytes();
    let files = [
        lines(90_000),
        gzip(&lines(70_000)),
        lines(1),
        gzip(&lines(80_000)),
    ];
    assert_eq!(
        on_files("--by-file --format uniq -j 4 a b c d", &files).ok(),
        "  90000 a\n  80000 d\n  70000 b\n      1 c\n"
    );
}

#[test]
fn saved_tallies_are_counted_by_their_file() {
    let saved = ["x\nx\ny\n", "x\n"].map(|log| counts("--format json", log).ok());
    assert_eq!(
        on_files("--load --by-file -k 1 --format uniq a b", &saved).ok(),
        "      2 a x\n      1 a y\n      1 b x\n"
    );
}

#[test]
fn it_is_refused_where_there_are_no_keys_to_put_it_in() {
    on_files("--by-file --diff a b", &[A, B]).says(2, &["--by-file", "--diff"]);
    on_files("--by-file --hist log2 a", &[A]).says(2, &["--by-file", "--hist"]);
}

#[cfg(unix)]
#[test]
fn a_name_stays_text_in_every_format() {
    let run = |flags: &str| {
        let script = format!("n=$'a\\nb,\"c|d'; echo x > \"$n\"; counts --by-file {flags} \"$n\"");
        crate::run::bash(&script).ok()
    };
    let json: serde_json::Value = serde_json::from_str(&run("--format json")).unwrap();
    assert_eq!(json["rows"][0]["key"], r#"a\nb,"c|d"#);
    assert!(run("--format csv").ends_with(",\"a\\nb,\"\"c|d\"\n"));
    assert!(run("--format markdown").ends_with("| `a\\nb,\"c\\|d` |\n"));
    assert_eq!(run("-k 1 --tree --format folded"), "a\\nb,\"c|d;x 1\n");
}
