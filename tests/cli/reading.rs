use crate::run::{check_rows, counts, gzip, on_files, rows, zstd};

pub fn xz(bytes: &[u8]) -> Vec<u8> {
    liblzma::encode_all(bytes, 0).unwrap()
}

pub fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    std::io::Write::write_all(&mut encoder, bytes).unwrap();
    encoder.finish().unwrap()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
#[rustfmt::skip]
fn line_ends_marks_and_colours_are_dropped() {
    check_rows(&[
        ("", "a\r\na\na", "3 a"),
        ("", "a\rb\ra\r", "2 a; 1 b"),
        ("", "10%\r20%\ndone\n", "1 10%\r20%; 1 done"),
        ("", "\u{feff}a\na\n", "2 a"),
        ("-i", "\x1b[32mok 5\x1b[0m\n", "5 ok 5"),
        ("", "\x1b[01;31m\x1b[Kok\x1b[m\x1b[K\r\n\x1b[38:5:1mok\x1b(B\x1b[m\n\x1b[0m", "2 ok"),
        ("-i", "freed 500\x1b[2K\n\x1b[?25lfreed 500\x1b[?25h\n\x1b7freed 500\x1b8\n", "1500 freed 500"),
        ("-g ^E42", "\x1b]8;;http://a/1\x07E42\x1b]8;;\x07\n\x1b]8;;u\x1b\\E42\x1b]8;;\x1b\\\n", "2 E42"),
        ("-i", "50\x1b[1G100\n50\x1b[1A\x1b[2K\x1b[1G100\n\x1b[1G50 100\x1b[3D\r\n", "300 50 100"),
        ("", "a\x1b]0;title\nb\x07\nc\x1b[1\nm\n", "1 a\x1b]0;title; 1 b\x07; 1 c\x1b[1; 1 m"),
        ("", "\u{feff}a\n\u{feff}a\n\u{feff}\u{feff}a\nb\u{feff}\n\u{feff}", "3 a; 1 b\u{feff}"),
        ("--raw", "a\x1b[2K\n\u{feff}b\n", "1 a\x1b[2K; 1 \u{feff}b"),
        ("", "BZh9 is text\nPK\n", "1 BZh9 is text; 1 PK"),
        ("--raw", "\u{feff}a\r\n\x1b[0mb\rc", "1 \x1b[0mb\rc; 1 \u{feff}a\r"),
    ]);
}

#[test]
fn a_return_ends_lines_only_without_an_early_line_feed() {
    assert_eq!(rows("", "a\r".repeat(32_768) + "b\r\nb\n"), "32768 a; 2 b");
    assert_eq!(
        counts("", "a\r".repeat(32_767) + "b\n").ok().lines().next(),
        Some("1 counts")
    );
}

#[test]
fn bytes_that_are_not_utf8_are_kept() {
    assert_eq!(
        counts("--format uniq", b"k\x80\nk\x81\nk\x80\n").bytes,
        b"      2 k\x80\n      1 k\x81\n"
    );
    assert_eq!(
        counts("--format uniq --raw", b"\x1f\x8b\x08\n").bytes,
        b"      1 \x1f\x8b\x08\n"
    );
}

#[test]
fn encodings_are_decoded() {
    let text = "\u{feff}né 😀\r\nné 😀\r\n";
    assert_eq!(rows("", utf16(text, u16::to_le_bytes)), "2 né 😀");
    assert_eq!(
        rows("--encoding latin1", utf16(text, u16::to_be_bytes)),
        "2 né 😀"
    );
    assert_eq!(
        rows("--encoding utf-16le", utf16(&text[3..], u16::to_le_bytes)),
        "2 né 😀"
    );
    assert_eq!(rows("--encoding latin1", b"caf\xe9\n"), "1 café");
    assert_eq!(
        rows("--encoding shift_jis", b"\x93\xfa\x96\x7b\n"),
        "1 日本"
    );
}

#[test]
fn what_cannot_be_decoded_stays_distinct_and_gets_a_note() {
    let lone_surrogates = counts("--format uniq", b"\xff\xfe\x0a\xd8\n\0\x0b\xd8\n\0");
    assert_eq!(
        lone_surrogates.bytes,
        b"      1 \xed\xa0\x8a\n      1 \xed\xa0\x8b\n"
    );
    lone_surrogates.says(0, &["2 lines", "--encoding"]);
    let bad_leads = counts("--format uniq --encoding shift_jis", b"a\x93\na\x94");
    assert_eq!(bad_leads.bytes, b"      1 a\x93\n      1 a\x94\n");
}

#[test]
fn compressed_streams_are_known_by_their_first_bytes() {
    for compress in [gzip, zstd, xz, bzip2] {
        let frames = [compress(b"a\nb"), compress(b""), compress(b"\na\n")].concat();
        assert_eq!(rows("", &frames), "2 a; 1 b");
        assert_eq!(
            on_files("--format uniq a", &[&frames]).ok(),
            "      2 a\n      1 b\n"
        );
        assert_eq!(
            rows(
                "",
                compress(&gzip(&utf16("\u{feff}a\ra", u16::to_le_bytes)))
            ),
            "2 a"
        );
    }
    assert_eq!(
        rows(
            "",
            [b"\x50\x2a\x4d\x18\x01\0\0\0x", &zstd(b"a\n")[..]].concat()
        ),
        "1 a"
    );
}

#[test]
fn inputs_are_read_one_after_another() {
    let table = on_files("--format uniq a - b c", &["x", "\u{feff}x\ny", ""]).ok();
    assert_eq!(table, "      2 x\n      1 from stdin\n      1 y\n");
}

#[test]
#[cfg(unix)]
fn fifos_and_very_many_files_work() {
    use crate::run::bash;
    let fifos = bash("mkfifo f; echo a >f & counts --format uniq f <(echo a) /dev/null");
    assert_eq!(fifos.ok(), "      2 a\n");
    let many =
        bash("for i in {1..10000}; do echo a >$i; done; ulimit -n 32; counts --format uniq *");
    assert_eq!(many.ok(), "  10000 a\n");
}

#[test]
fn utf16_needs_no_mark_where_its_first_line_leaves_no_doubt() {
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        for (text, expected) in [
            ("ok\nok\n", "2 ok"),
            ("\r\nok 日本\r\n", "1 ; 1 ok 日本"),
            ("привет\n", "1 привет"),
            ("a single line with no end", "1 a single line with no end"),
            ("\u{feff}a\r\n\u{feff}a\r\n", "2 a"),
        ] {
            assert_eq!(rows("", utf16(text, order)), expected);
            counts("", utf16(text, order)).ok();
        }
    }
    for text in ["hello\0\nhello\0\n", "hell\n\0hell\n\0", "a\0b\0c\0"] {
        assert!(counts("", text).says(0, &["NULs"]).contains('\0'));
    }
}

#[test]
fn a_hole_is_dropped_with_a_note() {
    let hole = |len: usize| "\0".repeat(len);
    for len in [16, 17, 1 << 20] {
        let ran = counts(
            "--format uniq",
            format!("{}a\na\n{}a\n{}", hole(len), hole(len), hole(len)),
        );
        assert_eq!(ran.says(0, &["3 lines", "run of NULs"]), "      3 a\n");
    }
    assert_eq!(rows("", hole(15) + "a\n"), format!("1 {}a", hole(15)));
    assert_eq!(rows("--raw", hole(16) + "a\n"), format!("1 {}a", hole(16)));
}

#[test]
fn padding_after_a_compressed_stream_is_no_error() {
    for compress in [gzip, zstd] {
        let padded = [compress(b"a\nopen"), vec![0; 300_000]].concat();
        assert_eq!(
            counts("--format uniq", padded).ok(),
            "      1 a\n      1 open\n"
        );
    }
}

#[test]
fn bytes_that_cannot_be_decoded_never_pass_for_text() {
    let ran = counts(
        "--encoding iso-8859-7 --format uniq",
        b"\xd2\xae\n\xd2\xae\n",
    );
    ran.says(0, &["2 lines", "--encoding"]);
    // In ISO-8859-3 neither C3 nor AE is a character, but together they are the UTF-8 of EE's.
    let ran = counts("--encoding iso-8859-3 --format uniq", b"\xc3\xae\n\xee\n");
    assert_eq!(ran.says(0, &["1 line ", "--encoding"]).lines().count(), 2);
}

#[test]
fn lines_that_are_not_text_get_one_note_whatever_the_flags() {
    let log = [
        &b"ok \xff 1\n"[..],
        &b"ok fine 2\n".repeat(100_000),
        b"ok \0 3\n",
    ]
    .concat()
    .repeat(3);
    for flags in [
        "", "-g fine", "-x ok", "-k 1", "-o ok", "-s . x", "-mm", "-ie", "--hist 1",
    ] {
        for threads in [1, 4] {
            let ran = counts(&format!("-j {threads} {flags}"), &log);
            assert_eq!(ran.err.lines().count(), 1, "{flags}: {}", ran.err);
            ran.says(0, &["6 lines", "--encoding"]);
        }
    }
}

#[test]
#[cfg(unix)]
fn a_file_that_grows_or_shrinks_meanwhile_gives_whole_lines() {
    let script = "for round in 1 2 3 4 5 6; do
        yes abcdefg | head -n 4000000 >log
        if ((round % 2)); then truncate -s 1000000 log; else yes abcdefg | head -n 500000 >>log; fi &
        counts -j 4 --format uniq log | cut -c 9-; wait
    done";
    assert_eq!(crate::run::bash(script).ok(), "abcdefg\n".repeat(6));
}
