//! `simulate` on traces that it does not hold.

use std::fs::{self, File};

use crate::sandbox::{Sandbox, rows, succeeds};

/// Long enough for each file to be several blocks.
const REQUESTS: u64 = 300_000;

fn id(at: u64) -> u64 {
    (at * at % 7919 % (1 + at % 900)) * 1_000_003
}

fn lines(header: &str, line: impl Fn(u64) -> String) -> Vec<u8> {
    (header.to_owned() + &(0..REQUESTS).map(line).collect::<String>()).into_bytes()
}

fn traces() -> Vec<(&'static str, Vec<u8>, &'static str)> {
    let size = |at: u64| 1 + id(at) % 50;
    let record = |at: u64| {
        [
            &(at as u32).to_le_bytes()[..],
            &id(at).to_le_bytes(),
            &(size(at) as u32).to_le_bytes(),
            &[0xff; 8],
        ]
        .concat()
    };
    let in_bytes = "--size 200,10%,4kB --warmup 30hours";
    vec![
        (
            "ids",
            lines("id\r\n", |at| format!("{}\r\n", id(at))),
            "--size 200 --warmup 10%",
        ),
        (
            "words",
            lines("", |at| {
                format!("{}{}\n", if at > 200_000 { "0" } else { "" }, id(at))
            }),
            "--size 200 --limit 250000",
        ),
        (
            "webcachesim",
            lines("", |at| format!("{at} {} {}\n", id(at), size(at))),
            in_bytes,
        ),
        (
            "table",
            lines("time,id,size,x\n", |at| {
                format!("{},{},{},\"a\nb\"\n", 1_600_000_000 + at, id(at), size(at))
            }),
            "--size 200,4kB --item-column id",
        ),
        (
            "unsorted",
            lines("time,id,size\n", |at| {
                format!("{},{},{}\n", 1_600_000_000 + at % 290_000, id(at), size(at))
            }),
            in_bytes,
        ),
        ("oracle", (0..REQUESTS).flat_map(record).collect(), in_bytes),
        (
            "keys",
            (0..REQUESTS).flat_map(|at| id(at).to_be_bytes()).collect(),
            "--size 200 --input-format int64-be",
        ),
    ]
}

#[test]
fn a_stream_has_the_counts_of_the_same_trace_held_whole() {
    let sandbox = Sandbox::new();
    for (name, bytes, options) in traces() {
        sandbox.write(name, &bytes);
        sandbox.write("packed", zstd::encode_all(&bytes[..], 1).unwrap());
        let command = |input: &str| {
            format!("simulate {input} --policy lru,sieve,arc,lhd {options} --format csv")
        };
        // Among several inputs, a pipe is held whole.
        sandbox.write("empty", "");
        let piped = |arguments: &str, file: &str| {
            succeeds(
                sandbox
                    .command(arguments)
                    .stdin(File::open(sandbox.path(file)).unwrap()),
            )
            .0
        };
        let held = piped(&command("- empty --files standard*"), name);
        assert!(rows(&held).len() >= 4);
        assert_eq!(
            sandbox.ok(&command(&format!("{name} --hold 1000"))),
            held,
            "{name}"
        );
        assert_eq!(piped(&command("- --hold 70000"), "packed"), held, "{name}");
    }
}

#[test]
fn every_policy_gives_the_same_whatever_is_held() {
    let sandbox = Sandbox::new();
    for policy in sandbox
        .table("policies")
        .iter()
        .map(|row| &row["policy"][..])
        .chain(["lirs:rules=libcachesim"])
    {
        let command = format!("simulate news.txt --policy {policy} --size 2,3,4,5,6 --warmup 9");
        sandbox.write(
            "log.csv",
            (0..300).fold("date,id\n".to_owned(), |text, at| {
                text + &format!("2020-01-{:02},{}\n", 1 + at / 10, at * at % 23)
            }),
        );
        for command in [command.replace("news.txt", "log.csv"), command] {
            assert_eq!(
                sandbox.ok(&format!("{command} --hold 7")),
                sandbox.ok(&command),
                "{command}"
            );
        }
    }
}

#[test]
fn a_fault_far_into_a_stream_names_its_line() {
    let sandbox = Sandbox::new();
    let ids = lines("", |at| format!("{}\n", id(at)));
    sandbox.write("ids", [&ids[..], b"two ids\n"].concat());
    sandbox.refuses(
        "simulate ids --policy lru --size 9",
        "ids:300001: \"two ids\" is neither",
    );
    let packed = zstd::encode_all(&ids[..], 1).unwrap();
    fs::write(sandbox.path("cut"), &packed[..packed.len() - 9]).unwrap();
    sandbox.refuses("simulate cut --policy lru --size 9", "cut short");
    sandbox.write("ids", ids);
    let mut command = sandbox.command("simulate ids --policy lru --size 9 --hold 1000");
    if cfg!(unix) {
        assert!(
            crate::sandbox::fails(command.env("TMPDIR", "absent"))
                .contains("TMPDIR names another folder")
        );
    }
}

#[test]
fn scattered_ids_leave_the_requests_as_they_were() {
    let sandbox = Sandbox::new();
    let [ranks, scattered] = ["", "--scatter"].map(|flag| {
        sandbox.ok(&format!(
            "generate a.bin --force --requests 50k --items 20k {flag}"
        ));
        (
            sandbox.ok("simulate a.bin --policy lru,belady --size 100"),
            fs::read(sandbox.path("a.bin")).unwrap(),
        )
    });
    assert!(ranks.0 == scattered.0 && ranks.1 != scattered.1);
}
