//! The command line. Every usage error is found here, before anything is read.

mod flags;
mod lines;
mod settings;
mod values;

use std::ffi::OsString;

use clap::{CommandFactory, Parser};
use clap_complete::Shell;

use crate::text::escape::escape;
use crate::tuning::Tuning;
use flags::{Flags, Generate};
pub use settings::{Mode, Settings};

pub enum Request {
    Count(Box<Settings>),
    /// Help, the version, completions or the manual page.
    Print(Vec<u8>),
}

/// The error is a usage message, safe to print.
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
    let (mut command, mut out) = (Flags::command(), Vec::new());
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
