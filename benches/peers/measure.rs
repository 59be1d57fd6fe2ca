//! Runs commands, and measures their time and memory.
//!
//! A command is written much as for a shell, with ` | ` between stages and ` & ` between pipelines
//! that run together. An argument that names a workload becomes its path, and `␣` stands for a
//! space within an argument. The program `original` is the original `counts`, and the prefix
//! `on-terminal` runs a command on a pseudo-terminal.

use std::cell::RefCell;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::engines::Engines;
use crate::workloads::Workloads;

/// Each command runs as often as fits in `TIME_PER_COMMAND`, within these limits.
const FEWEST_RUNS: usize = 3;
const MOST_RUNS: usize = 1001;
const TIME_PER_COMMAND: Duration = Duration::from_secs(3);

/// Knows where the programs and workloads are, and runs commands on them.
pub struct Bench {
    pub workloads: Workloads,
    /// The folder that holds the binaries of the peers.
    pub peers: PathBuf,
    pub counts: PathBuf,
    /// The database engines, which are started when the first query comes.
    pub engines: RefCell<Option<Engines>>,
}

impl Bench {
    fn time_once(&self, command: &str) -> Duration {
        let asked = Instant::now();
        if self.ask_engine(command).is_some() {
            return asked.elapsed();
        }
        let pipelines: Vec<_> = command
            .split(" & ")
            .map(|pipeline| self.stages(pipeline))
            .collect();
        let start = Instant::now();
        let children = pipelines
            .into_iter()
            .flat_map(|stages| start_pipeline(stages, Stdio::null()))
            .collect();
        wait_for_success(children, command);
        start.elapsed()
    }

    /// The commands take turns, so that a change in the machine's load affects them all alike.
    pub fn median_milliseconds(&self, commands: &[&str]) -> Vec<f64> {
        // The first run of each warms the caches, and shows how many more there is time for.
        let runs = |command: &&str| {
            (TIME_PER_COMMAND.div_duration_f64(self.time_once(command)) as usize)
                .clamp(FEWEST_RUNS, MOST_RUNS)
        };
        let runs: Vec<usize> = commands.iter().map(runs).collect();
        let rounds = runs.iter().copied().max().unwrap_or(0);
        let mut times = vec![Vec::new(); commands.len()];
        for round in 1..=rounds {
            for ((command, runs), times) in commands.iter().zip(&runs).zip(&mut times) {
                if times.len() < round * runs / rounds {
                    times.push(self.time_once(command).as_secs_f64() * 1e3);
                }
            }
        }
        times.into_iter().map(median).collect()
    }

    /// The peak memory of the last stage. GNU time measures it, because a direct child of this
    /// process would inherit this process's peak.
    pub fn peak_megabytes(&self, command: &str) -> f64 {
        let once = |_| {
            let mut stages = self.stages(command);
            let report = self.workloads.folder.join("peak");
            let last = stages.pop().expect("a command has a stage");
            let mut timed = Command::new("time");
            timed
                .args(["-f", "%M", "-o"])
                .arg(&report)
                .arg(last.get_program())
                .args(last.get_args());
            stages.push(timed);
            wait_for_success(start_pipeline(stages, Stdio::null()), command);
            let kibibytes = std::fs::read_to_string(report)
                .ok()
                .and_then(|text| text.trim().parse::<f64>().ok());
            kibibytes.expect("GNU time wrote no figure") * 1024.0 / 1e6
        };
        median((0..FEWEST_RUNS).map(once).collect())
    }

    pub fn output(&self, command: &str) -> String {
        if let Some(rows) = self.ask_engine(command) {
            return rows;
        }
        let mut children = start_pipeline(self.stages(command), Stdio::piped());
        let stdout = children.last_mut().and_then(|last| last.stdout.take());
        let text = std::io::read_to_string(stdout.expect("the output is piped"));
        wait_for_success(children, command);
        text.expect("the output is not text")
    }

    /// If the command is a query of `engines.py` followed by a workload, runs it and returns its
    /// rows.
    fn ask_engine(&self, command: &str) -> Option<String> {
        let (query, workload) = command.rsplit_once(' ')?;
        ["duckdb ", "polars ", "clickhouse "]
            .iter()
            .find(|engine| query.starts_with(*engine))?;
        let file = self.workloads.path(workload)?;
        let mut engines = self.engines.borrow_mut();
        let engines =
            engines.get_or_insert_with(|| Engines::start(&self.peers.with_file_name("python")));
        Some(engines.ask(query, &file))
    }

    /// Turns a pipeline into its processes. No shell is used, since its start would blur the
    /// shortest runs.
    pub fn stages(&self, command: &str) -> Vec<Command> {
        if let Some(command) = command.strip_prefix("on-terminal ") {
            return vec![self.on_terminal(command)];
        }
        let stage = |stage: &str| {
            let (program, args) = stage.split_once(' ').unwrap_or((stage, ""));
            let mut command = Command::new(match program {
                "counts" => self.counts.clone(),
                "original" => self.peers.join("counts"),
                "hist" | "cuniq" | "without" => self.peers.join(program),
                _ => program.into(),
            });
            for arg in args.split_whitespace() {
                match self.workloads.path(arg) {
                    Some(path) => command.arg(path),
                    None => command.arg(arg.replace('␣', " ")),
                };
            }
            command
        };
        command.split(" | ").map(stage).collect()
    }

    /// Runs the command on a pseudo-terminal, by util-linux's `script`.
    fn on_terminal(&self, command: &str) -> Command {
        let stages: Vec<String> = self
            .stages(command)
            .iter()
            .map(|stage| format!("{stage:?}"))
            .collect();
        let mut script = Command::new("script");
        script
            .args(["-qec", &stages.join(" | "), "/dev/null"])
            .env("TERM", "xterm");
        script
    }
}

fn start_pipeline(stages: Vec<Command>, output: Stdio) -> Vec<Child> {
    let mut outputs = (1..stages.len()).map(|_| Stdio::piped()).chain([output]);
    let mut children: Vec<Child> = Vec::new();
    for (mut stage, output) in stages.into_iter().zip(&mut outputs) {
        let input = children.last_mut().and_then(|child| child.stdout.take());
        stage
            .stdin(input.map_or(Stdio::null(), Stdio::from))
            .stdout(output);
        children.push(
            stage
                .spawn()
                .unwrap_or_else(|error| panic!("cannot run {stage:?}: {error}")),
        );
    }
    children
}

fn wait_for_success(children: Vec<Child>, command: &str) {
    for mut child in children {
        assert!(
            child.wait().is_ok_and(|status| status.success()),
            "`{command}` failed"
        );
    }
}

pub fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}
