//! Which stamp is a line's time, that all of it is read, and that the advice on stamps works.

use crate::every::{check_labels, check_left_out};
use crate::run::{counts, rows};

const WHOLE: &str = "2026-05-03T10:11:12";

#[track_caller]
fn check_whole(flags: &str, lines: &[&str]) {
    let cases: Vec<_> = lines.iter().map(|line| (*line, WHOLE)).collect();
    check_labels(&format!("--every 1s {flags}"), &cases);
}

#[test]
fn a_pair_within_a_word_gives_way_to_a_stamp_that_stands_alone() {
    check_whole(
        "",
        &[
            "192.0.2.1 - - [03/May/2026:10:11:12 +0000] \"GET /a?ts=1500000000 HTTP/1.1\"",
            "GET /a?from=2017-01-01&time=2017-01-02T00:00:00 [03/May/2026:10:11:12 +0000]",
            "GET /a?ts=1500000000 timestamp=1777803072",
            "2026-05-03 10:11:12 a=1;ts=1500000000",
            "a=1;ts=1777803072",
            "GET /a?ts=1777803072",
            "due=1999-01-01;ts=1777803072",
            "level=info,ts=1777803072,msg=expires 2027-01-01",
            "due 1999-01-01 [ts=1777803072]",
        ],
    );
}

#[test]
fn a_time_with_no_date_takes_the_date_field_or_gives_way_to_an_earlier_stamp() {
    check_whole(
        "",
        &[
            "2026-05-03 10:11:12 done, elapsed time: 00:01:30",
            "date=2026-05-03 time=10:11:12",
            "time=10:11:12 a=1 date=2026-05-03",
            "May  4 09:00:00 gateway date=2026-05-03 time=10:11:12",
            r#"{"date":"2026\/05\/03","a":1,"time":"10:11:12"}"#,
            r#"{"time":"00:01:30","timestamp":1777803072}"#,
            "2026-05-03 10:11:12 booked date=2026-06-01 time=09:00",
        ],
    );
    check_whole(
        "--header",
        &[
            "Date,n,Time\n2026-05-03,1,10:11:12",
            "time;date\n\"10:11:12\";\"3 May 2026\"",
        ],
    );
    check_whole(
        "--time-format %d/%m/%Y␣%T",
        &["date=03/05/2026 n=1 time=10:11:12"],
    );
    check_labels(
        "--every 1m",
        &[
            ("date=2026-05-03 time=10:11", "2026-05-03T10:11"),
            ("date=2026-05-03 time=10:11:12 PM", "2026-05-03T22:11"),
            ("10:11:12 done, elapsed time: 00:01:30", "10:11"),
            ("time=10:11:12 due 2027-01-01", "10:11"),
        ],
    );
}

#[test]
fn an_unreadable_stamp_is_never_passed_over() {
    let stamps = [
        "03/05/2026 10:11",
        "03/May/26 10:11:12",
        "081109 203615",
        "20171223-22:15:29:606",
        "2005-06-03-15.42.50",
        "[10.30 16:49:06]",
        "2026-02-30T10:11:12",
        "INFO 5/3/2026 1:20:10 PM",
        "date=03/05/2026 time=10:11:12",
    ];
    for rest in [
        "",
        "open since 2026-04-01",
        "took 00:01:30",
        "time: 00:01:30",
        "/a?ts=1500000000",
        r#"{"due":"2026-04-01"}"#,
    ] {
        let lines = stamps.map(|stamp| format!("{stamp} {rest}"));
        let lines = lines.iter().map(String::as_str);
        check_left_out("--every 1d", "--time-format", &lines.collect::<Vec<_>>());
    }
    let named = r#"{"born":"1999-01-01","time":"03/05/2026 10:11"}"#;
    check_left_out("--every 1d", "--time-format", &[named]);
}

#[test]
fn what_is_no_stamp_or_lies_in_another_cell_is_passed_over() {
    check_whole(
        "",
        &[
            "- 1131566461 2005.11.09 dn228 2026-05-03 10:11:12",
            "2005.11.09 10.20.30.40 2026-05-03 10:11:12",
            "10.11.12.13:22 2026-05-03 10:11:12",
            "step 3/10 00:01:30 2026-05-03 10:11:12",
            "id 081109 203615 2026-05-03 10:11:12",
            "api.log.2026-05-01_00:00:00 2026-05-03 10:11:12",
            r#"{"local":"03/05/2026 12:11","utc":"2026-05-03T10:11:12Z"}"#,
            "03/05/2026 12:11,2026-05-03T10:11:12Z,a",
        ],
    );
    check_whole(
        "--header",
        &["local,utc\n03/05/2026 12:11,2026-05-03T10:11:12Z"],
    );
    check_labels("--every 1h", &[("load 10.30 16:49:06", "16:00")]);
}

#[test]
fn the_names_of_journalctl_log4j_and_cloudtrail_count_only_at_the_top_of_json() {
    check_whole(
        "",
        &[
            r#"{"__REALTIME_TIMESTAMP":"1777803072500000","MESSAGE":"expires 2027-01-01"}"#,
            r#"{"timeMillis":1777803072500}"#,
            r#"{"userIdentity":{"creationDate":"2020-01-01T00:00:00Z"},"eventTime":"2026-05-03T10:11:12Z"}"#,
            r#"{"eventTime":"2020-01-01T00:00:00Z","ts":1777803072}"#,
            r#"{"at":"2026-05-03T10:11:12Z","cause":{"timeMillis":1500000000000}}"#,
            r#"2026-05-03 10:11:12 got {"eventTime":"2020-01-01T00:00:00Z"}"#,
            "2026-05-03 10:11:12 timeMillis=1500000000000",
        ],
    );
    check_whole(
        "--header",
        &["at,eventTime\n2026-05-03T10:11:12Z,2020-01-01T00:00:00Z"],
    );
}

#[test]
fn a_list_of_fields_is_read_as_one_stamp() {
    check_whole("--time-field 1,3", &["2026-05-03 a 10:11:12"]);
    check_whole("--time-field -1,-3", &["10:11:12 a 2026-05-03"]);
    check_whole(
        "--time-field day,clock",
        &[
            "clock=10:11:12 day=2026-05-03",
            r#"{"day":"2026-05-03","clock":"10:11:12"}"#,
            r#"{"day":"1999-01-01","clock":"00:00:00","day,clock":1777803072}"#,
        ],
    );
    check_whole(
        "--header --time-field day,clock",
        &[
            "day,clock\n2026-05-03,10:11:12",
            "A title, with a comma\nclock,n,day\n10:11:12,1,2026-05-03",
        ],
    );
    check_whole(
        "--header --time-field Date,␣UTC",
        &["n,\"Date, UTC\"\n1,2026-05-03 10:11:12"],
    );
    let pm = ("2026-05-03 a 10:11:12 PM", "2026-05-03T22:00");
    check_labels("--every 1h --time-field 1,3", &[pm]);
    check_left_out(
        "--every 1h --time-field 2,1",
        "--time-field 1 ",
        &["2026-05-03 10:11:12"],
    );
    counts("--header --every 1h --time-field day,clok", "day,clock\n")
        .says(1, &["Did you mean \"clock\"?"]);
    counts("--every 1h --time-field 1,2-3", "").says(2, &["not a range"]);
}

#[test]
fn the_half_of_the_day_is_never_dropped() {
    let evening = "2026-05-03T22:11";
    check_labels(
        "--every 1m",
        &[
            ("2026-05-03 10:11:12PM", evening),
            ("2026-05-03 10:11:12\u{202f}PM", evening),
            ("2026-05-03 10:11\u{a0}p.m.", evening),
            ("2026-05-03 10:11:12 PM: started", evening),
            ("2026-05-03 10:11:12 PM: suspend entry", "2026-05-03T10:11"),
            ("2026-05-03 10:11:12 PMD ran", "2026-05-03T10:11"),
        ],
    );
    for clock in ["%T", "%I:%M:%S", "%H:%M"] {
        check_labels(
            &format!("--every 1m --time-format %m/%d/%Y␣{clock}"),
            &[
                ("5/3/2026 1:20:10 PM", "2026-05-03T13:20"),
                ("5/3/2026 12:20:10.5\u{202f}AM a", "2026-05-03T00:20"),
                ("5/3/2026 1:20:10 PM: suspend", "2026-05-03T01:20"),
            ],
        );
    }
}

#[test]
fn years_offsets_and_unix_times_are_read_whole() {
    check_labels(
        "--every 1h",
        &[
            ("May  3 10:11:12 2001:db8::1 sshd: up", "05-03T10:00"),
            ("May  3 10:11:12 2001::1 sshd: up", "05-03T10:00"),
            ("May  3 10:11:12 2026: up", "2026-05-03T10:00"),
            ("Sun, 3 May 26 10:11:12 +0200", "2026-05-03T10:00+02:00"),
            ("Mon, 3 May 99 10:11:12", "1999-05-03T10:00"),
            ("3 May 26 10:11:12 +0200", "2026-05-03T10:00+02:00"),
            ("12 May 13 10:11:12", "05-13T10:00"),
        ],
    );
    for offset in ["%z", "%:z"] {
        let lines = [
            "2026-05-03T10:11:12Z",
            "2026-05-03T10:11:12+0000",
            "2026-05-03T10:11:12+00:00",
        ];
        check_whole(&format!("--time-format %FT%T{offset}"), &lines);
    }
    let in_tokyo = ("2026-05-03T10:11:12Z", "2026-05-03T19:00+09:00");
    check_labels(
        "--every 1h --time-format %FT%T%z --time-zone +09:00",
        &[in_tokyo],
    );
    check_whole(
        "",
        &[
            r#"{"ts":1.7778030725e+09}"#,
            r#"{"born":"2020-01-01T00:00:00Z","ts":1.7778030725e+09}"#,
            r#"{"ts":1.7778030725E12,"msg":"expires 2027-01-01"}"#,
            "1.7778030725e+09\tinfo\texpires 2027-01-01",
            "2026-05-03 10:11:12 time=1.5e+09",
        ],
    );
    check_whole(
        "--time-format %s",
        &["4242 1777803072.5 read(3)", "1777803072 done time=25"],
    );
    check_labels("--every 1d --time-format %s", &[("86400 up", "1970-01-02")]);
    check_labels(
        "--every 1d --time-format %s --time-field 1",
        &[("4242 1777803072", "1970-01-01")],
    );
}

#[test]
fn a_clock_after_a_date_is_never_a_weight() {
    for line in [
        "x 2026-05-03\t10:11:12",
        "x May 3, 2026 @ 10:11:12",
        "x 5/3/26 10:11:12",
    ] {
        assert!(
            counts("--unit s", line)
                .says(0, &["time of day"])
                .starts_with("0.0 counts")
        );
    }
    assert_eq!(rows("--unit s -e", "step 3/10 1:30"), "90 step 3/10 NNN");
}

#[test]
fn the_forms_with_one_reading_need_no_flag() {
    check_whole(
        "",
        &[
            "03-May-2026 10:11:12.345 INFO expires 2027-01-01",
            "May 3, 2026 10:11:12 AM org.example.Main run",
            "May 3, 2026, 10:11:12\u{202f}AM",
            "Sunday, May 3, 2026 at 10:11:12 AM, due 2027-01-01",
            "May 3, 2026 @ 10:11:12.345",
            "INFO 2026-05-03_10:11:12 up",
            r#"{"born":"1999-01-01","time":"May 3, 2026 10:11:12 AM"}"#,
            // A common form is preferred, unless the other starts the line and has a clock.
            "3 June 2027 is due, 2026-05-03 10:11:12",
            "due June 3, 2027 1:20:10 PM, 2026-05-03 10:11:12",
        ],
    );
    check_labels(
        "--every 1m",
        &[
            ("May 3, 2026 1:20:10 PM", "2026-05-03T13:20"),
            ("3 September 2026 10:11:12", "2026-09-03T10:11"),
            ("4242:M 03 May 10:11:12.123 * Ready", "05-03T10:11"),
        ],
    );
    let dates = ["3 May 2026", "3-May-2026", "on May 3, 2026.", "03-MAY-2026"];
    check_labels("--every 1d", &dates.map(|date| (date, "2026-05-03")));
    check_left_out(
        "--every 1d",
        "no time",
        &["api.log.2026-05-01_00:00:00", "report-3-May-2026.pdf"],
    );
}

#[test]
fn the_next_column_is_no_part_of_a_stamp() {
    let table = "created,updated\n2026-05-03 10:11:12,2027-01-01 00:00:00";
    check_whole("--header", &[table]);
}

#[test]
fn ordinary_json_and_tables_get_no_note_on_other_stamps() {
    check_whole(
        "",
        &[
            r#"{"created":"2026-05-03T10:11:12Z","updated":"2027-01-01"}"#,
            r#"{"tags":["a"],"created":"2026-05-03T10:11:12Z","updated":"2027-01-01"}"#,
            r#"{"log":"2026-05-03 10:11:12 up","id":1234567890,"took":"00:01:30"}"#,
        ],
    );
    check_whole(
        "--header",
        &["created,updated\n\"2026-05-03 10:11:12\",2027-01-01"],
    );
}

/// Runs with the flags, finds the `choice`th flag that the note suggests, and runs again with it.
#[track_caller]
fn follow_advice(flags: &str, input: &str, words: &str, choice: usize) -> String {
    let ran = counts(flags, input);
    let suggestion = r"(?:Use|or|as in|flag to) (--time-\w+|--records) (?:'([^']*)'|([^ ]*[^ ,]))";
    let suggestion = regex::Regex::new(suggestion).unwrap();
    let advice = suggestion
        .captures_iter(&ran.err)
        .nth(choice)
        .expect(&ran.err);
    let value = advice
        .get(2)
        .or(advice.get(3))
        .unwrap()
        .as_str()
        .replace(' ', "␣");
    let kept = flags.split(&advice[1]).next().unwrap();
    let mended = format!("{kept} {} {value} --format folded", &advice[1]);
    ran.says(0, &[words]);
    counts(&mended, input).ok().trim_end().into()
}

#[test]
fn the_advice_on_an_unreadable_stamp_reads_it() {
    for (line, choice, label) in [
        ("03/05/2026 10:11:12 up", 0, WHOLE),
        ("5/3/2026 1:20:10 PM", 1, "2026-05-03T13:20:10"),
        ("INFO 25.12.2026, 10:11:12.5", 0, "2026-12-25T10:11:12"),
        ("03/May/26 10:11:12 open since 2026-04-01", 0, WHOLE),
        ("26/05/03 10:11:12", 1, WHOLE),
        ("081109 203615 148 INFO", 0, "2008-11-09T20:36:15"),
        ("20260503T101112Z up", 0, WHOLE),
        ("20171223-22:15:29:606|Step", 0, "2017-12-23T22:15:29"),
        (
            "- R02 2005-06-03-15.42.50.675872 R02",
            0,
            "2005-06-03T15:42:50",
        ),
        ("[10.30 16:49:06] chrome.exe", 0, "10-30T16:49:06"),
        ("date=03/05/2026 n=1 time=10:11:12", 0, WHOLE),
    ] {
        let mended = follow_advice("--every 1s", line, "in a form that could", choice);
        assert_eq!(mended, format!("{label} 1"), "{line}");
    }
    assert_eq!(
        follow_advice("--every 1d", "on 03/05/2026", "no time", 0),
        "2026-05-03 1"
    );

    let mixed = "2026-05-03 10:11:12 started\n03/05/2026 10:11:13 a\n03/05/2026 10:11:14 b\n";
    let ran = counts("--every 1h", mixed);
    assert!(!ran.err.contains("--records"), "{ran:?}");
    ran.says(
        0,
        &["skipped 2 lines", "--time-format '%d/%m/%Y %T' if the day"],
    );
}

#[test]
fn the_advice_on_a_field_picks_the_lines_time() {
    let other = "another time stamp";
    for (flags, input, words) in [
        (
            "",
            r#"{"id":7,"created":1777803072}"#,
            "--time-field created",
        ),
        (
            "",
            r#"{"meta":{"made at":1777803072500}}"#,
            "--time-field 'meta.made at'",
        ),
        ("", "4242 1777803072.5 read(3)", "--time-field 2"),
        (
            "--header",
            "id,created\n7,1777803072",
            "--time-field created",
        ),
        ("--time-field 1", "a 2026-05-03 10:11:12", "--time-field 2"),
        (
            "",
            r#"{"msg":"since 2020-01-01 00:00:00","at":"2026-05-03T10:11:12Z"}"#,
            other,
        ),
        (
            "",
            r#"{"user":{"born":"2020-01-01T00:00:00Z"},"at":"2026-05-03T10:11:12Z"}"#,
            other,
        ),
        (
            "--header",
            "msg,Logged At\nsince 2020-01-01 00:00:00,2026-05-03 10:11:12",
            other,
        ),
        (
            "",
            r#"{"born":"2020-01-01T00:00:00Z","time":"May 3, 2026 10:11:12 AM"}"#,
            other,
        ),
        ("", "INFO 03-May-2026 10:11:12 took 00:01:30", other),
        ("", "due 1999-01-01 at 2026-05-03 10:11:12", "lacks a part"),
        ("", "2026-05-03 a 10:11:12", "--time-field 1,3"),
        (
            "--header",
            "day,n,clock\n2026-05-03,1,10:11:12",
            "--time-field day,clock",
        ),
    ] {
        let mended = follow_advice(&format!("--every 1s {flags}"), input, words, 0);
        assert_eq!(mended, format!("{WHOLE} 1"), "{input}");
    }
    let strace = "7 1777803072.5 read(3)\n7 1777803072.6 write(1, \"2027-01-01\")\n";
    let mended = follow_advice("--every 1d", strace, "though others have one", 0);
    assert_eq!(mended, "2026-05-03 2");
    let inner = r#"{"msg":"since 2020-01-01","at":"2026-05-03T10:11:12Z"}"#;
    let ran = counts("--every 1d --format folded", inner);
    assert_eq!(ran.says(0, &["--time-field at "]), "2020-01-01 1\n");
}

#[test]
fn the_advice_on_lines_with_no_stamp_joins_them_to_their_entry() {
    for (entry, label) in [
        ("2026-05-03 10:11:12 oops", "2026-05-03T10:00"),
        ("[2026-05-03 10:11:12] oops", "2026-05-03T10:00"),
        ("ERROR 2026-05-03 10:11:12 oops", "2026-05-03T10:00"),
        ("May  3 10:11:12 oops", "05-03T10:00"),
        ("E0503 10:11:12.123456 oops", "05-03T10:00"),
    ] {
        let log = format!("{entry}\n  at main\n").repeat(2);
        let mended = follow_advice("--every 1h", &log, "though others have one", 0);
        assert_eq!(mended, format!("{label} 2"));
    }
}

#[test]
fn the_advice_on_different_offsets_makes_one_row() {
    let input = "2026-05-03T10:10:00Z\n2026-05-03T12:20:00+02:00\n";
    assert_eq!(
        follow_advice("--every 1h", input, "different offsets", 0),
        "2026-05-03T10:00 2"
    );
}
