//! The calls to the operating system on Unix. `windows.rs` has the same functions, and this file
//! says what each is for.

#![allow(unsafe_code)]

use std::fs::File;
use std::io::{self, Read};
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::fs::FileTypeExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rustix::event::{FdSetElement, Timespec, fd_set_insert, fd_set_num_elements, select};
use rustix::fs::{Access, AtFlags, CWD, Mode, OFlags};
use rustix::process::{Resource, getrlimit};

/// The longest single wait for a pipe. A signal may land on another thread and leave this one
/// waiting, so this is how late it can be noticed.
const PIPE_WAIT: Duration = Duration::from_millis(50);

/// The keys that end typed input.
pub const END_OF_INPUT: &str = "Ctrl-D";

/// Standard input as a file, which has no buffer of its own.
pub fn stdin() -> io::Result<File> {
    Ok(io::stdin().as_fd().try_clone_to_owned()?.into())
}

pub fn read_stdin(mut stdin: &File, buffer: &mut [u8]) -> io::Result<usize> {
    stdin.read(buffer)
}

/// The files that an argument names. On Unix the shell has already expanded any wildcards.
pub fn expand_wildcards(path: &Path) -> Vec<PathBuf> {
    vec![path.into()]
}

/// Opens an input. Opening a FIFO normally waits for its writer and cannot be interrupted, so on
/// Linux it is opened without blocking and [`await_input`] waits instead. A file that another
/// process holds a lease on then gives `WouldBlock` until that process lets go.
pub fn open(path: &Path) -> io::Result<File> {
    let mut flags = OFlags::RDONLY | OFlags::NOCTTY | OFlags::CLOEXEC;
    flags.set(OFlags::NONBLOCK, cfg!(target_os = "linux"));
    Ok(rustix::fs::open(path, flags, Mode::empty())?.into())
}

/// Fails if the input could not be opened. Only opening a file tells that for certain.
pub fn check_readable(path: &Path) -> io::Result<()> {
    if path.metadata()?.is_file() {
        return match open(path) {
            Err(error) if error.kind() != io::ErrorKind::WouldBlock => Err(error),
            _ => Ok(()),
        };
    }
    // Opening and closing a FIFO would kill its writer, so the kernel is only asked about it. Any
    // answer but a plain refusal may come from a sandbox that does not know the call.
    match rustix::fs::accessat(CWD, path, Access::READ_OK, AtFlags::EACCESS) {
        Err(refusal @ rustix::io::Errno::ACCESS) => Err(refusal.into()),
        _ => Ok(()),
    }
}

/// How many files this process may have open at once.
pub fn open_file_limit() -> usize {
    let limit = getrlimit(Resource::Nofile).current;
    limit.map_or(usize::MAX, |limit| limit.try_into().unwrap_or(usize::MAX))
}

pub fn is_out_of_descriptors(error: &io::Error) -> bool {
    matches!(error.raw_os_error(), Some(libc::EMFILE | libc::ENFILE))
}

pub fn is_regular(file: &File) -> bool {
    file.metadata().is_ok_and(|metadata| metadata.is_file())
}

/// Whether it is a pipe. A socket counts too, because some shells join commands with sockets.
pub fn is_pipe(file: &File) -> bool {
    let kind = file.metadata().map(|metadata| metadata.file_type());
    kind.is_ok_and(|kind| kind.is_fifo() || kind.is_socket())
}

/// How many bytes a writer can put in before it must wait. A socket has no such figure, since it
/// charges for each write.
pub fn pipe_capacity(pipe: &File) -> Option<usize> {
    #[cfg(target_os = "linux")]
    return rustix::pipe::fcntl_getpipe_size(pipe).ok();
    // This is the capacity that a pipe starts with on macOS and the BSDs.
    #[cfg(not(target_os = "linux"))]
    return pipe
        .metadata()
        .ok()?
        .file_type()
        .is_fifo()
        .then_some(16 << 10);
}

/// Asks for a pipe to hold more. A refusal is ignored, because it costs only speed.
pub fn widen_pipe(_pipe: &File, _capacity: usize) {
    #[cfg(target_os = "linux")]
    let _ = rustix::pipe::fcntl_setpipe_size(_pipe, _capacity);
}

/// Waits a moment for input, and says whether a read would now return at once.
pub fn await_input(file: &File) -> bool {
    wait_until_ready(file, Direction::Read)
}

/// Waits a moment for a full output to have room.
pub fn await_room(output: &impl AsFd) {
    wait_until_ready(output, Direction::Write);
}

enum Direction {
    Read,
    Write,
}

/// Returns false if the time runs out or a signal comes first. It uses `select`, because the `poll`
/// of macOS supports no devices and may miss the end of a FIFO.
fn wait_until_ready(file: &impl AsFd, direction: Direction) -> bool {
    let timeout = Timespec {
        tv_sec: PIPE_WAIT.as_secs() as _,
        tv_nsec: PIPE_WAIT.subsec_nanos() as _,
    };
    let descriptor = file.as_fd().as_raw_fd();
    let mut set = vec![FdSetElement::default(); fd_set_num_elements(1, descriptor + 1)];
    fd_set_insert(&mut set, descriptor);
    let (reads, writes) = match direction {
        Direction::Read => (Some(&mut set[..]), None),
        Direction::Write => (None, Some(&mut set[..])),
    };
    // SAFETY: the one descriptor is borrowed, so it is open.
    let ready = unsafe { select(descriptor + 1, reads, writes, None, Some(&timeout)) };
    !matches!(ready, Ok(0) | Err(rustix::io::Errno::INTR))
}

/// How many bytes can be read from a pipe without waiting.
pub fn bytes_waiting(file: &File) -> usize {
    rustix::io::ioctl_fionread(file).map_or(0, |len| len as usize)
}

/// Whether a write failed because the other end of the pipe has been closed.
pub fn has_no_reader(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::BrokenPipe
}

/// Readies standard output for colour and cursor codes, and says whether it will obey them.
pub fn enable_codes() -> bool {
    true
}

/// Whether the process was started with this signal ignored.
pub fn is_ignored(signal: i32) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

/// Kills this process with SIGINT, because a shell stops its script only if the child died that
/// way. The first process of a container cannot be killed so, and there this returns. It may be
/// called from a signal handler.
pub fn die_of_interrupt() {
    // SAFETY: all of these are async-signal-safe, and the set is initialised before it is used.
    unsafe {
        let mut set: libc::sigset_t = std::mem::zeroed();
        libc::sigemptyset(&mut set);
        libc::sigaddset(&mut set, libc::SIGINT);
        libc::signal(libc::SIGINT, libc::SIG_DFL);
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &set, std::ptr::null_mut());
        libc::raise(libc::SIGINT);
    }
}

/// How many bytes of memory may be used: the least of physical memory, the limits of this process's
/// cgroups, `ulimit -v` and `ulimit -d`.
pub fn memory_limit() -> Option<u64> {
    // SAFETY: `sysconf` only reads.
    let sysconf = |name| u64::try_from(unsafe { libc::sysconf(name) }).ok();
    let pages = sysconf(libc::_SC_PHYS_PAGES);
    let page_size = sysconf(libc::_SC_PAGESIZE);
    let physical = pages.zip(page_size).map(|(pages, size)| pages * size);
    let cgroups = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    [
        physical,
        getrlimit(Resource::As).current,
        getrlimit(Resource::Data).current,
        cgroup_limit(&cgroups, Path::new("/sys/fs/cgroup")),
    ]
    .into_iter()
    .flatten()
    .min()
}

/// The least memory limit of the groups listed in `cgroups`, which is the text of
/// `/proc/self/cgroup` (see cgroups(7)). A group is also bound by the limits of those above it.
fn cgroup_limit(cgroups: &str, root: &Path) -> Option<u64> {
    let limit = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (root, file) = match controllers {
            // Version 2 of cgroups lists no controllers.
            "" => (root.to_owned(), "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => {
                (root.join("memory"), "memory.limit_in_bytes")
            }
            _ => return None,
        };
        let read = |group: &Path| {
            std::fs::read_to_string(root.join(group).join(file))
                .ok()?
                .trim()
                .parse()
                .ok()
        };
        Path::new(group).ancestors().filter_map(read).min()
    };
    cgroups.lines().filter_map(limit).min()
}

/// Under `ulimit -v`, keeps glibc from reserving 64 MiB of address space for each thread.
pub fn limit_malloc_arenas() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if getrlimit(Resource::As).current.is_some() {
        // SAFETY: this only sets a parameter of the allocator.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
    }
}

/// The core that this thread is on. It is `None` on systems where [`leave_core`] does nothing.
pub fn current_core() -> Option<usize> {
    // SAFETY: it takes nothing, and gives -1 if it cannot tell.
    #[cfg(target_os = "linux")]
    return unsafe { libc::sched_getcpu() }.try_into().ok();
    #[cfg(not(target_os = "linux"))]
    None
}

/// Whether a seccomp filter may be in force. A hardened service's filter kills a process that
/// tries to choose its cores. Even asking `prctl` about the filter could be forbidden.
#[cfg(target_os = "linux")]
static MAY_BE_FILTERED: std::sync::LazyLock<bool> = std::sync::LazyLock::new(|| {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    !status.lines().any(|line| line == "Seccomp:\t0")
});

/// Moves this thread to another core that it may use, and leaves it free to come back.
pub fn leave_core(_core: usize) {
    #[cfg(target_os = "linux")]
    if !*MAY_BE_FILTERED {
        use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};
        if let Ok(all) = sched_getaffinity(None)
            && _core < CpuSet::MAX_CPU
        {
            let mut others = all;
            others.unset(_core);
            let _ = sched_setaffinity(None, &others).and_then(|()| sched_setaffinity(None, &all));
        }
    }
}

/// Makes a write past `ulimit -f` fail, where it would kill the process.
pub fn survive_large_files() {
    // SAFETY: ignoring a signal installs no code.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
}

/// Whether a file is on a file system that lives in memory, so that writing to it frees none.
pub fn is_in_memory(_file: &File) -> bool {
    #[cfg(target_os = "linux")]
    return rustix::fs::fstatfs(_file)
        .is_ok_and(|system| i128::from(system.f_type) == i128::from(libc::TMPFS_MAGIC));
    #[cfg(not(target_os = "linux"))]
    false
}

#[test]
fn the_least_limit_of_a_cgroup_and_those_above_it_holds() {
    let root = tempfile::tempdir().unwrap();
    std::fs::create_dir_all(root.path().join("memory/a/b")).unwrap();
    for (file, limit) in [
        ("memory/a/b/memory.max", "max\n"),
        ("memory/memory.max", "900\n"),
        ("memory/a/memory.limit_in_bytes", "700\n"),
    ] {
        std::fs::write(root.path().join(file), limit).unwrap();
    }
    assert_eq!(cgroup_limit("0::/memory/a/b\n", root.path()), Some(900));
    assert_eq!(
        cgroup_limit("3:cpu:/a\n4:memory:/a/b\n", root.path()),
        Some(700)
    );
    assert_eq!(cgroup_limit("0::/\n", root.path()), None);
}

#[test]
#[cfg(target_os = "linux")]
fn a_thread_that_leaves_its_core_may_still_use_all_that_it_could() {
    let allowed = || rustix::thread::sched_getaffinity(None).unwrap();
    let before = allowed();
    for core in [current_core().unwrap(), usize::MAX] {
        leave_core(core);
        assert!(allowed() == before);
    }
}
