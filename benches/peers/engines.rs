//! Sends queries to the database engines. They run in one Python process that stays alive, so that
//! its slow start is not measured.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

const PACKAGES: [&str; 3] = ["chdb==4.5.1", "duckdb==2.0.1", "polars==2.2.0"];

pub struct Engines {
    python: Child,
    answers: BufReader<ChildStdout>,
}

impl Engines {
    /// Starts Python, after installing the engines in `folder` if they are not there yet.
    pub fn start(folder: &Path) -> Self {
        let is_installed = |package: &&str| {
            folder
                .join(format!("{}.dist-info", package.replace("==", "-")))
                .exists()
        };
        if !PACKAGES.iter().all(is_installed) {
            let pip = Command::new("python3")
                .args(["-m", "pip", "install", "--quiet", "--upgrade", "--target"])
                .arg(folder)
                .args(PACKAGES)
                .status();
            assert!(
                pip.is_ok_and(|status| status.success()),
                "cannot install {PACKAGES:?}"
            );
        }
        let mut python = Command::new("python3")
            .args(["-c", include_str!("engines.py")])
            .env("PYTHONPATH", folder)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .expect("cannot run python3");
        let answers = BufReader::new(python.stdout.take().expect("the output is piped"));
        Self { python, answers }
    }

    /// Runs a query of `engines.py` on the file. The answer is a number of rows, and then those
    /// rows.
    pub fn ask(&mut self, query: &str, file: &Path) -> String {
        let questions = self.python.stdin.as_mut().expect("the input is piped");
        questions
            .write_all(format!("{query}\t{}\n", file.display()).as_bytes())
            .expect("the engines are gone");
        let mut lines = (&mut self.answers).lines().map_while(Result::ok);
        let rows = lines.next().and_then(|rows| rows.parse().ok());
        lines
            .take(rows.unwrap_or_else(|| panic!("`{query}` failed")))
            .map(|line| line + "\n")
            .collect()
    }
}

impl Drop for Engines {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        let _ = self.python.wait();
    }
}
