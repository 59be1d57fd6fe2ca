//! The advice in a note must fit its cause.

use crate::run::counts;

#[test]
#[rustfmt::skip]
fn a_similar_name_is_suggested() {
    let json = "{\"level\":\"a\",\"req\":{\"route\":\"/\"},\"ms\":1,\"when\":\"2026-05-03\"}\n";
    let pairs = "level=a ms=1 when=2026-05-03\n";
    let table = "level,ms,when\na,1,2026-05-03\n";
    for (flags, meant) in [
        ("-k levle", "level"), ("-W mss", "ms"), ("--where lvel=a", "level"), ("--distinct levels", "level"),
        ("--every 1d --time-field wehn", "when"),
    ] {
        let question = format!("Did you mean \"{meant}\"?");
        counts(flags, json).says(0, &[&question]);
        counts(flags, pairs).says(0, &[&question]);
        counts(&format!("--header {flags}"), table).says(1, &[&question]);
    }
    counts("-k Level", json).says(0, &["Did you mean \"level\"?"]);
    counts("-k route", json).says(0, &["Did you mean \"req.route\"?"]);
    for flags in ["-k colour", "-k ts"] {
        assert!(!counts(flags, json).err.contains("Did you mean"), "{flags}");
    }
}

#[test]
#[rustfmt::skip]
fn a_flag_that_was_given_is_not_suggested() {
    let cases: &[(&str, &str, &[u8], &str)] = &[
        ("-f", "--numbers comma", b"n 1,234.5\n", "Use --numbers"),
        ("-f", "-W 3", b"n 5 2026-05-03\n", "Use -W"),
        ("-f -W 1", "-d ;", b"n,1,234\n", "Use -d"),
        ("--unit s", "-g .", b"a\n", "Use -g"),
        ("-k 2", "-d ;", b"a,b\n", "Use -d"),
        ("", "--encoding utf-8", b"caf\xe9\n", "Use --encoding"),
        ("--every 1h", "--time-format %H:%M", b"a\n", "Use --time-format"),
        ("-W 2", "-x z", b"a 1\nb 2\nTotal 3\n", "Use -x"),
    ];
    for (flags, extra, input, suggestion) in cases {
        counts(flags, input).says(0, &[suggestion]);
        let ran = counts(&format!("{flags} {extra}"), input);
        assert!(ran.err.contains("note: ") && !ran.err.contains(suggestion), "{ran:?}");
    }
}

#[test]
fn an_empty_line_is_never_quoted() {
    for input in ["\n \nlonger\n", "longer\n \n\n"] {
        counts("-k 2", input).says(0, &["3 lines that have", "such as \"longer\""]);
    }
    counts("-k 2", "a b\n\n \n").says(0, &["(the lines are empty)", "--trim"]);
    counts("-k 2", "a b\n\n").says(0, &["1 line that has", "(the line is empty)"]);
}

#[test]
fn a_separator_or_a_header_is_suggested_only_if_it_would_help() {
    counts("-k 3", "a;b;c\n").says(0, &["has 1 field.", "-d ';'"]);
    counts("-d , -k 2", "a|b\n").says(0, &["may be '|'"]);
    for (flags, input, words) in [
        ("-k 3", "a b\n", "has 2 fields"),
        ("-k 3", "a,b\n", "has 1 field."),
        ("--distinct 4", "one, two, three\n", "has 3 fields"),
        ("-W 2", "a b\nc d\n", "the field is \"b\""),
        ("--header -k b", "a,b\n1,2\n3\n", "ends before the column"),
    ] {
        let ran = counts(flags, input);
        let is_named = |flag: &&str| ran.err.contains(*flag);
        assert_eq!(["-d ", "-x", "--header"].into_iter().find(is_named), None);
        ran.says(0, &[words]);
    }
}

#[test]
fn braces_in_a_line_are_quoted_as_they_are() {
    counts("-W 1", "{unit}p99\n").says(0, &["the field is \"{unit}p99\""]);
}

#[test]
#[cfg(unix)]
fn the_regex_for_a_total_can_be_pasted_into_a_shell() {
    use crate::run::bash_in;

    let folder = tempfile::TempDir::new().unwrap();
    for label in [
        &b"Total"[..],
        b"  it's $(sum) `a` [\\!",
        b"\xff\x07 sum",
        b"9 total",
    ] {
        let log = [b"a;1\nb;2\n", label, b";3\n"].concat();
        std::fs::write(folder.path().join("log"), log).unwrap();
        let command = "counts -d ';' -k 1 -W 2 --format uniq log";
        let note = bash_in(&folder, command).err;
        let (_, advice) = note.split_once("Use -x ").expect(&note);
        let (regex, _) = advice.split_once(" to leave it out").unwrap();
        let ran = bash_in(&folder, &format!("{command} -x {regex}"));
        assert_eq!(ran.out, "    2.0 b\n    1.0 a\n", "{regex}");
    }
}

#[test]
fn a_name_that_leads_into_an_array_or_to_a_group_is_explained() {
    for name in ["if.addr.family", "if.addr.0.family", "if.addr[0].family"] {
        let line = r#"{"if":{"addr": [{"family":"inet"}]}}"#;
        counts(&format!("-k {name}"), line).says(0, &["array \"if.addr\"", "--each if.addr"]);
    }
    counts("-o (?<p>a) --distinct p", "a\n").says(0, &["Only -W can name a group"]);
}
