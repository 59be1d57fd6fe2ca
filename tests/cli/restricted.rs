//! `counts` must work wherever `cat` and `sort` do: under low limits, and in a hardened service.

use std::os::unix::process::CommandExt;
use std::process::Command;

use crate::run::{bash, command, feed};

#[test]
fn few_descriptors_mean_fewer_files_at_a_time() {
    let files = "for n in 1 2 3 4 5 6 7 8; do seq 200000 >$n.log; gzip -k1 $n.log; done";
    // In the second case, the limit is higher, but most of it is used up already.
    let limits = [
        "ulimit -n 8",
        "ulimit -n 64; for n in {3..61}; do eval \"exec $n</dev/null\"; done",
    ];
    for limit in limits {
        let ran = bash(&format!(
            "{files}; {limit}; exec counts -j 8 -m --format uniq *.gz *.log"
        ));
        assert_eq!(ran.ok(), "3200000 NNN\n");
    }
}

/// Only root can give a process a real user that differs from its effective one.
#[test]
#[ignore = "needs root"]
fn a_file_is_read_if_the_effective_user_or_a_capability_allows_it() {
    let grants = [
        "--ruid 65534",
        "--reuid 65534 --inh-caps +dac_read_search --ambient-caps +dac_read_search",
    ];
    for grant in grants {
        let ran = bash(&format!(
            "umask 077; echo a >log; mkfifo fifo; timeout 5 sh -c 'echo a >fifo' &
            setpriv {grant} \"$(command -v counts)\" --format uniq log fifo"
        ));
        assert_eq!(ran.ok(), "      2 a\n");
    }
}

/// Has the kernel answer one system call with `action`, if it passes the tests in `arguments`. Each
/// is an argument's place, a comparison, and a value for its low 32 bits.
#[allow(unsafe_code)]
fn forbid(counts: &mut Command, call: libc::c_long, arguments: &[(u32, u32, i32)], action: u32) {
    use libc::{BPF_ABS, BPF_JEQ, BPF_JMP, BPF_K, BPF_LD, BPF_RET, BPF_W};
    const ARGUMENTS_OFFSET: u32 = 16;
    let step = |code: u32, skipped_if_false: usize, k: u32| libc::sock_filter {
        code: code as u16,
        jt: 0,
        jf: skipped_if_false as u8,
        k,
    };
    let mut tests = vec![(0, BPF_JEQ, call as u32)];
    tests.extend(
        (arguments.iter())
            .map(|&(place, test, value)| (ARGUMENTS_OFFSET + 8 * place, test, value as u32)),
    );
    let mut steps = Vec::new();
    while let Some((offset, test, value)) = tests.pop() {
        steps.push(step(BPF_LD | BPF_W | BPF_ABS, 0, offset));
        steps.push(step(BPF_JMP | test | BPF_K, 2 * tests.len() + 1, value));
    }
    steps.push(step(BPF_RET | BPF_K, 0, action));
    steps.push(step(BPF_RET | BPF_K, 0, libc::SECCOMP_RET_ALLOW));
    let install = move || {
        let program = libc::sock_fprog {
            len: steps.len() as u16,
            filter: steps.as_mut_ptr(),
        };
        // SAFETY: the program outlives the call, which copies it.
        let has_failed = unsafe {
            libc::prctl(libc::PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0
                || libc::prctl(libc::PR_SET_SECCOMP, libc::SECCOMP_MODE_FILTER, &program) != 0
        };
        if has_failed {
            Err(std::io::Error::last_os_error())
        } else {
            Ok(())
        }
    };
    // SAFETY: between fork and exec, `install` only makes system calls.
    unsafe { counts.pre_exec(install) };
}

#[test]
fn a_filter_that_forbids_choosing_cores_does_not_kill_the_run() {
    let mut counts = command("-j 16 --format uniq");
    let kill = libc::SECCOMP_RET_KILL_PROCESS;
    forbid(&mut counts, libc::SYS_sched_setaffinity, &[], kill);
    let log = "line\n".repeat(4_000_000);
    assert_eq!(feed(&mut counts, log.as_bytes()).ok(), "4000000 line\n");
}

/// The kernel answers so once a process has as many mappings as `vm.max_map_count` allows.
#[test]
fn the_systems_allocator_serves_when_a_mapping_is_refused() {
    let no_memory = libc::SECCOMP_RET_ERRNO | libc::ENOMEM as u32;
    let log: String = (0..300_000)
        .map(|n| format!("a key that is not short {n}\n"))
        .collect();
    let new_memory = [
        (1, libc::BPF_JGE, 64 << 10),
        (2, libc::BPF_JEQ, libc::PROT_READ | libc::PROT_WRITE),
        (3, libc::BPF_JEQ, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS),
    ];
    for (call, arguments) in [(libc::SYS_mmap, &new_memory[..]), (libc::SYS_mremap, &[])] {
        let mut counts = command("-j 1 -n 0");
        forbid(&mut counts, call, arguments, no_memory);
        assert!(
            feed(&mut counts, log.as_bytes())
                .ok()
                .ends_with("[300000 more]\n")
        );
    }
}

#[test]
fn an_empty_tmpdir_means_the_default() {
    let ran = bash("seq 400000 | TMPDIR= counts --memory 16M -n 0");
    assert!(
        ran.says(0, &["temporary files in /tmp"])
            .ends_with("[400000 more]\n")
    );
}

#[test]
fn the_default_memory_follows_the_limit_on_data() {
    let ran = bash("ulimit -d 100000; seq 3000000 | counts -j 2 -n 0");
    assert!(ran.says(0, &["48 MiB"]).ends_with("[3000000 more]\n"));
}

#[test]
fn output_past_the_limit_on_file_size_is_a_write_error() {
    for command in ["seq 1000 | counts", "counts --help"] {
        let ran = bash(&format!("ulimit -f 1; {command} >table"));
        ran.says(1, &["standard output", "File too large"]);
    }
}
