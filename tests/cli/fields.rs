use crate::run::{check_rows, counts, on_files, rows};

#[test]
#[rustfmt::skip]
fn a_name_is_a_member_of_the_lines_object() {
    check_rows(&[
        ("-k req.route -W ms", r#"{"msg":"\"ms\":9","req":{"route":"/a","ms":7},"ms":1.5}"#, "1.5 /a"),
        ("-k log.level", r#"2026-05-03T10:11:12Z stdout F {"log.level":"w\u0061rn"}"#, "1 warn"),
        ("-k a.b", r#"{"a":{"b":"inner"},"a.b":"own"}"#, "1 own"),
        ("-k a.b.c", r#"{"a":{"b.c":1}}"#, "1 1"),
        ("-k a", r#"{"a":1,"a":2}"#, "1 1"),
        ("-k a,b,c", r#"{"a":[1, {"x": 2}],"b":null,"c":1.50}"#, r#"1 [1, {"x": 2}] null 1.50"#),
        ("-k a", r#"{"a":"x\r\ny\nz \ud83d\ude00 \ud83d"}"#, r"1 x y z 😀 \ud83d"),
        ("-k a -W t --unit us", r#"{"a":1,"t":"1.5\u00b5s"}"#, "1.5 1"),
        ("-k t,a -W t -e", r#"{"a":"b","t":"18ms"}"#, "18 NNNms b"),
        ("-k ms", r#"ms=3 {"ms":5}"#, "1 5"),
        ("-k x", r#"{"a":{"x":1}} x=2"#, "1 2"),
        ("-k x", r#"at [{"x":1},{"x":2}]"#, ""),
        ("-k x", r#"{"a":"x=1","b":[{"x":1}]}"#, ""),
        ("-k x", r#"msg="{\"x\":1}" x=2"#, "1 2"),
        ("-k x", r#"a='{"x":1}' x=2"#, "1 2"),
        ("-k k", r#"k=1 {"k":2,"m":"cut"#, "1 1"),
        ("-k k", r#"{"a":{"k":3},"k":1} {"k":2,}"#, "1 1"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_name_is_a_pair_in_the_text() {
    check_rows(&[
        ("-k msg,path -W service --unit ms", r#"at=info msg="job path=x done" path=/a service=18ms bytes=900"#, "18 job path=x done /a"),
        ("-k kind -W size -i", "Alloc { kind: Small, max_size: 9, size: 24 }", "24 Small"),
        ("-k 1 -W waitMicros", "find users waitMicros: 9000 rows: 3 8ms", "9000 find"),
        ("-k user,status", "user= status=200", "1  200"),
        ("-k name,len(x)", r"name='O\'Neil' len(x)=3", "1 O'Neil 3"),
        ("-k v.len()", "[a.rs:5:9] v.len() = 3", "1 3"),
        ("-k a,b -d ,", "f(a=g(1), b=[2]);", "1 g(1),[2]"),
        ("-k path", "INFO request{path=/a}:db{n=1}: done", "1 /a"),
        ("-k size", "max-size=9 a.size=8 size=7 size=6", "1 7"),
        ("-k ms", "url=/a?ms=5 ms=7\nurl=/a?ms=5", "1 5; 1 7"),
        ("-k size", r#"P { m: {"size": Some(1)}, size: 3 }"#, "1 3"),
        ("-k b", r#"a="cut b=1"#, ""),
        ("-k 1 -W t --unit ms", "a t=18 bytes=900\na t=2 s=9\na t: 3 min: 1\na t: 1 s", "1023 a"),
        ("-ie -W n", "a n=5 m=7", "5 a n=NNN m=7"),
    ]);
}

#[test]
#[rustfmt::skip]
fn the_weight_may_be_a_group_of_the_regex() {
    let log = "read(3) = 5 <0.5>\nread(4) = 5 <0.25>\nbrk(NULL) = 0x7f <1.0>\n+++ exited +++";
    check_rows(&[
        (r"-o (\w+)\(.*<(?<t>[\d.]+)> -W t", log, "1 brk; 0.75 read"),
        (r"-o <(?<t>[\d.]+)> -W t -e", log, "1.75 <NNN>"),
        (r"-o <(?<t>[\d.]+)> -W t --hist 1", log, "2 [0, 1); 1 [1, 2)"),
        (r"-k 2 -o (\w)(?<n>\d) -W n", "a1 b2 c3", "2 b"),
        (r"-o (?<a>\w)= -W n", "x=1 n=2", "2 x"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_header_names_the_columns() {
    let sales = "--header -k city -W amount -i";
    check_rows(&[
        (sales, "Sales 2026\n\nCity; Amount\n\"Paris; FR\";2\n;\nOslo;3\n", "3 Oslo; 2 Paris; FR"),
        (sales, "Amount by city\nCITY,AMOUNT\n Oslo , \"3\"\ncity,amount\n\"\",\"\"\n", "3 Oslo"),
        (sales, "city\tamount\ta,b,c\nA, B\t1\t\n", "1 A, B"),
        (sales, "city|amount\r\n\"a\r\n\"\"b\"\"\"|1\r\n5\" disk|2", "2 5\" disk; 1 a \"b\""),
        ("--header -k command -W rss -i", "  PID  RSS COMMAND\n    1   20 sh -c  a\nPID RSS COMMAND\n", "20 sh -c  a"),
        ("--header -k mounted␣on -W used", "Used Mounted on\n5 /a b\n", "5 /a b"),
        ("--header -k 2,a", "\na,b\nx,y\n", "1 y x"),
        ("--header -k b,a -d ::", "a::b\nx,1::\"y::z\"\n", "1 y::z::x,1"),
        ("--header -k unit␣price", "\"Unit price\"\n\"1,5\"\n1,5\n", "2 1,5"),
        ("--header", "a,b\nx,y\n\na,b\n", "1 x,y"),
        ("--header -k a -W b --numbers comma", "a;b\nx;1 234,5\n", "1234.5 x"),
        ("--header -k n", "id,\"the \"\"big\"\"\nname\",n\n1,5,7\n2,6,8\n", "1 7; 1 8"),
        (sales, "", ""),
        (sales, "city,amount", ""),
    ]);
    let files = ["city,amount\nOslo,1\n1,2\n", "amount;city\n2;Oslo\n", "amount,city\n1,2\n"];
    assert_eq!(on_files(&format!("{sales} --format uniq a b c"), &files).ok(), "      3 Oslo\n      2 1\n      1 2\n");
    let ran = counts("--header -k ctiy -W amount", "Sales\nCity,Amount\nOslo,3\n");
    assert_eq!(ran.says(1, &["\"ctiy\"", "\"City\", \"Amount\""]), "");
}

#[test]
#[rustfmt::skip]
fn a_record_is_its_lines_joined() {
    check_rows(&[
        (r"--records ^\[", "[a.rs:5] p = P {\n    x: 1,\n}\n[a.rs:5] p = P {\n    x: 1,\n}\n", "2 [a.rs:5] p = P { x: 1, }"),
        (r"--records ^\[ -k 1 -W x", "[a] P {\n\n  x: 4,\n}\n[a] P {\n  x: 1,\n}", "5 [a]"),
        ("--records ^E", "before\nthat\nE\n a\n", "1 E a; 1 before that"),
        ("--records ^$", "a\nb\n\n\na\nb\n", "2 a b"),
        (r"--records ^\{ -k a.b", "{\n \"a\": {\n  \"b\": 1\n }\n}\n", "1 1"),
    ]);
}

#[test]
#[rustfmt::skip]
fn what_is_left_out_or_in_doubt_gets_one_note() {
    let deep = format!("{{\"a\":{}\n", "[".repeat(1_000_000));
    let sales = "--header -k city -W amount";
    let cases: &[(&str, &str, &[&str])] = &[
        ("-k route -W ms", "{\"route\":\"/a\",\"ms\":1}\nstarting\n{\"ms\":1}\n", &["2 lines", "\"starting\""]),
        ("-k route -W ms", "{\"route\":\"/a\",\"ms\":12\n", &["1 line ", "broken JSON", "ends before"]),
        ("-k a", "{\"a\":1,}\n", &["broken JSON", "byte 8"]),
        ("-k levle -W ms", "{\"level\":\"a\",\"req\":{\"id\":1},\"ms\":1}\n", &["no field \"levle\":", "The first line has: level, req.id, ms"]),
        ("-k levle", "10:11:12 level=a, n: 1\n", &["The first line has: level, n"]),
        ("-k city", "City,Amount\nOslo,3\n", &["2 lines", "--header"]),
        ("-k rss", "PID RSS\n1 3\n", &["--header"]),
        ("-k a", &deep, &["1 line ", "128 deep"]),
        ("-W ms", "{\"ms\":null}\n", &["no number", "the field is \"null\""]),
        ("-d , -k 1 -W 2", "Sales\ncity,amount\nOslo,3\n", &["2 lines", "--header"]),
        ("-k 1 -W 2", "Oslo,3\n", &["-d"]),
        (sales, "city,amount\n\"Oslo,3\nRome,4\n", &["1 line ", "never closes", "Oslo,3"]),
        (sales, "city,amount\n\"Oslo,3\n\"Rome\",4\n", &["1 line ", "never closes", "Oslo,3"]),
        (sales, "city,amount\nOslo,1,234\n", &["more columns"]),
        (sales, "city,amount\nOslo,3\nRome,4.5\nAll,7.5\n,\n", &["\"All,7.5\"", "looks like a total"]),
        ("-d , -k 1 -W 2", "Oslo,3\nRome,4\nTotal,7\n", &["looks like a total"]),
        (sales, "city,amount\nOslo,1.234\nRome,980\n", &["thousands", "--numbers comma"]),
        (sales, "city;amount\nOslo;1.234\n", &["thousands"]),
        ("-d , -W 2", "Oslo,1 234\n", &["grouped", "--numbers"]),
        ("-d ; -W 2", "Oslo;3,5\n", &["--numbers"]),
        ("-d , --quoted -W 2", "Oslo,\"1,234\"\n", &["--numbers"]),
        (sales, "city,amount\nOslo,($40.00)\nRome,5-\n", &["2 lines", "positive"]),
        ("--records ^X", "a\nb\n", &["--records matched no line"]),
    ];
    for (flags, input, words) in cases {
        let ran = counts(flags, input);
        assert_eq!(ran.err.lines().count(), 1, "{flags}: {}", ran.err);
        ran.says(0, words);
    }
    assert_eq!(rows(sales, "city,amount\n\"Oslo,3\nRome,4\nTotal,5\n"), "5 Total; 4 Rome");
    for input in ["Oslo,1.234\nRome,0.149\nBern,7\n", "Oslo,1\nRome,1\n", "Oslo,1\nTotal,3\nRome,2.5\n"] {
        counts(sales, format!("city,amount\n{input}")).ok();
    }
    counts("-d , -W 2", "a,1\nb,2\nc,3\n").ok();
}

#[test]
fn a_line_that_is_refused_alone_is_refused_after_a_similar_one() {
    for (good, bad) in [
        (r#"a=x {"k":1}"#, r#"a=[ {"k":2}"#),
        (r#"{"a k=1" x"#, r#"{"a k=2 x"#),
    ] {
        for log in [format!("{good}\n{bad}\n"), format!("{bad}\n{good}\n")] {
            assert!(
                counts("-k k", &log)
                    .says(0, &["1 line "])
                    .starts_with("1 counts"),
                "{log}"
            );
        }
    }
}

#[test]
#[rustfmt::skip]
fn a_row_that_holds_the_names_is_not_taken_for_the_header() {
    let ps = "--header -k user -W rss -i";
    check_rows(&[
        (ps, "PID USER  RSS COMMAND\n  7 root   20 bash\n  8 root   10 ps -o pid,user,rss,args\n  9 bo 1 x\n", "30 root; 1 bo"),
        (ps, "PID USER RSS COMMAND\n7 root 20 sh -c ps -o pid,user,rss,args\n8 root 10 ps -o pid,user,rss,args\n", "30 root"),
        (ps, "PID USER RSS COMMAND\n8 root 10 ps -o pid,user,rss,args\n", "10 root"),
        ("--header -k user", "USER COMMAND\nroot ps -o x,user,y\nbo sh\n", "1 bo; 1 root"),
        ("--header -k city", "By city\nFull name, city\nA B, Oslo\n", "1 Oslo"),
        ("--header -k city", "City\nname,city\n", ""),
    ]);
    let misspelt = counts("--header -k usr", "PID USER CMD\n7 bo sh\n8 bo ps\n9 bo counts -k usr\n");
    assert_eq!(misspelt.says(1, &["\"usr\"", "\"USER\""]), "");
}

/// `0.123` shows that points are for fractions, but only on a line that is counted.
#[test]
fn a_point_is_in_doubt_after_uncounted_lines_that_start_with_zero() {
    let lines = |end: &str| String::from_iter((0..600).map(|number| format!("a{number};{end}\n")));
    let log = lines("0.123") + &lines("1.123;x");
    counts("-d ; -k 3 -W 2", log).says(0, &["may separate thousands, in 600 lines"]);
}
