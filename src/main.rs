//! The `counts` command. `lib.rs` explains the design.

fn main() -> std::process::ExitCode {
    counts::main(std::env::args_os(), &counts::Tuning::DEFAULT)
}
