mod columns;
mod sources;

use super::*;
use crate::store::{fuzz_readers, fuzz_witness};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::io::{self, Write};

const WITNESS: &str = r#"{"format": 1, "algorithm": "list", "machines": 2,
"jobs": [[1, 2], [2, 1]],
"packing": [[[1, 2]], [[2, 1]]], "alg_makespan": 3, "packing_makespan": 2}"#;

/// Options as `name=value` words.
fn options(words: &str) -> ReadOptions {
    let mut options = ReadOptions { keep_names: true, ..ReadOptions::default() };
    for word in words.split_whitespace() {
        match word.split_once('=').unwrap() {
            ("m", m) => options.machines = m.parse().ok(),
            ("column", name) => options.column = Some(name.into()),
            ("count", name) => options.count_column = Some(name.into()),
            ("start", name) => options.start_column = Some(name.into()),
            ("end", name) => options.end_column = Some(name.into()),
            ("name", name) => options.name_column = Some(name.into()),
            ("array", name) => options.array = Some(name.into()),
            ("clock", "hh:mm") => options.clock = Some(Clock::Hours),
            ("format", "json") => options.format = Some(Format::Json),
            ("encoding", name) => options.encoding = Some(name.into()),
            ("comma", "decimal") => options.comma = Some(Comma::Decimal),
            ("comma", "thousands") => options.comma = Some(Comma::Thousands),
            ("comma", "separator") => options.comma = Some(Comma::Separator),
            ("format", "text") => options.format = Some(Format::Text),
            ("format", "frangioni") => options.format = Some(Format::Frangioni),
            ("unit", unit) => options.unit = unit.parse().ok(),
            ("skip", "missing") => options.skip_missing = true,
            ("skip", line) => options.skip_lines.extend(line.parse().map(|n| n..=n)),
            _ => panic!("unknown option {word}"),
        }
    }
    options
}

fn read(name: &str, content: impl AsRef<[u8]>, words: &str) -> Result<JobFile> {
    parse_jobs(Path::new(name), content.as_ref(), &options(words))
}

fn sizes(file: &JobFile) -> String {
    file.jobs.sizes().map(|size| file.unit.text(size)).collect::<Vec<_>>().join(" ")
}

/// Each case is a file's name, its content, options, its sizes, and part of a note or nothing.
fn assert_read(cases: &[(&str, &str, &str, &str, &str)]) {
    let wrong = cases.iter().filter_map(|&(name, content, words, expected, note)| {
        let found = read(name, content, words).map(|file| (sizes(&file), file.notes.join("; ")));
        let is_right = found.as_ref().is_ok_and(|it| it.0 == expected && it.1.contains(note));
        (!is_right).then(|| format!("{content}\n=> {found:?}\n\n"))
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "{wrong}");
}

/// Each case is a file's name, its content, options, and part of the refusal.
fn assert_refused(cases: &[(&str, &str, &str, &str)]) {
    let wrong = cases.iter().filter_map(|&(name, content, words, cause)| {
        let found = read(name, content, words).map(|file| sizes(&file)).map_err(|e| e.to_string());
        (!found.as_ref().is_err_and(|it| it.contains(cause)))
            .then(|| format!("{content}\n=> {found:?}\n\n"))
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "{wrong}");
}

fn gzip(content: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(content).unwrap();
    packer.finish().unwrap()
}

fn swf_line(run_time: &str) -> String {
    format!("1 0 -1 {run_time}{}\n", " -1".repeat(14))
}

#[test]
fn every_spelling_gives_the_same_jobs() {
    for (name, content, words) in [
        ("a", "1200.5\n3.25\n7", ""),
        ("a", "# sizes\r\n1.2005e3 3.25 # two\r7.0\r", ""),
        ("a", "1200.5,3.25,7", ""),
        ("a", "1200.5, 3.25,\n7", ""),
        ("a", "1.200,5\n3,25\n7", "comma=decimal"),
        ("a", "1,200.5\n3.25\n7", "comma=thousands"),
        ("a", "Size\n1200,5\n3,25\n7", ""),
        ("a", "id  size\n1   1200.5\n2   3.25\n3   7", ""),
        ("a", "1 1200.5\n2 3.25\n3 7", "column=2"),
        ("a.csv", "1200.5,3.25,7\n", ""),
        ("a.csv", "x,1200.5\ny,3.25\nz,7", ""),
        ("a.csv", "Report, May\n\nID;Size \n1;1.200,5\n;\n2;3,25\n3;7\nTotal;1210,75", ""),
        ("a.csv", "sep=;\nid;size\n1;1\u{a0}200,5\n2;3,25\n3;７", "column=SIZE"),
        ("a.csv", "Rows,3\nname,size\n\"a\nb\",\"1,200.5\"\nb,3.25\nc,7", ""),
        ("a.csv", "id,t\n,s\n1,1200.5\n2,\n3,3.25\n4,0\n5,7", "column=t skip=2 skip=missing"),
        ("a.tsv", "name\trun time (s)\tcores\na,b\t1200.5\t1\nc\t3.25\t2\nd\t7\t4", ""),
        ("a.json", r#"[1200.5, "3.25", 7e0]"#, ""),
        ("a.json", "[[1200.5, 1], [3.25, 1], [7, 1]]", ""),
        ("a", r#"[{"id": 1, "Size": 1200.5}, {"size": 3.25}, {"size": 7}]"#, ""),
    ] {
        let utf16 = |bytes: fn(u16) -> [u8; 2]| {
            format!("\u{feff}{content}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
        };
        let marked = format!("\u{feff}{content}").into_bytes();
        let (little, big) = (utf16(u16::to_le_bytes), utf16(u16::to_be_bytes));
        for bytes in [content.into(), gzip(&little), marked, little, big] {
            let file = read(name, bytes, words).unwrap_or_else(|e| panic!("{content:?}: {e}"));
            assert_eq!(sizes(&file), "1200.5 3.25 7", "{content:?}");
        }
    }
}

#[test]
fn refusals_name_the_line_and_the_cause() {
    let deep = "[".repeat(10_000);
    for (name, content, expected) in [
        ("a", "1\n\n-2", "a, line 3: `-2` is negative"),
        ("a", "NaN\n1\n2", "line 1: `NaN` is not a number"),
        ("a", "abc\n1\n2", "line 1: `abc` is not a number"),
        ("a", "1\n#N/A\n2", "line 2: `#N/A` is not a number"),
        ("a", "1\n0", "line 2: `0` is zero"),
        ("a", "1e999999999", "past the limit of 64 bits"),
        ("a", "18446744073709551615\n1", "line 2: the total size of the jobs overflows"),
        ("a", "7\n1,5\n2", "line 2: `1,5` is ambiguous; pass --comma"),
        ("a", "0,5\n2", "line 1: `0,5` is ambiguous"),
        ("a", " \n", "no jobs"),
        ("a", "PK\x03\x04", "save it as CSV"),
        ("a", "p p_cmax 3 2\n4 5 0", "line 2: the header announces 3 jobs, but 2"),
        ("a", "p p_cmax 2 2\n4 5", "closing 0 is missing"),
        ("a", "p p_cmax 4611686018427387904 2\n4 0", "limit"),
        ("a", "2\n5\n4 5 6", "5 jobs, but 3 sizes follow"),
        ("a", "3 3 2 2 2", "pass --format frangioni, or --format text"),
        ("a.swf", "; Version: 2\n1 2 3 4", "line 2: it has 4 fields"),
        ("a.csv", "NaN\n1\n2", "line 1: `NaN`"),
        ("a.csv", "id,size\n\n1,2\n\n2,x", "line 5: `x` is not a number"),
        ("a.csv", "id;size\n1;1,250\n2;7", "line 2: `1,250` is ambiguous"),
        ("a.csv", "id;size\n1;1,5\n2;2.5", "line 3: `2.5` uses its comma or point"),
        ("a.csv", "id,size\n1,2\n2,3,5\n3,4", "line 3: the row that starts `2` has 3 cells"),
        ("a.csv", "size,name\n1,\"a\n2,b\n", "line 2: a quote opens"),
        ("a.csv", "a,b\n1,2\n3,4", "its columns are `a`, `b`; pass --column"),
        ("a.csv", "size,count\n1,2\n3,4", "--count-column"),
        ("a.csv", "1,5,3\n2,6,3", "no header; pass --column"),
        ("a.json", "[1,\nnull]", "line 2: `null` is not a number"),
        ("a.json", "[1,\nNaN]", "at `NaN]`"),
        ("a.json", "[1,\n2,]", "line 2: it is not a JSON array"),
        ("a.json", "[[1, 4611686018427387904]]", "more jobs than the limit"),
        ("a.json", &deep, "nested past the limit"),
        ("a.json", &WITNESS.replace("[2, 1]],\n", "[2, 4611686018427387904]],"), "line 2: `jobs`"),
        ("a.json", &WITNESS.replace("\"list\",", "\"list\", \"format\": 2,"), "given twice"),
    ] {
        let message = read(name, content, "").expect_err(content).to_string();
        assert!(message.contains(expected), "{content:.60}: {message}");
    }
}

#[test]
fn layout_and_machines_tell_a_frangioni_file_from_a_list() {
    for (content, words, expected, machines, noted) in [
        ("2\r\n3\r\n 4 5 6 \r\n", "", "4 5 6", Some(2), true),
        ("2 3\n4 5 6", "m=2", "4 5 6", Some(2), true),
        ("2\n3\n4\n5\n6", "format=frangioni", "4 5 6", Some(2), false),
        ("2\n3\n4\n5\n6", "m=2", "2 3 4 5 6", None, true),
        ("3 3 2 2 2", "m=2", "3 3 2 2 2", None, false),
        ("2\n3\n4 5 6", "format=text", "2 3 4 5 6", None, true),
        ("c by hand\np p_cmax 3 2\n4 5 6 0", "", "4 5 6", Some(2), false),
        ("1,5\n2,5", "comma=separator", "1 5 2 5", None, true),
        ("size,count\n4,2\n5,1", "count=count", "4 4 5", None, true),
        ("size\n4\n\n5", "", "4 5", None, true),
        (WITNESS, "", "1 1 2", Some(2), false),
    ] {
        let file = read("a", content, words).unwrap();
        let found = (sizes(&file), file.machines, !file.notes.is_empty());
        assert_eq!(found, (expected.into(), machines, noted), "{content:?}");
    }
}

#[test]
fn swf_skips_and_counts_jobs_that_never_ran() {
    let jobs = ["5", "0", "-1", "9"].map(swf_line).concat();
    let file = read("log", gzip(format!("; MaxProcs: 8\n{jobs}").as_bytes()), "").unwrap();
    assert_eq!((sizes(&file), file.machines), ("5 9".into(), Some(8)));
    assert_eq!(file.notes, ["skipped 2 jobs with a run time of 0 or -1"]);
    assert!(read("a.swf", swf_line("-2"), "").unwrap_err().to_string().contains("negative"));
}

#[test]
fn code_pages_matter_only_for_names() {
    assert_eq!(sizes(&read("a.csv", b"n;Gr\xf6\xdfe\n1;5", "column=GRÖßE").unwrap()), "5");
    let cyrillic = b"n;\xe2\xe5\xf1\n1;5";
    assert!(read("a.csv", cyrillic, "column=вес").unwrap_err().to_string().contains("--encoding"));
    assert_eq!(sizes(&read("a.csv", cyrillic, "column=вес encoding=cp1251").unwrap()), "5");
}

#[test]
fn rounds_only_what_cannot_fit_and_says_by_how_much() {
    let exact = read("a", "9007199254740993 0.001", "").unwrap();
    assert_eq!((sizes(&exact), exact.notes.len()), ("9007199254740993 0.001".into(), 0));
    let rounded = read("a", "0.30000000000000004 5000", "").unwrap();
    assert_eq!(sizes(&rounded), "0.3 5000");
    assert!(rounded.notes[0].contains("15 decimal places; none changes by more than 1.0e-16"));
}

#[test]
fn endless_input_is_refused() {
    for byte in [b' ', b'\n', b'1', b',', b'#', b'x'] {
        let error = parse_jobs(Path::new("a"), io::repeat(byte), &options("")).unwrap_err();
        assert!(error.to_string().contains("past the limit"), "{error}");
    }
}

#[test]
fn a_cut_gzip_file_is_refused() {
    let packed = gzip(b"1\n2\n3\n");
    let error = read("a.gz", &packed[..packed.len() - 4], "").unwrap_err();
    assert!(error.to_string().contains("damaged or cut"), "{error}");
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn decimals_survive_exactly(
        values in prop::collection::vec((1..1u64 << 36, 0..6u32), 1..20),
        separator in prop::sample::select(vec!["\n", "\r\n", " ", ", ", ";", "\t"]),
    ) {
        let texts = Vec::from_iter(values.iter().map(|&(n, places)| Unit::of_places(places).text(n)));
        let file = read("a", texts.join(separator), "m=1000000").unwrap();
        prop_assert_eq!(sizes(&file), texts.join(" "));
    }

    #[test]
    fn the_fuzz_oracles_pass(text in "[0-9,;.e \n\"]{0,30}", flags: [u8; 2], at in 0..WITNESS.len()) {
        fuzz_readers(&[text.as_bytes(), &flags].concat());
        let mut witness = WITNESS.as_bytes().to_vec();
        witness[at] = b'0' + flags[0] % 10;
        fuzz_witness(&witness);
    }
}
