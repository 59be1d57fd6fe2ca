use crate::run::{check_output, counts, on_files};

const REQUESTS: &str = "200 /a\n200 /a\n200 /b\n200 /c\n404 /x\n";

#[test]
#[rustfmt::skip]
fn rows_nest_by_fields_or_by_a_separator() {
    check_output(&[
        ("-k 1,2 --tree -n 9,1", REQUESTS, "\
5 counts
(  1)        4 (80.0%, 80.0%): 200
(  1)        2 (40.0%, 40.0%):   /a
(...)        2 (40.0%, 80.0%):   [2 more]
(  2)        1 (20.0%,100.0%): 404
(  1)        1 (20.0%,100.0%):   /x
"),
        ("--tree=/", "/usr/a\n/usr/a\n/usr\nsrc/key/x\n", "\
4 counts
(  1)        3 (75.0%, 75.0%): /usr
(  1)        2 (50.0%, 50.0%):   a
(  2)        1 (25.0%, 75.0%):   [self]
(  2)        1 (25.0%,100.0%): src/key/x
"),
        ("-k 1,2 --tree -n 1,1 --format csv", REQUESTS, "weight,percent,cumulative,depth,distinct,key\n4,80.0,80.0,1,3,200\n2,40.0,40.0,2,0,200 /a\n"),
        ("-k 1,2 --tree -n 1,0 --format json", REQUESTS, r#"{"format":1,"kind":"tree","weights":"lines","erased":false,"unit":null,"total":5,"distinct":2,"rows":[
{"key":"200","weight":4,"percent":80.0,"cumulative":80.0,"depth":1,"distinct":3}
],"rest":{"distinct":1,"weight":1}}
"#),
        ("--tree=. --format markdown", "a.*\na.|\n", "\
2 counts

| rank | weight | percent | cumulative | key |
| --: | --: | --: | --: | :-- |
| 1 | 2 | 100.0% | 100.0% | `a` |
| 1 | 1 | 50.0% | 50.0% | &emsp;`*` |
| 2 | 1 | 50.0% | 100.0% | &emsp;`\\|` |
"),
        ("-f -k 1 --format folded", "a;b 1.25\n", "a;b 1.25\n"),
        ("--tree=/ --format folded", "/a/b;c\n/a/b;c\n/a\n", "/a;b:c 2\n/a 1\n"),
        (r"-o (\S+)␣(\S+) -s ^. _ -mm --tree --format folded", "ab cd\nab 123\n", "_b;NNN 1\n_b;_d 1\n"),
        ("--tree=/ -i -k 1", "a/b 5\na/c -5\n", "\
0 counts (weighted integral)
(  1)        0 (  n/a,   n/a): a
(  1)        5 (  n/a,   n/a):   b
(  2)       -5 (  n/a,   n/a):   c
"),
    ]);
}

#[test]
fn a_tree_shows_changes_that_cancel_out_and_loaded_keys() {
    let diff = on_files(
        "--tree=/ --diff --format csv a b",
        &["a/x\na/same\nb/same\n", "a/y\na/same\nb/same\n"],
    );
    assert_eq!(
        diff.ok(),
        "weight,before,after,depth,distinct,key\n0,2,2,1,2,a\n-1,1,0,2,0,a/x\n1,0,1,2,0,a/y\n"
    );
    let saved = counts("--format json", "a/x\na/y\n").ok();
    assert_eq!(
        counts("--load --tree=/", saved).ok(),
        counts("--tree=/", "a/x\na/y\n").ok()
    );
    counts("--load", counts("--tree=/ --format json", "a\n").ok()).says(1, &["\"tree\""]);
}

#[test]
fn a_key_of_a_million_parts_costs_no_more_than_its_length() {
    let key = "a/".repeat(1_000_000);
    let log = format!("{key}x\n{key}y\n");
    assert_eq!(counts("--tree=/", &log).ok().lines().count(), 4);
    assert!(counts("--tree -d / -k 1- --format csv", &log).ok().len() < 2 * log.len());
}
