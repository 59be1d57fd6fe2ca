use crate::run::{check_rows, counts, gzip, on_files, rows, zstd};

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
        ("", "\x1b[2Jok\n", "1 \x1b[2Jok"),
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
    for compress in [gzip, zstd] {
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
