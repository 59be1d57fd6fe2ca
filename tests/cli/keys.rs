use crate::run::{check_rows, counts};

#[test]
#[rustfmt::skip]
fn filters_choose_lines() {
    check_rows(&[
        ("--trim", " a\t\n\u{a0}a\u{202f}\n\n \n", "2 a"),
        ("-g ^a -g c$", "ab\nbc\nba\ncb", "1 ab; 1 bc"),
        ("-g a -x b -x c", "a\nab\nac\nd", "1 a"),
        ("-g ^a$ --trim", " a \r\n", "1 a"),
        ("-g -x", "a -x\nb", "1 a -x"),
        ("-I -g é", "CAFÉ\nCafé\ntea", "2 café"),
        ("-g 5 -ie", "a 5\na 6", "5 a NNN"),
    ]);
}

#[test]
#[rustfmt::skip]
fn ignoring_case_joins_every_form_of_a_letter() {
    check_rows(&[
        ("-I", "οδος\nοδοσ\nΟΔΟΣ", "3 οδος"),
        ("-I", "ΣΟΦΟΣ ΜΥΣ\nςοϕοσ \u{b5}υσ", "2 σοφος μυς"),
        ("-I", "5\u{b5}s\n5\u{3bc}s\n5\u{39c}S", "3 5\u{b5}s"),
        ("-I", "Maſt\nMAST\n\u{212a}\nk", "2 k; 2 mast"),
        ("-I", "Maße\nMAẞE\nMasse\nkır\nKIR", "2 maße; 1 kir; 1 kır; 1 masse"),
        ("--header -k οδοσ", "n,ΟΔΟΣ\n1,a\nN,οδοσ\n2,a", "2 a"),
    ]);
}

#[test]
#[rustfmt::skip]
fn fields_make_the_key() {
    check_rows(&[
        ("-i -k 2", "GET /a 200 512\nGET /a 200 88\n", "600 /a"),
        ("-i -W 1 -k 2-", "      3 disk full\n      4 disk full\n", "7 disk full"),
        ("-k 3,1", " a\tb  c d", "1 c a"),
        ("-k 2-4", "a b c d e\na b c", "1 b c d"),
        ("-k -1", "a b\nb\n\n", "2 b"),
        ("-k 2 -d ,", "a,,c\na,b", "1 ; 1 b"),
        ("-k 3,1 -d \\t", "a b\tc\td", "1 d\ta b"),
        ("-k 2- -d ::", "a::b::c", "1 b::c"),
        ("-k 2 -d , --quoted", r#"1,"a,""b""",3"#, r#"1 a,"b""#),
        ("-k 2 --quoted", r#"1 "GET /a" 3"#, "1 GET /a"),
        ("-k 2,1 --quoted", r#""GET /?q=\"a b\" HTTP/1.1" 404"#, r#"1 404 GET /?q="a b" HTTP/1.1"#),
        ("-k 2,1 --quoted", r#""a b\\" 404 "c""#, r"1 404 a b\\"),
        ("-k 2,1 --quoted", r#""C:\temp\" 404"#, r"1 404 C:\temp\"),
        ("-k 2,1 --quoted", r#""C:\temp\" 404 "c d""#, r"1 404 C:\temp\"),
        ("-k 2 --quoted -d ,", r#""a\",b,"c""#, "1 b"),
        ("-ie -k 2-", "a b 5", "5 b NNN"),
    ]);
}

#[test]
#[rustfmt::skip]
fn regexes_make_the_key() {
    check_rows(&[
        (r"-o \d+", "a 12 13\nb 12\nc", "2 12"),
        (r"-o (\w)=(\w)", "x a=b", "1 a b"),
        (r"-o (a)|(b)", "b", "1 b"),
        (r"-s a b -s b c", "aab", "1 ccc"),
        (r"-s (\d+)ms $1_ms$$", "5ms 6ms", "1 5_ms$ 6_ms$"),
        (r"-s (?<n>a) [${n}|$n]", "a", "1 [a|a]"),
        (r"-s \s* _", "é a", "1 _é_a_"),
        (r"-m -s b 7 -o [ab]+ -k 2", "x cba", "1 NNNa"),
    ]);
}

#[test]
#[rustfmt::skip]
fn masks_hide_numbers_and_ids() {
    check_rows(&[
        ("-m", "2026-05-03 10:11:12.5 conn 192.0.2.7:443 buf 0x7f3a u32 took 15ms", "1 NNN NNN conn NNN buf NNN u32 took NNNms"),
        ("-m", "at -3, +4.5 and 1,234; 1.5e-3.", "1 at NNN, NNN and NNN; NNN."),
        ("-m", "sha d41d8cd98f00b204 of facade ab12", "1 sha NNN of facade ab12"),
        ("-m", "id=550e8400-e29b-41d4-a716-446655440000\nid=abcdefab-cdef-41d4-a716-abcdefabcdef", "2 id=NNN"),
        ("-m", "/jobs/12/34/out x86_64", "1 /jobs/NNN/out x86_NNN"),
        ("-mm", "open jobs/a42/out by worker7 ok", "1 open NNN by NNN ok"),
        ("-i -m", "job 7 took 20\njob 8 took 22", "42 job NNN took NNN"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_regex_sees_a_byte_that_is_not_utf8_as_one_character() {
    let cases: &[(&str, &[u8], &[u8])] = &[
        ("-o user=(.*)", b"user=caf\xe9\nuser=caf\xe8\n", b"      1 caf\xe8\n      1 caf\xe9\n"),
        (r"-g ^\S+$ -x ^..$", b"\xe9\xe8\na\xff\xc3\xa9\n", b"      1 a\xff\xc3\xa9\n"),
        ("-s ([^,]),(.) $2$1", b"\xe2\x82,\xc3\xa9,\n", b"      1 \xe2\xc3\xa9\x82,\n"),
        (r"-s (?-u:\xff) ?", b"a\xff\xfe\n", b"      1 a?\xfe\n"),
    ];
    for (flags, input, expected) in cases {
        assert_eq!(counts(&format!("--format uniq {flags}"), input).bytes, *expected, "{flags}");
    }
}

#[test]
#[rustfmt::skip]
fn mask_all_also_masks_the_names_in_dates_and_the_padding() {
    check_rows(&[
        ("-M", "Jun  9 06:06:20 up\nJul 10 16:01:43 up\n", "2 NNN NNN NNN up"),
        ("--mask-all", "May I retry\n", "1 May I retry"),
        ("-M", "step 3 May fail\nthe Sun 5 times\nyou may 3 times\n", "1 step NNN May fail; 1 the Sun NNN times; 1 you may NNN times"),
        ("-M", "[Sun May 03 10:11:12.1 2026] up\n[Mon Dec 21 09:00:00.7 2027] up\n", "2 NNN NNN NNN NNN NNN up"),
        ("-M", "Sun, 3 May 2026 up\nTuesday, 1st September 2026 up\n", "2 NNN NNN NNN NNN up"),
        ("-M", "Sat 2026-05-02 due 3 MAY\n", "1 NNN NNN due NNN NNN"),
        ("-M", "  a \t b7  \n a b8 \n", "2  a NNN "),
        ("-M -I", "Jun 9 UP\n", "1 nnn nnn up"),
    ]);
}

#[test]
#[rustfmt::skip]
fn all_lines_can_share_one_row() {
    let log = "2026-05-03T10:00:00Z a 1\n2026-05-04T10:00:00Z b 2\n";
    check_rows(&[
        ("--all", log, "2 [all]"),
        ("--all -i -e -I", log, "3 [all]"),
        ("--all --stats -W 3", log, "3 [all]"),
        ("--all --distinct 2", log, "2 [all]"),
        ("--all --every 1d", log, "1 2026-05-03; 1 2026-05-04"),
        ("--all --by-file", log, "2 -"),
        ("--all --load", &counts("-i --format json", log).ok(), "3 [all]"),
        ("--all", "", ""),
    ]);
    assert_eq!(counts("--all --hist 1", log).ok(), counts("--hist 1", log).ok());
    for flag in ["-k 1", "-o a", "-s a b", "-m", "-M"] {
        counts(&format!("--all {flag}"), log).says(2, &["--all"]);
    }
}
