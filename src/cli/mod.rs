//! The command line. Every usage error is found here, before anything is read.

mod flags;
mod lines;
mod settings;
mod values;

use std::ffi::OsString;

use clap::{CommandFactory, Parser};
use clap_complete::Shell;

use crate::text::escape::escape;
use flags::{Flags, Generate};
pub use settings::{Mode, Settings};

pub enum Request {
    Count(Box<Settings>),
    /// Help, the version, completions or the manual page.
    Print(Vec<u8>),
}

/// The error is a usage message, safe to print.
pub fn parse(args: impl IntoIterator<Item = impl Into<OsString>>) -> Result<Request, String> {
    let message = match flags(args.into_iter().map(Into::into).collect()) {
        Ok(flags) => match flags.other.generate {
            Some(what) => return Ok(Request::Print(generate(what))),
            None => match flags.settings() {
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

/// Building the parser is a tenth of a short run, and a command line of only files needs none.
fn flags(args: Vec<OsString>) -> Result<Flags, clap::Error> {
    let is_file = |arg: &OsString| !matches!(arg.as_encoded_bytes(), [] | [b'-', ..]);
    if !args.iter().all(is_file) {
        return Flags::try_parse_from(args);
    }
    let files = args.into_iter().skip(1).map(Into::into).collect();
    Ok(Flags {
        files,
        ..Flags::default()
    })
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

#[test]
fn the_way_around_clap_gives_what_clap_gives() {
    let shown = |flags: Result<Flags, clap::Error>| format!("{:?}", flags.map_err(|e| e.kind()));
    let words = [
        "a.log", "help", "a b", "a,b", "@a", "+1", "é=-", "-", "--", "-i", "",
    ];
    let lines = words
        .into_iter()
        .flat_map(|one| words.map(|other| ["counts", one, other]));
    for (line, len) in lines.flat_map(|line| [1, 2, 3].map(|len| (line, len))) {
        let args: Vec<OsString> = line[..len].iter().map(Into::into).collect();
        let by_clap = shown(Flags::try_parse_from(&args));
        assert_eq!(shown(flags(args)), by_clap, "{:?}", &line[..len]);
    }
}
