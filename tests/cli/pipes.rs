//! Pipes and files in states that other processes put them in.

use std::io::{Read, Write};
use std::os::fd::AsRawFd;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use rustix::fs::{OFlags, fcntl_setfl};
use rustix::io::ioctl_fionread;
use rustix::pipe::fcntl_getpipe_size;

use crate::run::{Ran, command, counts};

#[track_caller]
fn wait_until(mut holds: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while !holds() {
        assert!(Instant::now() < deadline);
        std::thread::sleep(Duration::from_millis(1));
    }
}

#[test]
fn a_full_output_that_does_not_block_is_waited_for() {
    let log: String = (0..50_000).map(|n| format!("{n}\n")).collect();
    let (mut reader, writer) = std::io::pipe().unwrap();
    fcntl_setfl(&writer, OFlags::NONBLOCK).unwrap();
    let mut child = command("").stdout(writer).spawn().unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(log.as_bytes())
        .unwrap();
    let half = fcntl_getpipe_size(&reader).unwrap() as u64 / 2;
    wait_until(|| ioctl_fionread(&reader).unwrap() > half);
    let mut table = String::new();
    reader.read_to_string(&mut table).unwrap();
    Ran::from(child.wait_with_output().unwrap()).ok();
    assert!(table == counts("", log).ok());
}

#[test]
fn a_pipe_is_widened_only_for_a_long_input() {
    let (reader, mut writer) = std::io::pipe().unwrap();
    let usual = fcntl_getpipe_size(&writer).unwrap();
    let child = command("--format uniq").stdin(reader).spawn().unwrap();
    writer.write_all(b"a\n").unwrap();
    wait_until(|| ioctl_fionread(&writer).unwrap() == 0);
    assert_eq!(fcntl_getpipe_size(&writer).unwrap(), usual);
    writer.write_all(&b"a\n".repeat(999_999)).unwrap();
    assert_eq!(fcntl_getpipe_size(&writer).unwrap(), 1 << 20);
    drop(writer);
    assert_eq!(
        Ran::from(child.wait_with_output().unwrap()).ok(),
        "1000000 a\n"
    );
}

#[test]
#[allow(unsafe_code)]
fn a_file_under_a_lease_is_read_once_its_holder_lets_go() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().write_all(b"a\n").unwrap();
    let is_asked = Arc::new(AtomicBool::new(false));
    signal_hook::flag::register(libc::SIGIO, Arc::clone(&is_asked)).unwrap();
    // SAFETY: the descriptor is open, and this command takes an integer.
    let lease = |kind: i32| {
        assert_eq!(
            unsafe { libc::fcntl(file.as_raw_fd(), libc::F_SETLEASE, kind) },
            0
        )
    };
    lease(libc::F_WRLCK);
    let child = command("--format uniq").arg(file.path()).spawn().unwrap();
    wait_until(|| is_asked.load(Ordering::SeqCst));
    lease(libc::F_UNLCK);
    assert_eq!(
        Ran::from(child.wait_with_output().unwrap()).ok(),
        "      1 a\n"
    );
}
