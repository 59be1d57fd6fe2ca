//! The benchmark. Run `cargo bench`, or `cargo bench -- WORD...` for only the cases whose names
//! contain one of the words.
//!
//! It compares `counts` with *peers*: other programs that can do the same work. It makes the
//! workloads, checks that the peers get the same results, and prints Markdown tables of times and
//! peak memory.

mod agree;
mod cases;
mod engines;
mod fast_paths;
mod markdown;
mod measure;
mod workloads;
mod writers;

use std::path::Path;
use std::process::Command;

use cases::{Case, Growth, Memory, Rivals};
use markdown::{code_cell, verdict};
use measure::Bench;
use workloads::Workloads;

fn main() {
    let mut words: Vec<String> = std::env::args().skip(1).collect();
    if writers::run_as_child(&words) {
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
        .for_each(|case| report_speed(&bench, case));

    println!(
        "\n| running program | its time | into a napping reader | ratio | the reader's CPU | |"
    );
    println!("| :-- | --: | --: | --: | --: | :-- |");
    for case in writers::CASES.iter().filter(|case| is_chosen(case.name)) {
        writers::report(&bench, case);
    }

    println!("\n| peak memory | counts | compared with | its peak | limit | |");
    println!("| :-- | --: | :-- | --: | --: | :-- |");
    for case in cases::MEMORY
        .iter()
        .filter(|case| is_chosen(&format!("memory {}", case.name)))
    {
        report_memory(&bench, case);
    }

    println!("\n| growth | time | limit | memory | limit | |");
    println!("| :-- | --: | --: | --: | --: | :-- |");
    let chosen = cases::GROWTH
        .iter()
        .filter(|case| is_chosen(&format!("growth {}", case.name)));
    chosen.for_each(|case| report_growth(&bench, case));

    println!("\n| fast path | work | with it | without it | time saved | |");
    println!("| :-- | :-- | --: | --: | --: | :-- |");
    let paths = counts::FastPath::ALL
        .iter()
        .filter(|path| is_chosen(&format!("fast path {path:?}")));
    for (place, &path) in paths.enumerate() {
        if place == 0 {
            fast_paths::build(target_folder(), &bench.peers);
        }
        fast_paths::report(&bench, path);
    }
}

fn target_folder() -> &'static Path {
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR"));
    scratch
        .parent()
        .expect("the scratch folder is in the target folder")
}

/// Builds `counts` as users do, unless `COUNTS_BENCH_BINARY` names another build, and installs
/// the peers under `target/`.
fn set_up() -> Bench {
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let folder = scratch.join("workloads");
    let peers = scratch.join("peers");
    let cargo = |args: &[&str], root: &Path| {
        let status = Command::new(env!("CARGO")).args(args).arg(root).status();
        assert!(
            status.is_ok_and(|status| status.success()),
            "cargo {args:?} failed"
        );
    };
    let target = target_folder();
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
        workloads: Workloads {
            folder,
            counts: counts.clone(),
        },
        peers: peers.join("bin"),
        counts,
        engines: Default::default(),
    }
}

fn report_speed(bench: &Bench, case: &Case) {
    let mut commands = vec![case.ours];
    for against in case.against {
        for other in against.commands {
            against.agreement.check(bench, case.ours, other);
            commands.push(other);
        }
    }
    let times = bench.median_milliseconds(&commands);
    let mut theirs = commands.iter().zip(&times).skip(1);
    for Rivals {
        commands, target, ..
    } in case.against
    {
        let rivals = theirs.by_ref().take(commands.len());
        let (best, time) = rivals
            .min_by(|a, b| a.1.total_cmp(b.1))
            .expect("a case has rivals");
        let name = case.name;
        let ours = times[0];
        let ratio = time / ours;
        let best = code_cell(best);
        let verdict = verdict(ratio >= *target);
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

fn report_memory(bench: &Bench, case: &Memory) {
    let ours = bench.peak_megabytes(case.ours);
    let theirs = bench.peak_megabytes(case.other);
    let limit = (case.limit)(theirs);
    let name = case.name;
    let other = code_cell(case.other);
    let verdict = verdict(ours <= limit);
    println!("| {name} | {ours:.1} MB | {other} | {theirs:.1} MB | {limit:.0} MB | {verdict} |");
}

fn report_growth(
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
    let verdict =
        verdict(limits.is_none_or(|limits| time <= limits.time && memory <= limits.memory));
    let most_time = limits.map_or(String::new(), |limits| format!("{}×", limits.time));
    let most_memory = limits.map_or(String::new(), |limits| format!("{}×", limits.memory));
    println!("| {name} | {time:.2}× | {most_time} | {memory:.2}× | {most_memory} | {verdict} |");
}
