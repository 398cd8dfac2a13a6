use needodds_corpus::{Corpus, CorpusError, Format, ReadOptions, Source, Split, read};

const NEWS: &str = "\n900227   Ferry-strike ends; the Café\n\n    serves 120000 cups\n900227 The ferry\n900302  THE END --\n@End\n  \n";
const WORDS: &str = "ferrystrike ends the café serves 120000 cups the ferry the end";

pub fn read_with(
    content: impl Into<Vec<u8>>,
    options: &ReadOptions,
) -> Result<Corpus, CorpusError> {
    read(&[Source::bytes("f.txt", content)], options)
}

pub fn read_one(content: impl Into<Vec<u8>>) -> Corpus {
    read_with(content, &ReadOptions::default()).unwrap()
}

pub fn refusal(content: impl Into<Vec<u8>>) -> String {
    read_with(content, &ReadOptions::default())
        .unwrap_err()
        .to_string()
}

pub fn words(corpus: &Corpus) -> String {
    let trace = &corpus.trace;
    let names: Vec<_> = trace
        .requests()
        .iter()
        .map(|&item| trace.name(item).unwrap())
        .collect();
    names.join(" ")
}

#[test]
fn headlines_give_words_and_days() {
    let corpus = read_one(NEWS);
    assert_eq!(words(&corpus), WORDS);
    assert_eq!((corpus.trace.items(), corpus.skipped), (9, 0));
    assert!(corpus.warnings.is_empty());
    let calendar = corpus.trace.calendar().unwrap();
    assert_eq!(calendar.first_day().to_string(), "1990-02-27");
    assert_eq!(calendar.last_day().to_string(), "1990-03-02");
    let days: Vec<_> = (0..5).map(|day| calendar.events(day)).collect();
    assert_eq!(days, [0..9, 9..9, 9..9, 9..11, 11..11]);
}

#[test]
fn any_line_end_or_encoding_gives_the_same_trace() {
    let utf16 = |order: fn(u16) -> [u8; 2]| -> Vec<u8> {
        format!("\u{feff}{NEWS}")
            .encode_utf16()
            .flat_map(order)
            .collect()
    };
    let forms = [
        NEWS.replace('\n', "\r").into_bytes(),
        NEWS.replace('\n', "\r\n").into_bytes(),
        NEWS.replace('é', "e\u{301}").into_bytes(),
        NEWS.replace("   ", "\t").into_bytes(),
        format!("\u{feff}{NEWS}\x1a").into_bytes(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        NEWS.chars().map(|c| c as u8).collect(),
    ];
    for form in forms {
        assert_eq!(read_one(form).trace, read_one(NEWS).trace);
    }
}

#[test]
fn a_guessed_encoding_is_reported_and_a_mixed_one_refused() {
    let warnings = read_one(b"a\r\ncaf\xe9\r\n").warnings;
    assert!(warnings[0].starts_with("f.txt:2: not UTF-8, so read as Windows-1252"));
    assert!(refusal(b"caf\xc3\xa9\nb\ncaf\xe9\n").starts_with("f.txt:3: not UTF-8"));
}

#[test]
fn tokenizing_options() {
    let with = |change: fn(&mut ReadOptions)| {
        let mut options = ReadOptions::default();
        change(&mut options);
        words(&read_with(NEWS, &options).unwrap())
    };
    assert_eq!(
        with(|options| options.tokenizer.split = Split::Punctuation),
        WORDS.replace("ferrystrike", "ferry strike")
    );
    assert_eq!(
        with(|options| options.tokenizer.stop_words = vec!["The".into()]),
        WORDS.replace("the ", "")
    );
    assert_eq!(
        with(|options| options.tokenizer.once_a_day = true),
        WORDS.replace("the ferry", "ferry")
    );
}

#[test]
fn files_merge_in_date_order_stably() {
    let files = [
        Source::bytes("a", "000102 cc\n991231 aa\n@End"),
        Source::bytes("b", "000102 dd\n991231 bb\n@End"),
    ];
    let corpus = read(&files, &ReadOptions::default()).unwrap();
    assert_eq!(words(&corpus), "aa bb cc dd");
    assert_eq!(corpus.trace.calendar().unwrap().days(), 3);
}

#[test]
fn faults_name_the_file_line_and_cause() {
    let cases: [(&[u8], &str); 11] = [
        (b"", "f.txt: the file is empty"),
        (b" \r\n\r\n", "f.txt: the file is empty"),
        (b"900101 ok\r900230 no", "f.txt:2: 900230 is not a date"),
        (
            b"900101 ok\n90012 no",
            "f.txt:2: \"90012 no\" neither opens",
        ),
        (b"My news\n900101 ok", "f.txt:1: \"My news\" neither opens"),
        (b" stray\n900101 ok", "f.txt:1: \"stray\" neither opens"),
        (b"900101 ok\n@End\n900102 more", "f.txt:3: text after @End"),
        (b"a=1 b=2\nx", "f.txt:1: \"a=1 b=2\" is neither"),
        (b"1\n2\n3 4\n", "f.txt:3: \"3 4\" is neither"),
        (b"1\n\0\0", "f.txt:2: a NUL byte"),
        (b"\x1f\x8b\x08", "f.txt: can't be unpacked"),
    ];
    for (content, expected) in cases {
        let message = refusal(content);
        assert!(message.starts_with(expected), "{message}");
    }
}

#[test]
fn nothing_is_dropped_in_silence() {
    let corpus = read_one("900101 ok\n900102 ?!\n900103\n");
    assert_eq!(corpus.skipped, 2);
    assert!(corpus.warnings[0].contains("no @End"));
    assert!(corpus.warnings[1].contains("line 2, 3"));
}

#[test]
fn likely_slips_are_warned_of() {
    assert_eq!(
        words(&read_one("900227 B52 w1\n900228 中\n@End")),
        "b52 w1 中"
    );
    assert!(
        read_one("900227 ok\n 900228 no\n@End").warnings[0]
            .starts_with("f.txt:2: the line is indented")
    );
    let mut options = ReadOptions::default();
    options.tokenizer.stop_words = vec!["top10".into()];
    assert!(read_with(NEWS, &options).unwrap().warnings[0].starts_with("none of the stop words"));
}

#[test]
fn ids_are_kept_as_written() {
    let corpus = read_one("860101\n A/b.html \n\n\"860101\"\na/b.html");
    assert_eq!(words(&corpus), "860101 A/b.html 860101 a/b.html");
    assert!(corpus.trace.calendar().is_none());
}

#[test]
fn a_header_above_ids_is_skipped_and_reported_unless_the_format_is_named() {
    for (content, kept, notes) in [
        ("block\n7\n8\n", "7 8", 1),
        ("ID\nx\ny\n", "x y", 1),
        ("id\nx\nid\n", "id x id", 0),
        ("x\n", "x", 0),
    ] {
        let corpus = read_one(content);
        assert_eq!(words(&corpus), kept);
        assert_eq!(corpus.notes.len(), notes);
    }
    let mut options = ReadOptions::default();
    options.format = Some(Format::Ids);
    assert_eq!(read_with("id\n1, 2\n", &options).unwrap().trace.items(), 2);
}

#[test]
fn options_and_files_that_do_not_go_together_are_refused() {
    let mut options = ReadOptions::default();
    let files = [Source::bytes("a", NEWS), Source::bytes("b", "1\n")];
    let message = read(&files, &options).unwrap_err().to_string();
    assert!(message.starts_with("b: has no dates, but a has dates"));
    options.tokenizer.split = Split::Punctuation;
    let message = read_with("1\n", &options).unwrap_err().to_string();
    assert!(message.contains("not tokenized"));
}
