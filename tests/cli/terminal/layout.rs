//! How the table uses the width of a window: long keys, bars, trees and statistics.

use super::Terminal;
use crate::run::counts;

/// How many columns the numbers of a small plain tally take.
const NUMBERS_WIDTH: usize = "(  1)        1 (100.0%,100.0%): ".len();

/// What the screen shows to the right of the numbers, for a tally in which one row has 100%.
fn keys(columns: u16, flags: &str, input: &str) -> Vec<String> {
    let screen = Terminal::new(columns, 60).run(flags, input);
    let rows = screen.lines().skip(1);
    rows.map(|row| row.chars().skip(NUMBERS_WIDTH).collect())
        .collect()
}

#[test]
fn a_long_key_wraps_under_its_own_start() {
    let key = "0123456789abcdefghijABCDE";
    let expected = "\
1 counts
(  1)        1 (100.0%,100.0%): 0123456789
                                abcdefghij
                                ABCDE";
    assert_eq!(Terminal::new(42, 24).run("", key), expected);
    assert_eq!(keys(42, "", "0123456789"), ["0123456789"]);
    assert_eq!(keys(42, "", "a一二三四五六"), ["a一二三四", "五六"]);
    assert_eq!(
        keys(51, "-b", key),
        ["██████ 0123456789ab", "       cdefghijABCD", "       E"]
    );
    let long = key.repeat(10);
    assert!(counts("", &long).ok().contains(&long));
}

#[test]
fn a_very_narrow_window_loses_no_key() {
    for columns in [2, 9, 31, 32, 33, 36, 38, 39, 45] {
        for flags in ["", "-b --tree=/", "--stats -i -b -k 1"] {
            let screen = Terminal::new(columns, 400).run(&format!("-q {flags}"), "Q/漢/J/K/Z 1\n");
            let letters: String = screen.matches(['Q', '漢', 'J', 'K', 'Z']).collect();
            assert_eq!(letters, "Q漢JKZ", "{columns} {flags}\n{screen}");
        }
    }
}

#[test]
fn live_drops_the_middle_of_a_long_key() {
    for (flags, key, row) in [
        ("", "start-of-a-key-with-an-end", "%): start…n-end"),
        ("", "一二三四五六七八九十", "%): 一二…八九十"),
        (
            "--format uniq",
            &"ab".repeat(40),
            "ba…babababababababababab",
        ),
    ] {
        let mut terminal = Terminal::new(43, 24);
        let child = terminal.start(&format!("--live {flags}"), format!("{key}\n"));
        terminal.wait_until(|terminal| terminal.screen().ends_with(row));
        assert!(!terminal.finish(child).contains('…'));
    }
}

#[test]
fn a_live_timeline_shows_its_newest_buckets() {
    let log = "2026-05-03T10:00:00 a\n2026-05-03T10:29:00 b\n";
    let frame = "\
2 counts
[27 earlier rows]
( 28)        0 ( 0.0%, 50.0%): 2026-05-03T10:27
( 29)        0 ( 0.0%, 50.0%): 2026-05-03T10:28
( 30)        1 (50.0%,100.0%): 2026-05-03T10:29";
    let mut terminal = Terminal::new(80, 7);
    let child = terminal.start("--live --every 1m", log);
    terminal.wait_until(|terminal| terminal.screen() == frame);
    assert!(terminal.finish(child).contains("note: 30 rows"));
}

#[test]
fn a_bar_is_at_most_forty_columns() {
    assert_eq!(keys(200, "-b", "a\n"), ["█".repeat(40) + " a"]);
    assert_eq!(keys(60, "-b", "a\n"), ["█".repeat(26) + " a"]);
    assert_eq!(counts("-b", "a\n").ok().matches('█').count(), 46);
}

const PATHS: &str = "r/a/x\nr/a/x\nr/a/x\nr/a/y\nr/b/x\nr/b/y\nr/c\n";

#[test]
fn a_tree_has_guide_lines() {
    for (flags, tree) in [
        ("", "r,├─ a,│  ├─ x,│  └─ y,├─ b,│  ├─ x,│  └─ y,└─ c"),
        ("-r", "r,├─ c,├─ b,│  ├─ y,│  └─ x,└─ a,   ├─ y,   └─ x"),
        ("-n 1", "r,├─ a,│  ├─ x,│  └─ [1 more],└─ [2 more]"),
        (
            "-n 1,2,0",
            "r,├─ a,│  └─ [2 more],├─ b,│  └─ [2 more],└─ [1 more]",
        ),
    ] {
        assert_eq!(
            keys(80, &format!("--tree=/ {flags}"), PATHS).join(","),
            tree
        );
    }
    assert!(counts("--tree=/", PATHS).ok().is_ascii());
}

#[test]
fn guide_lines_go_on_beside_a_wrapped_key() {
    assert_eq!(
        keys(43, "--tree=/", "r/abcdefghijk\nr/lmnopqrstuv\n"),
        ["r", "├─ abcdefgh", "│  ijk", "└─ lmnopqrs", "   tuv"]
    );
}

#[test]
fn rows_too_deep_for_the_window_show_their_level() {
    let log = "a/z\na/b/z\na/b/c/z\na/b/c/d/z\na/b/c/d/e\n";
    let tree = [
        "a",
        "├─ b",
        "│  ├─ c",
        "│  │  ├─ d",
        "│  │  [5] e",
        "│  │  [5] z",
        "│  │  └─ z",
        "│  └─ z",
        "└─ z",
    ];
    assert_eq!(keys(53, "--tree=/", log), tree);
}

#[test]
fn statistics_drop_the_less_useful_columns_first_and_name_them() {
    let log = format!("{0} 1000000\n{0} 3000000\n", "k".repeat(20));
    let run = |columns, flags: &str| {
        Terminal::new(columns, 24).run(&format!("--stats -i -k 1 {flags}"), &log)
    };
    for (columns, titles, dropped) in [
        (200, "sum lines mean min p50 p99 max", None),
        (96, "sum lines mean p50 p99 max", Some("min")),
        (80, "sum lines mean p50 p99 max", Some("min, percentages")),
        (64, "sum lines mean p99 max", Some("min, percentages, p50")),
    ] {
        let screen = run(columns, "");
        let shown: Vec<_> = screen.lines().nth(1).unwrap().split_whitespace().collect();
        assert_eq!(shown.join(" "), titles, "{screen}");
        // The note may wrap.
        let unwrapped = screen.replace('\n', "");
        let note = unwrapped.split_once("note: no room for ");
        let named = note.map(|(_, note)| note.split_once('.').unwrap().0);
        assert_eq!(named, dropped, "{screen}");
    }
    assert!(!run(80, "-q").contains("note"));
    // A short key leaves its room to the numbers.
    let screen = Terminal::new(80, 24).run("--stats -i -k 1", "k 1000000\nk 3000000\n");
    assert!(
        screen.contains(" min ") && !screen.contains("note"),
        "{screen}"
    );
}

#[test]
fn the_remainder_of_a_diff_of_statistics_has_blank_cells() {
    let before = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&before, "a 1\nb 1\n").unwrap();
    let after = "a 9\nb 3\n";
    let flags = format!("--stats --diff -i -k 1 -n 1 {} -", before.path().display());
    let screen = Terminal::new(80, 24).run(&flags, after);
    let rows: Vec<_> = screen.lines().skip(2).collect();
    let words: Vec<_> = rows[1].split_whitespace().collect();
    assert_eq!(words, ["(...)", "+2", ":", "[1", "more]"]);
    assert_eq!(rows[0].find(':'), rows[1].find(':'));
    assert_eq!(counts(&flags, after).ok().matches("->").count(), 6);

    let narrow = Terminal::new(36, 24).run(&flags, after);
    assert!(
        narrow.contains("no room for cost, p99, lines, mean."),
        "{narrow}"
    );
}
