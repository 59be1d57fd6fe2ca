//! Follows the advice of each note that names a flag, on the note's own example.

use crate::run::{counts, rows};

/// A note, the run that gets it, and what following its advice gives.
struct Case {
    /// How the note's row starts in `docs/messages.md`.
    row: &'static str,
    flags: &'static str,
    input: &'static [u8],
    /// Words of the note.
    advice: &'static str,
    /// The flags once the advice has been followed.
    mended: &'static str,
    rows: &'static str,
}

const fn case(
    row: &'static str,
    flags: &'static str,
    input: &'static [u8],
    advice: &'static str,
    mended: &'static str,
    rows: &'static str,
) -> Case {
    Case {
        row,
        flags,
        input,
        advice,
        mended,
        rows,
    }
}

#[rustfmt::skip]
const CASES: &[Case] = &[
    case("A line has too few fields", "-k 2", b"a;b\n", "-d ';'", "-k 2 -d ;", "1 b"),
    case("A line has too few fields", "-k 1", b"a\n\n", "--trim", "-k 1 --trim", "1 a"),
    case("The name is that of a column", "-k b", b"a,b\n1,2\n", "--header", "-k b --header", "1 2"),
    case("The name leads into", "-o (?<n>[0-9]) -k n", b"a 5\n", "Only -W can name a group", "-o (a)␣(?<n>[0-9]) -W n", "5 a"),
    case("The name leads into", "-k t.id", br#"{"t":[{"id":1},{"id":1}]}"#, "--each t", "-k id --each t", "2 1"),
    case("The objects are inside", "-k a", br#"{"items":[{"a":1},{"a":1}]}"#, "--each items", "-k a --each items", "2 1"),
    case("An object has no array", "--each item", br#"{"items":["a"]}"#, "arrays at: items", "--each items", "1 a"),
    case("The `-W` field holds no number", "-k 1 -W 2", b"k n\na 1\nb 2\n", "--header", "-k 1 -W 2 --header", "2 b; 1 a"),
    case("The `-W` field holds no number", "-k 1 -W 2", b"a;5\n", "-d ';'", "-k 1 -W 2 -d ;", "5 a"),
    case("A line has both", "-k cache", b"cache: lookup cache=hit\n", r"-o 'name=(\S+)'", r"-o cache=(\S+)", "1 hit"),
    case("The pair that `-W` names", "-k 1 -W urt", b"a urt=0.004, 0.512\n", "-o with a named group", "-o (a).*,␣(?<n>[0-9.]+) -W n", "0.512 a"),
    case("A line was taken for a", "--header -k 1", b"type,name\nname,type\n", "leave out --header", "-d , -k 1", "1 name; 1 type"),
    case("The last line looks like a total", "-k 1 -W 2", b"a 1\nb 2\nTotal 3\n", "-x '^Total'", "-k 1 -W 2 -x ^Total", "2 b; 1 a"),
    case("A number such as `1.234`", "-d ; -k 1 -W 2", b"a;1.234\n", "--numbers comma", "-d ; -k 1 -W 2 --numbers comma", "1234 a"),
    case("A cell such as `1,300`", "--header -k k -W n", b"k\tn\na\t1,300\n", "--numbers comma", "--header -k k -W n --numbers comma", "1.3 a"),
    case("A cell such as `1,300`", "--header -k k -W n", b"k;n\na;1,300\na;0.5\n", "--numbers grouped", "--header -k k -W n --numbers grouped", "1300.5 a"),
    case("A cell such as `1,300`", "--header -k k -W n", b"k,n\na,\"1,300\"\na,\"0,5\"\n", "--numbers comma", "--header -k k -W n --numbers comma", "1.8 a"),
    case("A cell such as `1,300`", "--header -k k -W n", b"k;n\na;1.300\na;0,5\na;2000\n", "--numbers comma", "--header -k k -W n --numbers comma", "3300.5 a"),
    case("`-i` read only", "-i -k 1", b"a 41.3\n", "-f in place of -i", "-f -k 1", "41.3 a"),
    case("Only the last digits of", "-f -k 1", b"a 1,234\n", "--numbers grouped", "-f -k 1 --numbers grouped", "1234 a"),
    case("Only the last digits of", "-f -k 1", b"a 1,5\n", "--numbers comma", "-f -k 1 --numbers comma", "1.5 a"),
    case("Only the last digits of", "-f -k 1", b"a 1_234\n", "--numbers grouped", "-f -k 1 --numbers grouped", "1234 a"),
    case("Only the last digits of", "-f -k 1", b"a,1,234,x\n", "-d ',' -W -2", "-f -k 1 -d , -W -2", "234 a"),
    case("Only the last digits of", "-f -d , -k 1", b"a,1,234\n", "Use -W -1", "-f -d , -k 1 -W -1", "234 a"),
    case("The weight is the end of", "-f -k 1", b"a b 7 2026-05-03\n", "-W 3", "-f -k 1 -W 3", "7 a"),
    case("The weight is the end of", "-f -k 1", b"a {\"ms\":7,\"v\":\"1.2.3\"}\n", "-W ms", "-f -k 1 -W ms", "7 a"),
    case("A line ends in `nan`", "-f -k 1", b"step 6 loss 0.5\nstep 7 loss nan\n", "-W -1", "-f -k 1 -W -1", "0.5 step"),
    case("A line ends in `nan`", "--unit s -k 1", b"a 7 nan\n", "-W 2", "--unit s -k 1 -W 2", "7 a"),
    case("A line was skipped because its last", "--unit ms -k 1", b"a 5ms at 10:11 PM\n", "-W 2", "--unit ms -k 1 -W 2", "5 a"),
    case("Some weights are hex", "-f -k 1", b"a 1.5\na 2.5 0x1f\n", "-W 2", "-f -k 1 -W 2", "4 a"),
    case("Some weights are hex", "-f -k 1", b"a 1.5\nb 0x1f\n", "-g REGEX", "-f -k 1 -g ^a", "1.5 a"),
    case("The `-W` field looks like hex", "-k 1 -W 2", b"a 00000000000001e3\n", "--numbers hex", "-k 1 -W 2 --numbers hex", "483 a"),
    case("The `-W` field holds more", "-k 1 -W 2", b"a p99 5\n", "-W names the right field", "-k 1 -W 3", "5 a"),
    case("Empty lines", "-i", b"a 2\n\n", "--trim", "-i --trim", "2 a 2"),
    case("Different units", "-f -k 1", b"a 1.5s\na 900ms\n", "--unit ms", "-f -k 1 --unit ms", "2400 a"),
    case("A letter was ignored", "-f -k 1", b"a 2K\na 900\n", "--unit B", "-f -k 1 --unit B", "2948 a"),
    case("Only the last part of a duration", "-f -k 1", b"a 28m35.01s\n", "--unit s", "-f -k 1 --unit s", "1715.01 a"),
    case("Rates in different units", "-f -k 1", b"a 9 Mbits/sec\na 1 Gbits/sec\n", "-g with one unit", "-f -k 1 -g Mbits", "9 a"),
    case("`--unit` read a rate", "--unit kB -k 1", b"a 95 Mb/s\n", "leave out --unit", "-f -k 1", "95 a"),
    case("No weight has a unit", "--unit ms -k 1", b"a 2s on 4 of 8\n", "-W 2", "--unit ms -k 1 -W 2", "2000 a"),
    case("`1:30` was read", "--unit s -k 1", b"a 2s\nb 1:30\n", "-g REGEX", "--unit s -k 1 -g ^a", "2 a"),
    case("A line has no number", "--unit s -k 1", b"a 2s\nb\n", "-g REGEX", "--unit s -k 1 -g ^a", "2 a"),
    case("A line was skipped because it has a size", "--unit s -k 1", b"a 2s\nb 3MB\n", "-g REGEX", "--unit s -k 1 -g ^a", "2 a"),
    case("`--where` dropped lines that lack", "--where a!=1", b"a=1\na=2\nb=3\n", "replace that test with -x", "-x a=1", "1 a=2; 1 b=3"),
    case("The value of `--where` goes on", "--where s>=400␣and␣s<500", b"s=404\ns=500\n", "repeat --where", "--where s>=400 --where s<500", "1 s=404"),
    case("The value of `--where` goes on", "--where l=warn||l=error", b"l=warn\nl=info\n", "~^(warn|error)$", "--where l~^(warn|error)$", "1 l=warn"),
    case("Lines hold NULs", "", b"caf\xe9\n", "--encoding latin1", "--encoding latin1", "1 café"),
    case("An input looks like a", "", br#"{"format":1,"kind":"tally","weights":"lines","erased":false,"unit":null,"total":2,"distinct":1,"rows":[{"key":"a","weight":2}],"rest":null}"#, "--load", "--load", "2 a"),
    case("`-k`, `-W` or `--distinct` was", "-k 1 -k 3", b"a b c\n", "give -k once, with commas", "-k 1,3", "1 a c"),
    case("`-k`, `-W` or `--distinct` was", "--distinct 1 --distinct 2", b"a c\nb c\n", "give --distinct once", "--distinct 1,2", "2 [all]"),
    case("A flag has no effect", "-e", b"a 2\n", "Add -i", "-e -i", "2 a NNN"),
    case("A flag has no effect", "-d ,", b"a,b\n", "Add -k", "-d , -k 2", "1 b"),
];

/// The rows whose advice needs files, a terminal or another program, and where they are followed.
const FOLLOWED_ELSEWHERE: &[&str] = &[
    // In this file.
    "The sums of `--diff`",
    // In `terminal.rs`.
    "The rows do not fit",
];

#[test]
fn following_a_notes_advice_gives_the_right_answer() {
    for case in CASES {
        let Case {
            flags,
            input,
            mended,
            ..
        } = case;
        let ran = counts(flags, input);
        let Some(note) = ran.err.lines().find(|note| note.contains(case.advice)) else {
            panic!("no {:?} in {ran:?}", case.advice);
        };
        assert_eq!(rows(mended, input), case.rows, "{mended}");
        let what_happened = note.split(['"', '.']).next().unwrap();
        assert!(
            !counts(mended, input).err.contains(what_happened),
            "{mended}"
        );
    }
}

#[test]
fn every_row_of_the_manual_that_advises_a_flag_is_followed() {
    let page = include_str!("../../docs/messages.md");
    let (notes, _) = page.split_once("## Errors").unwrap();
    // `time_advice.rs` follows the advice on time stamps.
    let sections = notes
        .split("### ")
        .filter(|section| !section.starts_with("Time stamps"));
    let rows = sections
        .flat_map(str::lines)
        .filter_map(|line| line.strip_prefix("| ")?.split_once(" | "));
    let mut followed = CASES
        .iter()
        .map(|case| case.row)
        .chain(FOLLOWED_ELSEWHERE.iter().copied());
    let advising: Vec<_> = rows
        .filter(|(_, advice)| advice.contains("`-") || advice.contains("the flag"))
        .collect();
    for (what, _) in &advising {
        assert!(
            followed.clone().any(|start| what.starts_with(start)),
            "{what}"
        );
    }
    assert!(followed.all(|start| advising.iter().any(|(what, _)| what.starts_with(start))));
}

#[test]
fn stats_shows_the_change_that_the_sums_of_a_diff_hide() {
    let logs = ["a 10\na 10\na 10\n", "a 20\n"];
    crate::run::on_files("--diff -i -e a b", &logs).says(0, &["Use --stats"]);
    assert!(
        crate::run::on_files("--diff -i -e --stats a b", &logs)
            .ok()
            .contains("+100.0%")
    );
}

#[test]
fn the_field_that_most_lines_have_their_number_in_is_suggested() {
    let strace = "\
7 10:11:12.000100 brk(NULL) = 0x55d0 <0.000010>
7 10:11:12.000200 close(3) = 0 <0.000020>
7 10:11:12.000300 read(3, \"\", 832) = 0 <0.000030>
8 10:11:12.000400 getpid( <unfinished ...>
7 10:11:12.000500 set_tid_address(0x7f14a88d5a10 <unfinished ...>
7 10:11:12.000600 close(4) = 0 <0.000040>
";
    let ran = counts("-f", strace);
    assert_eq!(ran.err.lines().count(), 2, "{ran:?}");
    assert!(
        ran.err
            .lines()
            .all(|note| note.ends_with("Use -W -1 to add up only those")),
        "{ran:?}"
    );
    assert_eq!(rows("-f -k 1 -W -1", strace), "0.0001 7");
}

#[test]
fn a_mixed_log_gets_no_advice_to_check_the_flags() {
    for flags in ["-k 2", "-W 2", "--distinct 2", "-k n", "-W n"] {
        let ran = counts(flags, "a n=1\nb n=2\nstarting;now\n");
        assert!(
            !ran.err.to_lowercase().contains("check") && !ran.err.contains("-d "),
            "{ran:?}"
        );
        ran.says(0, &["skipped 1 line", "\"starting;now\""]);
    }
}

#[test]
fn the_kinds_that_load_refuses_are_the_ones_that_its_error_names() {
    let saved = |flags: &str| counts(&format!("--format json {flags}"), "a 1\n").ok();
    for flags in ["--hist 1", "--tree=/", "--distinct 1"] {
        let flag = flags.split([' ', '=']).next().unwrap();
        let ran = counts("--load", saved(flags));
        assert!(!ran.err.contains("--stats"), "{ran:?}");
        ran.says(1, &[flag]);
    }
    assert_eq!(rows("--load", saved("--stats")), "1 a NNN");
}
