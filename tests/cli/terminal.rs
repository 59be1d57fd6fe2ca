//! On a real pseudo-terminal. Tests wait for what the screen shows, never for a fixed time.

use std::fs::File;
use std::io::{Read, Write};
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags};
use rustix::process::Signal;
use rustix::pty;
use rustix::termios::{Winsize, tcgetattr, tcsetwinsize};

use crate::run::{HITS, command, counts, status_of};
use crate::signals::signal;

mod layout;

struct Terminal {
    master: File,
    slave: File,
    emulator: vt100::Parser,
    bytes: Vec<u8>,
}

impl Terminal {
    fn new(columns: u16, rows: u16) -> Self {
        let master = pty::openpt(pty::OpenptFlags::RDWR | pty::OpenptFlags::NOCTTY).unwrap();
        pty::grantpt(&master)
            .and_then(|()| pty::unlockpt(&master))
            .unwrap();
        let (name, flags) = (
            pty::ptsname(&master, []).unwrap(),
            OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC,
        );
        let slave = rustix::fs::open(name, flags, Mode::empty()).unwrap().into();
        let mut terminal = Self {
            master: master.into(),
            slave,
            emulator: Default::default(),
            bytes: vec![],
        };
        terminal.resize(columns, rows);
        terminal
    }

    fn resize(&mut self, columns: u16, rows: u16) {
        tcsetwinsize(
            &self.slave,
            Winsize {
                ws_row: rows,
                ws_col: columns,
                ws_xpixel: 0,
                ws_ypixel: 0,
            },
        )
        .unwrap();
        self.emulator
            .screen_mut()
            .set_size(rows.try_into().unwrap(), columns.try_into().unwrap());
    }

    /// With both outputs on this terminal, and input from a pipe.
    fn command(&self, flags: &str) -> Command {
        let mut command = command(flags);
        command.env("TERM", "xterm").env_remove("NO_COLOR");
        command
            .stdout(self.slave.try_clone().unwrap())
            .stderr(self.slave.try_clone().unwrap());
        command
    }

    fn start(&self, flags: &str, input: impl AsRef<[u8]>) -> Child {
        let mut child = self.command(flags).spawn().unwrap();
        write(&mut child, input);
        child
    }

    fn screen(&self) -> String {
        self.emulator.screen().contents().trim_end().into()
    }

    /// Takes in what has been written, and says whether there was anything.
    fn absorb(&mut self) -> bool {
        let moment = Timespec {
            tv_sec: 0,
            tv_nsec: 5_000_000,
        };
        let is_ready = poll(
            &mut [PollFd::new(&self.master, PollFlags::IN)],
            Some(&moment),
        )
        .unwrap()
            > 0;
        if is_ready {
            let mut buffer = [0; 4096];
            let len = self.master.read(&mut buffer).unwrap();
            self.emulator.process(&buffer[..len]);
            self.bytes.extend(&buffer[..len]);
        }
        is_ready
    }

    #[track_caller]
    fn wait_until(&mut self, mut holds: impl FnMut(&Self) -> bool) {
        let deadline = Instant::now() + Duration::from_secs(60);
        while !holds(self) {
            assert!(
                Instant::now() < deadline,
                "the screen stayed at:\n{}",
                self.screen()
            );
            self.absorb();
        }
    }

    /// Waits for the exit, and gives the status and the final screen.
    fn exit_of(&mut self, child: &mut Child) -> (i32, String) {
        self.wait_until(|_| child.try_wait().unwrap().is_some());
        // Output reaches the master a moment late, but in order: so send a mark after it.
        self.slave.write_all(b"\x07").unwrap();
        self.wait_until(|terminal| terminal.bytes.ends_with(b"\x07"));
        self.bytes.pop();
        (status_of(child.wait().unwrap()).unwrap(), self.screen())
    }

    fn finish(&mut self, mut child: Child) -> String {
        drop(child.stdin.take());
        let (status, screen) = self.exit_of(&mut child);
        assert_eq!(status, 0, "{screen}");
        screen
    }

    fn run(&mut self, flags: &str, input: impl AsRef<[u8]>) -> String {
        self.finish(self.start(flags, input))
    }
}

fn write(child: &mut Child, input: impl AsRef<[u8]>) {
    child
        .stdin
        .as_mut()
        .unwrap()
        .write_all(input.as_ref())
        .unwrap();
}

#[test]
fn columns_widen_together() {
    let expected = "\
1000000001 counts (weighted integral)
(  1) 1000000000 (100.0%,100.0%): a 1000000000
(  2)          1 (  0.0%,100.0%): b 1";
    assert_eq!(
        Terminal::new(80, 24).run("-i", "a 1000000000\nb 1\n"),
        expected
    );
}

#[test]
fn ranks_and_percentages_are_dimmed_unless_colour_is_off() {
    let mut terminal = Terminal::new(80, 24);
    terminal.run("", HITS);
    let is_dim = |column| terminal.emulator.screen().cell(1, column).unwrap().dim();
    assert_eq!([3, 13, 17, 31].map(is_dim), [true, false, true, false]);
    for (flags, no_color, has_colour) in [
        ("--color never", "", false),
        ("", "1", false),
        ("--color always", "1", true),
    ] {
        let mut terminal = Terminal::new(80, 24);
        let mut child = terminal
            .command(flags)
            .env("NO_COLOR", no_color)
            .spawn()
            .unwrap();
        write(&mut child, HITS);
        terminal.finish(child);
        assert_eq!(
            terminal.bytes.contains(&0x1b),
            has_colour,
            "{flags} {no_color}"
        );
    }
    assert!(counts("--color always", HITS).ok().contains("\x1b[2m"));
}

#[test]
fn bars_are_cyan_only_on_a_terminal_with_colour() {
    use vt100::Color::{Default, Idx};
    for (flags, bar) in [("-b", Idx(6)), ("-b --color never", Default)] {
        let mut terminal = Terminal::new(80, 24);
        terminal.run(flags, HITS);
        let colour = |column| {
            terminal
                .emulator
                .screen()
                .cell(1, column)
                .unwrap()
                .fgcolor()
        };
        assert_eq!([40, 75].map(colour), [bar, Default]);
    }
    assert!(!counts("-b --color always", HITS).ok().contains("\x1b[36m"));
}

#[test]
fn a_log_cannot_drive_the_terminal() {
    let log = b"\x1b]0;title\x07\x1b[2J\x08\xc2\x9b\xff\xe2\x80\xae 1.5\n";
    for format in ["table", "csv", "json", "markdown", "uniq"] {
        let mut terminal = Terminal::new(200, 24);
        let screen = terminal.run(&format!("-i --raw --color never --format {format}"), log);
        let text = str::from_utf8(&terminal.bytes).unwrap().replace("\r\n", "");
        assert!(
            !text.contains(|c: char| c.is_control() || c == '\u{202e}'),
            "{text:?}"
        );
        assert!(
            screen.contains(r"\x1b]0;title\x07\x1b[2J\x08\u{9b}\xff\u{202e} 1.5"),
            "{screen}"
        );
    }
}

#[test]
fn bars_fit_a_terminal_that_has_become_narrow() {
    let mut terminal = Terminal::new(80, 24);
    let child = terminal.start("-b --live", "a\na\na\na\nb\n");
    terminal.wait_until(|terminal| terminal.screen().ends_with(" b"));
    terminal.resize(40, 24);
    let screen = terminal.finish(child);
    assert!(
        screen.ends_with("80.0%): ███████ a\n(  2)        1 (20.0%,100.0%): █▊      b"),
        "{screen}"
    );
}

#[test]
fn it_says_that_it_waits_for_typing() {
    let mut terminal = Terminal::new(80, 24);
    let mut child = terminal
        .command("")
        .stdin(terminal.slave.try_clone().unwrap())
        .spawn()
        .unwrap();
    terminal.wait_until(|terminal| terminal.screen().starts_with("counts: waiting for input"));
    terminal.master.write_all(b"a\n\x04").unwrap();
    assert!(
        terminal
            .exit_of(&mut child)
            .1
            .ends_with("(100.0%,100.0%): a")
    );
}

#[test]
fn progress_shows_only_on_a_terminal_and_is_wiped() {
    let (mut silent, mut terminal) = (Terminal::new(80, 24), Terminal::new(80, 24));
    // These start first, so they too have run for a second once progress has shown for a while.
    let silent_child = silent.start("-q --format uniq", "a\n");
    let mut piped = command("").spawn().unwrap();
    write(&mut piped, "a\n");
    let child = terminal.start("--format uniq", "a\n");
    terminal.wait_until(|terminal| terminal.screen().contains("2 B read"));
    let seen = terminal.bytes.len();
    terminal.wait_until(|terminal| terminal.bytes.len() > seen + 100);
    assert_eq!(terminal.finish(child), "      1 a");
    silent.finish(silent_child);
    assert_eq!(silent.bytes, b"      1 a\r\n");
    assert_eq!(piped.wait_with_output().unwrap().stderr, b"");
}

#[test]
fn finding_blocks_shows_progress() {
    let mut terminal = Terminal::new(80, 24);
    let child = terminal.start("--hist blocks", "1\n2\n");
    terminal.wait_until(|terminal| terminal.screen().contains("4 B read"));
    assert_eq!(
        terminal.finish(child),
        "2 counts\n(  1)        2 (100.0%,100.0%): [1, 2]"
    );
    assert!(String::from_utf8_lossy(&terminal.bytes).contains("finding blocks"));
}

#[test]
#[cfg(target_os = "linux")]
fn a_file_gets_a_bar_and_a_signal_ends_the_reading() {
    let file = tempfile::NamedTempFile::new().unwrap();
    // Each frame is 64 MiB of lines, so the file would take many minutes.
    std::fs::write(
        &file,
        crate::run::zstd(&b"abcdefg\n".repeat(8 << 20)).repeat(5000),
    )
    .unwrap();
    let mut terminal = Terminal::new(60, 24);
    let mut child = terminal.command("").arg(file.path()).spawn().unwrap();
    terminal.wait_until(|terminal| terminal.screen().contains("░ "));
    terminal.wait_until(|terminal| terminal.emulator.screen().cursor_position() == (0, 0));
    terminal.slave.write_all(b"^C").unwrap();
    signal(&child, Signal::INT);
    let (status, screen) = terminal.exit_of(&mut child);
    assert!(
        status == 130
            && !screen.contains('░')
            && screen.contains("%): abcdefg\ncounts: interrupted"),
        "{screen}"
    );
}

#[test]
fn live_follows_slow_input_and_ends_with_the_usual_report() {
    let mut terminal = Terminal::new(80, 24);
    let modes = |terminal: &Terminal| format!("{:?}", tcgetattr(&terminal.slave).unwrap());
    let before = modes(&terminal);
    terminal.slave.write_all(b"earlier\n").unwrap();
    let mut child = terminal.start("--live -ie -n 1", "miss 3\nhi");
    let first =
        "earlier\n3 counts (weighted integral, erased)\n(  1)        3 (100.0%,100.0%): miss NNN";
    terminal.wait_until(|terminal| terminal.screen() == first);
    write(&mut child, "t 9\n");
    let second = counts("-ie -n 1", "miss 3\nhit 9\n").ok();
    terminal.wait_until(|terminal| terminal.screen() + "\n" == format!("earlier\n{second}"));
    assert_eq!(terminal.finish(child) + "\n", format!("earlier\n{second}"));
    let screen = terminal.emulator.screen();
    assert_eq!(
        (
            screen.hide_cursor(),
            screen.alternate_screen(),
            screen.cursor_position()
        ),
        (false, false, (4, 0))
    );
    assert_eq!(modes(&terminal), before);
    assert_eq!(counts("--live", HITS).ok(), counts("", HITS).ok());
}

#[test]
fn live_draws_every_kind_of_report_while_a_fast_writer_brings_new_keys() {
    // Every chunk brings new keys, so a frame is likely to be drawn while some are on their way.
    // The log lasts for several frames, and a timeline with no `-n` shows its newest rows.
    let line = |n: u32| format!("{} {}\n", 1_777_803_072 + n / 2000, n % 9973);
    let log: String = (0..9_000_000).map(line).collect();
    for report in [
        "-k 1",
        "-k 1 -W 2",
        "-k 1 --stats",
        "-k 1 --distinct 1",
        "-k 1 --rate 2>5 --sort rate",
        "-k 1 --percentiles 95 --sort p95",
        "-k 1 --tree",
        "--every 1s",
        "--every 1s --stats",
        "--hist log2",
        "--hist blocks",
    ] {
        let mut terminal = Terminal::new(200, 24);
        let mut child = terminal.start(&format!("--live -q {report}"), "");
        let mut stdin = child.stdin.take().unwrap();
        std::thread::scope(|scope| {
            // The write fails if `counts` has crashed, which the exit status shows.
            let writer = scope.spawn(|| drop(stdin.write_all(log.as_bytes())));
            terminal.wait_until(|terminal| writer.is_finished() && !terminal.bytes.is_empty());
        });
        drop(stdin);
        let ending = terminal.exit_of(&mut child);
        let usual = Terminal::new(200, 24).run(&format!("-q {report}"), &log);
        assert_eq!(ending, (0, usual), "{report}");
    }
}

#[test]
fn live_shows_every_line_of_a_burst_and_follows_a_resize() {
    let mut terminal = Terminal::new(80, 12);
    let log: String = (0..30)
        .map(|n| format!("{n:02} {}\n", "x".repeat(60)))
        .collect();
    let mut child = terminal.start("--live -j 4 -n 10", log.repeat(2000));
    let shows = |terminal: &Terminal, width: usize, end: &str| {
        let screen = terminal.screen();
        screen.starts_with("60000 counts")
            && screen.ends_with(end)
            && screen.lines().map(|line| line.chars().count()).max() == Some(width)
    };
    terminal.wait_until(|terminal| shows(terminal, 80, "[22 more]"));
    terminal.resize(45, 20);
    terminal.wait_until(|terminal| shows(terminal, 45, "[20 more]"));
    terminal.resize(120, 20);
    signal(&child, Signal::INT);
    let (status, screen) = terminal.exit_of(&mut child);
    assert_eq!(
        (status, screen.matches("60000 counts").count()),
        (130, 1),
        "{screen}"
    );
    assert!(
        screen.contains("[20 more]\ncounts: interrupted"),
        "{screen}"
    );
}

#[test]
fn an_empty_pipe_gets_a_note_on_a_terminal() {
    assert!(Terminal::new(200, 24).run("", "").contains("2>&1"));
    assert!(!Terminal::new(200, 24).run("-g b", "a\n").contains("2>&1"));
    assert_eq!(counts("", "").ok(), "0 counts\n");
}

#[test]
fn no_progress_shows_over_typing_or_on_a_dumb_terminal() {
    let [mut typed, mut dumb, mut usual] = [(); 3].map(|()| Terminal::new(80, 24));
    let mut typed_child = typed
        .command("--format uniq -")
        .stdin(typed.slave.try_clone().unwrap())
        .spawn()
        .unwrap();
    let mut dumb_child = dumb
        .command("--format uniq")
        .env("TERM", "dumb")
        .spawn()
        .unwrap();
    write(&mut dumb_child, "a\n");
    // The others started first, so they too have run for a second once this has drawn for a while.
    let child = usual.start("", "a\n");
    usual.wait_until(|terminal| terminal.bytes.len() > 300);
    usual.finish(child);
    dumb.finish(dumb_child);
    assert_eq!(dumb.bytes, b"      1 a\r\n");
    typed.master.write_all(b"\x04").unwrap();
    typed.exit_of(&mut typed_child);
    assert_eq!(typed.bytes, b"");
}

#[test]
fn a_table_taller_than_the_window_ends_with_a_hint() {
    let lines = |count: usize, width: usize| {
        (0..count)
            .map(|n| format!("{n:width$}\n"))
            .collect::<String>()
    };
    let last_line = |flags: &str, input: String| {
        Terminal::new(80, 10)
            .run(flags, input)
            .lines()
            .last()
            .unwrap()
            .to_owned()
    };
    assert_eq!(
        last_line("", lines(10, 1)),
        "counts: note: 10 rows do not fit on the screen. Use -n 20 to see only the first 20, or -m to merge lines that differ only in numbers"
    );
    assert!(last_line("-m", lines(10, 1)).ends_with("NNN"));
    let letters: String = ('a'..='z').map(|letter| format!("{letter}\n")).collect();
    for mask in ["-m", "-M"] {
        assert!(last_line(mask, letters.clone()).ends_with("only the first 20"));
    }
    assert!(last_line("", lines(5, 60)).contains("5 rows"));
    for (flags, count) in [("", 9), ("-q", 30), ("-n 20", 30)] {
        assert!(
            !last_line(flags, lines(count, 1)).contains("rows"),
            "{flags}"
        );
    }
}

#[test]
fn statistics_leave_twenty_columns_for_the_key() {
    let key = "k".repeat(20);
    let log = format!("{key} 364us\nb 12345678.9s\nb 1ns\nc 243.3ms\n");
    for flags in ["", "-b", "-p 9", "--live"] {
        let screen = Terminal::new(80, 24).run(&format!("--stats --unit s -k 1 {flags}"), &log);
        assert!(
            screen.lines().all(|line| line.chars().count() <= 80),
            "{screen}"
        );
        assert!(
            screen.contains(&key) && screen.contains("0.00036") && screen.contains("p99"),
            "{screen}"
        );
    }
}
