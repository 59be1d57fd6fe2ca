use crate::run::counts;

#[test]
#[rustfmt::skip]
fn a_note_counts_the_lines_quotes_one_and_names_what_helps() {
    let cases: &[(&str, &[u8], &[&str])] = &[
        ("-i", b"load 41.3\nload 41.3\nn 2e5\nok 1\n", &["3 lines", "\"n 2e5\"", "-f"]),
        ("-i", b"n 1,234\n", &["1 line ", "\"n 1,234\"", "--numbers", "-W"]),
        ("-f", b"n 1,5\n", &["--numbers"]),
        ("-f --numbers comma", b"n 1.5\n", &["--numbers"]),
        ("-f", b"t 1.5s\nt 900ms\nn 3 KiB\n", &["2 lines", "(ms, s)", "--unit"]),
        ("-i", b"a 1\n\n \n", &["2 lines", "--trim"]),
        ("", b"caf\xe9\ncaf\xe9\nok\n", &["2 lines", "caf\\xe9", "--encoding"]),
        ("-i", b"a\0 1\n", &["a\\x00 1", "--encoding"]),
        ("-f", b"a 1e-19\n", &["18 decimal places"]),
        ("--unit h", b"a 0.000000001ns\n", &["18 decimal places"]),
        ("-k 2", b"a b\nc\n", &["1 line ", "\"c\"", "-k"]),
        ("-W 2", b"a 1\nb c\nd\n", &["2 lines", "-W"]),
        ("--stats", b"a 1\nb\n", &["--stats"]),
        ("--hist log2", b"a 1\nb\n", &["--hist"]),
        ("--unit ms", b"a 5 MB\n", &["left out", "--unit"]),
        ("--unit ms", b"a 5 seconds\nb 1m30s\nc 2m\n", &["3 lines", "--unit"]),
        ("", br#"{"format":1,"kind":"tally","weights":"lines"}"#, &["standard input", "--load"]),
    ];
    for (flags, input, words) in cases {
        let ran = counts(flags, input);
        assert_eq!(ran.err.lines().count(), 1, "{ran:?}");
        assert_eq!(ran.says(0, words), counts(&format!("{flags} -q"), input).ok());
    }
}

#[test]
#[rustfmt::skip]
fn an_ordinary_log_gets_no_note() {
    let cases: &[(&str, &[u8])] = &[
        ("-i", b"small 24 (32)\n"),
        ("-i", b"from 192.0.2.7\nfile.5\nstage5\n"),
        ("-f", b"t 1.5ms\nt 900 ms\nn 3 KiB\n"),
        ("", "a\n\nnaïve 1,234 1.5s 9ms\n".as_bytes()),
        ("-i --trim", b"a 1\n\n"),
        ("-i --numbers grouped", b"n 1,234\n"),
        ("-W 2 -d ,", b"1,234\n"),
        ("--unit B", b"got 5 bytes\n"),
        ("-o x", b"no match\n"),
        ("-k 1", b"ok \xff\n"),
        ("--raw", b"\xff\n"),
    ];
    for (flags, input) in cases {
        assert_eq!(counts(flags, input).err, "", "{flags}");
    }
}

#[test]
fn a_long_line_is_quoted_by_its_ends() {
    let ran = counts("-i", format!("start{} 1.5\n", "é".repeat(5000)));
    assert!(ran.err.len() < 250 && !ran.err.contains("\\x"), "{ran:?}");
    ran.says(0, &["\"starté", "é...é", "é 1.5\""]);
}
