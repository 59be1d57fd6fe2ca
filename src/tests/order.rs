//! The order of the lines must change neither the table nor the notes. Every cache remembers earlier
//! lines, so each is given lines that differ by one byte, which it could take for each other.

use fastrand::Rng;

use super::generate::{self, pick};
use super::{counts, for_seeds, shown};

/// These lines have named fields. Some have broken JSON, or text that is nearly JSON.
const NAMED_LINES: &[&str] = &[
    r#"a=x {"k":1}"#,
    r#"{"a k=1" x"#,
    r#"{ "a k=1 w=2" b=3"#,
    r#"a=x k=1 w=2 b="y z""#,
    r#"k=1 w=5 {"k":2,"m":"cut"#,
    r#"a='x' k: 1, w = 2ms"#,
    r#"P { a: x, k: 1, w: 2 }"#,
    r#"a=x [{"k":3}] k=1 w=2"#,
    r#"{"a":{"k":"x"},"k":"y","w":2,"b":[1,{"k":3}]}"#,
    r#"t=1 {"k":true,"w":"2 s"} k=2"#,
    r#"f(a=x, k=1, w=2)"#,
    r#"a=x,k=1,w=2"#,
    r#"{'k': 1, 'w': 2} a=x"#,
    r#"{a:x k:1 w:2}"#,
    r#"{a: K:1 k:x w:[1 2]}"#,
    r#"a=(1, 2) k=x w=3"#,
    r#"a=( k=x w=3 b=x"#,
    r#"A(k=x y, w=2 ms, a=1)"#,
    r#"R { a: B { k: 4 }, k: 9, w: 1, .. }"#,
    r#"a=B { k: 4 } k=9 w=1"#,
    r#"k=1,w=2 x"#,
    r#"k: x w=1 kk=y"#,
    r#"k=x w=1, 2 k:y"#,
    r#"f('x', k=1, a='y', w=2)"#,
    r#"{'a': 'x', 'k': 'y', 'w': 2}"#,
    r#"[x] a="k=1 w=2" k=3 w=4"#,
    r#"{"a":"{\"k\":1}\n","k":2,"w":3}"#,
];
const MARKS: &[u8] = b"{}[]()\"'\\=:,; \tkwx12-.";

/// Returns the line with one byte changed, added or dropped.
fn nearly(line: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut line = line.to_vec();
    let at = rng.usize(..=line.len());
    let end = line.len().min(at + rng.usize(..2));
    line.splice(at..end, (rng.u8(..5) > 0).then(|| pick(rng, MARKS)));
    line
}

/// `first` stays in its place, since an input's layout and some advice are taken from its start.
fn check_any_order(args: &[String], first: &[u8], mut lines: Vec<Vec<u8>>, rng: &mut Rng) {
    let mut count_shuffled = || {
        rng.shuffle(&mut lines);
        let log = [first, &lines.join(&b'\n'), b"\nlast\n"].concat();
        (counts(args, &[&log], rng), shown(&log))
    };
    let (expected, log) = count_shuffled();
    for _ in 0..2 {
        assert_eq!(count_shuffled().0, expected, "{args:?} on {log}");
    }
}

#[test]
fn fields_by_name_are_read_the_same_in_any_order() {
    for_seeds(600, |rng| {
        let mut lines = vec![pick(rng, NAMED_LINES).as_bytes().to_vec()];
        for _ in 0..40 {
            let earlier = if rng.u8(..4) == 0 {
                rng.usize(..lines.len())
            } else {
                0
            };
            let line = &lines[earlier];
            lines.push(if rng.bool() {
                line.clone()
            } else {
                nearly(line, rng)
            });
        }
        let flags = pick(rng, &["-kk", "-kk", "-kk -Ww", "-ka.k", "-ka,k -Ww -e"]);
        let args: Vec<String> = flags.split(' ').map(String::from).collect();
        check_any_order(&args, "z=0\n".repeat(6).as_bytes(), lines, rng);
    });
}

/// This reaches the caches of repeated lines, of keys and of what follows a number.
#[test]
fn lines_are_weighed_and_counted_the_same_in_any_order() {
    for_seeds(300, |rng| {
        let log = generate::log(rng);
        let mut lines: Vec<Vec<u8>> = log.split(|&byte| byte == b'\n').map(Vec::from).collect();
        for place in 0..lines.len() {
            lines.push(nearly(&lines[place], rng));
        }
        let args = generate::all_options(rng).args();
        check_any_order(&args, "first 1 1\n".repeat(6).as_bytes(), lines, rng);
    });
}
