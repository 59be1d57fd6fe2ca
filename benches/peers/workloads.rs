//! Makes the input files, called workloads. Each is made from a fixed seed when it is first needed,
//! and then kept under `target/`.

use std::collections::BTreeSet;
use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::Command;

use fastrand::Rng;

/// The awk program that does the work of `counts -f -e` on the workload `timings`.
const SUM_AWK: &str = r#"{ sum[$1 " " $2 " " $3 " NNN " $5] += $4 }
END { for (key in sum) printf "%.1f %s\n", sum[key], key }"#;

/// The script that a person would write for the same question. Its keys are only the names.
const SHORT_SUM_AWK: &str =
    r#"{ a[$2] += $4 } END { for (k in a) printf "%.1f pass %s took NNN ms\n", a[k], k }"#;

pub struct Workloads {
    pub folder: PathBuf,
    /// The `counts` binary, which writes the workload that is a saved tally.
    pub counts: PathBuf,
}

impl Workloads {
    /// Returns the file of the workload with this name, unless the name is not that of a workload.
    pub fn path(&self, name: &str) -> Option<PathBuf> {
        let file = self.folder.join(name);
        if !file.is_file() {
            // The file is renamed once it is complete, so an interrupted run leaves no short workload.
            let partial = self.folder.join("partial");
            let contents = generate(name).or_else(|| self.derive(name))?;
            fs::write(&partial, contents)
                .and_then(|()| fs::rename(partial, &file))
                .expect("cannot write a workload");
        }
        Some(file)
    }

    fn read(&self, name: &str) -> Option<Vec<u8>> {
        fs::read(self.path(name)?).ok()
    }

    /// Makes a workload from another one.
    fn derive(&self, name: &str) -> Option<Vec<u8>> {
        if let Some(name) = name.strip_suffix("-x10") {
            return Some(self.read(name)?.repeat(10));
        }
        if let Some(name) = name.strip_suffix("-tenth") {
            let text = self.read(name)?;
            let lines = split_lines(&text);
            return Some(lines[..lines.len() / 10].concat());
        }
        match name {
            "unique.json" => self.saved_tally("unique"),
            "alloc.zst" => zstd::encode_all(&self.read("alloc")?[..], 3).ok(),
            _ => self.gzipped_eighth(name.strip_suffix(".gz")?.parse().ok()?),
        }
    }

    fn saved_tally(&self, name: &str) -> Option<Vec<u8>> {
        let output = Command::new(&self.counts)
            .args(["--format", "json"])
            .arg(self.path(name)?)
            .output()
            .expect("cannot run counts");
        assert!(output.status.success(), "cannot save the tally of {name}");
        Some(output.stdout)
    }

    /// One eighth of the workload `access`, like a rotated log. They are numbered from 1.
    fn gzipped_eighth(&self, number: usize) -> Option<Vec<u8>> {
        let text = self.read("access")?;
        let lines = split_lines(&text);
        let part = lines.chunks(lines.len() / 8).nth(number - 1)?.concat();
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
        encoder.write_all(&part).ok()?;
        encoder.finish().ok()
    }
}

fn split_lines(text: &[u8]) -> Vec<&[u8]> {
    text.split_inclusive(|&byte| byte == b'\n').collect()
}

/// Makes a workload that depends on no other.
fn generate(name: &str) -> Option<Vec<u8>> {
    let rng = &mut Rng::with_seed(20);
    let filler = "a::long::shared::path::".repeat(5);
    let text = match name {
        "alloc" => alloc(rng),
        "words" => zipf_lines(10_000_000, 330_000, rng, |rng| word(rng, 2, 12)),
        "types" => types(rng),
        "unique" => lines(3_000_000, |_| {
            format!(
                "request {:016x} took {:06} us",
                rng.u64(..),
                rng.u32(..1_000_000)
            )
        }),
        "timings" => timings(rng),
        "access" => access(rng),
        "requests.jsonl" | "requests.log" | "requests.csv" => requests(name, rng),
        "paths" => {
            let names: Vec<String> = (0..12).map(|_| word(rng, 3, 9)).collect();
            lines(1_000_000, |i| {
                let folders: String = (0..rng.usize(2..=5))
                    .map(|_| format!("/{}", names[rng.usize(..12)]))
                    .collect();
                format!("{folders}/{}{i}.rs", word(rng, 2, 6))
            })
        }
        "stations" => stations(rng),
        "nanos" => nanos(rng),
        "exponents" => lines(1_000_000, |_| {
            format!("step{} loss {:.3e}", rng.u8(..20), rng.f64())
        }),
        "varied" => varied(rng),
        "varied.log" => varied_pairs(rng),
        "crlf" => alloc(rng).replace('\n', "\r\n"),
        "colour" => {
            let coloured = |line: &str| format!("\x1b[32m{}\n", line.replacen(' ', "\x1b[0m ", 1));
            alloc(rng).lines().map(coloured).collect()
        }
        "requests.aligned" => requests(name, rng),
        "requests.indented" => {
            let indented = |line: &str| {
                format!(
                    "{:#}\n",
                    line.parse::<serde_json::Value>().expect("it is JSON")
                )
            };
            requests(name, rng).lines().map(indented).collect()
        }
        "requests.array" => format!("[{}]\n", requests(name, rng).trim_end().replace('\n', ",")),
        "requests.wrapped" => {
            let items = requests(name, rng).trim_end().replace('\n', ",");
            format!("{{\"kind\":\"List\",\"items\":[{items}]}}\n")
        }
        "short-sum.awk" => SHORT_SUM_AWK.into(),
        "counters" => lines(3_000_000, |i| i.to_string()),
        "prefixed" => lines(2_000_000, |i| format!("{filler}{i}")),
        "suffixed" => lines(2_000_000, |i| format!("{i}{filler}")),
        "nuls" => lines(2_000_000, |i| {
            format!(
                "{}{}{}",
                "\0".repeat(i % 40),
                i / 1600,
                "\0".repeat(i / 40 % 40)
            )
        }),
        "one-line" => "hello\n".into(),
        "sum.awk" => SUM_AWK.into(),
        "crafted-short" | "crafted-long" | "ordinary-short" | "ordinary-long" => {
            return Some(collisions(name));
        }
        _ => return None,
    };
    Some(text.into())
}

fn lines(count: usize, line: impl FnMut(usize) -> String) -> String {
    (0..count)
        .map(line)
        .fold(String::new(), |text, line| text + &line + "\n")
}

fn word(rng: &mut Rng, shortest: usize, longest: usize) -> String {
    (0..rng.usize(shortest..=longest))
        .map(|_| rng.lowercase())
        .collect()
}

/// Picks keys by Zipf's law, as in real logs: the nth key is picked 1/n as often as the first.
struct Zipf {
    keys: Vec<String>,
    /// The running sums of the keys' frequencies.
    bounds: Vec<f64>,
}

impl Zipf {
    fn new(distinct: usize, rng: &mut Rng, mut key: impl FnMut(&mut Rng) -> String) -> Self {
        let mut keys = BTreeSet::new();
        while keys.len() < distinct {
            keys.insert(key(rng));
        }
        let mut keys = Vec::from_iter(keys);
        rng.shuffle(&mut keys);
        let running = |sum: &mut f64, n: usize| {
            *sum += 1.0 / n as f64;
            Some(*sum)
        };
        Self {
            keys,
            bounds: (1..=distinct).scan(0.0, running).collect(),
        }
    }

    fn pick(&self, rng: &mut Rng) -> &str {
        let point = rng.f64() * self.bounds[self.bounds.len() - 1];
        &self.keys[self.bounds.partition_point(|&bound| bound < point)]
    }
}

fn zipf_lines(
    count: usize,
    distinct: usize,
    rng: &mut Rng,
    key: impl FnMut(&mut Rng) -> String,
) -> String {
    let zipf = Zipf::new(distinct, rng, key);
    lines(count, |_| zipf.pick(rng).into())
}

/// Short lines with few distinct keys, like a log of allocations.
fn alloc(rng: &mut Rng) -> String {
    zipf_lines(5_300_000, 4_000, rng, |rng| {
        let most = if rng.u8(..8) == 0 { 2_000 } else { 200 };
        let size = rng.u32(1..most);
        let class = ["small", "large", "tiny", "big", "new", "old", "vec", "box"][rng.usize(..8)];
        format!(
            "{class} {size} ({})",
            size.next_multiple_of(8 << rng.u8(..2))
        )
    })
}

/// Long lines that start alike, like the type names in a compiler.
fn types(rng: &mut Rng) -> String {
    let outer = [
        "core::iter::adapters::map::Map<core::slice::iter::Iter",
        "alloc::collections::btree::map::BTreeMap<alloc::vec::Vec",
    ];
    zipf_lines(1_000_000, 20_000, rng, |rng| {
        let outer = outer[rng.usize(..2)];
        let module = word(rng, 4, 12);
        let name = word(rng, 4, 20);
        format!("instantiate {outer}<compiler_middle::types::context::interned::{module}::{name}>>")
    })
}

/// Lines with a fractional weight, few of which repeat.
fn timings(rng: &mut Rng) -> String {
    let names: Vec<String> = (0..300)
        .map(|_| format!("{}::{}", word(rng, 3, 8), word(rng, 3, 10)))
        .collect();
    lines(4_000_000, |_| {
        let milliseconds = -(1.0 - rng.f64()).ln() * 1.42;
        format!(
            "pass {} took {milliseconds:.3} ms",
            names[rng.usize(..names.len())]
        )
    })
}

/// A web server's access log.
fn access(rng: &mut Rng) -> String {
    let paths = Zipf::new(5_000, rng, |rng| {
        format!("/{}/{}", word(rng, 3, 8), word(rng, 4, 12))
    });
    lines(1_000_000, |i| {
        let address = format!("10.{}.{}.{}", rng.u8(..), rng.u8(..), rng.u8(..));
        let time = format!(
            "03/May/2026:{:02}:{:02}:{:02}",
            i / 43_200,
            i / 720 % 60,
            i / 12 % 60
        );
        let status = [200, 200, 200, 304, 404][rng.usize(..5)];
        let size = rng.u32(..100_000);
        format!(
            "{address} - - [{time} +0000] \"GET {} HTTP/1.1\" {status} {size}",
            paths.pick(rng)
        )
    })
}

/// The same records as JSON, logfmt or CSV, depending on the extension of the name.
fn requests(name: &str, rng: &mut Rng) -> String {
    let routes = Zipf::new(200, rng, |rng| {
        format!("/{}/{}", word(rng, 3, 8), word(rng, 4, 10))
    });
    let header = if name.ends_with(".csv") {
        "time,level,msg,id,route,status,ms,bytes\n"
    } else if name.ends_with(".aligned") {
        "TIME                     LEVEL MSG                   ID               ROUTE                 STATUS       MS  BYTES\n"
    } else {
        ""
    };
    header.to_owned()
        + &lines(1_000_000, |i| {
            let time = format!(
                "2026-05-03T{:02}:{:02}:{:02}.{:03}Z",
                i / 43_200,
                i / 720 % 60,
                i / 12 % 60,
                rng.u16(..1000)
            );
            let (level, status) =
                [("info", 200), ("info", 200), ("info", 304), ("warn", 404)][rng.usize(..4)];
            let msg =
                ["request done", "served, from cache", "request done, slowly"][rng.usize(..3)];
            let id = rng.u64(..);
            let route = routes.pick(rng);
            let bytes = rng.u32(..100_000);
            let ms = -(1.0 - rng.f64()).ln() * 20.0;
            match name {
                "requests.csv" => {
                    format!("{time},{level},\"{msg}\",{id:016x},{route},{status},{ms:.2},{bytes}")
                }
                "requests.aligned" => {
                    format!(
                        "{time} {level:5} {msg:21} {id:016x} {route:21} {status:6} {ms:8.2} {bytes:6}"
                    )
                }
                "requests.log" => format!(
                    "time={time} level={level} msg=\"{msg}\" id={id:016x} route={route} status={status} ms={ms:.2} bytes={bytes}"
                ),
                _ => format!(
                    r#"{{"time":"{time}","level":"{level}","msg":"{msg}","id":"{id:016x}","req":{{"route":"{route}"}},"status":{status},"ms":{ms:.2},"bytes":{bytes}}}"#
                ),
            }
        })
}

/// FxHash multiplies a key's first eight bytes, less a constant, by its next eight. So keys that
/// start with that constant collide whatever those next bytes are.
fn collisions(name: &str) -> Vec<u8> {
    let start = if name.starts_with("crafted") {
        0x243f_6a88_85a3_08d3_u64.to_le_bytes()
    } else {
        *b"ordinary"
    };
    let end = if name.ends_with("long") {
        "/and/the/same/long/end 1\n"
    } else {
        "\n"
    };
    (0..200_000)
        .flat_map(|i| [&start, format!("{i:08}{end}").as_bytes()].concat())
        .collect()
}

/// Temperatures that spread by ten degrees around each station's own mean.
fn stations(rng: &mut Rng) -> String {
    let stations: Vec<(String, f64)> = (0..413)
        .map(|_| (word(rng, 4, 13), rng.f64() * 35.0 - 5.0))
        .collect();
    lines(20_000_000, |_| {
        let (name, mean) = &stations[rng.usize(..stations.len())];
        format!("{name};{:.1}", mean + 10.0 * normal(rng))
    })
}

/// A number from the standard normal distribution.
fn normal(rng: &mut Rng) -> f64 {
    (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (rng.f64() * std::f64::consts::TAU).cos()
}

/// Timings in nanoseconds, which nearly all differ.
fn nanos(rng: &mut Rng) -> String {
    lines(8_000_000, |_| {
        format!("op{} took {:.0}", rng.u8(..20), (14.0 + normal(rng)).exp())
    })
}

/// JSON lines that all have four members, among up to six others that change from line to line.
fn varied(rng: &mut Rng) -> String {
    let routes = Zipf::new(200, rng, |rng| {
        format!("/{}/{}", word(rng, 3, 8), word(rng, 4, 10))
    });
    let names: Vec<String> = (0..40)
        .map(|number| format!("{}{number}", word(rng, 2, 9)))
        .collect();
    lines(600_000, |i| {
        let mut members = vec![
            format!(r#""level":"{}""#, ["info", "warn", "debug"][rng.usize(..3)]),
            format!(r#""route":"{}""#, routes.pick(rng)),
            format!(r#""bytes":{}"#, rng.u32(..100_000)),
        ];
        let first_name = rng.usize(..names.len());
        for name in names.iter().cycle().skip(first_name).take(rng.usize(..=6)) {
            let value = match rng.u8(..4) {
                0 => rng.u32(..).to_string(),
                1 => format!(r#""{} {}""#, word(rng, 2, 12), word(rng, 2, 20)),
                2 => format!(r#"{{"id":{},"name":"{}"}}"#, rng.u16(..), word(rng, 3, 10)),
                _ => format!(r#"[{},{},"{}"]"#, rng.u8(..), rng.u16(..), word(rng, 3, 8)),
            };
            members.insert(rng.usize(..=members.len()), format!(r#""{name}":{value}"#));
        }
        let time = format!(
            "2026-05-03T{:02}:{:02}:{:02}Z",
            i / 36_000,
            i / 600 % 60,
            i / 10 % 60
        );
        format!(r#"{{"time":"{time}",{}}}"#, members.join(","))
    })
}

/// Lines of pairs that all have a route and a size, among up to six others that change.
fn varied_pairs(rng: &mut Rng) -> String {
    lines(1_000_000, |_| {
        let mut pairs = vec![
            format!("route=/r{}", rng.u8(..200)),
            format!("bytes={}", rng.u32(..100_000)),
        ];
        for _ in 0..rng.usize(..=6) {
            let pair = format!("tag{}={}", rng.u8(..40), word(rng, 2, 12));
            pairs.insert(rng.usize(..=pairs.len()), pair);
        }
        pairs.join(" ")
    })
}
