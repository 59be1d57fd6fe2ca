//! What it costs a running program to print into `counts`. This binary plays the Rust one, and
//! the reader that is the yardstick.

use std::io::{self, BufRead, Read};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::measure::{Bench, median};
use crate::workloads;

const RUNS: usize = 7;
const LINES: usize = 1_000_000;
/// The most that the program's time may be of its time into the napping reader, and ours of its.
const MOST_SLOWDOWN: f64 = 1.15;
const MOST_SHARE: f64 = 0.05;

pub const CASES: [(&str, &str, &str); 6] = [
    ("writer, fprintf", "fprintf", "counts"),
    ("writer, fprintf, -i -e", "fprintf", "counts -i -e"),
    ("writer, eprintln!", "eprintln", "counts"),
    ("writer, eprintln!, -i -e", "eprintln", "counts -i -e"),
    ("writer, fprintf, the original", "fprintf", "original"),
    ("writer, eprintln!, the original", "eprintln", "original"),
];

/// Plays the part that the arguments name, if they name one.
pub fn play(args: &[String]) -> bool {
    match args {
        [flag, part] if flag == "--play" && part == "napper" => nap(),
        [flag, path] if flag == "--play" => print(path),
        _ => return false,
    }
    true
}

/// The cheapest reader that is known: it discards, and naps after a short read.
fn nap() {
    let mut buffer = vec![0; 64 << 10];
    while let Ok(len @ 1..) = io::stdin().read(&mut buffer) {
        if len < buffer.len() {
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}

fn print(path: &str) {
    let file = std::fs::File::open(path).expect("cannot open the workload");
    for line in io::BufReader::new(file)
        .lines()
        .take(LINES)
        .map_while(Result::ok)
    {
        if let [class, asked, given] = line.split(' ').collect::<Vec<_>>()[..] {
            eprintln!("{class} {asked} ({})", &given[1..given.len() - 1]);
        }
    }
}

fn compile(bench: &Bench) -> PathBuf {
    let program = bench.peers.join("writer");
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/writer.c");
    let status = Command::new("cc")
        .args(["-O2", "-Wall", "-Werror", source, "-o"])
        .arg(&program)
        .status();
    assert!(
        status.is_ok_and(|status| status.success()),
        "cannot compile {source}"
    );
    program
}

pub fn report(bench: &Bench, (name, style, reader): (&str, &str, &str)) {
    let part = |args: &[&str]| {
        let mut command = Command::new(std::env::current_exe().expect("the benchmark has a path"));
        command.arg("--play").args(args);
        command
    };
    let workload = workloads::path("alloc", bench).expect("alloc is a workload");
    let c_program = (style == "fprintf").then(|| compile(bench));
    let writer = || {
        let mut command = c_program.as_ref().map_or_else(|| part(&[]), Command::new);
        command.arg(&workload);
        command
    };
    let run = |_| {
        [
            run(writer(), bench.stages(reader).remove(0)),
            run(writer(), part(&["napper"])),
        ]
    };
    let runs: Vec<_> = (0..RUNS).map(run).collect();
    let middle =
        |reader: usize, figure: usize| median(runs.iter().map(|run| run[reader][figure]).collect());
    let (time, napped, share) = (middle(0, 0), middle(1, 0), middle(0, 1) / middle(0, 0));
    let verdict = crate::verdict(
        reader == "original" || (time / napped <= MOST_SLOWDOWN && share < MOST_SHARE),
    );
    println!(
        "| {name} | {time:.0} ms | {napped:.0} ms | {:.2}× | {:.1}% | {verdict} |",
        time / napped,
        share * 100.0
    );
}

/// The writer's wall time and the reader's processor time, in milliseconds.
fn run(mut writer: Command, mut reader: Command) -> [f64; 2] {
    let mut reader = reader
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .spawn()
        .expect("cannot run the reader");
    let start = Instant::now();
    let status = writer
        .stderr(reader.stdin.take().expect("the input is piped"))
        .status();
    let (time, before) = (start.elapsed().as_secs_f64() * 1e3, children_milliseconds());
    drop(writer);
    assert!(
        [status, reader.wait()]
            .iter()
            .all(|status| status.as_ref().is_ok_and(|status| status.success()))
    );
    [time, children_milliseconds() - before]
}

/// The processor time of all the children that have been waited for.
#[allow(unsafe_code)]
fn children_milliseconds() -> f64 {
    #[cfg(unix)]
    {
        // SAFETY: zeros are a valid `rusage`, which the call only fills in.
        let usage = unsafe {
            let mut usage: libc::rusage = std::mem::zeroed();
            libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage);
            usage
        };
        [usage.ru_utime, usage.ru_stime]
            .iter()
            .map(|time| time.tv_sec as f64 * 1e3 + time.tv_usec as f64 / 1e3)
            .sum()
    }
    #[cfg(not(unix))]
    panic!("the benchmark needs Linux")
}
