use crate::run::{check_rows, counts};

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
