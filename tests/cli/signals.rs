use std::io::{Read, Write};
use std::process::{Child, ChildStdin};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};

use crate::run::{Ran, command};

pub fn signal(child: &Child, signal: Signal) {
    kill_process(Pid::from_child(child), signal).unwrap();
}

/// Starts `counts` and waits until it has read all of `input`. The pipe stays open and silent.
fn start(flags: &str, input: &str) -> (Child, ChildStdin) {
    let (reader, mut writer) = std::io::pipe().unwrap();
    let child = command(flags)
        .stdin(reader.try_clone().unwrap())
        .spawn()
        .unwrap();
    writer.write_all(input.as_bytes()).unwrap();
    let deadline = Instant::now() + Duration::from_secs(60);
    while rustix::io::ioctl_fionread(&reader).unwrap() > 0 {
        assert!(Instant::now() < deadline, "the input was never read");
        std::thread::sleep(Duration::from_millis(1));
    }
    (child, std::os::fd::OwnedFd::from(writer).into())
}

#[test]
fn a_signal_gives_the_table_of_the_whole_lines_so_far() {
    for (kind, status, lines) in [(Signal::INT, 130, 2), (Signal::TERM, 143, 1_000_000)] {
        let (child, _open) = start("-j 4 --format uniq", &("a\n".repeat(lines) + "half"));
        signal(&child, kind);
        let ran = Ran::from(child.wait_with_output().unwrap());
        assert_eq!(ran.says(status, &["interrupted"]), format!("{lines:7} a\n"));
    }
}

#[test]
fn a_writer_that_dies_with_us_leaves_no_half_line() {
    let (child, pipe) = start("--format uniq", "a\nhalf");
    signal(&child, Signal::INT);
    drop(pipe);
    assert_eq!(
        Ran::from(child.wait_with_output().unwrap()).says(130, &[]),
        "      1 a\n"
    );
}

#[test]
fn a_second_signal_ends_it_at_once() {
    let (mut child, _open) = start(
        "",
        &(0..50_000).map(|n| format!("{n}\n")).collect::<String>(),
    );
    signal(&child, Signal::INT);
    // The table has begun, and is far too long for the pipe that nobody reads.
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    signal(&child, Signal::TERM);
    assert_eq!(child.wait().unwrap().code(), Some(143));
}

#[test]
fn an_interrupted_load_prints_no_half_tally() {
    let (child, _open) = start("--load", r#"{"rows":[{"key":"a","weight":1},"#);
    signal(&child, Signal::INT);
    assert_eq!(
        Ran::from(child.wait_with_output().unwrap()).says(130, &["interrupted"]),
        ""
    );
}
