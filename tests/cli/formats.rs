use pulldown_cmark::{Event, Options, Parser, Tag};

use crate::run::{HITS, check_output, counts};

#[rustfmt::skip]
const AWKWARD: &[&str] = &[
    "", " ", " pad ", "a,b", "a\tb", "say \"hi\"", "a|b", "a\\|b", "\\", "`", "``a`", "<b>x</b>", "<!--", "&amp;",
    "*a* _b_ ~c~", "[x](y)", "cc @name #12", "日本 😀", "-5", "+1.5e3", "\\| <i> `x` *y* ",
];

fn sorted(keys: impl IntoIterator<Item = impl Into<String>>) -> Vec<String> {
    let mut keys: Vec<String> = keys.into_iter().map(Into::into).collect();
    keys.sort();
    keys
}

fn report(format: &str, keys: &[&str]) -> String {
    counts(&format!("--raw --format {format}"), keys.join("\n") + "\n").ok()
}

#[test]
#[rustfmt::skip]
fn each_format_has_its_shape() {
    check_output(&[
        ("--format uniq -n 2", HITS, "      3 hit\n      1 miss 3\n"),
        ("--format csv -n 2", HITS, "weight,percent,cumulative,key\n3,60.0,60.0,hit\n1,20.0,80.0,miss 3\n"),
        ("--format csv -f", "a 0.125\nb -0.125\n", "weight,percent,cumulative,key\n0.125,,,a 0.125\n-0.125,,,b -0.125\n"),
        ("--format json -n 1", HITS, r#"{"format":1,"kind":"tally","weights":"lines","erased":false,"unit":null,"total":5,"distinct":3,"rows":[
{"key":"hit","weight":3,"percent":60.0,"cumulative":60.0}
],"rest":{"distinct":2,"weight":2}}
"#),
        ("--format json -e --unit ms", "a 0\n", r#"{"format":1,"kind":"tally","weights":"fractional","erased":true,"unit":"ms","total":0,"distinct":1,"rows":[
{"key":"a NNN","weight":0,"percent":null,"cumulative":null}
],"rest":null}
"#),
        ("--format markdown -n 1", HITS, "\
5 counts

| rank | weight | percent | cumulative | key |
| --: | --: | --: | --: | :-- |
| 1 | 3 | 60.0% | 60.0% | `hit` |
| ... | 2 | 40.0% | 100.0% | [2 more] |
"),
    ]);
}

#[test]
fn csv_reads_back_and_never_runs() {
    let keys = |keys: &[&str]| {
        let text = report("csv", keys);
        sorted(
            csv::Reader::from_reader(text.as_bytes())
                .records()
                .map(|row| row.unwrap()[3].to_owned()),
        )
    };
    assert_eq!(keys(AWKWARD), sorted(AWKWARD.iter().copied()));
    let formulas = [
        "=1+1",
        "  =1+1",
        "+A1",
        "-",
        "-2+3",
        "@SUM(A1,B1)",
        "\tx",
        "\rx",
    ];
    assert_eq!(
        keys(&formulas),
        sorted(formulas.map(|key| format!("'{key}")))
    );
}

#[test]
#[rustfmt::skip]
fn csv_never_runs_where_a_spreadsheet_splits_on_semicolons_or_tabs() {
    for (key, written) in [
        ("a;=1+1", "a;'=1+1"),
        (";@x;+A1;-2+3;b", ";'@x;'+A1;'-2+3;b"),
        ("a\t=1+1\t", "a\t'=1+1\t"),
        ("=a; =b", "'=a;' =b"),
        ("a,b;=1+1;", "\"a,b;'=1+1;\""),
        ("a;\"=1+1\"", "\"a;'\"\"=1+1\"\"\""),
        ("a\r=1+1", "\"a\r'=1+1\""),
        ("Oslo;-3.4;-1e5;+2\t-\tx=1; -v;", "Oslo;-3.4;-1e5;+2\t-\tx=1; -v;"),
        (" \"=a; \"=b", "\" \"\"=a;' \"\"=b\""),
        ("Oslo;-3,4", "\"Oslo;-3,4\""),
    ] {
        let expected = format!("weight,percent,cumulative,key\n1,100.0,100.0,{written}\n");
        assert_eq!(report("csv", &[key]), expected);
    }
}

#[test]
fn json_reads_back() {
    let keys = [AWKWARD, &["\x1b[2J\0\r\t\x7f\u{9b}\u{202e}"]].concat();
    let text = report("json", &keys);
    assert!(!text.contains(['\x1b', '\x7f', '\u{9b}', '\u{202e}']));
    let json: serde_json::Value = serde_json::from_str(&text).unwrap();
    let rows = json["rows"].as_array().unwrap();
    assert_eq!(
        sorted(rows.iter().map(|row| row["key"].as_str().unwrap())),
        sorted(keys)
    );
    let text = counts("-q --format json", b"k\x80\n").ok();
    assert!(
        text.contains("{\"key\":\"k\u{fffd}\",\"key_hex\":\"6b80\","),
        "{text}"
    );
}

#[test]
fn markdown_renders_keys_literally() {
    let mut cells: Vec<String> = Vec::new();
    for event in Parser::new_ext(&report("markdown", AWKWARD), Options::all()).skip(3) {
        match event {
            Event::Start(Tag::TableCell) => cells.push(String::new()),
            Event::Text(text) | Event::Code(text) => *cells.last_mut().unwrap() += &text,
            Event::Start(Tag::Table(_) | Tag::TableHead | Tag::TableRow) | Event::End(_) => {}
            other => panic!("a key became markup: {other:?}"),
        }
    }
    assert_eq!(
        sorted(cells.chunks(5).skip(1).map(|row| &row[4])),
        sorted(AWKWARD.iter().copied())
    );
    assert!(report("markdown", &["a\rb"]).contains("`a\\rb`"));
}
