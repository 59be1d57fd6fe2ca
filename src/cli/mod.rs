//! The command line. Any usage error that the flags alone show is found here, before anything is read.
//!
//! `flags` declares the flags, and `values` reads their values. `settings` turns them into what a
//! run is to do, with the help of `plan`, `weighting`, `time` and `report`. No other stage knows
//! of clap.

mod flags;
mod plan;
mod report;
mod settings;
mod time;
mod values;
mod weighting;

use std::ffi::OsString;

use clap::{CommandFactory, Parser};
use clap_complete::Shell;

use crate::text::escape::escape;
use crate::tuning::Tuning;
use flags::{Flags, Generate};
pub use settings::{Aggregation, Settings, Source};

/// What the command line asks for.
pub enum Request {
    Count(Box<Settings>),
    /// Help, the version, completions or the manual page.
    Print(Vec<u8>),
}

/// The error is a usage message. It is escaped, because it may quote an argument.
pub fn parse(
    args: impl IntoIterator<Item = impl Into<OsString>>,
    tuning: &'static Tuning,
) -> Result<Request, String> {
    let message = match Flags::try_parse_from(args.into_iter().map(Into::<OsString>::into)) {
        Ok(flags) => match flags.other.generate {
            Some(what) => return Ok(Request::Print(generate(what))),
            None => match flags.settings(tuning) {
                Ok(settings) => return Ok(Request::Count(Box::new(settings))),
                Err(message) => message,
            },
        },
        Err(error) if error.use_stderr() => error.to_string().replacen("error: ", "", 1),
        Err(help) => return Ok(Request::Print(help.to_string().into())),
    };
    Err(message
        .lines()
        .map(|line| escape(line.as_bytes()))
        .collect::<Vec<_>>()
        .join("\n"))
}

fn generate(what: Generate) -> Vec<u8> {
    let mut command = Flags::command();
    let mut out = Vec::new();
    let shell = match what {
        Generate::Bash => Shell::Bash,
        Generate::Zsh => Shell::Zsh,
        Generate::Fish => Shell::Fish,
        Generate::Powershell => Shell::PowerShell,
        Generate::Man => {
            // Writing to a `Vec` cannot fail.
            let _ = clap_mangen::Man::new(command).render(&mut out);
            return out;
        }
    };
    clap_complete::generate(shell, &mut command, "counts", &mut out);
    out
}
