use crate::run::{check_rows, counts, rows};

#[test]
#[rustfmt::skip]
fn a_line_weighs_its_last_number() {
    check_rows(&[
        ("-ie", "small 24 (32)", "32 small 24 (NNN)"),
        ("-ie", "drift -9\njob-7\na - 2\nt 010", "10 t NNN; -9 drift NNN; -7 jobNNN; 2 a - NNN"),
        ("-ie", "load (41.3%)", "3 load (41.NNN%)"),
        ("-fe", "load (41.3%)\nv 1.2.3\ngot 3.", "41.3 load (NNN%); 3 got NNN.; 2.3 v 1.NNN"),
        ("-ie", "len 0x1f", "31 len NNN"),
        ("-fe", "len 0x1f\nlen 0xff\nlen -0X10", "270 len NNN"),
        ("-ie", "a0x1f\n0x1fg", "1 0xNNNfg; 1 a0xNNNf"),
        ("-fe", "cap 1.3e-14\nn 2E+3\np .5", "2000 n NNN; 0.5 p NNN; 0.000000000000013 cap NNN"),
        ("-fe", "id ab12e5\nfile.5\n1920x1080", "1080 1920xNNN; 5 file.NNN; 5 id ab12eNNN"),
        ("-ie", "big 18446744073709551615\nbig 18446744073709551615", "36893488147419103230 big NNN"),
        ("-fe", "a 0.1\na 0.2\nb 0e999999999999999999999", "0.3 a NNN; 0 b NNN"),
        ("-fe", "a 000000000000000000000001.1234567890123456789", "1.123456789012345678 a NNN"),
        ("-i", "none\n+4 up", "4 +4 up; 1 none"),
        ("-i -f", "a 1.5", "1.5 a 1.5"),
        ("-f -i", "a 1.5", "5 a 1.5"),
        ("-i -f -i", "a 1.5", "5 a 1.5"),
    ]);
}

#[test]
#[rustfmt::skip]
fn numbers_may_be_written_in_other_ways() {
    check_rows(&[
        ("-fe --numbers grouped", "a 1,234.5\nb 1_234\nc 1,23", "1234.5 a NNN; 1234 b NNN; 23 c 1,NNN"),
        ("-fe --numbers comma", "a 1.234,5\nb 1,5\nc -1.000.000", "-1000000 c NNN; 1234.5 a NNN; 1.5 b NNN"),
        ("-e --unit ms", "parse 1.5s\nparse 900ms\nparse 250µs\n", "2400.25 parse NNN"),
        ("-e --unit s", "a 1 h\na 1min\na 5\na 1\u{a0}μs", "3665.000001 a NNN"),
        ("-e --unit KiB", "a 1MiB\na 1024 KB\na 512B", "2024.5 a NNN"),
        ("-e --unit ms", "a 2  s\nb 3 steps", "3 b NNN steps; 2 a NNN  s"),
        ("-e -W 2 --unit ms", "a 2 s 7", "2000 a NNN 7"),
        ("-e -W 1", "2.5 a 7", "2.5 NNN a 7"),
        ("-W -2 -d ,", "a,1,234\nb", "1 a,1,234"),
    ]);
    let table = counts("-e --unit ms", "parse 1.5s\n").ok();
    assert!(table.starts_with("1500.0 counts (weighted fractional, erased, in ms)\n"));
}

/// Each value, alone after a word, must weigh this much, be erased whole and need no note.
#[track_caller]
fn check_values(flags: &str, cases: &[(&str, &str)]) {
    for (written, weight) in cases {
        let line = format!("took {written}\n");
        assert_eq!(
            rows(&format!("-e {flags}"), &line),
            format!("{weight} took NNN"),
            "{written}"
        );
        counts(flags, line).ok();
    }
}

#[test]
#[rustfmt::skip]
fn durations_are_read_whole() {
    check_values("--unit s", &[
        ("1m30.5s", "90.5"), ("1m 30.5s", "90.5"), ("1min 30.5s", "90.5"), ("1 min 30.5 s", "90.5"),
        ("PT1M30.5S", "90.5"), ("1:30.5", "90.5"), ("0:01:30.500000", "90.5"),
        ("2h0m1s", "7201"), ("5m0s", "300"), ("2m", "120"), ("1d2h", "93600"), ("-1m30s", "-90"), ("1:25:56", "5156"),
        ("1d 2h 3m 4s", "93784"), ("1min 250ms", "60.25"), ("1s200ms", "1.2"), ("2 hours, 5 minutes", "7500"),
        ("\u{2212}1m 30s", "-90"), ("3 days", "259200"), ("PT2H", "7200"), ("P1DT1S", "86401"), ("PT-1M-30S", "-90"),
        ("-0:30", "-30"), ("1-02:00:00", "93600"), ("1 day, 2:00:00", "93600"), ("-1 day, 23:59:59", "-1"),
        ("1:30 min", "90"), ("1:30h", "5400"), ("125:00", "7500"),
    ]);
    check_values("--unit ms", &[("5 sec", "5000"), ("5 seconds", "5000"), ("5000 msec", "5000"), ("5000 Milliseconds", "5000")]);
    check_values("--unit s --numbers comma", &[("1m30,5s", "90.5"), ("1:30,5", "90.5")]);
    check_rows(&[
        ("-e --unit s -W 3", "0.00user 0.00system 1:01.23elapsed 0%CPU", "61.23 0.00user 0.00system NNNelapsed 0%CPU"),
        ("-e --unit s -W 1", "10:11:12 server started", "36672 NNN server started"),
        ("-e --unit s -W 2 -d ;", "a;1m 30s;7", "90 a;NNN;7"),
        ("-e --unit s", "real\t0m1.250s\nelapsed:0:01:30\n1:30.5", "90.5 NNN; 90 elapsed:NNN; 1.25 real\tNNN"),
        ("-fe", "took 1m30.5s", "30.5 took 1mNNNs"),
    ]);
}

#[test]
#[rustfmt::skip]
fn values_that_only_stand_side_by_side_are_no_duration() {
    check_rows(&[
        ("-e --unit ms", "1s 200ms", "200 1s NNN"),
        ("-e --unit ms", "range=24h 35ms", "35 range=24h NNN"),
        ("-e --unit ms", "window=5m 12ms", "12 window=5m NNN"),
        ("-e --unit ms", "/item/9f3d 12ms", "12 /item/9f3d NNN"),
        ("-e --unit h", "/item/9f3d 12h\n/last/3d 11h", "12 /item/9f3d NNN; 11 /last/3d NNN"),
        ("-e --unit s", "retry 5m, 30s\nload-5m 20s", "30 retry 5m, NNN; 20 load-5m NNN"),
        ("-e --unit s -W 3", "took 1m 30s", "30 took 1m NNN"),
        ("-e --unit s", "main.rs:10:25", "25 main.rs:10:NNN"),
        ("-e --unit s", "00:11:22:33:44:55\nfe80::1:25", "55 00:11:22:33:44:NNN; 25 fe80::1:NNN"),
        ("-e --unit s", "at 1:75\nat 1:5\nweb-01:22", "80 at 1:NNN; 22 web-01:NNN"),
        ("-e --unit ms", "thread 3:45ms", "45 thread 3:NNN"),
        ("-e --unit s", "id 9f3d", "3 id 9fNNNd"),
        ("-e --unit B -W 1", "12 m.txt\n7 T", "12 NNN m.txt; 7 NNN T"),
    ]);
}

#[test]
fn a_time_of_day_is_no_weight() {
    for line in [
        "10:11:12 server started",
        "[10:11:12.345] started",
        "2026-05-03 10:11:12",
        "2026-05-03 10:11:12,345 INFO started",
        "2026-05-03T10:11:12Z started",
        "2026-05-03T10:11:12+02:00 started",
        "2026/05/03 10:11:12 started",
        "May  3 10:11:12 host started",
        "[03/May/2026:10:11:12 +0000] started",
        "started at 10:11 PM",
    ] {
        let ran = counts("--unit s --format uniq", format!("{line}\ntook 2s\n"));
        assert_eq!(
            ran.says(0, &["skipped 1 line ", "time of day", "-W"]),
            "    2.0 took 2s\n"
        );
    }
}

#[test]
#[rustfmt::skip]
fn a_lone_prefix_follows_the_unit_asked_for() {
    check_values("--unit MiB", &[("1.5G", "1536"), ("1536M", "1536"), ("1536m", "1536"), ("1.5Gi", "1536"), ("1572864k", "1536"), ("1.5 G", "1536")]);
    check_values("--unit MB", &[("1.5G", "1500"), ("1500M", "1500"), ("1500000k", "1500"), ("1500000000 bytes", "1500"), ("1.5gb", "1500")]);
    check_values("--unit B", &[("4.0K", "4096"), ("1T", "1099511627776")]);
    check_rows(&[
        ("-W 1 -k 2 --unit KiB", "968K\t./a\n163M\t./b", "166912 ./b; 968 ./a"),
        ("-e --unit MiB", "java -Xmx2g", "2048 java -XmxNNN"),
        ("--unit MiB", "took 2h5m\ntook PT1M\ntook 1:30", ""),
    ]);
}

#[test]
#[rustfmt::skip]
fn signs_and_group_marks_are_part_of_the_number() {
    check_values("-f", &[("\u{2212}100", "-100"), ("1e\u{2212}2", "0.01")]);
    check_values("-f --numbers grouped", &[("1'234.5", "1234.5"), ("1\u{a0}234.5", "1234.5"), ("1\u{202f}234.5", "1234.5")]);
    check_rows(&[
        ("-fe", "net -$40.00\nnet \u{2212}€2\nnet +£3\nnet $-1", "-41 net $NNN; 3 net £NNN; -2 net €NNN"),
        ("-ie", "$10-$20", "20 $10-$NNN"),
        ("-e -d ; -W 2 --numbers comma", "x;1 234,5\nx;1\u{a0}234,5\nx;1\u{202f}234,5", "3703.5 x;NNN"),
        ("-fe --numbers grouped", "GET 200 512", "512 GET 200 NNN"),
        ("-e -W 3 --numbers grouped", "GET 200 512", "512 GET 200 NNN"),
        ("-e -d ; -W 2 --numbers grouped", "x;id1 234", "234 x;id1 NNN"),
    ]);
}

#[test]
#[rustfmt::skip]
fn nan_and_inf_are_not_an_earlier_number() {
    for flags in ["--stats", "--hist log2", "--unit s"] {
        for end in ["nan", "inf", "-Inf", "(NaN)", "+Infinity", "nan ms"] {
            let ran = counts(&format!("{flags} --format csv"), format!("step 3000 loss {end}\n"));
            assert_eq!(ran.says(0, &["skipped 1 line ", "nan or inf"]).lines().count(), 1);
        }
    }
    check_rows(&[
        ("-e --unit ms", "solve 12ms bound=inf", "12 solve NNN bound=inf"),
        ("--stats -W 2 -k 1", "step 3000 loss nan", "3000 step"),
        ("--stats -k 1", "a 4 META-INF\nb 3 setup.inf\nc 2 info\nd 1 inf loop", "4 a; 3 b; 2 c; 1 d"),
        ("-f -k 1", "step 3000 loss nan", "3000 step"),
    ]);
}

#[test]
fn short_lines_that_are_too_many_for_a_small_table_add_up() {
    // 100 names with 600 values each, and then so many more that the large table gives up.
    // One line comes more often than its counts can hold.
    let (mut log, mut sums, mut rng) = (String::new(), [0; 100], fastrand::Rng::with_seed(1));
    for most in [600, 1 << 30] {
        for number in 0..600_000 {
            let (name, value) = match number % 100 {
                0 => (7, 7),
                _ => (rng.usize(..100), rng.u64(..most)),
            };
            log += &format!("{name};{value}\n");
            sums[name] += value;
        }
    }
    let expected: Vec<_> = (0..100)
        .map(|name| format!("{} {name}", sums[name]))
        .collect();
    for threads in 1..=2 {
        assert_eq!(
            rows(&format!("-j{threads} -i -d ; -k 1 --sort key"), &log),
            expected.join("; ")
        );
    }
}

#[test]
#[rustfmt::skip]
fn a_field_that_the_key_names_on_its_own_is_not_a_unit() {
    check_rows(&[
        ("-k 2 -W 1 --unit s", "4552 h", "4552 h"),
        ("-k 2 -W 1 --unit s", "4552 MB", "4552 MB"),
        ("-k -1 --unit s", "4552 h", "4552 h"),
        ("-k 2 -W 1 --unit s --stats", "4552 h", "4552 h"),
        ("--header -k user -W time --unit s", "TIME USER\n4552 h", "4552 h"),
        ("-k 2- -W 1 --unit s", "900 ms", "0.9 ms"),
        ("-W 1 --unit s", "900 ms", "0.9 900 ms"),
        // Fields are numbered after erasing, so this key is the word after the unit.
        ("-k 2 -W 1 --unit s -e", "900 ms parse", "0.9 parse"),
    ]);
    counts("-k 2 -W 1", "4552 h\n30 s\n").ok();
}

#[test]
#[rustfmt::skip]
fn a_field_can_be_read_as_hex() {
    check_rows(&[
        ("--numbers hex -W 2 -k 1", "a 10\na 0x10\na 1e3\na FF\na b\na -1\n", "780 a"),
        ("--numbers hex -W 2 -e", "a 1B\na ff\n", "282 a NNN"),
        ("--numbers hex -W 2 -k 1 --where 3>9", "a 10 10\na 10 9\n", "16 a"),
        ("--numbers hex -W n -k k --header", "k,n\na,10\na,\"1f\"\n", "47 a"),
        ("--numbers hex -W n -k k", "{\"k\":\"a\",\"n\":\"10\"}\n{\"k\":\"a\",\"n\":10}\n", "26 a"),
        ("--numbers hex -W n -o (a)=(?<n>.+)", "a=10\n", "16 a"),
    ]);
    counts("--numbers hex -W 1", "main.c\n1.5\n0x\n").says(0, &["3 lines", "no number"]);
    counts("--numbers hex -W 1", "10000000000000000\n").says(1, &["too large"]);
    counts("--numbers hex -i", "").says(2, &["-W"]);
}

#[test]
fn the_type_of_a_symbol_with_no_size_is_not_taken_for_its_size() {
    let symbols = "\
0000000000004010 B __bss_start
0000000000004010 0000000000000001 b completed.0
0000000000001139 00000000000001e3 T main
0000000000001050 0000000000000022 T _start
0000000000004010 D _edata
                 U puts@GLIBC_2.2.5
";
    let ran = counts("--numbers hex -W 2 -k 3 --format folded", symbols);
    assert_eq!(ran.says(0, &["skipped 3 lines"]), "T 517\nb 1\n");
}
