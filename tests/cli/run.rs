//! Runs `counts`. Flags are one string, split at spaces; `␣` is a space within one.

use std::io::Write;
use std::process::{Command, ExitStatus, Output, Stdio};

use tempfile::TempDir;

pub const COUNTS: &str = env!("CARGO_BIN_EXE_counts");

#[derive(Debug)]
pub struct Ran {
    pub bytes: Vec<u8>,
    pub out: String,
    pub err: String,
    pub status: Option<i32>,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let [out, err] =
            [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes).into());
        Self {
            bytes: output.stdout,
            out,
            err,
            status: status_of(output.status),
        }
    }
}

/// As a shell reports it.
pub fn status_of(status: ExitStatus) -> Option<i32> {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return Some(128 + signal);
    }
    status.code()
}

/// Children inherit an ignored SIGINT, as these tests have it when run in the background. A
/// handler, which acts as the default does, is not inherited.
fn let_children_hear_interrupts() {
    static ONCE: std::sync::Once = std::sync::Once::new();
    ONCE.call_once(|| {
        let always = std::sync::Arc::new(true.into());
        signal_hook::flag::register_conditional_default(signal_hook::consts::SIGINT, always)
            .unwrap();
    });
}

impl Ran {
    /// The output of a run that went well and had nothing to remark.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!((self.status, &self.err[..]), (Some(0), ""));
        self.out
    }

    /// The output of a run that ended so, with a message that holds all these words.
    #[track_caller]
    pub fn says(self, status: i32, words: &[&str]) -> String {
        assert_eq!(self.status, Some(status), "{self:?}");
        assert!(
            self.err.starts_with("counts: ") && !self.err.contains("panicked"),
            "{self:?}"
        );
        assert!(
            words.iter().all(|word| self.err.contains(word)),
            "no {words:?} in {self:?}"
        );
        self.out
    }
}

pub fn command(flags: &str) -> Command {
    let_children_hear_interrupts();
    let mut command = Command::new(COUNTS);
    command.args(flags.split_whitespace().map(|flag| flag.replace('␣', " ")));
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

pub fn feed(command: &mut Command, input: &[u8]) -> Ran {
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    std::thread::scope(|scope| {
        // The write fails if `counts` has no need to read.
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap().into()
    })
}

pub fn counts(flags: &str, input: impl AsRef<[u8]>) -> Ran {
    feed(&mut command(flags), input.as_ref())
}

/// Runs in a folder that holds these files, named `a`, `b` and so on.
pub fn on_files(flags: &str, files: &[impl AsRef<[u8]>]) -> Ran {
    let folder = TempDir::new().unwrap();
    for (name, contents) in ('a'..).zip(files) {
        std::fs::write(folder.path().join(name.to_string()), contents).unwrap();
    }
    feed(command(flags).current_dir(&folder), b"from stdin\n")
}

/// Runs a Bash script in `folder`, with `counts` on the path.
#[cfg(unix)]
pub fn bash_in(folder: &TempDir, script: &str) -> Ran {
    let bin = std::path::Path::new(COUNTS).parent().unwrap().display();
    let path = format!(
        "{bin}:{}:{}",
        folder.path().display(),
        std::env::var("PATH").unwrap()
    );
    let_children_hear_interrupts();
    let mut bash = Command::new("bash");
    bash.args(["-c", script])
        .env("PATH", path)
        .current_dir(folder)
        .stdin(Stdio::null());
    bash.output().unwrap().into()
}

#[cfg(unix)]
pub fn bash(script: &str) -> Ran {
    bash_in(&TempDir::new().unwrap(), script)
}

/// Each row's exact weight and key, as `weight key`, joined by `; `.
#[track_caller]
pub fn rows(flags: &str, input: impl AsRef<[u8]>) -> String {
    let json = counts(&format!("-q --format json {flags}"), input).ok();
    let row = |line: &str| {
        let row: serde_json::Value = serde_json::from_str(line.trim_end_matches(',')).unwrap();
        let weight = line
            .rsplit_once(r#""weight":"#)
            .unwrap()
            .1
            .split(',')
            .next()
            .unwrap();
        format!("{weight} {}", row["key"].as_str().unwrap())
    };
    json.lines()
        .filter(|line| line.starts_with(r#"{"key""#))
        .map(row)
        .collect::<Vec<_>>()
        .join("; ")
}

/// Checks cases of flags, input and [`rows`].
#[track_caller]
pub fn check_rows(cases: &[(&str, &str, &str)]) {
    for (flags, input, expected) in cases {
        assert_eq!(rows(flags, input), *expected, "counts {flags} on {input:?}");
    }
}

/// Checks cases of flags, input and whole output.
#[track_caller]
pub fn check_output(cases: &[(&str, &str, &str)]) {
    for (flags, input, expected) in cases {
        assert_eq!(
            counts(flags, input).ok(),
            *expected,
            "counts {flags} on {input:?}"
        );
    }
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn zstd(bytes: &[u8]) -> Vec<u8> {
    zstd::encode_all(bytes, 1).unwrap()
}

pub const HITS: &str = "hit\nmiss 3\nhit\nmiss 5\nhit\n";
