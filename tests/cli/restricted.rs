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
