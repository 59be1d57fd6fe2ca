//! `--each`, and the notes that suggest it.

use crate::run::{check_rows, counts, gzip, on_files, rows};

const PODS: &str = r#"{"kind":"List","items":[{"kind":"Pod"},{"kind":"Pod"}]}"#;

#[test]
#[rustfmt::skip]
fn each_element_is_a_line_in_any_layout() {
    for input in [
        r#"{"t":[{"a":1},{"a":2},{"a":1}]}"#,
        "{\"t\":[{\"a\":1}]}\n{\"t\":[]}\n{\"n\":[{\"t\":[3]}],\"t\":[{\"a\":2},{\"a\":1}]}\n",
        "{\n \"t\": [\n  {\n   \"a\": 1\n  },\n  {\"a\": 2},\n  {\"a\": 1}\n ]\n}\n",
        "{\r \"t\": [\r  {\r   \"a\": 1\r  },\r  {\"a\": 2},\r  {\"a\": 1}\r ]\r}\r",
        "{\"t\":[\n{\"a\":1},\n{\"a\":2},\n{\"a\":1}\n]}\n",
        r#"[{"t":[{"a":1}]},{"t":[{"a":2}]}][[{"\u0074":[{"a":1}]}]]"#,
        "\x1e{\"t\":[{\"a\":1}]}\n\u{feff}{\"t\":[{\"a\":2},{\"a\":1}]}",
        "[12:00:01] got {\"t\":[{\"a\":1},{\"a\":2},{\"a\":1}]}\n",
        "\x1b[1m{\x1b[0m\"t\":\x1b[1m[{\"a\":1},{\"a\":2},{\"a\":1}]}\x1b[0m\n",
    ] {
        let ran = on_files("--each t -k a --format uniq a b", &[input.into(), gzip(input.as_bytes())]);
        assert_eq!(ran.ok(), "      4 1\n      2 2\n", "{input}");
    }
}

#[test]
#[rustfmt::skip]
fn a_string_is_its_text_and_anything_else_is_as_written() {
    check_rows(&[
        ("--each t", r#"{"t":["a\u00e9","aé","x\ny",1.50,null,[1, 2]]}"#, "2 aé; 1 1.50; 1 [1, 2]; 1 null; 1 x y"),
        ("--each t -i -k 1", r#"{"t":["a 2","a 3"]}"#, "5 a"),
        ("--each i.s.c", r#"{"i":[{"s":{"c":["a","b"]}},{"s":{"c":["a"]}}]}"#, "2 a; 1 b"),
        ("--each a.b.c", r#"{"a.b":{"c":[1]},"a":{"b.c":[1],"bc":[2]}}"#, "2 1"),
    ]);
}

#[test]
#[rustfmt::skip]
fn what_lacks_the_path_or_is_broken_is_reported() {
    let late = format!(r#"{{"big":[{}0],"x":{{"tags":[]}}}}{{"t":[1,1]}}"#, "0,".repeat(100_000));
    let deep = format!("{{\"n\":{}\n{{\"t\":[1,1]}}", "[".repeat(100_000));
    for (input, status, words) in [
        (r#"{"t":[1,1]}{"a":[],"b":{"c":[2]}}"#, 0, "arrays at: a, b.c"),
        (&late, 0, "arrays at: big, x.tags"),
        (r#"{"t":[1,1]}{"t":null}{"t":{"a":1}}"#, 0, "2 objects"),
        ("started\n{\"t\":[1,1]}\n", 0, "no JSON object: \"started\""),
        (r#"[7,{"t":[1,1]}]"#, 0, "no JSON object: \"7\""),
        ("{\"t\":[1,\"x\n{\"t\":[1]}\n", 0, "broken JSON"),
        ("{\"t\":[1,\n{\"t\":[1]}\n", 0, "broken JSON"),
        ("{\"t\":[1,{\"a\":\n{\"t\":[1]}\n", 0, "broken JSON"),
        ("{\"n\":[\n{\"t\":[1]}\n{\"t\":[1]}\n", 0, "broken JSON"),
        ("{\n \"t\": [1 oops,\n  3]\n}\n{\"t\":[1]}", 0, "oops"),
        (&deep, 0, "128 deep"),
        (r#"{"t":[1,1,1"#, 1, "cut short"),
        (r#"{"t":[1,1,{"a":"#, 1, "cut short"),
        (r#"{"t":[1,1]"#, 1, "cut short"),
    ] {
        let ran = counts("--each t --format uniq", input);
        assert_eq!(ran.says(status, &[words]), "      2 1\n", "{input}");
    }
    let pods = r#"{"i":[{"c":["a"]},{"d":["b"]}]}"#;
    counts("--each i.c", pods).says(0, &["1 object ", "i.d"]);
}

#[test]
fn it_cannot_be_used_with_another_way_to_find_the_lines() {
    for flag in ["--header", "--records x", "--raw", "--load"] {
        counts(&format!("--each items {flag}"), PODS).says(2, &["--each"]);
    }
    counts("--each .", "[{}]").says(2, &["leave out --each"]);
    assert!(!counts("-k kind --raw", PODS).err.contains("--each"));
}

#[test]
#[cfg(unix)]
#[rustfmt::skip]
fn the_flag_in_the_note_on_a_wrapper_can_be_pasted() {
    let long = format!("{{\"items\":[{}{{\"a\":1}}]}}", r#"{"a":1,"b":2},"#.repeat(200_000));
    for (flags, input, count) in [
        ("", &long[..], 200_001),
        ("", "{\n \"n\": [\n  {\n   \"b\": 1\n  }\n ],\n \"x\": {\n  \"y\": [{\n   \"a\": 1\n  }]\n }\n}\n", 1),
        ("", r#"{"r":[{"i":[{"a":1}]},{"i":[{"a":1}]}]}"#, 2),
        ("--each r", r#"{"r":[{"i":[{"a":1}]},{"i":[{"a":1}]}]}"#, 2),
        ("", r#"{"it's $x":[{"a":1}]}"#, 1),
    ] {
        let folder = tempfile::TempDir::new().unwrap();
        std::fs::write(folder.path().join("in"), input).unwrap();
        let run = |flags| crate::run::bash_in(&folder, &format!("counts -k a --format uniq in {flags}"));
        let note = run(flags).err;
        let (_, advice) = note.split_once("objects inside, use ").expect(&note);
        assert_eq!(run(advice).ok(), format!("{count:7} 1\n"));
    }
}

#[test]
fn a_wrapper_that_has_the_field_itself_is_counted_with_a_note() {
    let ran = counts("-k kind --format uniq", PODS);
    assert_eq!(ran.says(0, &["--each items"]), "      1 List\n");
    let ran = on_files("-k kind --format uniq a b", &[PODS, PODS]);
    assert_eq!(ran.says(0, &["--each items"]), "      2 List\n");
    let ran = on_files("-k kind --format uniq --each items a b", &[PODS, PODS]);
    assert_eq!(ran.ok(), "      4 Pod\n");
    // Several such lines are a log, whose records are the outer objects.
    let log = format!("{PODS}\n{PODS}\n");
    assert_eq!(counts("-k kind --format uniq", &log).ok(), "      2 List\n");
    on_files("-k kind a b", &[PODS, &log]).ok();
}

#[test]
fn a_wrapper_that_was_given_the_time_of_its_first_object_gets_a_note() {
    let trail = r#"{"Records":[{"eventTime":"2026-05-03T10:00:00Z"},{"eventTime":"2026-05-04T10:00:00Z"}]}"#;
    counts("--every 1d", trail).says(0, &["--each Records"]);
    on_files("--every 1d a b", &[trail, trail]).says(0, &["--each Records"]);
    assert_eq!(
        rows("--every 1d --each Records", trail),
        "1 2026-05-03; 1 2026-05-04"
    );
    counts("--every 1d", r#"{"ts":1777803072,"l":[{"a":1}]}"#).ok();
}

#[test]
#[cfg(unix)]
fn the_limit_on_an_object_is_not_for_the_wrapper() {
    let script = r#"element="{\"a\":1,\"b\":\"$(printf %01000d 0)\"},"
        { echo '{"t":['; yes "$element" | head -n 300000; echo '{"a":1}]}'; } |
        tr -d '\n' | counts --each t -k a --format uniq"#;
    assert_eq!(crate::run::bash(script).ok(), " 300001 1\n");
}
