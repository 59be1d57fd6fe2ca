//! Runs `counts` with one fast path switched off, so that the benchmark can measure what it gains.
//!
//! The first argument is the name of a [`FastPath`], or `none` to leave them all on. The other
//! arguments are those of `counts`.

#[expect(dead_code, reason = "this program has its own `main`")]
#[path = "../src/main.rs"]
mod command;

use std::process::ExitCode;

use counts::{FastPath, Tuning};

fn main() -> ExitCode {
    let mut args = std::env::args_os().skip(1).peekable();
    let name = args.peek().cloned().unwrap_or_default();
    let mut tuning = Tuning::DEFAULT;
    match FastPath::ALL
        .iter()
        .find(|path| name == *format!("{path:?}"))
    {
        Some(&path) => tuning.fast_paths = tuning.fast_paths.without(path),
        None if name == "none" => {}
        None => {
            eprintln!(
                "the first argument must be none, or one of {:?}",
                FastPath::ALL
            );
            return ExitCode::from(2);
        }
    }
    // The name stays in the arguments, where the program's own name is expected.
    command::run(args, Box::leak(Box::new(tuning)))
}
