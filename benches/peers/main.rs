//! The benchmark: `cargo bench`, or `cargo bench -- WORD...` for the cases whose names hold a word.
//!
//! It makes the workloads, checks that the peers count what we count, and prints Markdown tables
//! of ratios and peak memory.

mod agree;
mod cases;
mod engines;
mod measure;
mod workloads;
mod writers;

use std::path::Path;
use std::process::Command;

use cases::{Against, Case, Growth};
use measure::Bench;

fn main() {
    let mut words: Vec<String> = std::env::args().skip(1).collect();
    if writers::play(&words) {
        return;
    }
    words.retain(|word| !word.starts_with('-'));
    let is_chosen = |name: &str| words.is_empty() || words.iter().any(|word| name.contains(word));
    let bench = set_up();

    println!("| work | counts | compared with | its time | ratio | target | |");
    println!("| :-- | --: | :-- | --: | --: | --: | :-- |");
    cases::SPEED
        .iter()
        .filter(|case| is_chosen(case.name))
        .for_each(|case| speed(&bench, case));

    println!(
        "\n| running program | its time | into a napping reader | ratio | the reader's CPU | |"
    );
    println!("| :-- | --: | --: | --: | --: | :-- |");
    for case in writers::CASES.into_iter().filter(|case| is_chosen(case.0)) {
        writers::report(&bench, case);
    }

    println!("\n| peak memory | counts | compared with | its peak | limit | |");
    println!("| :-- | --: | :-- | --: | --: | :-- |");
    for case in cases::MEMORY
        .iter()
        .filter(|case| is_chosen(&format!("memory {}", case.name)))
    {
        let (ours, theirs) = (
            bench.peak_megabytes(case.ours),
            bench.peak_megabytes(case.other),
        );
        let limit = (case.limit)(theirs);
        let (name, other, verdict) = (case.name, cell(case.other), verdict(ours <= limit));
        println!(
            "| {name} | {ours:.1} MB | {other} | {theirs:.1} MB | {limit:.0} MB | {verdict} |"
        );
    }

    println!("\n| growth | time | limit | memory | limit | |");
    println!("| :-- | --: | --: | --: | --: | :-- |");
    let chosen = cases::GROWTH
        .iter()
        .filter(|case| is_chosen(&format!("growth {}", case.name)));
    chosen.for_each(|case| growth(&bench, case));
}

/// Builds `counts` as users do, unless `COUNTS_BENCH_BINARY` names another build, and installs
/// the peers under `target/`.
fn set_up() -> Bench {
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let (folder, peers) = (scratch.join("workloads"), scratch.join("peers"));
    let cargo = |args: &[&str], root: &Path| {
        let status = Command::new(env!("CARGO")).args(args).arg(root).status();
        assert!(
            status.is_ok_and(|status| status.success()),
            "cargo {args:?} failed"
        );
    };
    let target = scratch
        .parent()
        .expect("the scratch folder is in the target folder");
    let counts = std::env::var_os("COUNTS_BENCH_BINARY").map_or_else(
        || {
            cargo(&["build", "--release", "--quiet", "--target-dir"], target);
            target.join("release/counts")
        },
        Into::into,
    );
    for (binary, package) in cases::PEERS {
        if !peers.join("bin").join(binary).exists() {
            cargo(&["install", "--quiet", package, "--root"], &peers);
        }
    }
    if Command::new("rg").arg("--version").output().is_err() {
        let status = Command::new("apt-get")
            .args(["install", "-y", "ripgrep"])
            .status();
        assert!(
            status.is_ok_and(|status| status.success()),
            "cannot install ripgrep; put `rg` on the path"
        );
    }
    std::fs::create_dir_all(&folder).expect("cannot make the folder of workloads");
    Bench {
        folder,
        peers: peers.join("bin"),
        counts,
        engines: Default::default(),
    }
}

fn speed(bench: &Bench, case: &Case) {
    let mut commands = vec![case.ours];
    for against in case.against {
        for other in against.commands {
            against.agreement.check(bench, case.ours, other);
            commands.push(other);
        }
    }
    let times = bench.median_milliseconds(&commands);
    let mut theirs = commands.iter().zip(&times).skip(1);
    for Against {
        commands, target, ..
    } in case.against
    {
        let rivals = theirs.by_ref().take(commands.len());
        let (best, time) = rivals
            .min_by(|a, b| a.1.total_cmp(b.1))
            .expect("a case has rivals");
        let (name, ours, ratio) = (case.name, times[0], time / times[0]);
        let (best, verdict) = (cell(best), verdict(ratio >= *target));
        let target = if *target > 0.0 {
            format!("{target:.2}×")
        } else {
            String::new()
        };
        let [ours, time] =
            [ours, *time].map(|ms| format!("{ms:.*} ms", if ms < 10.0 { 2 } else { 0 }));
        println!("| {name} | {ours} | {best} | {time} | {ratio:.2}× | {target} | {verdict} |");
    }
}

fn growth(
    bench: &Bench,
    Growth {
        name,
        small,
        large,
        limits,
    }: &Growth,
) {
    let times = bench.median_milliseconds(&[small, large]);
    let time = times[1] / times[0];
    let memory = bench.peak_megabytes(large) / bench.peak_megabytes(small);
    let verdict = verdict(
        limits.is_none_or(|[most_time, most_memory]| time <= most_time && memory <= most_memory),
    );
    let [most_time, most_memory] = limits.map_or_else(Default::default, |limits| {
        limits.map(|limit| format!("{limit}×"))
    });
    println!("| {name} | {time:.2}× | {most_time} | {memory:.2}× | {most_memory} | {verdict} |");
}

fn verdict(is_met: bool) -> &'static str {
    if is_met { "" } else { "missed" }
}

fn cell(command: &str) -> String {
    format!("`{}`", command.replace('|', "\\|"))
}
