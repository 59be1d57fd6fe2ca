//! Tables with a separator, as spreadsheets save them.

use crate::run::{check_rows, counts, rows};

#[test]
#[rustfmt::skip]
fn trimming_moves_no_cell() {
    check_rows(&[
        ("--header --trim -k a -W b", "a\tb\tc\n\t5\t7\n", "5 "),
        ("--header --trim -k c -W b", "a\tb\tc\n x\t5\t\n", "5 "),
        ("--header --trim -W b -e", "a\tb\tc\n\t5\t7\n", "5 NNN\t7"),
        (r"--trim -d \t -k 1", "\t5\t7\n", "1 5"),
    ]);
}

#[test]
#[rustfmt::skip]
fn excels_first_line_gives_the_separator() {
    let sheet = "sep=;\r\nName;Price, EUR\r\nx;1,5\r\n";
    check_rows(&[
        ("--header -k 1", sheet, "1 x"),
        ("--header -k 1", &sheet.repeat(2), "2 x"),
        ("--header -k 1 -d ,", sheet, "1 x;1"),
        ("--header -k 2", "\"sep=:\"\na:b\nx:y,z\n", "1 y,z"),
    ]);
}

#[test]
#[rustfmt::skip]
fn rows_may_end_in_carriage_returns_while_cells_hold_line_feeds() {
    check_rows(&[
        ("--header -k a -W b", "a,b\r\"x\ny\",1\rz,2\r", "2 z; 1 x y"),
        ("--header -k 1", "a,b\r\"x\ny\",1\rz,2\r", "1 x y; 1 z"),
        ("--header -k 2", "\"a\nb\";c\r1;\"x\ny\"\r2;z", "1 x y; 1 z"),
        ("--header -k 2", "a,b\n1,\"x\ry\"\n", "1 x y"),
    ]);
}

#[test]
#[rustfmt::skip]
fn terminal_codes_beside_a_quote_do_not_break_a_row_of_two_lines() {
    check_rows(&[
        ("--header -k a -W b", "a,b\n\x1b[31m\"x\ny\"\x1b[0m,1\n", "1 x y"),
        ("--header -k b -W a", "a;b\n2;\x1b[1;31m \"x\ny\"\x1b(B\x1b[m\n", "2 x y"),
        ("--header -k 1 -W c", "\x1b[1m\"a\nb\"\x1b[0m,c\nx,3\n", "3 x"),
        ("--header -k a -W b", "a,b\r\x1b[31m\"x\ny\"\x1b[0m,1\rz,2\r", "2 z; 1 x y"),
    ]);
}

/// A sheet with one row for each of these cells, which are in the column `n`.
fn sheet(separator: char, cells: &[&str]) -> String {
    let row = |cell: &&str| format!("x{separator}\"{cell}\"\n");
    format!("k{separator}n\n") + &cells.iter().map(row).collect::<String>()
}

#[test]
#[rustfmt::skip]
fn a_cell_that_has_one_reading_needs_no_flag_and_gets_no_note() {
    for (cell, value) in [
        ("1,300.50", "1300.5"), ("1.300,50", "1300.5"), ("1 300,50", "1300.5"), ("1'300.50", "1300.5"),
        ("1\u{202f}300,50\u{a0}€", "1300.5"), ("1 300,500", "1300.5"), ("$1,300.50", "1300.5"),
        ("1,300,000", "1300000"), ("1.300.000", "1300000"), ("1 300 000", "1300000"),
        ("1.300.000.000", "1300000000"), ("12,5", "12.5"), ("0,125", "0.125"), ("1300,125", "1300.125"),
        ("1,5E+03", "1500"), ("-R$ 5.00", "-5"), ("-CHF 5.00", "-5"), ("-US$5.00", "-5"), ("-€ 5.00", "-5"),
        ("CHF-5.00", "-5"), ("-   5,00 €", "-5"), ("\u{2212}1.300,50 EUR", "-1300.5"),
    ] {
        for separator in [',', ';', '\t'] {
            let sheet = sheet(separator, &[cell]);
            assert_eq!(rows("--header -k k -W n", &sheet), format!("{value} x"), "{sheet}");
            let ran = counts(&format!("--header -k k -W n --where n={value}"), &sheet);
            assert!(ran.ok().ends_with(": x\n"), "{sheet}");
        }
    }
}

#[test]
#[rustfmt::skip]
fn a_cell_that_has_two_readings_goes_by_the_separator() {
    for (separator, cells, sum, advice) in [
        (',', &["1,300", "0.5"][..], "1300.5", ""),
        (';', &["1,300", "0,5"], "1.8", ""),
        ('\t', &["1,300"], "1300", "--numbers comma"),
        (',', &["1.300"], "1.3", ""),
        (';', &["1.300"], "1.3", "--numbers comma"),
        (',', &["1,300", "12,5"], "1312.5", "--numbers comma"),
        (';', &["1,300", "12.5"], "13.8", "--numbers grouped"),
        (',', &["1.300", "12,5"], "13.8", "--numbers comma"),
        (',', &["1.300", "12,5", "5000"], "5013.8", "--numbers comma"),
        (',', &["$(5.00)"], "5", "in parentheses"),
        (',', &["(5.00) €"], "5", "in parentheses"),
        (',', &["1,2,3"], "3", "after a separator"),
        (',', &["192.168.100.200"], "100.2", "more than a number"),
    ] {
        let sheet = sheet(separator, cells);
        assert_eq!(rows("--header -k k -W n", &sheet), format!("{sum} x"), "{sheet}");
        let notes = counts("--header -k k -W n", &sheet).err;
        assert_eq!(notes.lines().count(), usize::from(!advice.is_empty()), "{sheet}{notes}");
        assert!(notes.contains(advice), "{sheet}{notes}");
    }
    counts("--header --where n>2", sheet(';', &["1,300", "12.5"])).says(0, &["--numbers grouped"]);
    counts("--header -W n --where n>2", sheet('\t', &["1,300"])).says(0, &["in 1 line:"]);
}

#[test]
#[rustfmt::skip]
fn other_flags_apply_to_amounts() {
    let of = |cell: &str| sheet(',', &[cell]);
    check_rows(&[
        ("--header -k n -W n -e", &sheet(',', &["-CHF 1'300.50", "CHF 2.00"]), "-1298.5 CHF NNN"),
        ("--header -k k -W n -i", &of("1,300"), "1300 x"),
        ("--header -k k -W n -i", &of("-CHF 1.300.000"), "-1300000 x"),
        ("--header -k k -W n -i", &of("1,300.50"), "50 x"),
        ("--header -k k -W n --numbers plain", &of("1,300.50"), "300.5 x"),
        ("--header -k k -W n --numbers plain", &of("-CHF 5.00"), "-5 x"),
        ("--header -k k -W n --numbers comma", &of("-€ 1,300"), "-1.3 x"),
        ("--header -k k -W n --unit s", &of("5 MIN"), "300 x"),
        ("--header -k k --where n=123", &of("ABC123"), ""),
        ("-d ; -k 1 -W 2", "x;1,300.50\n", "300.5 x"),
    ]);
}

#[test]
fn a_sheet_has_the_same_sums_in_english_german_and_french() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut random_cents = || {
        let most = 10i64.pow(rng.u32(1..12));
        rng.i64(-most..most)
    };
    let all_cents: Vec<i64> = (0..300).map(|_| random_cents()).collect();
    let sum = all_cents.iter().sum::<i64>();
    let sign = if sum < 0 { "-" } else { "" };
    let expected = format!("{sign}{}.{:02} x\n", sum.abs() / 100, sum.abs() % 100);
    for (separator, group, point, before, after) in [
        (',', ",", ".", "$", ""),
        (';', ".", ",", "", " €"),
        (';', "\u{202f}", ",", "", "\u{a0}€"),
    ] {
        let cell = |cents: &i64| {
            let whole = (cents.abs() / 100).to_string();
            let groups = whole.as_bytes().rchunks(3).rev();
            let whole = Vec::from_iter(groups.map(String::from_utf8_lossy)).join(group);
            let sign = if *cents < 0 { "-" } else { "" };
            format!(
                "{sign}{before}{whole}{point}{:02}{after}",
                cents.abs() % 100
            )
        };
        let cells: Vec<String> = all_cents.iter().map(cell).collect();
        let sheet = sheet(separator, &Vec::from_iter(cells.iter().map(String::as_str)));
        let ran = counts("--header -k k -W n -p 2 --format uniq", sheet);
        assert_eq!(ran.ok(), expected);
    }
}
