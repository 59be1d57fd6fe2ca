use std::io::{Read, Write};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process, kill_process_group};

use crate::run::{COUNTS, Ran, bash, command};

pub fn signal(child: &Child, signal: Signal) {
    kill_process(Pid::from_child(child), signal).unwrap();
}

/// Starts `counts` and waits until it has read all of `input`. The pipe stays open and silent.
fn start(flags: &str, input: &str) -> (Child, ChildStdin) {
    start_command(command(flags), input)
}

fn start_command(mut command: Command, input: &str) -> (Child, ChildStdin) {
    let (reader, mut writer) = std::io::pipe().unwrap();
    let child = command.stdin(reader.try_clone().unwrap()).spawn().unwrap();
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

/// A build that leaves this to the thread that reads the end fails in a fifth or more of the runs.
#[test]
fn ctrl_c_never_counts_the_line_that_it_cut_short() {
    let log = "abcdefg\n".repeat(150_000) + "half";
    for round in 0..100 {
        let mut command = command("-j 4 --format uniq");
        command.process_group(0);
        let (child, pipe) = start_command(command, &log);
        let group = Pid::from_child(&child);
        let mut writer = Command::new("sleep")
            .arg("60")
            .process_group(group.as_raw_pid())
            .stdout(pipe)
            .spawn()
            .unwrap();
        kill_process_group(group, Signal::INT).unwrap();
        let ran = Ran::from(child.wait_with_output().unwrap());
        assert_eq!(ran.says(130, &[]), " 150000 abcdefg\n", "round {round}");
        writer.wait().unwrap();
    }
}

#[test]
fn ctrl_c_stops_the_script_that_runs_it() {
    let (child, _open) = start("", "a\n");
    signal(&child, Signal::INT);
    assert_eq!(child.wait_with_output().unwrap().status.signal(), Some(2));

    let mut script = Command::new("bash");
    script.args([
        "-c",
        r#"for i in 1 2 3; do "$0" --format uniq; echo went on; done"#,
        COUNTS,
    ]);
    script
        .process_group(0)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let (child, open) = start_command(script, "a\n");
    kill_process_group(Pid::from_child(&child), Signal::INT).unwrap();
    drop(open);
    assert_eq!(
        Ran::from(child.wait_with_output().unwrap()).says(130, &[]),
        "      1 a\n"
    );
}

#[test]
fn an_interrupt_that_was_ignored_at_the_start_stays_ignored() {
    let script = "mkfifo f; counts --format uniq f & exec 3>f; echo a >&3; kill -INT $!; echo a >&3; exec 3>&-; wait $!";
    assert_eq!(bash(script).ok(), "      2 a\n");
}

#[test]
fn an_interrupted_diff_prints_no_table() {
    let before = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/before.log");
    let mut command = command("--diff");
    command.args([before, "-"]);
    let (child, _open) = start_command(command, "hit\n");
    signal(&child, Signal::INT);
    assert_eq!(
        Ran::from(child.wait_with_output().unwrap()).says(130, &["interrupted"]),
        ""
    );
}
