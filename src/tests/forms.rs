//! Logs in which a few forms of number come again and again with other digits, as the tight loops
//! that weigh need. Running each with those loops on and off is the check.

use super::generate::pick;
use super::{counts, for_seeds};

#[rustfmt::skip]
const BEFORE: &[&str] = &[
    "", "", "", "took ", "a=", "x:", "1min ", "12:", "1,", "-", "(", "$", "2 ", "é ", "v1.", "\"",
];
/// Each `d` stands for a random digit.
#[rustfmt::skip]
const NUMBERS: &[&str] = &[
    "d", "ddd", "dddd", "d.d", "d.ddd", "ddd.ddd", "dd,dd", "d,ddd", "-d", "+dd", "-d.dd", "d.",
    "dddddddd", "ddddddddd", "d.ddddddddd", "-ddddddddd.dd", "dddddddddddddddd", "ddddddddddddddddd",
];
#[rustfmt::skip]
const AFTER: &[&str] = &[
    "", "", "", " ms", "ms", "s", " h", "K", " KB/s", ")", "-", " nan", ", 5", " x=1", " 7",
    " bytes in the long function", "/s", " PM", "%", " weeks",
];
/// Some flags, and how each line must start for them.
const QUESTIONS: &[(&str, &str)] = &[
    ("-i", "k "),
    ("-f", ""),
    ("-i -e", "k "),
    ("-f -e --unit ms", "k "),
    ("-f -e --numbers comma", "k "),
    ("--stats", "k "),
    ("-W 2 -k 1", "k "),
    ("-W 2 -k 3", "k "),
    ("-W 2 -k 3 -e --unit s", "k "),
    ("-W -1 -e", "k "),
    ("-W v -k k", "k=a v="),
    ("-d ; -k 1 -W 2", "k;"),
    ("--header -d ; -k 1 -W 2", "k;"),
];

#[test]
fn a_number_is_weighed_alike_after_others_of_its_form() {
    for_seeds(400, |rng| {
        let (flags, start) = pick(rng, QUESTIONS);
        let mut log = String::from(if flags.contains("--header") {
            "name;n\n"
        } else {
            ""
        });
        let forms: Vec<_> = (0..rng.usize(1..4))
            .map(|_| [BEFORE, NUMBERS, AFTER].map(|choices| pick(rng, choices)))
            .collect();
        for _ in 0..80 {
            let [usual, number, after] = pick(rng, &forms);
            let before = if rng.u8(..20) == 0 {
                pick(rng, BEFORE)
            } else {
                usual
            };
            let digit = |letter| match letter {
                'd' => char::from(pick(rng, b"000123456789")),
                other => other,
            };
            let number: String = number.chars().map(digit).collect();
            log += &format!("{start}{before}{number}{after}\n");
        }
        let args: Vec<&str> = flags.split(' ').collect();
        assert!(!counts(&args, &[log], rng).out.is_empty());
    });
}
