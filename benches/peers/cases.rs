//! Lists what is measured, what it is compared with, and the targets. `measure.rs` explains how the
//! commands are written.

use crate::agree::Agreement::{self, Bytes, Rows, Statistics, Total, Unrelated};

/// Each peer's binary, and its package on crates.io.
pub const PEERS: [(&str, &str); 3] = [
    ("counts", "counts@1.0.7"),
    ("hist", "hist-rs@0.1.8"),
    ("cuniq", "cuniq@2.0.0"),
];

/// A command of ours, whose time is compared with that of other commands.
pub struct Case {
    pub name: &'static str,
    pub ours: &'static str,
    pub against: &'static [Rivals],
}

/// Commands that do the same work as each other.
pub struct Rivals {
    /// Only the fastest of these is reported.
    pub commands: &'static [&'static str],
    pub agreement: Agreement,
    /// How many times faster than the rival we should be, or 0 if there is no target.
    pub target: f64,
}

const fn case(name: &'static str, ours: &'static str, against: &'static [Rivals]) -> Case {
    Case {
        name,
        ours,
        against,
    }
}

const fn vs(commands: &'static [&'static str], agreement: Agreement, target: f64) -> Rivals {
    Rivals {
        commands,
        agreement,
        target,
    }
}

#[rustfmt::skip]
pub const SPEED: &[Case] = &[
    case("alloc", "counts alloc", &[
        vs(&["hist -d alloc", "cuniq -c alloc"], Rows, 4.0),
        vs(&["original alloc"], Bytes, 0.0),
        vs(&["wc -l alloc"], Unrelated, 0.0),
    ]),
    case("alloc, -j 1", "counts -j 1 alloc", &[vs(&["hist -d alloc", "cuniq -c alloc"], Rows, 1.5)]),
    case("words", "counts words", &[vs(&["hist -d words", "cuniq -c words"], Rows, 5.0)]),
    case("types", "counts types", &[vs(&["hist -d types", "cuniq -c types"], Rows, 2.0)]),
    case("unique", "counts unique", &[vs(&["hist -d unique", "cuniq -c unique"], Rows, 3.5)]),
    case("alloc, piped", "cat alloc | counts", &[
        vs(&["cat alloc | hist -d", "cat alloc | cuniq -c"], Rows, 1.5),
        vs(&["cat alloc | cat"], Unrelated, 0.0),
    ]),
    case("alloc, -i", "counts -i alloc", &[
        vs(&["original -i alloc"], Bytes, 150.0),
        vs(&["counts alloc"], Unrelated, 1.0 / 1.2),
    ]),
    case("timings, -f -e", "counts -f -e timings", &[
        vs(&["original -f -e timings"], Rows, 150.0),
        vs(&["mawk -f sum.awk timings"], Rows, 8.0),
        vs(&["mawk -f short-sum.awk timings"], Rows, 8.0),
    ]),
    case("access, -k 7", "counts -k 7 access", &[vs(&["cut -d␣ -f7 access | hist -d"], Rows, 3.0)]),
    case("alloc, -g large", "counts -g large alloc", &[vs(&["grep large alloc | hist -d"], Rows, 3.0)]),
    case("access, -m", "counts -m access", &[vs(&["hist -d -s [0-9]+ NNN access"], Total, 6.0)]),
    case("requests, JSON", "counts -k req.route -W ms requests.jsonl", &[vs(&["duckdb requests requests.jsonl"], Rows, 2.0)]),
    case("requests, logfmt", "counts -k route -W ms requests.log", &[
        vs(&["counts -k req.route -W ms requests.jsonl"], Bytes, 1.0 / 1.2),
    ]),
    case("requests, CSV", "counts --header -k route -W ms requests.csv", &[vs(&["polars requests requests.csv"], Rows, 1.75)]),
    case("requests, --where", "counts --where ms>50 -k req.route requests.jsonl", &[vs(&["duckdb slow requests.jsonl"], Rows, 3.0)]),
    case("requests, --every", "counts --every 5m requests.jsonl", &[vs(&["duckdb every requests.jsonl"], Rows, 3.0)]),
    // Each of these must be at least half as fast as JSON lines, byte for byte. They have 1.24 and 0.67 times the bytes.
    case("requests, indented", "counts -k req.route -W ms requests.indented", &[
        vs(&["counts -k req.route -W ms requests.jsonl"], Bytes, 0.5 / 1.24),
    ]),
    case("requests, aligned", "counts --header -k route -W ms requests.aligned", &[
        vs(&["counts -k req.route -W ms requests.jsonl"], Bytes, 0.5 / 0.67),
    ]),
    case("varied", "counts -k route -W bytes varied", &[vs(&["duckdb varied varied"], Rows, 2.5)]),
    case("access, -o", r#"counts -o "(\w+)␣(/\w+) access"#, &[vs(&["clickhouse groups access"], Rows, 2.5)]),
    case("access, --distinct", "counts -k 7 --distinct 1 access", &[vs(&["clickhouse distinct access"], Rows, 1.5)]),
    case("nanos, --stats", "counts --stats -k 1 nanos", &[vs(&["clickhouse stats nanos"], Statistics, 2.0)]),
    // The time of a question should follow what it asks, so each is compared with a simpler one.
    case("access, --every", "counts --every 1h -k 9 -W 10 access", &[vs(&["counts -k 9 -W 10 access"], Unrelated, 0.0)]),
    case("timings, -k 2 -W 4", "counts -k 2 -W 4 timings", &[vs(&["counts -f -e timings"], Unrelated, 0.0)]),
    case("nanos, -k 1 -W 3", "counts -k 1 -W 3 nanos", &[vs(&["counts -k 1 nanos"], Unrelated, 0.0)]),
    case("requests, --every -k -W", "counts --every 5m -k req.route -W ms requests.jsonl", &[
        vs(&["counts -k req.route -W ms requests.jsonl"], Unrelated, 0.0),
    ]),
    case("access, --rate", "counts --rate 9>=400 -k 7 access", &[vs(&["counts -k 7 access"], Unrelated, 0.6)]),
    case("requests, --each", "counts --each items -k req.route -W ms requests.wrapped", &[
        vs(&["counts -k req.route -W ms requests.array"], Bytes, 0.8),
    ]),
    case("requests, --time-zone", "counts --every 5m --time-zone Europe/Paris requests.jsonl", &[
        vs(&["counts --every 5m requests.jsonl"], Unrelated, 0.8),
    ]),
    case("crlf", "counts crlf", &[vs(&["counts alloc"], Bytes, 0.8)]),
    case("colour", "counts colour", &[vs(&["hist -d colour"], Total, 2.0)]),
    case("alloc.zst", "counts alloc.zst", &[
        vs(&["zstdcat alloc.zst | hist -d"], Rows, 1.5),
        vs(&["zstdcat alloc.zst"], Unrelated, 0.0),
    ]),
    case("unique, -n 20", "counts -n 20 unique", &[
        vs(&["counts unique"], Unrelated, 1.5),
        vs(&["clickhouse top unique"], Rows, 2.0),
    ]),
    case("unique, a rare -g", "counts -g abcde unique", &[vs(&["rg abcde unique | counts"], Bytes, 1.0)]),
    case("stations, -f -e", "counts -f -e stations", &[vs(&["polars stations stations"], Rows, 3.0)]),
    case("stations, --stats", "counts --stats stations", &[vs(&["polars stations stations"], Rows, 1.5)]),
    case("stations, --stats by fields", "counts --stats -d ; -k 1 -W 2 stations", &[vs(&["polars stations stations"], Unrelated, 1.5)]),
    case("rotated, -k 9", "counts -k 9 1.gz 2.gz 3.gz 4.gz 5.gz 6.gz 7.gz 8.gz", &[
        vs(&["counts -j 1 -k 9 1.gz 2.gz 3.gz 4.gz & counts -j 1 -k 9 5.gz 6.gz 7.gz 8.gz"], Unrelated, 1.0 / 1.05),
    ]),
    case("unique, --memory 64M", "counts -q --memory 64M unique", &[
        vs(&["env LC_ALL=C sort -S 64M unique | uniq -c | env LC_ALL=C sort -S 64M -rn"], Rows, 3.5),
    ]),
    case("crafted, short", "counts --raw crafted-short", &[vs(&["counts --raw ordinary-short"], Unrelated, 1.0 / 3.0)]),
    case("crafted, long", "counts --raw crafted-long", &[vs(&["counts --raw ordinary-long"], Unrelated, 1.0 / 3.0)]),
    case("crafted, --stats", "counts --raw --stats -k 1 crafted-long", &[
        vs(&["counts --raw --stats -k 1 ordinary-long"], Unrelated, 1.0 / 3.0),
    ]),
    case("crafted, --diff", "counts --raw --diff crafted-short crafted-long", &[
        vs(&["counts --raw --diff ordinary-short ordinary-long"], Unrelated, 1.0 / 3.0),
    ]),
    case("unique, JSON", "counts --format json unique", &[vs(&["counts unique"], Unrelated, 1.0 / 1.5)]),
    case("unique, CSV", "counts --format csv unique", &[vs(&["counts unique"], Unrelated, 1.0 / 1.5)]),
    case("paths, --tree", "counts --tree=/ paths", &[vs(&["counts paths"], Unrelated, 0.5)]),
    case("timings, --hist log2", "counts --hist log2 timings", &[vs(&["counts -f -e timings"], Unrelated, 1.0 / 1.5)]),
    case("timings, --hist 0.5", "counts --hist 0.5 timings", &[vs(&["counts -f -e timings"], Unrelated, 1.0 / 1.5)]),
    case("timings, --hist blocks", "counts --hist blocks timings", &[vs(&["hist -d timings"], Total, 1.0)]),
    case("timings, --stats", "counts --stats timings", &[vs(&["hist -d timings"], Unrelated, 1.0)]),
    case("alloc ×10, piped, --live", "on-terminal cat alloc-x10 | counts -n 20 --live", &[
        vs(&["on-terminal cat alloc-x10 | counts -n 20"], Unrelated, 1.0 / 1.2),
    ]),
    case("alloc, piped, --live", "on-terminal cat alloc | counts -n 20 --live", &[
        vs(&["on-terminal cat alloc | counts -n 20"], Unrelated, 1.0 / 1.2),
    ]),
    case("one line", "counts one-line", &[vs(&["original one-line"], Bytes, 0.5)]),
    case("one line, -i", "counts -i one-line", &[vs(&["original -i one-line"], Bytes, 0.5)]),
];

/// A command of ours, whose peak memory is compared with that of another command.
pub struct Memory {
    pub name: &'static str,
    pub ours: &'static str,
    pub other: &'static str,
    /// Returns our limit in megabytes, given the other command's peak.
    pub limit: fn(f64) -> f64,
}

#[rustfmt::skip]
pub const MEMORY: &[Memory] = &[
    Memory { name: "alloc", ours: "counts alloc", other: "hist -d alloc", limit: |_| 12.0 },
    Memory { name: "words", ours: "counts words", other: "hist -d words", limit: |_| 80.0 },
    Memory { name: "unique", ours: "counts unique", other: "hist -d unique", limit: |_| 370.0 },
    Memory { name: "unique, -n 20", ours: "counts -n 20 unique", other: "counts unique", limit: |_| 190.0 },
    Memory { name: "unique ×10", ours: "counts unique-x10", other: "counts unique", limit: |_| 500.0 },
    Memory { name: "requests, --each", ours: "counts --each items -k req.route -W ms requests.wrapped", other: "counts -k req.route -W ms requests.array", limit: |_| 40.0 },
    Memory { name: "nanos, --stats --memory 32M", ours: "counts -q --stats -k 1 --memory 32M nanos", other: "counts --stats -k 1 nanos", limit: |_| 40.0 },
    Memory { name: "paths, --tree", ours: "counts --tree=/ paths", other: "counts paths", limit: |other| 2.0 * other },
    Memory { name: "unique, --memory 64M", ours: "counts -q --memory 64M unique", other: "counts unique", limit: |_| 80.0 },
    Memory { name: "stations, --stats", ours: "counts --stats stations", other: "counts -f -e stations", limit: |_| 40.0 },
    Memory { name: "nanos, --stats", ours: "counts --stats -k 1 nanos", other: "counts -i -e nanos", limit: |_| 110.0 },
    Memory { name: "nanos, --hist blocks", ours: "counts --hist blocks nanos", other: "counts -i -e nanos", limit: |_| 110.0 },
    Memory { name: "unique, --load", ours: "counts --load unique.json", other: "counts unique", limit: |other| 1.5 * other },
];

/// Two runs of ours, which show how time and memory grow with the input or the threads.
pub struct Growth {
    pub name: &'static str,
    pub small: &'static str,
    pub large: &'static str,
    pub limits: Option<GrowthLimits>,
}

/// The largest factors by which time and memory may grow.
#[derive(Clone, Copy)]
pub struct GrowthLimits {
    pub time: f64,
    pub memory: f64,
}

const fn at_most(time: f64, memory: f64) -> Option<GrowthLimits> {
    Some(GrowthLimits { time, memory })
}

const MORE_INPUT: Option<GrowthLimits> = at_most(11.0, 1.2);
const MORE_KEYS: Option<GrowthLimits> = at_most(15.0, 11.0);

const fn growth(
    name: &'static str,
    small: &'static str,
    large: &'static str,
    limits: Option<GrowthLimits>,
) -> Growth {
    Growth {
        name,
        small,
        large,
        limits,
    }
}

#[rustfmt::skip]
pub const GROWTH: &[Growth] = &[
    growth("alloc, input ×10", "counts alloc", "counts alloc-x10", MORE_INPUT),
    growth("words, input ×10", "counts words", "counts words-x10", MORE_INPUT),
    growth("timings -f -e, input ×10", "counts -f -e timings", "counts -f -e timings-x10", MORE_INPUT),
    growth("timings --hist log2, input ×10", "counts --hist log2 timings", "counts --hist log2 timings-x10", MORE_INPUT),
    growth("timings --stats, input ×10", "counts --stats timings", "counts --stats timings-x10", MORE_INPUT),
    growth("requests JSON, input ×10", "counts -k req.route -W ms requests.jsonl-tenth", "counts -k req.route -W ms requests.jsonl", MORE_INPUT),
    growth("requests --where, input ×10", "counts --where ms>50 -k req.route requests.jsonl-tenth", "counts --where ms>50 -k req.route requests.jsonl", MORE_INPUT),
    growth("requests --every, input ×10", "counts --every 5m requests.jsonl-tenth", "counts --every 5m requests.jsonl", MORE_INPUT),
    growth("requests --by-file, input ×10", "counts --by-file -k level requests.jsonl-tenth", "counts --by-file -k level requests.jsonl", MORE_INPUT),
    growth("requests indented, input ×10", "counts -q -k req.route -W ms requests.indented-tenth", "counts -k req.route -W ms requests.indented", MORE_INPUT),
    growth("requests aligned, input ×10", "counts --header -k route -W ms requests.aligned-tenth", "counts --header -k route -W ms requests.aligned", MORE_INPUT),
    growth("access --mask-all, input ×10", "counts -M access-tenth", "counts -M access", MORE_INPUT),
    growth("access --distinct, values ×10", "counts -k 7 --distinct 1 access-tenth", "counts -k 7 --distinct 1 access", MORE_KEYS),
    growth("nanos --stats, values ×10", "counts --stats -k 1 nanos-tenth", "counts --stats -k 1 nanos", MORE_KEYS),
    growth("unique, keys ×10", "counts unique-tenth", "counts unique", MORE_KEYS),
    growth("paths --tree, keys ×10", "counts --tree=/ paths-tenth", "counts --tree=/ paths", MORE_KEYS),
    growth("counters --memory 16M, keys ×10", "counts -q --memory 16M counters-tenth", "counts -q --memory 16M counters", at_most(15.0, 1.2)),
    growth("counters, keys ×10", "counts counters-tenth", "counts counters", MORE_KEYS),
    growth("shared prefix, keys ×10", "counts prefixed-tenth", "counts prefixed", MORE_KEYS),
    growth("shared suffix, keys ×10", "counts suffixed-tenth", "counts suffixed", MORE_KEYS),
    growth("runs of NULs, keys ×10", "counts --raw nuls-tenth", "counts --raw nuls", MORE_KEYS),
    growth("one line, -j 64", "counts one-line", "counts -j 64 one-line", None),
    growth("words, -j 64", "counts words", "counts -j 64 words", None),
    growth("unique, -j 64", "counts unique", "counts -j 64 unique", None),
];
