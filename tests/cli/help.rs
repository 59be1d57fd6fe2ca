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
fn completions_and_the_manual_page_know_the_flags() {
    for (what, mark) in [
        ("bash", "complete -F"),
        ("zsh", "#compdef counts"),
        ("fish", "complete -c counts"),
        ("powershell", "Register-ArgumentCompleter"),
        ("man", ".TH counts 1"),
    ] {
        let text = counts(&format!("--generate {what}"), "").ok();
        assert!(text.contains(mark) && text.contains("fractional"), "{what}");
    }
}
