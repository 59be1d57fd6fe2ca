//! `--where`.

use crate::run::{check_rows, counts};

#[test]
#[rustfmt::skip]
fn numbers_are_compared_exactly() {
    let statuses = "s=200\ns=\"200\"\ns=200.0\ns=x200\ns=10.0.0.200\ns=500\n";
    check_rows(&[
        ("--where s=200 -k s", statuses, "2 200; 1 200.0"),
        ("--where s␣==␣200 -k s", statuses, "2 200; 1 200.0"),
        ("--where s!=200 -k s", statuses, "1 10.0.0.200; 1 500; 1 x200"),
        ("--where s>=500 -k s", statuses, "1 500"),
        ("--where s>199.9 --where s<=200 -k s", statuses, "2 200; 1 200.0"),
        ("--where 1<-1", "-2\n-1\n", "1 -2"),
        ("--where -1>9", "a 10\nb 9\n", "1 a 10"),
        ("--where 1>9007199254740992", "9007199254740993\n9007199254740992\n", "1 9007199254740993"),
        ("--where 1>18446744073709551616", "18446744073709551617\n5\n", "1 18446744073709551617"),
        ("--where 1>0", "1e-20\n0\n-1e-20\n", "1 1e-20"),
        ("--where 1>1,000 --numbers grouped", "1,234\n999\n", "1 1,234"),
        ("--where v=\"1.10\"", "v=1.1\nv=1.10\n", "1 v=1.10"),
        ("--where v=1.10", "v=1.1\nv=1.2\n", "1 v=1.1"),
        ("--header --where Use%>80 -k disk", "Disk Use%\na 9%\nb 91%\n", "1 b"),
    ]);
}

#[test]
#[rustfmt::skip]
fn values_may_have_units() {
    check_rows(&[
        ("--where took␣>␣1.5s", "took=1m30s\ntook=900ms\n", "1 took=1m30s"),
        ("--where took>1.5s --unit B -g 30", "took=1m30s 5\n", "5 took=1m30s 5"),
        ("--where 2>=1m30s", "a 90 s\nb 89999 ms\nc 1:31\n", "1 a 90 s; 1 c 1:31"),
        ("--where t=1.5us", r#"{"t":"1500ns"}"#, r#"1 {"t":"1500ns"}"#),
        ("--where 1>1MB", "1MiB\n1000kB\n1M\n", "1 1MiB"),
        ("--where 1>5m", "301s\n299s\n", "1 301s"),
        ("--where 1>5M", "6MiB\n900K\n", "1 6MiB"),
    ]);
}

#[test]
#[rustfmt::skip]
fn times_are_compared_as_precisely_as_the_value_is_written() {
    let log = "t=2026-05-02T23:59:59Z\nt=2026-05-03T00:30:00+02:00\nt=2026-05-03T23:59:60Z\n";
    check_rows(&[
        ("--where t=2026-05-03", log, "1 t=2026-05-03T00:30:00+02:00; 1 t=2026-05-03T23:59:60Z"),
        ("--where t<2026-05-03", log, "1 t=2026-05-02T23:59:59Z"),
        ("--where t<2026-05-02T23:00Z", log, "1 t=2026-05-03T00:30:00+02:00"),
        ("--where 1>=2026-05-03␣10:15 -k 3", "2026-05-03 10:14:59 a\n2026-05-03 10:15:00 b\n", "1 b"),
        ("--where ts=2026-05-03", "ts=1777803072.5\nts=1777003072\n", "1 ts=1777803072.5"),
    ]);
}

#[test]
#[rustfmt::skip]
fn text_and_regexes_are_tested_on_the_field_alone() {
    let log = "level=debug p=/api/a\nlevel=WARN p=/x/api/\nlevel=\"warn\" p=<none>\n";
    check_rows(&[
        ("--where level!=debug -k level", log, "1 WARN; 1 warn"),
        ("--where level=Warn -I -k p", log, "1 /x/api/; 1 <none>"),
        ("--where level>debug -k level", log, "1 warn"),
        ("--where p~^/api/ -k level", log, "1 debug"),
        ("--where p!~API -I -k level", log, "1 warn"),
        ("--where p=<none> -k level", log, "1 warn"),
        ("--where u=", "u= a\nu=x\n", "1 u= a"),
        ("--where 1=a -x b", "a b\na c\n", "1 a c"),
    ]);
}

#[test]
#[rustfmt::skip]
fn lines_that_could_not_be_tested_get_one_note() {
    let cases: &[(&str, &str, &[&str])] = &[
        ("--where stauts=5", "status=5\n", &["1 line:", "stauts", "status"]),
        ("--where s=6", "s=5\ns=55\n", &["2 lines", "--where", "s=5"]),
        ("--where l!=debug", "l=info\nstarting\n", &["1 line ", "!=", "starting"]),
        ("--where l!~debug", "l=info\nstarting\n", &["1 line ", "!~"]),
        ("--where n>5", "n=9\nn=-\n", &["1 line ", "another kind", "n=-"]),
        ("--where n>5s", "n=9s\nn=9MB\n", &["1 line ", "another kind"]),
        ("--where n>5", "n=9ms\n", &["1 line:", "unit"]),
        ("--where n>5ms", "n=9\nn=1\n", &["2 lines", "unit"]),
        ("--where t=2026-05-03T10:00Z", "t=2026-05-03T10:00Z\nt=2026-05-03T10:00\n", &["1 line:", "zone"]),
        ("--where a=1", "{\"a\":1}\n{\"a\":1\n", &["1 line ", "JSON"]),
    ];
    for (flags, input, words) in cases {
        let ran = counts(flags, input);
        assert_eq!(ran.err.lines().count(), 1, "{flags}: {}", ran.err);
        ran.says(0, words);
    }
    // These lines were plainly not wanted, whatever else they lack.
    counts("--where s>=500 -k path", "s=500 path=/a\ns=200\nstarting\n").ok();
    counts("--where n>5 --where l=a", "l=a n=9\nl=b n=-\n").ok();
}

#[test]
#[rustfmt::skip]
fn a_wrong_test_is_a_usage_error() {
    for (test, cause) in [
        ("status", "quotes"), ("=5", "field"), ("a=>5", "operators"), ("a<>5", "operators"), ("a=~b", "operators"),
        ("a>", "value"), ("a~(", "regex"), ("1-2=a", "one field"), ("a>1e-19", "18 decimals"),
    ] {
        assert_eq!(counts(&format!("--where {test}"), "a=1\n").says(2, &[cause]), "", "{test}");
    }
}

#[test]
#[rustfmt::skip]
fn a_value_that_was_compared_as_text_against_its_looks_gets_a_note() {
    let log = "status=450 level=info ms=900 d=03/May/2026:10:11:12 msg=\"stop and go\"\n";
    for (test, words) in [
        ("status>=400␣and␣status<500", "repeat --where"),
        ("status>=400&&status<500", "compared as text"),
        ("status=500␣OR␣502", "use ~"),
        ("level=\"a\"||level=\"b\"", "use ~"),
        ("ms>1,000", "as in 1000"),
        ("d>=01/May/2026", "as in 2026-05-01"),
        ("level!='info'", "single quotes"),
    ] {
        counts(&format!("--where {test}"), log).says(0, &[words]);
    }
    for test in ["msg=stop␣and␣go", "ms>\"1,000\"", "level>debug", "level!=\"'info'\"", "level~a||i"] {
        assert!(counts(&format!("--where {test}"), log).ok().starts_with("1 counts"), "{test}");
    }
}
