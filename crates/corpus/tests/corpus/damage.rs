//! No reader panics, whatever is done to a file.

use needodds_corpus::{Corpus, Format, ReadOptions};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::formats::{CHAT, LOG, NYT, gzip, oracle_general, zip};
use crate::reading::read_with;
use crate::tables::CLEAN;

/// What parsers tend to trip on.
const SNIPPETS: [&str; 22] = [
    "\"",
    "\n",
    ",",
    "\t",
    " ",
    ":",
    "[",
    "]",
    "-",
    "é",
    "İ",
    "\u{15}",
    "99999999999999999999",
    "1e999",
    "nan",
    "-1",
    "0",
    "12:00:00",
    "+99:99",
    "b'\\x",
    "/",
    "null",
];

fn samples() -> Vec<Vec<u8>> {
    let texts = [
        CLEAN,
        LOG,
        CHAT,
        NYT,
        "900227 Ferry strike\n   ends\n900302 The end\n@End\n",
        "id\n17\n4\n17\n",
        "7 1 90000\n8 1 5\n7 2 0\n",
        "Wed 8 July 2020 7:51 PM ET Ferry strike ends\n2020-07-18T00:30:00.1+09:00 b'Caf\\xc3\\xa9' now\n",
        ";Date;Time;Item;Size\n0;7/8/20;3:26;a;1,000\n1;7/18/20;4:00;b;7\n",
        "{\"ts\":1594166400,\"a\":{\"b\":\"x y\"}}\n{\"ts\":44030,\"a\":[1]}\n",
        "1594166400.123 45 a TCP_MISS/200 512 GET /a - DIRECT/b text/html\n",
        "1 1 900\n2 2 50\n3 1 900\n4 2 50\n",
        "100 8 0 0\n104 8 0 1\n500 2 0 2\n",
        "s 0x7a08 1\nl 0x7a10 2\n",
        "128200000000000000,web,0,Read,40960,4096,300\n128200000010000000,web,0,Write,512,4096,300\n",
        "0,20,8192,W,0.5\n1,20,512,r,1.5\n",
        "0,key,10,900,1,get,0\n1,key,10,900,1,set,60\n",
        "key,op,op_count,size,key_size\naa,GET,5,90,20\nbb,GET,1,0,20\n",
        "#Fields: date time cs-method cs-uri-stem sc-status\n2021-03-04 00:00:00 GET \"/a b\" 200\n",
        "From a@b.c Sun Mar 14 09:05:00 2021\nFrom: A <a@b.c>\nSubject: =?utf-8?q?caf=C3=A9?=\n\nhi\n",
        "14/03/2021, 09:05 - One: lunch\nand tea\n[15/03/2021, 09:07:01] One: yes\n",
        "window.YTD.tweets.part0 = [{\"created_at\":\"14. März 2021\",\"full_text\":\"tea, NaN\"}]",
        "@Begin\n@ID:\teng|a|CHI|2;01.10||||Target_Child|||\n*CHI:\t<⌈2 up⌉ ↫b-b↫boy> [x 3] .\n",
        "The mill stood by the river.\nIt was old.\n",
    ];
    let binaries = [
        oracle_general(&[(5, 1, 10), (90_000, 7, 30)]),
        gzip(CLEAN.as_bytes()),
        zstd::encode_all(CLEAN.as_bytes(), 3).unwrap(),
        zip(&[("a", CLEAN.as_bytes())]),
        include_bytes!("fixtures/dates.parquet").to_vec(),
        crate::strangers::vscsi(),
        include_bytes!("fixtures/nested.parquet").to_vec(),
        include_bytes!("fixtures/news.xlsx").to_vec(),
    ];
    texts.into_iter().map(Vec::from).chain(binaries).collect()
}

#[test]
fn a_damaged_file_gives_a_sound_trace_or_an_error() {
    for (seed, sample) in (0..).zip(samples()) {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut accepted = 0;
        for _ in 0..2500 {
            let mut bytes = sample.clone();
            for _ in 0..rng.random_range(0..4) {
                let at = rng.random_range(0..bytes.len());
                match rng.random_range(0..4) {
                    0 => bytes[at] = rng.random(),
                    1 => drop(bytes.drain(at + 1..bytes.len().min(at + rng.random_range(1..40)))),
                    _ => drop(bytes.splice(at..at, SNIPPETS.choose(&mut rng).unwrap().bytes())),
                }
            }
            let mut options = ReadOptions::default();
            options.format = Format::ALL
                .choose(&mut rng)
                .copied()
                .filter(|_| rng.random_bool(0.2));
            options.limits.unreadable = 1.0;
            if let Ok(Corpus { trace, .. }) = read_with(bytes, &options) {
                assert_eq!(
                    trace.requests().iter().max(),
                    Some(&(trace.items() as u32 - 1))
                );
                if let Some(calendar) = trace.calendar() {
                    assert!(calendar.first_day() <= calendar.last_day());
                    assert_eq!(
                        calendar.events(calendar.days() - 1).end,
                        trace.requests().len()
                    );
                }
                accepted += 1;
            }
        }
        assert!(accepted > 400, "sample {seed}: {accepted}");
    }
}
