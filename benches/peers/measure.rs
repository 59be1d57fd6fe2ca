//! Runs commands, and measures them.

use std::cell::RefCell;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::engines::Engines;
use crate::workloads;

/// Every command runs this often, and then for as long as it has time left.
const FEWEST_RUNS: usize = 3;
const MOST_RUNS: usize = 1001;
const TIME_EACH: Duration = Duration::from_secs(3);

pub struct Bench {
    pub folder: PathBuf,
    pub peers: PathBuf,
    pub counts: PathBuf,
    pub engines: RefCell<Option<Engines>>,
}

impl Bench {
    /// Runs the commands in turn, so that a change in the machine's mood touches them all alike.
    pub fn median_milliseconds(&self, commands: &[&str]) -> Vec<f64> {
        let once = |command: &str| {
            let asked = Instant::now();
            if self.ask_engine(command).is_some() {
                return asked.elapsed();
            }
            let pipelines: Vec<_> = command
                .split(" & ")
                .map(|pipeline| self.stages(pipeline))
                .collect();
            let start = Instant::now();
            finish(
                pipelines
                    .into_iter()
                    .flat_map(|stages| start_pipeline(stages, Stdio::null()))
                    .collect(),
                command,
            );
            start.elapsed()
        };
        // The first run of each warms the caches, and shows how many more there is time for.
        let runs = |command: &&str| {
            (TIME_EACH.div_duration_f64(once(command)) as usize).clamp(FEWEST_RUNS, MOST_RUNS)
        };
        let runs: Vec<usize> = commands.iter().map(runs).collect();
        let rounds = runs.iter().copied().max().unwrap_or(0);
        let mut times = vec![Vec::new(); commands.len()];
        for round in 1..=rounds {
            for ((command, runs), times) in commands.iter().zip(&runs).zip(&mut times) {
                if times.len() < round * runs / rounds {
                    times.push(once(command).as_secs_f64() * 1e3);
                }
            }
        }
        times.into_iter().map(median).collect()
    }

    /// Of the last stage, by GNU time: a child of ours would report our own peak as its least.
    pub fn peak_megabytes(&self, command: &str) -> f64 {
        let once = |_| {
            let (mut stages, report) = (self.stages(command), self.folder.join("peak"));
            let last = stages.pop().expect("a command has a stage");
            let mut timed = Command::new("time");
            timed
                .args(["-f", "%M", "-o"])
                .arg(&report)
                .arg(last.get_program())
                .args(last.get_args());
            stages.push(timed);
            finish(start_pipeline(stages, Stdio::null()), command);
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
        finish(children, command);
        text.expect("the output is not text")
    }

    /// The rows, if the command is a query of `engines.py` and then a workload.
    fn ask_engine(&self, command: &str) -> Option<String> {
        let (query, workload) = command.rsplit_once(' ')?;
        ["duckdb ", "polars ", "clickhouse "]
            .iter()
            .find(|engine| query.starts_with(*engine))?;
        let (file, mut engines) = (workloads::path(workload, self)?, self.engines.borrow_mut());
        let engines =
            engines.get_or_insert_with(|| Engines::start(&self.peers.with_file_name("python")));
        Some(engines.ask(query, &file))
    }

    /// Splits at ` | ` and at spaces. A shell's own start would blur the shortest runs.
    pub fn stages(&self, command: &str) -> Vec<Command> {
        if let Some(command) = command.strip_prefix("on-terminal ") {
            return vec![self.on_terminal(command)];
        }
        let stage = |stage: &str| {
            let (program, args) = stage.split_once(' ').unwrap_or((stage, ""));
            let mut command = Command::new(match program {
                "counts" => self.counts.clone(),
                "original" => self.peers.join("counts"),
                "hist" | "cuniq" => self.peers.join(program),
                _ => program.into(),
            });
            for arg in args.split_whitespace() {
                match workloads::path(arg, self) {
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

fn finish(children: Vec<Child>, command: &str) {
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
