use crate::reading::{bzip2, xz};
use crate::run::{counts, gzip, on_files, zstd};

#[test]
#[rustfmt::skip]
fn usage_errors_name_their_cause() {
    for (flags, cause) in [
        ("--nope", "--nope"), ("-j 0", "--threads"), ("-n -1", "--top"), ("-p 31", "0 to 30"),
        ("-g (", "unclosed group"), ("-x [", "--exclude"), ("-o *", "--extract"), ("-s a", "--sub"),
        ("-s (a) $2", "no group 2"), ("-s a $cost", "no group cost"),
        ("-g (x{1000}){1000}", "size limit"),
        ("-k 0", "from 1"), ("-k 4-2", "backwards"), ("-k 1,", "from 1"), ("-W 0", "from 1"),
        ("-W 1-2", "one field"), ("-k --stats", "from 1"), ("--records (", "--records"), ("--load --header", "--header"),
        ("--delimiter=", "empty"), ("--unit parsec", "KiB"), ("--numbers x", "grouped"),
        ("--encoding nope", "WHATWG"), ("--encoding iso-2022-kr", "WHATWG"), ("--raw --encoding latin1", "--raw"),
        ("--min x", "number"), ("--min 5 --max 2", "--max"), ("--format xml", "markdown"),
        ("--diff", "two inputs"), ("--diff a b c", "two inputs"), ("--diff - -", "twice"),
        ("--tree", "-k"), ("--tree=/ --stats", "--stats"), ("--tree=/ --hist 1", "--hist"), ("--tree=/ --format uniq", "uniq"),
        ("--tree -k 1 --load", "--tree=SEP"), ("-n 1,2", "--tree"), ("--memory 15M", "16 MiB"), ("--memory 5s", "500M"), ("--sort p99", "--stats"),
        ("--diff --hist 1 a b", "--diff"), ("--diff --live a b", "--live"),
        ("--hist 0", "greater than 0"), ("--hist -1", "greater than 0"), ("--hist 1e-19", "greater than 0"),
        ("--hist 1 --range 5..1", "reversed"), ("--hist 1 --range 5", "0..100"), ("--range 1..2", "--hist"),
        ("--hist 1 --range 0..10000", "--range"), ("--hist 1 --p0 0.1", "blocks"), ("--hist blocks --p0 1", "less than 1"),
        ("--hist 1 -k 1", "--fields"), ("--hist 1 -o a", "--extract"), ("--hist 1 -s a b", "--sub"),
        ("--hist 1 -m", "--mask"), ("--hist 1 --stats", "--stats"),
        ("--stats --format uniq", "uniq"), ("--hist 1 --format uniq", "uniq"),
        ("--\x07bell", "--\\x07bell"),
    ] {
        assert_eq!(counts(flags, "a 1\n").says(2, &[cause]), "", "{flags}");
    }
}

#[test]
fn every_unreadable_file_is_named_and_nothing_is_counted() {
    let ran = on_files("a missing . gone\x1b[0m", &["x\n"]);
    assert_eq!(
        ran.says(1, &["missing: ", ".: Is a directory", "gone\\x1b[0m: "]),
        ""
    );
}

#[test]
fn a_stream_cut_short_gives_its_whole_lines_and_an_error() {
    for (compress, name) in [
        (gzip as fn(&[u8]) -> _, "gzip"),
        (zstd, "zstd"),
        (xz, "xz"),
        (bzip2, "bzip2"),
    ] {
        let whole = compress(b"a\na\nhalf");
        let cut = [&whole[..], &compress(b"-written\n")[..5]].concat();
        let ran = on_files("--format uniq a b", &[&cut[..], b"next\n"]);
        assert_eq!(
            ran.says(1, &["a: ", name, "cut short"]),
            "      2 a\n      1 next\n"
        );
        let trailing = counts(
            "--format uniq",
            [&whole[..], b"this is no frame at all"].concat(),
        );
        assert_eq!(trailing.says(1, &["standard input: ", name]), "      2 a\n");
    }
    let odd = counts("--format uniq", b"\xff\xfea\0\n\0b\0\n");
    assert_eq!(odd.says(1, &["UTF-16", "cut short"]), "      1 a\n");
}

#[test]
fn all_of_a_gzip_stream_that_lacks_only_its_checksum_is_counted() {
    let whole = gzip("line\n".repeat(500_000).as_bytes());
    let ran = counts("--format uniq", &whole[..whole.len() - 8]);
    assert_eq!(ran.says(1, &["cut short"]), " 500000 line\n");
}

#[test]
fn a_weight_of_two_to_the_64_is_left_out_with_an_error() {
    let log =
        "a 1\nb 18446744073709551616\nc -0x10000000000000000\nd 99999999999999999999.5\ne 1e20\n";
    let ran = counts("-f -q --format uniq", log);
    assert_eq!(
        ran.says(1, &["4 lines", "2^64", "\"e 1e20\""]),
        "    1.0 a 1\n"
    );
    counts("--unit ns", "a 9999999999 h\n").says(1, &["1 line ", "2^64"]);
}

#[test]
fn other_formats_are_refused_with_the_command_that_reads_them() {
    let cases: [(&[u8], _); 8] = [
        (
            b"\x5d\0\0\x80\0\xff\xff\xff\xff\xff\xff\xff\xff\0",
            "xz -dc",
        ),
        (b"\x5d\0\0\x01\0\n\0\0\0\0\0\0\0\0", "xz -dc"),
        (b"LZIP\x01\x0c\0", "lzip -dc"),
        (b"\x1f\x9d\x90a\x14\0", "gzip -dc"),
        (b"7z\xbc\xaf\x27\x1c\0\x04", "7z x -so"),
        (b"\x04\x22\x4d\x18\x64", "lz4cat"),
        (b"PK\x03\x04\n", "unzip -p"),
        (b"\xff\xfe\0\0a\0\0\0", "iconv"),
    ];
    for (start, command) in cases {
        assert_eq!(
            on_files("a b", &[&b"fine\n"[..], start]).says(1, &["b: ", command]),
            ""
        );
    }
    assert_eq!(counts("--format uniq", "LZIP\n").ok(), "      1 LZIP\n");
    let onion = (0..5).fold(b"a\n".to_vec(), |bytes, _| gzip(&bytes));
    assert_eq!(counts("", onion).says(1, &["more than 4 times"]), "");
}

#[test]
#[cfg(unix)]
fn a_reader_that_leaves_is_no_error() {
    let ran = crate::run::bash("set -o pipefail; seq 100000 | counts | head -n 1");
    assert_eq!(ran.ok(), "100000 counts\n");
}

#[test]
#[cfg(target_os = "linux")]
fn failed_reads_and_writes_are_errors() {
    use crate::run::bash;
    bash("echo a | counts >/dev/full").says(1, &["standard output", "No space left"]);
    bash("counts --help >/dev/full").says(1, &["No space left"]);
    assert_eq!(
        bash("counts <.").says(1, &["standard input: Is a directory"]),
        ""
    );
    let ran = bash("echo a | counts --format uniq - /proc/self/mem");
    assert_eq!(
        ran.says(1, &["/proc/self/mem: Input/output error"]),
        "      1 a\n"
    );
    assert_eq!(bash("counts missing 2>/dev/full").status, Some(1));
}

#[test]
fn every_whole_line_before_damage_is_counted_from_a_file_or_a_pipe() {
    use std::io::Write;
    let log = "a line\n".repeat(20_000) + "half";
    // Flushing ends a block. What follows is of a kind of block that neither format has.
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    let mut zstd = ::zstd::Encoder::new(Vec::new(), 1).unwrap();
    for encoder in [&mut gzip as &mut dyn Write, &mut zstd] {
        encoder
            .write_all(log.as_bytes())
            .and_then(|()| encoder.flush())
            .unwrap();
    }
    for start in [gzip.get_ref(), zstd.get_ref()] {
        let damaged = [&start[..], &[0xff; 64]].concat();
        for ran in [
            counts("--format uniq", &damaged),
            on_files("--format uniq a", &[&damaged]),
        ] {
            assert_eq!(ran.says(1, &["cannot be decoded"]), "  20000 a line\n");
        }
    }
}

#[test]
#[cfg(unix)]
fn a_tar_file_is_refused_compressed_or_not() {
    for flags in ["-cf", "-czf", "--format=ustar -cf"] {
        let ran = crate::run::bash(&format!(
            "echo a >log; tar {flags} archive log; counts archive"
        ));
        assert_eq!(ran.says(1, &["archive: ", "tar -xOf"]), "");
    }
}

#[test]
fn a_damaged_bzip2_block_adds_no_scrambled_lines() {
    let numbers: String = (0..9999).map(|n| format!("{n}\n")).collect();
    let mut damaged = bzip2(numbers.as_bytes());
    // This byte is part of the place where the block's text starts.
    damaged[16] ^= 1;
    let ran = counts("--format uniq", [bzip2(b"a\n"), damaged].concat());
    assert_eq!(ran.says(1, &["bzip2", "damaged"]), "      1 a\n");

    // The ten bytes that end a stream come after the last block, which is still good.
    let mut damaged = bzip2(b"a\n");
    let end_marker = damaged.len() - 9;
    damaged[end_marker] ^= 1;
    damaged.extend([0; 16]);
    let ran = counts("--format uniq", damaged);
    assert_eq!(ran.says(1, &["bzip2", "damaged"]), "      1 a\n");
}

#[test]
fn an_xz_stream_that_asks_for_too_much_memory_is_an_error() {
    let mut stream = xz(b"a\n");
    // The block's header follows the stream's. Its fifth byte is the size of the dictionary.
    stream[16] = 40;
    let mut checksum = flate2::Crc::new();
    checksum.update(&stream[12..20]);
    stream[20..24].copy_from_slice(&checksum.sum().to_le_bytes());
    counts("", stream).says(1, &["xz", "limit of 2 GiB"]);
}
