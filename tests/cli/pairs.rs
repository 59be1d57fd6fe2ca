//! Where the value of a pair ends, and which pair a name means.

use crate::run::{check_rows, counts, rows};

/// Checks cases of flags, one line and its row. None of them may get a note.
#[track_caller]
fn check_quiet(cases: &[(&str, &str, &str)]) {
    check_rows(cases);
    for (flags, line, _) in cases {
        assert_eq!(counts(flags, line).err, "", "counts {flags} on {line:?}");
    }
}

#[test]
#[rustfmt::skip]
fn a_value_runs_on_until_its_brackets_close() {
    check_quiet(&[
        ("-k shape", "shape=(32, 128) n=1", "1 (32, 128)"),
        ("-k e", r#"e: Err("not found"), n: 1"#, r#"1 Err("not found")"#),
        ("-k e", r#"e=Err("a) b") n=1"#, r#"1 Err("a) b")"#),
        ("-k r", "r=[0, 1) n=1", "1 [0, 1)"),
        ("-k d", r#"d={"a": 1, "b": [2]} n=1"#, r#"1 {"a": 1, "b": [2]}"#),
        ("-k shape,n", "shape=(32, 128 n=1", "1 (32 1"),
        ("-k a,b", "P { a: (x y, b: 1 }", "1 (x y 1"),
        ("-W loss", "loss=tensor(0.5, device='cuda:0')", "0.5 loss=tensor(0.5, device='cuda:0')"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_value_in_a_list_runs_to_the_next_pair() {
    check_quiet(&[
        ("-k name", "App(name=Nightly ETL, s=30)", "1 Nightly ETL"),
        ("-k name", "App(s=30, name=Nightly ETL)", "1 Nightly ETL"),
        ("-k name", "App(name=Nightly ETL)", "1 Nightly ETL"),
        ("-k name", "App[name=Smith, J,s=30]", "1 Smith, J"),
        ("-k msg", "E(msg=Error: no route, code=5)", "1 Error: no route"),
        ("-k buf", "R { buf: B { len: 4 }, len: 900 }", "1 B { len: 4 }"),
        ("-k op -W time --unit ms", "Q(op=a, time=12 ms for 300 rows)", "12 a"),
        ("-k time -W time -e", "Q(op=a, time=12 ms for 300 rows)", "12 NNN ms for 300 rows"),
        ("-k st_size", "fstat(3, {st_mode=S_IFREG|0644, st_size=12, ...}) = 0", "1 12"),
        ("-k a", "[a=1 b=2, c=3]", "1 1"),
        ("-k size", "done (size=4 or so)", "1 4"),
        ("-k name", "name=Nightly ETL, s=30", "1 Nightly"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_word_of_pairs_is_split_at_its_commas() {
    check_quiet(&[
        ("-k user", "user=u,db=shop,app=psql", "1 u"),
        ("-k db,app", "n=1 user=u,db=shop,app=[unknown] LOG:  ok", "1 shop [unknown]"),
        ("-k user,db", "user=u,db=shop LOG:  ok", "1 u shop"),
        ("-k a,c", r#"a=1,b="x y",c=3 n=1"#, "1 1 3"),
        ("-k ids", "ids=1,2,3", "1 1,2,3"),
        ("-k opts", "opts=rw,relatime,size=4k", "1 rw,relatime,size=4k"),
        ("-k cc", "cc=public,max-age=60 n=1", "1 public,max-age=60"),
        ("-k dn", "dn=cn=a,dc=b,dc=c", "1 cn=a,dc=b,dc=c"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_pair_inside_a_value_is_used_only_if_there_is_no_other() {
    check_quiet(&[
        ("-k 1 -W len", "R { buf: B { len: 4 }, len: 900 }", "900 R"),
        ("-k len", "R { buf: B { len: 4 }, n: 900 }", "1 4"),
        ("-k len", "[a.rs:5:9] r = R { buf: B { len: 4, }, len: 900, }", "1 900"),
        ("-k len", "state=Open { len: 4 } len=900", "1 900"),
        ("-k size", "opts=rw,relatime,size=4k size=9", "1 9"),
        ("-k id", "request{id=7}: query id=42", "1 7"),
        ("-k id", "INFO: request{id=7}: query id=42", "1 7"),
        ("-k x", "uri=/a?x=1 app::x: done", "1 1"),
        ("-k loss", "INFO:root:loss=1 cfg=C(loss=9)", "1 1"),
        ("-k id", "INFO: id=7 id=42", "1 7"),
    ]);
}

#[test]
#[rustfmt::skip]
fn braces_hold_the_pairs_of_python_and_go() {
    check_quiet(&[
        ("-k epoch -W loss", "{'loss': 0.5, 'epoch': 1}", "0.5 1"),
        ("-k a␣b,n", "{'m': {'n': 1}, 'a b': 'x, y', 'n': 2}", "1 x, y 2"),
        ("-k Op -W Len", "{Op:read Len:4}", "4 read"),
        ("-k Op,Len -d ,", "&{Op: Len:4}", "1 ,4"),
        ("-k Tags,Addr,X", "{In:{X:1} Tags:[a b] Addr:db:80 X:2}", "1 [a b] db:80 2"),
        ("-k addr", "S { addr: localhost:80, n: 1 }", "1 localhost:80"),
        ("-k id", "{id:7} id=42", "1 42"),
    ]);
    for line in ["Op:read Len:4", "(Op:read)", "{Op:read Len:4", "{Op://x}"] {
        counts("-k Op", line).says(0, &["1 line "]);
    }
    let listed = r#"{'loss': 1} {Op:read} a=1,b=2,c=3 m="x=1""#;
    counts("-k z", listed).says(0, &["has: loss, Op, a, b, c, m, m.x"]);
}

#[test]
#[rustfmt::skip]
fn a_dotted_name_looks_inside_a_string() {
    let docker = r#"{"log":"{\"level\":\"warn\",\"m\":\"a \\\"b\\\"\",\"t\":\"18ms\"}\n"}"#;
    check_quiet(&[
        ("-k log.level", docker, "1 warn"),
        ("-k log.m", docker, r#"1 a "b""#),
        ("-k log.level,log.t -W log.t -e", docker, "18 warn NNNms"),
        ("-k log.a -W log.n", r#"{"log":"\u00e9\r\n a=\"x y\" n=5\n"}"#, "5 x y"),
        ("-k msg.a", r#"msg="a=1 b=2""#, "1 1"),
        ("-k log.msg.a", r#"{"log":"msg=\"a=1 b=2\"\n"}"#, "1 1"),
        ("-k msg.a", r#"msg="a=1" msg.a=2"#, "1 2"),
        ("-k buf.len", "R { buf: B { len: 4 }, len: 900 }", "1 4"),
    ]);
    let stats = counts("--stats -k log.level -W log.t --format csv", docker).ok();
    let plain = counts("--stats -k level -W t --format csv", "level=warn t=18ms").ok();
    assert_eq!(stats, plain);
}

#[test]
fn a_name_with_both_signs_gets_a_note() {
    let log = "INFO cache: lookup cache=lookup\nINFO cache: lookup cache=hit\n";
    assert_eq!(rows("-k cache", log), "2 lookup");
    counts("-k cache", log).says(0, &["1 line ", "also has \"cache=hit\""]);
    counts("-k cache -W n", "n=1 cache=hit cache: x").says(0, &["also has \"cache: x\""]);
    counts("-k id", "id=1 e=E { id: 2 }").ok();
}

#[test]
fn a_list_of_numbers_gets_a_note() {
    for line in ["urt=0.004, 0.512 st=200", "urt=0.004 : 0.512 st=200"] {
        assert_eq!(rows("-k st -W urt", line), "0.004 200");
        counts("-k st -W urt", line).says(0, &["1 line:", "several numbers"]);
    }
    counts("-W shape", "shape=(32, 128)").says(0, &["several numbers"]);
    counts("-W n", "n=3, 5 left\nn=3, m=4\n").ok();
}

/// Any of these would take many minutes if each pair were followed to the end of its line.
#[test]
fn a_line_of_a_megabyte_is_read_in_one_go() {
    let pieces = [
        "k=(",
        "k=1,",
        "k=1 ",
        "k: ",
        "{k:",
        "{'k': ",
        "(k='",
        "k=\"x\",k=1,",
        "k=[)",
        "k=k=",
        "(\"",
        "k=() ",
        "k=1;",
        "k: [{\"",
    ];
    for piece in pieces {
        let middle = piece.repeat(1_000_000 / piece.len());
        let closers = ")}".repeat(100_000);
        let log = format!("(n=1,m=2) {middle}\n(n=1) f({middle}{closers}\n");
        let ran = counts("-k n,k,k.k -W k", &log);
        assert_eq!(ran.status, Some(0), "{piece}");
        assert_eq!(rows("-k n", &log), "2 1", "{piece}");
    }
}
