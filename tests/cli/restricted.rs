//! `counts` must work wherever `cat` and `sort` do: under low limits, and in a hardened service.

use crate::run::bash;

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
