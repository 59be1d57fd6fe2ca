use crate::run::counts;

#[test]
#[rustfmt::skip]
fn a_note_counts_the_lines_quotes_one_and_names_what_helps() {
    let cases: &[(&str, &[u8], &[&str])] = &[
        ("-i", b"load 41.3\nload 41.3\nn 2e5\nok 1\n", &["3 lines", "\"n 2e5\"", "-f"]),
        ("-i", b"n 1,234\n", &["1 line:", "\"n 1,234\"", "--numbers", "-W"]),
        ("-f", b"n 1,5\n", &["--numbers"]),
        ("-f --numbers comma", b"n 1.5\n", &["--numbers"]),
        ("-f", b"t 1.5s\nt 900ms\nn 3 KiB\n", &["2 lines", "(ms, s)", "--unit"]),
        ("-i", b"a 1\n\n \n", &["2 lines", "--trim"]),
        ("", b"caf\xe9\ncaf\xe9\nok\n", &["2 lines", "caf\\xe9", "--encoding"]),
        ("-i", b"a\0 1\n", &["a\\x00 1", "--encoding"]),
        ("", b"./a\0./b c\0", &[r"tr '\0' '\n'"]),
        ("-f", b"a 1e-19\n", &["18 decimal places"]),
        ("--unit h", b"a 0.000000001ns\n", &["18 decimal places"]),
        ("-k 2", b"a b\nc\n", &["1 line ", "\"c\"", "-k"]),
        ("-W 2", b"a 1\nb c\nd\n", &["2 lines", "-W"]),
        ("--stats", b"a 1\nb\n", &["--stats"]),
        ("--hist log2", b"a 1\nb\n", &["--hist"]),
        ("--unit ms", b"a 5 MB\n", &["skipped", "--unit"]),
        ("--unit ms", b"a 5 weeks\nb 1m30\nc 2ps\n", &["3 lines", "--unit"]),
        ("--unit s", b"a 30s1m\nb x1m30s\n", &["2 lines", "--unit"]),
        ("-f", b"took 28m35.01s\nreal 1:23.45\nt 1m 30s\nt PT1M3S\n", &["4 lines", "duration", "--unit"]),
        ("-i", b"took 28m35.01s\n", &["duration", "--unit"]),
        ("-i", b"sold 5 on 2026-05-03\n200 5000 \"Chrome/120.0.0.0\"\n200 5 \"Safari/537.36\"\n", &["3 lines", "version", "-W"]),
        ("-f", b"from 192.0.2.7\nto 192.0.2.7:443\nlibc6 2.36-9+deb12u4\nvia 00:11:22:33:44:55\nip fe80::1\n", &["5 lines", "address", "-W"]),
        ("-f", b"10:11:12 started\n2026-05-03 10:11:12,345 up\ncommit 9f3a1c2d\non 03/05/2026\n", &["4 lines", "date", "-W"]),
        ("-i", "n 1_234\nn 1'234\nn 1\u{a0}234\nn 1.234.567\n".as_bytes(), &["4 lines", "--numbers"]),
        ("-d ; -W 2", b"x;1 234\n", &["--numbers"]),
        ("-W 1", b"968K\t./a\n163M\t./b\n", &["2 lines", "(K, M)", "--unit KiB"]),
        ("-f", b"t 2m\nt 30s\n", &["(s, m)", "--unit s"]),
        ("-f", b"heap 1536m\nheap 2g\n", &["(m, G)", "--unit MiB"]),
        ("-f", b"t 5 sec\nt 900 Milliseconds\n", &["(ms, s)"]),
        ("--unit KiB -W 1", b"220 a\n4.0K b\n0 c\n", &["1 line:", "\"220 a\"", "in KiB"]),
        ("--unit s", b"lap 1:30\nlap 90s\n", &["1 line:", "\"lap 1:30\"", "clock"]),
        ("--unit s", b"Compiling\nlink 20ms\n", &["\"Compiling\"", "1 s", "-g"]),
        ("-f", b"step 3000 loss nan\nstep 1 loss -inf\n", &["2 lines", "nan", "-W"]),
        ("-f", b"read() = 5 <0.000123>\nbrk(NULL) = 0x7f3a10\n", &["1 line:", "0x7f3a10", "-W", "-g"]),
        ("-d ; -W 2", b"a;0.500, 0.010\n", &["-W", "\"0.500, 0.010\""]),
        ("-W 1", b"p99 12\n", &["-W", "\"p99\""]),
        (r"-o levle=(\w+)", b"level=info\nlevel=warn\n", &["2 lines", "-o", "\"level=info\""]),
        ("-e", b"a 1\n", &["-e has no effect", "-i"]),
        ("-d ,", b"a,1\n", &["-d has no effect", "-k"]),
        ("--quoted", b"a\n", &["--quoted has no effect", "-k"]),
        ("--numbers comma", b"a 1\n", &["--numbers has no effect", "-f"]),
        ("-b --format csv", b"a\n", &["-b has no effect", "--format"]),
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
        ("-i", b"file.5\nstage5\nmain.rs:10:25\nx86_64\nGET 200 512\nsize:24\ndone 3/10\n$10-$20\nlen 0x1f\n"),
        ("-f", b"1s 200ms\nwindow=5m 12ms\nv1.2.3 took 4ms\nsolve 12ms bound=inf\n"),
        ("-f", b"t 2m\nt 5 min\nt 3 minutes\nrss 5M\nrss 5 MiB\n"),
        ("-f", b"t 5 min\nrss 5 MiB\nrtt 0.1/0.2/0.3\n"),
        ("-W 1", b"p99=12 a\n$5 b\n(3) c\n"),
        ("--unit s", b"a 5\nb 1.5\n"),
        ("--unit s", b"a 0\nb 1.5s\n"),
        ("--unit s", b"a 1:30\nb 0:05.5\n"),
        ("--unit s -o ^link", b"Compiling\nv 1.2.3\n10:11:12 started\nlink 20ms\n"),
        ("-f", b"t 1.5ms\nt 900 ms\nn 3 KiB\n"),
        ("", "a\n\nnaïve 1,234 1.5s 9ms\n".as_bytes()),
        ("-i --trim", b"a 1\n\n"),
        ("-i --numbers grouped", b"n 1,234\n"),
        ("-W 2 -d ,", b"1,234\n"),
        ("--unit B", b"got 5 bytes\n"),
        ("-o x", b"no match\nx\n"),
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

#[test]
#[rustfmt::skip]
fn suffixes_rates_empty_results_and_repeated_flags_get_one_note() {
    let du = "4\ta/b/x\n8\ta/b\n4\ta/c/y\n8\ta/c\n20\ta\n";
    let cases: &[(&str, &str, &[&str])] = &[
        ("-f", "cpu 500m\ncpu 2\n", &["1 line:", "cpu 500m", "--unit"]),
        ("-f", "a 900\nb 23K\n", &["1 line:", "b 23K", "--unit"]),
        ("-f", "940 Mbits/sec\n1.2 Gbits/sec\n", &["2 lines", "Mbit/s, Gbit/s"]),
        ("-f", "a 940 Mbps\na 1 Gbps\n", &["2 lines", "rates"]),
        ("-f", "5 req/s\n90 req/min\n", &["2 lines", "per s, per min"]),
        ("--unit MB", "5 MB/s\n9 MB/min\n", &["2 lines", "rates"]),
        ("--unit MB", "95 Mb/s\n", &["1 line:", "95 Mb/s", "bits"]),
        ("--unit MB", "95 Mbps\n", &["1 line:", "bits"]),
        ("--unit ns", "Sort 466 ns/op 5 allocs/op\n", &["1 line:", "Sort 466", "-W"]),
        ("-i -W 1 -k 2 --tree=/", du, &["3 parents", "\"a\"", "twice", "du -S"]),
        ("-i -W 1 -k 2 --tree=/", &du.replace('a', "/usr/a"), &["3 parents"]),
        ("-i -W 1 -k 2 --tree=/", &du.replace("a\n", "a/\n"), &["3 parents"]),
        ("-g eror", "error 1\nok\nok\n", &["-g", "3 lines", "error 1"]),
        ("-g ^.$", "error 1\nok\nok\n", &["-g", "3 lines", "error 1"]),
        ("-W a -W b", "a=1 b=2\n", &["-W", "only the last"]),
        ("-k 1 -k 2", "a b\n", &["-k", "only the last"]),
    ];
    for (flags, input, words) in cases {
        let ran = counts(flags, input);
        assert_eq!(ran.err.lines().count(), 1, "{flags} on {input:?}: {}", ran.err);
        ran.says(0, words);
    }
    for (flags, input) in [
        ("-f", "a 0\nb 23K\n"),
        ("-f", "a 5K\nb 23K\n"),
        ("-f", "940 Mbits/sec\n12 Mbit/s\n"),
        ("-f", "5 reads/s\n7 writes/sec\n"),
        ("-i", "12 src/h.rs\n30 tests/min/a\n"),
        ("--unit MB", "95 MB/s\n"),
        ("--unit ns -W 2", "Sort 466 ns/op 5 allocs/op\n"),
        ("--unit ms", "sent 5 MB in 30\n"),
        ("-i -W 1 -k 2 --tree=/", &du.replace("20", "4")),
        ("-i -k 1 --tree=;", "m;a 9\nm;a;b 1\nm;c 9\nm;c;d 1\nm;e 9\nm;e;f 1\n"),
        ("-g ok -x ok", "ok\n"),
        ("-g eror", ""),
    ] {
        println!("{flags} on {input:?}");
        counts(flags, input).ok();
    }
}

#[test]
fn a_field_that_looks_like_hex_gets_a_note() {
    for field in ["00000000000001e3", "00000000000000ff", "001b", "7f3a9c20"] {
        counts("-W 2", format!("a {field}\n")).says(0, &["looks like hex"]);
    }
    for field in ["1e3", "0x1e3", "12345678B", "0000000000000010"] {
        assert_eq!(counts("-W 2", format!("a {field}\n")).err, "", "{field}");
    }
}
