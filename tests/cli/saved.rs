use crate::run::{HITS, counts, gzip, on_files, rows};

fn save(flags: &str, log: &str) -> String {
    counts(&format!("--format json {flags}"), log).ok()
}

/// Every release must load this file. Never change it; a new format adds a file of its own.
#[test]
fn format_1_loads_whole() {
    let saved = include_bytes!("../data/format-1.json");
    let expected = "9007199254740993.25 big NNN; -2.5 caf\u{fffd} NNN; 0.000000000000013 tiny \"q\"\t\\ NNN; 0 zero NNN";
    assert_eq!(rows("--load", saved), expected);
    let table = counts("--load -q", saved);
    assert!(
        table
            .out
            .starts_with("9007199254740990.8 counts (weighted fractional, erased, in ms)\n")
    );
    assert!(table.bytes.windows(8).any(|key| key == b"caf\xe9 NNN"));
}

#[test]
fn documents_add_up_however_they_were_joined_or_rewritten() {
    let saved = save("-ie", HITS);
    let sorted_and_spread = format!(
        "{:#}",
        serde_json::from_str::<serde_json::Value>(&saved).unwrap()
    );
    let joined = format!(
        "{saved}\u{feff}{}{sorted_and_spread}",
        saved.replace('\n', "\r\n")
    );
    let loaded = on_files("--load a b", &[joined.into_bytes(), gzip(saved.as_bytes())]);
    assert_eq!(loaded.ok(), counts("-ie", HITS.repeat(4)).ok());
    assert_eq!(counts("--load", "").says(0, &["empty"]), "0 counts\n");
}

#[test]
fn key_options_work_on_loaded_keys() {
    assert_eq!(rows("--load -g miss -k 1", save("-i", HITS)), "8 miss");
    let diff = on_files(
        "--load --diff -m --format csv a b",
        &[save("", HITS), save("", "miss 9\n")],
    );
    assert_eq!(
        diff.ok(),
        "weight,before,after,key\n-3,3,0,hit\n-1,2,1,miss NNN\n"
    );
}

#[test]
fn a_bad_document_is_refused_with_its_file_and_the_cause() {
    let good = save("-i", HITS);
    let huge = good.replace(":5,", ":9e35,").replace(":3,", ":9e35,");
    for (bad, cause) in [
        (good[..good.len() - 3].to_owned(), "cut short"),
        (
            good.clone() + &good[..40],
            "document 2: the saved tally is cut short",
        ),
        (save("-i -n 1", HITS), "`rest`"),
        (save("--hist 1 -i", "1\n"), "`kind` is \"histogram\""),
        (
            good.replace("\"format\":1", "\"format\":2"),
            "later release",
        ),
        (
            save("", HITS),
            "`weights` is lines, but the first tally's is integral",
        ),
        (save("-ie", HITS), "`erased`"),
        (good.replace("\"unit\":null", "\"unit\":\"ms\""), "`unit`"),
        (good.replace("\"total\":11", "\"total\":12"), "add up to 11"),
        (good.replace("\"distinct\":3", "\"distinct\":4"), "3 rows"),
        (good.replace(",\"rest\":null", ""), "`rest` is missing"),
        (
            good.replace("\"weight\":5", "\"weight\":\"5\""),
            "not a number",
        ),
        (
            good.replace("\"weight\":5", "\"weight\":5.5")
                .replace(":11,", ":11.5,"),
            "another kind of number",
        ),
        (
            good.replace("\"weight\":5", "\"key_hex\":\"f\",\"weight\":5"),
            "key_hex",
        ),
        (good.replace("\"weight\":5,", ""), "missing field `weight`"),
        (good.replace("\"key\":", "\"k\":"), "missing field `key`"),
        (
            good.replace("\"rows\":[", "\"rows\":[[\"a\",null,0],"),
            "expected a row with a key and a weight",
        ),
        (huge, "10^36"),
        (HITS.into(), "--format json"),
        ("[".repeat(100_000), "--format json"),
        ("{\"a\":".repeat(100_000), "recursion limit"),
    ] {
        assert_eq!(
            on_files("--load a b", &[&good, &bad]).says(1, &["b: ", cause]),
            ""
        );
    }
    on_files("--load --diff a b", &[good, save("", HITS)]).says(1, &["b: ", "`weights`"]);
}

#[test]
fn a_tally_of_line_counts_can_be_weighed_anew() {
    let parts = [
        "{\"route\":\"/a b\",\"ms\":5}\n{\"route\":\"/a b\",\"ms\":5}\n{\"route\":\"/c\",\"ms\":0.5}\n",
        "{\"route\":\"/a b\",\"ms\":20}\n",
    ];
    let saved = parts.map(|part| counts("-k route,ms --format json", part).ok());
    assert_eq!(
        on_files("--load --stats -k 1--2 -W -1 --format csv a b", &saved).ok(),
        "weight,percent,cumulative,lines,mean,min,p50,p99,max,key\n\
         30,98.4,98.4,3,10,5,5,20,20,/a b\n\
         0.5,1.6,100.0,1,0.5,0.5,0.5,0.5,0.5,/c\n"
    );
    assert_eq!(
        on_files("--load --stats -k 1--2 -W -1 a b", &saved).ok(),
        on_files("--stats -k route -W ms a b", &parts).ok()
    );
    assert_eq!(
        on_files("--load --hist 10 a b", &saved).ok(),
        on_files("--hist 10 -W ms a b", &parts).ok()
    );
    let loaded = |flags: &str| on_files(&format!("--load --format uniq {flags} a b"), &saved).ok();
    assert_eq!(loaded("--where -1>=5 -k 1"), "      3 /a\n");
    assert_eq!(loaded("--distinct -1 -k 1"), "      2 /a\n      1 /c\n");
}

#[test]
fn a_weighted_tally_beside_a_weight_flag_is_a_usage_error() {
    let weighted = counts("-f --format json", "a -1.5\n").ok();
    for flags in [
        "-i",
        "-f",
        "-e",
        "-W 1",
        "--unit s",
        "--numbers plain",
        "--stats",
        "--hist 1",
    ] {
        let ran = counts(&format!("--load {flags}"), &weighted);
        assert_eq!(ran.says(2, &["--load", "--format json"]), "", "{flags}");
    }
}

#[test]
fn more_lines_than_a_sum_could_hold_are_refused() {
    let huge = counts("--format json", "a 18446744073709551615\n").ok();
    let huge = huge
        .replace("\"weight\":1,", "\"weight\":1e30,")
        .replace("\"total\":1,", "\"total\":1e30,");
    assert_eq!(counts("--load -i", huge).says(1, &["too many"]), "");
}
