//! `--time-zone`.

use crate::every::{check_labels, timeline};
use crate::run::{check_output, command, counts, feed, rows};

#[test]
fn stamps_with_different_offsets_share_a_row() {
    let input = "2026-05-03T10:10:00Z a\n2026-05-03T12:20:00+02:00 b\n";
    check_output(&[(
        "--every 1h --time-zone Asia/Tokyo",
        input,
        "2 counts\n(  1)        2 (100.0%,100.0%): 2026-05-03T19:00+09:00\n",
    )]);
    for (zone, label) in [
        ("UTC", "2026-05-03T10:00"),
        ("+02:00", "2026-05-03T12:00+02:00"),
        ("-05:00", "2026-05-03T05:00-05:00"),
        ("+0530", "2026-05-03T15:00+05:30"),
        ("-12", "2026-05-02T22:00-12:00"),
    ] {
        let flags = format!("--every 1h --time-zone {zone}");
        assert_eq!(timeline(&flags, input), format!("2 {label}"));
    }
}

#[test]
fn every_way_to_write_an_offset_is_converted() {
    let label = "2026-05-03T11:00+01:00";
    let lines = [
        "1777803072",
        "2026-05-03 10:11:12 UTC",
        "2026-05-03 12:11:12 +02 up",
        "2026-05-03 18:11:12 GMT+8 up",
        "2026-05-03 15:41:12.5 UTC+5:30",
        "2026-05-03 12:11:12 +0200 CEST",
        "Sun, 3 May 2026 10:11:12 GMT",
        "Sun May  3 18:11:12 GMT+8 2026",
        "Sun May 03 2026 12:11:12 GMT+0200 (CEST)",
        "[03/May/2026:05:11:12 -0500]",
        "2026-05-03 11:11:12 POST /a",
        "2026-05-03 11:11:12 -1 left",
    ];
    let flags = "--every 1h --time-zone +01:00";
    check_labels(flags, &lines.map(|line| (line, label)));
    check_labels(
        &format!("{flags} --time-format %d/%m/%Y␣%T"),
        &[("03/05/2026 12:11:12.5 +0200", label)],
    );
    // Without the flag, these are not offsets.
    check_labels(
        "--every 1h",
        &[
            ("2026-05-03 12:11:12 +02 up", "2026-05-03T12:00"),
            ("2026-05-03 18:11:12 GMT+8 up", "2026-05-03T18:00"),
        ],
    );
}

#[test]
fn a_stamp_that_cannot_be_converted_gets_a_note() {
    for (line, label) in [
        ("2026-05-03 10:11:12 CEST up", "2026-05-03T10:00+09:00"),
        ("Sun May  3 10:11:12 CEST 2026", "2026-05-03T10:00+09:00"),
        ("May  3 10:11:12 host", "05-03T10:00"),
        ("10:11:12 up", "10:00"),
    ] {
        let ran = counts("--every 1h --time-zone +09:00 --format folded", line);
        assert_eq!(ran.says(0, &["not converted"]), format!("{label} 1\n"));
    }
    check_labels(
        "--every 1d --time-zone -09:00",
        &[("2026-05-03", "2026-05-03")],
    );
}

#[test]
fn buckets_follow_the_clock_through_both_changes() {
    let spring = "2026-03-29T00:30:00Z\n2026-03-29T02:30:00Z\n";
    let autumn = "2026-10-25T00:30:00Z\n2026-10-25T01:30:00Z\n";
    for (span, input, expected) in [
        (
            "1h",
            spring,
            "1 2026-03-29T01:00+01:00; 0 2026-03-29T03:00+02:00; 1 2026-03-29T04:00+02:00",
        ),
        (
            "1h",
            autumn,
            "1 2026-10-25T02:00+02:00; 1 2026-10-25T02:00+01:00",
        ),
        (
            "6h",
            spring,
            "1 2026-03-29T00:00+01:00; 1 2026-03-29T00:00+02:00",
        ),
        (
            "6h",
            autumn,
            "1 2026-10-25T00:00+02:00; 1 2026-10-25T00:00+01:00",
        ),
        ("1d", autumn, "2 2026-10-25"),
        ("week", autumn, "2 2026-10-19"),
        ("month", spring, "2 2026-03"),
        ("year", spring, "2 2026"),
        ("1h", "2026-10-25 02:30:00", "1 2026-10-25T02:00+02:00"),
    ] {
        let flags = format!("--every {span} --time-zone Europe/Paris");
        assert_eq!(timeline(&flags, input), expected);
        counts(&flags, input).ok();
    }
    let flags = "--every 1h --time-zone Europe/Paris";
    let skipped = counts(flags, "2026-03-29 02:30:00").says(0, &["time zone skips"]);
    assert!(skipped.ends_with("2026-03-29T03:00+02:00\n"), "{skipped}");
}

#[test]
fn a_saved_timeline_keeps_its_rows_in_the_same_zone_and_can_be_moved_to_another() {
    let input =
        "2026-03-29T00:30:00Z\n2026-03-29T01:30:00Z\n2026-10-25T00:30:00Z\n2026-10-25T01:30:00Z\n";
    for zone in ["Europe/Paris", "Europe/London"] {
        for [saved, shown] in [["1h", "1h"], ["6h", "6h"], ["6h", "1d"]] {
            let every = |span| format!("--every {span} --time-zone {zone}");
            let saved = counts(&format!("--format json {}", every(saved)), input).ok();
            let loaded = rows(&format!("--load {}", every(shown)), saved);
            assert_eq!(loaded, rows(&every(shown), input), "{zone}");
        }
    }
    let saved = counts("--every 1h --format json", "2026-05-03T12:20:00+02:00").ok();
    let moved = rows("--load --every 1h --time-zone Asia/Tokyo", saved);
    assert_eq!(moved, "1 2026-05-03T19:00+09:00");
}

#[test]
fn where_compares_in_the_zone() {
    let input =
        "t=2026-05-03T20:00:00Z k=a\nt=2026-05-03T10:00:00Z k=b\nt=2026-05-04T01:00:00 k=c\n";
    for (test, expected) in [
        ("t=2026-05-04", "1 a; 1 c"),
        ("t>=19:00", "1 b"),
        ("t=2026-05-03T16:00Z", "1 c"),
    ] {
        let flags = format!("-k k --time-zone Asia/Tokyo --where {test}");
        assert_eq!(rows(&flags, input), expected);
    }
    counts("--time-zone UTC --where 1>=10:00", "May  3 10:11:12").says(0, &["did not convert"]);
}

#[test]
fn the_machines_zone_matters_only_for_local() {
    let label = |zone: &str, flags: &str| {
        let mut counts = command(&format!("--every 1h --format folded {flags}"));
        feed(counts.env("TZ", zone), b"1777803072")
    };
    assert_eq!(label("Asia/Tokyo", "").ok(), "2026-05-03T10:00 1\n");
    let local = "--time-zone local";
    assert_eq!(
        label("Asia/Tokyo", local).ok(),
        "2026-05-03T19:00+09:00 1\n"
    );
    label("No/Where", local).says(2, &["could not be found", "TZ"]);
}

#[test]
fn wrong_zones_are_usage_errors() {
    for (flags, words) in [
        (
            "--every 1h --time-zone Europe/Pariss",
            "no time zone has that name",
        ),
        (
            "--every 1h --time-zone Etc/Unknown",
            "no time zone has that name",
        ),
        ("--every 1h --time-zone +25:00", "expected an offset"),
        ("--every 1h --time-zone +02:00x", "expected an offset"),
        ("--time-zone UTC", "nothing here uses them"),
    ] {
        assert_eq!(counts(flags, "").says(2, &[words]), "");
    }
}

/// Compares with GNU `date`, which reads the same database with code of its own.
#[cfg(target_os = "linux")]
mod against_date {
    use std::process::{Command, Stdio};

    use crate::run::{counts, feed};

    const ZONES: [&str; 6] = [
        "Europe/Paris",
        "Europe/London",
        "America/St_Johns",
        "America/Santiago",
        "Australia/Lord_Howe",
        "Asia/Kolkata",
    ];
    const START_OF_2026: usize = 1_767_225_600;

    /// Runs `date` on each line.
    fn date(zone: &str, format: &str, lines: &[String]) -> Vec<String> {
        let mut date = Command::new("date");
        date.args(["-f", "-", format]).env("TZ", zone);
        date.stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let out = feed(&mut date, lines.join("\n").as_bytes()).ok();
        out.lines().map(String::from).collect()
    }

    /// The label of the bucket of so many minutes, for a time such as `2026-05-03T10:15+02:00`.
    fn label(time: &str, span: usize) -> String {
        if span == 24 * 60 {
            return time[..10].into();
        }
        let number = |at: usize| time[at..at + 2].parse::<usize>().unwrap();
        let start = (number(11) * 60 + number(14)) / span * span;
        let offset = time[16..].replace("+00:00", "");
        format!("{}{:02}:{:02}{offset}", &time[..11], start / 60, start % 60)
    }

    /// The rows for some of the times, which are in order and leave no bucket out.
    fn expected(times: &[String], is_kept: &[bool], span: usize) -> Vec<(usize, String)> {
        let mut all: Vec<(usize, String)> = Vec::new();
        for (time, &is_kept) in times.iter().zip(is_kept) {
            let label = label(time, span);
            match all.last_mut() {
                Some(last) if last.1 == label => last.0 += usize::from(is_kept),
                _ => all.push((usize::from(is_kept), label)),
            }
        }
        let shown = |run: &[(usize, String)]| match run.len() {
            ..=100 => run.to_vec(),
            len => vec![(0, format!("[{len} empty buckets]"))],
        };
        all.chunk_by(|a, b| a.0 == 0 && b.0 == 0)
            .flat_map(shown)
            .collect()
    }

    fn shown(flags: &str, lines: &[&str]) -> Vec<(usize, String)> {
        let row = |line: &str| {
            let (numbers, key) = line.split_once("): ").unwrap();
            let weight = numbers.split(['(', ')']).nth(2).unwrap();
            (weight.trim().parse().unwrap(), key.to_owned())
        };
        let table = counts(flags, lines.join("\n")).ok();
        table.lines().skip(1).map(row).collect()
    }

    #[test]
    fn a_whole_year_has_the_same_rows() {
        let mut rng = fastrand::Rng::with_seed(1);
        let halves_of_hours = (0..365 * 48).map(|step| START_OF_2026 + step * 1800);
        let moments: Vec<String> = halves_of_hours.map(|at| format!("@{at}")).collect();
        for zone in ZONES {
            let times = date(zone, "+%FT%R%:z", &moments);
            // With fewer lines, the changes fall among listed empty buckets, and then in long runs.
            for one_in in [1, 20, 2000] {
                let is_end = |index| index == 0 || index == moments.len() - 1;
                let is_kept: Vec<bool> = (0..moments.len())
                    .map(|index| is_end(index) || rng.usize(..one_in) == 0)
                    .collect();
                let kept = moments
                    .iter()
                    .zip(&is_kept)
                    .filter(|(_, is_kept)| **is_kept);
                let mut lines: Vec<&str> = kept.map(|(moment, _)| &moment[1..]).collect();
                rng.shuffle(&mut lines);
                for span in [30, 60, 90, 6 * 60, 24 * 60] {
                    let flags = format!("--every {span}m --time-zone {zone}");
                    let (shown, expected) =
                        (shown(&flags, &lines), expected(&times, &is_kept, span));
                    let difference = shown.iter().zip(&expected).find(|(a, b)| a != b);
                    assert_eq!((difference, shown.len()), (None, expected.len()), "{flags}");
                }
            }

            // With no offsets, each clock time goes to the row of its first occurrence.
            let mut rows: Vec<(usize, String)> = Vec::new();
            for time in &times {
                let recent = rows.iter_mut().rev().take(4);
                match recent.into_iter().find(|row| row.1[..16] == time[..16]) {
                    Some(row) => row.0 += 1,
                    None => rows.push((1, label(time, 30))),
                }
            }
            let mut clocks: Vec<&str> = times.iter().map(|time| &time[..16]).collect();
            rng.shuffle(&mut clocks);
            let flags = format!("--every 30m --min 1 --time-zone {zone}");
            assert!(shown(&flags, &clocks) == rows, "{flags}");
        }
    }
}
