//! Tables that programs print, under `--header`.

use crate::run::{check_rows, counts, on_files, rows};

const DOCKER: &str = r#"
CONTAINER ID   IMAGE         COMMAND                  CREATED              STATUS                        PORTS                               NAMES
4c01db0b339c   nginx:1.25    "/docker-entrypoint.…"   2 hours ago          Up 2 hours                    0.0.0.0:80->80/tcp, :::80->80/tcp   web
d7886598dbe2   redis:7       "docker-entrypoint.s…"   3 days ago           Exited (0) 2 days ago                                             cache
9a1b2c3d4e5f   postgres:16   "sh -c 'sleep 1d'"       About a minute ago   Up About a minute (healthy)   5432/tcp                            db
"#;

const KUBECTL: &str = r"
NAME             READY   STATUS             RESTARTS     AGE   IP          NODE     NOMINATED NODE   READINESS GATES
web-5d4f-abcde   1/1     Running            0            3d    10.0.0.4    node-1   <none>           <none>
api-7c9b-xyz12   0/1     CrashLoopBackOff   3 (5m ago)   12m   10.0.0.15   node-2   <none>           <none>
";

const NETSTAT: &str = r"
Active Internet connections (servers and established)
Proto Recv-Q Send-Q Local Address           Foreign Address         State       PID/Program name    
tcp        0      0 0.0.0.0:22              0.0.0.0:*               LISTEN      720/sshd: /usr/sbin 
tcp        0     36 10.0.0.4:22             10.0.0.9:51234          ESTABLISHED 1234/sshd: ann [pri 
tcp6       0      0 :::80                   :::*                    LISTEN      88/nginx: master pr 
tcp6       0      0 2001:db8:1234:5678::1:443 2001:db8:aaaa:bbbb::2:5555 ESTABLISHED 88/nginx  
udp        0      0 0.0.0.0:68              0.0.0.0:*                           512/dhclient        
";

const LSMOD: &str = r"
Module                  Size  Used by
xt_nat                 12288  0
nf_nat                 61440  2 xt_nat,nft_chain_nat
snd_soc_skl_hda_dsp_generic    24576  4
snd                   135168  23 snd_hda,snd_pcm
drm                   700000  1 i9
kvm                  1404928  1 kvm_intel
snd_hda_codec_generic   122880  1 snd_hda_codec_realtek
";

const MAC_DF: &str = r"
Filesystem       Size   Used  Avail Capacity iused      ifree %iused  Mounted on
/dev/disk3s1s1  460Gi  9.6Gi  300Gi     4%  404167 3145728000    0%   /
devfs           199Ki  199Ki    0Bi   100%     690          0  100%   /dev
map auto_home     0Bi    0Bi    0Bi   100%       0          0  100%   /System/Volumes/Data/home
//me@nas/My Nas 1.8Ti  1.0Ti  800Gi    56% 1073741822 838860800   56%   /Volumes/My Nas
";

const SYSTEMCTL: &str = r"
  UNIT                     LOAD      ACTIVE   SUB     DESCRIPTION
  cron.service             loaded    active   running Regular background program processing daemon
● nginx.service            loaded    failed   failed  A high performance web server
  ssh.service              loaded    active   running OpenBSD Secure Shell server
● ypbind.service           not-found inactive dead    ypbind.service
";

const LSOF: &str = "
COMMAND  PID  TID TASKCMD USER   FD   TYPE DEVICE SIZE/OFF NODE NAME
init       1              root  cwd    DIR  254,0     4096    2 /
init       1              root   10u  FIFO   0,13      0t0  914 pipe
rustc   1171 1172 ctrl-c    bo  mem    REG  254,0           325 /lib/a b.so
";

const STRACE: &str = "
% time     seconds  usecs/call     calls    errors syscall
------ ----------- ----------- --------- --------- ----------------
 60.00    0.000030           4         7           read
 40.00    0.000020           0        40        19 openat
";

const FREE: &str = "
               total        used        free      shared
Mem:        24681184     1103468    22382456       13596
Swap:           2048          16        2032
";

const VMSTAT: &str = "\
procs -----------memory---------- ---swap-- ------cpu-----
 r  b   swpd   free   buff  cache   si   so us sy id wa st
 3  0      0 22382160  23672 1457700    0    0 45  5 49  0  0
";

const PS: &str = "
USER       PID %CPU    VSZ   RSS TTY      STAT   TIME COMMAND
root         1  0.0  64556 15516 ?        Ss     0:02 init  splash
ann       4242 12.5 1186043904 601820 pts/0 Sl+ 112:30 chrome --type=gpu
ann       4250  0.0   5008  3100 pts/0    R+     0:00          \\_ ps auxf
";

#[test]
#[rustfmt::skip]
fn a_name_may_have_several_words() {
    check_rows(&[
        ("--header -k container␣id,names -g web", DOCKER, "1 4c01db0b339c web"),
        ("--header -k 2 -g web", DOCKER, "1 nginx:1.25"),
        ("--header -k Local␣Address -g udp", NETSTAT, "1 0.0.0.0:68"),
        ("--header -k 5,7 -g udp", NETSTAT, "1 0.0.0.0:* 512/dhclient"),
        ("--header -k syscall -W %␣time", STRACE, "60 read; 40 openat"),
        ("--header -k 8,9", KUBECTL, "2 <none> <none>"),
        ("--header -k Mounted -g nas", MAC_DF, "1 /Volumes/My Nas"),
        ("--header -k Mounted␣on -g nas", MAC_DF, "1 /Volumes/My Nas"),
        ("--header -k Module -W Used -g ^(snd|drm)␣", LSMOD, "23 snd; 1 drm"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_cell_may_be_empty_or_have_spaces() {
    check_rows(&[
        ("--header -k TID", LSOF, "2 ; 1 1172"),
        ("--header -k USER,NODE,NAME", LSOF, "1 bo 325 /lib/a b.so; 1 root 2 /; 1 root 914 pipe"),
        ("--header -k errors,syscall -W calls", STRACE, "40 19 openat; 7  read"),
        ("--header -k PORTS,NAMES -g redis", DOCKER, "1  cache"),
        ("--header -k STATUS", DOCKER, "1 Exited (0) 2 days ago; 1 Up 2 hours; 1 Up About a minute (healthy)"),
        ("--header -k RESTARTS,AGE", KUBECTL, "1 0 3d; 1 3 (5m ago) 12m"),
        ("--header -k Filesystem,Size -g nas|map", MAC_DF, "1 //me@nas/My Nas 1.8Ti; 1 map auto_home 0Bi"),
        ("--header -k State", NETSTAT, "2 ESTABLISHED; 2 LISTEN; 1 "),
        ("--header -k UNIT,ACTIVE -g nginx|ssh", SYSTEMCTL, "1 nginx.service failed; 1 ssh.service active"),
        ("--header --trim -k errors,syscall", STRACE, "1  read; 1 19 openat"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_first_column_may_have_no_name() {
    check_rows(&[("--header -k 1 -W used", FREE, "1103468 Mem:; 16 Swap:")]);
}

#[test]
#[rustfmt::skip]
fn a_wide_value_may_push_the_row() {
    check_rows(&[
        ("--header -k TTY,STAT -W RSS", PS, "601820 pts/0 Sl+; 15516 ? Ss; 3100 pts/0 R+"),
        ("--header -k 8,9", PS, r"1 0:00 \_ ps auxf; 1 0:02 init  splash; 1 112:30 chrome --type=gpu"),
        ("--header -k b", "a b\n1 2\n", "1 2"),
        ("--header -k name,n", "name n\nalexandra 1\nbo 22\n", "1 alexandra 1; 1 bo 22"),
    ]);
}

#[test]
#[rustfmt::skip]
fn padding_may_be_by_bytes_or_by_width() {
    let by_bytes = "NAME       A B\n漢字漢    x\ncafé      y\n";
    let by_width = "NAME       A B\n漢字漢       x\ncafé       y\n";
    check_rows(&[
        ("--header -k A,B", by_bytes, "1  x; 1 y "),
        ("--header -k A,B", by_width, "1  x; 1 y "),
    ]);
}

#[test]
#[rustfmt::skip]
fn titles_are_skipped_each_time() {
    let top = |time: &str| format!("top - {time} up 1:08,  load average: 1.76\n\n  PID USER   RES\n    1 root    20\n\n");
    check_rows(&[
        ("--header -k r -W id", &VMSTAT.repeat(3), "147 3"),
        ("--header -k 1", &VMSTAT.repeat(3), "3 3"),
        ("--header -k USER -W RES", &(top("19:56:28") + &top("19:56:31")), "40 root"),
        ("--header -k city", &"Sales 2026\ncity,n\nOslo,1\n".repeat(2), "2 Oslo"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_marker_is_not_a_column() {
    let zeek = "#separator \\x09\n#path\tconn\n#fields\tts\tuid\n#types\ttime\tstring\n1.5\tC1\n#close\t2026\n";
    let iis = "#Version: 1.0\n#Fields: date cs-method\n2026-05-03 GET\n#Date: x\n#Fields: cs-method s-ip date\nPUT ::1 2026-05-04\n";
    check_rows(&[
        ("--header -k uid", zeek, "1 C1"),
        ("--header -k 1", zeek, "1 1.5"),
        ("--header -k date,cs-method", iis, "1 2026-05-03 GET; 1 2026-05-04 PUT"),
        ("--header -k b", "#Fields: a b\n1\t2\n", "1 2"),
        ("--header -k a", "# a b\n1 2\n# later\n# b a\n3 1\n", "2 1"),
        ("--header -k team", "#,team\n1,red\n#2,red\n", "2 red"),
        ("--header -k city -W #␣of␣orders", "# of orders,city\n3,Oslo\n", "3 Oslo"),
        ("--header -k a", "# a b\n1 x y\n", "1 x"),
    ]);
}

#[test]
#[rustfmt::skip]
fn rules_and_footers_are_skipped() {
    for table in [
        " name | n \n------+---\n a b  | 2\n(1 row)\n\n",
        "+------+---+\n| name | n |\n+------+---+\n| a b  | 2 |\n+------+---+\n1 row in set (0.00 sec)\n",
        "┌──────┬───┐\n│ name │ n │\n├──────┼───┤\n│ a b  │ 2 │\n└──────┴───┘\n",
        "name  n\n----  -\na b   2\n",
        "    name     n\n------------ -\na b          2\n",
        "|name|n|\n|:--|--:|\n|a b|2|\n",
        "| name | n |\n|---|---|\n| a b | 2 |\n",
    ] {
        assert_eq!(rows("--header -k name -W n", table), "2 a b", "{table}");
        assert_eq!(rows("--header -k name", table), "1 a b", "{table}");
    }
    check_rows(&[
        ("--header -k a", "a b\n- -\n", "1 -"),
        ("--header -k a", "a,b\n---,---\n", "1 ---"),
        ("--header -k a", " a \n---\n x\n(1 row)\n", "1 x"),
    ]);
}

#[test]
#[rustfmt::skip]
fn rows_follow_a_header_that_comes_again() {
    check_rows(&[
        ("--header -k a -W b", "a,b\n1,2\nB,A\n1,2\na,c,b\n1,0,5\n", "7 1; 1 2"),
        ("--header -k a,b", "a   b\nx y 1\na        b\nlong one 2\nb   a\n    z\n", "1 long one 2; 1 x y 1; 1 z "),
    ]);
    let long = format!("a,b\n{0}b,a\n{0}", "1,2\n".repeat(300_000));
    assert_eq!(on_files("--header -k a --format uniq -j4 a", &[long]).ok(), " 300000 1\n 300000 2\n");
}

#[test]
#[rustfmt::skip]
fn a_name_may_be_a_number() {
    check_rows(&[
        ("--header -k city -W 2024", "city,2023,2024\nOslo,1,2\n", "2 Oslo"),
        ("--header -k 2", "a,b,2\nx,y,z\n", "1 y"),
    ]);
}

#[test]
fn a_row_with_two_readings_has_a_note_if_that_matters() {
    let table = "ID  FROM         TO\n1   a b         c d\n2   aaaaa bbb ccccc\n";
    let ran = counts("--header -k FROM", table);
    ran.says(0, &["1 line ", "more than one way", "aaaaa bbb ccccc"]);
    assert_eq!(rows("--header -k ID", table), "1 1; 1 2");
}

#[test]
fn a_very_long_row_is_read() {
    let table = format!("A   B   C\n1   2   3\n{}\n", "x ".repeat(1_000_000));
    let ran = counts("--header -k A --format uniq", table);
    assert!(ran.says(0, &["more than one way"]).contains("1 1\n"));
}

const NETSTAT_ALL: &str = "\
Active Internet connections (servers and established)
Proto Recv-Q Send-Q Local Address           Foreign Address         State      
tcp        0      0 0.0.0.0:22              0.0.0.0:*               LISTEN     
udp        0      0 0.0.0.0:68              0.0.0.0:*                          
Active UNIX domain sockets (servers and established)
Proto RefCnt Flags       Type       State         I-Node   Path
unix  2      [ ACC ]     STREAM     LISTENING     15230    /run/a.sock
unix  3      [ ]         STREAM     CONNECTED     275      
unix  3      [ ]         DGRAM      CONNECTED     13254    /run/b.sock
";

#[test]
fn another_table_is_read_by_its_own_header() {
    let twice = NETSTAT_ALL.repeat(2);
    let lines: Vec<&str> = NETSTAT_ALL.split_inclusive('\n').collect();
    let with_first_empty = [&lines[..2], &lines[4..]].concat().concat();
    check_rows(&[
        (
            "--header -k state",
            NETSTAT_ALL,
            "2 CONNECTED; 1 ; 1 LISTEN; 1 LISTENING",
        ),
        ("--header -k proto", &twice, "6 unix; 2 tcp; 2 udp"),
        ("--header -k proto", &with_first_empty, "3 unix"),
    ]);
    assert_eq!(counts("--header -k state", &twice).err, "");
    for flags in ["-k Recv-Q", "-k proto -W Recv-Q", "--where Recv-Q=0"] {
        counts(&format!("--header {flags}"), NETSTAT_ALL)
            .says(0, &["skipped 3 lines under a later header"]);
    }
}

#[test]
fn a_row_that_holds_names_starts_no_table() {
    let units = "\
  UNIT             LOAD   ACTIVE SUB     DESCRIPTION
  cron.service     loaded active running Regular jobs
  modules.service  loaded active exited  Load Kernel Modules, one unit a sub
  ssh.service      loaded active running Unit for Active Load
";
    let flags = "--header -k sub --format uniq";
    assert_eq!(
        counts(flags, units).ok(),
        "      2 running\n      1 exited\n"
    );
    let schema = "name  type\nid    int\nname  text\nage   int\n";
    let ran = counts("--header -k type --format uniq", schema);
    let words = ["could be the header of another table", "name  text"];
    assert_eq!(ran.says(0, &words), "      2 int\n      1 text\n");
}

#[test]
fn a_repeat_that_could_be_a_row_has_a_note() {
    let ran = counts(
        "--header -k name --format uniq",
        "type,name\nname,type\nint,age\n",
    );
    assert_eq!(
        ran.says(0, &["could be a row", "name,type"]),
        "      1 int\n"
    );
    for table in [
        "city,n\nOslo,1\nn,city\n",
        "city,n\nOslo,1\nn,city\ncity,n\n",
        "#fields city n\nOslo a\n#fields n city\n",
        "city,n\nOslo,a\nCity,N\n",
    ] {
        assert_eq!(
            counts("--header -k city --format uniq", table).ok(),
            "      1 Oslo\n"
        );
    }
}

#[test]
fn a_late_phrase_stays_in_its_own_column() {
    let row = |name: &str, note: &str, size: &str| format!("{name:7}{note:20}{size:>5}\n");
    for phrase in ["exit 1", "exit  1", "code 1 of 2", "not ok"] {
        let rows = row("a", "ok", "10").repeat(200) + &row("b", phrase, "35");
        let table = row("NAME", "NOTE", "RSS") + &rows;
        check_rows(&[
            ("--header -k rss", &table, "200 10; 1 35"),
            ("--header -k note", &table, &format!("200 ok; 1 {phrase}")),
        ]);
    }
}
