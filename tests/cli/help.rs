use crate::run::counts;

#[test]
fn short_help_has_one_short_line_a_flag_with_the_weights_first() {
    let help = counts("-h", "").ok();
    let is_flag = |line: &&str| line.trim_start().starts_with('-');
    let flags: Vec<_> = help.lines().filter(is_flag).map(str::trim_start).collect();
    assert_eq!(
        flags[..3].iter().map(|line| &line[..2]).collect::<Vec<_>>(),
        ["-i", "-f", "-e"]
    );
    assert!(help.lines().all(|line| line.len() <= 80), "{help}");
    assert!(
        !help.lines().any(|line| line.starts_with("        ")),
        "{help}"
    );
    assert!(counts("--help", "").ok().contains("\nExamples:\n"));
    assert_eq!(
        counts("--version", "").ok(),
        format!("counts {}\n", env!("CARGO_PKG_VERSION"))
    );
}

#[test]
fn short_help_ends_with_a_few_commands() {
    let help = counts("-h", "").ok();
    let is_command = |line: &&str| line.starts_with("  ") && line.contains(" counts ");
    assert_eq!(help.lines().rev().skip(2).take_while(is_command).count(), 4);
    assert!(help.lines().last().unwrap().contains("--help for more"));
    assert!(help.contains("-p, --precision") && !help.contains("--p0"));
}

#[test]
fn the_long_help_the_completions_and_the_manual_page_know_every_flag() {
    let help = counts("--help", "").ok();
    let flag = regex::Regex::new(r"(?m)^ +(?:-\w, )?--([\w-]+)").unwrap();
    let names: Vec<&str> = (flag
        .captures_iter(&help)
        .map(|found| found.extract::<1>().1[0]))
    .collect();
    for name in [
        "integral", "header", "records", "tree", "memory", "p0", "version",
    ] {
        assert!(names.contains(&name), "{name}");
    }
    for (flags, mark, dashes) in [
        ("--help", "Examples:", "--"),
        ("--generate bash", "complete -F", "--"),
        ("--generate zsh", "#compdef counts", "--"),
        ("--generate fish", "complete -c counts", "-l "),
        ("--generate powershell", "Register-ArgumentCompleter", "--"),
        ("--generate man", ".TH counts 1", "--"),
    ] {
        let text = counts(flags, "").ok().replace(r"\-", "-");
        assert!(text.contains(mark), "{flags}");
        for name in &names {
            assert!(text.contains(&format!("{dashes}{name}")), "{flags}: {name}");
        }
        // PowerShell's completions have no values.
        let values = ["folded", "p99", "grouped", "never"];
        assert!(
            flags.ends_with("powershell") || values.iter().all(|value| text.contains(value)),
            "{flags}"
        );
    }
}
