//! Tables with a separator, as spreadsheets save them.

use crate::run::check_rows;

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
