//! Measures how much a running program is slowed down by printing into `counts`.
//!
//! The *writer* is a C or Rust program that prints a log. It is timed once into `counts`, and once
//! into the *napping reader*, which does as little as a reader can. The Rust writer and the napping
//! reader are this same binary, started with `--play`.

use std::io::{self, BufRead, Read};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::markdown::verdict;
use crate::measure::{Bench, median};

const RUNS: usize = 7;
const LINES: usize = 1_000_000;
/// The target for the writer's time into `counts`, over its time into the napping reader.
const MOST_SLOWDOWN: f64 = 1.15;
/// The target for the processor time of `counts`, over the writer's time.
const MOST_CPU_SHARE: f64 = 0.05;

pub struct Case {
    pub name: &'static str,
    writer: Writer,
    reader: &'static str,
}

enum Writer {
    /// `writer.c`, which calls `fprintf`.
    C,
    /// This binary, which calls `eprintln!`.
    Rust,
}

#[rustfmt::skip]
pub const CASES: &[Case] = &[
    Case { name: "writer, fprintf", writer: Writer::C, reader: "counts" },
    Case { name: "writer, fprintf, -i -e", writer: Writer::C, reader: "counts -i -e" },
    Case { name: "writer, eprintln!", writer: Writer::Rust, reader: "counts" },
    Case { name: "writer, eprintln!, -i -e", writer: Writer::Rust, reader: "counts -i -e" },
    Case { name: "writer, fprintf, the original", writer: Writer::C, reader: "original" },
    Case { name: "writer, eprintln!, the original", writer: Writer::Rust, reader: "original" },
];

/// Acts as the writer or the napping reader if the arguments ask for it, and says whether they did.
pub fn run_as_child(args: &[String]) -> bool {
    match args {
        [flag, part] if flag == "--play" && part == "napper" => nap(),
        [flag, path] if flag == "--play" => print(path),
        _ => return false,
    }
    true
}

/// Discards its input, and sleeps after a short read so that the writer seldom has to wake it.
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

fn compile_c_writer(bench: &Bench) -> PathBuf {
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

fn this_binary_as_child() -> Command {
    let mut command = Command::new(std::env::current_exe().expect("the benchmark has a path"));
    command.arg("--play");
    command
}

/// Measures the case, and prints its row.
pub fn report(bench: &Bench, case: &Case) {
    let workload = bench.workloads.path("alloc").expect("alloc is a workload");
    let c_program = matches!(case.writer, Writer::C).then(|| compile_c_writer(bench));
    let writer = || {
        let mut command = c_program
            .as_ref()
            .map_or_else(this_binary_as_child, Command::new);
        command.arg(&workload);
        command
    };
    let mut into_reader = Vec::new();
    let mut into_napper = Vec::new();
    for _ in 0..RUNS {
        into_reader.push(run(writer(), bench.stages(case.reader).remove(0)));
        let mut napper = this_binary_as_child();
        napper.arg("napper");
        into_napper.push(run(writer(), napper));
    }
    let time = median(into_reader.iter().map(|run| run.writer_wall).collect());
    let napper_time = median(into_napper.iter().map(|run| run.writer_wall).collect());
    let slowdown = time / napper_time;
    let cpu_share = median(into_reader.iter().map(|run| run.reader_cpu).collect()) / time;
    let verdict = verdict(
        case.reader == "original" || (slowdown <= MOST_SLOWDOWN && cpu_share < MOST_CPU_SHARE),
    );
    println!(
        "| {} | {time:.0} ms | {napper_time:.0} ms | {slowdown:.2}× | {:.1}% | {verdict} |",
        case.name,
        cpu_share * 100.0
    );
}

/// The times of one run, in milliseconds.
struct Times {
    writer_wall: f64,
    reader_cpu: f64,
}

fn run(mut writer: Command, mut reader: Command) -> Times {
    let mut reader = reader
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .spawn()
        .expect("cannot run the reader");
    let start = Instant::now();
    let status = writer
        .stderr(reader.stdin.take().expect("the input is piped"))
        .status();
    let writer_wall = start.elapsed().as_secs_f64() * 1e3;
    let cpu_before = children_milliseconds();
    // The command holds the pipe open, and the reader ends only when it is closed.
    drop(writer);
    assert!(
        [status, reader.wait()]
            .iter()
            .all(|status| status.as_ref().is_ok_and(|status| status.success()))
    );
    Times {
        writer_wall,
        reader_cpu: children_milliseconds() - cpu_before,
    }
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
