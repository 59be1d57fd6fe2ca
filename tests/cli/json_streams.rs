//! JSON that is not saved as one object to a line.

use crate::run::{check_rows, counts, gzip, on_files, rows};

#[test]
#[rustfmt::skip]
fn arrays_and_runs_of_objects_count_like_lines() {
    for input in [
        r#"[{"a":1},{"a":2},{"a":1}]"#,
        "[\n  {\n    \"a\": 1\n  },\n  {\n    \"a\": 2\n  },\n  {\n    \"a\": 1\n  }\n]\n",
        "[ {\r\n  \"a\" : 1\r\n}, {\r\n  \"a\" : 2\r\n}, {\r\n  \"a\" : 1\r\n} ]",
        "[{\"a\":1},\n{\"a\":2},\n{\"a\":1}]\n",
        r#"[][{"a":1}][{"a":2},{"a":1}][]"#,
        "\u{feff}[{\"a\":1}]\n\u{feff}[{\"a\":2},{\"a\":1}]\n",
        "{\n  \"a\": 1\n}\n\n{\n\t\"a\": 2\n}\n{\"a\":1}\n",
        "{\r  \"a\": 1\r}\r{\r  \"a\": 2\r}\r{\r  \"a\": 1\r}\r",
        "{ \"a\": 1,\n  \"b\": [{\"a\": 3}] }\n{ \"a\": 2\n, \"b\": 0 }\n{\"a\":1}",
        r#"{"a":1}{"a":2}{"a":1}"#,
        r#"{"a":1} {"a":2} {"a":1}"#,
        "{\"a\":1}{\"a\":2}\n{\"a\":1}\n",
        "\x1b[1;39m[\x1b[1;39m{\x1b[0m\x1b[34;1m\"a\"\x1b[0m:1},{\"a\":2},{\"a\":1}\x1b[1;39m]\x1b[0m\n",
    ] {
        assert_eq!(rows("-k a", input), "2 1; 1 2", "{input}");
        let ran = on_files("-k a --format uniq a b", &[input.into(), gzip(input.as_bytes())]);
        assert_eq!(ran.ok(), "      4 1\n      2 2\n", "{input}");
    }
}

#[test]
#[rustfmt::skip]
fn lines_are_not_mistaken_for_documents() {
    check_rows(&[
        ("-k a", "[12:00:01] {\"a\":1}\n[12:00:02] {\"a\":1}\n", "2 1"),
        ("-k a", "[1] a=1\n[] a=1\n", "2 1"),
        ("-k a", "[] a=1\n", "1 1"),
        ("-k a", "[1.5, {\"a\":1}]\n[2.5, {\"a\":1}]\n", "2 1"),
        ("-k a", "[{main}] a=1\n", "1 1"),
        ("-k a", "[{\"b\":1}] a=1\n", "1 1"),
        ("-k a,b", "{\"a\":1} {\"b\":2}\n", "1 1 2"),
        ("-k a", "{\n \"a\": 1\n}\n[12:00:01] {\"a\":1}\n{\"b\":2} a=1\n{x} a=1\n", "4 1"),
        ("-k a", "[\n {\"a\": [1, 2]}\n]\n", "1 [1, 2]"),
        ("-k a", "{\n \"a\": [1, \" \"]\n}\n", "1 [1,\" \"]"),
        ("-k a", "[]\n", ""),
        ("", "[{\"a\":1},{\"a\":2}]\n", "1 [{\"a\":1},{\"a\":2}]"),
    ]);
    counts("--raw -k a", r#"[{"a":1},{"a":2}]"#).says(0, &["1 line "]);
}

#[test]
#[rustfmt::skip]
fn whole_objects_are_counted_and_the_rest_is_reported() {
    for (input, status, words) in [
        ("{\"a\":2,\"b\":\n{\"a\":1}\n{\"a\":1}\n", 0, "ends before"),
        ("{\"a\":1}{\"a\":2,\"b\":\n{\"a\":1}\n", 0, "ends before"),
        ("{\"a\":1}{\"a\":\"x\n  a=1\n", 0, "ends before"),
        ("{\"a\":1}{\"a\":2,\na=1\n", 0, "ends before"),
        ("{\"a\":1}{\"b\":{\"a\":2}{\"a\":1}", 0, "ends before"),
        ("{\n \"a\": 2,\n{\n \"a\": 1\n}\n{\n \"a\": 1\n}\n", 0, "ends before"),
        ("[\n {\"a\":1},\n {\"a\":2,\"b\":[\n {\"a\":1}\n]\n", 0, "ends before"),
        ("{\n \"a\": 1\n 2\n}\n{\"a\":1}{\"a\":1}", 0, "goes wrong"),
        (r#"[{"a":1},{"a":1},{"a":2"#, 0, "ends before"),
        (r#"[{"a":1},{"a":1},"#, 1, "array is cut short"),
        (r#"[null,{"a":1},"],{x",7,[{"a":2}],{"a":1}]"#, 0, "4 lines"),
        ("[\n {\"a\":1},\n {\"a\":1}\n", 0, "array that is never closed"),
        ("[\n {\"a\":1},\n[\n {\"a\":1}\n]\n", 0, "\"[\""),
        // Chrome's traces, with and without a wrapper.
        ("[\n{\"a\":1},\n{\"a\":1},\n", 0, "\"[\""),
        ("{\"traceEvents\":[\n{\"a\":1},\n{\"a\":1}\n]}\n", 0, "skipped"),
        ("{\n \"unit\": \"ns\",\n \"events\": [\n  {\"a\":1},\n  {\"a\":1}\n ]\n}\n", 0, "skipped"),
        ("{\n \"x\": {\"a\":1},\n \"y\": {\"a\":1}\n}\n", 0, "skipped"),
    ] {
        let ran = counts("-k a --format uniq", input);
        assert_eq!(ran.says(status, &[words]), "      2 1\n", "{input}");
    }
}

#[test]
fn an_indented_object_that_was_taken_for_a_wrapper_gets_a_note() {
    let input = "{\n \"a\": 1,\n \"tags\": [\n  {\"b\": 1}\n ]\n}\n";
    assert_eq!(counts("-k a", input).says(0, &["jq -c ."]), "0 counts\n");
}

#[test]
fn deep_nesting_and_long_strings_are_only_as_slow_as_they_are_long() {
    let deep = "[".repeat(2_000_000) + &"]".repeat(2_000_000);
    let long = r#"\\\" "#.repeat(2_000_000);
    let input = format!("[{{\"a\":{deep}}},{{\n\"b\":\"{long}\",\n\"a\":1}}]");
    let ran = counts("-k a --format uniq", input);
    assert_eq!(ran.says(0, &["128 deep"]), "      1 1\n");
}

#[test]
#[cfg(unix)]
fn an_endless_object_is_an_error() {
    let script = r#"{ printf '[{"a":1},{"a":"'; tr '\0' x </dev/zero; } 2>/dev/null |
        counts -k a --format uniq"#;
    let ran = crate::run::bash(script);
    assert_eq!(ran.says(1, &["JSON object", "256 MiB"]), "      1 1\n");
}

#[test]
fn a_line_end_that_was_lost_far_into_a_log_loses_no_object() {
    for end in ["\n", "\r\n"] {
        let lines = format!("{{\"a\":1}}{end}").repeat(50_000);
        let log = format!("{lines}{{\"a\":2}}{{\"a\":3}}{end}{lines}");
        assert_eq!(crate::run::rows("-k a", log), "100000 1; 1 2; 1 3");
    }
}

#[test]
#[rustfmt::skip]
fn a_style_of_numbers_applies_to_text_and_not_to_json_numbers() {
    crate::run::check_rows(&[
        ("-k k -W n --numbers comma", r#"{"n":1.234,"k":"a"}"#, "1.234 a"),
        ("-k k -W n --numbers comma", r#"{"k": "a", "n": -1.5e2 }"#, "-150 a"),
        ("-k k -W n --numbers comma", r#"{"n":"1.234","k":"a"}"#, "1234 a"),
        ("-k k --where n<1,5 --numbers comma", r#"{"n":1.234,"k":"a"}"#, "1 a"),
        ("-f -e --numbers comma", r#"{"n":1.234}"#, r#"1.234 {"n":NNN}"#),
    ]);
}

#[test]
fn a_line_may_start_anywhere_in_a_valid_array() {
    let from_postgresql = concat!(
        "[{\"k\":\"a\",\"l\":[{\"k\":\"z\"}, \n {\"k\":\"z\"}]}, \n",
        " {\"k\":\"b\",\"l\":[{\"k\":\"z\"}, \n {\"k\":\"z\"}]}]\n"
    );
    for array in [
        "[{\"k\":\"a\",\"l\":[1,\n2]},{\"k\":\"b\"}]",
        from_postgresql,
    ] {
        assert_eq!(
            counts("-k k --format uniq", array).ok(),
            "      1 a\n      1 b\n"
        );
    }
}

#[test]
fn a_record_separator_may_come_before_each_object() {
    let sequence = "\x1e{\n  \"k\": \"a\"\n}\n".repeat(2);
    assert_eq!(counts("-k k --format uniq", &sequence).ok(), "      2 a\n");
    let with_one_cut_short = format!("{sequence}\x1e{{\n  \"k\":\n{sequence}");
    let ran = counts("-k k --format uniq", with_one_cut_short);
    assert_eq!(ran.says(0, &["1 line with broken JSON"]), "      4 a\n");
}

#[test]
#[rustfmt::skip]
fn objects_that_start_alike_are_separate_on_any_line() {
    crate::run::check_rows(&[
        ("-k a", "{\"a\":1}\n{\"a\":2} {\"a\":3}\n", "1 1; 1 2; 1 3"),
        ("-k a", "{\"a\":1}\r\n{\"a\":2},\t{\"a\":3},\r\n", "1 1; 1 2; 1 3"),
        ("-k a -g :3", "{\"a\":1}\n{\"a\":2} {\"a\":3}\n", "1 3"),
        ("-k a,b", "{\"a\":1,\"b\":1}\n{\"a\":2} {\"b\":3}\n", "1 1 1; 1 2 3"),
    ]);
}
