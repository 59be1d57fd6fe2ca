use crate::run::{HITS, check_output, counts, on_files};

#[test]
#[rustfmt::skip]
fn the_table_is_the_originals() {
    check_output(&[
        ("", HITS, "\
5 counts
(  1)        3 (60.0%, 60.0%): hit
(  2)        1 (20.0%, 80.0%): miss 3
(  3)        1 (20.0%,100.0%): miss 5
"),
        ("-i -e", HITS, "\
11 counts (weighted integral, erased)
(  1)        8 (72.7%, 72.7%): miss NNN
(  2)        3 (27.3%,100.0%): hit
"),
        ("", "", "0 counts\n"),
        ("-f", "", "0.0 counts (weighted fractional)\n"),
        ("-e -q", "a 1\n", "1 counts\n(  1)        1 (100.0%,100.0%): a 1\n"),
        ("", "\n\n a\n", "3 counts\n(  1)        2 (66.7%, 66.7%): \n(  2)        1 (33.3%,100.0%):  a\n"),
        ("-w", "a -5\nb -3\nc 1\n", "\
-7 counts (weighted integral)
(  1)       -5 (71.4%, 71.4%): a -5
(  2)       -3 (42.9%,114.3%): b -3
(  3)        1 (-14.3%,100.0%): c 1
"),
        ("-i", "a 1000000000\nb -1\n", "\
999999999 counts (weighted integral)
(  1) 1000000000 (100.0%,100.0%): a 1000000000
(  2)       -1 (-0.0%,100.0%): b -1
"),
    ]);
}

#[test]
#[rustfmt::skip]
fn numbers_print_exactly() {
    check_output(&[
        ("-f", "a 0.004\nb 0.003\n", "\
0.00700 counts (weighted fractional)
(  1)  0.00400 (57.1%, 57.1%): a 0.004
(  2)  0.00300 (42.9%,100.0%): b 0.003
"),
        ("-f", "a 7.35\n", "7.4 counts (weighted fractional)\n(  1)      7.4 (100.0%,100.0%): a 7.35\n"),
        ("-f", "a 7.45\n", "7.4 counts (weighted fractional)\n(  1)      7.4 (100.0%,100.0%): a 7.45\n"),
        ("-i", "a 5\nb -5\n", "\
0 counts (weighted integral)
(  1)        5 (  n/a,   n/a): a 5
(  2)       -5 (  n/a,   n/a): b -5
"),
        ("-i", "a 0\nb -3\n", "\
-3 counts (weighted integral)
(  1)       -3 (100.0%,100.0%): b -3
(  2)        0 ( 0.0%,100.0%): a 0
"),
    ]);
}

#[test]
fn a_large_input_gives_the_same_bytes_however_it_is_read() {
    // Enough for threads, full caches, and parallel ranking and printing.
    let key = |i: usize| format!("{}{i:06}", "a long shared prefix, ".repeat(i % 3));
    let (mut log, mut expected) = (String::new(), String::new());
    let mut rows: Vec<_> = (0..80_000)
        .map(|i| (1 + usize::from(i % 1000 == 0) * 9, key(i)))
        .collect();
    for round in 0..10 {
        log.extend(
            rows.iter()
                .filter(|(times, _)| round < *times)
                .map(|(_, key)| format!("{key}\n")),
        );
    }
    rows.sort_by(|a, b| b.0.cmp(&a.0).then(a.1.cmp(&b.1)));
    let (total, mut cumulative) = (log.lines().count(), 0.0);
    expected += &format!("{total} counts\n");
    for (rank, (times, key)) in (1..).zip(rows) {
        let percent = times as f64 * 100.0 / total as f64;
        cumulative += percent;
        expected += &format!("({rank:3}) {times:8} ({percent:4.1}%,{cumulative:5.1}%): {key}\n");
    }
    assert!(counts("-j 1", &log).ok() == expected);
    assert!(counts("-j 64", &log).ok() == expected);
    assert!(on_files("-j 3 a", &[&log]).ok() == expected);
}
